//! The nodes whose attribute one thread of a `parallel forall` has read and written. Its rounds
//! count only if no other thread has touched what it wrote.

use std::cell::RefCell;

use crate::NodeId;

#[derive(Default)]
pub(crate) struct Footprint {
    reads: RefCell<Vec<u64>>,
    writes: RefCell<Vec<u64>>,
}

#[inline]
fn mark(words: &RefCell<Vec<u64>>, node: NodeId) {
    let (mut words, word) = (words.borrow_mut(), node.index() / 64);
    if words.len() <= word {
        lengthen(&mut words, word);
    }
    words[word] |= 1 << (node.index() % 64);
}

#[cold]
fn lengthen(words: &mut Vec<u64>, word: usize) {
    words.resize(2 * word + 1, 0);
}

impl Footprint {
    #[inline]
    pub(crate) fn read(&self, node: NodeId) {
        mark(&self.reads, node);
    }

    #[inline]
    pub(crate) fn write(&self, node: NodeId) {
        mark(&self.writes, node);
    }

    /// Whether `other` has read or written something that this has written.
    pub(crate) fn disturbs(&self, other: &Footprint) -> bool {
        let writes = self.writes.borrow();
        let overlaps = |words: &RefCell<Vec<u64>>| {
            writes.iter().zip(&*words.borrow()).any(|(a, b)| a & b != 0)
        };
        overlaps(&other.reads) || overlaps(&other.writes)
    }
}
