//! Asks the DFAs whether an attempt that is over budget, or very deep, can succeed at all.
//!
//! Most runaway attempts are doomed, and a DFA can show that a hundred times faster than the memo. These DFAs are
//! apart from the filter's, so that one bad stretch of text does not cost a search its prefilter.

use std::ops::Range;

use crate::cancel::SearchError;
use crate::matcher::core::Core;
use crate::matcher::dfa::{Coverage, Dfa};
use crate::matcher::input::{Candidates, Input};
use crate::matcher::meter::Meter;

/// A scan that ends undecided is repeated over this many times as much text.
const GROWTH: usize = 4;

#[derive(Default)]
pub(crate) enum DfaCheck {
    #[default]
    Unbuilt,
    Ready(Box<DfaPair>),
    /// The pattern allows no DFA, or one has grown too large.
    Unavailable,
}

pub(crate) struct DfaPair {
    forward: Dfa,
    reverse: Dfa,
}

impl DfaCheck {
    /// The first starts that the DFAs cannot rule out, or `None` if there are no DFAs. They read `span`, and on
    /// towards `limit` for as long as a match from its start may still be under way.
    pub fn possible_starts(
        &mut self,
        core: &Core,
        input: &Input,
        span: Range<usize>,
        limit: usize,
        meter: &mut Meter,
    ) -> Result<Option<Candidates>, SearchError> {
        if let Self::Unbuilt = self {
            *self =
                DfaPair::new(core).map_or(Self::Unavailable, |pair| Self::Ready(Box::new(pair)));
        }
        let Self::Ready(pair) = self else {
            return Ok(None);
        };
        let candidates = pair.scan(input, span, limit.min(input.ceiling), meter)?;
        if candidates.is_none() {
            *self = Self::Unavailable;
        }
        Ok(candidates)
    }
}

impl DfaPair {
    fn new(core: &Core) -> Option<Self> {
        if !core.tuning.dfa || core.facts.verbs {
            return None;
        }
        Some(Self {
            forward: Dfa::forward(&core.pattern.root)?,
            reverse: Dfa::backward(&core.pattern.root, Coverage::Prefix)?,
        })
    }

    /// `None` if a DFA outgrows its limits.
    fn scan(
        &mut self,
        input: &Input,
        span: Range<usize>,
        limit: usize,
        meter: &mut Meter,
    ) -> Result<Option<Candidates>, SearchError> {
        let from = span.start;
        let mut end = span.end.min(limit);
        while let Some(Candidates { first, last }) = self.forward.scan(input, from, end, meter)? {
            let is_undecided = first == from && last >= end && end < limit;
            if !is_undecided {
                let first = self.reverse.scan_back(input, first, last, meter)?;
                return Ok(first.map(|first| Candidates { first, last }));
            }
            end = limit.min(from + GROWTH * (end - from));
        }
        Ok(None)
    }
}
