//! The scans in plain Rust, for any processor. The compiler turns the comparisons into whatever vectors it has.

use super::Simd;
use crate::analysis::byteset::ByteSet;
use std::array::from_fn;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Simd for Portable {
    type Vector = [u8; 32];

    const LOOK_UP_COST: f32 = 12.0;

    #[inline(never)]
    fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; 32]) -> [u8; 32] {
        *bytes
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> [u8; 32] {
        [byte; 32]
    }

    #[inline(always)]
    fn and(self, a: [u8; 32], b: [u8; 32]) -> [u8; 32] {
        from_fn(|at| a[at] & b[at])
    }

    #[inline(always)]
    fn or(self, a: [u8; 32], b: [u8; 32]) -> [u8; 32] {
        from_fn(|at| a[at] | b[at])
    }

    #[inline(always)]
    fn xor(self, a: [u8; 32], b: [u8; 32]) -> [u8; 32] {
        from_fn(|at| a[at] ^ b[at])
    }

    #[inline(always)]
    fn high_nibbles(self, bytes: [u8; 32]) -> [u8; 32] {
        from_fn(|at| bytes[at] >> 4)
    }

    #[inline(always)]
    fn look_up(self, table: &[u8; 16], indices: [u8; 32]) -> [u8; 32] {
        from_fn(|at| {
            if indices[at] < 0x80 {
                table[usize::from(indices[at] & 15)]
            } else {
                0
            }
        })
    }

    #[inline(always)]
    fn is_zero(self, bytes: [u8; 32]) -> [u8; 32] {
        from_fn(|at| if bytes[at] == 0 { 0xff } else { 0 })
    }

    #[inline(always)]
    fn top_bits(self, bytes: [u8; 32]) -> u32 {
        // The multiplication moves the top bits of eight bytes into the highest byte.
        let gather = |word: &[u8; 8]| {
            (u64::from_le_bytes(*word) & 0x8080_8080_8080_8080).wrapping_mul(0x0002_0408_1020_4081)
                >> 56
        };
        bytes
            .as_chunks()
            .0
            .iter()
            .rev()
            .fold(0, |bits, word| bits << 8 | gather(word) as u32)
    }

    #[inline(always)]
    fn outside(self, set: &ByteSet, bytes: [u8; 32]) -> [u8; 32] {
        from_fn(|at| if set.contains(bytes[at]) { 0 } else { 0xff })
    }

    #[inline(always)]
    fn span(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize {
        let bytes = text.get(from..to).unwrap_or_default();
        from + bytes.iter().take_while(|&&byte| set.contains(byte)).count()
    }

    #[inline(always)]
    fn span_ascii(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize {
        self.span(set, text, from, to)
    }

    #[inline(always)]
    fn find_last(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> Option<usize> {
        let bytes = text.get(from..to)?;
        Some(from + bytes.iter().rposition(|&byte| set.contains(byte))?)
    }
}
