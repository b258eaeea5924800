//! Proposes prefilters for a pivot, and estimates what each would cost.
//!
//! The cost for each byte of text is that of scanning it, plus the chance of a hit there times the cost of a hit. More
//! probes, and more exact ones, raise the first and lower the second. All costs are rough times, in units of
//! about half a nanosecond.

use super::pairs::{self, Pairs};
use super::prefilter::{
    BUCKET_COUNT, Buckets, MAX_PROBES, Masked, Prefilter, Probe, REACH, USUAL_PROBES,
};
use super::sample::Sample;
use crate::analysis::byteset::ByteSet;
use crate::analysis::fingerprint::{BEHIND, ByteSets, Fingerprint, WIDTH, merged};
use crate::analysis::pivot::{ByteRun, Pivot};
use crate::matcher::simd::Simd;
use crate::matcher::tuning::TINY;

/// A failed attempt.
const ATTEMPT: f32 = 60.0;
/// The same with the set-up of a search for its start.
const ATTEMPT_WITH_SEARCH: f32 = 1.3 * ATTEMPT;
/// Going back one byte in that search.
const STEP_BACK: f32 = 3.0;
/// Further back than this, it has nearly always stopped.
const MAX_STEPS_BACK: f32 = 300.0;

// One probe of each kind, at one position.
const MASKED_PROBE: f32 = 0.03;
const EXACT_PROBE: f32 = 0.7 * MASKED_PROBE;
const SET_PROBE: f32 = 0.09;
const BUCKET_PROBE: f32 = 0.07;
const RUN_TEST: f32 = 1.5 * SET_PROBE;
const PAIRS_TEST: f32 = if TINY { 0.0 } else { 0.9 };

/// More fingerprints than this are merged before they are sorted into buckets.
const MAX_BUCKETED: usize = 48;
/// In choosing a branch's pivot, none counts as rarer than this, so that the way back from it has its weight.
const RAREST_PIVOT: f32 = 1e-6;

/// A byte says less next to one that is already tested, so it is ranked as if it passed this many times as often.
const NEIGHBOUR_PENALTY: f32 = 1.5;
/// More than the usual probes are tried while this share of positions would pass, as in a text of few letters.
const COMMON: f32 = 1e-3;
/// A masked comparison that ignores more bits than this passes too much.
const MAX_IGNORED_BITS: u32 = 4;

pub(super) struct Proposal {
    pub prefilter: Prefilter,
    /// Of testing one position.
    pub scan_cost: f32,
    /// The share of positions that would pass if bytes were independent.
    pub hit_rate: f32,
}

/// The cost of the best plan so far, so that no time goes into prefilters that cannot beat it.
#[derive(Clone, Copy)]
pub(super) struct CostBound {
    pub to_beat: f32,
    pub hit_cost: f32,
}

impl CostBound {
    /// The estimated rate is later averaged with a measured one, which can at best halve it.
    pub fn may_be_beaten_by(self, scan_cost: f32, hit_rate: f32) -> bool {
        scan_cost + hit_rate / 2.0 * self.hit_cost < self.to_beat
    }
}

/// The cost of following up one hit on a pivot.
pub(super) fn of_hit(pivot: &Pivot, sample: &Sample) -> f32 {
    if pivot.distance.is_fixed() {
        return ATTEMPT;
    }
    let stop_chance = (1.0 - sample.frequency(pivot.between)).max(1.0 / MAX_STEPS_BACK);
    let slack = (pivot.distance.max - pivot.distance.min) as f32;
    ATTEMPT_WITH_SEARCH + STEP_BACK * (1.0 / stop_chance).min(slack)
}

/// What a pivot's hits would cost for each byte, if it were looked for together with those of other branches.
pub(super) fn among_others(pivot: &Pivot, sample: &Sample) -> f32 {
    let rate = pairs::rate_of_fits(&pivot.fingerprints, BEHIND - 1, sample);
    (rate + RAREST_PIVOT) * of_hit(pivot, sample)
}

/// A prefilter for the runs with which a pivot starts.
pub(super) fn propose_run<S: Simd>(runs: &[ByteRun], sample: &Sample) -> Option<Proposal> {
    let propose = |run: &ByteRun| {
        let len = run.len.min(REACH);
        Proposal {
            prefilter: Prefilter::Run(ByteRun { len, ..*run }),
            scan_cost: RUN_TEST * S::LOOK_UP_COST,
            hit_rate: sample.frequency(run.bytes).powi(len as i32),
        }
    };
    let proposals = runs.iter().map(propose);
    proposals.min_by(|left, right| left.hit_rate.total_cmp(&right.hit_rate))
}

/// Its table takes a while to fill, so it is proposed only if it is likely to win.
pub(super) fn propose_pairs(
    fingerprints: &[Fingerprint],
    sample: &Sample,
    bound: CostBound,
) -> Option<Proposal> {
    if !bound.may_be_beaten_by(PAIRS_TEST, 0.0) {
        return None;
    }
    let rated = |offset| (offset, pairs::rate_of_fits(fingerprints, offset, sample));
    let (offset, hit_rate) = (0..=WIDTH - pairs::WINDOW)
        .map(rated)
        .min_by(|(_, left), (_, right)| left.total_cmp(right))?;
    // Real text fits much more often than independent bytes would.
    (PAIRS_TEST + 2.0 * hit_rate * bound.hit_cost < bound.to_beat.min(ATTEMPT)).then(|| Proposal {
        prefilter: Prefilter::Pairs(Pairs::new(fingerprints, offset, sample)),
        scan_cost: PAIRS_TEST,
        hit_rate,
    })
}

/// Prefilters with probes of each kind, that pass wherever one of `fingerprints` fits.
pub(super) fn propose<S: Simd>(
    fingerprints: &[Fingerprint],
    sample: &Sample,
    bound: CostBound,
) -> Vec<Proposal> {
    let sets = union(fingerprints);
    let mut proposals = propose_masked(&sets, sample);
    if !bound.may_be_beaten_by(SET_PROBE, 0.0) {
        return proposals;
    }
    proposals.extend(propose_sets::<S>(&sets, None, sample));
    // Little is known of what follows a character outside ASCII. Where those are rare, it is best to let them all pass.
    let starts_in_ascii = |one: &&Fingerprint| !one.sets[BEHIND].is_subset(ByteSet::HIGH);
    let in_ascii: Vec<&Fingerprint> = fingerprints.iter().filter(starts_in_ascii).collect();
    if !in_ascii.is_empty() && in_ascii.len() < fingerprints.len() {
        let always_passing = sets[BEHIND] & ByteSet::HIGH;
        proposals.extend(propose_sets::<S>(
            &union(in_ascii),
            Some(always_passing),
            sample,
        ));
    }
    // With one fingerprint or one probe, buckets can tell no more than sets.
    if fingerprints.len() > 1 && bound.may_be_beaten_by(2.0 * BUCKET_PROBE, 0.0) {
        let fingerprints = &merged(fingerprints.to_vec(), MAX_BUCKETED);
        let alternatives: Vec<ByteSets> = fingerprints.iter().map(|one| one.sets).collect();
        // Once the buckets are shared, further probes rule little more out.
        let most = if fingerprints.len() <= BUCKET_COUNT {
            MAX_PROBES
        } else {
            USUAL_PROBES
        };
        for choice in rarest_offsets(&alternatives, sample)
            .into_iter()
            .take(most)
            .skip(1)
        {
            if bound.may_be_beaten_by(BUCKET_PROBE * choice.offsets.len() as f32, choice.hit_rate) {
                proposals.push(propose_buckets::<S>(fingerprints, &choice.offsets, sample));
            }
        }
    }
    proposals
}

pub(super) fn union<'a>(fingerprints: impl IntoIterator<Item = &'a Fingerprint>) -> ByteSets {
    let mut union = [ByteSet::EMPTY; WIDTH];
    for fingerprint in fingerprints {
        for (all, &set) in union.iter_mut().zip(&fingerprint.sets) {
            *all |= set;
        }
    }
    union
}

/// Some offsets of a fingerprint to test, and the share of positions that would pass them all.
struct OffsetChoice {
    offsets: Vec<usize>,
    hit_rate: f32,
}

/// The best offset, the best two and so on, at which to test for any of `alternatives`, chosen greedily.
fn rarest_offsets(alternatives: &[ByteSets], sample: &Sample) -> Vec<OffsetChoice> {
    let frequencies_of = |sets: &ByteSets| sets.map(|set| sample.frequency(set));
    let frequencies: Vec<[f32; WIDTH]> = alternatives.iter().map(frequencies_of).collect();
    // For each alternative, the share of positions that pass the offsets so far.
    let mut passing = vec![1.0; alternatives.len()];
    let mut offsets: Vec<usize> = Vec::new();
    let mut choices = Vec::new();
    for count in 0..MAX_PROBES {
        if count >= USUAL_PROBES && passing.iter().sum::<f32>() < COMMON {
            break;
        }
        let rank = |offset: usize| {
            let rates = passing.iter().zip(&frequencies);
            let rate: f32 = rates.map(|(passing, row)| passing * row[offset]).sum();
            let has_neighbour = offsets.iter().any(|tested| tested.abs_diff(offset) == 1);
            if has_neighbour {
                rate * NEIGHBOUR_PENALTY
            } else {
                rate
            }
        };
        let is_useful = |offset: &usize| {
            !offsets.contains(offset) && frequencies.iter().any(|row| row[*offset] < 1.0)
        };
        let useful = (0..WIDTH).filter(is_useful);
        let Some(best) = useful.min_by(|&left, &right| rank(left).total_cmp(&rank(right))) else {
            break;
        };
        for (passing, row) in passing.iter_mut().zip(&frequencies) {
            *passing *= row[best];
        }
        offsets.push(best);
        choices.push(OffsetChoice {
            offsets: offsets.clone(),
            hit_rate: passing.iter().sum(),
        });
    }
    choices
}

fn propose_masked(sets: &ByteSets, sample: &Sample) -> Vec<Proposal> {
    let masks = sets.map(tightest_mask);
    let passed = masks.map(|mask| mask.map_or(ByteSet::ALL, bytes_passed_by));
    let probe_at = |&offset: &usize| {
        Some(Probe {
            offset,
            test: masks[offset]?,
        })
    };
    let mut proposals = Vec::new();
    for OffsetChoice { offsets, hit_rate } in rarest_offsets(&[passed], sample) {
        let Some(probes) = offsets.iter().map(probe_at).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let (prefilter, probe_cost) = if probes.iter().all(|probe| probe.test.mask == u8::MAX) {
            let exact = |probe: &Probe<Masked>| Probe {
                offset: probe.offset,
                test: probe.test.value,
            };
            (
                Prefilter::Exact(probes.iter().map(exact).collect()),
                EXACT_PROBE,
            )
        } else {
            (Prefilter::Masked(probes), MASKED_PROBE)
        };
        proposals.push(Proposal {
            prefilter,
            scan_cost: probe_cost * offsets.len() as f32,
            hit_rate,
        });
    }
    proposals
}

/// The tightest masked comparison that passes all of `set`, unless it passes much else.
fn tightest_mask(set: ByteSet) -> Option<Masked> {
    if set.len() > 1 << MAX_IGNORED_BITS {
        return None;
    }
    let first = set.iter().next()?;
    let differing = set.iter().fold(0, |bits, byte| bits | (byte ^ first));
    (differing.count_ones() <= MAX_IGNORED_BITS).then_some(Masked {
        value: first & !differing,
        mask: !differing,
    })
}

fn bytes_passed_by(masked: Masked) -> ByteSet {
    let ignored = !masked.mask;
    // Counts down through every subset of the ignored bits.
    let subsets =
        std::iter::successors(Some(ignored), |&bits| Some(bits.checked_sub(1)? & ignored));
    subsets.map(|bits| masked.value | bits).collect()
}

fn propose_sets<S: Simd>(
    sets: &ByteSets,
    always_passing: Option<ByteSet>,
    sample: &Sample,
) -> Vec<Proposal> {
    let extra_probes = usize::from(always_passing.is_some());
    let extra_rate = always_passing.map_or(0.0, |set| sample.frequency(set));
    let propose = |choice: OffsetChoice| {
        let probe_at = |&offset: &usize| Probe {
            offset,
            test: sets[offset],
        };
        let probes = choice.offsets.iter().map(probe_at).collect();
        Proposal {
            prefilter: Prefilter::Sets {
                probes,
                always_passing,
            },
            scan_cost: SET_PROBE * S::LOOK_UP_COST * (choice.offsets.len() + extra_probes) as f32,
            hit_rate: choice.hit_rate + extra_rate,
        }
    };
    rarest_offsets(&[*sets], sample)
        .into_iter()
        .map(propose)
        .collect()
}

/// Some fingerprints that are tested as one.
#[derive(Clone, Copy, Default)]
struct Bucket {
    /// What passes at each of the tested offsets.
    sets: [ByteSet; MAX_PROBES],
    hit_rate: f32,
}

impl Bucket {
    /// This bucket with one more fingerprint in it.
    fn with(mut self, fingerprint: &Fingerprint, offsets: &[usize], sample: &Sample) -> Self {
        self.hit_rate = 1.0;
        for (set, &offset) in self.sets.iter_mut().zip(offsets) {
            // A probe tests the two nibbles apart, so it passes every combination of them.
            *set = (*set | fingerprint.sets[offset]).nibble_product();
            self.hit_rate *= sample.frequency(*set);
        }
        self
    }
}

/// Puts each fingerprint in the bucket where it lets the fewest more positions pass.
fn fill_buckets(fingerprints: &[Fingerprint], offsets: &[usize], sample: &Sample) -> Vec<Bucket> {
    let mut buckets: Vec<Bucket> = Vec::new();
    for fingerprint in fingerprints {
        let grown = |bucket: Bucket| bucket.with(fingerprint, offsets, sample);
        let alone = grown(Bucket::default());
        let increases = buckets
            .iter()
            .map(|&bucket| grown(bucket).hit_rate - bucket.hit_rate);
        let best = increases
            .enumerate()
            .min_by(|(_, left), (_, right)| left.total_cmp(right));
        match best {
            Some((index, increase))
                if buckets.len() == BUCKET_COUNT || increase <= alone.hit_rate =>
            {
                buckets[index] = grown(buckets[index]);
            }
            _ => buckets.push(alone),
        }
    }
    buckets
}

fn propose_buckets<S: Simd>(
    fingerprints: &[Fingerprint],
    offsets: &[usize],
    sample: &Sample,
) -> Proposal {
    let buckets = fill_buckets(fingerprints, offsets, sample);
    let probe = |(index, &offset): (usize, &usize)| Probe {
        offset,
        test: Buckets::passing(buckets.iter().map(|bucket| bucket.sets[index])),
    };
    Proposal {
        prefilter: Prefilter::Buckets(offsets.iter().enumerate().map(probe).collect()),
        scan_cost: BUCKET_PROBE * S::LOOK_UP_COST * offsets.len() as f32,
        hit_rate: buckets.iter().map(|bucket| bucket.hit_rate).sum(),
    }
}
