//! Divides a match among its groups by the POSIX rules: from the outside in, each part as long (or as short) as
//! lets the rest still fit.
//!
//! Trying divisions one after another would take exponential time. Instead, a part's automaton runs backwards over its
//! span once, and notes which states are *live* at each position: those from which the end of the span can still be
//! reached. Then its first piece runs forwards through live states alone. Any position at which that piece can end is
//! therefore one from which the rest fits, and the longest or shortest can be taken without looking further. So every
//! choice is right the first time, and each level of the pattern costs time linear in its span.
//!
//! Only back references, which no automaton can check, make it necessary to go back on a choice.

mod automaton;
mod build;
mod divide;
mod simulate;

use std::ops::ControlFlow;

use automaton::CompiledPattern;
use divide::Divider;
pub(super) use simulate::LookAroundCache;
use simulate::Simulator;

use super::input::{Input, Stop};
use super::meter::Meter;
use crate::cancel::SearchError;
use crate::syntax::hir::{Pattern, Policy};

#[derive(Debug)]
pub(crate) struct Posix {
    pattern: CompiledPattern,
    policy: Policy,
}

impl Posix {
    pub fn new(pattern: &Pattern, meter: &mut Meter) -> Result<Self, SearchError> {
        Ok(Self {
            pattern: build::compile(&pattern.root, meter)?,
            policy: pattern.policy,
        })
    }

    /// Whether there is a match from `start` to `end`, or to the end that the policy prefers. Fills in its slots.
    /// `caches` holds what is known of the look-arounds in this piece of text.
    pub fn match_at(
        &self,
        input: &Input,
        start: usize,
        end: Option<usize>,
        slots: &mut [usize],
        caches: &mut Vec<LookAroundCache>,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let mut simulator = Simulator::new(input, &self.pattern.look_arounds, caches, meter);
        let ends = match end {
            Some(end) => vec![end],
            None => self.possible_ends(&mut simulator, start)?,
        };
        let mut divider = Divider::new(&self.pattern, simulator, slots);
        for end in ends {
            if divider.divide(start..end)? {
                slots[..2].copy_from_slice(&[start, end]);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Where a match from `start` can end, the best first. Only a back reference can still rule one out.
    fn possible_ends(&self, simulator: &mut Simulator, start: usize) -> Result<Vec<usize>, Stop> {
        let CompiledPattern {
            automaton, root, ..
        } = &self.pattern;
        let wants_shortest = self.policy == Policy::Shortest;
        let mut ends = Vec::new();
        let span = start..simulator.input.limit;
        let stopped_at = simulator.find_ends(automaton, root.states, span, None, |end| {
            ends.push(end);
            if wants_shortest && !root.has_references {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        simulator.input.blocked_at(stopped_at)?;
        if !wants_shortest {
            ends.reverse();
        }
        Ok(ends)
    }
}
