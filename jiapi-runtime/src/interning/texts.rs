//! A table that numbers texts, made for the short ones that names are.

use crate::Text;

/// Enough for the names of most small programs.
const FIRST_CAPACITY: usize = 32;
/// From there up to so many, a table stays in the cache even with twice the room, which spares probes.
const SPARSE: usize = 4096;

/// Texts, numbered in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    pub(super) texts: Vec<Text>,
    /// A power of two of them, at most half in use. A text is in the first free one from its key's.
    /// That takes half the instructions of a table with groups, and a parser looks up every word.
    slots: Vec<Slot>,
    /// How many texts it takes before it grows.
    capacity: usize,
}

/// Packing saves a quarter of the room.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
struct Slot {
    key: Key,
    number: u32,
}

/// The bytes and the length of a short text, which is then found without a look at any other. For a
/// longer one it is a hash, with the top bit set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Key(u64);

impl Key {
    /// The most bytes that a key holds.
    pub(super) const LONGEST: usize = 7;
    const FREE: Key = Key(0);

    #[inline(always)]
    pub(super) fn of(text: &str) -> Key {
        let (bytes, length) = (text.as_bytes(), text.len());
        if let Some(&last) = bytes.last_chunk::<{ Key::LONGEST + 1 }>() {
            let add = |hash: u64, chunk: &[u8; 8]| mix(hash ^ u64::from_le_bytes(*chunk));
            let start = u64::from_le_bytes(last).rotate_left(29).wrapping_add(length as u64);
            let hash = match bytes.first_chunk() {
                Some(first) if length <= 16 => add(start, first),
                _ => bytes[..length - 1].as_chunks().0.iter().fold(mix(start), add),
            };
            return Key(hash | 1 << 63);
        }
        let packed = match (bytes.first_chunk(), bytes.last_chunk()) {
            (Some(&first), Some(&last)) => {
                let [first, last] = [first, last].map(|end| u64::from(u32::from_le_bytes(end)));
                first | last << (8 * (length - 4))
            }
            _ if length == 0 => 1,
            _ => {
                let byte = |at: usize| u64::from(bytes[at]);
                byte(0) | byte(length / 2) << 8 | byte(length - 1) << 16
            }
        };
        Key(packed | (length as u64) << 56)
    }

    /// Where the search for it starts, before that is cut to the size of the table.
    #[inline(always)]
    fn home(self) -> usize {
        mix(self.0) as usize
    }
}

/// Lets each bit bear on all the others.
#[inline(always)]
fn mix(bits: u64) -> u64 {
    let product = u128::from(bits) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// Most long names have up to 16 bytes, and comparing both their ends beats a call of `memcmp`.
#[inline(always)]
fn is_same_long(a: &str, b: &str) -> bool {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    match a.len() {
        length if length != b.len() => false,
        8..=16 => {
            (a.first_chunk::<8>() == b.first_chunk()) & (a.last_chunk::<8>() == b.last_chunk())
        }
        _ => a == b,
    }
}

impl Table {
    /// The number of `text`, whose key this is.
    #[inline(always)]
    pub(super) fn find(&self, key: Key, text: &str) -> Option<u32> {
        let (mask, mut at) = (self.slots.len().checked_sub(1)?, key.home());
        loop {
            let Slot { key: own, number } = self.slots[at & mask];
            let is_short = text.len() <= Key::LONGEST;
            if own == key && (is_short || is_same_long(&self.texts[number as usize], text)) {
                return Some(number);
            }
            if own == Key::FREE {
                return None;
            }
            at = at.wrapping_add(1);
        }
    }

    /// Adds a text that is not there yet, and gives its number.
    #[inline(always)]
    pub(super) fn add(&mut self, key: Key, text: Text) -> u32 {
        let number = self.texts.len() as u32;
        if self.texts.len() == self.capacity {
            self.grow();
        }
        self.texts.push(text);
        place(&mut self.slots, Slot { key, number });
        number
    }

    #[cold]
    fn grow(&mut self) {
        let capacity = (2 * self.texts.len()).max(FIRST_CAPACITY);
        self.texts.reserve_exact(capacity - self.texts.len());
        self.capacity = capacity;
        let spread = if (FIRST_CAPACITY + 1..=SPARSE).contains(&capacity) { 4 } else { 2 };
        let mut slots = vec![Slot { key: Key::FREE, number: 0 }; spread * capacity];
        for &slot in self.slots.iter().filter(|&&Slot { key, .. }| key != Key::FREE) {
            place(&mut slots, slot);
        }
        self.slots = slots;
    }
}

#[inline(always)]
fn place(slots: &mut [Slot], slot: Slot) {
    let (mask, mut at) = (slots.len() - 1, slot.key.home());
    while { slots[at & mask].key } != Key::FREE {
        at = at.wrapping_add(1);
    }
    slots[at & mask] = slot;
}
