//! Searching one haystack: moves the window along, and widens it when a matcher asks.

use super::captures::Captures;
use super::regex::{Lease, Regex};
use super::window::View;
use crate::cancel::{Cancel, SearchError};
use crate::haystack::Haystack;
use crate::matcher::TINY;
use crate::matcher::input::{Input, Stop, UNSET};
use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

/// How much the first window holds. A match is often near, so it starts small.
const FIRST_STRIDE: usize = if TINY { 2 } else { 1 << 11 };
/// How much a window holds once a search has gone some way: little enough to stay in the processor's cache.
const FULL_STRIDE: usize = if TINY { 16 } else { 1 << 15 };
/// How much is copied beyond the last start that a search can use.
const OVERHANG: usize = if TINY { 1 } else { 256 };

/// Runs one [`Regex`] over one [`Haystack`], keeping what it learns from search to search.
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
    haystack: &'h H,
    len: usize,
    /// The whole text, if it is searched in place.
    in_place: Option<&'h str>,
    lease: Lease,
    view: View,
    /// How much the next window holds after the start of the search, and before it.
    ahead: usize,
    behind: usize,
    /// Where [`Self::next_match`] goes on.
    next: usize,
    /// How the latest search ended: with a match for this request, with none, or with an error.
    latest: Result<Option<Request>, SearchError>,
}

/// One search, in the haystack's offsets.
#[derive(Clone, Copy)]
struct Request {
    from: usize,
    /// The last start that is allowed.
    last: usize,
    limit: usize,
    search_start: usize,
}

impl<'h, H: Haystack + ?Sized> Searcher<'h, H> {
    pub(super) fn new(regex: &Regex, haystack: &'h H) -> Self {
        let (len, lease) = (haystack.len(), regex.lease());
        Self {
            haystack,
            len,
            in_place: None,
            lease,
            view: View {
                hides_crs: false,
                composes: regex.options().normalize,
            },
            ahead: FIRST_STRIDE,
            behind: 0,
            next: 0,
            latest: Ok(None),
        }
    }

    /// Makes searches end with [`SearchError::Cancelled`] within milliseconds of `cancel` being triggered.
    #[must_use]
    pub fn cancel_on(mut self, cancel: Cancel) -> Self {
        self.lease.parts().1.cache.backtracker.meter.cancel = Some(cancel);
        self
    }

    /// Hides from the pattern every CR that stands directly before an LF: `$` matches before a CRLF, `.` does not
    /// take its CR, and `\n` takes both. Offsets stay the haystack's own.
    #[must_use]
    pub fn crlf(mut self, crlf: bool) -> Self {
        self.view.hides_crs = crlf;
        self.in_place = None;
        self.latest = Ok(None);
        self.lease.parts().1.window.starts = 0..0;
        self
    }

    /// The first match that lies inside `range`. `\G` holds at its start.
    ///
    /// # Errors
    ///
    /// If the search is cancelled or runs out of memory.
    #[inline]
    pub fn find(&mut self, range: Range<usize>) -> Result<Option<Range<usize>>, SearchError> {
        self.search(Request {
            from: range.start,
            last: range.end,
            limit: range.end,
            search_start: range.start,
        })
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
        // Searching forwards in ever longer stretches keeps every fast path, and costs by the distance to the match.
        let mut end = range.end.min(self.len + 1);
        let mut stretch = OVERHANG;
        self.latest = Ok(None);
        while end > range.start {
            let start = end.saturating_sub(stretch).max(range.start);
            if self.search_starts(start..end, range.start)?.is_some() {
                return self.last_before(end, range.start);
            }
            (end, stretch) = (start, stretch.saturating_mul(2));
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

    /// The next of all the matches in the text. Each search starts where the last match ended, or one character
    /// later if that was empty.
    ///
    /// # Errors
    ///
    /// If the search is cancelled or runs out of memory.
    #[inline]
    pub fn next_match(&mut self) -> Result<Option<Range<usize>>, SearchError> {
        let found = self.find(self.next..usize::MAX)?;
        self.next = found
            .as_ref()
            .map_or(usize::MAX, |span| span.end + usize::from(span.is_empty()));
        Ok(found)
    }

    /// The groups of the match that the latest search found. If it found none, they are all unset.
    ///
    /// # Errors
    ///
    /// If the latest search failed. Groups that take extra work are found only now, and that can fail too.
    #[inline]
    pub fn captures(&mut self) -> Result<Captures<'_>, SearchError> {
        let (core, scratch) = self.lease.parts();
        if !core.has_groups(&scratch.cache) {
            self.search_again_for_groups()?;
        }
        let (core, scratch) = self.lease.parts();
        let slots = if self.latest?.is_some() {
            Cow::Borrowed(&scratch.cache.backtracker.slots[..2 * core.pattern.group_count])
        } else {
            Cow::Owned(vec![UNSET; 2 * core.pattern.group_count])
        };
        let text = self
            .in_place
            .unwrap_or(scratch.window.uncomposed(self.view));
        let cancel = scratch.cache.backtracker.meter.cancel.as_ref();
        Ok(Captures {
            text,
            slots,
            offsets: &scratch.window.offsets,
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
            from: self.attempt_start(),
            ..request
        };
        self.lease.parts().1.cache.wants_groups = true;
        self.search(request).map(drop)
    }

    /// Where the latest attempt started, which `\K` can make differ from the start of its match.
    fn attempt_start(&mut self) -> usize {
        let scratch = self.lease.parts().1;
        scratch.window.offsets.to_haystack(scratch.cache.start)
    }

    #[inline]
    fn search_starts(
        &mut self,
        starts: Range<usize>,
        search_start: usize,
    ) -> Result<Option<Range<usize>>, SearchError> {
        let (from, last) = if starts.is_empty() {
            (usize::MAX, 0)
        } else {
            (starts.start, starts.end - 1)
        };
        self.search(Request {
            from,
            last,
            limit: usize::MAX,
            search_start,
        })
    }

    #[inline]
    fn search(&mut self, mut request: Request) -> Result<Option<Range<usize>>, SearchError> {
        self.latest = Ok(None);
        if request.from > request.last.min(self.len) {
            return Ok(None);
        }
        if !self.lease.parts().1.window.starts.contains(&request.from) {
            self.move_window(request, 0)
                .inspect_err(|&error| self.latest = Err(error))?;
        }
        loop {
            match self.search_window(request) {
                Ok(found) => {
                    self.latest = Ok(found.is_some().then_some(request));
                    return Ok(found);
                }
                Err(stop) => {
                    request = self
                        .widen(request, stop)
                        .inspect_err(|&error| self.latest = Err(error))?
                }
            }
        }
    }

    #[inline(always)]
    fn search_window(&mut self, request: Request) -> Result<Option<Range<usize>>, Stop> {
        let (core, scratch) = self.lease.parts();
        let (window, cache) = (&scratch.window, &mut scratch.cache);
        let text = self.in_place.unwrap_or(&window.copy);
        let from = window.at_or_after(text, request.from);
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
        let last = if request.last > window.reach {
            usize::MAX
        } else {
            window.at_or_before(text, request.last)
        };
        let found = core.find(cache, &input, from, last)?;
        let slots = &cache.backtracker.slots;
        Ok(found
            .then(|| window.offsets.to_haystack(slots[0])..window.offsets.to_haystack(slots[1])))
    }

    /// Gives the matcher the text that it stopped for, and says how to go on.
    #[cold]
    fn widen(&mut self, request: Request, stop: Stop) -> Result<Request, SearchError> {
        // A cancelled prefilter stops before any attempt, so there is no attempt's start to go on from.
        if let Stop::Error(error) = stop {
            return Err(error);
        }
        let request = Request {
            from: self.attempt_start(),
            ..request
        };
        let window = &self.lease.parts().1.window;
        let before = request.from - window.starts.start;
        let after = window.reach.saturating_sub(request.from);
        // Doubling keeps the work that is done again in proportion to the work that is needed.
        if matches!(stop, Stop::NeedBefore) {
            self.behind = 2 * before + OVERHANG;
            self.move_window(request, after)?;
        } else {
            self.move_window(request, 2 * after + OVERHANG)?;
        }
        Ok(request)
    }

    #[cold]
    fn move_window(&mut self, request: Request, at_least: usize) -> Result<(), SearchError> {
        let (core, scratch) = self.lease.parts();
        core.reset(&mut scratch.cache);
        if self.view == View::PLAIN && scratch.window.starts.is_empty() {
            let first = if self.len == 0 {
                ""
            } else {
                self.haystack.chunk_at(request.from.min(self.len - 1)).0
            };
            if first.len() == self.len {
                self.in_place = Some(first);
                scratch.window.borrow(self.len);
                return Ok(());
            }
        }
        let needed = (request.last.saturating_sub(request.from)).saturating_add(OVERHANG);
        let ahead = self.ahead.min(needed).max(at_least).max(self.behind);
        self.ahead = FULL_STRIDE.min(2 * self.ahead);
        let wanted = request.from.saturating_sub(self.behind)..request.from + ahead;
        scratch.window.fill(
            self.haystack,
            wanted,
            self.view,
            &mut scratch.cache.backtracker.meter,
        )
    }
}

impl<H: Haystack + ?Sized> fmt::Debug for Searcher<'_, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Searcher")
            .field("len", &self.len)
            .field("crlf", &self.view.hides_crs)
            .finish_non_exhaustive()
    }
}
