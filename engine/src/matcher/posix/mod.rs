//! Divides a match among its groups by the POSIX rules: from the outside in, each part as long (or as short) as
//! lets the rest still fit.
//!
//! Trying divisions one after another would take exponential time. Instead, a part's automaton runs backwards
//! over its span once and notes which states can still reach the end from each position. Going forwards through
//! those states alone, every choice is then right the first time. Only back references, which no automaton can
//! check, make it necessary to go back on a choice.

mod automaton;
mod divide;
mod sweep;

use automaton::{Automaton, Builder, LookAround, Part};
use divide::Divider;
pub(super) use sweep::Answers;
use sweep::{Course, Sweeper};

use super::input::{Input, Meter, Stop};
use crate::cancel::SearchError;
use crate::syntax::hir::{Pattern, Policy};

#[derive(Debug)]
pub(crate) struct Posix {
    automaton: Automaton,
    look_arounds: Vec<LookAround>,
    root: Part,
    policy: Policy,
}

impl Posix {
    pub fn new(pattern: &Pattern, meter: &mut Meter) -> Result<Self, SearchError> {
        let (automaton, look_arounds, root) = Builder::build(&pattern.root, meter)?;
        Ok(Self {
            automaton,
            look_arounds,
            root,
            policy: pattern.policy,
        })
    }

    /// Whether there is a match from `start` to `end`, or to the end that the policy prefers. Fills in its slots.
    /// `answers` is what is known of the look-arounds in this piece of text.
    pub fn match_at(
        &self,
        input: &Input,
        start: usize,
        end: Option<usize>,
        slots: &mut [usize],
        answers: &mut Vec<Answers>,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let mut sweeper = Sweeper::new(input, &self.look_arounds, answers, meter);
        let ends = end.map_or_else(
            || self.possible_ends(&mut sweeper, start),
            |end| Ok(vec![end]),
        )?;
        let mut divider = Divider::new(&self.automaton, sweeper, slots, self.root.has_references);
        for end in ends {
            if divider.divide(&self.root, start..end)? {
                slots[..2].copy_from_slice(&[start, end]);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Where a match from `start` can end, the best first. Only a back reference can still rule one out.
    fn possible_ends(&self, sweeper: &mut Sweeper, start: usize) -> Result<Vec<usize>, Stop> {
        let is_shortest = self.policy == Policy::Shortest;
        let mut ends = Vec::new();
        let course = Course::once(start, sweeper.input.limit);
        let stop = sweeper.ends(&self.automaton, self.root.states, course, None, |end| {
            ends.push(end);
            self.root.has_references || !is_shortest
        })?;
        sweeper.input.blocked_at(stop)?;
        if !is_shortest {
            ends.reverse();
        }
        Ok(ends)
    }
}
