//! The messages of a check, and what keeps one mistake from giving several.

pub(crate) mod diagnostic;
pub(crate) mod fault;
#[cfg(feature = "miette")]
mod miette;
mod printer;
pub(crate) mod report;

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use rustc_hash::FxHashMap;

use self::fault::{Fault, Stop};
use self::printer::Printer;
use self::report::Report;
use crate::control::attempts::Attempt;
use crate::control::instances::Instance;
use crate::parallel::Fork;
use crate::values::Value;
use crate::{Diagnostic, List, NodeId, Severity, Span, Text, Type};

/// The default place of messages, and a count of the values with an `Error` inside that the running
/// action has been handed. They are one word, which an action saves and restores at once.
#[derive(Clone, Copy)]
pub struct Running(u64);

impl Running {
    #[inline(always)]
    pub(crate) fn of(node: NodeId) -> Self {
        Running(node.index() as u64)
    }

    #[inline(always)]
    fn node(self) -> NodeId {
        NodeId::new(self.0 as u32 as usize)
    }

    #[inline(always)]
    fn seen(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    fn with_seen(self, count: u32) -> Self {
        Running(u64::from(count) << 32 | u64::from(self.0 as u32))
    }
}

/// The messages so far.
pub struct Messages {
    /// The state of the message that is being written.
    pub printer: Printer,
    pub(crate) running: Cell<Running>,
    pub(crate) reports: RefCell<Vec<Report>>,
    pub(crate) failed: Cell<bool>,
    /// Counts the errors that have been reported or silenced and the `Error`s met, in any action.
    pub(crate) trouble: Cell<u32>,
    pub(crate) instance: Cell<Instance>,
    /// Whether a message was kept only because no error had been reported. A fork cannot know that.
    pub(crate) assumed_first: Cell<bool>,
}

impl Default for Messages {
    fn default() -> Self {
        Messages {
            printer: Printer::default(),
            running: Running::of(NodeId::NOWHERE).into(),
            reports: RefCell::default(),
            failed: false.into(),
            trouble: 0.into(),
            instance: Cell::default(),
            assumed_first: false.into(),
        }
    }
}

impl Messages {
    /// Runs `body` with `node` as the default place of messages.
    #[inline(always)]
    pub fn at<R>(&self, node: NodeId, body: impl FnOnce() -> R) -> R {
        let outer = self.site();
        self.running.set(Running::of(node).with_seen(self.seen_count()));
        let result = body();
        self.running.set(Running::of(outer).with_seen(self.seen_count()));
        result
    }

    /// The default place of messages, which may be nowhere.
    #[inline(always)]
    pub(crate) fn site(&self) -> NodeId {
        self.running.get().node()
    }

    #[inline(always)]
    pub(crate) fn seen_count(&self) -> u32 {
        self.running.get().seen()
    }

    pub(crate) fn set_seen_count(&self, count: u32) {
        self.running.set(self.running.get().with_seen(count));
    }

    /// Passes a value on, noting whether it has an `Error` inside.
    #[inline]
    pub fn seen<V: Value>(&self, value: V) -> V {
        if value.has_error() {
            self.note_error();
        }
        value
    }

    #[cold]
    fn note_error(&self) {
        self.set_seen_count(self.seen_count().wrapping_add(1));
        self.note_trouble(true);
    }

    pub(crate) fn note_trouble(&self, is_trouble: bool) {
        self.trouble.set(self.trouble.get().wrapping_add(is_trouble.into()));
    }

    /// The default place of messages.
    pub fn node(&self) -> Option<NodeId> {
        Some(self.site()).filter(|&node| node != NodeId::NOWHERE)
    }

    /// A number that changes whenever [`Messages::seen`] meets an `Error`.
    #[inline]
    pub fn errors_seen(&self) -> i64 {
        self.seen_count().into()
    }

    /// Whether any error has been reported.
    #[inline]
    pub fn failed(&self) -> bool {
        self.failed.get()
    }

    /// Whether a message whose condition was `tainted` by an `Error` follows from an earlier one. An
    /// `Error` that the spec made up without a message must not hide the only one.
    #[cold]
    pub fn follows_error(&self, tainted: bool) -> bool {
        if tainted && !self.failed() {
            self.assumed_first.set(true);
        }
        self.note_trouble(tainted);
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
        report.place = report.place.or(self.node().map(Into::into));
        report.instance = self.instance.get();
        self.failed.set(self.failed.get() || report.is_error());
        self.note_trouble(report.is_error());
        self.reports.borrow_mut().push(report);
        self.printer.forget_variable_names();
    }

    /// `report`: records each different message of the attempts, with the further parts of `extra`.
    #[cold]
    pub fn relay<V>(&self, attempts: &[Attempt<V>], extra: Report) {
        let mut first = FxHashMap::default();
        for (index, attempt) in attempts.iter().enumerate() {
            for report in distinct(&attempt.reports) {
                if *first.entry(report.gist()).or_insert(index) == index {
                    self.report(report.clone().with_parts_of(&extra));
                }
            }
        }
        self.printer.forget_variable_names();
    }

    /// Takes back the messages from the `first` on.
    pub(crate) fn take_from(&self, first: usize) -> Vec<Report> {
        let mut reports = self.reports.borrow_mut();
        let first = first.min(reports.len());
        reports.split_off(first)
    }

    /// Records those of the messages again that are no reason to try something else, since they are
    /// about the spec or the limits of a check. Tells whether there were any.
    pub(crate) fn restore_faults(&self, dropped: &[Report]) -> bool {
        let faults = dropped.iter().filter(|report| report.is_fault());
        faults.map(|fault| self.report(fault.clone())).count() > 0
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
        self.marked_diagnostics(span_of, Some)
    }

    /// The same, where a name's place has a mark for a span.
    pub fn marked_diagnostics(
        &self,
        span_of: impl Fn(NodeId) -> Span,
        unmarked: impl Fn(Span) -> Option<Span>,
    ) -> Vec<Diagnostic> {
        let locate = |report: &Report| report.locate(&span_of, &unmarked);
        let mut all: Vec<_> = distinct(&self.reports.borrow()).map(locate).collect();
        all.sort_by_key(|diagnostic| (diagnostic.span.file, diagnostic.span.start));
        all
    }

    /// The codes of the messages of one severity, by the position of their nodes in `order`.
    pub fn codes(&self, severity: Severity, order: &[NodeId]) -> List<Text> {
        let reports = self.reports.borrow();
        let mut chosen: Vec<_> =
            distinct(&reports).filter(|report| report.severity == severity).collect();
        let positions: FxHashMap<_, _> =
            order.iter().zip(0..).take_while(|_| chosen.len() > 1).collect();
        chosen.sort_by_cached_key(|report| positions.get(&report.place?.node));
        chosen.iter().map(|report| report.code.clone()).collect()
    }

    /// Forgets the messages, but not whether any was an error.
    pub fn discard(&self) {
        self.reports.take();
    }

    pub(crate) fn clear(&self) {
        self.reports.take();
        self.failed.take();
        self.printer.forget_variable_names();
    }
}

/// The messages without those that an earlier instance has given too.
fn distinct(reports: &[Report]) -> impl Iterator<Item = &Report> {
    let mut first = FxHashMap::default();
    reports.iter().filter(move |report| {
        !report.instance.is_some()
            || *first.entry(report.gist()).or_insert(report.instance) == report.instance
    })
}

impl Fork for Messages {
    fn fork(&self) -> Self {
        let (printer, failed) = (self.printer.fork(), self.failed.clone());
        Messages { printer, running: Running::of(self.site()).into(), failed, ..Self::default() }
    }
}
