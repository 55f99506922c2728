//! A file's text, and positions in it as editors count them: lines, and units of UTF-16.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

/// A line and a column, from 0.
pub type Position = (u32, u32);

/// Its lines end in LF, as on the command line. That changes no position.
pub struct Text {
    plain: Rc<str>,
    /// What the editor has, if that differs. An edit can part a CR from its LF.
    stored: Option<String>,
    line_starts: OnceCell<Vec<usize>>,
}

impl Text {
    pub fn new(text: String) -> Self {
        let is_marked = text.starts_with('\u{feff}');
        if !is_marked && !text.contains('\r') {
            return Text { plain: text.into(), stored: None, line_starts: OnceCell::new() };
        }
        let plain = text.replace("\r\n", "\n").replace('\r', "\n");
        let plain = if is_marked { plain.replacen('\u{feff}', " ", 1) } else { plain };
        Text { plain: plain.into(), stored: Some(text), line_starts: OnceCell::new() }
    }

    pub fn plain(&self) -> &Rc<str> {
        &self.plain
    }

    /// How its lines end in the editor.
    pub fn line_end(&self) -> &'static str {
        if self.stored.as_ref().is_some_and(|text| text.contains("\r\n")) { "\r\n" } else { "\n" }
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| line_starts(&self.plain))
    }

    /// A position past the end of its line, or of the text, is at that end.
    pub fn offset(&self, position: Position) -> usize {
        offset(&self.plain, self.line_starts(), position)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.plain.floor_char_boundary(offset);
        let line = self.line_starts().partition_point(|&start| start <= offset) - 1;
        let before = &self.plain[self.line_starts()[line]..offset];
        let column = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
        (line as u32, column as u32)
    }

    pub fn edited(&self, range: Range<Position>, new: &str) -> Text {
        let old = self.stored.as_deref().unwrap_or(&self.plain);
        let starts = line_starts(old);
        let [start, end] = [range.start, range.end].map(|position| offset(old, &starts, position));
        Text::new([&old[..start.min(end)], new, &old[start.max(end)..]].concat())
    }
}

fn line_starts(text: &str) -> Vec<usize> {
    let bytes = text.as_bytes();
    let ends_line =
        |at: usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
    (0..=bytes.len()).filter(|&at| at == 0 || ends_line(at - 1)).collect()
}

fn offset(text: &str, line_starts: &[usize], (line, column): Position) -> usize {
    let Some(&start) = line_starts.get(line as usize) else { return text.len() };
    let mut units = 0;
    let is_there = |character: char| {
        units += character.len_utf16();
        units > column as usize || character == '\r' || character == '\n'
    };
    text[start..].find(is_there).map_or(text.len(), |length| start + length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_units_of_utf_16() {
        let text = Text::new("é😀x\r\ny\rz".into());
        let places =
            [(0, (0, 0)), (2, (0, 1)), (6, (0, 3)), (7, (0, 4)), (8, (1, 0)), (10, (2, 0))];
        for (offset, position) in places {
            assert_eq!((text.position(offset), text.offset(position)), (position, offset));
        }
    }

    #[test]
    fn a_position_that_is_not_there_goes_back_to_one_that_is() {
        let text = Text::new("a😀\r\nb".into());
        assert_eq!([(0, 2), (0, 99), (7, 0)].map(|position| text.offset(position)), [1, 5, 7]);
        assert_eq!([3, 99].map(|offset| text.position(offset)), [(0, 1), (1, 1)]);
    }

    #[test]
    fn an_edit_can_make_one_line_end_of_two() {
        let text = Text::new("a\rb\nc".into()).edited((1, 0)..(1, 1), "");
        assert_eq!((&text.plain[..], text.line_end()), ("a\nc", "\r\n"));
        assert_eq!(&text.edited((0, 1)..(1, 0), "-").plain[..], "a-c");
    }
}
