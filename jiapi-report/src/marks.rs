//! Test programs that say, line by line, which messages they must get.

use std::path::{Path, PathBuf};
use std::{fs, io};

use jiapi_runtime::{Diagnostic, Span};

use crate::{Format, Sources};

/// A program in which `//! Code` or `/*! Code */` at the end of a line stands for a message there.
/// A mark can list several codes, and end in `: words` that the last one's message must have.
#[derive(Debug)]
pub struct MarkedProgram {
    path: PathBuf,
    /// The program without its marks, as file 0.
    sources: Sources,
    marks: Vec<Mark>,
}

#[derive(Debug)]
struct Mark {
    line: usize,
    code: String,
    words: String,
}

impl MarkedProgram {
    /// The programs in a folder and in those below it, by name, but for hidden ones. It is an error
    /// if there is none. The path of one file gives that program.
    pub fn read_all(folder: impl AsRef<Path>) -> io::Result<Vec<MarkedProgram>> {
        let (folder, mut paths) = (folder.as_ref(), Vec::new());
        let failure = |kind, why: &dyn std::fmt::Display| {
            io::Error::new(kind, format!("cannot read {}: {why}", folder.display()))
        };
        list(folder, &mut paths).map_err(|error| failure(error.kind(), &error))?;
        if paths.is_empty() {
            return Err(failure(io::ErrorKind::NotFound, &"it has no programs"));
        }
        paths.sort();
        paths.into_iter().map(MarkedProgram::read).collect()
    }

    fn read(path: PathBuf) -> io::Result<MarkedProgram> {
        let (mut read, mut text, mut marks) = (Sources::default(), String::new(), Vec::new());
        let file = read.read(&path)?;
        for (line, number) in read.text(file).split_inclusive('\n').zip(1..) {
            let (start, own) =
                marks_of(line.trim_end(), number).unwrap_or((line.len(), Vec::new()));
            text += &line[..start];
            text.extend(line[start..].ends_with('\n').then_some('\n'));
            marks.extend(own);
        }
        let mut sources = Sources::default();
        sources.add(path.display().to_string(), text);
        Ok(MarkedProgram { path, sources, marks })
    }

    /// Its file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its text without the marks, so the language needs no comments of their form.
    pub fn text(&self) -> &str {
        self.sources.text(0)
    }

    /// A line for each message that has no mark, and for each mark that has no message. The messages
    /// are about [`text`](Self::text), as file 0.
    pub fn mismatches(&self, diagnostics: &[Diagnostic]) -> Vec<String> {
        let (mut marks, mut wrong) = (Vec::from_iter(&self.marks), Vec::new());
        // A mark with words takes its message before one that any would do for.
        marks.sort_by_key(|mark| mark.words.is_empty());
        for diagnostic in diagnostics {
            let Diagnostic { span: span @ Span { file, .. }, code, message, .. } = diagnostic;
            let (_, line, _) = self.sources.locate(*span);
            let is_its = |mark: &&Mark| {
                *file == 0
                    && mark.line == line
                    && mark.code == *code
                    && message.contains(&mark.words)
            };
            match marks.iter().position(is_its) {
                Some(index) => drop(marks.remove(index)),
                None => {
                    let shown = self.sources.render(diagnostic, Format::Short);
                    wrong.push((line, format!("{} (not marked)", shown.trim_end())));
                }
            }
        }
        for Mark { line, code, words } in marks {
            let words = if words.is_empty() { String::new() } else { format!(" with `{words}`") };
            let place = format!("{}:{line}", self.path.display());
            wrong.push((*line, format!("{place}: no {code}{words} is reported")));
        }
        wrong.sort_by_key(|(line, _)| *line);
        wrong.into_iter().map(|(_, text)| text).collect()
    }
}

/// Gives the text of each [`MarkedProgram`] in a folder to `check`, as file 0.
///
/// # Panics
///
/// If the folder has no programs, or the messages of one are not those that it has marks for.
#[track_caller]
pub fn assert_marked(folder: impl AsRef<Path>, mut check: impl FnMut(&str) -> Vec<Diagnostic>) {
    let programs = match MarkedProgram::read_all(folder) {
        Ok(programs) => programs,
        Err(error) => panic!("{error}"),
    };
    let wrong: Vec<_> = programs.iter().flat_map(|it| it.mismatches(&check(it.text()))).collect();
    assert!(wrong.is_empty(), "the messages are not the marked ones:\n{}", wrong.join("\n"));
}

/// A link to a folder is not followed, since it may lead in a circle.
fn list(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if path.is_file() {
        files.push(path.into());
        return Ok(());
    }
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
        if !is_hidden && (entry.file_type()?.is_dir() || entry.path().is_file()) {
            list(&entry.path(), files)?;
        }
    }
    Ok(())
}

/// Where a line's mark starts, and what it asks for.
fn marks_of(line: &str, number: usize) -> Option<(usize, Vec<Mark>)> {
    let (opener, inside) = line.strip_suffix("*/").map_or(("//!", line), |inside| ("/*!", inside));
    let start = inside.rfind(opener)?;
    let rest = &inside[start + opener.len()..];
    let (codes, words) = rest.split_once(':').unwrap_or((rest, ""));
    let codes = codes.split([' ', '\t', ',']).filter(|code| !code.is_empty());
    let mark = |code: &str| {
        let is_name = code.chars().all(|c| c.is_alphanumeric() || c == '_');
        is_name.then(|| Mark { line: number, code: code.into(), words: String::new() })
    };
    let mut marks = codes.map(mark).collect::<Option<Vec<_>>>()?;
    marks.last_mut()?.words = words.trim().into();
    Some((start, marks))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str) -> Option<(&str, Vec<String>)> {
        let (start, marks) = marks_of(line, 1)?;
        Some((&line[..start], marks.iter().map(|it| format!("{}/{}", it.code, it.words)).collect()))
    }

    #[test]
    fn a_mark_lists_codes_and_can_quote_the_last_message() {
        assert_eq!(read("x //! A"), Some(("x ", vec!["A/".into()])));
        assert_eq!(
            read("x /*! A, B: not `int` */"),
            Some(("x ", vec!["A/".into(), "B/not `int`".into()]))
        );
    }

    #[test]
    fn other_text_is_no_mark() {
        for line in ["x // A", "print(\"//! A\")", "x //!", "x /* A */", "x /*! A */ y"] {
            assert_eq!(read(line), None, "{line}");
        }
    }
}
