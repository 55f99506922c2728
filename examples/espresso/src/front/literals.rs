//! The values of literals.

use jiapi_runtime::Type;

use crate::classes::types;

/// An integer's type and value, unless it is too large or a malformed octal. Only after a minus
/// sign can a decimal be one more than the largest value.
#[inline]
pub fn integer(text: &str, negated: bool) -> Option<(Type, i64)> {
    short_decimal(text.as_bytes()).or_else(|| any_integer(text, negated))
}

/// Nearly every integer is one of these, which need no test of their range.
#[inline]
fn short_decimal(text: &[u8]) -> Option<(Type, i64)> {
    let (ty, digits) = match text {
        [digits @ .., b'l' | b'L'] => (types::LONG, digits),
        digits => (types::INT, digits),
    };
    let is_decimal = !matches!(digits, [b'0', _, ..]);
    let add = |value, digit: &u8| value * 10 + i64::from(digit - b'0');
    (is_decimal && digits.len() <= 9).then(|| (ty, digits.iter().fold(0, add)))
}

fn any_integer(text: &str, negated: bool) -> Option<(Type, i64)> {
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

/// A floating literal's type and value. It fails with what is wrong if it rounds to infinity, or to
/// zero without being it.
pub fn fraction(text: &str) -> Result<(Type, f64), String> {
    let digits = text.trim_end_matches(['f', 'F', 'd', 'D']);
    let (ty, name, value) = match text.ends_with(['f', 'F']) {
        true => (types::FLOAT, "float", digits.parse::<f32>().map(f64::from)),
        false => (types::DOUBLE, "double", digits.parse()),
    };
    let mut mantissa = digits.bytes().take_while(|digit| !b"eE".contains(digit));
    match value.map_err(|_| "malformed")? {
        f64::INFINITY => Err(format!("too large for a {name}")),
        0.0 if mantissa.any(|digit| digit > b'0') => Err(format!("too small for a {name}")),
        value => Ok((ty, value)),
    }
}

/// The code units between a literal's quotes, with its escape sequences worked out. It fails with
/// what follows the `\` of a malformed one.
pub fn unescape(quoted: &[u16], is_translated: bool) -> Result<Vec<u16>, Option<u16>> {
    let (mut units, mut rest) = (Vec::new(), &quoted[1..quoted.len() - 1]);
    while let Some(start) = rest.iter().position(|&unit| unit == u16::from(b'\\')) {
        let escape = &rest[start + 1..];
        let (unit, length) = sequence(escape, is_translated).ok_or(escape.first().copied())?;
        units.extend(&rest[..start]);
        units.push(unit);
        rest = &escape[length..];
    }
    units.extend(rest);
    Ok(units)
}

/// The value and length of what follows a `\`.
fn sequence(escape: &[u16], is_translated: bool) -> Option<(u16, usize)> {
    let number = |units: &[u16], radix: u16, most| {
        let digit = |&unit: &u16| char::from_u32(unit.into())?.to_digit(radix.into());
        let digits = units.iter().take(most).map_while(digit);
        digits.fold((0, 0), |(value, count), digit| (value * radix + digit as u16, count + 1))
    };
    match u8::try_from(*escape.first()?).ok()? {
        b'0'..=b'3' => Some(number(escape, 8, 3)),
        b'4'..=b'7' => Some(number(escape, 8, 2)),
        // Where Unicode escapes have been translated already, what looks like one is none.
        b'u' if !is_translated => match number(&escape[1..], 16, 4) {
            (unit, 4) => Some((unit, 5)),
            _ => None,
        },
        letter => {
            let index = b"btnfr\"'\\".iter().position(|&each| each == letter)?;
            Some((b"\x08\t\n\x0c\r\"'\\"[index].into(), 1))
        }
    }
}

/// A string in printable ASCII. Two strings are spelled alike only if all their code units are
/// alike, halves of surrogate pairs too, and a spec can append any `char` in the same way.
pub fn spelling(units: &[u16]) -> String {
    let mut text = String::with_capacity(units.len());
    for &unit in units {
        match u8::try_from(unit) {
            Ok(b'\\') => text.push_str(r"\\"),
            Ok(letter @ b' '..=b'~') => text.push(letter.into()),
            _ => text.push_str(&format!(r"\u{unit:04x}")),
        }
    }
    text
}
