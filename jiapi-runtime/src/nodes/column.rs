//! A value for some of the nodes. While those are few, they are on pages that are made as they are
//! needed; where they are many, one array is quicker and hardly larger.

use super::arena::append;
use crate::NodeId;
use crate::storage::zeros;
use crate::values::{Value, Word};

/// Few enough that an attribute of one node in a hundred takes little room.
const PAGE: usize = 16;
/// The array is made once one page in so many is: it then takes at most so many times their room.
const DENSE: usize = 4;
/// A tree of up to so many pages starts with the array, which takes one allocation.
const FEW: usize = 32;
/// So many pages tell how dense the rest will be.
const SAMPLE: usize = 64;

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

/// A word for each node.
#[derive(Default)]
struct Words {
    all: Vec<u32>,
    /// Until there is that array, for each `PAGE` nodes the number of their page, counted from 1.
    index: Vec<u32>,
    pages: Vec<[u32; PAGE]>,
    /// The first and the last place in `index` that has a page.
    span: (usize, usize),
}

impl Words {
    #[inline(always)]
    fn get(&self, node: usize) -> u32 {
        self.all.get(node).copied().unwrap_or_else(|| {
            let number = self.index.get(node / PAGE).map_or(0, |&number| number as usize);
            self.pages.get(number.wrapping_sub(1)).map_or(UNSET, |page| page[node % PAGE])
        })
    }

    #[inline(always)]
    fn get_mut(&mut self, node: usize, nodes: usize) -> &mut u32 {
        if node < self.all.len() { &mut self.all[node] } else { self.on_page(node, nodes) }
    }

    #[inline(never)]
    fn on_page(&mut self, node: usize, nodes: usize) -> &mut u32 {
        let (at, all_pages) = (node / PAGE, nodes.max(node) / PAGE + 1);
        if let Some(&number @ 1..) = self.index.get(at) {
            return &mut self.pages[number as usize - 1][node % PAGE];
        }
        let (first, last) = if self.pages.is_empty() { (at, at) } else { self.span };
        self.span = (first.min(at), last.max(at));
        let count = self.pages.len() + 1;
        let among = if count < SAMPLE { all_pages } else { self.span.1 - self.span.0 };
        if !self.all.is_empty() || all_pages <= FEW || count * DENSE >= among {
            self.spread(all_pages.max(self.index.len()) * PAGE);
            return &mut self.all[node];
        }
        if self.index.is_empty() {
            self.index = zeros(all_pages);
        }
        self.index.resize(self.index.len().max(all_pages), 0);
        self.index[at] = count as u32;
        self.pages.push([UNSET; PAGE]);
        &mut self.pages[count - 1][node % PAGE]
    }

    fn spread(&mut self, nodes: usize) {
        if !self.all.is_empty() {
            return self.all.resize(nodes, UNSET);
        }
        self.all = zeros(nodes);
        let (index, pages) = (std::mem::take(&mut self.index), std::mem::take(&mut self.pages));
        for (words, number) in self.all.chunks_mut(PAGE).zip(index).filter(|(_, at)| *at > 0) {
            words.copy_from_slice(&pages[number as usize - 1]);
        }
    }
}

/// A value for some of the nodes. A node without one costs at most four bytes, however large values are.
pub struct Column<V> {
    words: Words,
    values: Vec<Option<V>>,
}

impl<V> Default for Column<V> {
    fn default() -> Self {
        Column { words: Words::default(), values: Vec::new() }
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
        column.words.pages.shrink_to_fit();
        column.values.shrink_to_fit();
        column
    }

    /// The value on `node`.
    #[inline]
    pub fn get(&self, node: NodeId) -> Option<V> {
        self.value(self.word(node.index()))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.words.all.is_empty() && self.words.pages.is_empty()
    }

    #[inline(always)]
    pub(super) fn word(&self, node: usize) -> u32 {
        self.words.get(node)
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
        let word = self.words.get_mut(node, nodes);
        match V::WORD {
            Some((to_word, _)) => *word = value.map_or(NIL, |value| to_word(&value) + FIRST),
            None if *word == UNSET => *word = append(&mut self.values, value) + FIRST,
            None => self.values[(*word - FIRST) as usize] = value,
        }
    }
}
