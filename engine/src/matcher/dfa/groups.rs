//! Finds the groups of a known match in linear time, for patterns on which the backtracker is slow.
//!
//! One pass reads the match forwards and notes the state at each character. A second goes back from the thread that
//! accepted, from each thread to the one that it continues, and collects the slots that those have saved.

use rustc_hash::FxHashMap;

use super::alphabet::ClassId;
use super::batch::Span;
use super::lazy::{Dfa, Halt, Phase, Row};
use crate::cancel::SearchError;
use crate::matcher::input::{STACK_LIMIT, UNSET};
use crate::matcher::meter::{Meter, work};
use crate::matcher::program::Slot;

/// A thread of the state after a transition.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Arrival {
    row: Row,
    class: ClassId,
    /// Its index, or `None` for the one that accepts before the character.
    thread: Option<u32>,
}

/// How a thread came through a transition.
struct Link {
    parent: u32,
    saved: Box<[Slot]>,
}

#[derive(Default)]
pub(super) struct Links {
    known: Vec<Link>,
    indices: FxHashMap<Arrival, usize>,
}

impl Dfa {
    /// Fills `slots` for a match that this DFA has found.
    pub fn find_groups(
        &mut self,
        text: &str,
        span: Span,
        slots: &mut [usize],
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let rows = self.rows_along(text, span, meter)?;
        slots.fill(UNSET);
        slots[..2].copy_from_slice(&[span.start, span.end]);
        let mut at = span.end;
        let mut thread = None;
        // In a run, the same link comes again and again.
        let mut latest: Option<(Arrival, usize)> = None;
        for &row in rows.iter().rev() {
            let (class, _) = self.alphabet.class_at(&self.nfa, text, at);
            let arrival = Arrival { row, class, thread };
            let index = match latest {
                Some((known, index)) if known == arrival => index,
                _ => self.link_index(arrival)?,
            };
            latest = Some((arrival, index));
            let link = &self.links.known[index];
            for &slot in &link.saved {
                // The last save wins, and is met first.
                if slots[slot as usize] == UNSET {
                    slots[slot as usize] = at;
                }
            }
            thread = Some(link.parent);
            at = text.floor_char_boundary(at.saturating_sub(1));
            meter.spend(1)?;
        }
        meter.effort.searching += work::DFA_GROUPS * rows.len();
        Ok(())
    }

    /// The state at each position of a match, its end included.
    fn rows_along(&mut self, text: &str, span: Span, meter: &mut Meter) -> Result<Vec<Row>, Halt> {
        let most_rows = span.end - span.start + 1;
        if most_rows * size_of::<Row>() > STACK_LIMIT {
            return Err(SearchError::OutOfMemory.into());
        }
        let mut rows = Vec::with_capacity(most_rows);
        let (before, _) = self.alphabet.class_before(&self.nfa, text, span.start);
        let mut row = self.start_row(Phase::BeforeAnchored, before, meter)?;
        let mut at = span.start;
        while at < span.end {
            rows.push(row);
            let (class, len) = self.alphabet.class_at(&self.nfa, text, at);
            row = self.transition(row, class, meter)?.row;
            at += len;
            meter.spend(1)?;
        }
        rows.push(row);
        Ok(rows)
    }

    fn link_index(&mut self, arrival: Arrival) -> Result<usize, Halt> {
        if let Some(&index) = self.links.indices.get(&arrival) {
            return Ok(index);
        }
        let state = self.state(arrival.row);
        let successor = self.successor(&state.waiting, state.context, arrival.class);
        let thread = match arrival.thread {
            Some(index) => successor.threads[index as usize],
            None => successor.accepted.expect("the match ends here"),
        };
        let link = Link {
            parent: thread.parent,
            saved: successor.slots_saved_by(thread).collect(),
        };
        self.reserve(2 * size_of::<(Arrival, Link)>() + size_of_val(&link.saved[..]))?;
        let links = &mut self.links;
        links.indices.insert(arrival, links.known.len());
        links.known.push(link);
        Ok(links.known.len() - 1)
    }
}
