//! The backward scan, over a reversed automaton: finds the earliest start that leads to a position.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::lazy::{BLOCK, Dfa, Halt, Phase, Row, SKIP_BLOCK, flags};
use crate::analysis::byteset::ByteSet;
use crate::matcher::meter::{BYTES_PER_STEP, Meter, work};
use crate::matcher::simd::Simd;

/// How far a scan has come.
struct Cursor {
    at: usize,
    row: Row,
    /// The earliest position so far at which the automaton accepts.
    start: usize,
}

impl Dfa {
    /// The earliest position in `range` at which the automaton accepts when it reads back from the end of the range.
    /// If there is none, that end.
    pub fn scan_back(
        &mut self,
        simd: impl Simd,
        text: &str,
        range: Range<usize>,
        meter: &mut Meter,
    ) -> Result<usize, Halt> {
        meter.effort.searching += work::DFA_SCAN;
        simd.enable(
            #[inline(always)]
            move || self.scan_back_with(simd, text, range, meter),
        )
    }

    #[inline(always)]
    fn scan_back_with(
        &mut self,
        simd: impl Simd,
        text: &str,
        range: Range<usize>,
        meter: &mut Meter,
    ) -> Result<usize, Halt> {
        let at = text.floor_char_boundary(range.end);
        let floor = text.ceil_char_boundary(range.start);
        let (after, _) = self.alphabet.class_at(&self.nfa, text, at);
        let mut cursor = Cursor {
            at,
            row: self.start_row(Phase::BeforeAnchored, after, meter)?,
            start: at,
        };
        loop {
            // One step by the slow path, which knows the ends of the text and makes transitions.
            let (class, len) = self.alphabet.class_before(&self.nfa, text, cursor.at);
            let transition = self.transition(cursor.row, class, meter)?;
            if transition.flags & flags::MATCH != 0 {
                cursor.start = cursor.at;
            }
            if transition.flags & flags::DEAD != 0 || cursor.at <= floor {
                return Ok(cursor.start.max(range.start));
            }
            let block_end = cursor.at;
            cursor.at -= len;
            cursor.row = transition.row;
            let stop = floor.max(block_end.saturating_sub(BLOCK));
            self.follow_known_back(text, stop, &mut cursor);
            let mut steps = block_end - cursor.at;
            if cursor.row == transition.row && cursor.at <= stop && cursor.at > floor {
                // The first character of the run is read again, for its flags.
                let others = ByteSet::ALL - self.loop_of(cursor.row, meter)?.bytes;
                let stop = floor.max(cursor.at.saturating_sub(SKIP_BLOCK));
                let other = simd.find_last(&others, text.as_bytes(), stop, cursor.at);
                let run_start = text.ceil_char_boundary(other.map_or(stop, |other| other + 1));
                steps += (cursor.at - run_start) / BYTES_PER_STEP;
                cursor.at = text.ceil_char_boundary(run_start + 1).min(cursor.at);
            }
            meter.spend_on_reading(steps)?;
        }
    }

    /// Follows known transitions down to `stop`, or to one that ends the scan.
    #[inline(never)]
    fn follow_known_back(&self, text: &str, stop: usize, cursor: &mut Cursor) {
        let Cursor {
            mut at,
            mut row,
            mut start,
        } = *cursor;
        while at > stop {
            let before = text.floor_char_boundary(at - 1);
            let (column, _) = self.alphabet.column_at(text.as_bytes(), before);
            let transition = self.transitions[row as usize + column];
            if transition.flags & (flags::UNKNOWN | flags::DEAD) != 0 {
                break;
            }
            start = select_unpredictable(transition.flags & flags::MATCH != 0, at, start);
            row = transition.row;
            at = before;
        }
        *cursor = Cursor { at, row, start };
    }
}
