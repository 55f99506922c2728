//! The containers that the tables of a check are made of.

pub(crate) mod index;
pub(crate) mod shared;
pub(crate) mod stable;

/// So many zeros. The system's fresh pages need no filling, but a small array is quicker to get from
/// an allocator that is not asked for that.
#[inline]
pub(crate) fn zeros<T: Copy + Default>(count: usize) -> Vec<T> {
    if count >= 1 << 14 {
        return vec![T::default(); count];
    }
    let mut zeros = std::hint::black_box(Vec::with_capacity(count));
    zeros.resize(count, T::default());
    zeros
}
