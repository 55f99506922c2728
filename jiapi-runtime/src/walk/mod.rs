//! The state of one walk over a tree: each node's type, the messages so far, and the guards that
//! turn a fault of the spec into a message.

mod rounds;

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use self::rounds::Rounds;
pub use self::rounds::Spread;
use crate::fault::{Fault, Stop};
use crate::inference::Undo;
use crate::relation::{Answers, Question, Relation};
use crate::report::Report;
use crate::slots::Slots;
use crate::stack::{grow_stack, levels_left};
use crate::value::Value;
use crate::{Diagnostic, List, NodeId, Set, Severity, Span, Text, Type};

/// Calls may nest this deep, and deeper in a large tree, since recursion may follow the tree.
const DEPTH: usize = 20_000;
const DEPTH_PER_NODE: usize = 4;
const MAX_DEPTH: usize = 1_000_000;
/// Once a recursion has proved endless, every further node must not pay to find that out again.
const DEPTH_AFTER_FAULT: usize = 500;

/// One `show` of a type or record takes in no more than so many others.
const SHOWN: u32 = 1_000;

/// One walk over a tree.
pub struct Walk<'s> {
    /// The spec's files, each with the number of lines before it.
    files: Vec<(&'s str, u32)>,
    types: Slots,
    /// The default place of messages.
    pub(crate) node: Cell<NodeId>,
    pub(crate) reports: RefCell<Vec<Report>>,
    pub(crate) failed: Cell<bool>,
    /// Counts the values with an `Error` inside that the running action has been handed.
    errors_seen: Cell<u32>,
    depth: Cell<usize>,
    /// Calls can nest this deep before the stack and the limit must be looked at again.
    safe_depth: Cell<usize>,
    endless: Cell<bool>,
    /// The size of a tree whose types are kept in summaries, and not in `types`.
    pub(crate) summarized: Cell<usize>,
    answers: RefCell<Answers>,
    /// How many types and records the running `show` has taken in.
    shown: Cell<u32>,
    /// The type variables that the message being written has shown.
    variables: RefCell<Set<Type>>,
    /// Whether the running action has stopped only because it needs to know more.
    pub(crate) blocked: Cell<bool>,
    threads: Cell<usize>,
    /// How many more loops can be spread over threads.
    spreads: Cell<u32>,
    /// How many of those that were spread had to run again.
    redone: Cell<usize>,
    fork: Option<Box<Rounds>>,
    /// Whether this is a fork or is in an alternative of a `choose`, so that it matters what it visits.
    is_watched: Cell<bool>,
    /// The nodes that the running alternatives have visited, and how many of those there are.
    trail: RefCell<Vec<NodeId>>,
    attempts: Cell<usize>,
}

/// No node of any tree.
const NOWHERE: usize = u32::MAX as usize;

impl<'s> Walk<'s> {
    /// A walk over a tree that has at least `nodes` nodes. The spec's lines are counted through all
    /// its `files`, each of which comes with the number of lines before it.
    pub fn new(files: Vec<(&'s str, u32)>, nodes: usize) -> Self {
        Self::on(files, Slots::new(nodes))
    }

    fn on(files: Vec<(&'s str, u32)>, types: Slots) -> Self {
        Walk {
            files,
            types,
            node: NodeId::new(NOWHERE).into(),
            reports: RefCell::default(),
            failed: false.into(),
            errors_seen: 0.into(),
            depth: 0.into(),
            safe_depth: 0.into(),
            endless: false.into(),
            summarized: 0.into(),
            answers: RefCell::default(),
            shown: 0.into(),
            variables: RefCell::default(),
            blocked: false.into(),
            threads: 1.into(),
            spreads: 0.into(),
            redone: 0.into(),
            fork: None,
            is_watched: false.into(),
            trail: RefCell::default(),
            attempts: 0.into(),
        }
    }

    /// `T(node)`, if it has been asked before. Otherwise the caller must [`Walk::run`] its action.
    /// `line` finds that action in the spec.
    #[inline(always)]
    pub fn recall(&self, node: NodeId, line: impl Fn() -> u32) -> Option<Type> {
        let ty = self.types.get(node);
        if ty == Type::UNVISITED && !self.is_watched.get() {
            None
        } else {
            self.recall_slowly(node, ty, line)
        }
    }

    #[inline(never)]
    fn recall_slowly(&self, node: NodeId, ty: Type, line: impl Fn() -> u32) -> Option<Type> {
        if let Some(fork) = &self.fork {
            fork.note(node, ty);
        } else if ty == Type::UNVISITED {
            self.trail.borrow_mut().push(node);
        }
        match ty {
            Type::UNVISITED => None,
            Type::RUNNING => Some(self.circle(node, line())),
            ty => Some(self.seen(ty)),
        }
    }

    #[cold]
    fn circle(&self, node: NodeId, line: u32) -> Type {
        self.at(node, || self.fault(line, Fault::CircularType));
        self.seen(Type::ERROR)
    }

    /// Runs a node's action, and remembers what it gave.
    #[inline(always)]
    pub fn run(
        &self,
        node: NodeId,
        line: impl Fn() -> u32,
        action: impl FnOnce() -> Result<Type, Stop>,
    ) -> Type {
        self.types.set(node, Type::RUNNING);
        let seen = self.errors_seen.get();
        let ty = self.at(node, || self.deeper(line, action)).unwrap_or(Type::ERROR);
        self.errors_seen.set(seen);
        self.finish(node, ty)
    }

    /// Remembers the type of a node. An action that calls nothing and cannot report needs no more.
    #[inline(always)]
    pub fn finish(&self, node: NodeId, ty: Type) -> Type {
        self.types.set(node, ty);
        if ty.has_error() {
            self.ensure_message(node);
        }
        ty
    }

    #[cold]
    pub(crate) fn ensure_message(&self, node: NodeId) {
        self.seen(Type::ERROR);
        if !self.follows_error(true) {
            self.report(
                Report::error(Report::DEFAULT_CODE, "this is not well typed").at(Some(node.into())),
            );
        }
    }

    /// How many nodes the tree is known to have.
    #[inline]
    pub fn nodes(&self) -> usize {
        self.types.len()
    }

    /// The type of a node that has been given one.
    pub fn type_of(&self, node: NodeId) -> Option<Type> {
        Some(self.types.get(node))
            .filter(|&ty| !matches!(ty, Type::UNVISITED | Type::RUNNING | Type::NONE))
    }

    /// `T(node) <- ty`.
    #[inline]
    pub fn set_type(&self, node: NodeId, ty: Type) {
        self.types.set(node, ty);
    }

    /// Runs `body` with `node` as the default place of messages.
    #[inline(always)]
    pub fn at<R>(&self, node: NodeId, body: impl FnOnce() -> R) -> R {
        let outer = self.node.replace(node);
        let result = body();
        self.node.set(outer);
        result
    }

    /// Runs the body of a recursive definition, with room on the stack and a limit on depth.
    #[inline]
    pub fn descend<R>(&self, line: u32, body: impl FnOnce() -> Result<R, Stop>) -> Result<R, Stop> {
        self.deeper(|| line, body)
    }

    #[inline(always)]
    fn deeper<R>(
        &self,
        line: impl Fn() -> u32,
        body: impl FnOnce() -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        let depth = self.depth.replace(self.depth.get() + 1);
        let result =
            if depth < self.safe_depth.get() { body() } else { self.measure_and_run(line, body) };
        self.depth.set(depth);
        result
    }

    #[cold]
    #[inline(never)]
    fn measure_and_run<R>(
        &self,
        line: impl Fn() -> u32,
        body: impl FnOnce() -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        let limit = match self.endless.get() {
            true => DEPTH_AFTER_FAULT,
            false => MAX_DEPTH.min(DEPTH + DEPTH_PER_NODE * (self.nodes() + self.summarized.get())),
        };
        if self.depth.get() <= limit {
            let outer = self.safe_depth.get();
            let result = grow_stack(|| {
                self.safe_depth.set(limit.min(self.depth.get() + levels_left() - 1));
                body()
            });
            self.safe_depth.set(if self.endless.get() { 0 } else { outer });
            result
        } else if self.endless.replace(true) {
            Err(Stop)
        } else {
            self.safe_depth.set(0);
            if limit < MAX_DEPTH {
                return Err(self.fault(line(), Fault::EndlessRecursion));
            }
            let message = "this is nested too deeply: checking it takes over a million levels";
            self.report(Report::error("TooDeep", message));
            Err(Stop)
        }
    }

    /// Ends a pass's action with `fallback` if it stopped. An endless recursion goes on unwinding:
    /// resumed at each level, one that branches would take exponential time.
    pub fn recover<R>(
        &self,
        fallback: R,
        body: impl FnOnce() -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        body().or_else(|stop| {
            if self.endless.get() || self.blocked.get() { Err(stop) } else { Ok(fallback) }
        })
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

    /// Runs the `show` of a type or record. Types that share their parts can be exponentially large
    /// as text, so past a limit the rest is left out.
    pub fn abridged<R>(&self, rest: R, show: impl FnOnce() -> R) -> R {
        let before = self.shown.replace(SHOWN.min(self.shown.get() + 1));
        let text = if before < SHOWN { show() } else { rest };
        if before == 0 {
            self.shown.set(0);
        }
        text
    }

    pub(crate) fn is_showing(&self) -> bool {
        self.shown.get() > 0
    }

    /// What a message calls a type variable: `'a` for the first that it shows, and so on.
    pub fn variable_name(&self, variable: Type) -> Text {
        let mut variables = self.variables.borrow_mut();
        variables.insert(variable);
        let number = variables.position(&variable).unwrap_or(0);
        let (letter, round) = (char::from(b'a' + (number % 26) as u8), number / 26);
        if round == 0 { format!("'{letter}") } else { format!("'{letter}{round}") }.into()
    }

    /// Starts naming type variables afresh.
    pub fn forget_variable_names(&self) {
        self.variables.take();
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
        if let Some(fork) = self.fork.as_ref().filter(|_| tainted && !self.failed()) {
            fork.is_void.set(true);
        }
        tainted && self.failed()
    }

    /// Records a message.
    #[cold]
    pub fn report(&self, mut report: Report) {
        report.place = report
            .place
            .or(Some(self.node.get()).filter(|node| node.index() != NOWHERE).map(Into::into));
        self.failed.set(self.failed.get() || report.severity == Severity::Error);
        self.reports.borrow_mut().push(report);
        self.forget_variable_names();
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
        self.types.clear();
        self.reports.take();
        self.answers.take();
        self.failed.take();
        self.endless.take();
        self.forget_variable_names();
    }
}

impl Undo for Walk<'_> {
    fn begin(&self) -> usize {
        self.attempts.set(self.attempts.get() + 1);
        self.is_watched.set(true);
        self.trail.borrow().len()
    }

    fn end(&self, mark: usize, is_kept: bool) {
        let mut trail = self.trail.borrow_mut();
        if !is_kept {
            trail.drain(mark..).for_each(|node| self.types.set(node, Type::UNVISITED));
        }
        if self.attempts.replace(self.attempts.get() - 1) == 1 {
            self.is_watched.set(false);
            trail.clear();
        }
    }
}
