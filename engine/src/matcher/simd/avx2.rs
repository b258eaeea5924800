//! The scans in AVX2.

use super::{NIBBLE_BITS, Portable, Simd};
use crate::analysis::byteset::ByteSet;
use std::arch::x86_64::*;

/// Proof that the processor has AVX2 and the bit instructions that come with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let found = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        found.then_some(Self(()))
    }

    /// One bit for each of 16 bytes that is not in `set`. Most runs are short, and half-width vectors leave the
    /// backtracker's loop free of the cost of using whole ones.
    #[inline(always)]
    fn outside_of_16<const ASCII: bool>(self, set: &ByteSet, bytes: &[u8; 16]) -> u32 {
        let [low, high] = set.tables();
        // SAFETY: `self` proves AVX2, and each reference covers the 16 bytes that are read through it.
        unsafe {
            let load = |bytes: &[u8; 16]| _mm_loadu_si128(bytes.as_ptr().cast());
            let bytes = load(bytes);
            let mut rows = _mm_shuffle_epi8(load(low), bytes);
            if !ASCII {
                rows = _mm_or_si128(
                    rows,
                    _mm_shuffle_epi8(load(high), _mm_xor_si128(bytes, _mm_set1_epi8(i8::MIN))),
                );
            }
            let nibbles = _mm_and_si128(_mm_srli_epi16::<4>(bytes), _mm_set1_epi8(15));
            let hits = _mm_and_si128(rows, _mm_shuffle_epi8(load(&NIBBLE_BITS), nibbles));
            _mm_movemask_epi8(_mm_cmpeq_epi8(hits, _mm_setzero_si128())) as u32
        }
    }

    #[inline(always)]
    fn span_of<const ASCII: bool>(
        self,
        set: &ByteSet,
        text: &[u8],
        from: usize,
        to: usize,
    ) -> usize {
        let mut at = from;
        if let Some(bytes) = text.get(from..).and_then(<[u8]>::first_chunk) {
            let outside = self.outside_of_16::<ASCII>(set, bytes);
            // The extra bit stops the count at 16.
            at += (outside | 1 << 16).trailing_zeros() as usize;
            if outside != 0 || at >= to {
                return at.min(to.max(from));
            }
        } else if let Some(bytes) = text.last_chunk() {
            // The text's last 16 bytes are tested, and the bits of those before `from` dropped.
            let outside = self.outside_of_16::<ASCII>(set, bytes) | 1 << 16;
            at += (outside >> (from + 16 - text.len()).min(16)).trailing_zeros() as usize;
            return at.min(to.max(from));
        }
        self.enable(
            #[inline(always)]
            move || self.long_span(set, text, at, to),
        )
    }

    #[inline(always)]
    fn long_span(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize {
        let mut at = from;
        while at < to
            && let Some(bytes) = text.get(at..).and_then(<[u8]>::first_chunk)
        {
            let outside = self.top_bits(self.outside(set, self.load(bytes)));
            if outside != 0 {
                return to.min(at + outside.trailing_zeros() as usize);
            }
            at += 32;
        }
        if at >= to {
            return to.max(from);
        }
        // Fewer than 32 bytes are left. The text's last 32 are tested, and the bits of those before `at` dropped.
        match text.last_chunk() {
            Some(bytes) => {
                let outside =
                    u64::from(self.top_bits(self.outside(set, self.load(bytes)))) | 1 << 32;
                to.min(at + (outside >> (at + 32 - text.len())).trailing_zeros() as usize)
            }
            None => Portable.span(set, text, at, to),
        }
    }

    #[inline(always)]
    fn long_find_last(
        self,
        set: &ByteSet,
        text: &[u8],
        from: usize,
        mut to: usize,
    ) -> Option<usize> {
        while to > from
            && let Some(bytes) = text.get(..to).and_then(<[u8]>::last_chunk)
        {
            let inside = !self.top_bits(self.outside(set, self.load(bytes)));
            if inside != 0 {
                let found = to - 1 - inside.leading_zeros() as usize;
                return (found >= from).then_some(found);
            }
            to -= 32;
        }
        Portable.find_last(set, text, from, to)
    }
}

impl Simd for Avx2 {
    type Vector = __m256i;

    const LOOK_UP_COST: f32 = 1.0;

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
    fn load(self, bytes: &[u8; 32]) -> __m256i {
        // SAFETY: `self` proves AVX2, and the reference covers the 32 bytes that are read.
        unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn and(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_and_si256(a, b) }
    }

    #[inline(always)]
    fn or(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_or_si256(a, b) }
    }

    #[inline(always)]
    fn xor(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_xor_si256(a, b) }
    }

    #[inline(always)]
    fn high_nibbles(self, bytes: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { self.and(_mm256_srli_epi16::<4>(bytes), self.splat(15)) }
    }

    #[inline(always)]
    fn look_up(self, table: &[u8; 16], indices: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2, and the reference covers the 16 bytes that are read.
        unsafe {
            _mm256_shuffle_epi8(
                _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast())),
                indices,
            )
        }
    }

    #[inline(always)]
    fn is_zero(self, bytes: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_cmpeq_epi8(bytes, _mm256_setzero_si256()) }
    }

    #[inline(always)]
    fn top_bits(self, bytes: __m256i) -> u32 {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_movemask_epi8(bytes) as u32 }
    }

    #[inline(always)]
    fn span(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize {
        self.span_of::<false>(set, text, from, to)
    }

    #[inline(always)]
    fn span_ascii(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize {
        self.span_of::<true>(set, text, from, to)
    }

    #[inline(always)]
    fn find_last(self, set: &ByteSet, text: &[u8], from: usize, mut to: usize) -> Option<usize> {
        if let Some(bytes) = text.get(..to).and_then(<[u8]>::last_chunk) {
            let inside = !self.outside_of_16::<false>(set, bytes) as u16;
            to -= inside.leading_zeros() as usize;
            if inside != 0 || to <= from {
                return (to > from).then(|| to - 1);
            }
        }
        self.enable(
            #[inline(always)]
            move || self.long_find_last(set, text, from, to),
        )
    }
}
