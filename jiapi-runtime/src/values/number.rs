//! The spec language's `int` and `real`.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use crate::messages::fault::Fault;

/// A value of the spec language's `real`. Unlike `f64` it can be a set's member: NaN equals itself.
#[derive(Clone, Copy, Debug)]
pub struct Real(pub f64);

impl Real {
    fn canonical_bits(self) -> u64 {
        // Adding zero turns -0.0 into 0.0.
        if self.0.is_nan() { f64::NAN } else { self.0 + 0.0 }.to_bits()
    }
}

impl From<f64> for Real {
    fn from(value: f64) -> Self {
        Real(value)
    }
}

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.canonical_bits() == other.canonical_bits()
    }
}

impl Eq for Real {}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if self == other { Some(Ordering::Equal) } else { self.0.partial_cmp(&other.0) }
    }
}

impl Hash for Real {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.canonical_bits());
    }
}

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

/// `a + b`.
#[inline]
pub fn add(a: i64, b: i64) -> Result<i64, Fault> {
    a.checked_add(b).ok_or(Fault::Overflow)
}

/// `a - b`.
#[inline]
pub fn subtract(a: i64, b: i64) -> Result<i64, Fault> {
    a.checked_sub(b).ok_or(Fault::Overflow)
}

/// `a * b`.
#[inline]
pub fn multiply(a: i64, b: i64) -> Result<i64, Fault> {
    a.checked_mul(b).ok_or(Fault::Overflow)
}

/// `a / b`, rounded towards zero.
pub fn divide(a: i64, b: i64) -> Result<i64, Fault> {
    a.checked_div(b).ok_or(if b == 0 { Fault::DivisionByZero } else { Fault::Overflow })
}

/// `a % b`, with the sign of `a`.
pub fn remainder(a: i64, b: i64) -> Result<i64, Fault> {
    if b == 0 { Err(Fault::DivisionByZero) } else { Ok(a.wrapping_rem(b)) }
}

/// `-a`.
pub fn negate(a: i64) -> Result<i64, Fault> {
    subtract(0, a)
}

/// `a` without its sign.
pub fn abs(a: i64) -> Result<i64, Fault> {
    a.checked_abs().ok_or(Fault::Overflow)
}

/// `a` shifted left; bits that fall off are lost.
pub fn shift_left(a: i64, count: i64) -> Result<i64, Fault> {
    u32::try_from(count).ok().and_then(|n| a.checked_shl(n)).ok_or(Fault::Bits(count))
}

/// `a` shifted right, keeping its sign.
pub fn shift_right(a: i64, count: i64) -> Result<i64, Fault> {
    u32::try_from(count).ok().and_then(|n| a.checked_shr(n)).ok_or(Fault::Bits(count))
}

/// The low `bits` bits of `a`, as a two's complement number.
pub fn wrap(a: i64, bits: i64) -> Result<i64, Fault> {
    match bits {
        1..=64 => Ok(a << (64 - bits) >> (64 - bits)),
        _ => Err(Fault::Bits(bits)),
    }
}

/// The low `bits` bits of `a`, as a natural number.
pub fn wrap_unsigned(a: i64, bits: i64) -> Result<i64, Fault> {
    match bits {
        1..=63 => Ok(a & (i64::MAX >> (63 - bits))),
        _ => Err(Fault::Bits(bits)),
    }
}

macro_rules! checked {
    ($($name:ident($($operand:ident),*))*) => {$(
        /// The result, unless there is none or it does not fit in 64 bits.
        #[inline]
        pub fn $name(a: i64 $(, $operand: i64)*) -> Option<i64> {
            a.$name($($operand)*)
        }
    )*};
}

checked!(checked_add(b) checked_sub(b) checked_mul(b) checked_div(b) checked_neg() checked_abs());

/// `a % b`, unless `b` is 0.
pub fn checked_rem(a: i64, b: i64) -> Option<i64> {
    remainder(a, b).ok()
}

/// `a` to a natural power, if that fits in 64 bits.
pub fn checked_pow(a: i64, exponent: i64) -> Option<i64> {
    // Only 0, 1 and -1 have a higher power that fits, and for those the parity decides.
    a.checked_pow(exponent.min(64 + exponent % 2).try_into().ok()?)
}

/// `a` shifted left, unless that loses a bit or changes its sign.
pub fn checked_shl(a: i64, count: i64) -> Option<i64> {
    shift_left(a, count).ok().filter(|shifted| shifted >> count == a)
}

/// `real` rounded towards zero, if that fits in 64 bits.
pub fn real_to_int(real: Real) -> Option<i64> {
    let limit = -(i64::MIN as f64);
    (-limit..limit).contains(&real.0).then_some(real.0 as i64)
}

/// Whether `real` is neither infinite nor NaN.
pub fn is_finite(real: Real) -> bool {
    real.0.is_finite()
}

/// Whether `real` is NaN.
pub fn is_nan(real: Real) -> bool {
    real.0.is_nan()
}

/// The nearest number that a float of 32 bits has, or an infinity.
pub fn round32(real: Real) -> Real {
    Real((real.0 as f32).into())
}
