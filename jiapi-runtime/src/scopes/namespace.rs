//! Names with one meaning in a scope.

use std::cell::{Cell, RefCell};

use crate::control::trail::Step;
use crate::incremental::Digest;
use crate::messages::Messages;
use crate::parallel::Fork;
use crate::scopes::bindings::{Bindings, Meaning};
use crate::scopes::graph::{Moved, Owner};
use crate::scopes::{Anchors, Scopes, Stacked};
use crate::values::Value;
use crate::values::fingerprint::Fingerprint;
use crate::{Name, Set};

#[derive(Clone)]
struct Single<V>(V);

impl<V: Clone> Meaning for Single<V> {
    const IS_FINAL: bool = true;
}

#[derive(Clone)]
struct Local<V> {
    name: Name,
    value: V,
    /// The depth of its block.
    depth: u32,
    /// The entry that this one hides.
    hidden: u32,
}

/// The names of the open blocks. Entries count from 1, and 0 is none.
#[derive(Clone)]
struct Stack<V> {
    locals: Vec<Local<V>>,
    newest: Vec<u32>,
}

#[inline(always)]
fn push<V>(locals: &mut Vec<Local<V>>, newest: &mut u32, local: Local<V>) {
    locals.push(Local { hidden: *newest, ..local });
    *newest = locals.len() as u32;
}

impl<V> Stack<V> {
    /// The position of the newest entry of `name`, if its block is deeper than `depth`.
    #[inline]
    fn find(&self, name: Name, depth: u32) -> Option<usize> {
        let at = (*self.newest.get(name.0 as usize)? as usize).wrapping_sub(1);
        (self.locals.get(at)?.depth > depth).then_some(at)
    }

    #[inline(always)]
    fn push(&mut self, name: Name, value: V, depth: u32) {
        let Stack { locals, newest } = self;
        push(locals, name.slot_in(newest), Local { name, value, depth, hidden: 0 });
    }

    /// Takes off the newest entry, if its block is deeper than `depth`.
    #[inline]
    fn pop(&mut self, depth: u32) -> Option<Local<V>> {
        let local = self.locals.pop_if(|local| local.depth > depth)?;
        self.newest[local.name.0 as usize] = local.hidden;
        Some(local)
    }

    fn deeper_than(&self, depth: u32) -> &[Local<V>] {
        &self.locals[self.locals.partition_point(|local| local.depth <= depth)..]
    }
}

/// Names with one meaning in a scope.
pub struct Namespace<V> {
    bindings: Bindings<Single<V>>,
    stack: RefCell<Stack<V>>,
    /// No name on the stack is deeper than this, so most blocks close without a look at it.
    deepest: Cell<u32>,
}

impl<V> Default for Namespace<V> {
    fn default() -> Self {
        Namespace {
            bindings: Bindings::default(),
            stack: Stack { locals: Vec::new(), newest: Vec::new() }.into(),
            deepest: Cell::new(0),
        }
    }
}

impl<V: Clone> Namespace<V> {
    /// Adds the names in the graph to a digest.
    pub fn digest(&self, digest: &mut Digest, feed: impl Fn(&V, &mut Fingerprint)) {
        self.bindings.digest(digest, |Single(value), print| feed(value, print));
    }

    /// Binds `name` unless the current scope has it already, and tells whether it did.
    #[inline]
    pub fn declare(&self, scopes: &Scopes, name: Name, value: V) -> bool {
        self.bind(scopes, name, value, false)
    }

    /// Binds `name`, in place of any meaning that it has in the current scope.
    #[inline]
    pub fn shadow(&self, scopes: &Scopes, name: Name, value: V) {
        self.bind(scopes, name, value, true);
    }

    /// Nearly always the name is new in a block, and the stack has room: that takes no further call.
    #[inline]
    fn bind(&self, scopes: &Scopes, name: Name, value: V, replaces: bool) -> bool {
        let depth = scopes.depth.get();
        if scopes.in_block()
            && let Ok(mut stack) = self.stack.try_borrow_mut()
            && let Stack { locals, newest } = &mut *stack
            && let Some(newest @ 0) = newest.get_mut(name.0 as usize)
            && locals.len() < locals.capacity()
        {
            push(locals, newest, Local { name, value, depth, hidden: 0 });
            self.deepest.set(depth);
            return true;
        }
        self.bind_anywhere(scopes, name, value, replaces)
    }

    #[inline(never)]
    fn bind_anywhere(&self, scopes: &Scopes, name: Name, value: V, replaces: bool) -> bool {
        if !scopes.in_block() {
            return self.bind_in_graph(scopes, name, value, replaces);
        }
        let (mut stack, depth) = (self.stack.borrow_mut(), scopes.depth.get());
        let old = stack.find(name, depth - 1);
        match old {
            Some(at) if replaces => stack.locals[at].value = value,
            Some(_) => {}
            None => stack.push(name, value, depth),
        }
        self.deepest.set(depth);
        old.is_none()
    }

    fn bind_in_graph(&self, scopes: &Scopes, name: Name, value: V, replaces: bool) -> bool {
        let mut is_new = true;
        self.bindings.update(scopes, scopes.current.get(), name, |old| {
            let Some(old) = old else { return Some(Single(value)) };
            is_new = false;
            if replaces {
                old.0 = value;
            }
            None
        });
        is_new
    }

    /// Drops the names of the block that is about to be closed.
    #[inline]
    pub fn close(&self, scopes: &Scopes) {
        if self.deepest.get() >= scopes.depth.get() {
            self.drop_deeper_than(scopes.depth.get() - 1);
        }
    }

    #[inline(never)]
    fn drop_deeper_than(&self, depth: u32) {
        let Stack { locals, newest } = &mut *self.stack.borrow_mut();
        let is_dropped = |local: &&Local<V>| local.depth > depth;
        let mut kept = locals.len();
        for local in locals.iter().rev().take_while(is_dropped) {
            newest[local.name.0 as usize] = local.hidden;
            kept -= 1;
        }
        locals.truncate(kept);
        self.deepest.set(locals.last().map_or(0, |local| local.depth));
    }

    /// The nearest meaning of `name`.
    #[inline]
    pub fn get(&self, scopes: &Scopes, name: Name) -> Option<V> {
        self.local(scopes, name).or_else(|| self.get_in_graph(scopes, name))
    }

    /// The same, [seen](Messages::seen). Each way does that itself, which spares a local two tests.
    #[inline(always)]
    pub fn fetch(&self, scopes: &Scopes, messages: &Messages, name: Name) -> Option<V>
    where
        V: Value,
    {
        match self.local(scopes, name) {
            Some(value) => Some(messages.seen(value)),
            None => self.fetch_in_graph(scopes, messages, name),
        }
    }

    /// Whether an open block has `name`.
    #[inline(always)]
    pub fn is_local(&self, scopes: &Scopes, name: Name) -> bool {
        self.stack.borrow_mut().find(name, scopes.floor.get()).is_some()
    }

    #[inline(always)]
    fn local(&self, scopes: &Scopes, name: Name) -> Option<V> {
        // To borrow for writing takes fewer instructions than to count readers.
        let stack = self.stack.borrow_mut();
        stack.find(name, scopes.floor.get()).map(|at| stack.locals[at].value.clone())
    }

    #[inline(never)]
    fn fetch_in_graph(&self, scopes: &Scopes, messages: &Messages, name: Name) -> Option<V>
    where
        V: Value,
    {
        messages.seen(self.get_in_graph(scopes, name))
    }

    #[inline(never)]
    fn get_in_graph(&self, scopes: &Scopes, name: Name) -> Option<V> {
        self.bindings.get(scopes, name, |meaning| Some(meaning.0.clone()))
    }

    /// The meaning of `name` among the own and inherited names of `owner`.
    #[inline(never)]
    pub fn get_of(&self, scopes: &Scopes, name: Name, owner: Owner) -> Option<V> {
        self.bindings.get_of(scopes, name, owner, |meaning| meaning.0.clone())
    }

    /// The names declared in the current scope itself, in order.
    pub fn declared(&self, scopes: &Scopes) -> Set<Name> {
        match scopes.in_block() {
            true => self
                .stack
                .borrow()
                .deeper_than(scopes.depth.get() - 1)
                .iter()
                .map(|local| local.name)
                .collect(),
            false => self.bindings.declared(scopes),
        }
    }

    /// The visible names, nearest scope first.
    pub fn names(&self, scopes: &Scopes) -> Set<Name> {
        let stack = self.stack.borrow();
        let blocks = stack.deeper_than(scopes.floor.get()).chunk_by(|a, b| a.depth == b.depth);
        self.bindings.names(scopes, blocks.rev().flatten().map(|local| local.name).collect())
    }

    /// The own and inherited names of `owner`.
    pub fn names_of(&self, scopes: &Scopes, owner: Owner) -> Set<Name> {
        self.bindings.names_of(scopes, owner)
    }

    /// Follows the blocks that may be undone.
    pub fn step(&self, step: Step) {
        self.bindings.step(step);
    }

    /// Forgets every name.
    pub fn clear(&self) {
        self.bindings.clear();
        self.stack.swap(&Self::default().stack);
    }
}

impl<V: Clone> Stacked for Namespace<V> {
    fn anchor(&self, scopes: &Scopes, anchors: &Anchors) {
        let (mut stack, floor) = (self.stack.borrow_mut(), scopes.floor.get());
        let locals: Vec<_> = std::iter::from_fn(|| stack.pop(floor)).collect();
        for Local { name, value, depth, .. } in locals.into_iter().rev() {
            self.bindings.update(scopes, anchors.0[(depth - floor - 1) as usize], name, |_| {
                Some(Single(value))
            });
        }
    }
}

impl<V: Clone> Fork for Namespace<V> {
    fn fork(&self) -> Self {
        let (stack, deepest) = (self.stack.clone(), self.deepest.clone());
        Namespace { bindings: self.bindings.fork(), stack, deepest }
    }

    fn join(&self, fork: Self, moved: Option<Moved>) {
        self.bindings.join(fork.bindings, moved);
    }
}
