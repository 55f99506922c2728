//! The usual functions on `real`. They come from `libm`, so that every machine gets the same bits.

use half::f16;

use crate::Real;
use crate::messages::fault::Fault;

macro_rules! from_libm {
    ($($name:ident = $function:ident($($operand:ident),*),)*) => {$(
        #[doc = concat!("C's `", stringify!($function), "`.")]
        pub fn $name($($operand: Real),*) -> Real {
            Real(libm::$function($($operand.0),*))
        }
    )*};
}

from_libm! {
    floor = floor(x), ceil = ceil(x), trunc = trunc(x), round = round(x), round_even = roundeven(x),
    sqrt = sqrt(x), exp = exp(x), exp2 = exp2(x), log = log(x), log2 = log2(x), log10 = log10(x),
    sin = sin(x), cos = cos(x), tan = tan(x), asin = asin(x), acos = acos(x), atan = atan(x),
    sinh = sinh(x), cosh = cosh(x), tanh = tanh(x), asinh = asinh(x), atanh = atanh(x),
    pow = pow(x, y), atan2 = atan2(y, x), copysign = copysign(x, sign), fma = fma(x, y, z),
}

/// C's `acosh`. For some numbers below one, where that has no value, `libm` gives a number.
pub fn acosh(x: Real) -> Real {
    Real(if x.0 < 1.0 { f64::NAN } else { libm::acosh(x.0) })
}

/// `real` times a power of two.
pub fn ldexp(real: Real, exponent: i64) -> Real {
    Real(libm::ldexp(real.0, exponent.clamp(i32::MIN.into(), i32::MAX.into()) as i32))
}

/// The exponent for which `real` is that power of two times a fraction from a half up to one.
pub fn exponent(real: Real) -> i64 {
    libm::frexp(real.0).1.into()
}

/// The nearest number that a float of 16 bits has, or an infinity.
pub fn round16(real: Real) -> Real {
    // `half` looks at only some of a double's bits, so it is given one that needs no rounding.
    let unit = (exponent(real) - i64::from(f16::MANTISSA_DIGITS)).max(-24);
    Real(f16::from_f64(ldexp(round_even(ldexp(real, -unit)), unit).0).into())
}

const WIDTHS: Fault = Fault::Operand("a float has 16, 32 or 64 bits");

/// The bits of the nearest float of a width. Only one of 64 bits can give a negative number.
pub fn float_bits(real: Real, width: i64) -> Result<i64, Fault> {
    // The sign and the payload of a NaN differ between machines.
    let real = if real.0.is_nan() { Real(f64::NAN) } else { real };
    match width {
        16 => Ok(f16::from_f64(round16(real).0).to_bits().into()),
        32 => Ok((real.0 as f32).to_bits().into()),
        64 => Ok(real.0.to_bits() as i64),
        _ => Err(WIDTHS),
    }
}

/// The float of a width that has the low bits of `bits`.
pub fn float_from_bits(bits: i64, width: i64) -> Result<Real, Fault> {
    match width {
        16 => Ok(Real(f16::from_bits(bits as u16).into())),
        32 => Ok(Real(f32::from_bits(bits as u32).into())),
        64 => Ok(Real(f64::from_bits(bits as u64))),
        _ => Err(WIDTHS),
    }
}
