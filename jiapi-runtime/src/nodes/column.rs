//! A value for each node, in pages that are made when a node of theirs first gets one.

use super::arena::append;
use crate::NodeId;
use crate::values::{Value, Word};

/// Few enough that an attribute of one node in a hundred takes little room.
const PAGE: usize = 16;

/// The word of a node that has never been set, and of one that has been set to `nil`. Any other,
/// less `FIRST`, is a value that fits in a word, or else its position.
pub(super) const UNSET: u32 = 0;
const NIL: u32 = 1;
const FIRST: u32 = 2;

/// What a column can hold.
pub trait Stored: Clone {
    /// As [`Value::WORD`].
    const WORD: Option<Word<Self>> = None;
}

impl<V: Value> Stored for V {
    const WORD: Option<Word<Self>> = <V as Value>::WORD;
}

/// A value for some of the nodes. A node without one costs at most four bytes, however large values are.
pub struct Column<V> {
    /// For each `PAGE` nodes, the number of their page, counted from 1.
    index: Vec<u32>,
    pages: Vec<[u32; PAGE]>,
    values: Vec<Option<V>>,
}

impl<V> Default for Column<V> {
    fn default() -> Self {
        Column { index: Vec::new(), pages: Vec::new(), values: Vec::new() }
    }
}

impl<V: Stored> Column<V> {
    /// What `value` gives for each of so many `nodes`.
    pub fn of(nodes: usize, value: impl Fn(NodeId) -> Option<V>) -> Self {
        let mut column = Column::default();
        for node in 0..nodes {
            if let found @ Some(_) = value(NodeId::new(node)) {
                column.set(node, found, nodes);
            }
        }
        column.pages.shrink_to_fit();
        column.values.shrink_to_fit();
        column
    }

    /// The value on `node`.
    #[inline]
    pub fn get(&self, node: NodeId) -> Option<V> {
        self.value(self.word(node.index()))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pages.is_empty()
    }

    #[inline(always)]
    pub(super) fn word(&self, node: usize) -> u32 {
        let number = self.index.get(node / PAGE).map_or(0, |&number| number as usize);
        self.pages.get(number.wrapping_sub(1)).map_or(UNSET, |page| page[node % PAGE])
    }

    #[inline(always)]
    pub(super) fn value(&self, word: u32) -> Option<V> {
        let word = word.checked_sub(FIRST)?;
        match V::WORD {
            Some((_, from_word)) => Some(from_word(word)),
            None => self.values[word as usize].clone(),
        }
    }

    /// Whether a word stands for a value.
    #[inline]
    pub(super) fn is_some(&self, word: u32) -> bool {
        word >= FIRST && (V::WORD.is_some() || self.values[(word - FIRST) as usize].is_some())
    }

    #[inline(always)]
    pub(super) fn set(&mut self, node: usize, value: Option<V>, nodes: usize) {
        let number = match self.index.get(node / PAGE) {
            Some(&number @ 1..) => number,
            _ => self.add_page(node, nodes),
        };
        let word = &mut self.pages[number as usize - 1][node % PAGE];
        match V::WORD {
            Some((to_word, _)) => *word = value.map_or(NIL, |value| to_word(&value) + FIRST),
            None if *word == UNSET => *word = append(&mut self.values, value) + FIRST,
            None => self.values[(*word - FIRST) as usize] = value,
        }
    }

    #[inline(never)]
    fn add_page(&mut self, node: usize, nodes: usize) -> u32 {
        if self.index.is_empty() {
            self.index = vec![0; nodes.max(node) / PAGE + 1];
        } else if self.index.len() <= node / PAGE {
            self.index.resize(nodes.max(node) / PAGE + 1, 0);
        }
        self.pages.push([UNSET; PAGE]);
        self.index[node / PAGE] = self.pages.len() as u32;
        self.pages.len() as u32
    }
}
