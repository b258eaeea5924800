//! Runs one search: moves the window along, and widens it when a matcher asks.
//!
//! A matcher that comes to an edge of the window stops, and names the attempt at which it stopped. Every earlier start
//! has failed for good, so the search goes on from that attempt in a new window. If one attempt keeps meeting the
//! edge, the window doubles each time, so the work that is done again stays in proportion to the work that is needed.

use std::ops::Range;

use super::Searcher;
use super::stepping::Found;
use crate::cancel::SearchError;
use crate::haystack::Haystack;
use crate::matcher::TINY;
use crate::matcher::input::{Input, Stop, UNSET};
use crate::search::pool::Scratch;
use crate::search::window::Transform;

/// The bytes in a window once a search has gone some way: few enough to stay in the processor's cache.
const FULL_WINDOW: usize = if TINY { 16 } else { 1 << 15 };
/// The bytes that are copied beyond the last allowed start, for a match to extend into.
const ROOM_FOR_MATCH: usize = if TINY { 1 } else { 256 };

/// One search, in the haystack's offsets.
#[derive(Clone, Copy, Debug)]
pub(super) struct Request {
    pub first_start: usize,
    pub last_start: usize,
    /// No match ends after this.
    pub limit: usize,
    /// Where `\G` holds.
    pub search_start: usize,
}

impl Request {
    #[inline]
    pub fn within(range: Range<usize>) -> Self {
        Self {
            first_start: range.start,
            last_start: range.end,
            limit: range.end,
            search_start: range.start,
        }
    }

    #[inline]
    pub fn starting_in(starts: Range<usize>, search_start: usize) -> Self {
        Self {
            first_start: if starts.is_empty() {
                usize::MAX
            } else {
                starts.start
            },
            last_start: starts.end.saturating_sub(1),
            limit: usize::MAX,
            search_start,
        }
    }
}

impl<'h, H: Haystack + ?Sized> Searcher<'h, H> {
    /// Where the latest attempt started, which `\K` can make differ from the start of its match.
    pub(super) fn attempt_start(&mut self) -> usize {
        let scratch = self.pooled.scratch();
        scratch.window.offsets.to_haystack(scratch.cache.start)
    }

    #[inline]
    pub(super) fn search_starts(
        &mut self,
        starts: Range<usize>,
        search_start: usize,
    ) -> Result<Option<Range<usize>>, SearchError> {
        self.search(Request::starting_in(starts, search_start))
    }

    #[inline]
    pub(super) fn search(&mut self, request: Request) -> Result<Option<Range<usize>>, SearchError> {
        if self.follows_tool {
            self.search_as_tool(request)
        } else {
            self.search_plainly(request)
        }
    }

    /// In Vim's buffer, the match that is reported can be shorter than what the pattern took.
    #[inline(never)]
    fn search_as_tool(&mut self, request: Request) -> Result<Option<Range<usize>>, SearchError> {
        self.steps.latest = Found::Plainly;
        self.steps.span_limit = usize::MAX;
        let mut found = self.search_plainly(request)?;
        if self.is_in_buffer()
            && let Some(span) = found
        {
            let (core, Scratch { window, cache }) = self.pooled.core_and_scratch();
            let slots = &mut cache.backtracker.slots;
            slots[1] = core.reported_end(slots);
            let end = window.offsets.to_haystack(slots[1]);
            found = self.keep_final_break(span.start..end);
            if found.is_none() {
                self.latest = Ok(None);
            }
        }
        Ok(found)
    }

    #[inline(always)]
    pub(super) fn search_plainly(
        &mut self,
        mut request: Request,
    ) -> Result<Option<Range<usize>>, SearchError> {
        self.latest = Ok(None);
        if request.first_start > request.last_start.min(self.len) {
            return Ok(None);
        }
        if !self
            .pooled
            .scratch()
            .window
            .starts
            .contains(&request.first_start)
        {
            let whole = self.text_in_place(request.first_start);
            if whole.is_some_and(|text| self.core().rules_out(text)) {
                return Ok(None);
            }
            let opened = self.open_window(request.first_start, request.last_start, whole);
            request.first_start = opened.inspect_err(|&error| self.latest = Err(error))?;
        }
        loop {
            match self.search_window(request) {
                Ok(found) => {
                    self.latest = Ok(found.is_some().then_some(request));
                    return Ok(found);
                }
                Err(stop) => {
                    let resumed = self.widen(request, stop);
                    request = resumed.inspect_err(|&error| self.latest = Err(error))?;
                }
            }
        }
    }

    #[inline(always)]
    fn search_window(&mut self, request: Request) -> Result<Option<Range<usize>>, Stop> {
        let (core, scratch) = self.pooled.core_and_scratch();
        let Scratch { window, cache } = scratch;
        let text = self.in_place.unwrap_or(&window.copy);
        let from = window.at_or_after(text, request.first_start);
        let sees_search_start =
            core.facts.search_start && request.search_start >= window.starts.start;
        let input = Input {
            text,
            floor: window.floor,
            ceiling: window.ceiling,
            limit: window.at_or_before(text, request.limit),
            search_start: if sees_search_start {
                window.at_or_after(text, request.search_start)
            } else {
                UNSET
            },
            text_start: 0,
        };
        let last = if request.last_start > window.haystack_ceiling {
            usize::MAX
        } else {
            window.at_or_before(text, request.last_start)
        };
        if !core.find(cache, &input, from, last)? {
            return Ok(None);
        }
        let slots = &cache.backtracker.slots;
        Ok(Some(
            window.offsets.to_haystack(slots[0])..window.offsets.to_haystack(slots[1]),
        ))
    }

    /// Gives the matcher the text that it stopped for, and says how to go on.
    #[cold]
    fn widen(&mut self, request: Request, stop: Stop) -> Result<Request, SearchError> {
        // A cancelled prefilter stops before any attempt, so there is no attempt's start to go on from.
        if let Stop::Error(error) = stop {
            return Err(error);
        }
        let request = Request {
            first_start: self.attempt_start(),
            ..request
        };
        let window = &self.pooled.scratch().window;
        let before = request.first_start - window.starts.start;
        let after = window.haystack_ceiling.saturating_sub(request.first_start);
        if matches!(stop, Stop::NeedBefore) {
            self.window_behind = 2 * before + ROOM_FOR_MATCH;
            self.move_window(request.first_start, request.last_start, after)?;
        } else {
            self.move_window(
                request.first_start,
                request.last_start,
                2 * after + ROOM_FOR_MATCH,
            )?;
        }
        Ok(request)
    }

    /// The whole text, if it needs no copy. It is looked for `near` an offset that is about to be read anyway.
    #[inline(always)]
    fn text_in_place(&self, near: usize) -> Option<&'h str> {
        if self.transform != Transform::NONE {
            return None;
        }
        if self.len == 0 {
            return Some("");
        }
        let (chunk, _) = self.haystack.chunk_at(near.min(self.len - 1));
        (chunk.len() == self.len).then_some(chunk)
    }

    /// Makes a window for a search that starts outside the current one, and says where it goes on.
    #[inline(never)]
    pub(super) fn open_window(
        &mut self,
        first_start: usize,
        last_start: usize,
        whole: Option<&'h str>,
    ) -> Result<usize, SearchError> {
        let first_start = self.skip_to_tail(first_start, last_start)?;
        self.in_place = whole;
        let (core, scratch) = self.pooled.core_and_scratch();
        scratch.cache.goal = self.goal;
        if whole.is_some() {
            scratch.cache.reset(core);
            scratch.window.cover_in_place(self.len);
        } else {
            self.move_window(first_start, last_start, 0)?;
        }
        Ok(first_start)
    }

    #[cold]
    fn move_window(
        &mut self,
        start: usize,
        last_start: usize,
        min_ahead: usize,
    ) -> Result<(), SearchError> {
        let (core, scratch) = self.pooled.core_and_scratch();
        scratch.cache.reset(core);
        let useful = last_start
            .saturating_sub(start)
            .saturating_add(ROOM_FOR_MATCH);
        // At least as much ahead as behind, so that what lies behind is not copied again and again.
        let ahead = self
            .window_ahead
            .min(useful)
            .max(min_ahead)
            .max(self.window_behind);
        self.window_ahead = FULL_WINDOW.min(2 * self.window_ahead);
        let wanted = start.saturating_sub(self.window_behind)..start + ahead;
        let meter = &mut scratch.cache.backtracker.meter;
        scratch
            .window
            .fill(self.haystack, wanted, self.transform, meter)
    }
}
