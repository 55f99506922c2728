//! Reading ahead, in a tree that is too large for the processor's cache.
//!
//! A check goes down from a parent to its children and from array to array, so it would wait for each
//! line of memory in turn. But the nodes of one round of a `parallel forall` mostly follow each other, and
//! a plain loop over their lines has many on their way at once. Nothing here bears on any result.

use std::hint::black_box;
use std::ops::Range;

use crate::NodeId;

/// Nodes are read in blocks of so many.
pub(crate) const BLOCK: usize = 256;
/// More blocks than this would leave the cache again before the check came to them.
const MOST: usize = 64;
const LINE_BYTES: usize = 64;
/// What a line is taken to hold of a tree whose layout is not known.
const NODES_A_LINE: usize = 4;

/// The nodes to read before the round at `index`: in whole blocks, those up to its own that follow the
/// node of the round before.
#[inline]
pub fn nodes_of_round(rounds: &[NodeId], index: usize) -> Option<Range<usize>> {
    let [first, end] =
        [rounds.get(index.wrapping_sub(1))?, &rounds[index]].map(|node| node.index() / BLOCK + 1);
    (first < end && end - first <= MOST).then_some(first * BLOCK..end * BLOCK)
}

/// Reads a `part` of one of `items` in each line that those in `range` are on.
#[inline]
pub fn touch<T, P>(items: &[T], range: Range<usize>, part: impl Fn(&T) -> P) {
    let step = (LINE_BYTES / size_of::<T>().max(1)).max(1);
    let mut rest = items.get(range).unwrap_or_default();
    while let Some((line, later)) = rest.split_at_checked(step) {
        black_box(part(&line[0]));
        rest = later;
    }
}

/// Reads a `part` of the `items` at those `positions` that are wanted. A branch on that would often be
/// mispredicted, and so keep the reads apart.
#[inline]
pub fn touch_some<T, P>(
    items: &[T],
    positions: impl Iterator<Item = (bool, u32)>,
    part: impl Fn(&T) -> P,
) {
    for (is_wanted, position) in positions {
        let position = std::hint::select_unpredictable(is_wanted, position, 0);
        black_box(items.get(position as usize).map(&part));
    }
}

/// Reads a `part` of some of these `nodes`, in a tree that has so many in `all` and whose layout is its own.
#[inline]
pub fn touch_nodes(nodes: Range<usize>, all: usize, part: impl Fn(NodeId) -> usize) {
    let some = (nodes.start..nodes.end.min(all)).step_by(NODES_A_LINE);
    black_box(some.fold(0, |sum, node| sum ^ part(NodeId::new(node))));
}

/// How long each of a tree's `N` arrays was at the end of each block of nodes.
#[derive(Clone, Default)]
pub struct Marks<const N: usize>(Vec<[u32; N]>);

impl<const N: usize> Marks<N> {
    /// Whether a tree of so many `nodes` has just filled a block.
    #[inline(always)]
    pub fn is_due(&self, nodes: usize) -> bool {
        nodes.is_multiple_of(BLOCK)
    }

    /// Ends a block.
    pub fn push(&mut self, lengths: [usize; N]) {
        self.0.push(lengths.map(|length| length as u32));
    }

    /// Goes on with the marks of an `other` tree, which is appended to arrays of these `lengths`, and
    /// makes so many `nodes` in all. Each is right to within a block.
    pub fn append(&mut self, other: &Self, lengths: [usize; N], nodes: usize) {
        let theirs = other.0.iter().chain(std::iter::repeat(other.0.last().unwrap_or(&[0; N])));
        for mark in theirs.take(nodes / BLOCK - self.0.len()) {
            self.push(std::array::from_fn(|array| lengths[array] + mark[array] as usize));
        }
    }

    /// For whole blocks of `nodes`, what gives their part of each array.
    #[inline]
    pub fn parts(&self, nodes: &Range<usize>) -> Option<impl Fn(usize) -> Range<usize> + '_> {
        let mark = |node: usize| self.0.get((node / BLOCK).wrapping_sub(1));
        let (first, end) = (mark(nodes.start)?, mark(nodes.end)?);
        Some(|array: usize| first[array] as usize..end[array] as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_in_order_read_each_block_once_and_others_read_nothing() {
        let rounds = [10, 20, 300, 1000, 700, 100_000].map(NodeId::new);
        let read: Vec<_> = (0..rounds.len()).map(|index| nodes_of_round(&rounds, index)).collect();
        assert_eq!(read, [None, None, Some(256..512), Some(512..1024), None, None]);
    }

    /// Those of a tree of so many `nodes`, with one array that has an entry for each.
    fn marks(nodes: usize) -> Marks<1> {
        let mut marks = Marks::default();
        (1..=nodes / BLOCK).for_each(|block| marks.push([block * BLOCK]));
        marks
    }

    #[test]
    fn the_marks_of_an_appended_tree_are_right_to_within_a_block() {
        for (before, more) in [(0, 600), (255, 1), (100, 200), (300, 1000), (512, 512)] {
            let mut joined = marks(before);
            joined.append(&marks(more), [before], before + more);
            let exact = marks(before + more);
            assert_eq!(joined.0.len(), exact.0.len());
            assert!(joined.0.iter().zip(exact.0).all(|([a], [b])| a.abs_diff(b) < BLOCK as u32));
        }
    }
}
