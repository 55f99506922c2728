//! The values that a program's numbers and strings spell.

use std::borrow::Cow;
use std::ops::Range;

use super::table::{Escape, Quotes};

/// Where an escape of the spec's own stands in the whole text.
pub(super) type Replacement<'g> = (Range<usize>, &'g Escape);

/// The value of a sign, a prefix for the radix, and digits, if it fits.
pub(super) fn int(text: &str) -> Option<i64> {
    let plain = text.replace('_', "").to_ascii_lowercase();
    let (sign, rest) = plain.split_at(usize::from(plain.starts_with(['+', '-'])));
    let prefixed = |(prefix, radix)| Some((rest.strip_prefix(prefix)?, radix));
    let (digits, radix) =
        [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find_map(prefixed).unwrap_or((rest, 10));
    i64::from_str_radix(&format!("{sign}{digits}"), radix).ok()
}

pub(super) fn real(text: &str) -> Option<f64> {
    text.replace('_', "").parse().ok().filter(|number: &f64| number.is_finite())
}

/// The characters of the string at `range` of the `whole` text.
pub(super) fn string<'t>(
    whole: &'t str,
    range: Range<usize>,
    quotes: &[Quotes],
    own: &[Replacement],
) -> Cow<'t, str> {
    let between = |quotes: &Quotes| {
        let inside = whole[range.clone()].strip_prefix(&*quotes.open)?;
        let start = range.start + quotes.open.len();
        Some(start..start + inside.strip_suffix(&*quotes.close)?.len())
    };
    let Some((inside, quotes)) = quotes.iter().find_map(|it| Some((between(it)?, it))) else {
        return whole[range].into();
    };
    if own.is_empty() && next_escape(&whole[inside.clone()], quotes).is_none() {
        return whole[inside].into();
    }
    let (mut value, mut at) = (String::new(), inside.start);
    for (place, escape) in own {
        if place.start >= at && place.end <= inside.end {
            unescape(&whole[at..place.start], quotes, &mut value);
            replace(&whole[place.clone()], escape, &mut value);
            at = place.end;
        }
    }
    unescape(&whole[at..inside.end], quotes, &mut value);
    value.into()
}

fn replace(written: &str, escape: &Escape, value: &mut String) {
    match *escape {
        Escape::Text(ref text) => value.push_str(text),
        Escape::Character(radix) => {
            let is_other = |c: char| !c.is_digit(radix);
            let digits = written.trim_end_matches(is_other).rsplit(is_other).next().unwrap_or("");
            match u32::from_str_radix(digits, radix).ok().and_then(char::from_u32) {
                Some(character) => value.push(character),
                None => value.push_str(written),
            }
        }
    }
}

/// Where the first backslash or doubled quote is.
fn next_escape(text: &str, quotes: &Quotes) -> Option<usize> {
    let is_doubled = |rest: &str| {
        rest.strip_prefix(&*quotes.close).is_some_and(|rest| rest.starts_with(&*quotes.close))
    };
    let is_escape = |&(at, character): &(usize, char)| {
        quotes.has_escapes && character == '\\' || quotes.is_doubled && is_doubled(&text[at..])
    };
    text.char_indices().find(is_escape).map(|(at, _)| at)
}

/// An escape that is not a usual one stays as it is written.
fn unescape(mut text: &str, quotes: &Quotes, value: &mut String) {
    while let Some((plain, rest)) = next_escape(text, quotes).map(|at| text.split_at(at)) {
        value.push_str(plain);
        text = match rest.strip_prefix('\\') {
            Some(rest) => {
                let (character, after) = escaped(rest).unwrap_or(('\\', rest));
                value.push(character);
                after
            }
            None => {
                value.push_str(&quotes.close);
                &rest[2 * quotes.close.len()..]
            }
        };
    }
    value.push_str(text);
}

/// The character that `text` starts with after a backslash, and the rest.
fn escaped(text: &str) -> Option<(char, &str)> {
    let mut characters = text.chars();
    let (first, rest) = (characters.next()?, characters.as_str());
    let (number, rest) = match first {
        '\\' | '"' | '\'' | '`' | '/' => return Some((first, rest)),
        // More digits would be octal in one language, and decimal in another.
        '0' if !rest.starts_with(|c: char| c.is_ascii_digit()) => (0, rest),
        'a' => (7, rest),
        'b' => (8, rest),
        't' => (9, rest),
        'n' => (10, rest),
        'v' => (11, rest),
        'f' => (12, rest),
        'r' => (13, rest),
        'x' => hex(rest, 2)?,
        'U' => hex(rest, 8)?,
        'u' if rest.starts_with('{') => {
            let digits = rest.bytes().take(8).position(|byte| byte == b'}')? - 1;
            hex(&rest[1..], digits).map(|(number, rest)| (number, &rest[1..]))?
        }
        'u' => {
            let (high, rest) = hex(rest, 4)?;
            match rest.strip_prefix("\\u").and_then(|rest| hex(rest, 4)) {
                Some((low @ 0xDC00..0xE000, rest)) if (0xD800..0xDC00).contains(&high) => {
                    (0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00), rest)
                }
                _ => (high, rest),
            }
        }
        _ => return None,
    };
    Some((char::from_u32(number)?, rest))
}

fn hex(text: &str, count: usize) -> Option<(u32, &str)> {
    let (digits, rest) = text.split_at_checked(count)?;
    let number = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    Some((number, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(written: &str) -> String {
        let mut value = String::new();
        let (open, close) = ("'".into(), "'".into());
        unescape(written, &Quotes { open, close, has_escapes: true, is_doubled: true }, &mut value);
        value
    }

    #[test]
    fn the_usual_escapes_are_decoded() {
        assert_eq!(value(r#"a\n\t\\n\"\'\/\0"#), "a\n\t\\n\"'/\0");
        assert_eq!(value(r"it''s \''' ''''"), "it's '' ''");
        assert_eq!(value(r"\x41\u00e9\u{1F600}\ud83d\ude00\U0001F600"), "Aé😀😀😀");
    }

    #[test]
    fn any_other_escape_stays_as_it_is_written() {
        for written in [r"\q", r"\012", r"\xZ1", r"\x+1", r"\xé", r"\ud83d", r"\u{}", r"\u{1", "\\"]
        {
            assert_eq!(value(written), written);
        }
    }

    #[test]
    fn a_number_has_its_value_or_none() {
        let ints = ["1_000", "-0xFF", "+0b11", "0o17", "010", "-9223372036854775808"].map(int);
        assert_eq!(ints, [1000, -255, 3, 15, 10, i64::MIN].map(Some));
        assert_eq!(int("9223372036854775808"), None);
        assert_eq!(
            ["1_0.5", ".5", "2.", "1e3", "1e999"].map(real),
            [Some(10.5), Some(0.5), Some(2.0), Some(1000.0), None]
        );
    }
}
