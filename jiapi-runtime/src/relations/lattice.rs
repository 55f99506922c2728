//! The order of the atomic types, as bit tables.

use crate::Type;
use crate::values::handle::constant_type;

/// The order of `N` atomic types, which are the types numbered 1 to `N`. The generator fills the
/// tables; a row holds one bit, or one bound, for each type.
pub struct Lattice<const N: usize, const WORDS: usize> {
    /// Bit `b` of row `a` says that `a < b`.
    pub less: [[u64; WORDS]; N],
    /// The number of the least upper bound, or 0.
    pub lub: [[u16; N]; N],
    /// The number of the greatest lower bound, or 0.
    pub glb: [[u16; N]; N],
}

impl<const N: usize, const WORDS: usize> Lattice<N, WORDS> {
    #[inline]
    fn rows(a: Type, b: Type) -> Option<(usize, usize)> {
        let (a, b) = (a.index().wrapping_sub(1), b.index().wrapping_sub(1));
        (a < N && b < N).then_some((a, b))
    }

    /// Whether both are atomic and `a` is strictly below `b`.
    #[inline]
    pub fn less(&self, a: Type, b: Type) -> bool {
        Self::rows(a, b).is_some_and(|(a, b)| self.less[a][b / 64] >> (b % 64) & 1 == 1)
    }

    /// The least upper bound of two atomic types.
    #[inline]
    pub fn lub(&self, a: Type, b: Type) -> Option<Type> {
        Self::bound(&self.lub, a, b)
    }

    /// The greatest lower bound of two atomic types.
    #[inline]
    pub fn glb(&self, a: Type, b: Type) -> Option<Type> {
        Self::bound(&self.glb, a, b)
    }

    #[inline]
    fn bound(table: &[[u16; N]; N], a: Type, b: Type) -> Option<Type> {
        let (a, b) = Self::rows(a, b)?;
        (table[a][b] != 0).then(|| constant_type(table[a][b].into()))
    }
}

/// A relation among the first `N` types, which have no fields. Bit `b` of row `a` is its answer.
pub struct Answers<const N: usize>(pub [u64; N]);

impl<const N: usize> Answers<N> {
    /// The answer, if both types are among those.
    #[inline(always)]
    pub fn get(&self, a: Type, b: Type) -> Option<bool> {
        let row = self.0.get(a.0 as usize)?;
        ((b.0 as usize) < N).then(|| row >> b.0 & 1 == 1)
    }
}

/// Those of the first `N` types that have a relation with none of the others: a bit for each as its left
/// operand, and as its right.
pub struct Apart<const N: u32>(pub u64, pub u64);

impl<const N: u32> Apart<N> {
    /// Whether the answer is known to be false.
    #[inline(always)]
    pub fn has(self, a: Type, b: Type) -> bool {
        let is_among = |bits: u64, plain: Type, other: Type| {
            plain.0 < N && bits >> plain.0 & 1 == 1 && other.0 >= N && other.is_sound()
        };
        is_among(self.0, a, b) || is_among(self.1, b, a)
    }
}
