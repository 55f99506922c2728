//! What every check keeps, whatever its spec, and the guards under which actions and recursive
//! definitions run. A `line` here is one of the spec, which shows as `FILE:LINE`.

pub(crate) mod actions;
pub(crate) mod depth;
pub(crate) mod stack;

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use self::depth::{Depth, Excess, Level};
use crate::Type;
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

    /// Enters a recursive definition, until the result is dropped. If there is no room for it, the
    /// caller must go [`CheckState::deeper`].
    #[inline(always)]
    pub fn level(&self) -> Option<Level<'_>> {
        self.depth.level()
    }

    /// Whether a recursive definition could be entered without a look at the limit on depth.
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.depth.has_room()
    }

    /// Makes room on the stack, and calls the definition at `line` again, unless that is too deep.
    #[cold]
    #[inline(never)]
    pub fn deeper<R>(
        &self,
        line: &dyn Display,
        again: &mut dyn FnMut() -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        let mut result = Err(Stop);
        let extended = self.depth.extend(self.types.count(), &mut || result = again());
        extended.map_err(|excess| self.refuse(excess, line)).and(result)
    }

    /// Runs the body of a recursive definition, with room on the stack and a limit on depth.
    #[inline]
    pub fn descend<R>(
        &self,
        line: impl Display,
        mut body: impl FnMut() -> Result<R, Stop>,
    ) -> Result<R, Stop> {
        let Some(_level) = self.level() else {
            return self.deeper(&line, &mut || {
                let _level = self.level();
                body()
            });
        };
        body()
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
    #[inline(always)]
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
        body: &mut dyn FnMut() -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        let question = (relation.number, operands);
        let known = self.answers.borrow_mut().open(relation, question);
        known.or_else(|opening| {
            let answer = self.descend(line, body);
            self.answers.borrow_mut().close(relation, opening, answer.ok());
            answer
        })
    }

    /// The same for a bound, which is `nil` where it meets its own question.
    pub fn ask_bound(
        &self,
        line: impl Display + Copy,
        relation: Relation,
        operands: [u32; 3],
        body: &mut dyn FnMut() -> Result<Option<Type>, Stop>,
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

    /// The state for another run of an incremental check, which keeps the types of the nodes.
    #[must_use]
    pub fn restarted(self) -> Self {
        CheckState { types: self.types.restarted(), ..Self::default() }
    }

    /// Forgets the answers of the recursive relations. No question may be open.
    pub fn forget_answers(&self) {
        self.answers.borrow_mut().forget();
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
