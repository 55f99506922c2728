//! The values of one interner, by their positions.

use std::cell::OnceCell;

use crate::storage::stable::Stable;

/// Few enough that a table of two values takes little room, and one allocation serves many.
pub(super) const PAGE: usize = 16;
/// A table is quickest up to a value for every so many nodes.
const NODES_A_VALUE: usize = 4;

type Page<T> = Box<[OnceCell<T>; PAGE]>;

pub(super) struct Pages<T> {
    /// It is made with the first value: many tables of a small tree have none.
    directory: OnceCell<Stable<OnceCell<Page<T>>>>,
    nodes: usize,
}

impl<T> Pages<T> {
    pub(super) fn for_tree(nodes: usize) -> Self {
        Pages { directory: OnceCell::new(), nodes }
    }

    pub(super) fn empty_copy(&self) -> Self {
        Self::for_tree(self.nodes)
    }

    /// A value, if it is there and among those that were expected.
    #[inline(always)]
    pub(super) fn near(&self, position: usize) -> Option<&T> {
        self.directory.get()?.near().get(position / PAGE)?.get()?[position % PAGE].get()
    }

    #[inline]
    pub(super) fn get(&self, position: usize) -> Option<&T> {
        self.directory.get()?.get(position / PAGE)?.get()?[position % PAGE].get()
    }

    #[inline]
    fn page(&self, number: usize) -> &OnceCell<Page<T>> {
        let directory = || Stable::expecting(8 + self.nodes / NODES_A_VALUE / PAGE);
        self.directory.get_or_init(directory).make(number)
    }

    #[inline]
    pub(super) fn cell(&self, position: usize) -> &OnceCell<T> {
        let empty = || Box::new([const { OnceCell::new() }; PAGE]);
        &self.page(position / PAGE).get_or_init(empty)[position % PAGE]
    }

    /// Takes over the values that `other` has on these pages.
    pub(super) fn adopt(&self, other: Self, pages: std::ops::Range<usize>) {
        let Some(mut other) = other.directory.into_inner() else { return };
        for number in pages {
            let Some(page) = other.get_mut(number).and_then(OnceCell::take) else { continue };
            let Err(page) = self.page(number).set(page) else { continue };
            for (position, cell) in (number * PAGE..).zip(*page) {
                cell.into_inner().into_iter().for_each(|value| _ = self.cell(position).set(value));
            }
        }
    }
}
