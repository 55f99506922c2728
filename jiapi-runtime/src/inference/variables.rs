//! What each type variable is known to be.

use std::cell::{Cell, RefCell};

use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};

use crate::Type;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Key(u32);

#[derive(Clone, Copy, Debug)]
enum State {
    /// The level is that of the outermost `generalize` that has met it.
    Free {
        level: u32,
    },
    Bound(Type),
}

impl UnifyKey for Key {
    type Value = State;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Self {
        Key(index)
    }

    fn tag() -> &'static str {
        "variable"
    }
}

impl UnifyValue for State {
    type Error = NoError;

    fn unify_values(a: &State, b: &State) -> Result<State, NoError> {
        Ok(match (*a, *b) {
            (State::Free { level: a }, State::Free { level: b }) => State::Free { level: a.min(b) },
            (bound @ State::Bound(_), _) | (_, bound) => bound,
        })
    }
}

#[derive(Default)]
pub(crate) struct Variables {
    table: RefCell<InPlaceUnificationTable<Key>>,
    /// No variable from this number on has been bound or united.
    untouched: Cell<u32>,
    pub(super) level: Cell<u32>,
    /// The variable that made the last unification fail, by being inside its own type.
    pub(crate) circular: Cell<Option<Type>>,
    /// Whether something waits, so that it matters which variables have `changed`.
    pub(super) is_watched: Cell<bool>,
    pub(super) changed: RefCell<Vec<Type>>,
}

impl Variables {
    #[inline]
    pub(crate) fn fresh(&self) -> Type {
        Type::variable(self.table.borrow_mut().new_key(State::Free { level: self.level.get() }).0)
    }

    #[inline]
    pub(crate) fn count(&self) -> u32 {
        self.table.borrow().len() as u32
    }

    /// Forgets all variables, which nothing may hold any more.
    pub(crate) fn clear(&self) {
        self.table.take();
        self.untouched.set(0);
    }

    #[inline]
    pub(crate) fn head(&self, ty: Type) -> Type {
        let can_be_known = ty.is_flexible() && ty.number() < self.untouched.get();
        if can_be_known { self.look_up(ty).0 } else { ty }
    }

    #[inline]
    fn look_up(&self, variable: Type) -> (Type, u32) {
        let mut table = self.table.borrow_mut();
        let key = Key(variable.number());
        // This probe finds nothing for a variable that has been united with another.
        let (root, state) = match table.try_probe_value(key) {
            Some(&state) => (key, state),
            None => (table.find(key), table.probe_value(key)),
        };
        match state {
            State::Free { level } => (Type::variable(root.0), level),
            State::Bound(ty) => (ty, 0),
        }
    }

    pub(super) fn level_of(&self, variable: Type) -> u32 {
        self.look_up(variable).1
    }

    pub(super) fn is_deeper(&self, variable: Type) -> bool {
        variable.is_flexible() && self.level_of(variable) > self.level.get()
    }

    /// Notes that something at `level` has met a variable, and gives that back.
    pub(super) fn raise(&self, variable: Type, level: u32) -> Type {
        if variable.is_flexible() {
            self.table.borrow_mut().union_value(Key(variable.number()), State::Free { level });
        }
        variable
    }

    #[inline]
    pub(super) fn bind(&self, variable: Type, ty: Type) -> bool {
        self.table.borrow_mut().union_value(Key(variable.number()), State::Bound(ty));
        self.note_change(&[variable])
    }

    pub(super) fn unite(&self, a: Type, b: Type) -> bool {
        self.table.borrow_mut().union(Key(a.number()), Key(b.number()));
        self.note_change(&[a, b])
    }

    #[inline]
    fn note_change(&self, variables: &[Type]) -> bool {
        let after = |first: u32, variable: &Type| first.max(variable.number() + 1);
        self.untouched.set(variables.iter().fold(self.untouched.get(), after));
        if self.is_watched.get() {
            self.changed.borrow_mut().extend(variables);
        }
        true
    }

    /// Undoes an attempt that fails, if it has several `steps`.
    pub(super) fn atomically(&self, has_steps: bool, attempt: impl FnOnce() -> bool) -> bool {
        self.circular.set(None);
        if has_steps { self.tentatively(attempt) } else { attempt() }
    }

    /// Undoes an attempt that fails. The variables that it made stay, as new ones: they may be held.
    pub(super) fn tentatively(&self, attempt: impl FnOnce() -> bool) -> bool {
        let level = self.level.get();
        let snapshot = self.table.borrow_mut().snapshot();
        let succeeded = attempt();
        let mut table = self.table.borrow_mut();
        let count = table.len();
        if succeeded {
            table.commit(snapshot)
        } else {
            table.rollback_to(snapshot)
        }
        self.level.set(level);
        (table.len()..count).for_each(|_| _ = table.new_key(State::Free { level }));
        succeeded
    }
}
