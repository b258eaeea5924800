//! Going from match to match, by the rules of the pattern's flavor on empty matches.

use std::ops::Range;

use super::Searcher;
use super::run::Request;
use crate::cancel::SearchError;
use crate::haystack::Haystack;
use crate::syntax::hir::Stepping;

/// How far [`Searcher::advance`] has come through the matches in a range.
///
/// It gives the matches that replacing changes. In `javascript`, `python`, `boost`, `vim`, `sed` and `ere` those are
/// the tool's own. The other flavors follow sed: an empty match is skipped directly after a match, and after the final
/// line break unless the pattern [asks for the end of the text](crate::Regex::asks_for_text_end). In every flavor it is
/// skipped after a line break that ends the range but not the text, since it belongs to the next line.
///
/// ```
/// use lariat_engine::{MatchCursor, Regex};
///
/// let mut searcher = Regex::new("x*")?.searcher("ax\n");
/// let mut cursor = MatchCursor::within(0..3);
/// assert_eq!(searcher.advance(&mut cursor)?, Some(0..0));
/// assert_eq!(searcher.advance(&mut cursor)?, Some(1..2));
/// assert_eq!(searcher.advance(&mut cursor)?, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct MatchCursor {
    /// The next search.
    request: Request,
    /// Where the range ends. An empty range stands for a position, and has no last line of its own.
    range_end: usize,
    /// Where the previous match ended, or else where the first search starts.
    gap_start: usize,
    previous: Previous,
}

/// What a cursor has just passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Previous {
    Nothing,
    Match,
    /// An empty match, in whose place a longer one is still to be looked for.
    MatchToRetry,
}

/// The state of a [`MatchCursor`] between two matches, from which one over another range can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ResumePoint {
    next_attempt: usize,
    gap_start: usize,
    previous: Previous,
}

impl ResumePoint {
    /// The state of a search that starts at `offset`.
    pub fn at(offset: usize) -> Self {
        Self {
            next_attempt: offset,
            gap_start: offset,
            previous: Previous::Nothing,
        }
    }

    /// No later match starts before this, and no earlier one ends after it.
    pub fn offset(self) -> usize {
        self.gap_start
    }

    /// The same state, for one who knows that no match starts before `offset`.
    #[must_use]
    pub fn skipped_to(self, offset: usize) -> Self {
        if offset <= self.next_attempt {
            return self;
        }
        Self {
            next_attempt: offset,
            gap_start: self.gap_start,
            previous: Previous::Nothing,
        }
    }
}

impl MatchCursor {
    /// Before the matches that lie inside `range`.
    pub fn within(range: Range<usize>) -> Self {
        let range_end = if range.is_empty() {
            usize::MAX
        } else {
            range.end
        };
        Self::new(Request::within(range), range_end)
    }

    /// Before the matches that start in `range`, wherever they end. To allow a start at the very end of the text, let
    /// the range reach past it.
    pub fn starting_in(range: Range<usize>) -> Self {
        Self::new(Request::starting_in(range.clone(), range.start), usize::MAX)
    }

    fn new(request: Request, range_end: usize) -> Self {
        Self {
            request,
            range_end,
            gap_start: request.search_start,
            previous: Previous::Nothing,
        }
    }

    /// How far it has come.
    pub fn resume_point(&self) -> ResumePoint {
        ResumePoint {
            next_attempt: self.request.first_start,
            gap_start: self.gap_start,
            previous: self.previous,
        }
    }

    /// Goes on from where another cursor was, with the same pattern and text.
    pub fn resume_at(&mut self, point: ResumePoint) {
        self.search_from(point.next_attempt);
        self.gap_start = point.gap_start;
        self.previous = point.previous;
    }

    fn search_from(&mut self, offset: usize) {
        self.request.first_start = offset;
        self.request.search_start = offset;
    }
}

/// What a searcher remembers from one match to the next.
pub(super) struct Steps<'h, H: Haystack + ?Sized> {
    /// Where [`Searcher::next_match`] goes on, unless it follows a tool.
    next: usize,
    /// The same, if it does and has searched.
    cursor: Option<MatchCursor>,
    /// Runs the pattern where it may not match the empty string.
    helper: Option<Box<Searcher<'h, H>>>,
    pub latest: Found,
    /// No span of the latest match reaches past this.
    pub span_limit: usize,
    /// Where the text between the previous match and the latest one starts.
    gap_start: usize,
}

/// How the latest match was found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Found {
    Plainly,
    ByHelper,
    /// The match has the final line break in its text, but not in its span.
    WithFinalBreak,
}

impl<'h, H: Haystack + ?Sized> Steps<'h, H> {
    #[inline]
    pub fn new() -> Self {
        Self {
            next: 0,
            cursor: None,
            helper: None,
            latest: Found::Plainly,
            span_limit: usize::MAX,
            gap_start: 0,
        }
    }

    /// The next helper then takes on the searcher's new settings.
    pub fn drop_helper(&mut self) {
        self.helper = None;
        self.latest = Found::Plainly;
    }

    #[cold]
    pub fn helper_of_latest(&mut self) -> &mut Searcher<'h, H> {
        self.helper.as_mut().expect("it has found a match")
    }
}

impl<H: Haystack + ?Sized> Searcher<'_, H> {
    /// The next of all the matches in the text. Each search starts where the last match ended, or one character
    /// later if that was empty. But a flavor that stands for a tool steps as that tool does, like [`Self::advance`].
    ///
    /// # Errors
    ///
    /// If the search is cancelled or runs out of memory.
    #[inline]
    pub fn next_match(&mut self) -> Result<Option<Range<usize>>, SearchError> {
        if self.follows_tool {
            return self.advance_own_cursor();
        }
        let found = self.search_plainly(Request::within(self.steps.next..usize::MAX))?;
        self.steps.next = found
            .as_ref()
            .map_or(usize::MAX, |span| span.end + usize::from(span.is_empty()));
        Ok(found)
    }

    #[inline(never)]
    fn advance_own_cursor(&mut self) -> Result<Option<Range<usize>>, SearchError> {
        let cursor = self.steps.cursor.clone();
        let mut cursor = cursor.unwrap_or_else(|| MatchCursor::within(0..usize::MAX));
        let found = self.advance(&mut cursor)?;
        self.steps.cursor = Some(cursor);
        Ok(found)
    }

    /// The next match after `cursor`, which is moved past it.
    ///
    /// # Errors
    ///
    /// If the search is cancelled or runs out of memory.
    #[inline]
    pub fn advance(
        &mut self,
        cursor: &mut MatchCursor,
    ) -> Result<Option<Range<usize>>, SearchError> {
        loop {
            let Some(found) = self.search_on(cursor)? else {
                return Ok(None);
            };
            let is_skipped = found.is_empty() && self.skips_empty_match(cursor, found.end);
            self.steps.gap_start = cursor.gap_start;
            self.move_past(cursor, &found);
            if !is_skipped {
                return Ok(Some(found));
            }
        }
    }

    #[inline]
    fn search_on(&mut self, cursor: &mut MatchCursor) -> Result<Option<Range<usize>>, SearchError> {
        if cursor.previous == Previous::MatchToRetry
            && cursor.request.first_start <= cursor.request.last_start
        {
            cursor.previous = Previous::Match;
            let here = Request {
                last_start: cursor.request.first_start,
                ..cursor.request
            };
            if let Some(found) = self.search_non_empty(here)? {
                return Ok(Some(found));
            }
            cursor.request.first_start += 1;
        }
        self.search(cursor.request)
    }

    /// Searches for a match that does not end where the search starts.
    fn search_non_empty(&mut self, request: Request) -> Result<Option<Range<usize>>, SearchError> {
        if self.steps.helper.is_none() {
            self.steps.helper = self.new_helper().map(Box::new);
        }
        let Some(helper) = &mut self.steps.helper else {
            return Ok(None);
        };
        let found = helper.search(request)?;
        self.steps.latest = Found::ByHelper;
        // `(*ACCEPT)` passes by the test at the end of the pattern.
        Ok(found.filter(|found| found.end > request.first_start))
    }

    #[cold]
    fn new_helper(&mut self) -> Option<Self> {
        let compiled = self.pooled.compiled().non_empty()?;
        let helper = Self::new(compiled, self.haystack).crlf(self.transform.hides_crs);
        Some(
            match &self.pooled.scratch().cache.backtracker.meter.cancel {
                Some(cancel) => helper.cancel_on(cancel.clone()),
                None => helper,
            },
        )
    }

    fn skips_empty_match(&self, cursor: &MatchCursor, at: usize) -> bool {
        if self.steps.latest == Found::WithFinalBreak {
            // It only looks empty, because the line break stays.
            return false;
        }
        let follows_match = cursor.previous != Previous::Nothing && cursor.gap_start == at;
        let ends_text = at == self.haystack.len();
        let is_after_last_line = (ends_text || at == cursor.range_end) && self.follows(b'\n', at);
        match self.core().pattern.stepping {
            Stepping::NextCharacter | Stepping::RetryNonEmpty => is_after_last_line && !ends_text,
            _ => {
                follows_match
                    || (is_after_last_line && !(ends_text && self.core().pattern.asks_for_text_end))
            }
        }
    }

    #[inline]
    fn move_past(&self, cursor: &mut MatchCursor, found: &Range<usize>) {
        // After `\K` a match can be empty although text was consumed, and then the next search starts at its end.
        let has_consumed = !found.is_empty()
            || (self.core().facts.moves_start && found.end > cursor.request.first_start);
        cursor.gap_start = found.end;
        cursor.previous = Previous::Match;
        match self.core().pattern.stepping {
            Stepping::RetryNonEmpty if found.is_empty() => {
                cursor.search_from(found.end);
                cursor.previous = Previous::MatchToRetry;
            }
            Stepping::InBuffer { .. } if self.steps.latest == Found::WithFinalBreak => {
                cursor.search_from(usize::MAX);
            }
            Stepping::InBuffer {
                crosses_lines: false,
            } => {
                let mut next = found.end;
                if !has_consumed && !self.is_line_end(next) {
                    next += self.char_at(next).map_or(1, char::len_utf8);
                }
                cursor.search_from(next + usize::from(self.is_line_end(next)));
            }
            // An offset inside a character stands for the end of that character.
            _ => cursor.search_from(found.end + usize::from(!has_consumed)),
        }
    }

    /// A buffer is a list of lines. The break after the last is always there, and nothing follows it.
    pub(super) fn keep_final_break(&mut self, found: Range<usize>) -> Option<Range<usize>> {
        if found.end < self.haystack.len() {
            return Some(found);
        }
        let end = self.last_line_end();
        if found.start > end {
            return None;
        }
        if found.end > end {
            self.steps.latest = Found::WithFinalBreak;
            self.steps.span_limit = end;
        }
        Some(found.start..end)
    }

    /// Where the text between the previous match and the latest one starts.
    pub(crate) fn gap_start(&self) -> usize {
        self.steps.gap_start
    }
}
