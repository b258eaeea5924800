//! A second opinion on an attempt that has turned costly or deep.
//!
//! Most runaway attempts are doomed, and a DFA can show that a hundred times faster than the memo. These DFAs are
//! apart from the filter's, so that one bad stretch of text does not cost a search its sieve.

use crate::cancel::SearchError;
use crate::matcher::core::Core;
use crate::matcher::dfa::{Dfa, Extent};
use crate::matcher::input::{Input, Meter, Stretch};
use std::ops::Range;

#[derive(Default)]
pub(crate) struct Rescue {
    /// Forwards and backwards, once they have been asked for, unless they are or became too large.
    dfas: Option<Option<Box<[Dfa; 2]>>>,
}

impl Rescue {
    /// The first stretch of starts that the DFAs cannot rule out, or `None` if there are no DFAs. They read `span`,
    /// and on towards `limit` for as long as its start may still be under way.
    pub fn possible_starts(
        &mut self,
        core: &Core,
        input: &Input,
        span: Range<usize>,
        limit: usize,
        meter: &mut Meter,
    ) -> Result<Option<Stretch>, SearchError> {
        let root = &core.pattern.root;
        let build = || {
            Some(Box::new([
                Dfa::forward(root)?,
                Dfa::backward(root, Extent::Beginning)?,
            ]))
        };
        let dfas = self
            .dfas
            .get_or_insert_with(|| (core.tuning.dfa && !core.facts.verbs).then(build).flatten());
        let Some([forward, backward]) = dfas.as_deref_mut() else {
            return Ok(None);
        };
        let (from, limit) = (span.start, limit.min(input.ceiling));
        let mut end = span.end.min(limit);
        while let Some(Stretch { first, last }) = forward.scan(input, from, end, meter)? {
            if first == from && last >= end && end < limit {
                end = limit.min(from + 4 * (end - from));
            } else if let Some(first) = backward.scan_back(input, first, last, meter)? {
                return Ok(Some(Stretch { first, last }));
            } else {
                break;
            }
        }
        *dfas = None;
        Ok(None)
    }
}
