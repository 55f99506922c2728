//! The containers that the tables of a check are made of.

pub(crate) mod index;
pub(crate) mod shared;
pub(crate) mod stable;

/// So many defaults. Rust would ask for zeroed memory, which is slower to get for a small array.
#[inline]
pub(crate) fn defaults<T: Default>(count: usize) -> Vec<T> {
    let mut all = std::hint::black_box(Vec::with_capacity(count));
    all.resize_with(count, T::default);
    all
}

/// So many zeros. If they are many, they are the system's fresh pages, which need no filling.
#[inline]
pub(crate) fn zeros<T: Copy + Default>(count: usize) -> Vec<T> {
    if count >= 1 << 14 { vec![T::default(); count] } else { defaults(count) }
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

/// Fills an array up with defaults. It may be large and grow by little, so it does not double.
pub(crate) fn lengthen<T: Default>(array: &mut Vec<T>, length: usize) {
    if length > array.capacity() {
        array.reserve_exact(length + length / 16 - array.len());
    }
    array.resize_with(length.max(array.len()), T::default);
}
