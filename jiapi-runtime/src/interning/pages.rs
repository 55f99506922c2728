//! The values of one interner, by their positions.

use std::cell::OnceCell;

use crate::storage::stable::Stable;

/// Few enough that a table of two values takes little room, and one allocation serves many.
pub(super) const PAGE: usize = 16;
/// A table is quickest up to a value for every so many nodes.
const NODES_A_VALUE: usize = 4;

type Page<T> = Box<[OnceCell<T>; PAGE]>;

pub(super) struct Pages<T> {
    directory: Stable<OnceCell<Page<T>>>,
    nodes: usize,
}

impl<T> Pages<T> {
    pub(super) fn expecting(nodes: usize) -> Self {
        Pages { directory: Stable::expecting(8 + nodes / NODES_A_VALUE / PAGE), nodes }
    }

    pub(super) fn empty_copy(&self) -> Self {
        Self::expecting(self.nodes)
    }

    /// A value, if it is there and among those that were expected.
    #[inline(always)]
    pub(super) fn near(&self, position: usize) -> Option<&T> {
        self.directory.near().get(position / PAGE)?.get()?[position % PAGE].get()
    }

    #[inline]
    pub(super) fn get(&self, position: usize) -> Option<&T> {
        self.directory.get(position / PAGE)?.get()?[position % PAGE].get()
    }

    #[inline]
    pub(super) fn cell(&self, position: usize) -> &OnceCell<T> {
        let empty = || Box::new([const { OnceCell::new() }; PAGE]);
        &self.directory.make(position / PAGE).get_or_init(empty)[position % PAGE]
    }

    /// Takes over the values that `other` has on these pages.
    pub(super) fn adopt(&self, mut other: Self, pages: std::ops::Range<usize>) {
        for number in pages {
            let Some(page) = other.directory.get_mut(number).and_then(OnceCell::take) else {
                continue;
            };
            let Err(page) = self.directory.make(number).set(page) else { continue };
            for (position, cell) in (number * PAGE..).zip(*page) {
                cell.into_inner().into_iter().for_each(|value| _ = self.cell(position).set(value));
            }
        }
    }
}
