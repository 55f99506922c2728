//! A value for some of the nodes.

use super::arena::append;
use super::words::Words;
use crate::NodeId;
use crate::values::{Value, Word};

/// The word of a node that has never been set, and of one that has been set to `nil`. Any other,
/// less `FIRST`, is a value that fits in a word, or else its position.
pub(super) const UNSET: u32 = 0;
const NIL: u32 = 1;
const FIRST: u32 = 2;

/// The words of truths take two bits, so that so many nodes share a place.
const PACKED: usize = 16;

/// What a column can hold.
pub trait Stored: Clone {
    /// As [`Value::WORD`].
    const WORD: Option<Word<Self>> = None;
    /// As [`Value::IS_BIT`].
    const IS_BIT: bool = false;
}

impl<V: Value> Stored for V {
    const WORD: Option<Word<Self>> = <V as Value>::WORD;
    const IS_BIT: bool = <V as Value>::IS_BIT;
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
    /// How many nodes share a place.
    const SHARE: usize = if V::IS_BIT { PACKED } else { 1 };

    /// The column of a thread.
    pub(super) fn watched() -> Self {
        Column { words: Words::watched(), values: Vec::new() }
    }

    /// Whether two threads have set a value on one node.
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let set = |words: u32| match V::IS_BIT {
            true => (words | words >> 1) & 0x5555_5555,
            false => u32::from(words != UNSET),
        };
        self.words.overlap(&other.words, |own, theirs| set(own) & set(theirs) != 0)
    }

    /// What `value` gives for each of so many `nodes`.
    pub fn of(nodes: usize, value: impl Fn(NodeId) -> Option<V>) -> Self {
        let mut column = Column::default();
        for node in 0..nodes {
            if let found @ Some(_) = value(NodeId::new(node)) {
                column.set(node, found, nodes);
            }
        }
        column.words.shrink();
        column.values.shrink_to_fit();
        column
    }

    /// The value on `node`.
    #[inline]
    pub fn get(&self, node: NodeId) -> Option<V> {
        self.value(self.word(node.index()))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The word of a node, of those at its place.
    #[inline(always)]
    fn unpacked(words: u32, node: usize) -> u32 {
        if V::IS_BIT { words >> (node % PACKED * 2) & 0b11 } else { words }
    }

    #[inline(always)]
    pub(super) fn word(&self, node: usize) -> u32 {
        Self::unpacked(self.words.get(node / Self::SHARE), node)
    }

    /// The same, if it is in the array.
    #[inline(always)]
    pub(super) fn word_in_array(&self, node: usize) -> Option<u32> {
        self.words.in_array(node / Self::SHARE).map(|words| Self::unpacked(words, node))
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
        let (place, shift) = (node / Self::SHARE, node % Self::SHARE * 2);
        let others = if V::IS_BIT { self.words.get(place) & !(0b11 << shift) } else { 0 };
        self.words.set(place, others | word << shift, nodes / Self::SHARE);
    }
}
