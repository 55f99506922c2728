//! The state of one walk over a tree: each node's type, the messages so far, and the guards that
//! turn a fault of the spec into a message.

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use crate::fault::{Fault, Stop};
use crate::relation::{Answers, Question, Relation};
use crate::report::Report;
use crate::value::Value;
use crate::{Diagnostic, List, NodeId, Severity, Span, Text, Type};

/// Calls may nest this deep, and deeper in a large tree, since recursion may follow the tree.
const DEPTH: usize = 20_000;
const DEPTH_PER_NODE: usize = 4;
const MAX_DEPTH: usize = 1_000_000;
/// Once a recursion has proved endless, every further node must not pay to find that out again.
const DEPTH_AFTER_FAULT: usize = 500;

/// The stack is measured every so many levels, and grown if it could not hold as many again.
const LEVELS: usize = 8;
const RED_ZONE: usize = 512 << 10;
const STACK_SEGMENT: usize = 16 << 20;

/// Runs `body`, on a new stretch of stack if this one is nearly used up.
pub fn grow_stack<R>(body: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, STACK_SEGMENT, body)
}

/// One walk over a tree.
#[derive(Default)]
pub struct Walk<'s> {
    /// The spec's files, each with the number of lines before it.
    files: Vec<(&'s str, u32)>,
    types: RefCell<Vec<Type>>,
    node: Cell<Option<NodeId>>,
    reports: RefCell<Vec<Report>>,
    failed: Cell<bool>,
    /// Counts the values with an `Error` inside that the running action has been handed.
    errors_seen: Cell<u32>,
    depth: Cell<usize>,
    endless: Cell<bool>,
    answers: RefCell<Answers>,
}

impl<'s> Walk<'s> {
    /// A walk over a tree that has at least `nodes` nodes. The spec's lines are counted through all
    /// its `files`, each of which comes with the number of lines before it.
    pub fn new(files: Vec<(&'s str, u32)>, nodes: usize) -> Self {
        Walk { files, types: RefCell::new(vec![Type::UNVISITED; nodes]), ..Walk::default() }
    }

    /// `T(node)`: runs `action` the first time, and remembers what it gave. `line` finds
    /// that action in the spec.
    #[inline]
    pub fn visit(
        &self,
        node: NodeId,
        line: impl Fn() -> u32,
        action: impl FnOnce() -> Result<Type, Stop>,
    ) -> Type {
        let ty = match self.slot(node) {
            Type::UNVISITED => {
                self.set_type(node, Type::RUNNING);
                let seen = self.errors_seen.get();
                let ty = self.at(node, || self.deeper(line, action)).unwrap_or(Type::ERROR);
                self.errors_seen.set(seen);
                self.set_type(node, ty);
                if ty.has_error() {
                    self.ensure_message(node);
                }
                ty
            }
            Type::RUNNING => {
                self.at(node, || self.fault(line(), Fault::CircularType));
                Type::ERROR
            }
            ty => ty,
        };
        self.seen(ty)
    }

    #[cold]
    fn ensure_message(&self, node: NodeId) {
        if !self.failed.get() {
            self.report(
                Report::error(Report::DEFAULT_CODE, "this is not well typed").at(Some(node.into())),
            );
        }
    }

    #[inline]
    fn slot(&self, node: NodeId) -> Type {
        self.types.borrow().get(node.index()).copied().unwrap_or(Type::UNVISITED)
    }

    /// How many nodes the tree is known to have.
    #[inline]
    pub fn nodes(&self) -> usize {
        self.types.borrow().len()
    }

    /// The type of a node that has been given one.
    pub fn type_of(&self, node: NodeId) -> Option<Type> {
        Some(self.slot(node))
            .filter(|&ty| !matches!(ty, Type::UNVISITED | Type::RUNNING | Type::NONE))
    }

    /// `T(node) <- ty`.
    #[inline]
    pub fn set_type(&self, node: NodeId, ty: Type) {
        let mut types = self.types.borrow_mut();
        if types.len() <= node.index() {
            types.resize(node.index() + 1, Type::UNVISITED);
        }
        types[node.index()] = ty;
    }

    /// Runs `body` with `node` as the default place of messages.
    #[inline]
    pub fn at<R>(&self, node: NodeId, body: impl FnOnce() -> R) -> R {
        let outer = self.node.replace(Some(node));
        let result = body();
        self.node.set(outer);
        result
    }

    /// Runs the body of a recursive definition, with room on the stack and a limit on depth.
    #[inline]
    pub fn descend<R>(&self, line: u32, body: impl FnOnce() -> Result<R, Stop>) -> Result<R, Stop> {
        self.deeper(|| line, body)
    }

    #[inline]
    fn deeper<R>(
        &self,
        line: impl Fn() -> u32,
        body: impl FnOnce() -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        let depth = self.depth.replace(self.depth.get() + 1);
        let result =
            if depth % LEVELS != LEVELS - 1 { body() } else { self.measure_and_run(line, body) };
        self.depth.set(depth);
        result
    }

    #[inline(never)]
    fn measure_and_run<R>(
        &self,
        line: impl Fn() -> u32,
        body: impl FnOnce() -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        let limit = match self.endless.get() {
            true => DEPTH_AFTER_FAULT,
            false => MAX_DEPTH.min(DEPTH + DEPTH_PER_NODE * self.nodes()),
        };
        if self.depth.get() <= limit {
            grow_stack(body)
        } else if self.endless.replace(true) {
            Err(Stop)
        } else {
            Err(self.fault(line(), Fault::EndlessRecursion))
        }
    }

    /// Ends a pass's action with `fallback` if it stopped. An endless recursion goes on unwinding:
    /// resumed at each level, one that branches would take exponential time.
    pub fn recover<R>(
        &self,
        fallback: R,
        body: impl FnOnce() -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        body().or_else(|stop| if self.endless.get() { Err(stop) } else { Ok(fallback) })
    }

    /// Answers a question of a recursive relation.
    pub fn ask(
        &self,
        relation: Relation,
        question: Question,
        body: impl FnOnce() -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        let known = self.answers.borrow_mut().open(relation, question);
        known.or_else(|opening| {
            let answer = self.descend(relation.line, body);
            self.answers.borrow_mut().close(relation, question, opening, answer.ok());
            answer
        })
    }

    /// Passes a value on, noting whether it has an `Error` inside.
    #[inline]
    pub fn seen<V: Value>(&self, value: V) -> V {
        if value.has_error() {
            self.errors_seen.set(self.errors_seen.get().wrapping_add(1));
        }
        value
    }

    /// A number that changes whenever [`Walk::seen`] meets an `Error`.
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
        tainted && self.failed()
    }

    /// Records a message.
    #[cold]
    pub fn report(&self, mut report: Report) {
        report.place = report.place.or(self.node.get().map(Into::into));
        self.failed.set(self.failed.get() || report.severity == Severity::Error);
        self.reports.borrow_mut().push(report);
    }

    /// Reports a fault at `line` of the spec.
    #[cold]
    pub fn fault(&self, line: u32, fault: impl Display) -> Stop {
        let (file, before) =
            self.files.iter().rfind(|(_, before)| *before < line).unwrap_or(&("", 0));
        let message = format!("the type checker failed at {file}:{}: {fault}", line - before);
        let note = Text::literal("this is a mistake in the spec, not in the program");
        self.report(Report::error(Report::FAULT_CODE, message).note(Some(note)));
        Stop
    }

    /// The result of an operation at `line` of the spec, whose fault is reported.
    #[inline]
    pub fn attempt<R>(&self, line: u32, result: Result<R, Fault>) -> Result<R, Stop> {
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

    /// Forgets the walk.
    pub fn clear(&self) {
        self.types.take();
        self.reports.take();
        self.answers.take();
        self.failed.take();
        self.endless.take();
    }
}
