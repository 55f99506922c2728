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
const FEW: usize = 128;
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
    /// They are here until there is that array.
    paged: Option<Box<Paged>>,
}

struct Paged {
    /// For each `PAGE` nodes the number of their page, counted from 1.
    index: Vec<u32>,
    pages: Vec<[u32; PAGE]>,
    /// The first and the last place in `index` that has a page.
    span: (usize, usize),
}

impl Paged {
    /// Adds a page at a place of the index, which has so many in `all`, unless it is time for the array.
    fn add(&mut self, at: usize, all: usize) -> bool {
        self.span = (self.span.0.min(at), self.span.1.max(at));
        let count = self.pages.len() + 1;
        let among = if count < SAMPLE { all } else { self.span.1 - self.span.0 };
        if count * DENSE >= among {
            return false;
        }
        self.index.resize(self.index.len().max(all), 0);
        self.index[at] = count as u32;
        self.pages.push([UNSET; PAGE]);
        true
    }
}

impl Words {
    #[inline(always)]
    fn get(&self, node: usize) -> u32 {
        let on_page = || {
            let Paged { index, pages, .. } = self.paged.as_deref()?;
            Some(pages.get((*index.get(node / PAGE)? as usize).wrapping_sub(1))?[node % PAGE])
        };
        self.all.get(node).copied().or_else(on_page).unwrap_or(UNSET)
    }

    #[inline(always)]
    fn set(&mut self, node: usize, word: u32, nodes: usize) {
        match self.all.get_mut(node) {
            Some(own) => *own = word,
            None => self.set_elsewhere(node, word, nodes),
        }
    }

    #[inline(never)]
    fn set_elsewhere(&mut self, node: usize, word: u32, nodes: usize) {
        let (at, all_pages) = (node / PAGE, nodes.max(node) / PAGE + 1);
        if self.all.is_empty() && (all_pages > FEW || self.paged.is_some()) {
            let new =
                || Paged { index: zeros(all_pages), pages: Vec::new(), span: (at, at) }.into();
            let paged = self.paged.get_or_insert_with(new);
            if paged.index.get(at).is_some_and(|&number| number > 0) || paged.add(at, all_pages) {
                return paged.pages[paged.index[at] as usize - 1][node % PAGE] = word;
            }
        }
        self.spread(all_pages);
        self.all[node] = word;
    }

    /// Makes the array as long as so many pages, at least.
    fn spread(&mut self, all_pages: usize) {
        match self.paged.take() {
            None if self.all.is_empty() => self.all = zeros(all_pages * PAGE),
            // A tree that is numbered as it is met would come back for each page.
            None => self.all.resize((all_pages + all_pages / 8) * PAGE, UNSET),
            Some(paged) => {
                self.all = zeros(all_pages.max(paged.index.len()) * PAGE);
                let places = self.all.chunks_mut(PAGE).zip(paged.index);
                for (words, number) in places.filter(|&(_, number)| number > 0) {
                    words.copy_from_slice(&paged.pages[number as usize - 1]);
                }
            }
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
        column.words.paged.iter_mut().for_each(|paged| paged.pages.shrink_to_fit());
        column.values.shrink_to_fit();
        column
    }

    /// The value on `node`.
    #[inline]
    pub fn get(&self, node: NodeId) -> Option<V> {
        self.value(self.word(node.index()))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.words.all.is_empty() && self.words.paged.is_none()
    }

    #[inline(always)]
    pub(super) fn word(&self, node: usize) -> u32 {
        self.words.get(node)
    }

    /// The same, if it is in the array.
    #[inline(always)]
    pub(super) fn word_in_array(&self, node: usize) -> Option<u32> {
        self.words.all.get(node).copied()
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
        let word = match V::WORD {
            Some((to_word, _)) => value.map_or(NIL, |value| to_word(&value) + FIRST),
            None => match self.word(node) {
                UNSET => append(&mut self.values, value) + FIRST,
                word => return self.values[(word - FIRST) as usize] = value,
            },
        };
        self.words.set(node, word, nodes);
    }
}
