//! The vector loops that look for a pivot. Each tests up to three bytes near every position, 64 positions at a time.
//!
//! A prefilter may pass too much, never too little. So near the ends of the text, where a probe has no byte to test,
//! it passes.

use crate::analysis::byteset::ByteSet;
use crate::analysis::fingerprint::{BEHIND, WIDTH};
use crate::matcher::simd::Simd;

/// Positions that are tested at once.
pub(super) const BLOCK: usize = 64;
/// Bytes in a vector. A block takes two.
const LANES: usize = 32;
/// The bytes that are read for a block, from [`BEHIND`] before its first position.
const VIEW: usize = BLOCK + LANES;
const _: () = assert!(WIDTH <= LANES);

pub(super) const MAX_PROBES: usize = 3;
/// One for each bit of a byte.
pub(super) const BUCKET_COUNT: usize = 8;

/// A test of the byte at one offset of a fingerprint.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probe<T> {
    pub offset: usize,
    pub test: T,
}

/// Passes bytes that equal `value` in the bits of `mask`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Masked {
    pub value: u8,
    pub mask: u8,
}

/// For each nibble of a byte, which of eight buckets of fingerprints allow it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Buckets {
    pub low: [u8; 16],
    pub high: [u8; 16],
}

impl Buckets {
    /// The test by which each bucket in turn passes at least the bytes of one of `sets`.
    pub fn passing(sets: impl Iterator<Item = ByteSet>) -> Self {
        let mut buckets = Self::default();
        for (bucket, set) in sets.enumerate() {
            let nibbles = set.nibbles();
            for nibble in 0..16 {
                buckets.low[nibble] |= u8::from(nibbles.low >> nibble & 1 != 0) << bucket;
                buckets.high[nibble] |= u8::from(nibbles.high >> nibble & 1 != 0) << bucket;
            }
        }
        buckets
    }
}

/// Each kind has from one to [`MAX_PROBES`] probes.
#[derive(Clone, Debug)]
pub(super) enum Prefilter {
    /// The fastest, for literals.
    Exact(Vec<Probe<u8>>),
    /// For literals in either case, and small ranges.
    Masked(Vec<Probe<Masked>>),
    /// For classes.
    Sets {
        probes: Vec<Probe<ByteSet>>,
        /// A position whose own byte is one of these passes whatever the probes say.
        always_passing: Option<ByteSet>,
    },
    /// For alternatives: a position passes if one bucket passes all probes. This is Hyperscan's Teddy.
    Buckets(Vec<Probe<Buckets>>),
}

/// The positions that pass in one block.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hits {
    pub start: usize,
    pub bits: u64,
}

impl Prefilter {
    /// The first block from `from` on that has hits, or else one without that starts at or after `to`.
    #[inline(always)]
    pub fn scan<S: Simd>(&self, simd: S, text: &[u8], from: usize, to: usize) -> Hits {
        simd.enable(
            #[inline(always)]
            move || match self {
                Self::Exact(probes) => scan_any(simd, text, from, to, probes, None),
                Self::Masked(probes) => scan_any(simd, text, from, to, probes, None),
                Self::Buckets(probes) => scan_any(simd, text, from, to, probes, None),
                // Two calls, so that each gets a loop without the test for the option.
                Self::Sets {
                    probes,
                    always_passing,
                } => match always_passing {
                    None => scan_any(simd, text, from, to, probes, None),
                    Some(set) => scan_any(simd, text, from, to, probes, Some(set)),
                },
            },
        )
    }
}

/// Picks the loop for this number of probes, in which the loop over them is unrolled.
#[inline(always)]
fn scan_any<S: Simd, T: Test>(
    simd: S,
    text: &[u8],
    from: usize,
    to: usize,
    probes: &[Probe<T>],
    always_passing: Option<&ByteSet>,
) -> Hits {
    debug_assert!((1..=MAX_PROBES).contains(&probes.len()));
    match probes.len() {
        1 => scan::<S, T, 1>(simd, text, from, to, probes, always_passing),
        2 => scan::<S, T, 2>(simd, text, from, to, probes, always_passing),
        _ => scan::<S, T, MAX_PROBES>(simd, text, from, to, probes, always_passing),
    }
}

/// A test of 32 bytes at once. For most kinds, zero passes, and several results are combined by `or`.
trait Test: Copy {
    fn apply<S: Simd>(&self, simd: S, bytes: S::Vector) -> S::Vector;

    #[inline(always)]
    fn combine<S: Simd>(simd: S, a: S::Vector, b: S::Vector) -> S::Vector {
        simd.or(a, b)
    }

    /// Zero for the positions that pass.
    #[inline(always)]
    fn rejections<S: Simd>(_: S, combined: S::Vector) -> S::Vector {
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
    fn rejections<S: Simd>(simd: S, combined: S::Vector) -> S::Vector {
        simd.is_zero(combined)
    }
}

#[inline(always)]
fn scan<S: Simd, T: Test, const N: usize>(
    simd: S,
    text: &[u8],
    from: usize,
    to: usize,
    all_probes: &[Probe<T>],
    always_passing: Option<&ByteSet>,
) -> Hits {
    let probes: [Probe<T>; N] = std::array::from_fn(|index| all_probes[index]);
    // The last byte of a window may be a CR whose LF is not known, so it counts as outside the text.
    let text = &text[..text.len().saturating_sub(1)];
    let mut start = from;
    while start < to {
        while let Some(view) = text
            .get(start.wrapping_sub(BEHIND)..)
            .and_then(<[u8]>::first_chunk)
        {
            let low = test_vector(simd, view, 0, &probes, always_passing);
            let high = test_vector(simd, view, LANES, &probes, always_passing);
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
            move || block_at_edge(simd, text, start, all_probes, always_passing),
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
    always_passing: Option<&ByteSet>,
) -> u64 {
    let view = padded_view(text, start);
    let mut bits = u64::MAX;
    for probe in probes.chunks(1) {
        let passing = join(
            simd,
            test_vector(simd, &view, 0, probe, always_passing),
            test_vector(simd, &view, LANES, probe, always_passing),
        );
        bits &= passing | beyond_text(text, start, probe[0].offset);
    }
    bits | always_passing.map_or(0, |_| beyond_text(text, start, BEHIND))
}

/// One bit for each position of a block.
#[inline(always)]
fn join<S: Simd>(simd: S, low: S::Vector, high: S::Vector) -> u64 {
    u64::from(simd.top_bits(low)) | u64::from(simd.top_bits(high)) << LANES
}

/// All ones for those of the 32 positions from `skip` on that pass.
#[inline(always)]
fn test_vector<S: Simd, T: Test>(
    simd: S,
    view: &[u8; VIEW],
    skip: usize,
    probes: &[Probe<T>],
    always_passing: Option<&ByteSet>,
) -> S::Vector {
    let mut combined = probes[0]
        .test
        .apply(simd, load(simd, view, skip, probes[0].offset));
    for probe in &probes[1..] {
        combined = T::combine(
            simd,
            combined,
            probe.test.apply(simd, load(simd, view, skip, probe.offset)),
        );
    }
    let rejections = T::rejections(simd, combined);
    simd.is_zero(match always_passing {
        Some(always_passing) => simd.and(
            rejections,
            simd.outside(always_passing, load(simd, view, skip, BEHIND)),
        ),
        None => rejections,
    })
}

#[inline(always)]
fn load<S: Simd>(simd: S, view: &[u8; VIEW], skip: usize, offset: usize) -> S::Vector {
    // The remainder changes nothing, but shows the compiler that no bounds check is needed.
    simd.load(
        view[skip + offset % LANES..]
            .first_chunk()
            .unwrap_or(&[0; LANES]),
    )
}

/// The view of a block, with zeros for what lies outside the text.
#[inline(never)]
fn padded_view(text: &[u8], start: usize) -> [u8; VIEW] {
    let mut view = [0; VIEW];
    let missing = BEHIND.saturating_sub(start);
    let present = text.get(start.saturating_sub(BEHIND)..).unwrap_or_default();
    let len = present.len().min(VIEW - missing);
    view[missing..missing + len].copy_from_slice(&present[..len]);
    view
}

/// The positions of a block for which `offset` lies outside the text.
fn beyond_text(text: &[u8], start: usize, offset: usize) -> u64 {
    let first_few = |count: usize| {
        if count < BLOCK {
            (1 << count) - 1
        } else {
            u64::MAX
        }
    };
    first_few(BEHIND.saturating_sub(start + offset))
        | !first_few((text.len() + BEHIND).saturating_sub(start + offset))
}
