//! Searching one haystack. This is the public side: `run` does the work, `stepping` goes from match to match, and
//! `trace` records one attempt for the debugger.

mod reading;
mod run;
mod stepping;
mod tail;
mod trace;

pub use stepping::{MatchCursor, ResumePoint};
pub use trace::{Step, StepKind, Trace};

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::captures::Captures;
use super::compiled::Compiled;
use super::pool::PoolGuard;
use super::window::Transform;
use crate::cancel::{Cancel, SearchError};
use crate::haystack::Haystack;
use crate::matcher::input::UNSET;
use crate::matcher::{Core, Goal, TINY};
use crate::syntax::hir::Stepping;
use reading::LineCount;
use run::Request;
use stepping::{Found, Steps};

/// The bytes in the first window. A match is often near, so it starts small.
const FIRST_WINDOW: usize = if TINY { 2 } else { 1 << 11 };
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
    haystack: &'h H,
    len: usize,
    /// The whole text, if it is searched in place.
    in_place: Option<&'h str>,
    pooled: PoolGuard,
    transform: Transform,
    /// The cache is given it with each new window.
    goal: Goal,
    /// The bytes that the next window holds after the start of the search.
    window_ahead: usize,
    /// The bytes that it holds before that start.
    window_behind: usize,
    /// The flavor stands for a tool, and steps as that does. Kept here so that the others pay one test for it.
    follows_tool: bool,
    steps: Steps<'h, H>,
    counted_lines: LineCount,
    /// How the latest search ended: with a match for this request, with none, or with an error.
    latest: Result<Option<Request>, SearchError>,
}

impl<'h, H: Haystack + ?Sized> Searcher<'h, H> {
    /// It is built in one expression, or else it would be built and then copied.
    #[inline(always)]
    pub(super) fn new(compiled: &Arc<Compiled>, haystack: &'h H) -> Self {
        let Core { pattern, facts, .. } = &compiled.core;
        let len = haystack.len();
        let adds_final_break = matches!(pattern.stepping, Stepping::InBuffer { .. })
            && facts.leaves_line
            && !reading::follows(haystack, b'\n', len);
        Self {
            haystack,
            len,
            in_place: None,
            pooled: PoolGuard::new(compiled),
            transform: Transform {
                composes: compiled.options.normalize,
                adds_final_break,
                ..Transform::NONE
            },
            goal: if pattern.has_end_group {
                Goal::Groups
            } else {
                Goal::Span
            },
            window_ahead: FIRST_WINDOW,
            window_behind: 0,
            follows_tool: pattern.stepping != Stepping::Unspecified,
            steps: Steps::new(),
            counted_lines: LineCount::default(),
            latest: Ok(None),
        }
    }

    #[inline]
    fn core(&self) -> &Core {
        &self.pooled.compiled().core
    }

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
        self.latest = Ok(None);
        self.steps.latest = Found::Plainly;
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

    /// Where the attempt began that gave the latest match. That is before the match only if the pattern
    /// [may move its start](crate::Regex::may_move_start). After a search that found nothing it has no meaning.
    pub fn start_of_attempt(&mut self) -> usize {
        if self.steps.latest == Found::ByHelper {
            return self.steps.helper_of_latest().attempt_start();
        }
        self.attempt_start()
    }

    /// The groups of the match that the latest search found. If it found none, they are all unset.
    ///
    /// # Errors
    ///
    /// If the latest search failed. Groups that take extra work are found only now, and that can fail too.
    #[inline]
    pub fn captures(&mut self) -> Result<Captures<'_>, SearchError> {
        let finder = if self.steps.latest == Found::ByHelper {
            self.steps.helper_of_latest()
        } else {
            self
        };
        finder.own_captures()
    }

    #[inline(always)]
    fn own_captures(&mut self) -> Result<Captures<'_>, SearchError> {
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
            shift: scratch.window.offsets.shift(),
            end: self.steps.span_limit,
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
        self.goal = Goal::Groups;
        self.pooled.scratch().cache.goal = self.goal;
        self.search(request).map(drop)
    }
}

impl<'h> Searcher<'h, str> {
    /// Whether the text has a match. For most short texts that is known before there is a searcher.
    #[inline]
    pub(super) fn has_match(compiled: &Arc<Compiled>, text: &'h str) -> Result<bool, SearchError> {
        let core = &compiled.core;
        // A tool may pass over a match for where it lies.
        if core.pattern.stepping != Stepping::Unspecified || compiled.options.normalize {
            return Ok(Self::new(compiled, text).next_match()?.is_some());
        }
        if core.bounds.always_matches || core.rules_out(text) {
            return Ok(core.bounds.always_matches);
        }
        let mut searcher = Self::new(compiled, text);
        searcher.goal = Goal::Existence;
        let request = Request {
            first_start: searcher.open_window(0, usize::MAX, Some(text))?,
            ..Request::within(0..usize::MAX)
        };
        Ok(searcher.search_plainly(request)?.is_some())
    }
}

impl<H: Haystack + ?Sized> fmt::Debug for Searcher<'_, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Searcher")
            .field("len", &self.len)
            .field("crlf", &self.transform.hides_crs)
            .finish_non_exhaustive()
    }
}
