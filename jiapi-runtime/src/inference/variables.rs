//! What each type variable is known to be: a forest, united by rank.
//!
//! The `ena` crate can only roll its table back. A deferred item needs the changes of its asker taken
//! out and then made again.

use std::cell::{Cell, OnceCell, Ref, RefCell};

use crate::Type;
use crate::control::trail::{Step, Trail};

#[derive(Clone, Copy, Debug)]
enum State {
    /// The level is that of the outermost `generalize` that has met it.
    Free { level: u32, rank: u32 },
    /// It is this type, which may be another variable.
    Bound(Type),
}

/// What a block that has been set aside had found out about a variable.
pub(super) enum Finding {
    Is(Type),
    MetAt(u32),
}

#[derive(Default)]
pub(crate) struct Variables {
    table: RefCell<Vec<State>>,
    /// An entry without a state says that the variable was made.
    trail: Trail<(Type, Option<State>)>,
    /// No variable from this number on has been bound.
    untouched: Cell<u32>,
    pub(super) level: Cell<u32>,
    /// Whether something waits, so that it matters which variables have `changed`.
    pub(super) is_watched: Cell<bool>,
    pub(super) changed: RefCell<Vec<Type>>,
    pub(super) has_bound_error: Cell<bool>,
    history: OnceCell<RefCell<Vec<Type>>>,
    /// The variables that have been bound, for a bottom-up checker that has asked for them.
    log: RefCell<Vec<Type>>,
    is_logged: Cell<bool>,
}

impl Variables {
    #[inline]
    pub(crate) fn fresh(&self) -> Type {
        let variable = Type::variable(self.count());
        self.table.borrow_mut().push(State::Free { level: self.level.get(), rank: 0 });
        self.trail.note(|| (variable, None));
        variable
    }

    #[inline]
    pub(crate) fn count(&self) -> u32 {
        self.table.borrow().len() as u32
    }

    /// Forgets all variables, which nothing may hold any more.
    pub(crate) fn clear(&self) {
        self.table.borrow_mut().clear();
        self.untouched.set(0);
        self.log.borrow_mut().clear();
        self.is_logged.set(false);
    }

    /// Logs each variable that is bound from now until they are cleared, even if that is undone.
    pub(crate) fn keep_log(&self) {
        self.is_logged.set(true);
    }

    pub(crate) fn pop_logged(&self) -> Option<Type> {
        self.log.borrow_mut().pop()
    }

    #[inline]
    pub(crate) fn head(&self, mut ty: Type) -> Type {
        while ty.is_flexible()
            && ty.number() < self.untouched.get()
            && let State::Bound(next) = self.state(ty)
        {
            ty = next;
        }
        ty
    }

    /// What a variable is bound to, which may be bound in turn.
    pub(super) fn binding(&self, variable: Type) -> Option<Type> {
        if let State::Bound(ty) = self.state(variable) { Some(ty) } else { None }
    }

    /// The variables that have been bound or unbound, in order, since this was first asked.
    pub(super) fn history(&self) -> Ref<'_, Vec<Type>> {
        self.history.get_or_init(RefCell::default).borrow()
    }

    #[inline]
    fn record(&self, variable: Type) {
        if let Some(history) = self.history.get() {
            history.borrow_mut().push(variable);
        }
    }

    #[inline]
    fn state(&self, variable: Type) -> State {
        self.table.borrow()[variable.number() as usize]
    }

    #[inline]
    fn set(&self, variable: Type, state: State) {
        let old =
            std::mem::replace(&mut self.table.borrow_mut()[variable.number() as usize], state);
        self.trail.note(|| (variable, Some(old)));
    }

    /// The level and the rank of a variable that is its own head.
    #[inline]
    fn freedom(&self, variable: Type) -> (u32, u32) {
        match self.state(variable) {
            State::Free { level, rank } => (level, rank),
            State::Bound(_) => (0, 0),
        }
    }

    pub(super) fn level_of(&self, variable: Type) -> u32 {
        self.freedom(variable).0
    }

    pub(super) fn is_deeper(&self, variable: Type) -> bool {
        variable.is_flexible() && self.level_of(variable) > self.level.get()
    }

    /// Notes that something at `level` has met a variable that is its own head, and gives that back.
    pub(super) fn raise(&self, variable: Type, level: u32) -> Type {
        if variable.is_flexible() && self.level_of(variable) > level {
            self.set(variable, State::Free { level, rank: self.freedom(variable).1 });
        }
        variable
    }

    #[inline]
    pub(super) fn bind(&self, variable: Type, ty: Type) -> bool {
        self.set(variable, State::Bound(ty));
        self.record(variable);
        self.has_bound_error.update(|has| has | ty.has_error());
        self.untouched.set(self.untouched.get().max(variable.number() + 1));
        if self.is_watched.get() {
            self.changed.borrow_mut().push(variable);
        }
        if self.is_logged.get() {
            self.log.borrow_mut().push(variable);
        }
        true
    }

    pub(super) fn unite(&self, a: Type, b: Type) -> bool {
        let ((own_level, own_rank), (level, rank)) = (self.freedom(a), self.freedom(b));
        let (root, other) = if own_rank > rank { (a, b) } else { (b, a) };
        let rank = own_rank.max(rank) + u32::from(own_rank == rank);
        self.set(root, State::Free { level: own_level.min(level), rank });
        self.bind(other, root)
    }

    /// Undoes an attempt that fails.
    pub(super) fn atomically(&self, attempt: impl FnOnce() -> bool) -> bool {
        self.step(Step::Begin);
        let succeeded = attempt();
        self.step(if succeeded { Step::Keep } else { Step::Undo });
        succeeded
    }

    /// Follows the blocks that may be undone, except where they [resume](Self::resume). The variables
    /// that an undone one made stay, as new ones: they may be held.
    pub(super) fn step(&self, step: Step) {
        self.trail.step(step, |(variable, state)| {
            let own = &mut self.table.borrow_mut()[variable.number() as usize];
            match state {
                Some(state) => {
                    std::mem::swap(own, state);
                    if let State::Bound(_) = state {
                        self.record(*variable);
                    }
                }
                None if step == Step::Undo => {
                    *own = State::Free { level: self.level.get(), rank: 0 }
                }
                None => {}
            }
        });
    }

    /// Opens the blocks that were set aside. More may be known by now, so `redo` must find out again
    /// what they had.
    pub(super) fn resume(&self, mut redo: impl FnMut(Type, Finding)) {
        self.trail.replay(|(variable, state)| match state {
            None => self.trail.note(|| (variable, None)),
            Some(State::Free { level, .. }) => redo(variable, Finding::MetAt(level)),
            Some(State::Bound(ty)) => redo(variable, Finding::Is(ty)),
        });
    }
}
