//! The log of one table's changes, by which they are undone or set aside.

use std::cell::{Cell, RefCell};

/// What happens to the blocks that may be undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// One opens.
    Begin,
    /// The innermost closes, and its changes stay.
    Keep,
    /// The innermost closes, and its changes are undone.
    Undo,
    /// The changes of so many innermost ones are taken out.
    Suspend(usize),
    /// Those that were last taken out are put back.
    Resume,
}

/// An entry `E` says what some place of the table held before a change.
pub(crate) struct Trail<E> {
    is_on: Cell<bool>,
    entries: RefCell<Vec<E>>,
    /// Where the entries of each open block start.
    marks: RefCell<Vec<usize>>,
    /// For each suspension, the entries of each of its blocks, innermost first.
    aside: RefCell<Vec<Vec<Vec<E>>>>,
}

impl<E> Default for Trail<E> {
    fn default() -> Self {
        Trail {
            is_on: Cell::default(),
            entries: RefCell::default(),
            marks: RefCell::default(),
            aside: RefCell::default(),
        }
    }
}

impl<E> Trail<E> {
    /// Whether a block is open.
    #[inline]
    pub(crate) fn is_on(&self) -> bool {
        self.is_on.get()
    }

    /// Logs a change that is about to be made.
    #[inline]
    pub(crate) fn note(&self, entry: impl FnOnce() -> E) {
        if self.is_on() {
            let entry = entry();
            self.entries.borrow_mut().push(entry);
        }
    }

    /// `swap` exchanges what an entry holds with what its place in the table holds. Once it undoes
    /// the change, and once more it makes it again.
    pub(crate) fn step(&self, step: Step, mut swap: impl FnMut(&mut E)) {
        match step {
            Step::Begin => {
                self.marks.borrow_mut().push(self.entries.borrow().len());
                self.is_on.set(true);
            }
            Step::Keep => self.close(),
            Step::Undo => {
                let (start, mut entries) = (self.start(), self.entries.borrow_mut());
                entries.drain(start..).rev().for_each(|mut entry| swap(&mut entry));
                drop(entries);
                self.close();
            }
            Step::Suspend(blocks) => {
                let take_out = |_| {
                    let mut own = self.entries.borrow_mut().split_off(self.start());
                    own.iter_mut().rev().for_each(&mut swap);
                    self.close();
                    own
                };
                let blocks = (0..blocks).map(take_out).collect();
                self.aside.borrow_mut().push(blocks);
            }
            Step::Resume => self.replay(|mut entry| {
                swap(&mut entry);
                self.note(|| entry);
            }),
        }
    }

    /// Opens the blocks of the last suspension again. `redo` makes and logs each of their changes.
    pub(crate) fn replay(&self, mut redo: impl FnMut(E)) {
        let blocks = self.aside.borrow_mut().pop().unwrap_or_default();
        for entries in blocks.into_iter().rev() {
            self.marks.borrow_mut().push(self.entries.borrow().len());
            self.is_on.set(true);
            entries.into_iter().for_each(&mut redo);
        }
    }

    fn start(&self) -> usize {
        self.marks.borrow().last().copied().unwrap_or_default()
    }

    fn close(&self) {
        let mut marks = self.marks.borrow_mut();
        marks.pop();
        if marks.is_empty() {
            self.is_on.set(false);
            self.entries.borrow_mut().clear();
        }
    }

    /// Forgets the changes to a table that has been emptied. The blocks stay open.
    pub(crate) fn clear(&self) {
        self.entries.take();
        self.marks.borrow_mut().fill(0);
    }
}
