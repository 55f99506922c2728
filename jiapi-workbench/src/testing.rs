//! `jiapi test`.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::rc::Rc;

use jiapi_eval::{Machine, Observer};
use jiapi_runtime::support::{Test, run_tests};
use jiapi_runtime::{Diagnostic, Span};
use jiapi_spec::ir::*;

use crate::tree::{Options, run_through};

/// The functions that have run, and the codes that have been reported.
#[derive(Default)]
struct Reached {
    functions: RefCell<BTreeSet<FunctionId>>,
    codes: RefCell<BTreeSet<String>>,
}

impl Observer for Reached {
    fn entered(&self, function: FunctionId) {
        self.functions.borrow_mut().insert(function);
    }

    fn reported(&self, code: &str) {
        self.codes.borrow_mut().insert(code.into());
    }
}

/// What a spec's tests, or its marked programs, came to.
pub struct Tested<'s> {
    pub passed: bool,
    pub actions: Coverage<'s>,
    pub codes: Coverage<'s>,
    /// Warnings about the spec, for the traps that its tests have fallen into.
    pub traps: Vec<Diagnostic>,
}

/// Which of a spec's actions, or of its codes, the tests come to.
pub struct Coverage<'s> {
    pub reached: usize,
    /// The others, in the order of their places.
    pub missed: Vec<(&'s str, Span)>,
}

impl<'s> Coverage<'s> {
    fn of(all: impl Iterator<Item = (&'s str, Span, bool)>) -> Self {
        let (reached, mut missed): (Vec<_>, Vec<_>) = all.partition(|entry| entry.2);
        missed.sort_by_key(|entry| entry.1);
        let missed = missed.into_iter().map(|(name, span, _)| (name, span)).collect();
        Coverage { reached: reached.len(), missed }
    }

    pub fn total(&self) -> usize {
        self.reached + self.missed.len()
    }
}

/// Runs a spec's tests and prints their outcomes, with their transcripts on request.
pub fn test<'s>(spec: &'s Spec, transcripts: bool, out: &mut dyn Write) -> Tested<'s> {
    let reached = &Rc::new(Reached::default());
    let traps = &RefCell::new(BTreeMap::new());
    let run = |id| {
        let machine = Machine::new(spec).with_traps();
        let result = machine.observed(reached.clone(), || machine.run(id, Vec::new()));
        traps.borrow_mut().extend(machine.traps().into_iter().map(|trap| (trap.span, trap)));
        machine.outcome(result.map(|why| why.present().map(|why| why.text())))
    };
    let test = |&id: &FunctionId| {
        let function = &spec.functions[id];
        Test {
            name: &function.name,
            place: spec.place(function.span),
            run: Box::new(move || run(id)),
        }
    };
    let passed = run_tests(&spec.tests.iter().map(test).collect::<Vec<_>>(), transcripts, out);
    reached.tested(spec, passed, traps.take())
}

/// Checks marked programs, and keeps what they reach.
pub struct Programs<'s> {
    spec: &'s Spec,
    reached: Rc<Reached>,
    traps: BTreeMap<Span, Diagnostic>,
}

impl<'s> Programs<'s> {
    pub fn new(spec: &'s Spec) -> Self {
        Programs { spec, reached: Rc::default(), traps: BTreeMap::new() }
    }

    /// The messages about a program, as file 0. Without a grammar, it is a tree.
    pub fn check(&mut self, text: &str) -> Vec<Diagnostic> {
        let file = self.spec.files.all.len() as u32;
        let options = Options { parser: self.spec.parser.as_deref(), ..Options::default() };
        let checked = run_through(self.spec, text, file, options, &|machine, root| {
            machine.observed(self.reached.clone(), || machine.check(root))
        });
        let (mut own, traps): (Vec<_>, Vec<_>) = checked
            .diagnostics
            .into_iter()
            .partition(|each| each.span.file == file || each.is_error());
        own.iter_mut().for_each(|each| each.span.file = 0);
        for mut trap in traps {
            trap.labels.retain(|label| label.span.file != file);
            self.traps.insert(trap.span, trap);
        }
        own
    }

    pub fn finish(self, passed: bool) -> Tested<'s> {
        self.reached.tested(self.spec, passed, self.traps)
    }
}

impl Reached {
    fn tested<'s>(
        &self,
        spec: &'s Spec,
        passed: bool,
        traps: BTreeMap<Span, Diagnostic>,
    ) -> Tested<'s> {
        let actions =
            spec.functions.iter().enumerate().filter(|(_, function)| function.role == Role::Action);
        let actions = actions.map(|(index, action)| {
            (
                action.name.strip_prefix("check ").unwrap_or(&action.name),
                action.span,
                self.functions.borrow().contains(&FunctionId(index)),
            )
        });
        let codes = spec
            .reports()
            .into_iter()
            .map(|(code, reports)| (code, reports[0].span, self.codes.borrow().contains(code)));
        let traps = traps.into_values().collect();
        Tested { passed, actions: Coverage::of(actions), codes: Coverage::of(codes), traps }
    }
}
