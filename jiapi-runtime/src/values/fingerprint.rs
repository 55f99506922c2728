//! A number that stands for a value in the log of an incremental check. Unlike a hash for a table, it is
//! trusted alone, so each bit of the value bears on all of it.

use std::hash::Hasher;

use super::Value;

/// Takes in values, and gives 64 bits that two different runs of them share only by chance.
#[derive(Clone, Copy, Default)]
pub struct Fingerprint(u64);

impl Fingerprint {
    /// That of one value.
    #[inline]
    pub fn of(value: &impl Value) -> u64 {
        Self::default().and(value).finish()
    }

    /// Takes in a further value.
    #[inline]
    #[must_use]
    pub fn and(mut self, value: &impl Value) -> Self {
        value.feed(&mut self);
        self
    }

    /// Takes in the values of a collection, in their order.
    pub(crate) fn write_all<'v, V: Value + 'v>(
        &mut self,
        values: impl ExactSizeIterator<Item = &'v V>,
    ) {
        self.write_usize(values.len());
        values.for_each(|value| value.feed(self));
    }

    /// What it has come to.
    #[inline]
    pub fn number(self) -> u64 {
        self.0
    }
}

impl Hasher for Fingerprint {
    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.write_usize(bytes.len());
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            self.write_u64(u64::from_le_bytes(word));
        }
    }

    /// A step of Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators". It is one to
    /// one, so runs that differ in a single word never meet.
    #[inline]
    fn write_u64(&mut self, word: u64) {
        let bits = (self.0 ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        self.0 = bits ^ bits >> 31;
    }

    #[inline]
    fn write_u8(&mut self, word: u8) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }
}

#[cfg(test)]
mod tests {
    use super::Fingerprint;
    use crate::{List, Map, Real, Set};

    #[test]
    fn it_tells_what_equality_ignores() {
        let sets = [[1_i64, 2], [2, 1]].map(|members| Some(Set::from_iter(members)));
        assert_eq!(sets[0], sets[1]);
        assert_ne!(Fingerprint::of(&sets[0]), Fingerprint::of(&sets[1]));
        let maps = [[(1_i64, 1_i64), (2, 2)], [(2, 2), (1, 1)]].map(Map::from_iter);
        assert_ne!(Fingerprint::of(&maps[0]), Fingerprint::of(&maps[1]));
        let zeros = [0.0, -0.0].map(|zero| (true, List::from([Real::from(zero)])));
        assert_ne!(Fingerprint::of(&zeros[0]), Fingerprint::of(&zeros[1]));
    }

    #[test]
    fn it_tells_where_a_list_ends() {
        let pair = |a: &[i64], b: &[i64]| {
            Fingerprint::of(&(List::from_iter(a.to_vec()), List::from_iter(b.to_vec())))
        };
        assert_ne!(pair(&[0], &[]), pair(&[], &[0]));
    }
}
