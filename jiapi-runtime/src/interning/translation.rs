//! From the names of a user's own tree to the checker's, which reads one at nearly every node.

use std::cell::RefCell;

use crate::Name;
use crate::storage::index::Index;

/// A text of up to 16 bytes, as its length and its two ends, which may overlap.
#[derive(Clone, Copy, PartialEq)]
struct Short([u64; 2], u32);

impl Short {
    #[inline(always)]
    fn of(text: &str) -> Option<Short> {
        let bytes = text.as_bytes();
        let ends = if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
            (bytes.len() <= 16).then_some([*first, *last].map(u64::from_le_bytes))?
        } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
            [u32::from_le_bytes(*first).into(), u32::from_le_bytes(*last).into()]
        } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last()) {
            [u16::from_le_bytes(*first).into(), u64::from(*last)]
        } else {
            [bytes.first().copied().unwrap_or(0).into(), 0]
        };
        Some(Short(ends, bytes.len() as u32))
    }

    #[inline(always)]
    fn hash(self) -> u32 {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        ((self.0[0].wrapping_mul(ODD).rotate_left(32) ^ self.0[1]).wrapping_mul(ODD) >> 32) as u32
    }
}

/// The names that have been met in a tree.
#[derive(Clone, Default)]
pub(super) struct Translation {
    /// By the number that the tree gives it, a name counted from 1.
    numbered: RefCell<Vec<u32>>,
    short: RefCell<(Index, Vec<(Short, Name)>)>,
}

impl Translation {
    #[inline(always)]
    pub(super) fn of_number(&self, number: usize) -> Option<Name> {
        self.numbered.borrow().get(number)?.checked_sub(1).map(Name)
    }

    pub(super) fn learn(&self, number: usize, name: Name) -> Name {
        let mut numbered = self.numbered.borrow_mut();
        if numbered.len() <= number {
            numbered.resize(number + 1, 0);
        }
        numbered[number] = name.0 + 1;
        name
    }

    /// The name that `intern` gives for `text`.
    #[inline(always)]
    pub(super) fn of_text(&self, text: &str, intern: impl Fn(&str) -> Name) -> Name {
        let known = Short::of(text).and_then(|short| {
            let (index, names) = &*self.short.borrow();
            let at = index.find(short.hash(), |at| names[at as usize].0 == short).ok()?;
            Some(names[at as usize].1)
        });
        known.unwrap_or_else(|| self.of_new_text(text, intern))
    }

    #[inline(never)]
    fn of_new_text(&self, text: &str, intern: impl Fn(&str) -> Name) -> Name {
        let name = intern(text);
        if let Some(short) = Short::of(text) {
            let (index, names) = &mut *self.short.borrow_mut();
            index.insert(short.hash(), names.len() as u32);
            names.push((short, name));
        }
        name
    }
}
