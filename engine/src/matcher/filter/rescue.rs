//! A second opinion on an attempt that has turned costly.
//!
//! Most runaway attempts are doomed, and a DFA can show that a hundred times faster than the memo. These DFAs are
//! apart from the filter's, so that one bad stretch of text does not cost a search its sieve.

use crate::cancel::SearchError;
use crate::matcher::core::Core;
use crate::matcher::dfa::{Dfa, Extent};
use crate::matcher::input::{Input, Meter};

#[derive(Default)]
pub(crate) struct Rescue {
    /// Forwards and backwards, once they have been asked for, unless they are or became too large.
    dfas: Option<Option<Box<[Dfa; 2]>>>,
}

impl Rescue {
    /// The earliest start from `from` on that the text up to `end` does not rule out.
    pub fn next_start(
        &mut self,
        core: &Core,
        input: &Input,
        from: usize,
        end: usize,
        meter: &mut Meter,
    ) -> Result<usize, SearchError> {
        let root = &core.pattern.root;
        let build = || Some(Box::new([Dfa::forward(root)?, Dfa::backward(root, Extent::Beginning)?]));
        let dfas =
            self.dfas.get_or_insert_with(|| (core.tuning.dfa && !core.facts.verbs).then(build).flatten());
        let Some([forward, backward]) = dfas.as_deref_mut() else { return Ok(from) };
        let start = match forward.scan(input, from, end.min(input.ceiling), meter)? {
            Some(stretch) => backward.scan_back(input, stretch.first, stretch.last, meter)?,
            None => None,
        };
        if start.is_none() {
            *dfas = None;
        }
        Ok(start.unwrap_or(from))
    }
}
