//! A walk's part in a `parallel forall`.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use super::Walk;
use crate::fault::Stop;
use crate::footprint::Footprint;
use crate::parallel::{Fork, Round};
use crate::{NodeId, Type};

/// Forking takes time and adds a layer to each attribute, so a loop that is run again and again is
/// spread only so often.
const SPREADS: u32 = 8;

/// How a checker `C` spreads rounds over threads. It tells whether their results were kept.
pub type Spread<C> = fn(&C, Range<usize>, &Round<C>) -> bool;

/// What a fork has done in the rounds of a `parallel forall`.
#[derive(Default)]
pub(super) struct Rounds {
    footprint: Footprint,
    /// The round of each of its messages.
    of_reports: RefCell<Vec<usize>>,
    /// Whether what it did depends on the rounds before, or ends the loop.
    pub(super) is_void: Cell<bool>,
}

impl Rounds {
    /// Notes that `T(node)` was asked for, and found this in the node's slot.
    #[inline]
    pub(super) fn note(&self, node: NodeId, found: Type) {
        if found == Type::UNVISITED {
            self.footprint.write(node)
        } else {
            self.footprint.read(node)
        }
    }
}

impl Walk<'_> {
    /// Lets `parallel forall` use so many threads.
    pub fn set_threads(&self, threads: usize) {
        self.threads.set(threads);
        self.spreads.set(if threads > 1 { SPREADS } else { 0 });
    }

    /// How many threads `parallel forall` may use.
    pub fn threads(&self) -> usize {
        self.threads.get()
    }

    /// How many loops were spread in vain.
    pub fn loops_redone(&self) -> usize {
        self.redone.get()
    }

    /// Runs so many rounds of a `parallel forall` of `checker`, whose walk this is.
    pub fn in_rounds<C>(
        &self,
        checker: &C,
        spread: Option<Spread<C>>,
        rounds: usize,
        round: &Round<C>,
    ) -> Result<(), Stop> {
        if let Some(spread) =
            spread.filter(|_| rounds > 1 && self.spreads.get() > 0 && !self.endless.get())
        {
            self.spreads.set(self.spreads.get() - 1);
            if spread(checker, 0..rounds, round) {
                return Ok(());
            }
        }
        (0..rounds).try_for_each(|index| round(checker, index))
    }

    /// Runs one round on a fork, and tells whether its work can still be kept.
    pub fn run_round(&self, index: usize, round: impl FnOnce() -> Result<(), Stop>) -> bool {
        let is_ended = round().is_err() || self.endless.get();
        self.fork.as_ref().is_some_and(|fork| {
            fork.of_reports.borrow_mut().resize(self.reports.borrow().len(), index);
            fork.is_void.set(fork.is_void.get() || is_ended);
            !fork.is_void.get()
        })
    }

    /// Takes over the messages of the forks in the order of their rounds, or else undoes their work.
    pub fn settle<'f>(&self, forks: impl Iterator<Item = &'f Self>, is_kept: bool)
    where
        Self: 'f,
    {
        self.redone.set(self.redone.get() + usize::from(!is_kept));
        let mut reports = Vec::new();
        for (walk, fork) in forks.filter_map(|walk| Some((walk, walk.fork.as_ref()?))) {
            if is_kept {
                reports.extend(fork.of_reports.take().into_iter().zip(walk.reports.take()));
                self.errors_seen.set(self.errors_seen.get().wrapping_add(walk.errors_seen.get()));
            } else {
                fork.footprint
                    .written()
                    .into_iter()
                    .for_each(|node| self.types.set(node, Type::UNVISITED));
            }
        }
        reports.sort_by_key(|(round, _)| *round);
        reports.into_iter().for_each(|(_, report)| self.report(report));
    }
}

impl Fork for Walk<'_> {
    fn fork(&self) -> Self {
        let Walk { node, failed, depth, shown, .. } = self;
        let (node, failed, depth, shown) =
            (node.clone(), failed.clone(), depth.clone(), shown.clone());
        Walk {
            node,
            failed,
            depth,
            shown,
            fork: Some(Box::default()),
            is_watched: true.into(),
            ..Walk::on(self.files.clone(), self.types.clone())
        }
    }

    fn disturbs(&self, other: &Self) -> bool {
        self.fork.as_ref().zip(other.fork.as_ref()).is_some_and(|(own, other)| {
            own.is_void.get() || own.footprint.disturbs(&other.footprint)
        })
    }
}
