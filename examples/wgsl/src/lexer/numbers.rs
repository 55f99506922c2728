//! Numeric literals (§3.5.2). Whether a number fits the type of its suffix is for the spec to say.

/// The value of a literal, and its suffix.
pub enum Number {
    Integer(i64, Option<u8>),
    Decimal(f64, Option<u8>),
    Hexadecimal(f64, Option<u8>),
}

/// The length of the number that `bytes` start with, and of any letters that stick to it.
#[inline]
pub fn length(bytes: &[u8]) -> usize {
    let digits =
        |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits(0);
    let has_point = bytes.get(whole) == Some(&b'.');
    let at = if has_point { digits(whole + 1) } else { whole };
    match bytes.get(at) {
        Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => length_with_letters(bytes, at, has_point),
        _ => at,
    }
}

/// The same, for a number that has a letter `at` some place.
fn length_with_letters(bytes: &[u8], mut at: usize, mut has_point: bool) -> usize {
    let exponent = if matches!(bytes, [b'0', b'x' | b'X', ..]) { b'p' } else { b'e' };
    loop {
        match &bytes[at..] {
            [letter, b'+' | b'-', b'0'..=b'9', ..] if letter | 0x20 == exponent => {
                (at, has_point) = (at + 2, true);
            }
            [b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F', ..] => at += 1,
            [b'g'..=b'z' | b'G'..=b'Z' | b'_', ..] => {
                (at, has_point) = (at + 1, has_point || at > 1 || exponent == b'e');
            }
            [b'.', ..] if !has_point => (at, has_point) = (at + 1, true),
            _ => return at,
        }
    }
}

/// The value of a literal, or what is wrong with it.
#[inline]
pub fn parse(text: &str) -> Result<Number, &'static str> {
    short_decimal(text.as_bytes()).map_or_else(|| any(text), Ok)
}

/// Nearly every number is a few decimal digits. With up to 15, they and their power of ten are exact as
/// floats, so the quotient is correctly rounded.
#[inline]
fn short_decimal(text: &[u8]) -> Option<Number> {
    let (body, suffix) = match text {
        _ if text.len() > 15 => return None,
        [body @ .., suffix @ (b'i' | b'u' | b'f' | b'h')] => (body, Some(*suffix)),
        body => (body, None),
    };
    // The power is 0 until the point.
    let (mut digits, mut power) = (0i64, 0i64);
    for &byte in body {
        match byte {
            b'0'..=b'9' => (digits, power) = (digits * 10 + i64::from(byte - b'0'), power * 10),
            b'.' if power == 0 => power = 1,
            _ => return None,
        }
    }
    match (power, suffix) {
        (0, _) if matches!(body, [b'0', _, ..]) => None,
        (0, None | Some(b'i' | b'u')) => Some(Number::Integer(digits, suffix)),
        (_, Some(b'i' | b'u')) => None,
        _ => Some(Number::Decimal(digits as f64 / power.max(1) as f64, suffix)),
    }
}

#[inline(never)]
fn any(text: &str) -> Result<Number, &'static str> {
    const MALFORMED: &str = "is no number";
    let hex = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
    let (body, suffix) = match (hex.unwrap_or(text), text.bytes().next_back()) {
        (body, Some(b'f')) if hex.is_some() && !body.contains(['p', 'P']) => (body, None),
        (body, suffix @ Some(b'i' | b'u' | b'f' | b'h')) => (&body[..body.len() - 1], suffix),
        (body, _) => (body, None),
    };
    let radix = if hex.is_some() { 16 } else { 10 };
    let is_whole = !body.is_empty() && body.chars().all(|digit| digit.is_digit(radix));
    match (is_whole, suffix, hex) {
        (true, _, None) if body.len() > 1 && body.starts_with('0') => {
            Err("cannot start with a zero")
        }
        (true, None | Some(b'i' | b'u'), _) => i64::from_str_radix(body, radix)
            .map(|value| Number::Integer(value, suffix))
            .map_err(|_| "does not fit in 64 bits"),
        (_, Some(b'i' | b'u'), _) => Err(MALFORMED),
        (_, Some(_), Some(_)) if !body.contains(['p', 'P']) => Err(MALFORMED),
        (.., Some(_)) => {
            hexadecimal(body).map(|value| Number::Hexadecimal(value, suffix)).ok_or(MALFORMED)
        }
        (.., None) => {
            body.parse().map(|value| Number::Decimal(value, suffix)).map_err(|_| MALFORMED)
        }
    }
}

/// The float that follows `0x`. Digits that do not fit are dropped, and too large a number is infinite.
fn hexadecimal(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let magnitude = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    if magnitude.is_empty() || whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let add =
        |total: i64, digit: char| Some((total * 10 + i64::from(digit.to_digit(10)?)).min(1 << 40));
    let sign = if exponent.starts_with('-') { -1 } else { 1 };
    let mut exponent = sign * magnitude.chars().try_fold(0, add)? - 4 * fraction.len() as i64;
    let mut significand = 0u64;
    for digit in whole.chars().chain(fraction.chars()) {
        match (significand >> 60, digit.to_digit(16)?) {
            (0, digit) => significand = significand << 4 | u64::from(digit),
            _ => exponent += 4,
        }
    }
    // In three steps, since a power of two can be out of range where the product is not.
    let exponent = exponent.clamp(-2400, 2400) as i32;
    let steps = [exponent / 3, exponent / 3, exponent - exponent / 3 * 2];
    Some(steps.into_iter().fold(significand as f64, |value, step| value * 2f64.powi(step)))
}
