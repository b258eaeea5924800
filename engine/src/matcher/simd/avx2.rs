//! The scans in AVX2.

use super::{Portable, Simd};
use crate::analysis::byteset::ByteSet;
use std::arch::x86_64::*;

/// Proof that the processor has AVX2 and the bit instructions that come with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

/// For each high nibble, its bit in a [`ByteSet`] table.
const NIBBLE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let found = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        found.then_some(Self(()))
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; 32]) -> __m256i {
        // SAFETY: `self` proves AVX2, and the reference covers the 32 bytes that are read.
        unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn table(self, table: &[u8; 16]) -> __m256i {
        // SAFETY: `self` proves AVX2, and the reference covers the 16 bytes that are read.
        unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast())) }
    }

    /// One bit for each of `bytes` that is not in `set`.
    #[inline(always)]
    fn outside(self, set: &ByteSet, bytes: __m256i) -> u32 {
        let [low, high] = set.tables();
        // SAFETY: `self` proves AVX2, and nothing here touches memory.
        unsafe {
            // A shuffle gives zero where the index has its top bit set, so each table answers for its own half.
            let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
            let rows = _mm256_or_si256(
                _mm256_shuffle_epi8(self.table(low), bytes),
                _mm256_shuffle_epi8(self.table(high), flipped),
            );
            let nibbles = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
            let hits = _mm256_and_si256(rows, _mm256_shuffle_epi8(self.table(&NIBBLE_BITS), nibbles));
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(hits, _mm256_setzero_si256())) as u32
        }
    }
}

impl Simd for Avx2 {
    #[inline(always)]
    fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        #[inline(never)]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `self` proves these features.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn span(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize {
        let mut at = from;
        while let Some(bytes) = text.get(at..).and_then(<[u8]>::first_chunk) {
            let outside = self.outside(set, self.load(bytes));
            at += outside.trailing_zeros() as usize;
            if outside != 0 || at >= to {
                return at.min(to.max(from));
            }
        }
        Portable.span(set, text, at, to)
    }

    #[inline(always)]
    fn find_last(self, set: &ByteSet, text: &[u8], from: usize, mut to: usize) -> Option<usize> {
        while to > from
            && let Some(bytes) = text.get(..to).and_then(<[u8]>::last_chunk)
        {
            let inside = !self.outside(set, self.load(bytes));
            to -= inside.leading_zeros() as usize;
            if inside != 0 {
                return (to > from).then(|| to - 1);
            }
        }
        Portable.find_last(set, text, from, to)
    }
}
