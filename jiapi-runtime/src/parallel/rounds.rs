//! The rounds of a `parallel forall`: whether they are spread, and whose messages come first.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use super::Round;
use crate::check::CheckState;
use crate::messages::fault::Stop;

/// Forking takes time and adds a layer to each attribute, so a loop that is run again and again is
/// spread only so often.
const SPREADS: u32 = 8;

/// How a checker `C` spreads rounds over threads. It tells whether their results were kept.
pub type Spread<C> = fn(&C, Range<usize>, &Round<C>) -> bool;

/// The threads that a check may use, and what it has done with them.
#[derive(Default)]
pub struct Threads {
    count: Cell<usize>,
    /// How many more loops can be spread.
    spreads: Cell<u32>,
    /// How many of those that were spread had to run again.
    redone: Cell<usize>,
    /// In a fork, the round of each of its messages.
    rounds_of_reports: RefCell<Vec<usize>>,
    /// In a fork, whether a round has ended the loop, or has done what only one thread can.
    has_stopped: Cell<bool>,
}

impl Threads {
    /// Lets `parallel forall` use so many.
    pub fn allow(&self, count: usize) {
        self.count.set(count);
        self.spreads.set(if count > 1 { SPREADS } else { 0 });
    }

    pub(crate) fn count(&self) -> usize {
        self.count.get()
    }

    /// If this is a fork's, has the loop run again on one thread.
    pub(crate) fn give_up(&self) {
        self.has_stopped.set(true);
    }

    /// How many loops were spread in vain.
    pub fn loops_redone(&self) -> usize {
        self.redone.get()
    }
}

impl CheckState {
    /// Runs so many rounds of a `parallel forall` of `checker`, whose state this is.
    pub fn in_rounds<C>(
        &self,
        checker: &C,
        spread: Option<Spread<C>>,
        rounds: usize,
        round: &Round<C>,
    ) -> Result<(), Stop> {
        let spreads = &self.threads.spreads;
        let is_plain = || {
            !self.depth.is_exceeded.get()
                && self.regions.is_empty()
                && !self.types.instance().is_some()
        };
        if let Some(spread) = spread.filter(|_| rounds > 1 && spreads.get() > 0 && is_plain()) {
            spreads.set(spreads.get() - 1);
            if spread(checker, 0..rounds, round) {
                return Ok(());
            }
        }
        (0..rounds).try_for_each(|index| round(checker, index))
    }

    /// Runs one round on a fork, and tells whether its work can still be kept.
    pub fn run_round(&self, index: usize, round: impl FnOnce() -> Result<(), Stop>) -> bool {
        let Threads { rounds_of_reports, has_stopped, .. } = &self.threads;
        has_stopped.set(round().is_err() || has_stopped.get());
        rounds_of_reports.borrow_mut().resize(self.messages.reports.borrow().len(), index);
        !self.is_void()
    }

    /// Whether what this fork has done depends on the rounds before, or ends the loop.
    pub(crate) fn is_void(&self) -> bool {
        self.threads.has_stopped.get()
            || self.depth.is_exceeded.get()
            || self.messages.assumed_first.get()
    }

    /// Takes over the types of the forks, and their messages in the order of their rounds, and tells
    /// whether it did. For that they must be `independent`, also in the nodes that they have checked.
    pub fn settle(&self, forks: &[&Self], independent: bool) -> bool {
        let types: Vec<_> = forks.iter().map(|fork| &fork.types).collect();
        if !independent || !self.types.take_over(&types) {
            self.threads.redone.set(self.threads.redone.get() + 1);
            return false;
        }
        let (mut reports, mut seen) = (Vec::new(), self.messages.seen_count());
        let mut trouble = self.messages.trouble.get();
        for Self { threads, messages, .. } in forks {
            reports
                .extend(threads.rounds_of_reports.take().into_iter().zip(messages.reports.take()));
            seen = seen.wrapping_add(messages.seen_count());
            trouble = trouble.wrapping_add(messages.trouble.get());
        }
        reports.sort_by_key(|(round, _)| *round);
        reports.into_iter().for_each(|(_, report)| self.messages.report(report));
        self.messages.trouble.set(trouble);
        self.messages.set_seen_count(seen);
        true
    }
}
