//! `parallel forall` on several threads.
//!
//! Each thread gets a fork of the checker, and takes stretches of rounds in rising order. That is a
//! bet on the rounds being independent. If one fork has touched what another wrote, all their work
//! is dropped and the loop runs on one thread, so the output never depends on the threads.

pub(crate) mod footprint;
pub(crate) mod rounds;
pub(crate) mod turns;

use crate::scopes::graph::Moved;

/// A part of a checker's state.
pub trait Fork: Sized {
    /// What one thread works on. It starts out as this is now.
    fn fork(&self) -> Self;

    /// Whether this fork has done what `other` would have noticed, had they run in order.
    fn disturbs(&self, _other: &Self) -> bool {
        false
    }

    /// Takes over a fork's results. If any of its scopes are kept, they have `_moved`.
    fn join(&self, _fork: Self, _moved: Option<Moved>) {}
}

impl<T> Fork for std::cell::OnceCell<T> {
    fn fork(&self) -> Self {
        Self::new()
    }
}

/// One round of a loop, on a checker `C`.
pub type Round<'a, C> = dyn Fn(&C, usize) -> Result<(), crate::messages::fault::Stop> + Sync + 'a;

#[cfg(feature = "parallel")]
pub use self::threads::spread;

/// Without the feature `parallel`, no loop is spread.
#[cfg(not(feature = "parallel"))]
pub fn spread<C: Fork + Send + AsRef<crate::check::CheckState>>(
    _: &C,
    _: std::ops::Range<usize>,
    _: &Round<C>,
) -> bool {
    false
}

#[cfg(feature = "parallel")]
mod threads {
    use std::ops::Range;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::{Fork, Round};
    use crate::check::CheckState;

    /// So many stretches for each thread even out their loads.
    const STRETCHES: usize = 32;

    /// Runs these rounds on forks of `checker`, and tells whether their results were kept.
    pub fn spread<C: Fork + Send + AsRef<CheckState>>(
        checker: &C,
        rounds: Range<usize>,
        round: &Round<C>,
    ) -> bool {
        let threads = checker.as_ref().threads.count().min(rounds.len());
        let (stretch, next) =
            (rounds.len().div_ceil(threads * STRETCHES), AtomicUsize::new(rounds.start));
        let work = |fork: &mut C| {
            let starts = std::iter::repeat_with(|| next.fetch_add(stretch, Relaxed))
                .take_while(|&start| start < rounds.end);
            for index in starts.flat_map(|start| start..rounds.end.min(start + stretch)) {
                if !fork.as_ref().run_round(index, || round(fork, index)) {
                    return next.store(rounds.end, Relaxed);
                }
            }
        };
        let mut forks: Vec<_> = (0..threads).map(|_| None).collect();
        rayon_core::in_place_scope(|scope| {
            // Each thread starts while the next fork is being made.
            let (own, others) = forks.split_at_mut(1);
            for fork in others.iter_mut().map(|place| place.insert(checker.fork())) {
                scope.spawn(|_| work(fork));
            }
            work(own[0].insert(checker.fork()));
        });
        let forks: Vec<_> = forks.into_iter().flatten().collect();
        let others = |a: usize| (0..threads).filter(move |&b| a != b);
        let independent = (0..threads).all(|a| others(a).all(|b| !forks[a].disturbs(&forks[b])));
        let states: Vec<_> = forks.iter().map(AsRef::as_ref).collect();
        let is_kept = checker.as_ref().settle(&states, independent);
        forks.into_iter().filter(|_| is_kept).for_each(|fork| checker.join(fork, None));
        is_kept
    }
}
