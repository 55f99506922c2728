//! One program under edit. A file that does not parse stays in it as it last did.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use jiapi_runtime::{Diagnostic, Span};

use super::Program;
use super::drift::Drift;
use crate::files::Files;
use crate::language::{Place, Stop};
use crate::protocol::panic_text;

pub(super) struct Source {
    pub(super) text: Rc<str>,
    /// The last text that has parsed.
    pub(super) good: Option<Rc<str>>,
    /// Why the current one does not.
    pub(super) errors: Option<Vec<Diagnostic>>,
    drift: OnceCell<Drift>,
}

pub(super) struct Sources(pub(super) BTreeMap<u32, Source>);

pub(super) struct Workpiece<'p> {
    pub(super) program: Box<dyn Program + 'p>,
    pub(super) sources: Sources,
    /// The files of which the program has neither the current text nor the last good one.
    due: BTreeSet<u32>,
    /// Those of the good texts, once they are known.
    pub(super) messages: Option<Vec<Diagnostic>>,
}

fn panicked(file: u32, who: &str, panic: &(dyn std::any::Any + Send)) -> Diagnostic {
    Diagnostic::error(
        "Panic",
        Span::new(file, 0..0),
        format!("the {who} has panicked: {}", panic_text(panic)),
    )
}

impl<'p> Workpiece<'p> {
    pub(super) fn new(program: Box<dyn Program + 'p>) -> Self {
        Workpiece {
            program,
            sources: Sources(BTreeMap::new()),
            due: BTreeSet::new(),
            messages: None,
        }
    }

    pub(super) fn restart(&mut self, program: Box<dyn Program + 'p>) {
        (self.program, self.messages) = (program, None);
        self.due.extend(self.sources.0.keys());
        for (&file, source) in &mut self.sources.0 {
            if source.errors.is_some() {
                source.good.take_if(|good| parse(&mut *self.program, file, good).is_err());
            } else {
                source.good = None;
            }
        }
    }

    /// Notes a file's text. It is parsed when that is needed, since another may come first.
    pub(super) fn offer(&mut self, files: &Files, file: u32) {
        let (Some(text), old) = (files.text(file), self.sources.0.get(&file)) else { return };
        if old.is_none_or(|old| old.text != *text) {
            // The text before may be the last good one.
            self.take_in(file);
            let good = self.sources.0.remove(&file).and_then(|old| old.good);
            self.sources.0.insert(
                file,
                Source { text: text.clone(), good, errors: None, drift: OnceCell::new() },
            );
            self.due.insert(file);
        }
    }

    pub(super) fn remove(&mut self, file: u32) {
        self.sources.0.remove(&file);
        self.due.remove(&file);
        self.program.remove(file);
        self.messages = None;
    }

    fn take_in(&mut self, file: u32) {
        let Some(source) = self.sources.0.get_mut(&file).filter(|_| self.due.remove(&file)) else {
            return;
        };
        (source.errors, source.drift) =
            (parse(&mut *self.program, file, &source.text).err(), OnceCell::new());
        if source.errors.is_none() {
            (source.good, self.messages) = (Some(source.text.clone()), None);
        }
    }

    /// Parses and checks, and tells whether it has not stopped.
    pub(super) fn settle(&mut self, stop: &Stop) -> bool {
        while let Some(&file) = self.due.first() {
            if stop() {
                return false;
            }
            self.take_in(file);
        }
        if self.messages.is_none() {
            self.messages = self.program.check(stop);
        }
        self.messages.is_some()
    }

    /// Those of the last good texts.
    pub(super) fn messages(&self) -> &[Diagnostic] {
        self.messages.as_deref().unwrap_or_default()
    }

    /// A file that does not parse has only the messages of that.
    pub(super) fn diagnostics(
        &mut self,
        files: &Files,
        stop: &Stop,
        start: &dyn Fn() -> Box<dyn Program + 'p>,
    ) -> Option<Vec<Diagnostic>> {
        match catch_unwind(AssertUnwindSafe(|| self.settle(stop))) {
            Ok(has_ended) => has_ended.then_some(())?,
            Err(panic) => {
                self.restart(start());
                let open = self.sources.0.keys().filter(|&&file| files.is_open(file));
                return Some(open.map(|&file| panicked(file, "checker", &*panic)).collect());
            }
        }
        let mut all: Vec<_> =
            self.sources.0.values().flat_map(|it| it.errors.iter().flatten()).cloned().collect();
        for message in
            self.messages().iter().filter(|it| self.sources.drift(it.span.file).is_none())
        {
            let mut message = message.clone();
            message
                .labels
                .iter_mut()
                .for_each(|label| label.span = self.sources.around_new(label.span));
            message.fixes.retain(|fix| self.sources.drift(fix.span.file).is_none());
            all.push(message);
        }
        Some(all)
    }

    /// Has `question` asked of the program with other texts for some files, if they all parse.
    pub(super) fn supposing<T>(
        &mut self,
        texts: &[(u32, String)],
        question: impl FnOnce(&mut dyn Program) -> T,
    ) -> Option<T> {
        let program = &mut *self.program;
        let count =
            texts.iter().take_while(|(file, text)| parse(program, *file, text).is_ok()).count();
        let answer = (count == texts.len()).then(|| question(program));
        texts[..count].iter().for_each(|(file, _)| self.restore(*file));
        answer
    }

    /// Gives the program the last good text of a file again.
    pub(super) fn restore(&mut self, file: u32) {
        match self.sources.0.get(&file).and_then(|source| source.good.as_ref()) {
            Some(good) => _ = parse(&mut *self.program, file, good),
            None => self.program.remove(file),
        }
    }
}

pub(super) fn parse(
    program: &mut dyn Program,
    file: u32,
    text: &str,
) -> Result<(), Vec<Diagnostic>> {
    let outcome = catch_unwind(AssertUnwindSafe(|| program.set(file, text)));
    outcome.unwrap_or_else(|panic| Err(vec![panicked(file, "parser", &*panic)]))
}

impl Sources {
    /// How a file that does not parse differs from its last good text.
    pub(super) fn drift(&self, file: u32) -> Option<&Drift> {
        let source = self.0.get(&file).filter(|source| source.errors.is_some())?;
        Some(
            source
                .drift
                .get_or_init(|| Drift::between(source.good.as_deref().unwrap_or(""), &source.text)),
        )
    }

    /// The offset of a place in the text that has been checked.
    pub(super) fn to_old(&self, at: Place) -> Option<u32> {
        self.drift(at.file).map_or(Some(at.offset), |drift| drift.to_old(at.offset))
    }

    pub(super) fn to_new(&self, span: Span) -> Option<Span> {
        self.drift(span.file).map_or(Some(span), |drift| drift.to_new(span))
    }

    pub(super) fn around_new(&self, span: Span) -> Span {
        self.drift(span.file).map_or(span, |drift| drift.around_new(span))
    }

    /// The text that has been checked.
    pub(super) fn good(&self, file: u32) -> &str {
        self.0.get(&file).and_then(|source| source.good.as_deref()).unwrap_or("")
    }
}
