//! The scans in plain Rust, for any processor. The compiler turns the comparisons into whatever vectors it has.

use super::Simd;
use crate::analysis::byteset::{ByteSet, END};
use std::array::from_fn;
use std::ops::BitOr;

/// Most runs are shorter than this. Those that are not are scanned this many bytes at a time.
const CHUNK: usize = 16;
const FEW: usize = 4;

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
    fn is_all_zero(self, bytes: [u8; 32]) -> bool {
        bytes == [0; 32]
    }

    #[inline(always)]
    fn outside(self, set: &ByteSet, bytes: [u8; 32]) -> [u8; 32] {
        from_fn(|at| if set.contains(bytes[at]) { 0 } else { 0xff })
    }

    #[inline(always)]
    fn span(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize {
        let bytes = text.get(from..to).unwrap_or_default();
        let (head, rest) = bytes.split_at(bytes.len().min(CHUNK));
        match head.iter().position(|&byte| !set.contains(byte)) {
            Some(len) => from + len,
            None if rest.is_empty() => from + head.len(),
            None => from + CHUNK + long_span(set, rest),
        }
    }

    #[inline(always)]
    fn span_ascii(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize {
        self.span(set, text, from, to)
    }

    #[inline(always)]
    fn find_last(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> Option<usize> {
        let bytes = text.get(from..to)?;
        let (rest, tail) = bytes.split_at(bytes.len().saturating_sub(CHUNK));
        match tail.iter().rposition(|&byte| set.contains(byte)) {
            Some(at) => Some(from + rest.len() + at),
            None if rest.is_empty() => None,
            None => Some(from + long_find_last(set, rest)?),
        }
    }
}

/// A set that can be tested by comparisons, for which every processor has vector instructions.
struct FewBytes {
    ascii: [u8; FEW],
    /// The top bit if it has all bytes beyond ASCII, or zero if it has none.
    high: u8,
}

impl FewBytes {
    fn of(set: ByteSet) -> Option<Self> {
        let ascii = set & ByteSet::ASCII;
        let high = set - ascii;
        if ascii.len() > FEW || !(high.is_empty() || high == ByteSet::HIGH) {
            return None;
        }
        let mut members = ascii.iter();
        Some(Self {
            ascii: from_fn(|_| members.next().unwrap_or(END)),
            high: if high.is_empty() { 0 } else { 0x80 },
        })
    }

    #[inline(always)]
    fn are_absent_from(&self, chunk: &[u8; CHUNK]) -> bool {
        let test = |byte: u8| {
            let matches = self.ascii.map(|member| u8::from(byte == member));
            matches.into_iter().fold(byte & self.high, BitOr::bitor)
        };
        chunk.iter().fold(0, |found, &byte| found | test(byte)) == 0
    }
}

#[inline(never)]
fn long_span(set: &ByteSet, bytes: &[u8]) -> usize {
    let mut passed = 0;
    if let Some(stops) = FewBytes::of(ByteSet::ALL - *set) {
        let (chunks, _) = bytes.as_chunks();
        passed = CHUNK
            * chunks
                .iter()
                .take_while(|chunk| stops.are_absent_from(chunk))
                .count();
    }
    passed
        + bytes[passed..]
            .iter()
            .take_while(|&&byte| set.contains(byte))
            .count()
}

#[inline(never)]
fn long_find_last(set: &ByteSet, bytes: &[u8]) -> Option<usize> {
    let mut end = bytes.len();
    if let Some(wanted) = FewBytes::of(*set) {
        let (_, chunks) = bytes.as_rchunks();
        end -= CHUNK
            * chunks
                .iter()
                .rev()
                .take_while(|chunk| wanted.are_absent_from(chunk))
                .count();
    }
    bytes[..end].iter().rposition(|&byte| set.contains(byte))
}
