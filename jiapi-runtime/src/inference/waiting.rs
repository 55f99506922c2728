//! The blocks of `when`, which run once a type is known.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Infer;
use crate::control::deferred::check_deferred;
use crate::control::instances::{Instance, enter};
use crate::control::trail::{Step, Trail};
use crate::messages::fault::Fault;
use crate::scopes::graph::Scope;
use crate::{NodeId, Set, Type};

/// When a check ends, the defaults may lead to so many further `when`s, and ten for each earlier one.
const LATE: usize = 100_000;

#[derive(Clone)]
struct Wait<W> {
    block: W,
    ty: Type,
    node: NodeId,
    scope: Scope,
    instance: Instance,
}

/// Whether a `when` has no default, and its number, which rises: the order of their `else`s.
type Turn = (bool, usize);

/// The blocks that are due. One can wake the next, which then runs after it rather than inside it.
#[derive(Default)]
struct Queue {
    ready: VecDeque<Turn>,
    is_running: bool,
}

pub(super) struct Waits<W> {
    all: RefCell<BTreeMap<Turn, Wait<W>>>,
    count: Cell<usize>,
    /// It can list more than there is, since it is not undone.
    by_variable: RefCell<FxHashMap<Type, Set<Turn>>>,
    queue: RefCell<Queue>,
    /// Those around a block that may be undone, or a deferred item, which each start their own.
    outer_queues: RefCell<Vec<Queue>>,
    trail: Trail<(Turn, Option<Wait<W>>)>,
}

impl<W> Default for Waits<W> {
    fn default() -> Self {
        Waits {
            all: RefCell::default(),
            count: Cell::default(),
            by_variable: RefCell::default(),
            queue: RefCell::default(),
            outer_queues: RefCell::default(),
            trail: Trail::default(),
        }
    }
}

impl<W: Clone> Waits<W> {
    pub(super) fn add(
        &self,
        checker: &impl Infer<Waiting = W>,
        ty: Type,
        block: W,
        has_default: bool,
    ) {
        let (state, ty) = (checker.state(), checker.inference().head(ty));
        let (node, scope) = (state.messages.site(), checker.scopes().current.get());
        let wait = Wait { block, ty, node, scope, instance: state.types.instance() };
        if !ty.is_variable() {
            return run(checker, wait, true);
        }
        let turn = (!has_default, self.count.replace(self.count.get() + 1));
        self.trail.note(|| (turn, None));
        self.all.borrow_mut().insert(turn, wait);
        self.watch(turn, ty);
        checker.inference().variables.is_watched.set(true);
    }

    pub(super) fn count(&self) -> Option<usize> {
        (!self.queue.borrow().is_running).then(|| self.all.borrow().len())
    }

    /// Has a block run once `head` is known, or soon if it is.
    fn watch(&self, turn: Turn, head: Type) {
        if head.is_variable() {
            self.by_variable.borrow_mut().entry(head).or_default().insert(turn);
        } else {
            self.queue.borrow_mut().ready.push_back(turn);
        }
    }

    fn take(&self, turn: Turn) -> Option<Wait<W>> {
        let wait = self.all.borrow_mut().remove(&turn)?;
        self.trail.note(|| (turn, Some(wait.clone())));
        Some(wait)
    }

    pub(super) fn wake(&self, checker: &impl Infer<Waiting = W>) {
        let variables = &checker.inference().variables;
        let head_of = |turn: &Turn| Some(variables.head(self.all.borrow().get(turn)?.ty));
        let may_be_undone = self.trail.is_on() || !self.outer_queues.borrow().is_empty();
        for variable in variables.changed.take() {
            let turns = match variables.head(variable) == variable {
                true => None,
                false if may_be_undone => self.by_variable.borrow().get(&variable).cloned(),
                false => self.by_variable.borrow_mut().remove(&variable),
            };
            for turn in turns.iter().flatten() {
                head_of(turn).inspect(|&head| self.watch(*turn, head));
            }
        }
        if !std::mem::replace(&mut self.queue.borrow_mut().is_running, true) {
            let next = || self.queue.borrow_mut().ready.pop_front();
            std::iter::from_fn(next)
                .filter_map(|turn| self.take(turn))
                .for_each(|wait| run(checker, wait, true));
            self.queue.borrow_mut().is_running = false;
        }
    }

    /// Follows the blocks that may be undone. After they resume, some may have to be woken.
    pub(super) fn step(&self, checker: &impl Infer<Waiting = W>, step: Step) {
        if let Step::Begin | Step::Suspend(_) = step {
            self.outer_queues.borrow_mut().push(self.queue.take());
        } else {
            self.queue.replace(self.outer_queues.borrow_mut().pop().unwrap_or_default());
        }
        self.trail.step(step, |(turn, wait)| {
            let mut all = self.all.borrow_mut();
            *wait = match wait.take() {
                Some(wait) => {
                    if step == Step::Resume {
                        self.watch(*turn, checker.inference().head(wait.ty));
                    }
                    all.insert(*turn, wait)
                }
                None => all.remove(turn),
            }
        });
    }

    /// Runs the `else` of each block that still waits, those that can pick a default first.
    pub(super) fn abandon(&self, checker: &impl Infer<Waiting = W>) {
        check_deferred(checker);
        let (messages, early) = (&checker.state().messages, self.count.get());
        if let Some(checker) = checker.watched().filter(|_| !self.all.borrow().is_empty()) {
            checker.journal().rely(checker);
        }
        let (has_failed, mut tried) = (messages.failed(), FxHashSet::default());
        let first = || self.all.borrow().first_key_value().map(|(turn, _)| *turn);
        while let Some(turn) = first().filter(|_| !has_failed) {
            let Some(wait) = self.take(turn) else { break };
            if turn.1 > LATE + 11 * early {
                messages.at(wait.node, || messages.fault("a `when`", Fault::EndlessRecursion));
                break;
            }
            // An `else` that waits for its own type again gets no second turn.
            if tried.insert(checker.inference().head(wait.ty)) || turn.1 < early {
                run(checker, wait, false);
                check_deferred(checker);
            }
        }
        self.clear();
    }

    pub(super) fn clear(&self) {
        self.all.take();
        self.by_variable.take();
        self.trail.clear();
    }
}

fn run<W>(checker: &impl Infer<Waiting = W>, wait: Wait<W>, known: bool) {
    let (state, scopes) = (checker.state(), checker.scopes());
    let (_scope, _instance) = (scopes.visit(wait.scope), enter(state, wait.instance));
    // A block that stops has reported why, and ends only itself.
    let _ = state.messages.at(wait.node, || checker.resume(wait.block, known));
}
