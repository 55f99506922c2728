//! The messages of a check, and what keeps one mistake from giving several.

pub(crate) mod diagnostic;
pub(crate) mod fault;
#[cfg(feature = "miette")]
mod miette;
mod printer;
pub(crate) mod report;

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use self::fault::{Fault, Stop};
use self::printer::Printer;
use self::report::Report;
use crate::parallel::Fork;
use crate::values::Value;
use crate::{Diagnostic, List, NodeId, Severity, Span, Text, Type};

/// No node of any tree.
const NOWHERE: usize = u32::MAX as usize;

/// The messages so far.
pub struct Messages {
    /// The state of the message that is being written.
    pub printer: Printer,
    /// The default place of messages.
    pub(crate) node: Cell<NodeId>,
    pub(crate) reports: RefCell<Vec<Report>>,
    pub(crate) failed: Cell<bool>,
    /// Counts the values with an `Error` inside that the running action has been handed.
    pub(crate) errors_seen: Cell<u32>,
    /// Whether a message was kept only because no error had been reported. A fork cannot know that.
    pub(crate) assumed_first: Cell<bool>,
}

impl Default for Messages {
    fn default() -> Self {
        Messages {
            printer: Printer::default(),
            node: NodeId::new(NOWHERE).into(),
            reports: RefCell::default(),
            failed: false.into(),
            errors_seen: 0.into(),
            assumed_first: false.into(),
        }
    }
}

impl Messages {
    /// Runs `body` with `node` as the default place of messages.
    #[inline(always)]
    pub fn at<R>(&self, node: NodeId, body: impl FnOnce() -> R) -> R {
        let outer = self.node.replace(node);
        let result = body();
        self.node.set(outer);
        result
    }

    /// Passes a value on, noting whether it has an `Error` inside.
    #[inline]
    pub fn seen<V: Value>(&self, value: V) -> V {
        if value.has_error() {
            self.errors_seen.set(self.errors_seen.get().wrapping_add(1));
        }
        value
    }

    /// A number that changes whenever [`Messages::seen`] meets an `Error`.
    #[inline]
    pub fn errors_seen(&self) -> i64 {
        self.errors_seen.get().into()
    }

    /// Whether any error has been reported.
    #[inline]
    pub fn failed(&self) -> bool {
        self.failed.get()
    }

    /// Whether a message whose condition was `tainted` by an `Error` follows from an earlier one. An
    /// `Error` that the spec made up without a message must not hide the only one.
    pub fn follows_error(&self, tainted: bool) -> bool {
        if tainted && !self.failed() {
            self.assumed_first.set(true);
        }
        tainted && self.failed()
    }

    /// Sees to it that the `Error` of a node has a message.
    #[cold]
    pub(crate) fn ensure_one(&self, node: NodeId) {
        self.seen(Type::ERROR);
        if !self.follows_error(true) {
            self.report(
                Report::error(Report::DEFAULT_CODE, "this is not well typed").at(Some(node.into())),
            );
        }
    }

    /// Records a message.
    #[cold]
    pub fn report(&self, mut report: Report) {
        report.place = report
            .place
            .or(Some(self.node.get()).filter(|node| node.index() != NOWHERE).map(Into::into));
        self.failed.set(self.failed.get() || report.severity == Severity::Error);
        self.reports.borrow_mut().push(report);
        self.printer.forget_variable_names();
    }

    /// Reports a fault at a `line` of the spec, which shows as `FILE:LINE`.
    #[cold]
    pub fn fault(&self, line: impl Display, fault: impl Display) -> Stop {
        let message = format!("the type checker failed at {line}: {fault}");
        let note = Text::literal("this is a mistake in the spec, not in the program");
        self.report(Report::error(Report::FAULT_CODE, message).note(Some(note)));
        Stop
    }

    /// The result of an operation at a `line` of the spec, whose fault is reported.
    #[inline]
    pub fn attempt<R>(&self, line: impl Display, result: Result<R, Fault>) -> Result<R, Stop> {
        result.map_err(|fault| self.fault(line, fault))
    }

    /// The messages, by file and position.
    pub fn diagnostics(&self, span_of: impl Fn(NodeId) -> Span) -> Vec<Diagnostic> {
        let mut all: Vec<_> =
            self.reports.borrow().iter().map(|report| report.locate(&span_of)).collect();
        all.sort_by_key(|diagnostic| (diagnostic.span.file, diagnostic.span.start));
        all
    }

    /// The codes of the messages of one severity, by the position of their nodes in `order`.
    pub fn codes(&self, severity: Severity, order: &[NodeId]) -> List<Text> {
        let reports = self.reports.borrow();
        let mut chosen: Vec<_> =
            reports.iter().filter(|report| report.severity == severity).collect();
        chosen.sort_by_cached_key(|report| {
            report.place.and_then(|place| order.iter().position(|&node| node == place.node))
        });
        chosen.iter().map(|report| report.code.clone()).collect()
    }

    pub(crate) fn clear(&self) {
        self.reports.take();
        self.failed.take();
        self.printer.forget_variable_names();
    }
}

impl Fork for Messages {
    fn fork(&self) -> Self {
        let (printer, node, failed) = (self.printer.fork(), self.node.clone(), self.failed.clone());
        Messages { printer, node, failed, ..Self::default() }
    }
}
