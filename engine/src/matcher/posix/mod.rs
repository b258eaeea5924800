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
        Ok(Self { automaton, look_arounds, root, policy: pattern.policy })
    }

    /// Matches from `start` to `end`, or to the end that the policy prefers, and fills in the slots of the groups.
    pub fn match_at(
        &self,
        input: &Input,
        start: usize,
        end: Option<usize>,
        slots: &mut [usize],
        meter: &mut Meter,
    ) -> Result<Option<usize>, Stop> {
        let root = &self.root;
        let mut sweeper = Sweeper::new(input, &self.look_arounds, meter);
        let mut ends = Vec::from_iter(end);
        if end.is_none() {
            let stop = sweeper.ends(
                &self.automaton,
                root.states,
                Course::once(start, input.limit),
                None,
                |end| {
                    ends.push(end);
                    true
                },
            )?;
            input.blocked_at(stop)?;
            if self.policy != Policy::Shortest {
                ends.reverse();
            }
        }
        let mut divider = Divider::new(&self.automaton, sweeper, slots, root.has_references);
        for end in ends {
            if divider.divide(root, start..end)? {
                slots[..2].copy_from_slice(&[start, end]);
                return Ok(Some(end));
            }
        }
        Ok(None)
    }
}
