//! The names that a file has used lately. Most are used again soon, and are found here without the
//! branches on their length that the tree's own table takes, which are hard to predict.

use jiapi_runtime::Name;

/// A method and its class use a few dozen names, which then seldom share a slot.
const SLOTS: usize = 256;

/// Each name is kept under its bytes.
pub struct Recent([Option<(Key, Name)>; SLOTS]);

/// The bytes of a word, and zeros after them. A word can end in a zero byte, but that is no part of its name.
#[derive(Clone, Copy, PartialEq)]
pub struct Key(u64, u64);

/// For each length, the bits of a key.
static MASKS: [u128; 17] = {
    let (mut masks, mut length) = ([0; _], 1);
    while length < masks.len() {
        masks[length] = u128::MAX >> (128 - 8 * length);
        length += 1;
    }
    masks
};

impl Key {
    /// The key of the first `length` bytes of `rest`, unless they are many or `rest` is short.
    #[inline(always)]
    pub fn of(rest: &[u8], length: usize) -> Option<Key> {
        let bytes = u128::from_le_bytes(*rest.first_chunk()?) & MASKS.get(length)?;
        Some(Key(bytes as u64, (bytes >> 64) as u64))
    }

    #[inline(always)]
    fn slot(self) -> usize {
        let Key(first, second) = self;
        ((first ^ second).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOTS.ilog2())) as usize
    }
}

impl Recent {
    pub fn new() -> Self {
        Recent([None; _])
    }

    #[inline(always)]
    pub fn get(&self, key: Key) -> Option<Name> {
        self.0[key.slot()].filter(|&(own, _)| own == key).map(|(_, name)| name)
    }

    pub fn set(&mut self, key: Key, name: Name) {
        self.0[key.slot()] = Some((key, name));
    }
}
