//! What a scanner keeps while it works on one line, and how it tries one pattern at one position.
//!
//! Most patterns are simply attempted, on a backtracker that all of them share. That backtracker has no memo, so a
//! pattern that goes over its budget gets a whole search of its own instead. The answer of that search is kept until
//! the scan has passed it, which keeps the scan linear.

use std::ops::Range;

use crate::analysis::required::{CharKinds, KINDS};
use crate::matcher::backtrack::{AttemptResult, Backtracker};
use crate::matcher::input::{Input, Stop, UNSET};
use crate::matcher::simd::Simd;
use crate::matcher::{Cache, Goal, TINY};
use crate::search::regex::Regex;
use crate::syntax::hir::Policy;

/// A line with more bytes than this is summarized in blocks instead of byte by byte.
const MAX_BLOCKS: usize = if TINY { 16 } else { 1 << 12 };
const NOT_SEARCHED: Range<usize> = UNSET..UNSET;

#[derive(Default)]
pub(super) struct LineState {
    /// After a match, its slots hold the groups.
    pub backtracker: Backtracker,
    pub group_count: usize,
    /// For each block of the line, the kinds of character from its start to the end of the line.
    suffix_kinds: Vec<CharKinds>,
    /// A block has two to the power of this many bytes.
    block_shift: u32,
    own_searches: Vec<OwnSearch>,
    /// Where `\A` held in `own_searches`.
    text_start: usize,
}

/// The search of one pattern that is not attempted position by position.
struct OwnSearch {
    regex: Regex,
    cache: Cache,
    /// No match starts in this range. One starts at its end, if that is in the line.
    no_match_in: Range<usize>,
}

impl LineState {
    pub fn start_line(&mut self, text: &str) {
        self.own_searches.clear();
        self.backtracker.shrink();
        self.group_count = 0;
        self.block_shift = (text.len() / MAX_BLOCKS)
            .checked_ilog2()
            .map_or(0, |log| log + 1);
        self.suffix_kinds.clear();
        self.suffix_kinds
            .resize((text.len() >> self.block_shift) + 1, 0);
        let mut kinds = 0;
        for (at, byte) in text.bytes().enumerate().rev() {
            kinds |= KINDS[usize::from(byte)];
            self.suffix_kinds[at >> self.block_shift] = kinds;
        }
    }

    /// At least the kinds of character from `at` on.
    #[inline(always)]
    pub fn kinds_from(&self, at: usize) -> CharKinds {
        self.suffix_kinds
            .get(at >> self.block_shift)
            .copied()
            .unwrap_or(0)
    }

    /// Forgets the answers that depend on anchors, which may hold elsewhere in this scan than in the last.
    pub fn start_scan(&mut self, input: &Input, from: usize) {
        self.group_count = 0;
        self.backtracker.budget.restart(from);
        if self.text_start != input.text_start {
            self.text_start = input.text_start;
            self.own_searches.clear();
        }
        for search in &mut self.own_searches {
            if search.regex.core().facts.search_start {
                search.no_match_in = NOT_SEARCHED;
            }
        }
    }

    /// Whether a match of `regex` starts at `at`.
    #[inline(always)]
    pub fn matches_at(
        &mut self,
        simd: impl Simd,
        regex: &Regex,
        input: &Input,
        at: usize,
    ) -> Result<bool, Stop> {
        let core = regex.core();
        // Only a whole search applies the POSIX rules and `\ze`, and heeds a verb that rules out later starts.
        let needs_own_search =
            core.facts.verbs || core.pattern.has_end_group || core.pattern.policy != Policy::First;
        if needs_own_search || self.own_search_index(regex).is_some() {
            return self.ask_own_search(regex, input, at);
        }
        let program = core.program();
        self.backtracker.make_room(program);
        self.backtracker.meter.spend(program.steps_per_attempt())?;
        match self.backtracker.attempt(simd, program, input, at) {
            AttemptResult::Failed => Ok(false),
            AttemptResult::Matched => {
                self.group_count = core.pattern.group_count;
                Ok(true)
            }
            AttemptResult::OverBudget | AttemptResult::TooDeep => {
                self.ask_own_search(regex, input, at)
            }
            AttemptResult::Stopped(stop) => Err(stop),
        }
    }

    #[inline(always)]
    fn own_search_index(&self, regex: &Regex) -> Option<usize> {
        let is_for_regex = |search: &OwnSearch| std::ptr::eq(search.regex.core(), regex.core());
        self.own_searches.iter().position(is_for_regex)
    }

    #[cold]
    fn ask_own_search(&mut self, regex: &Regex, input: &Input, at: usize) -> Result<bool, Stop> {
        let index = self.own_search_index(regex).unwrap_or_else(|| {
            // The other patterns are not to pay for this one's steps.
            self.backtracker.budget.restart(at);
            self.own_searches.push(OwnSearch::new(regex));
            self.own_searches.len() - 1
        });
        let search = &mut self.own_searches[index];
        search
            .cache
            .backtracker
            .meter
            .cancel
            .clone_from(&self.backtracker.meter.cancel);
        if search.next_start(input, at)? != at {
            return Ok(false);
        }
        self.group_count = regex.captures_len();
        let slots = &search.cache.backtracker.slots;
        self.backtracker.set_groups(&slots[..2 * self.group_count]);
        self.backtracker.slots[1] = regex.core().reported_end(slots);
        Ok(true)
    }
}

impl OwnSearch {
    fn new(regex: &Regex) -> Self {
        let mut cache = Cache::default();
        cache.goal = Goal::Groups;
        cache.reset(regex.core());
        Self {
            regex: regex.clone(),
            cache,
            no_match_in: NOT_SEARCHED,
        }
    }

    /// Where the first match at or after `at` starts, or [`UNSET`].
    fn next_start(&mut self, input: &Input, at: usize) -> Result<usize, Stop> {
        if !(self.no_match_in.start..=self.no_match_in.end).contains(&at) {
            // The old answer's groups are lost even if this search fails.
            self.no_match_in = NOT_SEARCHED;
            let is_found = self
                .regex
                .core()
                .find(&mut self.cache, input, at, input.ceiling)?;
            self.no_match_in = at..if is_found { self.cache.start } else { UNSET };
        }
        Ok(self.no_match_in.end)
    }
}
