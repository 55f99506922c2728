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

/// The same for an array that will be read and then written throughout. A fresh page that is read
/// first faults twice.
pub(crate) fn written_zeros<T: Copy + Default>(count: usize) -> Vec<T> {
    const PAGE_BYTES: usize = 4096;
    let mut zeros = zeros(count);
    let firsts = zeros.iter_mut().step_by(PAGE_BYTES / size_of::<T>());
    firsts.for_each(|first| *first = std::hint::black_box(T::default()));
    zeros
}
