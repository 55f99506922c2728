//! The spec language's `bigint`.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use super::Value;
use super::strings::radix;
use crate::messages::fault::Fault;
use crate::{Real, Text};

/// No number has more bits, so that no program can make its checker compute for long.
const BITS: u64 = 1 << 16;
const TOO_LARGE: Fault = Fault::Operand("the result does not fit in the 65,536 bits of a `bigint`");
const NEGATIVE: Fault = Fault::Operand("a count of bits or an exponent cannot be negative");

/// A value of the spec language's `bigint`. It dereferences to that of `num-bigint`, and is cheap to
/// clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BigInt(Arc<num_bigint::BigInt>);

impl Value for BigInt {}

impl Deref for BigInt {
    type Target = num_bigint::BigInt;

    fn deref(&self) -> &num_bigint::BigInt {
        &self.0
    }
}

impl From<num_bigint::BigInt> for BigInt {
    fn from(value: num_bigint::BigInt) -> Self {
        BigInt(value.into())
    }
}

impl fmt::Display for BigInt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

fn limited(value: num_bigint::BigInt) -> Result<BigInt, Fault> {
    if value.bits() <= BITS { Ok(value.into()) } else { Err(TOO_LARGE) }
}

macro_rules! operators {
    ($($name:ident $operator:tt)*) => {$(
        #[doc = concat!("Rust's `", stringify!($operator), "`.")]
        pub fn $name(a: BigInt, b: BigInt) -> Result<BigInt, Fault> {
            limited(&*a $operator &*b)
        }
    )*};
}

operators!(big_add + big_subtract - big_multiply * big_and & big_or | big_xor ^);

/// `a / b`, rounded towards zero.
pub fn big_divide(a: BigInt, b: BigInt) -> Result<BigInt, Fault> {
    if b.is_zero() { Err(Fault::DivisionByZero) } else { limited(&*a / &*b) }
}

/// `a % b`, with the sign of `a`.
pub fn big_remainder(a: BigInt, b: BigInt) -> Result<BigInt, Fault> {
    if b.is_zero() { Err(Fault::DivisionByZero) } else { limited(&*a % &*b) }
}

/// `-a`.
pub fn big_negate(a: BigInt) -> BigInt {
    (-&*a).into()
}

/// `a` without its sign.
pub fn big_abs(a: BigInt) -> BigInt {
    a.abs().into()
}

/// The complement of `a` in two's complement.
pub fn big_not(a: BigInt) -> Result<BigInt, Fault> {
    limited(!&*a)
}

/// A count that is past the limit gives the same verdict as any other of its parity.
fn count(count: i64) -> Result<u64, Fault> {
    u64::try_from(count).map(|count| count.min(BITS + 2 + count % 2)).map_err(|_| NEGATIVE)
}

/// `a` times a power of two.
pub fn big_shift_left(a: BigInt, bits: i64) -> Result<BigInt, Fault> {
    limited(&*a << count(bits)?)
}

/// `a` divided by a power of two, rounded down.
pub fn big_shift_right(a: BigInt, bits: i64) -> Result<BigInt, Fault> {
    limited(&*a >> count(bits)?)
}

/// `a` to a natural power.
pub fn big_pow(a: BigInt, exponent: i64) -> Result<BigInt, Fault> {
    let exponent = count(exponent)?;
    if a.bits().saturating_sub(1) * exponent > BITS {
        return Err(TOO_LARGE);
    }
    limited(a.pow(exponent as u32))
}

/// The low `bits` bits of `a`, as a natural number.
pub fn big_wrap_unsigned(a: BigInt, bits: i64) -> Result<BigInt, Fault> {
    limited(&*a & ((num_bigint::BigInt::from(1) << count(bits)?) - 1))
}

/// The low `bits` bits of `a`, as a two's complement number.
pub fn big_wrap(a: BigInt, bits: i64) -> Result<BigInt, Fault> {
    let sign = num_bigint::BigInt::from(1) << count(bits.saturating_sub(1))?;
    limited(((&*a + &sign) & ((&sign << 1) - 1)) - sign)
}

/// How many bits `a` has without its sign.
pub fn bit_length(a: BigInt) -> i64 {
    a.bits() as i64
}

/// The number that digits spell, after an optional sign.
pub fn parse_bigint(text: Text, base: i64) -> Result<Option<BigInt>, Fault> {
    let (radix, digits) = (radix(base)?, text.strip_prefix(['+', '-']).unwrap_or(&text));
    let is_number = digits.trim_start_matches('0').len() as u64 <= BITS
        && digits.chars().all(|digit| digit.is_digit(radix));
    let value = is_number.then(|| num_bigint::BigInt::parse_bytes(text.as_bytes(), radix));
    Ok(value.flatten().and_then(|value| limited(value).ok()))
}

/// A literal of the spec, whose digits have been looked at.
pub fn big_literal(digits: Text, base: i64) -> BigInt {
    num_bigint::BigInt::parse_bytes(digits.as_bytes(), base as u32).unwrap_or_default().into()
}

/// `a as bigint`.
pub fn int_to_big(a: i64) -> BigInt {
    num_bigint::BigInt::from(a).into()
}

/// `a as int?`.
pub fn big_to_int(a: BigInt) -> Option<i64> {
    a.to_i64()
}

/// The nearest `real`, or an infinity.
pub fn big_to_real(a: BigInt) -> Real {
    Real(a.to_f64().unwrap_or(f64::NAN))
}

/// A finite `real`, rounded towards zero.
pub fn real_to_big(real: Real) -> Option<BigInt> {
    num_bigint::BigInt::from_f64(real.0).map(Into::into)
}
