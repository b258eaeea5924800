//! The DFAs of one searcher, and the two questions that they answer: which is the first match of a regular pattern,
//! and where might one of any other pattern start.

use std::sync::Arc;

use super::cache::{FilterAnswer, Goal};
use super::dfa::{Batch, Coverage, Dfa, Extent, Halt, Nfa, Order, Origin, Scanned, Span};
use super::input::{Candidates, Input};
use super::meter::Meter;
use super::simd::Simd;
use super::tuning::{TINY, Tuning};
use crate::analysis::facts::Facts;
use crate::syntax::hir::{Assertion, Hir, Pattern, Policy};

/// A range of candidates shorter than this is not worth a backward scan.
pub(super) const SHORT_RANGE: usize = if TINY { 1 } else { 8 };

/// The automaton of a pattern, which all its searchers share.
pub(super) struct Automaton {
    nfa: Arc<Nfa>,
    is_exact: bool,
}

impl Automaton {
    /// `None` if the pattern has verbs, by which a failed attempt has effects, or if it is too large.
    pub fn of(pattern: &Pattern, facts: &Facts, tuning: Tuning) -> Option<Self> {
        if !tuning.dfa || facts.verbs {
            return None;
        }
        let root = &pattern.root;
        // A scanner can switch `\A` off.
        let is_text_start = |hir: &Hir| matches!(hir, Hir::Assertion(Assertion::TextStart));
        let has_switched_anchor = tuning.clears_slots && root.has(&is_text_start);
        let mut exact = None;
        if pattern.policy != Policy::Shortest && !has_switched_anchor {
            exact = Nfa::new(root, Coverage::Exact(pattern.empty_round));
        }
        Some(Self {
            is_exact: exact.is_some(),
            nfa: Arc::new(exact.or_else(|| Nfa::new(root, Coverage::Prefix))?),
        })
    }
}

pub(super) struct Automata {
    /// Whether they decide matches, rather than only rule starts out.
    pub is_exact: bool,
    pub forward: Dfa,
    backward: Option<Dfa>,
    /// Under [`Policy::Longest`], finds the end once the start is known.
    longest: Option<Dfa>,
    /// The latest answer of [`Self::possible_starts`], which may have taken a long scan.
    latest_answer: Option<FilterAnswer>,
}

impl Automata {
    pub fn new(automaton: &Automaton, policy: Policy) -> Self {
        let is_exact = automaton.is_exact;
        let dfa = |order| Dfa::new(Arc::clone(&automaton.nfa), order);
        Self {
            is_exact,
            forward: dfa(if is_exact {
                Order::Backtracking
            } else {
                Order::Unordered
            }),
            backward: None,
            longest: (is_exact && policy == Policy::Longest).then(|| dfa(Order::Unordered)),
            latest_answer: None,
        }
    }

    /// Forgets what they knew about positions.
    #[inline]
    pub fn forget_text(&mut self) {
        self.latest_answer = None;
        self.forward.forget_text();
        if let Some(longest) = &mut self.longest {
            longest.forget_text();
        }
    }

    /// The first match that starts at one of `starts`. It is never [`Scanned::MatchWithin`].
    #[inline(always)]
    pub fn first_match(
        &mut self,
        simd: impl Simd,
        input: &Input,
        starts: Candidates,
        extent: Extent,
        batch: &mut Batch,
        meter: &mut Meter,
    ) -> Result<Scanned, Halt> {
        debug_assert!(self.is_exact);
        let mut span = match self
            .forward
            .scan(simd, input, starts, extent, batch, meter)?
        {
            Scanned::MatchWithin(span) if extent != Extent::Earliest => Span {
                start: self.earliest_start(simd, input, span, meter)?,
                ..span
            },
            Scanned::Match(span) | Scanned::MatchWithin(span) => span,
            other => return Ok(other),
        };
        // The first match and the longest start at the same place.
        if let Some(longest) = &mut self.longest
            && extent != Extent::Earliest
        {
            let start = Candidates::only(span.start);
            match longest.scan(simd, input, start, Extent::OneMatch, batch, meter)? {
                Scanned::Match(found) | Scanned::MatchWithin(found) => span.end = found.end,
                other => return Ok(other),
            }
        }
        Ok(Scanned::Match(span))
    }

    /// How far [`Self::first_match`] has to go.
    #[inline(always)]
    pub fn extent_for(&self, goal: Goal, reading: Reading) -> Extent {
        match (goal, reading) {
            (Goal::Existence, _) => Extent::Earliest,
            (_, Reading::Ahead) if self.longest.is_none() => Extent::Batch,
            _ => Extent::OneMatch,
        }
    }

    /// Narrows `starts` down. The answer may reach beyond them, and is empty if none is left.
    pub fn possible_starts(
        &mut self,
        simd: impl Simd,
        input: &Input,
        starts: Candidates,
        batch: &mut Batch,
        meter: &mut Meter,
    ) -> Result<Candidates, Halt> {
        debug_assert!(!self.is_exact);
        if let Some(answer) = self.latest_answer
            && answer.covers(starts.first)
        {
            return Ok(answer.candidates);
        }
        // The automaton may read on into a final look-ahead.
        let input = &Input {
            limit: input.ceiling,
            ..*input
        };
        let scanned = simd.enable(
            #[inline(always)]
            || {
                self.forward
                    .scan(simd, input, starts, Extent::Earliest, batch, meter)
            },
        )?;
        let mut span = match scanned {
            Scanned::NoMatch => return Ok(Candidates::none_up_to(starts.last)),
            Scanned::Match(span) | Scanned::MatchWithin(span) => span,
            Scanned::NeedAfter(start) => Span {
                start,
                end: input.ceiling,
            },
        };
        if span.end - span.start >= SHORT_RANGE {
            span.start = self.earliest_start(simd, input, span, meter)?;
        }
        // All that the scan has read goes to the backtracker, or the next scan could read it again.
        let candidates = Candidates {
            first: span.start,
            last: span.end,
        };
        self.latest_answer = Some(FilterAnswer {
            asked_from: starts.first,
            candidates,
        });
        Ok(candidates)
    }

    /// The earliest start in `span` of a match that ends with it, or if the automaton is loose, is under way there.
    fn earliest_start(
        &mut self,
        simd: impl Simd,
        input: &Input,
        span: Span,
        meter: &mut Meter,
    ) -> Result<usize, Halt> {
        let origin = if self.is_exact {
            Origin::End
        } else {
            Origin::Anywhere
        };
        let backward = self
            .backward
            .get_or_insert_with(|| Dfa::backward(self.forward.nfa(), origin));
        backward.scan_back(simd, input.text, span.start..span.end, meter)
    }
}

/// Whether a search may find more matches than it is asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    OnDemand,
    Ahead,
}
