//! Finds the matches near an offset, and gives exactly those that replace-all would change.
//!
//! Starting to match at just any offset will not do. In `"a" b "c"`, a search for `"[^"]*"` that
//! starts at the second quote finds `" b "`, which replace-all never sees. So a search starts only
//! at a *boundary*: a place that a search from the top is known to pass, in a known state. These are
//! boundaries:
//!
//! - the start of a region;
//! - the start of a line, if the search stays in its line and its matches are not numbered;
//! - the end of a match that was itself found from a boundary.
//!
//! The index remembers one of the last kind every so often, as a *checkpoint*. The first question
//! far into a text may therefore have to read all that lies before it, but the next one costs only
//! the distance from a checkpoint.
//!
//! A checkpoint also knows how far it is to the next match. For most patterns every offset in such a
//! gap is a boundary too, since each attempt there fails by itself. That is not so if the pattern
//! asks where its search began (`\G`), passes over text (`(*SKIP)`), or has matches in the gap that
//! a scope or another choice hides.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use lariat_engine::{Cancel, SearchError};
use parking_lot::Mutex;

use super::finder::Finder;
use super::matches::{Matches, ReplaceError, Resume};
use super::regions::Regions;
use super::subject::Subject;

/// The distance between checkpoints. Tests cross it at every few matches.
const CHECKPOINT_BYTES: usize = if cfg!(test) { 6 } else { 16 << 10 };
/// How far back the search for a previous match looks at first. It doubles until there is one.
const FIRST_LOOK_BACK: usize = if cfg!(test) { 2 } else { 4 << 10 };

/// A match, with all that is shown of it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Match {
    pub range: Range<usize>,
    /// From group 0.
    pub groups: Vec<Option<Range<usize>>>,
    /// `None` if there is no template, or if there is a `failure`.
    pub replacement: Option<String>,
    /// Why the template gives no text for this match.
    pub failure: Option<ReplaceError>,
}

/// One query's matches in one text. Clones are cheap, and share their checkpoints.
#[derive(Clone)]
pub struct MatchIndex {
    finder: Finder,
    subject: Subject,
    regions: Arc<Regions>,
    /// By offset. No match before a checkpoint ends after it, and no later match starts before it.
    checkpoints: Arc<Mutex<BTreeMap<usize, Checkpoint>>>,
    /// For the first regions, how many matches there are up to the end of each. Only numbering needs it.
    totals: Arc<Mutex<Vec<usize>>>,
}

#[derive(Clone, Copy)]
struct Checkpoint {
    resume: Resume,
    /// No later match starts before this.
    gap_end: usize,
}

impl MatchIndex {
    pub fn new(finder: Finder, subject: Subject, regions: Regions) -> MatchIndex {
        MatchIndex {
            finder,
            subject,
            regions: Arc::new(regions),
            checkpoints: Arc::default(),
            totals: Arc::default(),
        }
    }

    /// The same matches with other replacements. The finder must be of the same query.
    pub fn with_template_of(&self, finder: Finder) -> MatchIndex {
        if finder.numbers_matches() && !self.finder.numbers_matches() {
            // The checkpoints so far have not counted from the top.
            return MatchIndex::new(finder, self.subject.clone(), self.regions().clone());
        }
        MatchIndex {
            finder,
            ..self.clone()
        }
    }

    pub fn finder(&self) -> &Finder {
        &self.finder
    }

    pub fn subject(&self) -> &Subject {
        &self.subject
    }

    pub fn regions(&self) -> &Regions {
        &self.regions
    }

    /// The first match that starts in a range and that `is_wanted`.
    pub fn first(
        &self,
        starts: Range<usize>,
        is_wanted: impl Fn(&Range<usize>) -> bool,
        cancel: &Cancel,
    ) -> Result<Option<Match>, SearchError> {
        let mut first = None;
        self.visit(starts.clone(), cancel, |found, matches| {
            if found.start < starts.start || !is_wanted(&found) {
                return Ok(ControlFlow::Continue(()));
            }
            first = Some(self.describe(found, matches)?);
            Ok(ControlFlow::Break(()))
        })?;
        Ok(first)
    }

    /// The last match that starts in a range and that `is_wanted`.
    pub fn last(
        &self,
        starts: Range<usize>,
        is_wanted: impl Fn(&Range<usize>) -> bool,
        cancel: &Cancel,
    ) -> Result<Option<Match>, SearchError> {
        let mut end = starts.end.min(self.subject.text.len() + 1);
        let mut look_back = FIRST_LOOK_BACK;
        while end > starts.start {
            let start = end.saturating_sub(look_back).max(starts.start);
            let mut last = None;
            self.visit(start..end, cancel, |found, _| {
                if found.start >= starts.start && is_wanted(&found) {
                    last = Some(found);
                }
                Ok(ControlFlow::Continue(()))
            })?;
            if let Some(last) = last {
                return self.first(last.start..last.start + 1, |found| *found == last, cancel);
            }
            end = start;
            look_back *= 2;
        }
        Ok(None)
    }

    /// The matches that overlap or touch any of some ascending ranges, such as the rows on screen.
    pub fn touching(
        &self,
        ranges: &[Range<usize>],
        cancel: &Cancel,
    ) -> Result<Vec<Match>, SearchError> {
        let mut touching: Vec<Match> = Vec::new();
        for near in ranges.chunk_by(|above, below| below.start <= above.end + CHECKPOINT_BYTES) {
            let starts = near[0].start..near[near.len() - 1].end + 1;
            self.visit(starts, cancel, |found, matches| {
                let touches = near
                    .iter()
                    .any(|range| found.start <= range.end && range.start <= found.end);
                let is_new = touching.last().is_none_or(|last| {
                    (last.range.start, last.range.end) < (found.start, found.end)
                });
                if touches && is_new {
                    touching.push(self.describe(found, matches)?);
                }
                Ok(ControlFlow::Continue(()))
            })?;
        }
        Ok(touching)
    }

    fn describe(&self, range: Range<usize>, matches: &mut Matches) -> Result<Match, SearchError> {
        let mut found = Match {
            range,
            groups: matches.groups()?,
            ..Match::default()
        };
        match self.finder.template().map(|_| matches.replacement()) {
            Some(Ok(replacement)) => found.replacement = Some(replacement.to_owned()),
            Some(Err(ReplaceError { cause, line: None })) => return Err(cause),
            Some(Err(failure)) => found.failure = Some(failure),
            None => {}
        }
        Ok(found)
    }

    /// Visits, in order, the matches that start before the end of `span` and end at its start or later.
    fn visit(
        &self,
        span: Range<usize>,
        cancel: &Cancel,
        mut visit: impl FnMut(Range<usize>, &mut Matches) -> Result<ControlFlow<()>, SearchError>,
    ) -> Result<(), SearchError> {
        if span.is_empty() {
            return Ok(());
        }
        for region in self.regions.touching(&(span.start..span.end - 1)) {
            if cancel.is_cancelled() {
                return Err(SearchError::Cancelled);
            }
            if self.visit_in(region, &span, cancel, &mut visit)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn visit_in(
        &self,
        region: &Range<usize>,
        span: &Range<usize>,
        cancel: &Cancel,
        visit: &mut impl FnMut(Range<usize>, &mut Matches) -> Result<ControlFlow<()>, SearchError>,
    ) -> Result<ControlFlow<()>, SearchError> {
        let wanted = span.start.clamp(region.start, region.end);
        let mut passed = self.boundary_before(wanted, region, cancel)?;
        if passed.gap_end >= span.end {
            return Ok(ControlFlow::Continue(()));
        }
        let mut matches = self.matches_up_to(span.end, region, cancel);
        matches.resume_at(self.skip_gap(passed, wanted));
        let mut last_recorded = passed.resume.offset();
        loop {
            let found = matches.next()?;
            passed.gap_end = found.as_ref().map_or(span.end, |found| found.start);
            // This keeps both the checkpoints that are due and those before a long gap.
            if passed.gap_end.min(region.end) >= last_recorded + CHECKPOINT_BYTES {
                last_recorded = passed.resume.offset();
                self.record(passed);
            }
            let Some(found) = found.filter(|found| found.start < span.end) else {
                return Ok(ControlFlow::Continue(()));
            };
            passed = Checkpoint {
                resume: matches.resume_point(),
                gap_end: found.end,
            };
            if found.end >= span.start && visit(found, &mut matches)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
    }

    /// The nearest boundary from which every match is found that ends at `offset` or later.
    fn boundary_before(
        &self,
        offset: usize,
        region: &Range<usize>,
        cancel: &Cancel,
    ) -> Result<Checkpoint, SearchError> {
        let text = &self.subject.text;
        let mut floor = region.start;
        let mut given = 0;
        if self.finder.numbers_matches() {
            given = self.matches_before(region, cancel)?;
        } else if self.finder.stays_in_line() {
            floor = floor.max(text.line_start(text.line_of(offset)));
        }
        let checkpoints = self.checkpoints.lock();
        let nearest = checkpoints.range(floor..offset).next_back();
        let at_floor = Checkpoint {
            resume: Resume::at(floor, given),
            gap_end: floor,
        };
        Ok(nearest.map_or(at_floor, |(_, checkpoint)| *checkpoint))
    }

    /// How many matches the regions before this one have.
    fn matches_before(&self, region: &Range<usize>, cancel: &Cancel) -> Result<usize, SearchError> {
        let all = self.regions.all();
        let earlier = &all[..all.partition_point(|other| other.start < region.start)];
        loop {
            // The lock is not held while counting, since the interface thread must never wait for it.
            let (counted, total) = {
                let totals = self.totals.lock();
                let known = &totals[..totals.len().min(earlier.len())];
                (known.len(), known.last().copied().unwrap_or(0))
            };
            let Some(next) = earlier.get(counted) else {
                return Ok(total);
            };
            if cancel.is_cancelled() {
                return Err(SearchError::Cancelled);
            }
            let count = self
                .finder
                .matches(&self.subject, next.clone(), cancel)
                .count()?;
            let mut totals = self.totals.lock();
            if totals.len() == counted {
                totals.push(total + count);
            }
        }
    }

    /// Moves a boundary on through its gap, as far as `wanted`, if the pattern allows that.
    fn skip_gap(&self, checkpoint: Checkpoint, wanted: usize) -> Resume {
        let may_skip = self.finder.is_one_pattern()
            && !self.finder.regex().depends_on_search_start()
            && !self.finder.is_scoped();
        let target = self
            .subject
            .text
            .floor_boundary(wanted.min(checkpoint.gap_end));
        if may_skip {
            checkpoint.resume.skipped_to(target)
        } else {
            checkpoint.resume
        }
    }

    /// A region's matches, read no further than it takes to find those that start before `end`.
    fn matches_up_to(&self, end: usize, region: &Range<usize>, cancel: &Cancel) -> Matches<'_> {
        let text = &self.subject.text;
        if region.end == text.len() && self.finder.is_one_pattern() {
            return self
                .finder
                .matches_starting_in(&self.subject, region.start..end, cancel);
        }
        let mut range = region.clone();
        if self.finder.stays_in_line() {
            range.end = range.end.min(text.line_start(text.line_of(end).next()));
        }
        self.finder.matches(&self.subject, range, cancel)
    }

    fn record(&self, checkpoint: Checkpoint) {
        let mut checkpoints = self.checkpoints.lock();
        let known = checkpoints
            .entry(checkpoint.resume.offset())
            .or_insert(checkpoint);
        // An empty match gives a second state at the same offset. Either will do, with its own gap.
        if known.resume == checkpoint.resume {
            known.gap_end = known.gap_end.max(checkpoint.gap_end);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::tests::{finder, subject};

    #[test]
    fn once_the_text_has_been_read_a_search_starts_near_every_offset() {
        const MATCH: &str = "a\nb";
        let text = [MATCH.repeat(20), "-".repeat(200), MATCH.repeat(20)].concat();
        let subject = subject(&text);
        let regions = Regions::whole(&subject.text);
        let index = MatchIndex::new(finder(MATCH, ""), subject, regions);
        let last = index.last(0..text.len(), |_| true, &Cancel::new()).unwrap();
        assert_eq!(last.unwrap().range.end, text.len());
        for offset in 0..text.len() {
            let gap_end = index
                .boundary_before(offset, &(0..text.len()), &Cancel::new())
                .unwrap()
                .gap_end;
            assert!(
                offset <= gap_end + CHECKPOINT_BYTES + MATCH.len(),
                "{offset} from {gap_end}"
            );
        }
    }
}
