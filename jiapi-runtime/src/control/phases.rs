//! `clean`, and which blocks answer for the errors of a deferred item: those around its `defer`, and
//! not those around its asker.

use std::cell::{Cell, RefCell};

use crate::List;
use crate::check::CheckState;
use crate::messages::fault::Stop;

/// A block that asks whether it had trouble, or that can be undone with its trouble.
#[derive(Clone, Copy)]
struct Phase {
    number: u64,
    /// Whether an item that it deferred has reported an error or met an `Error`.
    has_bad_item: bool,
    /// Whether it is around the loop that this is a fork of.
    is_inherited: bool,
}

#[derive(Default)]
pub(crate) struct Phases {
    open: RefCell<Vec<Phase>>,
    count: Cell<u64>,
}

impl Phases {
    pub(crate) fn fork(&self) -> Self {
        let open = self.open.borrow();
        let open = open.iter().map(|&phase| Phase { is_inherited: true, ..phase }).collect();
        Phases { open: RefCell::new(open), count: self.count.clone() }
    }

    pub(crate) fn is_any_open(&self) -> bool {
        !self.open.borrow().is_empty()
    }

    /// The numbers of the open ones, outermost first.
    pub(super) fn numbers(&self) -> List<u64> {
        self.open.borrow().iter().map(|phase| phase.number).collect()
    }
}

impl CheckState {
    /// Runs a block, and tells whether it went through, reported no error and met no `Error`.
    pub fn clean(&self, block: impl FnOnce() -> Result<(), Stop>) -> Result<bool, Stop> {
        let trouble = self.messages.trouble.get();
        let has_ended = self.as_phase(|| self.recover(false, || block().map(|()| true)))?;
        Ok(has_ended && self.messages.trouble.get() == trouble)
    }

    /// Runs a block, which has the trouble of the items that it both defers and checks.
    pub(super) fn as_phase<R>(&self, block: impl FnOnce() -> R) -> R {
        let Phases { open, count } = &self.phases;
        let number = count.replace(count.get() + 1);
        open.borrow_mut().push(Phase { number, has_bad_item: false, is_inherited: false });
        let result = block();
        let phase = open.borrow_mut().pop();
        self.messages.note_trouble(phase.is_some_and(|phase| phase.has_bad_item));
        result
    }

    /// Runs the `body` of an item, whose trouble is that of the phases `around` its `defer` alone.
    pub(super) fn as_item<R>(&self, around: &[u64], body: impl FnOnce() -> R) -> R {
        let (open, trouble) = (&self.phases.open, self.messages.trouble.get());
        let shared = open.borrow().iter().zip(around).take_while(|(a, b)| a.number == **b).count();
        let has_more = shared < open.borrow().len();
        let left = has_more.then(|| open.borrow_mut().split_off(shared));
        let result = body();
        let mut open = open.borrow_mut();
        if self.messages.trouble.replace(trouble) != trouble
            && let Some(phase) = open.last_mut()
        {
            phase.has_bad_item = true;
            if phase.is_inherited {
                self.threads.give_up();
            }
        }
        left.into_iter().for_each(|left| open.extend(left));
        result
    }
}
