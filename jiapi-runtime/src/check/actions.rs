//! `T(n)`: remembering a node's type, and what is done around its action.

use std::fmt::Display;

use super::CheckState;
use crate::messages::Running;
use crate::messages::fault::{Fault, Stop};
use crate::nodes::slots::Slot;
use crate::{NodeId, Type};

/// What one look at a node's slot tells.
pub enum Glance {
    /// Its action must run, and nobody need know.
    New,
    /// It has this type, which is no `Error`, and nobody need know of the question.
    Known(Type),
    /// It takes [`CheckState::recall`].
    Unclear,
}

impl CheckState {
    /// Looks at a node's slot. Visits can be `WATCHED` only in a spec that has instances or undoes blocks.
    #[inline(always)]
    pub fn glance<const WATCHED: bool>(&self, slot: Slot) -> Glance {
        match slot.get() {
            _ if WATCHED && self.types.is_watched() => Glance::Unclear,
            Type::UNVISITED => Glance::New,
            ty if ty.has_error() => Glance::Unclear,
            ty => Glance::Known(ty),
        }
    }

    /// `T(node)`, if it has been asked before. Otherwise the caller must run its action, which is at
    /// `line`.
    pub fn recall<L: Display>(&self, node: NodeId, line: impl Fn() -> L) -> Option<Type> {
        self.answer(node, self.types.ask(node), line)
    }

    /// What `T(node)` gives if this is `found` in its slot.
    pub(crate) fn answer<L: Display>(
        &self,
        node: NodeId,
        found: Type,
        line: impl Fn() -> L,
    ) -> Option<Type> {
        match found {
            Type::UNVISITED => None,
            // Only a fork finds an item that it cannot check: its check is running outside the loop.
            Type::RUNNING | Type::DEFERRED => Some(self.circle(node, &line())),
            ty => Some(self.messages.seen(ty)),
        }
    }

    #[cold]
    fn circle(&self, node: NodeId, line: &dyn Display) -> Type {
        self.messages.at(node, || self.messages.fault(line, Fault::CircularType));
        self.messages.seen(Type::ERROR)
    }

    /// Starts a node's action, whose type is kept `APART` for each instance or not, and gives what was
    /// running. If there is no room for it, the caller must [`begin_deeper`].
    #[inline(always)]
    pub fn begin<const APART: bool>(&self, slot: Slot) -> Option<Running> {
        if !self.depth.descend() {
            return None;
        }
        self.types.put_in::<APART>(slot, Type::RUNNING);
        Some(self.messages.running.replace(Running::of(slot.node)))
    }

    /// Makes room, and lets the action at `line` begin `again`.
    fn begin_deeper(&self, slot: Slot, line: &dyn Display, again: &dyn Fn() -> Type) -> Type {
        self.depth.ascend();
        let mut ty = Type::ERROR;
        let Err(excess) = self.depth.extend(self.types.count(), &mut || ty = again()) else {
            return ty;
        };
        self.messages.at(slot.node, || self.refuse(excess, line));
        self.finish::<true>(slot, Type::ERROR)
    }

    /// Ends an action that has begun, and remembers what it gave.
    #[inline(always)]
    pub fn end<const APART: bool>(
        &self,
        slot: Slot,
        outer: Running,
        outcome: Result<Type, Stop>,
    ) -> Type {
        self.depth.ascend();
        self.messages.running.set(outer);
        self.finish::<APART>(slot, outcome.unwrap_or(Type::ERROR))
    }

    /// Remembers the type of a node. An action that calls nothing and cannot report needs no more.
    #[inline(always)]
    pub fn finish<const APART: bool>(&self, slot: Slot, ty: Type) -> Type {
        self.types.put_in::<APART>(slot, ty);
        if ty.has_error() { self.with_message(slot.node, ty) } else { ty }
    }

    #[cold]
    #[inline(never)]
    fn with_message(&self, node: NodeId, ty: Type) -> Type {
        self.messages.ensure_one(node);
        ty
    }

    /// Runs an action that leads to no other, and so needs no room and cannot meet itself.
    #[inline(always)]
    pub fn run_leaf<const APART: bool>(
        &self,
        slot: Slot,
        action: impl FnOnce() -> Result<Type, Stop>,
    ) -> Type {
        let outer = self.messages.running.replace(Running::of(slot.node));
        let outcome = action();
        self.messages.running.set(outer);
        self.finish::<APART>(slot, outcome.unwrap_or(Type::ERROR))
    }

    /// Runs the action at `line` from its beginning to its end.
    pub fn run(
        &self,
        slot: Slot,
        line: impl Display,
        action: &dyn Fn() -> Result<Type, Stop>,
    ) -> Type {
        match self.begin::<true>(slot) {
            Some(outer) => self.end::<true>(slot, outer, action()),
            None => {
                self.begin_deeper(slot, &line, &|| self.run(slot, &line as &dyn Display, action))
            }
        }
    }
}

/// Makes room, and has the `checker` `run` the action at `line` again. With no closure
/// among its parameters, it costs the action's own method nothing.
#[cold]
#[inline(never)]
pub fn begin_deeper<C: AsRef<CheckState>, E>(
    checker: &C,
    env: &E,
    slot: Slot,
    line: &&'static str,
    run: fn(&C, &E, Slot) -> Type,
) -> Type {
    checker.as_ref().begin_deeper(slot, line, &|| run(checker, env, slot))
}
