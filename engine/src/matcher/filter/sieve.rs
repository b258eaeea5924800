//! The vector loops of the prefilter. Each tests up to three bytes near every position, 64 positions at a time.

use crate::analysis::byteset::ByteSet;
use crate::analysis::shape::{BEHIND, WIDTH};
use crate::matcher::simd::Simd;

/// Positions that are tested at once.
pub(super) const BLOCK: usize = 64;
/// The bytes that are read for them, from [`BEHIND`] before the first. Any entry modulo 32 stays inside.
const VIEW: usize = BLOCK + 32;
const _: () = assert!(WIDTH <= 32);

/// A test of the byte at one entry of a shape.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probe<T> {
    pub entry: usize,
    pub test: T,
}

/// Passes bytes that equal `value` in the bits of `mask`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Masked {
    pub value: u8,
    pub mask: u8,
}

/// For each nibble of a byte, which of eight buckets of shapes allow it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Buckets {
    pub low: [u8; 16],
    pub high: [u8; 16],
}

#[derive(Clone, Debug)]
pub(super) enum Sieve {
    /// The fastest, for literals.
    Exact(Vec<Probe<u8>>),
    /// For literals in either case, and small ranges.
    Masked(Vec<Probe<Masked>>),
    /// For classes. A position also passes if its own byte is in the last set.
    Sets(Vec<Probe<ByteSet>>, Option<ByteSet>),
    /// For alternatives: a position passes if one bucket passes all probes. This is Hyperscan's Teddy.
    Buckets(Vec<Probe<Buckets>>),
}

/// The positions that pass in one block.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hits {
    pub start: usize,
    pub bits: u64,
}

/// Calls `$scan` with the probes as an array, so that the loop over them is unrolled, and as they were.
macro_rules! unrolled {
    ($probes:expr, |$array:ident| $scan:expr) => {
        match $probes[..] {
            [a] => {
                let $array = ([a], &$probes[..]);
                $scan
            }
            [a, b] => {
                let $array = ([a, b], &$probes[..]);
                $scan
            }
            [a, b, c, ..] => {
                let $array = ([a, b, c], &$probes[..]);
                $scan
            }
            [] => unreachable!("a sieve has a probe"),
        }
    };
}

impl Sieve {
    /// The first block from `from` on that has hits, or else one without that starts at or after `to`.
    #[inline(always)]
    pub fn scan<S: Simd>(&self, simd: S, text: &[u8], from: usize, to: usize) -> Hits {
        simd.enable(
            #[inline(always)]
            move || match self {
                Self::Exact(probes) => {
                    unrolled!(probes, |probes| scan(simd, text, from, to, probes, None))
                }
                Self::Masked(probes) => {
                    unrolled!(probes, |probes| scan(simd, text, from, to, probes, None))
                }
                Self::Sets(probes, None) => {
                    unrolled!(probes, |probes| scan(simd, text, from, to, probes, None))
                }
                Self::Sets(probes, Some(also)) => {
                    unrolled!(probes, |probes| scan(
                        simd,
                        text,
                        from,
                        to,
                        probes,
                        Some(also)
                    ))
                }
                Self::Buckets(probes) => {
                    unrolled!(probes, |probes| scan(simd, text, from, to, probes, None))
                }
            },
        )
    }
}

/// How the results of several probes add up.
trait Test: Copy {
    fn apply<S: Simd>(&self, simd: S, bytes: S::Vector) -> S::Vector;

    #[inline(always)]
    fn combine<S: Simd>(simd: S, a: S::Vector, b: S::Vector) -> S::Vector {
        simd.or(a, b)
    }

    /// Zero for the positions that pass.
    #[inline(always)]
    fn verdict<S: Simd>(_: S, combined: S::Vector) -> S::Vector {
        combined
    }
}

impl Test for u8 {
    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, bytes: S::Vector) -> S::Vector {
        simd.xor(bytes, simd.splat(*self))
    }
}

impl Test for Masked {
    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, bytes: S::Vector) -> S::Vector {
        simd.xor(
            simd.and(bytes, simd.splat(self.mask)),
            simd.splat(self.value),
        )
    }
}

impl Test for ByteSet {
    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, bytes: S::Vector) -> S::Vector {
        simd.outside(self, bytes)
    }
}

impl Test for Buckets {
    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, bytes: S::Vector) -> S::Vector {
        let low = simd.look_up(&self.low, simd.and(bytes, simd.splat(15)));
        simd.and(low, simd.look_up(&self.high, simd.high_nibbles(bytes)))
    }

    #[inline(always)]
    fn combine<S: Simd>(simd: S, a: S::Vector, b: S::Vector) -> S::Vector {
        simd.and(a, b)
    }

    #[inline(always)]
    fn verdict<S: Simd>(simd: S, combined: S::Vector) -> S::Vector {
        simd.is_zero(combined)
    }
}

#[inline(always)]
fn scan<S: Simd, T: Test, const N: usize>(
    simd: S,
    text: &[u8],
    from: usize,
    to: usize,
    (probes, all_probes): ([Probe<T>; N], &[Probe<T>]),
    also: Option<&ByteSet>,
) -> Hits {
    // The last byte of a window may be a CR whose LF is not known, so it counts as outside the text.
    let text = &text[..text.len().saturating_sub(1)];
    let mut start = from;
    while start < to {
        while let Some(view) = text
            .get(start.wrapping_sub(BEHIND)..)
            .and_then(<[u8]>::first_chunk)
        {
            let low = half(simd, view, 0, &probes, also);
            let high = half(simd, view, 32, &probes, also);
            if simd.top_bits(simd.or(low, high)) != 0 {
                return Hits {
                    start,
                    bits: join(simd, low, high),
                };
            }
            start += BLOCK;
            if start >= to {
                return Hits { start, bits: 0 };
            }
        }
        let bits = simd.enable(
            #[inline(always)]
            move || block_at_edge(simd, text, start, all_probes, also),
        );
        if bits != 0 {
            return Hits { start, bits };
        }
        start += BLOCK;
    }
    Hits { start, bits: 0 }
}

/// A probe passes whatever lies outside the text. So the probes are taken one by one, which is a little looser.
#[inline(always)]
fn block_at_edge<S: Simd, T: Test>(
    simd: S,
    text: &[u8],
    start: usize,
    probes: &[Probe<T>],
    also: Option<&ByteSet>,
) -> u64 {
    let (view, mut bits) = (padded_view(text, start), u64::MAX);
    for probe in probes.chunks(1) {
        let passing = join(
            simd,
            half(simd, &view, 0, probe, also),
            half(simd, &view, 32, probe, also),
        );
        bits &= passing | beyond_text(text, start, probe[0].entry);
    }
    bits | also.map_or(0, |_| beyond_text(text, start, BEHIND))
}

#[inline(always)]
fn join<S: Simd>(simd: S, low: S::Vector, high: S::Vector) -> u64 {
    u64::from(simd.top_bits(low)) | u64::from(simd.top_bits(high)) << 32
}

/// All ones for those of 32 positions that pass.
#[inline(always)]
fn half<S: Simd, T: Test>(
    simd: S,
    view: &[u8; VIEW],
    skip: usize,
    probes: &[Probe<T>],
    also: Option<&ByteSet>,
) -> S::Vector {
    let mut combined = probes[0]
        .test
        .apply(simd, load(simd, view, skip, probes[0].entry));
    for probe in &probes[1..] {
        combined = T::combine(
            simd,
            combined,
            probe.test.apply(simd, load(simd, view, skip, probe.entry)),
        );
    }
    let verdict = T::verdict(simd, combined);
    simd.is_zero(match also {
        Some(also) => simd.and(verdict, simd.outside(also, load(simd, view, skip, BEHIND))),
        None => verdict,
    })
}

#[inline(always)]
fn load<S: Simd>(simd: S, view: &[u8; VIEW], skip: usize, entry: usize) -> S::Vector {
    simd.load(view[skip + entry % 32..].first_chunk().unwrap_or(&[0; 32]))
}

#[inline(never)]
fn padded_view(text: &[u8], start: usize) -> [u8; VIEW] {
    let (mut view, missing) = ([0; VIEW], BEHIND.saturating_sub(start));
    let present = text.get(start.saturating_sub(BEHIND)..).unwrap_or_default();
    let len = present.len().min(VIEW - missing);
    view[missing..missing + len].copy_from_slice(&present[..len]);
    view
}

/// The positions of a block for which `entry` lies outside the text.
fn beyond_text(text: &[u8], start: usize, entry: usize) -> u64 {
    let first_few = |count: usize| {
        if count < BLOCK {
            (1 << count) - 1
        } else {
            u64::MAX
        }
    };
    first_few(BEHIND.saturating_sub(start + entry))
        | !first_few((text.len() + BEHIND).saturating_sub(start + entry))
}
