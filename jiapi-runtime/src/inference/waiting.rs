//! The blocks of `when`, which run once a type is known.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::Infer;
use crate::scopes::graph::Scope;
use crate::{NodeId, Type};

struct Wait<W> {
    block: W,
    node: NodeId,
    scope: Scope,
}

pub(super) struct Waits<W> {
    /// By their numbers, which rise.
    all: RefCell<BTreeMap<usize, Wait<W>>>,
    count: Cell<usize>,
    by_variable: RefCell<FxHashMap<Type, Vec<usize>>>,
    ready: RefCell<VecDeque<usize>>,
    /// One block can wake the next, which then runs after it rather than inside it.
    is_waking: Cell<bool>,
}

impl<W> Default for Waits<W> {
    fn default() -> Self {
        Waits {
            all: RefCell::default(),
            count: Cell::default(),
            by_variable: RefCell::default(),
            ready: RefCell::default(),
            is_waking: Cell::default(),
        }
    }
}

impl<W> Waits<W> {
    pub(super) fn add(&self, checker: &impl Infer<Waiting = W>, ty: Type, block: W) {
        let (state, scopes, head) =
            (checker.state(), checker.scopes(), checker.inference().head(ty));
        let wait = Wait { block, node: state.messages.node.get(), scope: scopes.current.get() };
        if !head.is_variable() {
            return run(checker, wait, true);
        }
        let number = self.count.replace(self.count.get() + 1);
        self.all.borrow_mut().insert(number, wait);
        self.by_variable.borrow_mut().entry(head).or_default().push(number);
        checker.inference().variables.is_watched.set(true);
    }

    pub(super) fn wake(&self, checker: &impl Infer<Waiting = W>) {
        let variables = &checker.inference().variables;
        for variable in variables.changed.take() {
            let (head, mut by_variable) = (variables.head(variable), self.by_variable.borrow_mut());
            match Some(variable)
                .filter(|&variable| variable != head)
                .and_then(|variable| by_variable.remove(&variable))
            {
                Some(numbers) if head.is_variable() => {
                    by_variable.entry(head).or_default().extend(numbers)
                }
                numbers => self.ready.borrow_mut().extend(numbers.into_iter().flatten()),
            }
        }
        if !self.is_waking.replace(true) {
            let next = || self.ready.borrow_mut().pop_front();
            std::iter::from_fn(next)
                .filter_map(|number| self.all.borrow_mut().remove(&number))
                .for_each(|wait| run(checker, wait, true));
            self.is_waking.set(false);
        }
    }

    pub(super) fn abandon(&self, checker: &impl Infer<Waiting = W>) {
        let has_failed = checker.state().messages.failed();
        // An `else` can pick a default, and so wake others. What it leaves waiting is not its turn.
        let end = self.count.get();
        let next =
            || self.all.borrow_mut().pop_first().filter(|(number, _)| *number < end && !has_failed);
        std::iter::from_fn(next).for_each(|(_, wait)| run(checker, wait, false));
        self.clear();
    }

    pub(super) fn clear(&self) {
        self.all.take();
        self.by_variable.take();
    }
}

fn run<W>(checker: &impl Infer<Waiting = W>, Wait { block, node, scope }: Wait<W>, known: bool) {
    let (state, scopes) = (checker.state(), checker.scopes());
    let _scope = scopes.visit(scope);
    // A block that stops has reported why, and ends only itself.
    let _ = state.messages.at(node, || checker.resume(block, known));
}
