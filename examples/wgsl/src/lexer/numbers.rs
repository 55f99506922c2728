//! Numeric literals (§3.5.2). Whether a number fits the type of its suffix is for the spec to say.

/// The value of a literal, and its suffix.
pub enum Number {
    Integer(i64, Option<u8>),
    Decimal(f64, Option<u8>),
    Hexadecimal(f64, Option<u8>),
}

/// The length of the number that `bytes` start with, and of any letters that stick to it.
pub fn length(bytes: &[u8]) -> usize {
    let exponent = if matches!(bytes, [b'0', b'x' | b'X', ..]) { b'p' } else { b'e' };
    let (mut at, mut has_point) = (0, false);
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
pub fn parse(text: &str) -> Result<Number, &'static str> {
    const MALFORMED: &str = "is no number";
    if let &[digit] = text.as_bytes() {
        return Ok(Number::Integer((digit - b'0').into(), None));
    }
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
