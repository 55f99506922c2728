//! Where the names were read that the running rules may hold.
//!
//! A value of `id` does not know where it is written, and a check would be slower if it did. So each read
//! of a name from the tree is noted, until the function that has read it returns. A name that is declared
//! or looked up is then the last one of its spelling.

use std::cell::RefCell;

use crate::{Name, Span};

struct Mention {
    name: Name,
    at: Span,
    /// The one of its spelling before it. Positions count from 1, and 0 is none.
    earlier: u32,
}

#[derive(Default)]
struct Stack {
    all: Vec<Mention>,
    newest: Vec<u32>,
    /// So many are out of sight.
    floor: usize,
}

#[derive(Default)]
pub(super) struct MentionStack(RefCell<Stack>);

impl MentionStack {
    pub(super) fn push(&self, name: Name, at: Span) {
        if self.last(name) != Some(at) {
            let Stack { all, newest, .. } = &mut *self.0.borrow_mut();
            let earlier = std::mem::replace(name.slot_in(newest), all.len() as u32 + 1);
            all.push(Mention { name, at, earlier });
        }
    }

    pub(super) fn last(&self, name: Name) -> Option<Span> {
        let stack = self.0.borrow();
        let position = *stack.newest.get(name.0 as usize)? as usize;
        (position > stack.floor).then(|| stack.all[position - 1].at)
    }

    /// Starts a stretch of mentions, in which the earlier ones may be hidden.
    pub(super) fn open(&self, hides: bool) -> Mentions<'_> {
        let stack = &mut *self.0.borrow_mut();
        let (count, floor) = (stack.all.len(), stack.floor);
        stack.floor = if hides { count } else { floor };
        Mentions { stack: self, count, floor }
    }
}

/// When it is dropped, the names that have been read since it was made are forgotten.
pub struct Mentions<'r> {
    stack: &'r MentionStack,
    count: usize,
    floor: usize,
}

impl Drop for Mentions<'_> {
    fn drop(&mut self) {
        let Stack { all, newest, floor } = &mut *self.stack.0.borrow_mut();
        for Mention { name, earlier, .. } in all.drain(self.count.min(all.len())..).rev() {
            newest[name.0 as usize] = earlier;
        }
        *floor = self.floor;
    }
}
