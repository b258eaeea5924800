//! The loops that look for a pivot. Each tests some bytes near every position, 64 positions at a time.
//!
//! A prefilter may pass too much, never too little. Beyond the ends of the text it sees line breaks, which every
//! anchor that holds there allows too.

use super::pairs::Pairs;
use crate::analysis::byteset::ByteSet;
use crate::analysis::fingerprint::{BEHIND, WIDTH};
use crate::analysis::pivot::ByteRun;
use crate::matcher::simd::Simd;

/// Positions that are tested at once.
pub(super) const BLOCK: usize = 64;
/// Bytes in a vector. A block takes two.
pub(super) const LANES: usize = 32;
const VIEW: usize = BLOCK + LANES;
/// The bytes that are read for a block, from [`BEHIND`] before its first position.
pub(super) type View = [u8; VIEW];
/// The most bytes from a position on that bear on whether it passes.
pub(super) const REACH: usize = LANES - BEHIND;
const _: () = assert!(WIDTH <= LANES);

pub(super) const MAX_PROBES: usize = 8;
/// Up to this many probes are enough for most texts, and have loops of their own.
pub(super) const USUAL_PROBES: usize = 4;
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

/// A list of probes has from one to [`MAX_PROBES`].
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
    /// For more alternatives than that can tell apart.
    Pairs(Pairs),
    /// For a class with a count, and for long words. Its length is at most [`REACH`].
    Run(ByteRun),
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
                Self::Pairs(pairs) => scan_blocks(
                    text,
                    from,
                    to,
                    #[inline(always)]
                    |view| pairs.test_block(simd, view),
                ),
                Self::Run(run) => scan_blocks(
                    text,
                    from,
                    to,
                    #[inline(always)]
                    |view| starts_of_runs(simd, view, run),
                ),
            },
        )
    }

    /// The offsets of a fingerprint that its probes test, if it has probes.
    pub fn probed_offsets(&self) -> Vec<usize> {
        fn offsets<T>(probes: &[Probe<T>]) -> Vec<usize> {
            probes.iter().map(|probe| probe.offset).collect()
        }
        match self {
            Self::Exact(probes) => offsets(probes),
            Self::Masked(probes) => offsets(probes),
            Self::Buckets(probes) => offsets(probes),
            Self::Sets {
                probes,
                always_passing,
            } => [
                offsets(probes),
                Vec::from_iter(always_passing.map(|_| BEHIND)),
            ]
            .concat(),
            Self::Pairs(_) | Self::Run(_) => Vec::new(),
        }
    }
}

/// Picks the loop for this number of probes, in which the loop over them is unrolled if they are few.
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
    match *probes {
        [first] => scan(simd, text, from, to, &[first], always_passing),
        [first, second] => scan(simd, text, from, to, &[first, second], always_passing),
        [first, second, third] => scan(
            simd,
            text,
            from,
            to,
            &[first, second, third],
            always_passing,
        ),
        [first, second, third, fourth] => scan(
            simd,
            text,
            from,
            to,
            &[first, second, third, fourth],
            always_passing,
        ),
        _ => scan(simd, text, from, to, probes, always_passing),
    }
}

/// A test of 32 bytes at once. For most kinds, zero passes, and several results are combined by `or`.
pub(super) trait Test: Copy {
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
fn scan<S: Simd, T: Test>(
    simd: S,
    text: &[u8],
    from: usize,
    to: usize,
    probes: &[Probe<T>],
    always_passing: Option<&ByteSet>,
) -> Hits {
    scan_blocks(
        text,
        from,
        to,
        #[inline(always)]
        |view| {
            let low = passing(
                simd,
                probes,
                always_passing,
                #[inline(always)]
                |offset| load(simd, view, 0, offset),
            );
            let high = passing(
                simd,
                probes,
                always_passing,
                #[inline(always)]
                |offset| load(simd, view, LANES, offset),
            );
            if simd.is_all_zero(simd.or(low, high)) {
                return 0;
            }
            join(simd, low, high)
        },
    )
}

/// Gives `test` the view of one block after another, until some of its positions pass.
#[inline(always)]
fn scan_blocks(text: &[u8], from: usize, to: usize, test: impl Fn(&View) -> u64) -> Hits {
    let mut start = from;
    let mut padded;
    while start < to {
        // As many whole views as there are to scan, or else one that is padded.
        let mut views = text.get(start.wrapping_sub(BEHIND)..).unwrap_or_default();
        if views.len() < VIEW {
            padded = padded_view(text, start);
            views = &padded;
        }
        views = &views[..views.len().min(to - start - 1 + VIEW)];
        while let Some(view) = views.first_chunk() {
            let bits = test(view);
            if bits != 0 {
                return Hits { start, bits };
            }
            start += BLOCK;
            views = &views[BLOCK..];
        }
    }
    Hits { start, bits: 0 }
}

/// One bit for each position of a block.
#[inline(always)]
pub(super) fn join<S: Simd>(simd: S, low: S::Vector, high: S::Vector) -> u64 {
    u64::from(simd.top_bits(low)) | u64::from(simd.top_bits(high)) << LANES
}

/// All ones for those of 32 positions that pass. `bytes_at` gives their bytes at an offset of the fingerprint.
#[inline(always)]
pub(super) fn passing<S: Simd, T: Test>(
    simd: S,
    probes: &[Probe<T>],
    always_passing: Option<&ByteSet>,
    bytes_at: impl Fn(usize) -> S::Vector,
) -> S::Vector {
    let mut combined = probes[0].test.apply(simd, bytes_at(probes[0].offset));
    for probe in &probes[1..] {
        let result = probe.test.apply(simd, bytes_at(probe.offset));
        combined = T::combine(simd, combined, result);
    }
    let rejections = T::rejections(simd, combined);
    simd.is_zero(match always_passing {
        Some(set) => simd.and(rejections, simd.outside(set, bytes_at(BEHIND))),
        None => rejections,
    })
}

/// One bit for each position of a block at which such a run starts.
#[inline(always)]
fn starts_of_runs(simd: impl Simd, view: &View, run: &ByteRun) -> u64 {
    let mut outside = 0;
    for skip in [0, LANES, BLOCK] {
        let bytes = load(simd, view, skip, 0);
        outside |= u128::from(simd.top_bits(simd.outside(&run.bytes, bytes))) << skip;
    }
    // Each round doubles how far ahead of a position a byte outside the set rules it out.
    let mut covered = 1;
    for step in [1, 2, 4, 8] {
        if 2 * step <= run.len {
            outside |= outside >> step;
            covered = 2 * step;
        }
    }
    outside |= outside >> ((run.len - covered) % LANES);
    !(outside >> BEHIND) as u64
}

#[inline(always)]
fn load<S: Simd>(simd: S, view: &View, skip: usize, offset: usize) -> S::Vector {
    // The remainder changes nothing, but shows the compiler that no bounds check is needed.
    simd.load(
        view[skip + offset % LANES..]
            .first_chunk()
            .unwrap_or(&[0; LANES]),
    )
}

/// The view of a block, with line breaks for what lies outside the text.
#[inline(never)]
fn padded_view(text: &[u8], start: usize) -> View {
    let mut view = [b'\n'; VIEW];
    let missing = BEHIND.saturating_sub(start);
    let present = text.get(start.saturating_sub(BEHIND)..).unwrap_or_default();
    let len = present.len().min(VIEW - missing);
    view[missing..missing + len].copy_from_slice(&present[..len]);
    view
}
