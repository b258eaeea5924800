//! Choosing a prefilter: which landmark of the pattern to look for, and by which of its bytes.
//!
//! A fixed table of rare bytes is wrong for a log, for Russian and for source code in turn, so the choice is made from
//! a sample of the text itself.

use super::sieve::{BLOCK, Buckets, Masked, Probe, Sieve};
use crate::analysis::byteset::ByteSet;
use crate::analysis::length::Length;
use crate::analysis::shape::{BEHIND, Landmark, Shape, WIDTH};
use crate::matcher::simd::Simd;
use std::ops::Range;

/// Costs in nanoseconds: of a failed attempt, and of one probe of each kind at one position.
const ATTEMPT: f32 = 60.0;
const MASKED_PROBE: f32 = 0.03;
const SET_PROBE: f32 = 0.09;
const BUCKET_PROBE: f32 = 0.07;
const MAX_PROBES: usize = 3;

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub sieve: Sieve,
    /// How far a hit is from the start of its match.
    pub distance: Length,
    /// The bytes that cannot lie between the two.
    pub fence: ByteSet,
}

impl Plan {
    /// The plan that needs no thought.
    pub fn by_first_byte(bytes: ByteSet) -> Self {
        let sieve = Sieve::Sets(vec![Probe { entry: BEHIND, test: bytes }], None);
        Self { sieve, distance: Length::ZERO, fence: ByteSet::ALL }
    }

    /// The cheapest plan for text like `text`. `starts` are the bytes at which an attempt is made.
    pub fn choose(simd: impl Simd, landmarks: &[Landmark], starts: ByteSet, text: &[u8]) -> Option<Self> {
        let sample = Sample::of(text);
        let mut best: Option<(f32, Self)> = None;
        for landmark in landmarks {
            let hit_cost = ATTEMPT * attempts_per_hit(landmark, starts, &sample);
            for Candidate { sieve, cost, rate } in candidates(&landmark.shapes, &sample) {
                let beats = |rate: f32| best.as_ref().is_none_or(|best| cost + rate * hit_cost < best.0);
                // Neighbouring bytes are far from independent, so the estimate is checked against the sample.
                if beats(rate / 2.0)
                    && let rate = sample.hit_rate(simd, &sieve).midpoint(rate)
                    && beats(rate)
                {
                    let plan =
                        Self { sieve, distance: landmark.distance, fence: ByteSet::ALL - landmark.between };
                    best = Some((cost + rate * hit_cost, plan));
                }
            }
        }
        best.map(|(_, plan)| plan)
    }
}

fn attempts_per_hit(landmark: &Landmark, starts: ByteSet, sample: &Sample) -> f32 {
    if landmark.distance.is_fixed() {
        return 1.0;
    }
    let run = 1.0 / (1.0 - sample.share(landmark.between)).max(1e-3);
    let span = run.min((landmark.distance.max - landmark.distance.min) as f32);
    // A failed attempt mostly rules out the rest of its word.
    1.3 + span * sample.share(starts).min(0.2)
}

/// Pieces from all over a text, and how common each byte is in them.
struct Sample<'a> {
    text: &'a [u8],
    pieces: Vec<Range<usize>>,
    shares: [f32; 256],
}

impl<'a> Sample<'a> {
    fn of(text: &'a [u8]) -> Self {
        const PIECES: usize = 16;
        let (stride, len) =
            (text.len() / PIECES, (text.len() / PIECES / 4).clamp(BLOCK, 8 * BLOCK) / BLOCK * BLOCK);
        let starts = (0..PIECES).map(|piece| BEHIND + piece * stride);
        let pieces: Vec<_> =
            starts.map(|start| start..start + len).filter(|piece| piece.end + BLOCK < text.len()).collect();
        let mut counts = [0_u32; 256];
        for piece in &pieces {
            text[piece.clone()].iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        }
        // A byte that was not seen is rare, not impossible.
        let total = (pieces.len() * len) as f32 + 256.0 / 16.0;
        Self { text, pieces, shares: counts.map(|count| (count as f32 + 1.0 / 16.0) / total) }
    }

    fn share(&self, set: ByteSet) -> f32 {
        if set == ByteSet::ALL { 1.0 } else { set.iter().map(|byte| self.shares[usize::from(byte)]).sum() }
    }

    fn hit_rate(&self, simd: impl Simd, sieve: &Sieve) -> f32 {
        let (mut hits, mut positions) = (0, 1);
        for piece in &self.pieces {
            let mut at = piece.start;
            while at < piece.end {
                let block = sieve.scan(simd, self.text, at, piece.end);
                hits += block.bits.count_ones();
                at = block.start + BLOCK;
            }
            positions += piece.len();
        }
        hits as f32 / positions as f32
    }
}

struct Candidate {
    sieve: Sieve,
    /// Of testing one position.
    cost: f32,
    /// The share of positions that would pass if bytes were independent.
    rate: f32,
}

fn candidates(shapes: &[Shape], sample: &Sample) -> Vec<Candidate> {
    let mut found = Vec::new();
    let sets = union(shapes.iter());
    let masks = sets.map(masked);
    let passed = masks.map(|masked| masked.map_or(ByteSet::ALL, passed_by));
    for (entries, rate) in rarest_entries(&[passed], sample) {
        let probes: Option<Vec<_>> =
            entries.iter().map(|&entry| Some(Probe { entry, test: masks[entry]? })).collect();
        let cost = MASKED_PROBE * entries.len() as f32;
        found.extend(probes.map(|probes| {
            if probes.iter().any(|probe| probe.test.mask != 0xff) {
                return Candidate { sieve: Sieve::Masked(probes), cost, rate };
            }
            let exact = probes.iter().map(|probe| Probe { entry: probe.entry, test: probe.test.value });
            Candidate { sieve: Sieve::Exact(exact.collect()), cost: cost * 0.7, rate }
        }));
    }
    add_sets(&mut found, &sets, None, sample);
    // Little is known of what follows a wide character. Where those are rare, it is best to let them all pass.
    let is_wide = |shape: &&Shape| shape.sets[BEHIND].is_subset(ByteSet::HIGH);
    if shapes.iter().any(|shape| is_wide(&shape)) && !shapes.iter().all(|shape| is_wide(&shape)) {
        let narrow = union(shapes.iter().filter(|shape| !is_wide(shape)));
        add_sets(&mut found, &narrow, Some(sets[BEHIND] & ByteSet::HIGH), sample);
    }
    if shapes.len() > 1 {
        let sets: Vec<_> = shapes.iter().map(|shape| shape.sets).collect();
        for (entries, _) in rarest_entries(&sets, sample).into_iter().skip(1) {
            found.push(buckets(shapes, &entries, sample));
        }
    }
    found
}

fn union<'a>(shapes: impl Iterator<Item = &'a Shape>) -> [ByteSet; WIDTH] {
    shapes.fold([ByteSet::EMPTY; WIDTH], |all, shape| {
        std::array::from_fn(|entry| all[entry] | shape.sets[entry])
    })
}

fn add_sets(found: &mut Vec<Candidate>, sets: &[ByteSet; WIDTH], also: Option<ByteSet>, sample: &Sample) {
    for (entries, rate) in rarest_entries(&[*sets], sample) {
        let probes = entries.iter().map(|&entry| Probe { entry, test: sets[entry] }).collect();
        let cost = SET_PROBE * (entries.len() + usize::from(also.is_some())) as f32;
        let rate = rate + also.map_or(0.0, |also| sample.share(also));
        found.push(Candidate { sieve: Sieve::Sets(probes, also), cost, rate });
    }
}

/// The best one, two and three entries to test, each with the share of positions at which some shape would pass.
fn rarest_entries(shapes: &[[ByteSet; WIDTH]], sample: &Sample) -> Vec<(Vec<usize>, f32)> {
    let shares: Vec<[f32; WIDTH]> = shapes.iter().map(|sets| sets.map(|set| sample.share(set))).collect();
    let (mut passing, mut entries, mut found) = (vec![1.0; shapes.len()], Vec::<usize>::new(), Vec::new());
    for _ in 0..MAX_PROBES {
        let rate = |entry: usize| {
            passing.iter().zip(&shares).map(|(passing, shares)| passing * shares[entry]).sum::<f32>()
        };
        // A byte says less next to one that is already tested.
        let rank = |entry: usize| {
            rate(entry) * if entries.iter().any(|e| e.abs_diff(entry) == 1) { 1.5 } else { 1.0 }
        };
        let useful =
            |entry: &usize| !entries.contains(entry) && shares.iter().any(|shares| shares[*entry] < 1.0);
        let Some(entry) = (0..WIDTH).filter(useful).min_by(|&a, &b| rank(a).total_cmp(&rank(b))) else {
            break;
        };
        passing.iter_mut().zip(&shares).for_each(|(passing, shares)| *passing *= shares[entry]);
        entries.push(entry);
        found.push((entries.clone(), passing.iter().sum()));
    }
    found
}

/// The tightest masked comparison that passes all of `set`, unless it passes much else.
fn masked(set: ByteSet) -> Option<Masked> {
    let first = set.iter().next()?;
    let differing = set
        .iter()
        .try_fold(0, |bits: u8, byte| Some(bits | byte ^ first).filter(|bits| bits.count_ones() <= 4))?;
    Some(Masked { value: first & !differing, mask: !differing })
}

fn passed_by(masked: Masked) -> ByteSet {
    let free = !masked.mask;
    std::iter::successors(Some(free), |&bits| Some(bits.checked_sub(1)? & free))
        .map(|bits| masked.value | bits)
        .collect()
}

/// The nibbles that a bucket allows at one entry: any low one with any high one.
#[derive(Clone, Copy, Default)]
struct Nibbles {
    low: u16,
    high: u16,
}

impl Nibbles {
    fn with(self, set: ByteSet) -> Self {
        let (low, high) = set.nibbles();
        Self { low: self.low | low, high: self.high | high }
    }

    fn share(self, sample: &Sample) -> f32 {
        let members = |bits: u16| (0..16).filter(move |nibble| bits >> nibble & 1 != 0);
        if (self.low, self.high) == (u16::MAX, u16::MAX) {
            return 1.0;
        }
        members(self.high)
            .map(|high| members(self.low).map(|low| sample.shares[high * 16 + low]).sum::<f32>())
            .sum()
    }
}

/// Puts each shape in the bucket where it lets the fewest more positions pass.
fn buckets(shapes: &[Shape], entries: &[usize], sample: &Sample) -> Candidate {
    let mut buckets = [([Nibbles::default(); MAX_PROBES], 0.0); 8];
    for shape in shapes {
        let grown = buckets.map(|(mut nibbles, _)| {
            nibbles
                .iter_mut()
                .zip(entries)
                .for_each(|(nibbles, &entry)| *nibbles = nibbles.with(shape.sets[entry]));
            (nibbles, nibbles[..entries.len()].iter().map(|nibbles| nibbles.share(sample)).product::<f32>())
        });
        let growth = |bucket: usize| grown[bucket].1 - buckets[bucket].1;
        let best = (0..8).min_by(|&a, &b| growth(a).total_cmp(&growth(b))).unwrap_or(0);
        buckets[best] = grown[best];
    }
    let probe = |(index, &entry): (usize, &usize)| {
        let table = |side: fn(Nibbles) -> u16| {
            let allows = move |nibble: usize, bucket: usize| {
                u8::from(side(buckets[bucket].0[index]) >> nibble & 1 != 0)
            };
            std::array::from_fn(|nibble| (0..8).map(|bucket| allows(nibble, bucket) << bucket).sum())
        };
        Probe {
            entry,
            test: Buckets { low: table(|nibbles| nibbles.low), high: table(|nibbles| nibbles.high) },
        }
    };
    let sieve = Sieve::Buckets(entries.iter().enumerate().map(probe).collect());
    Candidate {
        sieve,
        cost: BUCKET_PROBE * entries.len() as f32,
        rate: buckets.iter().map(|bucket| bucket.1).sum(),
    }
}
