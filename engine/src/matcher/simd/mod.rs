//! Scanning many bytes at a time. The engine's only `unsafe` code is in the implementations of [`Simd`].
//!
//! The matchers are generic over the trait, so that a scan is inlined into their loops; [`dispatch`] picks the
//! implementation at run time.

#[cfg(target_arch = "x86_64")]
mod avx2;

#[cfg(target_arch = "x86_64")]
pub(crate) use avx2::Avx2;

use crate::analysis::byteset::ByteSet;

pub(crate) trait Simd: Copy {
    /// Runs `work`, which must be inlined, in a function of its own that may use this instruction set.
    fn enable<T>(self, work: impl FnOnce() -> T) -> T;

    /// The first position in `from..to` whose byte is not in `set`, or else the larger of the two.
    fn span(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize;

    /// The last position in `from..to` whose byte is in `set`.
    fn find_last(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> Option<usize>;
}

/// Plain loops, for any processor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Simd for Portable {
    #[inline(never)]
    fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn span(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> usize {
        from + text.get(from..to).unwrap_or_default().iter().take_while(|&&byte| set.contains(byte)).count()
    }

    #[inline(always)]
    fn find_last(self, set: &ByteSet, text: &[u8], from: usize, to: usize) -> Option<usize> {
        Some(from + text.get(from..to)?.iter().rposition(|&byte| set.contains(byte))?)
    }
}

/// The best instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
}

impl Level {
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = Avx2::detect() {
            return Self::Avx2(avx2);
        }
        Self::Portable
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
        }
    };
}
pub(crate) use dispatch;
