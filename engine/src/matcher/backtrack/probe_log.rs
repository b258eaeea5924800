//! Turns the probes that an attempt passes into a list of the items that it tried.
//!
//! An item is *open* from the first of its two probes. It has matched if the other probe comes next, and it has failed
//! if the backtracker pops the first probe's frame while it is still open. Open items nest, since a look-around holds
//! others.

use std::ops::Range;

use crate::cancel::SearchError;
use crate::syntax::Item;
use crate::syntax::hir::{Probe, Side};

/// One try of one item.
pub(crate) struct Trial {
    pub item: usize,
    /// Where it began.
    pub from: usize,
    /// Where it ended, unless it failed.
    pub to: Option<usize>,
    /// Since the trial before, the attempt has taken back an item that had matched.
    pub backtracks: bool,
}

impl Trial {
    pub fn range(&self) -> Range<usize> {
        let to = self.to.unwrap_or(self.from);
        self.from.min(to)..self.from.max(to)
    }
}

pub(crate) struct ProbeLog {
    pub items: Vec<Item>,
    pub trials: Vec<Trial>,
    max_trials: usize,
    pub is_cut_short: bool,
    /// The first probe of each open item, and where it was passed.
    open: Vec<(Probe, usize)>,
    has_backtracked: bool,
}

impl ProbeLog {
    pub fn new(items: Vec<Item>, max_trials: usize) -> Self {
        Self {
            items,
            trials: Vec::new(),
            max_trials,
            is_cut_short: false,
            open: Vec::new(),
            has_backtracked: false,
        }
    }

    /// For an attempt that starts over with more text.
    pub fn clear(&mut self) {
        self.trials.clear();
        self.open.clear();
        self.has_backtracked = false;
    }

    pub(super) fn pass(&mut self, probe: Probe, pos: usize) -> Result<(), SearchError> {
        let is_other_end =
            |(open, _): &(Probe, usize)| open.item == probe.item && open.side != probe.side;
        if let Some(depth) = self.open.iter().rposition(is_other_end) {
            let (_, from) = self.open[depth];
            self.open.truncate(depth);
            return self.record(probe.item, from, Some(pos));
        }
        if probe.side == Side::Before || self.items[probe.item as usize].is_behind {
            self.open.push((probe, pos));
            return Ok(());
        }
        // An item with a choice of its own, such as `ß` under full folding, has matched in another way.
        let earlier = self
            .trials
            .iter()
            .rfind(|trial| trial.item == probe.item as usize);
        self.record(
            probe.item,
            earlier.map_or(pos, |trial| trial.from),
            Some(pos),
        )
    }

    pub(super) fn back_out(&mut self, item: u32) -> Result<(), SearchError> {
        if let Some((_, from)) = self.open.pop_if(|(open, _)| open.item == item) {
            return self.record(item, from, None);
        }
        self.has_backtracked = true;
        Ok(())
    }

    /// A full log ends the attempt as a cancel does.
    fn record(&mut self, item: u32, from: usize, to: Option<usize>) -> Result<(), SearchError> {
        if self.trials.len() == self.max_trials {
            self.is_cut_short = true;
            return Err(SearchError::Cancelled);
        }
        let backtracks = std::mem::take(&mut self.has_backtracked);
        self.trials.push(Trial {
            item: item as usize,
            from,
            to,
            backtracks,
        });
        Ok(())
    }
}
