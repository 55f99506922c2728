//! A hash table of positions in some other array.
//!
//! A check asks one at nearly every node. Linear probing takes a third of the instructions that
//! hashbrown's groups do for such small entries, and a miss leaves the place for the insertion.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::written_zeros;

/// Most tables of a small tree never grow past this.
const FIRST: usize = 64;
/// Up to this size a table grows fourfold, which spares two thirds of the moves.
const SMALL: usize = 1 << 16;

/// A hash whose high bits are its best.
#[inline]
pub(crate) fn hash_of(value: &(impl Hash + ?Sized)) -> u32 {
    (FxBuildHasher.hash_one(value).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

#[derive(Clone, Default)]
pub(crate) struct Index {
    /// A hash in the high half, and a position counted from 1; 0 is free. An entry is at or after
    /// the place of its hash, if need be past the capacity.
    entries: Vec<u64>,
    capacity: u32,
    /// How many more it takes before it grows.
    room: u32,
}

/// Where an entry that was not found belongs, as long as nothing is added.
#[derive(Clone, Copy)]
pub(crate) struct Vacancy {
    at: u32,
    pub(crate) hash: u32,
}

impl Index {
    /// The position with this hash that `is_wanted`.
    #[inline(always)]
    pub(crate) fn find(
        &self,
        hash: u32,
        mut is_wanted: impl FnMut(u32) -> bool,
    ) -> Result<u32, Vacancy> {
        let mut at = ((u64::from(hash) * u64::from(self.capacity)) >> 32) as usize;
        while let Some(&entry @ 1..) = self.entries.get(at) {
            if (entry >> 32) as u32 == hash && is_wanted(entry as u32 - 1) {
                return Ok(entry as u32 - 1);
            }
            at += 1;
        }
        Err(Vacancy { at: at as u32, hash })
    }

    #[inline(always)]
    pub(crate) fn fill(&mut self, Vacancy { at, hash }: Vacancy, position: u32) {
        match self.entries.get_mut(at as usize) {
            Some(entry) if self.room > 0 => {
                *entry = u64::from(hash) << 32 | u64::from(position + 1);
                self.room -= 1;
            }
            _ => self.insert(hash, position),
        }
    }

    /// Adds a position that is not there.
    #[inline(never)]
    pub(crate) fn insert(&mut self, hash: u32, position: u32) {
        if self.room == 0 {
            self.grow();
        }
        self.room -= 1;
        self.place(u64::from(hash) << 32 | u64::from(position + 1));
    }

    #[inline(always)]
    fn place(&mut self, entry: u64) {
        let mut at = (((entry >> 32) * u64::from(self.capacity)) >> 32) as usize;
        loop {
            match self.entries.get_mut(at) {
                Some(free @ 0) => return *free = entry,
                Some(_) => at += 1,
                None => return self.entries.push(entry),
            }
        }
    }

    fn grow(&mut self) {
        let old = self.capacity as usize;
        let new = FIRST.max(if old < SMALL { 4 * old } else { 2 * old });
        // The few beyond the capacity spare the last entries a reallocation.
        let entries =
            std::mem::replace(&mut self.entries, written_zeros(new + new.ilog2() as usize));
        (self.capacity, self.room) = (new as u32, ((new - old) / 8 * 5) as u32);
        entries.into_iter().filter(|&entry| entry != 0).for_each(|entry| self.place(entry));
    }
}
