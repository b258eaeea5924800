//! What a scanner keeps while it works on one line.

use crate::analysis::context::{KINDS, Kinds};
use crate::matcher::backtrack::{Backtracker, Outcome};
use crate::matcher::input::{Input, Stop, UNSET};
use crate::matcher::simd::Simd;
use crate::matcher::{Cache, TINY};
use crate::search::Regex;
use crate::syntax::hir::Policy;
use std::ops::Range;

/// A line longer than this is summarized in blocks instead of byte by byte.
const FINE_LENGTH: usize = if TINY { 16 } else { 1 << 12 };

#[derive(Default)]
pub(super) struct State {
    /// Shared by all patterns.
    pub backtracker: Backtracker,
    pub group_count: usize,
    /// For each block of the line, the kinds of character from its start to the end of the line.
    rest: Vec<Kinds>,
    block_shift: u32,
    /// The patterns that proved too costly to try position by position on this line.
    searched: Vec<Searched>,
    text_start: usize,
}

/// A pattern that gets a search of its own, with a memo, whose answer is kept until the scan passes it.
struct Searched {
    regex: Regex,
    cache: Cache,
    /// No match starts in this range. One starts at its end, if that is in the line.
    barren: Range<usize>,
}

impl State {
    pub fn start_line(&mut self, text: &str) {
        self.searched.clear();
        self.backtracker.shrink();
        self.group_count = 0;
        self.block_shift = (text.len() / FINE_LENGTH)
            .checked_ilog2()
            .map_or(0, |log| log + 1);
        self.rest.clear();
        self.rest.resize((text.len() >> self.block_shift) + 1, 0);
        let mut kinds = 0;
        for (at, byte) in text.bytes().enumerate().rev() {
            kinds |= KINDS[usize::from(byte)];
            self.rest[at >> self.block_shift] = kinds;
        }
    }

    /// At least the kinds of character from `at` on.
    #[inline(always)]
    pub fn kinds_from(&self, at: usize) -> Kinds {
        self.rest.get(at >> self.block_shift).copied().unwrap_or(0)
    }

    pub fn begin(&mut self, input: &Input, from: usize) {
        self.group_count = 0;
        self.backtracker.pace.restart(from);
        if std::mem::replace(&mut self.text_start, input.text_start) != input.text_start {
            self.searched.clear();
        }
        for searched in self
            .searched
            .iter_mut()
            .filter(|searched| searched.regex.core().facts.search_start)
        {
            searched.barren = UNSET..UNSET;
        }
    }

    #[inline(always)]
    pub fn attempt(
        &mut self,
        simd: impl Simd,
        regex: &Regex,
        input: &Input,
        at: usize,
    ) -> Result<bool, Stop> {
        let core = regex.core();
        // A verb can rule out later starts, which only a whole search takes into account.
        let needs_search = core.facts.verbs || core.pattern.policy != Policy::First;
        if needs_search || !self.searched.is_empty() {
            let known = self
                .searched
                .iter()
                .position(|searched| std::ptr::eq(searched.regex.core(), core));
            if needs_search || known.is_some() {
                return self.consult_search(known, regex, input, at);
            }
        }
        let program = core.program();
        self.backtracker.make_room(program);
        self.backtracker.meter.spend(4 + program.code.len() / 8)?;
        match self.backtracker.attempt(simd, program, input, at) {
            Outcome::Failed => Ok(false),
            Outcome::Matched => {
                self.group_count = core.pattern.group_count;
                Ok(true)
            }
            Outcome::Costly => self.consult_search(None, regex, input, at),
            Outcome::Stopped(stop) => Err(stop),
        }
    }

    #[cold]
    fn consult_search(
        &mut self,
        known: Option<usize>,
        regex: &Regex,
        input: &Input,
        at: usize,
    ) -> Result<bool, Stop> {
        let core = regex.core();
        let index = known.unwrap_or_else(|| {
            let mut cache = Cache::default();
            cache.wants_groups = true;
            core.reset(&mut cache);
            self.backtracker.pace.restart(at);
            self.searched.push(Searched {
                regex: regex.clone(),
                cache,
                barren: UNSET..UNSET,
            });
            self.searched.len() - 1
        });
        let Searched { cache, barren, .. } = &mut self.searched[index];
        if !(barren.start..=barren.end).contains(&at) {
            *barren = UNSET..UNSET;
            cache
                .backtracker
                .meter
                .cancel
                .clone_from(&self.backtracker.meter.cancel);
            let found = core.find(cache, input, at, input.ceiling)?;
            *barren = at..if found { cache.start } else { UNSET };
        }
        if at != barren.end {
            return Ok(false);
        }
        self.group_count = core.pattern.group_count;
        self.backtracker
            .adopt(&cache.backtracker.slots[..2 * self.group_count]);
        Ok(true)
    }
}
