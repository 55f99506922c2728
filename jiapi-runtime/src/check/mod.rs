//! What every check keeps, whatever its spec, and the guards under which actions and recursive
//! definitions run. A `line` here is one of the spec, which shows as `FILE:LINE`.

mod depth;
pub(crate) mod stack;

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use self::depth::{Depth, Excess};
use crate::control::phases::Phases;
use crate::control::regions::Regions;
use crate::messages::Messages;
use crate::messages::fault::{Fault, Stop};
use crate::messages::report::Report;
use crate::nodes::types::NodeTypes;
use crate::parallel::Fork;
use crate::parallel::rounds::Threads;
use crate::relations::recursive::{Answers, Relation};
use crate::relations::tables::Tables;
use crate::scopes::graph::Moved;
use crate::{NodeId, Type};

/// The state of one check of a tree, but for the tables that its spec declares.
#[derive(Default)]
pub struct CheckState {
    /// The type of each node.
    pub types: NodeTypes,
    /// The errors and warnings.
    pub messages: Messages,
    /// What `parallel forall` may use.
    pub threads: Threads,
    /// What the tables of `inductive` sets share.
    pub tables: Tables,
    pub(crate) regions: Regions,
    pub(crate) phases: Phases,
    pub(crate) depth: Depth,
    answers: RefCell<Answers>,
    /// Whether the running action has stopped only because it needs to know more.
    pub(crate) blocked: Cell<bool>,
}

impl CheckState {
    /// The state for a tree that has at least `nodes` nodes.
    pub fn new(nodes: usize) -> Self {
        CheckState { types: NodeTypes::new(nodes), ..Self::default() }
    }

    /// `T(node)`, if it has been asked before. Otherwise the caller must [`CheckState::run`] its
    /// action, which is at `line`.
    #[inline(always)]
    pub fn recall<L: Display>(&self, node: NodeId, line: impl Fn() -> L) -> Option<Type> {
        if self.types.is_plainly_new(node) { None } else { self.recall_slowly(node, line) }
    }

    #[inline(never)]
    fn recall_slowly<L: Display>(&self, node: NodeId, line: impl Fn() -> L) -> Option<Type> {
        self.answer(node, self.types.ask(node), line)
    }

    /// What `T(node)` gives if this is `found` in its slot.
    #[inline]
    pub(crate) fn answer<L: Display>(
        &self,
        node: NodeId,
        found: Type,
        line: impl Fn() -> L,
    ) -> Option<Type> {
        match found {
            Type::UNVISITED => None,
            // Only a fork finds an item that it cannot check: another has deferred it.
            Type::RUNNING | Type::DEFERRED => Some(self.circle(node, &line())),
            ty => Some(self.messages.seen(ty)),
        }
    }

    #[cold]
    fn circle(&self, node: NodeId, line: &dyn Display) -> Type {
        self.messages.at(node, || self.messages.fault(line, Fault::CircularType));
        self.messages.seen(Type::ERROR)
    }

    /// Runs a node's action, and remembers what it gave, `APART` for each instance or not.
    #[inline(always)]
    pub fn run<const APART: bool, L: Display>(
        &self,
        node: NodeId,
        line: impl Fn() -> L,
        action: impl FnOnce() -> Result<Type, Stop>,
    ) -> Type {
        self.types.put::<APART>(node, Type::RUNNING);
        let seen = self.messages.errors_seen.get();
        let ty = self.messages.at(node, || self.deeper(line, action)).unwrap_or(Type::ERROR);
        self.messages.errors_seen.set(seen);
        self.finish::<APART>(node, ty)
    }

    /// Remembers the type of a node. An action that calls nothing and cannot report needs no more.
    #[inline(always)]
    pub fn finish<const APART: bool>(&self, node: NodeId, ty: Type) -> Type {
        self.types.put::<APART>(node, ty);
        if ty.has_error() {
            self.messages.ensure_one(node);
        }
        ty
    }

    /// Runs the body of a recursive definition, with room on the stack and a limit on depth.
    #[inline]
    pub fn descend<R>(
        &self,
        line: impl Display + Copy,
        body: impl FnOnce() -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        self.deeper(move || line, body)
    }

    #[inline(always)]
    fn deeper<R, L: Display>(
        &self,
        line: impl Fn() -> L,
        body: impl FnOnce() -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        let depth = self.depth.current.replace(self.depth.current.get() + 1);
        let result =
            if depth < self.depth.safe.get() { body() } else { self.measure_and_run(line, body) };
        self.depth.current.set(depth);
        result
    }

    #[cold]
    #[inline(never)]
    fn measure_and_run<R, L: Display>(
        &self,
        line: impl Fn() -> L,
        body: impl FnOnce() -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        self.depth
            .extend(self.types.count(), body)
            .map_err(|excess| self.refuse(excess, &line()))?
    }

    fn refuse(&self, excess: Excess, line: &dyn Display) -> Stop {
        match excess {
            Excess::Endless => _ = self.messages.fault(line, Fault::EndlessRecursion),
            Excess::TooDeep => {
                let message = "this is nested too deeply: checking it takes over a million levels";
                self.messages.report(Report::error(Report::TOO_DEEP_CODE, message));
            }
            Excess::Known => {}
        }
        Stop
    }

    /// Ends a pass's action with `fallback` if it stopped. An endless recursion goes on unwinding:
    /// resumed at each level, one that branches would take exponential time.
    pub fn recover<R>(
        &self,
        fallback: R,
        body: impl FnOnce() -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        body().or_else(|stop| {
            if self.depth.is_exceeded.get() || self.blocked.get() {
                Err(stop)
            } else {
                Ok(fallback)
            }
        })
    }

    /// Answers a recursive relation, which is at `line`, for the handles of its operands.
    pub fn ask(
        &self,
        line: impl Display + Copy,
        relation: Relation,
        operands: [u32; 3],
        body: impl FnOnce() -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        let question = (relation.number, operands);
        let known = self.answers.borrow_mut().open(relation, question);
        known.or_else(|opening| {
            let answer = self.descend(line, body);
            self.answers.borrow_mut().close(relation, question, opening, answer.ok());
            answer
        })
    }

    /// The same for a bound, which is `nil` where it meets its own question.
    pub fn ask_bound(
        &self,
        line: impl Display + Copy,
        relation: Relation,
        operands: [u32; 3],
        body: impl FnOnce() -> Result<Option<Type>, Stop>,
    ) -> Result<Option<Type>, Stop> {
        let question = (relation.number, operands);
        if !self.answers.borrow_mut().bounds.insert(question) {
            self.answers.borrow_mut().assume();
            return Ok(None);
        }
        let answer = self.descend(line, body);
        self.answers.borrow_mut().bounds.remove(&question);
        answer
    }

    /// Forgets the messages, and the types of the nodes that were not known at the start.
    pub fn restart(&self) {
        self.types.clear();
        self.messages.clear();
    }

    /// Forgets the check.
    pub fn clear(&self) {
        self.restart();
        self.answers.take();
        self.tables.outdate();
        self.depth.is_exceeded.take();
    }
}

impl Fork for CheckState {
    fn fork(&self) -> Self {
        let (types, messages, depth) = (self.types.fork(), self.messages.fork(), self.depth.fork());
        CheckState { types, messages, depth, phases: self.phases.fork(), ..Self::default() }
    }

    fn disturbs(&self, other: &Self) -> bool {
        self.is_void() || self.types.disturbs(&other.types)
    }

    fn join(&self, _fork: Self, _moved: Option<Moved>) {
        self.tables.outdate();
    }
}
