//! `jiapi run --profile`: the steps that checks spend in each line of a spec.

mod counter;
mod work;

use std::cmp::Reverse;
use std::rc::Rc;

use jiapi_runtime::Span;
use jiapi_spec::ir::Spec;

use self::counter::Counter;
use crate::tree::{Checked, Options, run_through};

/// The steps of all the trees that have been checked through it.
pub struct Profile<'s> {
    spec: &'s Spec,
    counter: Rc<Counter>,
}

/// A line of a spec, and the steps in it, without those of the rules that it calls.
pub struct Line<'s> {
    /// The line without the space around it.
    pub span: Span,
    pub text: &'s str,
    pub steps: u64,
}

impl<'s> Profile<'s> {
    pub fn new(spec: &'s Spec) -> Self {
        Profile { spec, counter: Rc::new(Counter::new(spec)) }
    }

    /// Like [`run_with`](crate::run_with). Reading the trees and showing their types are not counted.
    pub fn run(&self, text: &str, file: u32, options: Options) -> Checked<'s> {
        run_through(self.spec, text, file, options, &|machine, root| {
            self.counter.start(machine.node(root).kind);
            machine.observed(self.counter.clone(), || machine.check(root))
        })
    }

    /// The lines that have any steps: most first, and otherwise in their order.
    pub fn lines(&self) -> Vec<Line<'s>> {
        let mut lines = Vec::new();
        for (file, own) in (0..).zip(&self.spec.files.all) {
            let mut next = 0;
            for whole in own.document.text.split_inclusive(['\n', '\r']) {
                let (text, bytes) = (whole.trim(), next..next + whole.len());
                let start = (bytes.end - whole.trim_start().len()) as u32;
                let span = Span { file, start, end: start + text.len() as u32 };
                next = bytes.end;
                lines.push(Line { span, text, steps: self.counter.steps(file, bytes) });
            }
        }
        lines.retain(|line| line.steps > 0);
        lines.sort_by_key(|line| Reverse(line.steps));
        lines
    }
}
