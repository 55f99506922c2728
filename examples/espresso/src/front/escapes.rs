//! Unicode escapes, which Java translates before it reads any token (JLS 3.3).

use std::borrow::Cow;
use std::ops::Range;

/// A text without its escapes, and the way back to the places in the original.
pub struct Translation<'a> {
    pub text: Cow<'a, str>,
    /// Where each escape ends, in `text` and in the original.
    ends: Vec<(usize, usize)>,
}

impl<'a> Translation<'a> {
    pub fn verbatim(text: &'a str) -> Self {
        Translation { text: text.into(), ends: Vec::new() }
    }

    /// Fails with the place of the first malformed escape. Half a surrogate pair becomes U+FFFD.
    pub fn of(original: &'a str) -> Result<Self, Range<usize>> {
        if !original.contains(r"\u") {
            return Ok(Self::verbatim(original));
        }
        let escapes = escapes(original)?;
        let (mut text, mut ends, mut copied) = (String::new(), Vec::new(), 0);
        for run in escapes.chunk_by(|a, b| a.place.end == b.place.start) {
            text.push_str(&original[copied..run[0].place.start]);
            let mut taken = 0;
            for letter in char::decode_utf16(run.iter().map(|escape| escape.unit)) {
                let letter = letter.unwrap_or(char::REPLACEMENT_CHARACTER);
                text.push(letter);
                taken += letter.len_utf16();
                copied = run[taken - 1].place.end;
                ends.push((text.len(), copied));
            }
        }
        text.push_str(&original[copied..]);
        Ok(Translation { text: text.into(), ends })
    }

    pub fn has_escapes(&self) -> bool {
        !self.ends.is_empty()
    }

    /// Where a part of `text` stands in the original.
    pub fn original(&self, part: Range<usize>) -> Range<usize> {
        let place = |offset| {
            let before = &self.ends[..self.ends.partition_point(|&(end, _)| end <= offset)];
            before.last().map_or(offset, |(end, original)| original + offset - end)
        };
        place(part.start)..place(part.end)
    }

    /// What a part of the original has become.
    pub fn translated(&self, part: Range<usize>) -> &str {
        let place = |offset| {
            let before = &self.ends[..self.ends.partition_point(|&(_, end)| end <= offset)];
            before.last().map_or(offset, |(end, original)| end + offset - original)
        };
        &self.text[place(part.start)..place(part.end)]
    }
}

/// The UTF-16 code units that a text stands for, unless an escape is malformed. Unlike a
/// [`Translation`], they can hold half a surrogate pair.
pub fn units(original: &str) -> Option<Vec<u16>> {
    let (mut units, mut copied) = (Vec::new(), 0);
    for Escape { place, unit } in escapes(original).ok()? {
        units.extend(original[copied..place.start].encode_utf16().chain([unit]));
        copied = place.end;
    }
    units.extend(original[copied..].encode_utf16());
    Some(units)
}

struct Escape {
    place: Range<usize>,
    unit: u16,
}

fn escapes(text: &str) -> Result<Vec<Escape>, Range<usize>> {
    let (mut escapes, mut next) = (Vec::<Escape>::new(), 0);
    // Whether what comes before `next` stands for an odd number of backslashes at its end.
    let mut odd = false;
    while let Some(start) = text[next..].find('\\').map(|distance| next + distance) {
        odd &= start == next;
        let follows_escape = escapes.last().is_some_and(|escape| escape.place.end == start);
        let rest = &text[start + 1..];
        if !rest.starts_with('u') || odd && !follows_escape {
            (next, odd) = (start + 1, !odd);
            continue;
        }
        let digits = rest.trim_start_matches('u');
        let count = digits.bytes().take(4).take_while(u8::is_ascii_hexdigit).count();
        next = text.len() - digits.len() + count;
        let (Ok(unit), 4) = (u16::from_str_radix(&digits[..count], 16), count) else {
            return Err(start..next);
        };
        odd = !odd && unit == u16::from(b'\\');
        escapes.push(Escape { place: start..next, unit });
    }
    Ok(escapes)
}
