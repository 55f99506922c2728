//! The program that a tree was parsed from. A parser counts the bytes of the file as it is stored,
//! while spans count those of its text, which is UTF-8 with plain line ends and no byte-order mark.

use std::cell::OnceCell;
use std::ops::Range;

/// A source file, and the ways from a parser's positions to offsets in its text.
pub struct Source<'t> {
    pub(super) file: u32,
    pub(super) text: &'t str,
    stored: &'t [u8],
    bytes: OnceCell<Option<Scale>>,
    /// The scale of characters, and how many come before each line.
    lines: OnceCell<(Scale, Vec<usize>)>,
}

/// Some way to count through a text, by the characters for which it differs from the text's bytes.
#[derive(Default)]
struct Scale {
    /// What each of those covers in that count, and where it ends in the text.
    uneven: Vec<(Range<u32>, u32)>,
    length: usize,
}

impl Scale {
    /// Counts a character that has `width` here and the bytes `text` there.
    fn push(&mut self, width: usize, text: Range<usize>) {
        let start = self.length;
        self.length += width;
        if (width, text.len()) != (1, 1) {
            self.uneven.push((start as u32..self.length as u32, text.end as u32));
        }
    }

    /// The offset in the text. Inside a character, the error is where that ends.
    fn offset(&self, count: usize) -> Result<usize, usize> {
        let before = self.uneven.partition_point(|(covered, _)| (covered.start as usize) < count);
        let Some((covered, end)) = self.uneven[..before].last() else { return Ok(count) };
        let beyond = count.checked_sub(covered.end as usize);
        beyond.map(|beyond| *end as usize + beyond).ok_or(*end as usize)
    }
}

#[derive(Clone, Copy)]
enum Encoding {
    SingleByte,
    /// With any stray byte as a character of its own.
    Utf8,
    Utf16(fn(u16) -> [u8; 2]),
}

impl Encoding {
    /// How many of the bytes at the start of `stored` are `character`, if they can be that.
    fn width(self, character: char, stored: &[u8]) -> Option<usize> {
        match self {
            Encoding::Utf16(bytes) if character.is_ascii() => {
                stored.starts_with(&bytes(character as u16)).then_some(2)
            }
            Encoding::Utf16(_) => Some(2 * character.len_utf16()).filter(|&n| n <= stored.len()),
            _ if character.is_ascii() => stored.starts_with(&[character as u8]).then_some(1),
            Encoding::Utf8 if stored.starts_with(character.encode_utf8(&mut [0; 4]).as_bytes()) => {
                Some(character.len_utf8())
            }
            _ => stored.first().filter(|byte| !byte.is_ascii()).map(|_| 1),
        }
    }

    /// Lays `text` against the bytes that it was read from, unless they are in another encoding.
    fn align(self, text: &str, stored: &[u8]) -> Option<Scale> {
        let mut scale = Scale::default();
        let marks: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
        if let Some(mark) = marks.iter().find(|mark| stored.starts_with(mark)) {
            scale.push(mark.len(), 0..0);
        }
        for (at, character) in text.char_indices() {
            let rest = &stored[scale.length..];
            let width = match self.width('\r', rest).filter(|_| character == '\n') {
                Some(width) => width + self.width('\n', &rest[width..]).unwrap_or(0),
                None => self.width(character, rest)?,
            };
            scale.push(width, at..at + character.len_utf8());
        }
        (scale.length == stored.len()).then_some(scale)
    }
}

impl<'t> Source<'t> {
    /// File number `file`, whose `text` was decoded from the bytes `stored`.
    pub fn new(file: u32, text: &'t str, stored: &'t [u8]) -> Self {
        Source { file, text, stored, bytes: OnceCell::new(), lines: OnceCell::new() }
    }

    /// The offset in the text of a stored byte, or why there is none.
    pub(super) fn at_byte(&self, byte: usize) -> Result<usize, String> {
        use Encoding::*;
        let encodings = [SingleByte, Utf8, Utf16(u16::to_le_bytes), Utf16(u16::to_be_bytes)];
        let align = || encodings.iter().find_map(|each| each.align(self.text, self.stored));
        let Some(scale) = self.bytes.get_or_init(align) else {
            return Err("the source's encoding is damaged, so its bytes cannot be counted: give lines and columns".into());
        };
        if byte > scale.length {
            return Err(format!(
                "byte {byte} is past the end of the source, which has {}",
                scale.length
            ));
        }
        scale.offset(byte).or_else(|end| match self.text[..end].strip_suffix('\n') {
            // A token that runs to the end of its line often takes the CR of a CRLF with it.
            Some(line) => Ok(line.len()),
            None => Err(format!(
                "byte {byte} is inside a character of the source: offsets count bytes, not characters"
            )),
        })
    }

    /// The same for a line and a column, which count from 1.
    pub(super) fn at_column(&self, line: usize, column: usize) -> Result<usize, String> {
        let (scale, starts) = self.lines.get_or_init(|| {
            let (mut scale, mut starts) = (Scale::default(), vec![0]);
            for (at, character) in self.text.char_indices() {
                scale.push(1, at..at + character.len_utf8());
                starts.extend((character == '\n').then_some(scale.length));
            }
            (scale, starts)
        });
        if line == 0 || column == 0 {
            return Err("lines and columns count from 1, not from 0".into());
        }
        let Some(&start) = starts.get(line - 1) else {
            let lines = self.text.lines().count();
            return Err(format!("line {line} is past the end of the source, which has {lines}"));
        };
        // A span can end after its line's break.
        let room = starts.get(line).unwrap_or(&scale.length) - start;
        if column - 1 > room {
            let length = room - usize::from(line < starts.len());
            return Err(format!(
                "column {column} is past the end of line {line} of the source, which has {length} characters"
            ));
        }
        Ok(scale.offset(start + column - 1).unwrap_or_else(|end| end))
    }
}
