//! Searching one haystack: moves the window along, and widens it when a matcher asks.
//!
//! A matcher that comes to an edge of the window stops, and names the attempt at which it stopped. Every earlier start
//! has failed for good, so the search goes on from that attempt in a new window. If one attempt keeps meeting the
//! edge, the window doubles each time, so the work that is done again stays in proportion to the work that is needed.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::captures::Captures;
use super::compiled::{Compiled, PoolGuard, Scratch};
use super::reading::LineCount;
use super::stepping::{Found, Steps};
use super::window::Transform;
use crate::cancel::{Cancel, SearchError};
use crate::haystack::Haystack;
use crate::matcher::input::{Input, Stop, UNSET};
use crate::matcher::{Core, TINY};
use crate::syntax::hir::Stepping;

/// The bytes in the first window. A match is often near, so it starts small.
const FIRST_WINDOW: usize = if TINY { 2 } else { 1 << 11 };
/// The bytes in a window once a search has gone some way: few enough to stay in the processor's cache.
const FULL_WINDOW: usize = if TINY { 16 } else { 1 << 15 };
/// The bytes that are copied beyond the last allowed start, for a match to extend into.
const ROOM_FOR_MATCH: usize = if TINY { 1 } else { 256 };
/// The bytes that a backward search looks through first.
const FIRST_BACKWARD_STEP: usize = if TINY { 1 } else { 256 };

/// Runs one [`Regex`](crate::Regex) over one [`Haystack`], keeping what it learns from search to search.
///
/// Every search sees the whole text, so anchors and look-around work at the ends of a range as anywhere else. Any
/// range is allowed: it may reach past the text, one that runs backwards holds no match, and an end inside a character
/// (or a CRLF) is moved inwards.
///
/// ```
/// let regex = lariat_engine::Regex::new(r"\w+$")?;
/// let text = "one two\r\nthree\r\n";
/// let mut searcher = regex.searcher(text).crlf(true);
/// assert_eq!(searcher.find(0..text.len())?, Some(4..7));
/// assert_eq!(searcher.captures()?.text(0), Some("two"));
/// assert_eq!(searcher.find(0..6)?, None);
/// assert_eq!(searcher.find_starting_in(0..6)?, Some(4..7));
/// assert_eq!(searcher.rfind(0..10)?, Some(9..14));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Searcher<'h, H: Haystack + ?Sized> {
    pub(super) haystack: &'h H,
    len: usize,
    /// The whole text, if it is searched in place.
    in_place: Option<&'h str>,
    pub(super) pooled: PoolGuard,
    pub(super) transform: Transform,
    /// The bytes that the next window holds after the start of the search.
    window_ahead: usize,
    /// The bytes that it holds before that start.
    window_behind: usize,
    pub(super) steps: Steps<'h, H>,
    pub(super) counted_lines: LineCount,
    /// How the latest search ended: with a match for this request, with none, or with an error.
    latest: Result<Option<Request>, SearchError>,
}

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
    pub(super) fn new(compiled: &Arc<Compiled>, haystack: &'h H) -> Self {
        let mut searcher = Self {
            haystack,
            len: haystack.len(),
            in_place: None,
            pooled: PoolGuard::new(compiled),
            transform: Transform {
                composes: compiled.options.normalize,
                ..Transform::NONE
            },
            window_ahead: FIRST_WINDOW,
            window_behind: 0,
            steps: Steps::new(),
            counted_lines: LineCount::default(),
            latest: Ok(None),
        };
        if searcher.is_in_buffer() && compiled.core.facts.leaves_line {
            searcher.transform.adds_final_break = !searcher.follows(b'\n', searcher.len);
        }
        if compiled.core.pattern.has_end_group {
            searcher.pooled.scratch().cache.wants_groups = true;
        }
        searcher
    }

    #[inline]
    pub(super) fn core(&self) -> &Core {
        &self.pooled.compiled().core
    }

    #[inline]
    fn is_in_buffer(&self) -> bool {
        matches!(self.core().pattern.stepping, Stepping::InBuffer { .. })
    }

    /// Makes searches end with [`SearchError::Cancelled`] within milliseconds of `cancel` being triggered.
    #[must_use]
    pub fn cancel_on(mut self, cancel: Cancel) -> Self {
        self.pooled.scratch().cache.backtracker.meter.cancel = Some(cancel);
        self.steps.drop_helper();
        self
    }

    /// Hides from the pattern every CR that stands directly before an LF: `$` matches before a CRLF, `.` does not
    /// take its CR, and `\n` takes both. Offsets stay the haystack's own.
    #[must_use]
    #[allow(
        clippy::fn_params_excessive_bools,
        reason = "the name of a setter says what its argument means"
    )]
    pub fn crlf(mut self, crlf: bool) -> Self {
        self.transform.hides_crs = crlf;
        self.steps.drop_helper();
        self.in_place = None;
        self.latest = Ok(None);
        self.pooled.scratch().window.invalidate();
        self
    }

    /// The first match that lies inside `range`. `\G` holds at its start.
    ///
    /// # Errors
    ///
    /// If the search is cancelled or runs out of memory.
    #[inline]
    pub fn find(&mut self, range: Range<usize>) -> Result<Option<Range<usize>>, SearchError> {
        self.search(Request::within(range))
    }

    /// The first match that starts in `range`, wherever it ends. To allow a start at the very end of the text, let
    /// the range reach past it.
    ///
    /// # Errors
    ///
    /// If the search is cancelled or runs out of memory.
    #[inline]
    pub fn find_starting_in(
        &mut self,
        range: Range<usize>,
    ) -> Result<Option<Range<usize>>, SearchError> {
        self.search_starts(range.clone(), range.start)
    }

    /// Of the matches that start in `range`, the one that starts last.
    ///
    /// # Errors
    ///
    /// If the search is cancelled or runs out of memory.
    pub fn rfind(&mut self, range: Range<usize>) -> Result<Option<Range<usize>>, SearchError> {
        // Searching forwards in ever longer steps keeps every fast path, and costs by the distance to the match.
        let mut end = range.end.min(self.len + 1);
        let mut step = FIRST_BACKWARD_STEP;
        self.forget_latest();
        while end > range.start {
            let start = end.saturating_sub(step).max(range.start);
            if self.search_starts(start..end, range.start)?.is_some() {
                return self.last_before(end, range.start);
            }
            end = start;
            step = step.saturating_mul(2);
        }
        Ok(None)
    }

    /// Bisects for the last match that starts between the latest one and `end`.
    fn last_before(
        &mut self,
        mut end: usize,
        search_start: usize,
    ) -> Result<Option<Range<usize>>, SearchError> {
        let mut best = self.attempt_start();
        while best + 1 < end {
            let middle = (best + 1).midpoint(end);
            match self.search_starts(middle..end, search_start)? {
                Some(_) => best = self.attempt_start(),
                None => end = middle,
            }
        }
        self.search_starts(best..best + 1, search_start)
    }

    /// The groups of the match that the latest search found. If it found none, they are all unset.
    ///
    /// # Errors
    ///
    /// If the latest search failed. Groups that take extra work are found only now, and that can fail too.
    #[inline]
    pub fn captures(&mut self) -> Result<Captures<'_>, SearchError> {
        let end = match self.steps.latest {
            Found::Plainly => self.len,
            Found::WithFinalBreak => self.last_line_end(),
            Found::ByHelper => return self.steps.captures_of_helper(),
        };
        let (core, scratch) = self.pooled.core_and_scratch();
        if !scratch.cache.has_groups(core) {
            self.search_again_for_groups()?;
        }
        let (core, scratch) = self.pooled.core_and_scratch();
        let slot_count = 2 * core.pattern.visible_group_count();
        let slots = if self.latest?.is_some() {
            Cow::Borrowed(&scratch.cache.backtracker.slots[..slot_count])
        } else {
            Cow::Owned(vec![UNSET; slot_count])
        };
        let text = self
            .in_place
            .unwrap_or(scratch.window.uncomposed(self.transform));
        let cancel = scratch.cache.backtracker.meter.cancel.as_ref();
        Ok(Captures {
            text,
            slots,
            offsets: &scratch.window.offsets,
            end,
            names: &core.pattern.names,
            cancel,
        })
    }

    /// Whoever asks for groups once will ask again, so from now on they are worked out with each match.
    #[cold]
    fn search_again_for_groups(&mut self) -> Result<(), SearchError> {
        let Ok(Some(request)) = self.latest else {
            return Ok(());
        };
        let request = Request {
            first_start: self.attempt_start(),
            ..request
        };
        self.pooled.scratch().cache.wants_groups = true;
        self.search(request).map(drop)
    }

    /// Where the latest attempt started, which `\K` can make differ from the start of its match.
    fn attempt_start(&mut self) -> usize {
        let scratch = self.pooled.scratch();
        scratch.window.offsets.to_haystack(scratch.cache.start)
    }

    #[inline]
    fn search_starts(
        &mut self,
        starts: Range<usize>,
        search_start: usize,
    ) -> Result<Option<Range<usize>>, SearchError> {
        self.search(Request::starting_in(starts, search_start))
    }

    #[inline]
    fn forget_latest(&mut self) {
        self.latest = Ok(None);
        self.steps.latest = Found::Plainly;
    }

    #[inline]
    pub(super) fn search(
        &mut self,
        mut request: Request,
    ) -> Result<Option<Range<usize>>, SearchError> {
        self.forget_latest();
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
            self.move_window(request, 0)
                .inspect_err(|&error| self.latest = Err(error))?;
        }
        loop {
            match self.search_window(request) {
                Ok(mut found) => {
                    if self.is_in_buffer() {
                        found = found.and_then(|span| self.keep_final_break(span));
                    }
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
        let slots = &mut cache.backtracker.slots;
        if core.pattern.has_end_group {
            let end = slots[2 * core.pattern.group_count - 1];
            // An unset group lies beyond every end.
            slots[1] = end.max(slots[0]).min(slots[1]);
        }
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
            self.move_window(request, after)?;
        } else {
            self.move_window(request, 2 * after + ROOM_FOR_MATCH)?;
        }
        Ok(request)
    }

    #[cold]
    fn move_window(&mut self, request: Request, min_ahead: usize) -> Result<(), SearchError> {
        let start = request.first_start;
        let (core, scratch) = self.pooled.core_and_scratch();
        scratch.cache.reset(core);
        if self.transform == Transform::NONE
            && scratch.window.starts.is_empty()
            && let Some(text) = only_chunk(self.haystack, start)
        {
            self.in_place = Some(text);
            scratch.window.cover_in_place(self.len);
            return Ok(());
        }
        let useful = request
            .last_start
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

/// The whole text, if it is one chunk. It is looked for `near` an offset that is about to be read anyway.
fn only_chunk<H: Haystack + ?Sized>(haystack: &H, near: usize) -> Option<&str> {
    let len = haystack.len();
    if len == 0 {
        return Some("");
    }
    let (chunk, _) = haystack.chunk_at(near.min(len - 1));
    (chunk.len() == len).then_some(chunk)
}

impl<H: Haystack + ?Sized> fmt::Debug for Searcher<'_, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Searcher")
            .field("len", &self.len)
            .field("crlf", &self.transform.hides_crs)
            .finish_non_exhaustive()
    }
}
