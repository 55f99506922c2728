//! How deep calls are nested: the stack grows with that, up to a limit that ends endless recursion.

use std::cell::Cell;

use super::stack::{grow_stack, levels_left};
use crate::parallel::Fork;

/// Calls may nest this deep, and deeper in a large tree, since recursion may follow the tree.
const DEPTH: usize = 20_000;
const DEPTH_PER_NODE: usize = 4;
const MAX_DEPTH: usize = 1_000_000;
/// Once a recursion has proved endless, every further node must not pay to find that out again.
const DEPTH_AFTER_FAULT: usize = 500;

/// Why a call was not made.
pub(super) enum Excess {
    /// The recursion is deeper than the tree can account for.
    Endless,
    /// It is deeper than any may be.
    TooDeep,
    /// One of those has been found before.
    Known,
}

#[derive(Default)]
pub(crate) struct Depth {
    /// Calls can nest this deep before the stack and the limit must be looked at again.
    safe: Cell<isize>,
    /// How many of those levels are left. One number is all that a call need read and change.
    room: Cell<isize>,
    /// Whether a recursion has gone past the limit.
    pub(crate) is_exceeded: Cell<bool>,
    /// The size of a tree whose types are kept in summaries, and not for each node.
    pub(crate) summarized: Cell<usize>,
}

/// One level of calls, until it is dropped.
pub struct Level<'d>(&'d Depth);

impl Drop for Level<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.ascend();
    }
}

impl Depth {
    #[inline(always)]
    pub(super) fn has_room(&self) -> bool {
        self.room.get() > 0
    }

    /// Takes a level, and tells whether there was room for it.
    #[inline(always)]
    pub(super) fn descend(&self) -> bool {
        self.room.set(self.room.get().wrapping_sub(1));
        self.room.get() >= 0
    }

    #[inline(always)]
    pub(super) fn ascend(&self) {
        self.room.set(self.room.get().wrapping_add(1));
    }

    #[inline(always)]
    pub(super) fn level(&self) -> Option<Level<'_>> {
        let level = Level(self);
        self.descend().then_some(level)
    }

    fn current(&self) -> usize {
        (self.safe.get() - self.room.get()) as usize
    }

    fn make_safe(&self, depth: usize) {
        self.room.set(depth as isize - self.current() as isize);
        self.safe.set(depth as isize);
    }

    /// Runs `body` with room for another level, unless that is too deep for a tree of so many `nodes`.
    pub(super) fn extend(&self, nodes: usize, body: &mut dyn FnMut()) -> Result<(), Excess> {
        let limit = match self.is_exceeded.get() {
            true => DEPTH_AFTER_FAULT,
            false => MAX_DEPTH.min(DEPTH + DEPTH_PER_NODE * (nodes + self.summarized.get())),
        };
        if self.current() < limit {
            let outer = self.safe.get() as usize;
            grow_stack(|| {
                self.make_safe(limit.min(self.current() + levels_left().max(1)));
                body();
            });
            self.make_safe(if self.is_exceeded.get() { 0 } else { outer });
            Ok(())
        } else if self.is_exceeded.replace(true) {
            Err(Excess::Known)
        } else {
            self.make_safe(0);
            Err(if limit < MAX_DEPTH { Excess::Endless } else { Excess::TooDeep })
        }
    }
}

impl Fork for Depth {
    fn fork(&self) -> Self {
        Depth { room: Cell::new(-(self.current() as isize)), ..Self::default() }
    }
}
