//! The files of a program, and positions in them.

use std::fs;
use std::io::{self, ErrorKind, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

use jiapi_runtime::{Diagnostic, Span};

use crate::encoding::decode;

/// Two million lines or so. Without a limit, a device or a stray archive would use up the memory.
const LARGEST: u64 = 64 << 20;

/// A column is counted from the last multiple of this, since a whole file of JSON can be one line.
const STRIDE: usize = 1 << 10;

/// The files that spans refer to, numbered from 0 in the order in which they were added.
#[derive(Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

#[derive(Debug)]
pub(crate) struct File {
    pub(crate) name: String,
    pub(crate) text: String,
    line_starts: OnceLock<Vec<usize>>,
    /// How many characters come before each `STRIDE` bytes.
    milestones: OnceLock<Vec<usize>>,
    encoding_warning: Option<Diagnostic>,
}

impl Sources {
    /// Adds a file's text, and gives its number.
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> u32 {
        self.files.push(File {
            name: name.into(),
            text: text.into(),
            line_starts: OnceLock::new(),
            milestones: OnceLock::new(),
            encoding_warning: None,
        });
        self.files.len() as u32 - 1
    }

    /// Reads a file, and gives its number. It can be in UTF-8, UTF-16 or Windows-1252, and have
    /// 64 MiB. The error names the path. See also [`encoding_warning`](Self::encoding_warning).
    pub fn read(&mut self, path: impl AsRef<Path>) -> io::Result<u32> {
        let name = path.as_ref().display().to_string();
        match read_bytes(path.as_ref()) {
            Ok(bytes) => Ok(self.add_bytes(name, bytes)),
            Err(error) => Err(io::Error::new(error.kind(), format!("cannot read {name}: {error}"))),
        }
    }

    fn add_bytes(&mut self, name: String, bytes: Vec<u8>) -> u32 {
        let (text, warning) = decode(bytes, self.files.len() as u32);
        let file = self.add(name, text);
        self.files[file as usize].encoding_warning = warning;
        file
    }

    /// The warning for a file that has bytes outside its encoding, such as one of Latin-1 amid
    /// UTF-8. It points at the first. Print it before the file's other messages.
    pub fn encoding_warning(&self, file: u32) -> Option<Diagnostic> {
        self.file(file)?.encoding_warning.clone()
    }

    /// The text of a file, which is empty if there is no such file.
    pub fn text(&self, file: u32) -> &str {
        self.file(file).map_or("", |file| &file.text)
    }

    /// Like [`read`](Self::read), for a stream such as standard input. Messages call it `name`.
    pub fn read_from(&mut self, name: impl Into<String>, stream: impl Read) -> io::Result<u32> {
        let name = name.into();
        let named =
            |error: io::Error| io::Error::new(error.kind(), format!("cannot read {name}: {error}"));
        let bytes = read_stream(stream, 0).map_err(named)?;
        Ok(self.add_bytes(name, bytes))
    }

    pub(crate) fn file(&self, file: u32) -> Option<&File> {
        self.files.get(file as usize)
    }

    /// The file's name, with the line and column of the span's start, counted from 1.
    pub fn locate(&self, span: Span) -> (&str, usize, usize) {
        let Some(file) = self.file(span.file) else { return ("<unknown>", 1, 1) };
        let offset = file.boundary(span.start as usize);
        let line = file.line_of(offset);
        (&file.name, line + 1, file.characters(file.line_start(line)..offset) + 1)
    }
}

impl File {
    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let breaks = self.text.match_indices('\n').map(|(at, _)| at + 1);
            [0].into_iter().chain(breaks).collect()
        })
    }

    /// How many characters start in a range of bytes.
    fn characters(&self, range: Range<usize>) -> usize {
        let bytes = self.text.as_bytes();
        let count = |part: &[u8]| part.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        if range.len() <= STRIDE {
            return count(&bytes[range]);
        }
        let milestones = self.milestones.get_or_init(|| {
            let totals = bytes.chunks(STRIDE).scan(0, |total, part| {
                *total += count(part);
                Some(*total)
            });
            [0].into_iter().chain(totals).collect()
        });
        let before = |at: usize| milestones[at / STRIDE] + count(&bytes[at - at % STRIDE..at]);
        before(range.end) - before(range.start)
    }

    /// The line, counted from 0, that holds `offset`.
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// Where a line starts; past the last line, the end of the text.
    pub(crate) fn line_start(&self, line: usize) -> usize {
        self.line_starts().get(line).copied().unwrap_or(self.text.len())
    }

    /// The nearest offset at or before `offset` where the text can be cut.
    pub(crate) fn boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let file = fs::File::open(path)?;
    let size = file.metadata()?.len();
    read_stream(file, size)
}

/// `size` is how many bytes there are known to be.
fn read_stream(stream: impl Read, size: u64) -> io::Result<Vec<u8>> {
    if size <= LARGEST {
        let mut bytes = Vec::with_capacity(size as usize + 1);
        if stream.take(LARGEST + 1).read_to_end(&mut bytes)? as u64 <= LARGEST {
            return Ok(bytes);
        }
    }
    Err(io::Error::new(ErrorKind::FileTooLarge, "a source file can have 64 MiB"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_counts_characters_on_a_line_of_any_length() {
        let (mut sources, line) = (Sources::default(), "aé€😀".repeat(512));
        let file = sources.add("long", format!("ü\n{line}"));
        for (column, (at, _)) in (1..).zip(line.char_indices().chain([(line.len(), ' ')])) {
            assert_eq!(sources.locate(Span::new(file, 3 + at..3 + at)), ("long", 2, column));
        }
    }
}
