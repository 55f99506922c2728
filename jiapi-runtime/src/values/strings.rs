//! The spec language's functions on text. Sizes and positions count characters.

use crate::messages::fault::Fault;
use crate::{List, Real, Text};

/// `|text|`.
pub fn length(text: Text) -> i64 {
    text.chars().count() as i64
}

/// Each character, as a string.
pub fn chars(text: Text) -> List<Text> {
    text.chars().map(of_character).collect()
}

/// The stretches between the occurrences of `by`; if that is empty, the characters.
pub fn split(text: Text, by: Text) -> List<Text> {
    if by.is_empty() { chars(text) } else { text.split(&*by).map(Text::from).collect() }
}

/// Whether `text` starts with `part`.
pub fn starts_with(text: Text, part: Text) -> bool {
    text.starts_with(&*part)
}

/// Whether `text` ends with `part`.
pub fn ends_with(text: Text, part: Text) -> bool {
    text.ends_with(&*part)
}

/// Where `part` first occurs in `text`.
pub fn find(text: Text, part: Text) -> Option<i64> {
    text.find(&*part).map(|at| text[..at].chars().count() as i64)
}

/// The characters from `start` up to `end`, as far as there are any.
pub fn substring(text: Text, start: i64, end: i64) -> Text {
    let [start, end] = [start, end].map(|at| usize::try_from(at.max(0)).unwrap_or(usize::MAX));
    text.chars().take(end).skip(start).collect::<String>().into()
}

/// `text` in small letters.
pub fn lowercase(text: Text) -> Text {
    text.to_lowercase().into()
}

/// `text` in capitals.
pub fn uppercase(text: Text) -> Text {
    text.to_uppercase().into()
}

/// The code point of a text of one character.
pub fn code_point(text: Text) -> Option<i64> {
    text.parse::<char>().ok().map(|only| u32::from(only).into())
}

/// The character with a code point.
pub fn character(point: i64) -> Option<Text> {
    char::from_u32(point.try_into().ok()?).map(of_character)
}

pub(super) fn radix(radix: i64) -> Result<u32, Fault> {
    let is_radix = |radix: &u32| (2..=36).contains(radix);
    radix.try_into().ok().filter(is_radix).ok_or(Fault::Operand("a radix is from 2 to 36"))
}

/// The `int` that digits spell, after an optional sign.
pub fn parse_int(text: Text, base: i64) -> Result<Option<i64>, Fault> {
    Ok(i64::from_str_radix(&text, radix(base)?).ok())
}

/// The finite `real` that is nearest to a decimal number.
pub fn parse_real(text: Text) -> Option<Real> {
    text.parse().ok().filter(|real: &f64| real.is_finite()).map(Real)
}

fn of_character(character: char) -> Text {
    Text::from(&*character.encode_utf8(&mut [0; 4]))
}
