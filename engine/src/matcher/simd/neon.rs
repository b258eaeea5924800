//! The scans in NEON, which every 64-bit ARM processor has. A vector of 32 bytes is two of its registers.

use std::arch::aarch64::*;

use super::{NIBBLE_BITS, Portable, Simd};
use crate::analysis::byteset::ByteSet;

const REGISTER: usize = 16;
/// A mask of [`inside_of_16`] has this many bits for each byte.
const BITS_PER_BYTE: u32 = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon;

/// Calls intrinsics that touch no memory.
macro_rules! neon {
    ($work:expr) => {
        // SAFETY: this module is compiled only for targets that have NEON.
        unsafe { $work }
    };
}

#[inline(always)]
fn load_16(bytes: &[u8; REGISTER]) -> uint8x16_t {
    // SAFETY: the target has NEON, and the reference covers the 16 bytes that are read.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

/// All ones for each byte that is in `set`.
#[inline(always)]
fn members(set: &ByteSet, bytes: uint8x16_t) -> uint8x16_t {
    let [low, high] = set.tables();
    let tables = uint8x16x2_t(load_16(low), load_16(high));
    let nibble_bits = load_16(&NIBBLE_BITS);
    neon!({
        // The low nibble picks the entry, and the top bit the table.
        let entries = vsliq_n_u8::<4>(bytes, vshrq_n_u8::<7>(bytes));
        let bits = vqtbl1q_u8(nibble_bits, vshrq_n_u8::<4>(bytes));
        vtstq_u8(vqtbl2q_u8(tables, entries), bits)
    })
}

/// NEON has no instruction that gathers one bit from each byte, but one that gathers four.
#[inline(always)]
fn inside_of_16(set: &ByteSet, bytes: &[u8; REGISTER]) -> u64 {
    let members = members(set, load_16(bytes));
    neon!({
        let nibbles = vshrn_n_u16::<4>(vreinterpretq_u16_u8(members));
        vget_lane_u64::<0>(vreinterpret_u64_u8(nibbles))
    })
}

impl Simd for Neon {
    type Vector = [uint8x16_t; 2];

    const LOOK_UP_COST: f32 = 1.0;

    #[inline(never)]
    fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; 32]) -> Self::Vector {
        let (halves, _) = bytes.as_chunks();
        [load_16(&halves[0]), load_16(&halves[1])]
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Vector {
        [neon!(vdupq_n_u8(byte)); 2]
    }

    #[inline(always)]
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        neon!([vandq_u8(a[0], b[0]), vandq_u8(a[1], b[1])])
    }

    #[inline(always)]
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        neon!([vorrq_u8(a[0], b[0]), vorrq_u8(a[1], b[1])])
    }

    #[inline(always)]
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        neon!([veorq_u8(a[0], b[0]), veorq_u8(a[1], b[1])])
    }

    #[inline(always)]
    fn high_nibbles(self, [low, high]: Self::Vector) -> Self::Vector {
        neon!([vshrq_n_u8::<4>(low), vshrq_n_u8::<4>(high)])
    }

    #[inline(always)]
    fn look_up(self, table: &[u8; 16], indices: Self::Vector) -> Self::Vector {
        let table = load_16(table);
        // An index beyond the table gives zero, so the top bit is kept.
        let [low, high] = self.and(indices, self.splat(0x8f));
        neon!([vqtbl1q_u8(table, low), vqtbl1q_u8(table, high)])
    }

    #[inline(always)]
    fn is_zero(self, [low, high]: Self::Vector) -> Self::Vector {
        neon!([vceqzq_u8(low), vceqzq_u8(high)])
    }

    #[inline(always)]
    fn top_bits(self, [low, high]: Self::Vector) -> u32 {
        let weights = load_16(&NIBBLE_BITS);
        neon!({
            let low = vandq_u8(vcltzq_s8(vreinterpretq_s8_u8(low)), weights);
            let high = vandq_u8(vcltzq_s8(vreinterpretq_s8_u8(high)), weights);
            let pairs = vpaddq_u8(low, high);
            let fours = vpaddq_u8(pairs, pairs);
            vgetq_lane_u32::<0>(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)))
        })
    }

    #[inline(always)]
    fn is_all_zero(self, [low, high]: Self::Vector) -> bool {
        neon!(vmaxvq_u32(vreinterpretq_u32_u8(vorrq_u8(low, high)))) == 0
    }

    #[inline(always)]
    fn outside(self, set: &ByteSet, [low, high]: Self::Vector) -> Self::Vector {
        self.is_zero([members(set, low), members(set, high)])
    }

    #[inline(always)]
    fn span(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize {
        let mut at = from;
        while at < to {
            let Some(bytes) = text[at..].first_chunk() else {
                return Portable.span(set, text, at, to);
            };
            let inside = inside_of_16(set, bytes);
            if inside != u64::MAX {
                return to.min(at + (inside.trailing_ones() / BITS_PER_BYTE) as usize);
            }
            at += REGISTER;
        }
        to.max(from)
    }

    #[inline(always)]
    fn span_ascii(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize {
        self.span(set, text, from, to)
    }

    #[inline(always)]
    fn find_last(self, set: &ByteSet, text: &[u8], from: usize, mut to: usize) -> Option<usize> {
        while to > from
            && let Some(bytes) = text.get(..to).and_then(<[u8]>::last_chunk)
        {
            let inside = inside_of_16(set, bytes);
            if inside != 0 {
                let found = to - 1 - (inside.leading_zeros() / BITS_PER_BYTE) as usize;
                return (found >= from).then_some(found);
            }
            to -= REGISTER;
        }
        Portable.find_last(set, text, from, to)
    }
}
