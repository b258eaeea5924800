//! The forward scan: finds the first match that starts in a range.
//!
//! A new thread starts at each position of the range, behind all older ones. The scan keeps the last position at which
//! only new threads were left. Mostly the match starts there, and then no backward scan is needed.
//!
//! A scan may read far beyond its match, or its range, in the hope of a match that never comes. If each did, finding
//! all matches would be quadratic. So the states that it had on the way are kept as [`DeadEnds`], and a later scan that
//! meets one stops there.

use std::hint::select_unpredictable;

use rustc_hash::FxHashSet;

use super::alphabet::CLOSE;
use super::batch::{Batch, CAPACITY, FULL_BATCH, Span};
use super::lazy::{BLOCK, Dfa, Halt, Loop, Phase, Row, SKIP_BLOCK, Transition, flags};
use crate::matcher::input::{Candidates, Input};
use crate::matcher::meter::{BYTES_PER_STEP, Meter, work};
use crate::matcher::simd::Simd;
use crate::matcher::tuning::TINY;

/// A trail with fewer states than this is quicker to read again than to remember.
const MIN_TRAIL: usize = if TINY { 1 } else { 3 };
/// With this many dead ends, they are forgotten.
const MAX_DEAD_ENDS: usize = 1 << 22;

/// How far a scan goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// To the first position at which any match ends.
    Earliest,
    /// To the end of the first match.
    OneMatch,
    /// On through the matches that follow closely, which go into the batch.
    Batch,
}

impl Extent {
    /// The flags at which the hot loop stops.
    #[inline(always)]
    fn stop_flags(self) -> u32 {
        let at_matches = match self {
            Self::Earliest => flags::MATCH | flags::RESTART,
            Self::OneMatch => flags::RESTART,
            Self::Batch => 0,
        };
        flags::UNKNOWN | flags::DEAD | at_matches
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scanned {
    NoMatch,
    Match(Span),
    /// A match ends there, and starts there or later.
    MatchWithin(Span),
    /// The answer depends on text after the ceiling. No match starts before this.
    NeedAfter(usize),
}

/// States from which no match was reached, with their positions. They hold for one text and one limit.
#[derive(Default)]
pub(super) struct DeadEnds {
    known: FxHashSet<(usize, Row)>,
    /// All of those lie before this.
    end: usize,
    limit: usize,
    /// The states of the current scan since its latest match.
    trail: Vec<(usize, Row)>,
}

impl DeadEnds {
    /// Notes a state of the current scan, and says whether it is a dead end.
    fn visit(&mut self, cursor: &Cursor, limit: usize) -> bool {
        self.drop_trail_before(cursor);
        let state = (cursor.at, cursor.row);
        self.trail.push(state);
        cursor.at < self.end && limit == self.limit && self.known.contains(&state)
    }

    fn drop_trail_before(&mut self, cursor: &Cursor) {
        let match_end = cursor.match_end;
        if self.trail.first().is_some_and(|&(at, _)| at <= match_end) {
            self.trail.clear();
        }
    }

    /// The scan has ended, and nothing has come of its trail.
    #[inline(never)]
    fn keep_trail(&mut self, cursor: &Cursor, limit: usize) {
        self.drop_trail_before(cursor);
        let is_stale = limit != self.limit || cursor.start >= self.end;
        if is_stale || self.known.len() > MAX_DEAD_ENDS {
            self.known = FxHashSet::default();
            self.end = 0;
        }
        self.limit = limit;
        self.end = self.end.max(cursor.at + 1);
        self.known.extend(self.trail.drain(..));
    }
}

/// How far a scan has come.
#[derive(Clone, Copy)]
struct Cursor {
    at: usize,
    row: Row,
    /// The last `FRESH` position.
    start: usize,
    /// The position of the latest transition with `MATCH` or `RESTART`, and its flags.
    match_end: usize,
    match_flags: u32,
    /// How many matches are in the batch.
    found: usize,
}

impl Cursor {
    /// Takes a transition, without a branch.
    #[inline(always)]
    fn take(&mut self, transition: Transition) {
        let is_fresh = transition.flags & flags::FRESH != 0;
        let is_match = transition.flags & (flags::MATCH | flags::RESTART) != 0;
        self.start = select_unpredictable(is_fresh, self.at, self.start);
        self.match_end = select_unpredictable(is_match, self.at, self.match_end);
        self.match_flags = select_unpredictable(is_match, transition.flags, self.match_flags);
        self.row = transition.row;
    }

    /// Adds the match that a transition ends for good, if any, to the batch. It needs no branch either.
    #[inline(always)]
    fn add_to_batch(&mut self, transition: Transition, batch: &mut Batch) {
        batch.spans[self.found % CAPACITY] = Span {
            start: self.start,
            end: self.at,
        };
        self.found += usize::from(transition.flags & flags::RESTART != 0);
    }

    fn latest_match_has(&self, flag: u32) -> bool {
        self.match_flags & flag != 0
    }

    /// What has been found since the last restart.
    #[inline(always)]
    fn outcome(&self) -> Scanned {
        let span = Span {
            start: self.start,
            end: self.match_end,
        };
        if self.latest_match_has(flags::LATER_START) {
            Scanned::MatchWithin(span)
        } else if self.latest_match_has(flags::MATCH) {
            Scanned::Match(span)
        } else {
            Scanned::NoMatch
        }
    }
}

impl Dfa {
    /// Forgets what it knew about positions.
    #[inline]
    pub fn forget_text(&mut self) {
        if self.dead_ends.end > 0 {
            self.dead_ends = DeadEnds::default();
        }
    }

    /// The first match that starts at one of `starts`. `batch` is left with those that are known to follow it.
    #[inline(always)]
    pub fn scan(
        &mut self,
        simd: impl Simd,
        input: &Input,
        starts: Candidates,
        extent: Extent,
        batch: &mut Batch,
        meter: &mut Meter,
    ) -> Result<Scanned, Halt> {
        batch.clear();
        let first = input.text.ceil_char_boundary(starts.first);
        if first > starts.last.min(input.limit) {
            return Ok(Scanned::NoMatch);
        }
        let mut scan = Scan {
            input,
            extent,
            last_start: (first < starts.last).then_some(starts.last),
            batch,
            meter,
        };
        let (cursor, outcome) = self.run(simd, &mut scan, first)?;
        if cursor.found == 0 {
            return Ok(outcome);
        }
        batch.len = cursor.found;
        if let Scanned::Match(span) = outcome {
            batch.spans[batch.len % CAPACITY] = span;
            batch.len += 1;
        } else {
            batch.next_start = cursor.start;
        }
        Ok(Scanned::Match(batch.spans[0]))
    }

    #[inline(always)]
    fn run(
        &mut self,
        simd: impl Simd,
        scan: &mut Scan,
        first: usize,
    ) -> Result<(Cursor, Scanned), Halt> {
        let input = scan.input;
        let text = input.text.as_bytes();
        // A final line break has a class of its own, which the inner loop does not know.
        let plain_end = input
            .limit
            .min(text.len() - usize::from(text.ends_with(b"\n")));
        let stop_flags = scan.extent.stop_flags();
        let mut cursor = self.cursor_at(scan, first)?;
        let mut block_start = cursor;
        let mut block_end = (first + 1).next_multiple_of(BLOCK);
        let outcome = loop {
            let open_end = scan.last_start.map_or(usize::MAX, |last| last + 1);
            let stop = block_end.min(plain_end).min(open_end);
            if scan.extent == Extent::Batch {
                self.follow_known(text, stop, stop_flags, &mut cursor, |cursor, transition| {
                    cursor.add_to_batch(transition, scan.batch);
                });
            } else {
                self.follow_known(text, stop, stop_flags, &mut cursor, |_, _| {});
            }
            if cursor.at >= open_end {
                scan.last_start = None;
                cursor.row = self.transition(cursor.row, CLOSE, scan.meter)?.row;
            } else if cursor.at >= block_end {
                scan.meter.spend_on_reading(cursor.at - block_start.at)?;
                let is_batch_over = cursor.found >= FULL_BATCH
                    || (cursor.found > 0 && cursor.found == block_start.found);
                if is_batch_over {
                    return Ok((cursor, Scanned::NoMatch));
                }
                let was_looping = cursor.row == block_start.row && cursor.found == 0;
                block_start = cursor;
                let starts_threads =
                    scan.last_start.is_some() && !cursor.latest_match_has(flags::MATCH);
                if !starts_threads && self.dead_ends.visit(&cursor, input.limit) {
                    break cursor.outcome();
                }
                if was_looping {
                    cursor.at = self.skip_run(simd, scan, &cursor, plain_end.min(open_end))?;
                    block_start.at = cursor.at;
                }
                block_end = (cursor.at + 1).next_multiple_of(BLOCK);
            } else if let Some(outcome) = self.step_slowly(scan, &mut cursor, stop_flags)? {
                break outcome;
            }
        };
        scan.meter.spend_on_reading(cursor.at - block_start.at)?;
        if self.dead_ends.trail.len() >= MIN_TRAIL && !matches!(outcome, Scanned::NeedAfter(_)) {
            self.dead_ends.keep_trail(&cursor, input.limit);
        }
        Ok((cursor, outcome))
    }

    #[inline(always)]
    fn cursor_at(&mut self, scan: &mut Scan, at: usize) -> Result<Cursor, Halt> {
        self.dead_ends.trail.clear();
        let (before, _) = self.alphabet.class_before(&self.nfa, scan.input.text, at);
        let phase = match scan.last_start {
            Some(_) => Phase::BeforeOpen,
            None => Phase::BeforeAnchored,
        };
        Ok(Cursor {
            at,
            row: self.start_row(phase, before, scan.meter)?,
            start: at,
            match_end: 0,
            match_flags: 0,
            found: 0,
        })
    }

    /// Follows transitions up to `stop`, or to one with any of `stop_flags`. This is the hot loop.
    #[inline(never)]
    fn follow_known(
        &self,
        text: &[u8],
        stop: usize,
        stop_flags: u32,
        shared_cursor: &mut Cursor,
        mut before_taking: impl FnMut(&mut Cursor, Transition),
    ) {
        let mut cursor = *shared_cursor;
        let transitions = &self.transitions[..];
        let stop = stop.min(text.len());
        while cursor.at < stop {
            let (column, len) = self.alphabet.column_at(text, cursor.at);
            let transition = transitions[cursor.row as usize + column];
            if transition.flags & stop_flags != 0 {
                break;
            }
            before_taking(&mut cursor, transition);
            cursor.take(transition);
            cursor.at += len;
        }
        *shared_cursor = cursor;
    }

    /// Takes a transition that the hot loop has left, and gives the outcome if the scan ends there.
    #[inline(always)]
    fn step_slowly(
        &mut self,
        scan: &mut Scan,
        cursor: &mut Cursor,
        stop_flags: u32,
    ) -> Result<Option<Scanned>, Halt> {
        let input = scan.input;
        let (class, len) = self.alphabet.class_at(&self.nfa, input.text, cursor.at);
        let mut transition = self.transition(cursor.row, class, scan.meter)?;
        let is_at_limit = cursor.at >= input.limit;
        if transition.flags & flags::RESTART != 0 && (is_at_limit || scan.extent != Extent::Batch) {
            transition.flags = flags::MATCH | flags::DEAD;
        }
        cursor.add_to_batch(transition, scan.batch);
        cursor.take(transition);
        if transition.flags & stop_flags != 0 {
            return Ok(Some(cursor.outcome()));
        }
        if is_at_limit {
            return Ok(Some(match input.blocked_at(input.limit) {
                Ok(()) => cursor.outcome(),
                Err(_) => Scanned::NeedAfter(cursor.start),
            }));
        }
        cursor.at += len;
        Ok(None)
    }

    /// Passes over a run of characters that leave the state as it is, but for the last. That one sets the same flags.
    #[inline(always)]
    fn skip_run(
        &mut self,
        simd: impl Simd,
        scan: &mut Scan,
        cursor: &Cursor,
        end: usize,
    ) -> Result<usize, Halt> {
        let text = scan.input.text;
        let Loop { bytes, flags } = self.loop_of(cursor.row, scan.meter)?;
        if flags & scan.extent.stop_flags() != 0 {
            return Ok(cursor.at);
        }
        let stop = end.min((cursor.at + 1).next_multiple_of(SKIP_BLOCK));
        let run_end = simd.span(&bytes, text.as_bytes(), cursor.at, stop);
        scan.meter
            .spend_on_reading(work::SKIP + (run_end - cursor.at) / BYTES_PER_STEP)?;
        Ok(text.floor_char_boundary(run_end - 1).max(cursor.at))
    }
}

/// What a scan has been asked for, and what it reports to.
struct Scan<'a> {
    input: &'a Input<'a>,
    extent: Extent,
    /// The last position at which a thread starts, until the scan has passed it.
    last_start: Option<usize>,
    batch: &'a mut Batch,
    meter: &'a mut Meter,
}
