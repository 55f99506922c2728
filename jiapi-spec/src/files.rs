//! The files of a spec, and how `extends`, `include`, `part of` and `grammar` lead from one to the next.

use std::collections::BTreeSet;
use std::io;
use std::path::PathBuf;

use jiapi_runtime::{Diagnostic, Span};

use crate::ast::{ItemKind, Link};
use crate::mistake::Mistake;
use crate::parse;

/// The text of one file.
#[derive(Clone, Debug)]
pub struct Document {
    /// What messages call it.
    pub path: PathBuf,
    /// Where it really is, however it was reached; `None` if it is not on the disk.
    pub location: Option<PathBuf>,
    pub text: String,
}

/// Finds the document that a link in another names.
pub type Opener<'a> = dyn FnMut(&Document, &str) -> io::Result<Document> + 'a;

#[derive(Clone, Debug)]
pub struct File {
    pub document: Document,
    /// Its name, without the folder.
    pub name: String,
    /// The file that it extends.
    pub(crate) base: Option<u32>,
    /// The files that it extends or includes, directly or not.
    pub(crate) builds_on: BTreeSet<u32>,
    /// Whether it is a `part of` the spec's own file.
    pub(crate) is_part: bool,
    /// The file of the grammar that it names.
    pub grammar: Option<u32>,
    /// Whether it is a grammar, and no spec.
    pub is_grammar: bool,
    /// How many lines the files before it have.
    pub lines_before: u32,
    line_starts: Vec<usize>,
}

/// Each file comes after those that it builds on. A span's `file` is a position here.
#[derive(Clone, Debug, Default)]
pub struct Files {
    pub all: Vec<File>,
    /// The spec's own file. One after it holds what a tool has appended to its tests.
    pub own: u32,
    /// The part that was asked for, where that led to the whole.
    pub(crate) focus: Option<u32>,
    pub(crate) ignores_tests: bool,
}

impl std::ops::Index<u32> for Files {
    type Output = File;

    fn index(&self, file: u32) -> &File {
        &self.all[file as usize]
    }
}

impl Document {
    pub fn in_memory(name: &str, text: &str) -> Document {
        Document { path: name.into(), location: None, text: text.into() }
    }

    /// The path of the spec that this is a part of, and where it says so.
    fn whole(&self) -> Option<(String, Span)> {
        parse::header(&self.text).into_iter().find_map(|item| match item.kind {
            ItemKind::PartOf(path) => Some((path, item.span)),
            _ => None,
        })
    }

    fn is(&self, other: &Document) -> bool {
        self.location == other.location && (self.location.is_some() || self.path == other.path)
    }
}

impl Files {
    /// The files that `root` leads to, and itself.
    pub(crate) fn gather(root: Document, open: &mut Opener, errors: &mut Vec<Diagnostic>) -> Files {
        let mut files = Files::default();
        let Some((path, span)) = root.whole() else {
            files.own = files.visit(&mut vec![root], open, errors);
            return files;
        };
        let mistake = match open(&root, &path) {
            Ok(whole) if whole.whole().is_some() => format!("`{path}` is itself a part"),
            Ok(whole) => {
                files.own = files.visit(&mut vec![whole], open, errors);
                files.focus = (0..files.own).find(|&file| files[file].document.is(&root));
                format!("`{path}` does not include this file")
            }
            Err(error) => error.to_string(),
        };
        if files.focus.is_none() {
            let file = files.add(root, None, BTreeSet::new());
            errors.push(Mistake::Link.at(Span { file, ..span }, mistake));
        }
        files
    }

    /// Whether a file is the spec's own, a part of it, the grammar of either, or what a tool has appended.
    pub fn is_own(&self, file: u32) -> bool {
        let names_it = |other: u32| self[other].grammar == Some(file) && self.is_own(other);
        file >= self.own || self[file].is_part || (file + 1..=self.own).any(names_it)
    }

    /// Adds the last of the `trail` of documents that lead to each other, after those that it needs.
    fn visit(
        &mut self,
        trail: &mut Vec<Document>,
        open: &mut Opener,
        errors: &mut Vec<Diagnostic>,
    ) -> u32 {
        let last = trail.len() - 1;
        let (mut base, mut builds_on, mut own_errors) = (None, BTreeSet::new(), Vec::new());
        let (mut is_part, mut grammar) = (false, None);
        for item in parse::header(&trail[last].text) {
            let span = item.span;
            let Link { extends, path } = match item.kind {
                ItemKind::Link(link) => link,
                ItemKind::PartOf(path) => {
                    match open(&trail[last], &path) {
                        Ok(whole) => is_part = whole.is(&trail[0]),
                        Err(error) => own_errors.push(Mistake::Link.at(span, error.to_string())),
                    }
                    continue;
                }
                ItemKind::Grammar(path, _) if grammar.is_none() => {
                    match open(&trail[last], &path.text) {
                        Ok(document) => {
                            let file = self.add(document, None, BTreeSet::new());
                            self.all[file as usize].is_grammar = true;
                            grammar = Some(file);
                        }
                        Err(error) => {
                            own_errors.push(Mistake::Link.at(path.span, error.to_string()))
                        }
                    }
                    continue;
                }
                _ => continue,
            };
            let file = match open(&trail[last], &path) {
                Err(error) => Err(Mistake::Link.at(span, error.to_string())),
                Ok(_) if extends && base.is_some() => Err(Mistake::Link
                    .at(span, "a spec extends one other at most")
                    .with_help("`include` the rest")),
                Ok(next) => match (
                    trail.iter().position(|each| each.is(&next)),
                    self.all.iter().position(|each| each.document.is(&next)),
                ) {
                    (Some(start), _) => {
                        let names: Vec<_> = trail[start..]
                            .iter()
                            .chain([&next])
                            .map(|each| each.path.display().to_string())
                            .collect();
                        Err(Mistake::Cycle
                            .at(span, format!("`{path}` builds on itself"))
                            .with_note(names.join(" → ")))
                    }
                    (_, Some(known)) => Ok(known as u32),
                    _ => {
                        trail.push(next);
                        Ok(self.visit(trail, open, errors))
                    }
                },
            };
            match file {
                Ok(file) => {
                    base = base.or(extends.then_some(file));
                    builds_on.extend(self[file].builds_on.iter().chain([&file]));
                }
                Err(error) => own_errors.push(error),
            }
        }
        let file = self.add(trail.remove(last), base, builds_on);
        self.all[file as usize].is_part = is_part;
        self.all[file as usize].grammar = grammar;
        own_errors.iter_mut().for_each(|error| error.span.file = file);
        errors.extend(own_errors);
        file
    }

    pub(crate) fn add(
        &mut self,
        document: Document,
        base: Option<u32>,
        builds_on: BTreeSet<u32>,
    ) -> u32 {
        let breaks = document.text.match_indices('\n').map(|(at, _)| at + 1);
        self.all.push(File {
            name: document.path.file_name().unwrap_or_default().to_string_lossy().into(),
            lines_before: self
                .all
                .last()
                .map_or(0, |last| last.lines_before + last.line_starts.len() as u32),
            line_starts: [0].into_iter().chain(breaks).collect(),
            document,
            base,
            builds_on,
            is_part: false,
            grammar: None,
            is_grammar: false,
        });
        self.all.len() as u32 - 1
    }

    /// Whether the file of `span` builds on that of `other`.
    pub(crate) fn sees(&self, span: Span, other: Span) -> bool {
        self[span.file].builds_on.contains(&other.file)
    }

    /// The line of its file, counted from 1, on which a span starts.
    pub fn line(&self, span: Span) -> u32 {
        self[span.file].line_starts.partition_point(|&start| start <= span.start as usize) as u32
    }

    /// All of the file that a span is in.
    pub fn text(&self, span: Span) -> &str {
        &self[span.file].document.text
    }

    /// The text of a span, on one line.
    pub fn quote(&self, span: Span) -> String {
        self.text(span)[span.range()].split_whitespace().collect::<Vec<_>>().join(" ")
    }
}
