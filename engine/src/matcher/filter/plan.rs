//! Choosing a prefilter: which landmark of the pattern to look for, and by which of its bytes.
//!
//! A fixed table of rare bytes is wrong for a log, for Russian and for source code in turn, so the choice is made from
//! a sample of the text itself.

use super::sieve::{BLOCK, Buckets, Masked, Probe, Sieve};
use crate::analysis::byteset::ByteSet;
use crate::analysis::length::Length;
use crate::analysis::shape::{BEHIND, Landmark, Shape, WIDTH};
use crate::matcher::simd::Simd;
use crate::syntax::hir::Hir;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

/// Costs in nanoseconds: of a failed attempt, of going back a byte to find the start, and of one probe
/// of each kind at one position.
const ATTEMPT: f32 = 60.0;
const STEP_BACK: f32 = 3.0;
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
    /// See [`Landmark`].
    pub lead_in: Option<Arc<Hir>>,
}

impl Plan {
    /// The plan that needs no thought.
    pub fn by_first_byte(bytes: ByteSet) -> Self {
        let sieve = Sieve::Sets(
            vec![Probe {
                entry: BEHIND,
                test: bytes,
            }],
            None,
        );
        Self {
            sieve,
            distance: Length::ZERO,
            fence: ByteSet::ALL,
            lead_in: None,
        }
    }

    /// The cheapest plan for text like `text`.
    pub fn choose<S: Simd>(simd: S, landmarks: &[Landmark], text: &[u8]) -> Option<Self> {
        let sample = Sample::of(text);
        let mut best: Option<(f32, Self)> = None;
        for landmark in landmarks {
            let hit_cost = hit_cost(landmark, &sample);
            let budget = Budget {
                total: best.as_ref().map_or(f32::INFINITY, |best| best.0),
                hit_cost,
            };
            for Candidate { sieve, cost, rate } in
                candidates::<S>(&landmark.shapes, &sample, budget)
            {
                let to_beat = best.as_ref().map_or(f32::INFINITY, |best| best.0);
                // Neighbouring bytes are far from independent, so the estimate is checked against the sample.
                if (Budget {
                    total: to_beat,
                    hit_cost,
                })
                .allows(cost, rate)
                    && let rate = sample.hit_rate(simd, &sieve).midpoint(rate)
                    && cost + rate * hit_cost < to_beat
                {
                    let plan = Self {
                        sieve,
                        distance: landmark.distance,
                        fence: ByteSet::ALL - landmark.between,
                        lead_in: landmark.lead_in.clone(),
                    };
                    best = Some((cost + rate * hit_cost, plan));
                }
            }
        }
        best.map(|(_, plan)| plan)
    }
}

fn hit_cost(landmark: &Landmark, sample: &Sample) -> f32 {
    /// Further back than this the automaton that looks for the start has nearly always stopped.
    const FURTHEST: f32 = 300.0;
    if landmark.distance.is_fixed() {
        return ATTEMPT;
    }
    let run = 1.0 / (1.0 - sample.share(landmark.between)).max(1.0 / FURTHEST);
    1.3 * ATTEMPT + STEP_BACK * run.min((landmark.distance.max - landmark.distance.min) as f32)
}

/// Pieces from all over a text, and how common each byte is in them.
struct Sample<'a> {
    text: &'a [u8],
    pieces: Vec<Range<usize>>,
    shares: [f32; 256],
    /// The shares of the larger sets, which come up again and again.
    known: RefCell<FxHashMap<ByteSet, f32>>,
}

impl<'a> Sample<'a> {
    fn of(text: &'a [u8]) -> Self {
        const PIECES: usize = 16;
        let stride = text.len() / PIECES;
        let len = (stride / 4).clamp(BLOCK, 8 * BLOCK) / BLOCK * BLOCK;
        let starts = (0..PIECES).map(|piece| BEHIND + piece * stride);
        let pieces: Vec<_> = starts
            .map(|start| start..start + len)
            .filter(|piece| piece.end + BLOCK < text.len())
            .collect();
        let mut counts = [0_u32; 256];
        for piece in &pieces {
            text[piece.clone()]
                .iter()
                .for_each(|&byte| counts[usize::from(byte)] += 1);
        }
        // A byte that was not seen is rare, not impossible.
        let total = (pieces.len() * len) as f32 + 256.0 / 16.0;
        Self {
            text,
            pieces,
            known: RefCell::default(),
            shares: counts.map(|count| (count as f32 + 1.0 / 16.0) / total),
        }
    }

    fn share(&self, set: ByteSet) -> f32 {
        let sum = |set: ByteSet| set.iter().map(|byte| self.shares[usize::from(byte)]).sum();
        match set.len() {
            256 => 1.0,
            ..8 => sum(set),
            _ => *self
                .known
                .borrow_mut()
                .entry(set)
                .or_insert_with(|| sum(set)),
        }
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

/// The cost to beat, so that no time goes into sieves that cannot.
#[derive(Clone, Copy)]
struct Budget {
    total: f32,
    hit_cost: f32,
}

impl Budget {
    fn allows(self, cost: f32, rate: f32) -> bool {
        cost + rate / 2.0 * self.hit_cost < self.total
    }
}

struct Candidate {
    sieve: Sieve,
    /// Of testing one position.
    cost: f32,
    /// The share of positions that would pass if bytes were independent.
    rate: f32,
}

fn candidates<S: Simd>(shapes: &[Shape], sample: &Sample, budget: Budget) -> Vec<Candidate> {
    let mut found = Vec::new();
    let sets = union(shapes.iter());
    let masks = sets.map(masked);
    let passed = masks.map(|masked| masked.map_or(ByteSet::ALL, passed_by));
    for (entries, rate) in rarest_entries(&[passed], sample) {
        let probes: Option<Vec<_>> = entries
            .iter()
            .map(|&entry| {
                Some(Probe {
                    entry,
                    test: masks[entry]?,
                })
            })
            .collect();
        let cost = MASKED_PROBE * entries.len() as f32;
        found.extend(probes.map(|probes| {
            if probes.iter().any(|probe| probe.test.mask != 0xff) {
                return Candidate {
                    sieve: Sieve::Masked(probes),
                    cost,
                    rate,
                };
            }
            let exact = probes.iter().map(|probe| Probe {
                entry: probe.entry,
                test: probe.test.value,
            });
            Candidate {
                sieve: Sieve::Exact(exact.collect()),
                cost: cost * 0.7,
                rate,
            }
        }));
    }
    if !budget.allows(SET_PROBE, 0.0) {
        return found;
    }
    add_sets::<S>(&mut found, &sets, None, sample);
    // Little is known of what follows a wide character. Where those are rare, it is best to let them all pass.
    let is_wide = |shape: &&Shape| shape.sets[BEHIND].is_subset(ByteSet::HIGH);
    if shapes.iter().any(|shape| is_wide(&shape)) && !shapes.iter().all(|shape| is_wide(&shape)) {
        let narrow = union(shapes.iter().filter(|shape| !is_wide(shape)));
        add_sets::<S>(
            &mut found,
            &narrow,
            Some(sets[BEHIND] & ByteSet::HIGH),
            sample,
        );
    }
    if shapes.len() > 1 && budget.allows(2.0 * BUCKET_PROBE, 0.0) {
        let sets: Vec<_> = shapes.iter().map(|shape| shape.sets).collect();
        for (entries, rate) in rarest_entries(&sets, sample).into_iter().skip(1) {
            if budget.allows(BUCKET_PROBE * entries.len() as f32, rate) {
                found.push(buckets::<S>(shapes, &entries, sample));
            }
        }
    }
    found
}

fn union<'a>(shapes: impl Iterator<Item = &'a Shape>) -> [ByteSet; WIDTH] {
    shapes.fold([ByteSet::EMPTY; WIDTH], |all, shape| {
        std::array::from_fn(|entry| all[entry] | shape.sets[entry])
    })
}

fn add_sets<S: Simd>(
    found: &mut Vec<Candidate>,
    sets: &[ByteSet; WIDTH],
    also: Option<ByteSet>,
    sample: &Sample,
) {
    for (entries, rate) in rarest_entries(&[*sets], sample) {
        let probes = entries
            .iter()
            .map(|&entry| Probe {
                entry,
                test: sets[entry],
            })
            .collect();
        let cost =
            SET_PROBE * S::LOOK_UP_COST * (entries.len() + usize::from(also.is_some())) as f32;
        let rate = rate + also.map_or(0.0, |also| sample.share(also));
        found.push(Candidate {
            sieve: Sieve::Sets(probes, also),
            cost,
            rate,
        });
    }
}

/// The best one, two and three entries to test, each with the share of positions at which some shape would pass.
fn rarest_entries(shapes: &[[ByteSet; WIDTH]], sample: &Sample) -> Vec<(Vec<usize>, f32)> {
    let shares: Vec<[f32; WIDTH]> = shapes
        .iter()
        .map(|sets| sets.map(|set| sample.share(set)))
        .collect();
    let (mut passing, mut entries, mut found) =
        (vec![1.0; shapes.len()], Vec::<usize>::new(), Vec::new());
    for _ in 0..MAX_PROBES {
        let rate = |entry: usize| {
            passing
                .iter()
                .zip(&shares)
                .map(|(passing, shares)| passing * shares[entry])
                .sum::<f32>()
        };
        // A byte says less next to one that is already tested.
        let rank = |entry: usize| {
            rate(entry)
                * if entries.iter().any(|e| e.abs_diff(entry) == 1) {
                    1.5
                } else {
                    1.0
                }
        };
        let useful = |entry: &usize| {
            !entries.contains(entry) && shares.iter().any(|shares| shares[*entry] < 1.0)
        };
        let Some(entry) = (0..WIDTH)
            .filter(useful)
            .min_by(|&a, &b| rank(a).total_cmp(&rank(b)))
        else {
            break;
        };
        passing
            .iter_mut()
            .zip(&shares)
            .for_each(|(passing, shares)| *passing *= shares[entry]);
        entries.push(entry);
        found.push((entries.clone(), passing.iter().sum()));
    }
    found
}

/// The tightest masked comparison that passes all of `set`, unless it passes much else.
fn masked(set: ByteSet) -> Option<Masked> {
    let first = set.iter().next().filter(|_| set.len() <= 16)?;
    let differing = set.iter().try_fold(0, |bits: u8, byte| {
        Some(bits | byte ^ first).filter(|bits| bits.count_ones() <= 4)
    })?;
    Some(Masked {
        value: first & !differing,
        mask: !differing,
    })
}

fn passed_by(masked: Masked) -> ByteSet {
    let free = !masked.mask;
    std::iter::successors(Some(free), |&bits| Some(bits.checked_sub(1)? & free))
        .map(|bits| masked.value | bits)
        .collect()
}

/// Puts each shape in the bucket where it lets the fewest more positions pass.
fn buckets<S: Simd>(shapes: &[Shape], entries: &[usize], sample: &Sample) -> Candidate {
    // What each bucket passes at each entry, and the share of positions that pass them all.
    let mut buckets: Vec<([ByteSet; MAX_PROBES], f32)> = Vec::new();
    for shape in shapes {
        let grown = |mut sets: [ByteSet; MAX_PROBES]| {
            sets.iter_mut()
                .zip(entries)
                .for_each(|(set, &entry)| *set = (*set | shape.sets[entry]).nibble_product());
            (
                sets,
                sets[..entries.len()]
                    .iter()
                    .map(|&set| sample.share(set))
                    .product::<f32>(),
            )
        };
        let alone = grown([ByteSet::EMPTY; _]);
        let options = buckets.iter().map(|bucket| grown(bucket.0)).enumerate();
        let best =
            options.min_by(|a, b| (a.1.1 - buckets[a.0].1).total_cmp(&(b.1.1 - buckets[b.0].1)));
        match best {
            Some((at, joined)) if buckets.len() == 8 || joined.1 - buckets[at].1 <= alone.1 => {
                buckets[at] = joined
            }
            _ => buckets.push(alone),
        }
    }
    let probe = |(index, &entry): (usize, &usize)| {
        let mut test = Buckets::default();
        for (bucket, (sets, _)) in buckets.iter().enumerate() {
            let (lows, highs) = sets[index].nibbles();
            for nibble in 0..16 {
                test.low[nibble] |= (lows >> nibble & 1).to_le_bytes()[0] << bucket;
                test.high[nibble] |= (highs >> nibble & 1).to_le_bytes()[0] << bucket;
            }
        }
        Probe { entry, test }
    };
    let sieve = Sieve::Buckets(entries.iter().enumerate().map(probe).collect());
    Candidate {
        sieve,
        cost: BUCKET_PROBE * S::LOOK_UP_COST * entries.len() as f32,
        rate: buckets.iter().map(|bucket| bucket.1).sum(),
    }
}
