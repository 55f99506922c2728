//! The language of any checker: which files make a program, and what each was when it last parsed.

mod completion;
pub(crate) mod drift;
pub(crate) mod mending;
mod navigation;
pub(crate) mod rename;
mod sorts;
mod workpiece;

use std::collections::BTreeMap;

use jiapi_runtime::{Diagnostic, Index, Span};

use self::workpiece::Workpiece;
use crate::files::Files;
use crate::language::{Completion, Findings, Hover, Language, Place, Stop, Symbol};

/// Some files that are checked together.
pub trait Program {
    /// Parses a file's new text. If that fails, the file stays as it was.
    fn set(&mut self, file: u32, text: &str) -> Result<(), Vec<Diagnostic>>;

    fn remove(&mut self, file: u32);

    /// `None` if it has stopped.
    fn check(&mut self, stop: &Stop) -> Option<Vec<Diagnostic>>;

    fn index(&mut self) -> Index<'_>;
}

/// Which files make a program.
#[derive(Clone, Default)]
pub struct Grouping {
    /// The files of the workspace with these are one program. Any other open file is one by itself.
    pub extensions: Vec<String>,
    /// The name and the text of each file that is in every program.
    pub library: Vec<(String, String)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Workspace,
    Alone(u32),
}

pub struct Programs<'p> {
    start: Box<dyn Fn() -> Box<dyn Program + 'p> + 'p>,
    has_workspace: bool,
    library: Vec<u32>,
    all: BTreeMap<Key, Workpiece<'p>>,
    /// Which program each file is in.
    keys: BTreeMap<u32, Key>,
}

impl<'p> Programs<'p> {
    pub fn new(
        files: &mut Files,
        grouping: &Grouping,
        start: impl Fn() -> Box<dyn Program + 'p> + 'p,
    ) -> Self {
        let library = files.add_built_in(&grouping.library);
        files.find(&grouping.extensions);
        let (has_workspace, all, keys) =
            (!grouping.extensions.is_empty(), BTreeMap::new(), BTreeMap::new());
        Programs { start: Box::new(start), has_workspace, library, all, keys }
    }

    /// Has each program parsed and checked anew, since what they are started with has changed.
    pub fn restart(&mut self) {
        self.all.values_mut().for_each(|piece| piece.restart((self.start)()));
    }

    fn key_for(&self, files: &Files, file: u32) -> Option<Key> {
        files.text(file).filter(|_| !files.is_built_in(file))?;
        match self.has_workspace && files.is_in_workspace(file) {
            true => Some(Key::Workspace),
            false => files.is_open(file).then_some(Key::Alone(file)),
        }
    }

    /// The program that has a file. One of the library is in all.
    fn of(&mut self, file: u32) -> Option<&mut Workpiece<'p>> {
        match self.keys.get(&file) {
            Some(key) => self.all.get_mut(key),
            None => self.all.values_mut().next().filter(|_| self.library.contains(&file)),
        }
    }
}

impl Language for Programs<'_> {
    fn update(&mut self, files: &mut Files, changed: &[u32]) {
        for &file in changed {
            let key = self.key_for(files, file);
            match self.keys.remove(&file).filter(|&old| Some(old) != key) {
                Some(old @ Key::Alone(_)) => _ = self.all.remove(&old),
                Some(old) => {
                    self.all.get_mut(&old).into_iter().for_each(|piece| piece.remove(file))
                }
                None => {}
            }
            let Some(key) = key else { continue };
            self.keys.insert(file, key);
            let piece = self.all.entry(key).or_insert_with(|| {
                let mut piece = Workpiece::new((self.start)());
                self.library.iter().for_each(|&file| piece.offer(files, file));
                piece
            });
            piece.offer(files, file);
        }
    }

    fn check(&mut self, files: &mut Files, stop: &Stop) -> Option<Findings> {
        let mut diagnostics = Vec::new();
        for piece in self.all.values_mut() {
            diagnostics.extend(piece.diagnostics(files, stop, &self.start)?);
        }
        Some(Findings { diagnostics, is_final: true })
    }

    fn prepare(&mut self, _: &mut Files, file: u32, stop: &Stop) -> bool {
        self.of(file).is_none_or(|piece| piece.settle(stop))
    }

    fn hover(&mut self, files: &mut Files, at: Place) -> Option<Hover> {
        self.of(at.file)?.hover(files, at)
    }

    fn definition(&mut self, _: &mut Files, at: Place) -> Vec<Span> {
        self.of(at.file).and_then(|piece| piece.definition(at)).unwrap_or_default()
    }

    fn uses(&mut self, _: &mut Files, at: Place) -> Vec<Span> {
        self.of(at.file).and_then(|piece| piece.uses(at)).unwrap_or_default()
    }

    fn renamable(&mut self, files: &mut Files, at: Place) -> Result<Span, String> {
        Ok(self.of(at.file).ok_or(rename::NO_NAME)?.namesakes(files, at)?.0)
    }

    fn rename(
        &mut self,
        files: &mut Files,
        at: Place,
        name: &str,
    ) -> Result<(Vec<Span>, String), String> {
        Ok((self.of(at.file).ok_or(rename::NO_NAME)?.rename(files, at, name)?, name.into()))
    }

    fn completions(&mut self, _: &mut Files, at: Place) -> Vec<Completion> {
        self.of(at.file).and_then(|piece| piece.completions(at)).unwrap_or_default()
    }

    fn symbols(&mut self, _: &mut Files, file: u32) -> Vec<Symbol> {
        self.of(file).map(|piece| piece.symbols(file)).unwrap_or_default()
    }
}
