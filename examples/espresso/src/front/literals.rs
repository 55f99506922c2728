//! The values of literals.

use jiapi_runtime::Type;

use super::checker::types;

/// An integer's type and value, unless it is too large or a malformed octal. Only after a minus
/// sign can a decimal be one more than the largest value.
pub fn integer(text: &str, negated: bool) -> Option<(Type, i64)> {
    let digits = text.trim_end_matches(['l', 'L']);
    let (ty, bits) = if digits.len() < text.len() { (types::LONG, 64) } else { (types::INT, 32) };
    let (digits, radix) = match digits.strip_prefix('0') {
        Some(rest) if rest.starts_with(['x', 'X']) => (&rest[1..], 16),
        Some(rest) if !rest.is_empty() => (rest, 8),
        _ => (digits, 10),
    };
    let value = u64::from_str_radix(digits, radix).ok()?;
    let all_bits = u64::MAX >> (64 - bits);
    let largest = if radix == 10 { all_bits / 2 + u64::from(negated) } else { all_bits };
    (value <= largest).then_some((ty, (value as i64) << (64 - bits) >> (64 - bits)))
}

/// A floating literal's type and value, unless it rounds to infinity, or to zero without being it.
pub fn fraction(text: &str) -> Option<(Type, f64)> {
    let digits = text.trim_end_matches(['f', 'F', 'd', 'D']);
    let (ty, value) = match text.ends_with(['f', 'F']) {
        true => (types::FLOAT, digits.parse::<f32>().ok()?.into()),
        false => (types::DOUBLE, digits.parse::<f64>().ok()?),
    };
    let zero = digits.split(['e', 'E']).next()?.bytes().all(|digit| b"0.".contains(&digit));
    (value.is_finite() && (value == 0.0) == zero).then_some((ty, value))
}

/// The UTF-16 code units between a literal's quotes, unless an escape is malformed.
pub fn unescape(quoted: &str) -> Option<Vec<u16>> {
    let (mut units, mut rest) = (Vec::new(), &quoted[1..quoted.len() - 1]);
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let octal = escape
            .bytes()
            .take(if escape < "4" { 3 } else { 2 })
            .take_while(|digit| matches!(digit, b'0'..=b'7'))
            .count();
        let (unit, length) = match escape.bytes().next()? {
            b'u' => (u16::from_str_radix(escape.get(1..5)?, 16).ok()?, 5),
            _ if octal > 0 => (u16::from_str_radix(&escape[..octal], 8).ok()?, octal),
            letter => (
                b"\x08\t\n\x0c\r\"'\\"[b"btnfr\"'\\".iter().position(|&each| each == letter)?]
                    .into(),
                1,
            ),
        };
        units.push(unit);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    Some(units)
}
