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
    pub(super) current: Cell<usize>,
    /// Calls can nest this deep before the stack and the limit must be looked at again.
    pub(super) safe: Cell<usize>,
    /// Whether a recursion has gone past the limit.
    pub(crate) is_exceeded: Cell<bool>,
    /// The size of a tree whose types are kept in summaries, and not for each node.
    pub(crate) summarized: Cell<usize>,
}

impl Depth {
    /// Runs `body` with room on the stack, unless that is too deep for a tree of so many `nodes`.
    pub(super) fn extend<R>(&self, nodes: usize, body: impl FnOnce() -> R) -> Result<R, Excess> {
        let limit = match self.is_exceeded.get() {
            true => DEPTH_AFTER_FAULT,
            false => MAX_DEPTH.min(DEPTH + DEPTH_PER_NODE * (nodes + self.summarized.get())),
        };
        if self.current.get() <= limit {
            let outer = self.safe.get();
            let result = grow_stack(|| {
                self.safe.set(limit.min(self.current.get() + levels_left() - 1));
                body()
            });
            self.safe.set(if self.is_exceeded.get() { 0 } else { outer });
            Ok(result)
        } else if self.is_exceeded.replace(true) {
            Err(Excess::Known)
        } else {
            self.safe.set(0);
            Err(if limit < MAX_DEPTH { Excess::Endless } else { Excess::TooDeep })
        }
    }
}

impl Fork for Depth {
    fn fork(&self) -> Self {
        Depth { current: self.current.clone(), ..Self::default() }
    }
}
