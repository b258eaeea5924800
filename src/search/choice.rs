//! Chooses among the candidates: by region, by line, by scope and by number, in that order.
//!
//! `within` limits where the pattern is searched for, as a selection does, so no match reaches out of a region. The
//! others drop matches once they are found. `nth` counts only those that are left.

use std::ops::Range;

use lariat_engine::{Cancel, MatchCursor, ResumePoint, SearchError, Searcher};

use super::candidates::{Candidates, Position};
use super::nth::Nth;
use super::programs::{Endings, Programs};
use super::scope_cache::BorrowedScopes;
use super::searchable::Searchable;

/// The compiled options of a query that choose among its matches, other than scopes.
#[derive(Default)]
pub(super) struct Choice {
    pub by_line: bool,
    pub first_in_line: bool,
    /// A match's line must match all of these, and none of `unless`.
    pub only_where: Vec<Programs>,
    pub unless: Vec<Programs>,
    pub within: Option<Programs>,
    pub nth: Option<Nth>,
}

impl Choice {
    pub fn takes_all(&self) -> bool {
        let asks_of_lines = self.by_line || !self.only_where.is_empty() || !self.unless.is_empty();
        !asks_of_lines && !self.first_in_line && self.within.is_none() && self.nth.is_none()
    }

    /// Whether what is chosen in one line depends on no other line.
    pub fn stays_in_line(&self) -> bool {
        (self.by_line || self.nth.is_none())
            && self.within.as_ref().is_none_or(Programs::stay_in_line)
    }
}

/// How far a `Chooser` and its candidates have come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ChoicePosition {
    pub candidates: Position,
    next_region: ResumePoint,
    state: State,
    count: Count,
}

impl ChoicePosition {
    /// With nothing chosen before it.
    pub fn of(candidates: Position) -> ChoicePosition {
        ChoicePosition {
            candidates,
            next_region: ResumePoint::at(candidates.offset()),
            state: State::default(),
            count: Count::default(),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct State {
    /// The match of `within` that the candidates are in.
    region: Option<Region>,
    /// Where the latest candidate ended.
    latest_end: Option<usize>,
    /// For `first_in_line`: where the line after the latest match starts.
    next_line: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Region {
    start: usize,
    end: usize,
    /// A match in the region before it ends at its start, so an empty one there would count that place twice.
    follows_match: bool,
}

/// What `nth` has counted, in the text or in one line.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Count {
    seen: usize,
    /// Matches from this offset on are in another line than those seen.
    next_line: usize,
}

/// The line that was last asked about.
struct Verdict {
    line: Range<usize>,
    is_wanted: bool,
}

/// A `Choice` at work on one text.
pub(super) struct Chooser<'a, H: Searchable + ?Sized> {
    choice: &'a Choice,
    text: &'a H,
    only_where: Vec<Searcher<'a, H>>,
    unless: Vec<Searcher<'a, H>>,
    within: Option<Searcher<'a, H>>,
    next_region: MatchCursor,
    scopes: Option<BorrowedScopes<'a>>,
    cancel: Cancel,
    state: State,
    count: Count,
    verdict: Option<Verdict>,
}

impl<'a, H: Searchable + ?Sized> Chooser<'a, H> {
    pub fn new(
        choice: &'a Choice,
        scopes: Option<BorrowedScopes<'a>>,
        text: &'a H,
        range: Range<usize>,
        endings: Endings,
        cancel: &Cancel,
    ) -> Self {
        let searcher = |programs: &Programs| {
            programs
                .for_endings(endings)
                .searcher(text, endings, cancel)
        };
        Chooser {
            choice,
            text,
            only_where: choice.only_where.iter().map(searcher).collect(),
            unless: choice.unless.iter().map(searcher).collect(),
            within: choice.within.as_ref().map(searcher),
            next_region: MatchCursor::within(range),
            scopes,
            cancel: cancel.clone(),
            state: State::default(),
            count: Count::default(),
            verdict: None,
        }
    }

    pub fn position(&self, candidates: &Candidates<'a, H>) -> ChoicePosition {
        ChoicePosition {
            candidates: candidates.position(),
            next_region: self.next_region.resume_point(),
            state: self.state,
            count: self.count,
        }
    }

    pub fn resume_at(&mut self, position: ChoicePosition, candidates: &mut Candidates<'a, H>) {
        if let Some(region) = position.state.region {
            candidates.restart(region.start..region.end);
        }
        candidates.resume_at(position.candidates);
        self.next_region.resume_at(position.next_region);
        self.state = position.state;
        self.count = position.count;
    }

    /// The candidates are left at the match that this gives, so that its groups can be asked for.
    pub fn next(
        &mut self,
        candidates: &mut Candidates<'a, H>,
    ) -> Result<Option<Range<usize>>, SearchError> {
        let Choice { nth, by_line, .. } = self.choice;
        let Some(nth) = nth else {
            return self.next_allowed(candidates);
        };
        let mut before = self.position(candidates);
        let mut found = self.next_allowed(candidates)?;
        while let Some(current) = found {
            if *by_line && current.start >= self.count.next_line {
                let next_line = self.text.line_around(current.start).end + 1;
                self.count = Count { seen: 0, next_line };
            }
            self.count.seen += 1;
            if nth.takes(self.count.seen) {
                return Ok(Some(current));
            }
            if !by_line && !nth.takes_any_from(self.count.seen) {
                break;
            }
            let after = self.position(candidates);
            found = self.next_allowed(candidates)?;
            let starts_anew = |next: &Range<usize>| *by_line && next.start >= self.count.next_line;
            if nth.takes_last() && found.as_ref().is_none_or(starts_anew) {
                // Only now is it known to be the last, so it is found once more.
                before.count = self.count;
                self.resume_at(before, candidates);
                return self.next_allowed(candidates);
            }
            before = after;
        }
        Ok(None)
    }

    fn next_allowed(
        &mut self,
        candidates: &mut Candidates<'a, H>,
    ) -> Result<Option<Range<usize>>, SearchError> {
        while let Some(found) = self.next_in_region(candidates)? {
            if found.start >= self.state.next_line
                && self.is_on_wanted_line(found.start)?
                && self.is_in_scope(&found)?
            {
                if self.choice.first_in_line {
                    self.state.next_line = self.text.line_around(found.start).end + 1;
                }
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn next_in_region(
        &mut self,
        candidates: &mut Candidates<'a, H>,
    ) -> Result<Option<Range<usize>>, SearchError> {
        let Some(within) = &mut self.within else {
            return candidates.next();
        };
        loop {
            if let Some(region) = self.state.region {
                while let Some(found) = candidates.next()? {
                    if !(region.follows_match && found.end == region.start) {
                        self.state.latest_end = Some(found.end);
                        return Ok(Some(found));
                    }
                }
            }
            let Some(range) = within.advance(&mut self.next_region)? else {
                return Ok(None);
            };
            self.state.region = Some(Region {
                start: range.start,
                end: range.end,
                follows_match: self.state.latest_end == Some(range.start),
            });
            candidates.restart(range);
        }
    }

    fn is_on_wanted_line(&mut self, offset: usize) -> Result<bool, SearchError> {
        if self.choice.by_line && self.is_after_last_line(offset) {
            return Ok(false);
        }
        if self.only_where.is_empty() && self.unless.is_empty() {
            return Ok(true);
        }
        if let Some(Verdict { line, is_wanted }) = &self.verdict
            && (line.start..=line.end).contains(&offset)
        {
            return Ok(*is_wanted);
        }
        let line = self.text.line_around(offset);
        let mut is_wanted = true;
        for searcher in &mut self.only_where {
            is_wanted = is_wanted && searcher.find(line.clone())?.is_some();
        }
        for searcher in &mut self.unless {
            is_wanted = is_wanted && searcher.find(line.clone())?.is_none();
        }
        self.verdict = Some(Verdict { line, is_wanted });
        Ok(is_wanted)
    }

    /// As in sed, no line follows the final line break, and an empty text has none at all.
    fn is_after_last_line(&self, offset: usize) -> bool {
        offset == self.text.len() && self.text.line_around(offset).is_empty()
    }

    fn is_in_scope(&mut self, found: &Range<usize>) -> Result<bool, SearchError> {
        match &mut self.scopes {
            Some(scopes) => scopes.allow(found.clone(), &self.cancel),
            None => Ok(true),
        }
    }
}
