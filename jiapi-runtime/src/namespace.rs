//! Names with one meaning in a scope.
//!
//! Most scopes are blocks: nothing can enter them again, or be made inside them that outlives them.
//! The generator finds these. They are not in the graph; their names are on a stack, and a lookup goes
//! straight to a name's newest entry.

use std::cell::RefCell;

use crate::bindings::{Bindings, Meaning};
use crate::parallel::Fork;
use crate::scopes::{Owner, Scope, Scopes};
use crate::{Name, Set};

/// The floor of a stack on which no block is open.
const CLOSED: u32 = u32::MAX;

#[derive(Clone)]
struct Single<V>(V);

impl<V: Clone> Meaning for Single<V> {
    const IS_FINAL: bool = true;
}

#[derive(Clone)]
struct Local<V> {
    name: Name,
    value: V,
    /// The entry that this one hides.
    hidden: u32,
    /// Where its block starts.
    floor: u32,
}

/// The names of the open blocks. Entries count from 1, and 0 is none.
#[derive(Clone)]
struct Stack<V> {
    locals: Vec<Local<V>>,
    newest: Vec<u32>,
    /// How many entries are those of outer blocks.
    floor: u32,
}

impl<V> Stack<V> {
    /// Gives the value back with its place, if the block has the name already.
    #[inline]
    fn push(&mut self, name: Name, value: V) -> Option<(&mut V, V)> {
        if self.newest.len() <= name.0 as usize {
            self.newest.resize(name.0 as usize + 1, 0);
        }
        let newest = &mut self.newest[name.0 as usize];
        if *newest > self.floor {
            return Some((&mut self.locals[*newest as usize - 1].value, value));
        }
        self.locals.push(Local { name, value, hidden: *newest, floor: self.floor });
        *newest = self.locals.len() as u32;
        None
    }
}

/// Names with one meaning in a scope.
pub struct Namespace<V> {
    bindings: Bindings<Single<V>>,
    stack: RefCell<Stack<V>>,
}

/// An open block, whose names go when this is dropped.
pub struct Block<'n, V> {
    stack: &'n RefCell<Stack<V>>,
    outer_floor: u32,
}

impl<V> Drop for Block<'_, V> {
    #[inline]
    fn drop(&mut self) {
        let Stack { locals, newest, floor } = &mut *self.stack.borrow_mut();
        while locals.len() > *floor as usize
            && let Some(local) = locals.pop()
        {
            newest[local.name.0 as usize] = local.hidden;
        }
        *floor = self.outer_floor;
    }
}

impl<V> Default for Namespace<V> {
    fn default() -> Self {
        Namespace {
            bindings: Bindings::default(),
            stack: Stack { locals: Vec::new(), newest: Vec::new(), floor: CLOSED }.into(),
        }
    }
}

impl<V: Clone> Namespace<V> {
    /// Opens a block. While one is open, it takes the declarations, whatever scope they name.
    #[inline]
    pub fn open_block(&self) -> Block<'_, V> {
        let mut stack = self.stack.borrow_mut();
        let height = stack.locals.len() as u32;
        Block { stack: &self.stack, outer_floor: std::mem::replace(&mut stack.floor, height) }
    }

    /// Binds `name` unless `scope` has it already, and tells whether it did.
    #[inline]
    pub fn declare(&self, scopes: &Scopes, scope: Scope, name: Name, value: V) -> bool {
        let mut stack = self.stack.borrow_mut();
        if stack.floor != CLOSED {
            return stack.push(name, value).is_none();
        }
        let mut is_new = false;
        self.bindings.update(scopes, scope, name, |old| {
            is_new = old.is_none();
            is_new.then_some(Single(value))
        });
        is_new
    }

    /// Binds `name`, in place of any meaning that it has in `scope`.
    #[inline]
    pub fn shadow(&self, scopes: &Scopes, scope: Scope, name: Name, value: V) {
        let mut stack = self.stack.borrow_mut();
        if stack.floor == CLOSED {
            self.bindings.update(scopes, scope, name, |old| match old {
                Some(old) => {
                    old.0 = value;
                    None
                }
                None => Some(Single(value)),
            });
        } else if let Some((old, value)) = stack.push(name, value) {
            *old = value;
        }
    }

    /// The nearest meaning of `name`.
    #[inline]
    pub fn get(&self, scopes: &Scopes, scope: Scope, name: Name) -> Option<V> {
        let stack = self.stack.borrow();
        match stack
            .newest
            .get(name.0 as usize)
            .and_then(|&entry| stack.locals.get((entry as usize).wrapping_sub(1)))
        {
            Some(local) => Some(local.value.clone()),
            None => self.get_outside_blocks(scopes, scope, name),
        }
    }

    #[inline(never)]
    fn get_outside_blocks(&self, scopes: &Scopes, scope: Scope, name: Name) -> Option<V> {
        self.bindings.get(scopes, scope, name, |meaning| meaning.0.clone())
    }

    /// The meaning of `name` among the own and inherited names of `owner`.
    pub fn get_of(&self, scopes: &Scopes, name: Name, owner: Owner) -> Option<V> {
        self.bindings.get_of(scopes, name, owner, |meaning| meaning.0.clone())
    }

    /// The names declared in `scope` itself, in order.
    pub fn declared(&self, scope: Scope) -> Set<Name> {
        let stack = self.stack.borrow();
        match stack.locals.get(stack.floor as usize..) {
            Some(own) => own.iter().map(|local| local.name).collect(),
            None => self.bindings.declared(scope),
        }
    }

    /// The names visible from `scope`, nearest scope first.
    pub fn names(&self, scopes: &Scopes, scope: Scope) -> Set<Name> {
        let stack = self.stack.borrow();
        let locals = stack.locals.chunk_by(|a, b| a.floor == b.floor).rev().flatten();
        self.bindings.names(scopes, scope, locals.map(|local| local.name).collect())
    }

    /// The own and inherited names of `owner`.
    pub fn names_of(&self, scopes: &Scopes, owner: Owner) -> Set<Name> {
        self.bindings.names_of(scopes, owner)
    }

    /// Forgets every name.
    pub fn clear(&self) {
        self.bindings.clear();
    }
}

impl<V: Clone> Fork for Namespace<V> {
    fn fork(&self) -> Self {
        Namespace { bindings: self.bindings.fork(), stack: self.stack.clone() }
    }
}
