//! Scanning many bytes at a time. The engine's only `unsafe` code is in the AVX2 and NEON implementations of [`Simd`].
//!
//! The matchers are generic over the trait, so that a scan is inlined into their loops; [`dispatch`] picks the
//! implementation at run time.

#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code)]
mod avx2;
#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
#[expect(unsafe_code)]
mod neon;
mod portable;
#[cfg(test)]
mod tests;

#[cfg(target_arch = "x86_64")]
pub(crate) use avx2::Avx2;
#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
pub(crate) use neon::Neon;
pub(crate) use portable::Portable;

use crate::analysis::byteset::ByteSet;

/// For each high nibble, its bit in a [`ByteSet`] table.
const NIBBLE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

/// Operations on 32 bytes at once.
pub(crate) trait Simd: Copy {
    type Vector: Copy;

    /// The cost of a table look-up, where that of a byte shuffle is one.
    const LOOK_UP_COST: f32;

    /// Runs `work`, which must be inlined, in a function of its own that may use this instruction set.
    fn enable<T>(self, work: impl FnOnce() -> T) -> T;

    fn load(self, bytes: &[u8; 32]) -> Self::Vector;
    fn splat(self, byte: u8) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn high_nibbles(self, bytes: Self::Vector) -> Self::Vector;
    /// The entry for each low nibble, or zero where the top bit is set.
    fn look_up(self, table: &[u8; 16], indices: Self::Vector) -> Self::Vector;
    /// All ones where a byte is zero, and zero elsewhere.
    fn is_zero(self, bytes: Self::Vector) -> Self::Vector;
    /// The top bit of each byte.
    fn top_bits(self, bytes: Self::Vector) -> u32;

    /// Whether all bytes are zero, where each is either that or all ones.
    #[inline(always)]
    fn is_all_zero(self, bytes: Self::Vector) -> bool {
        self.top_bits(bytes) == 0
    }

    /// All ones where a byte is not in `set`.
    #[inline(always)]
    fn outside(self, set: &ByteSet, bytes: Self::Vector) -> Self::Vector {
        let [low, high] = set.tables();
        let rows = self.or(
            self.look_up(low, bytes),
            self.look_up(high, self.xor(bytes, self.splat(0x80))),
        );
        self.is_zero(self.and(rows, self.look_up(&NIBBLE_BITS, self.high_nibbles(bytes))))
    }

    /// The first position in `from..to` whose byte is not in `set`, or else the larger of the two.
    fn span(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize;

    /// The same for a set that has only ASCII members.
    fn span_ascii(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize;

    /// The last position in `from..to` whose byte is in `set`.
    fn find_last(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> Option<usize>;
}

/// The best instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    ))]
    Neon(Neon),
}

impl Level {
    pub fn detect() -> Self {
        // For timing the portable scans on a processor that has better ones.
        if cfg!(portable_scans) {
            return Self::Portable;
        }
        let best = [
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Self::Avx2),
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            Some(Self::Neon(Neon)),
            None,
        ];
        best[0].unwrap_or(Self::Portable)
    }
}

/// Evaluates an expression with `$simd` bound to the implementation for a [`Level`].
macro_rules! dispatch {
    ($level:expr, |$simd:ident| $work:expr) => {
        match $level {
            $crate::matcher::simd::Level::Portable => {
                let $simd = $crate::matcher::simd::Portable;
                $work
            }
            #[cfg(target_arch = "x86_64")]
            $crate::matcher::simd::Level::Avx2($simd) => $work,
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            $crate::matcher::simd::Level::Neon($simd) => $work,
        }
    };
}
pub(crate) use dispatch;
