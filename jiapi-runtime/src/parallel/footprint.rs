//! The nodes whose attribute one thread of a `parallel forall` has read without having set it. Its rounds
//! count only if no other thread has set one of those.

use std::cell::RefCell;

use crate::NodeId;

/// A bit for each node.
#[derive(Default)]
pub(crate) struct Footprint(RefCell<Vec<u64>>);

#[cold]
fn lengthen(words: &mut Vec<u64>, word: usize) {
    words.resize(2 * word + 1, 0);
}

impl Footprint {
    #[inline]
    pub(crate) fn add(&self, node: NodeId) {
        let (mut words, word) = (self.0.borrow_mut(), node.index() / 64);
        if words.len() <= word {
            lengthen(&mut words, word);
        }
        words[word] |= 1 << (node.index() % 64);
    }

    /// Whether the number of one of its nodes `is_wanted`.
    pub(crate) fn any(&self, is_wanted: impl Fn(usize) -> bool) -> bool {
        self.0.borrow().iter().enumerate().any(|(word, &bits)| {
            let rests = std::iter::successors(Some(bits), |rest| Some(rest & rest.wrapping_sub(1)));
            let mut offsets = rests.take_while(|&rest| rest != 0).map(u64::trailing_zeros);
            offsets.any(|offset| is_wanted(word * 64 + offset as usize))
        })
    }
}
