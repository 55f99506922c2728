//! Finds where tokens can start and words end in 64 bytes at once. A loop over bytes, or over blanks,
//! would end in a mispredicted jump for nearly every token.

pub const WIDTH: usize = 64;

/// The bytes of a window and those after it, so many that no offset plus a length needs a test of its range.
pub type Bytes = [u8; 2 * WIDTH];

/// A bit for each byte of a window.
pub struct Window {
    /// The letters, digits and `_` of ASCII.
    words: u64,
    /// What is left of the bytes that are no blanks of ASCII, and do not go on with a word.
    starts: u64,
}

impl Window {
    #[inline(never)]
    pub fn of(bytes: &Bytes) -> Self {
        let flags: [u8; WIDTH] = std::array::from_fn(|at| {
            let byte = bytes[at];
            let is_word = byte.is_ascii_alphanumeric() | (byte == b'_');
            let is_blank = (byte == b' ') | (b'\t'..=b'\r').contains(&byte);
            u8::from(is_word) | u8::from(is_blank) << 1
        });
        // The product has the low bits of eight bytes side by side at its top.
        let gather = |flag: u32| {
            let eight = |chunk: &[u8; 8]| {
                let low_bits = u64::from_le_bytes(*chunk) >> flag & 0x0101_0101_0101_0101;
                low_bits.wrapping_mul(0x0102_0408_1020_4080) >> 56
            };
            flags.as_chunks().0.iter().rfold(0, |bits, chunk| bits << 8 | eight(chunk))
        };
        let (words, blanks) = (gather(0), gather(1));
        Window { words, starts: !blanks & !(words & words << 1) }
    }

    /// The offset and length of the next word, as far as it is in the window, or other single byte.
    #[inline(always)]
    pub fn next(&mut self) -> Option<(usize, usize)> {
        let offset = std::num::NonZero::new(self.starts)?.trailing_zeros();
        self.starts &= self.starts - 1;
        let length = (self.words >> offset).trailing_ones().max(1);
        Some((offset as usize, length as usize))
    }

    /// Passes over all before `offset`, which is in the window.
    #[inline(always)]
    pub fn skip_to(&mut self, offset: usize) {
        self.starts &= u64::MAX << offset;
    }
}
