//! What is done with all of a text's matches at once: counting, replacing, extracting and filtering
//! lines. None of it keeps the matches, and a pattern that stays in its line runs on every core.

use std::fmt;
use std::ops::Range;

use lariat_engine::SearchError;

use super::finder::Finder;
use super::matches::{Matches, ReplaceError};
use super::ordered::in_order;
use super::regions::Regions;
use super::subject::Subject;
use crate::text::{Change, Line, LineEnding, LineSpan, Progress, Text, TextBuilder};

/// About how much text one thread searches at a time.
const SHARE_BYTES: usize = if cfg!(test) { 16 } else { 1 << 20 };
/// Progress is reported this often within a share.
const REPORT_BYTES: usize = SHARE_BYTES / 4;

/// Where a match stands among all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub before: usize,
    pub total: usize,
}

impl fmt::Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{} of {}",
            (self.before + 1).min(self.total),
            self.total
        )
    }
}

/// A change, and the number of matches that it replaces or of lines that it removes.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct CountedChange {
    pub change: Change,
    pub count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineFilter {
    KeepMatching,
    DeleteMatching,
}

/// A likely reason why a search found less than the user expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hint {
    NoLanguage,
    OtherSpellings,
}

impl fmt::Display for Hint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Hint::NoLanguage => {
                "this text has no language, so nothing in it is a comment or a string"
            }
            Hint::OtherSpellings => {
                "this text composes some accents otherwise; normalize matches those too"
            }
        })
    }
}

impl Finder {
    /// Counts the matches, and those of them that start before an offset.
    pub fn count(
        &self,
        subject: &Subject,
        regions: &Regions,
        offset: usize,
        progress: &Progress,
    ) -> Result<Tally, SearchError> {
        let mut whole = Tally::default();
        let add = |tally: &mut Tally, found: Range<usize>, _: &mut Matches| {
            tally.before += usize::from(found.start < offset);
            tally.total += 1;
            Ok::<_, SearchError>(())
        };
        self.fold(subject, regions, progress, add, |tally| {
            whole.before += tally.before;
            whole.total += tally.total;
        })?;
        Ok(whole)
    }

    /// The change that replaces every match.
    pub fn replace(
        &self,
        subject: &Subject,
        regions: &Regions,
        progress: &Progress,
    ) -> Result<CountedChange, ReplaceError> {
        let mut whole = CountedChange::default();
        let add = |share: &mut CountedChange, found, matches: &mut Matches| {
            share.change.replace(found, matches.replacement()?);
            share.count += 1;
            Ok::<_, ReplaceError>(())
        };
        self.fold(subject, regions, progress, add, |share| {
            whole.change.extend(&share.change);
            whole.count += share.count;
        })?;
        Ok(whole)
    }

    /// Each match, or its replacement if there is a template, on a line of its own that ends in LF.
    pub fn extract(
        &self,
        subject: &Subject,
        regions: &Regions,
        progress: &Progress,
    ) -> Result<Text, ReplaceError> {
        let mut builder = TextBuilder::default();
        let add = |lines: &mut String, _, matches: &mut Matches| {
            let entry = LineEnding::Lf.restyle(matches.replacement()?);
            lines.push_str(entry.strip_suffix('\n').unwrap_or(&entry));
            lines.push('\n');
            Ok::<_, ReplaceError>(())
        };
        self.fold(subject, regions, progress, add, |lines| {
            builder.push(&lines)
        })?;
        Ok(builder.finish())
    }

    /// The runs of lines that the matches touch.
    pub fn matching_lines(
        &self,
        subject: &Subject,
        regions: &Regions,
        progress: &Progress,
    ) -> Result<Vec<LineSpan>, SearchError> {
        self.runs_of(subject, regions, progress, |found| found)
    }

    /// The runs of lines that some `part` of each match touches.
    fn runs_of(
        &self,
        subject: &Subject,
        regions: &Regions,
        progress: &Progress,
        part: fn(Range<usize>) -> Range<usize>,
    ) -> Result<Vec<LineSpan>, SearchError> {
        let mut matching = Vec::new();
        let add = |runs: &mut Vec<LineSpan>, found, _: &mut Matches| {
            extend_runs(runs, subject.text.lines_of(part(found)));
            Ok::<_, SearchError>(())
        };
        self.fold(subject, regions, progress, add, |runs| {
            for run in runs {
                extend_runs(&mut matching, run);
            }
        })?;
        Ok(matching)
    }

    /// Of some lines, the runs of those in which a match starts, or the runs of the others.
    pub fn lines_by_starts(
        &self,
        subject: &Subject,
        regions: &Regions,
        lines: LineSpan,
        filter: LineFilter,
        progress: &Progress,
    ) -> Result<Vec<LineSpan>, SearchError> {
        let matching =
            self.runs_of(subject, regions, progress, |found| found.start..found.start)?;
        Ok(match filter {
            LineFilter::KeepMatching => matching,
            LineFilter::DeleteMatching => runs_without(&[lines], &matching),
        })
    }

    /// The change that removes, of the lines that the regions touch, those with a match or those without.
    pub fn filter_lines(
        &self,
        subject: &Subject,
        regions: &Regions,
        filter: LineFilter,
        progress: &Progress,
    ) -> Result<CountedChange, SearchError> {
        let text = &subject.text;
        let matching = self.matching_lines(subject, regions, progress)?;
        let unwanted = match filter {
            LineFilter::DeleteMatching => matching,
            LineFilter::KeepMatching => {
                let mut searched = Vec::new();
                for region in regions.all() {
                    extend_runs(&mut searched, text.lines_of(region.clone()));
                }
                runs_without(&searched, &matching)
            }
        };
        let mut removal = CountedChange::default();
        for run in unwanted {
            let bytes = text.range_of_lines(run);
            if !bytes.is_empty() {
                removal.count += run.last.next().0 - run.first.0;
                removal.change.replace(bytes, "");
            }
        }
        Ok(removal)
    }

    /// Whether some match holds a line break.
    pub fn takes_line_break(
        &self,
        subject: &Subject,
        regions: &Regions,
        progress: &Progress,
    ) -> Result<bool, SearchError> {
        for region in regions.all() {
            let mut matches = self.matches(subject, region.clone(), progress.token());
            let mut line_end = 0;
            while let Some(found) = matches.next()? {
                if found.start >= line_end {
                    line_end = subject.text.line_break(found.start).start;
                }
                if found.end > line_end {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// A likely reason why nothing was found.
    pub fn why_nothing(&self, subject: &Subject) -> Option<Hint> {
        if self.is_scoped() && subject.language.is_none() {
            return Some(Hint::NoLanguage);
        }
        self.may_miss(subject)
    }

    /// A reason why there may be more to find than was found.
    pub fn may_miss(&self, subject: &Subject) -> Option<Hint> {
        self.may_miss_equivalents(&subject.text)
            .then_some(Hint::OtherSpellings)
    }

    /// Folds the matches of each share of the regions with `add`, and gives the results to `join` in order.
    fn fold<A: Default + Send, E: From<SearchError> + Send>(
        &self,
        subject: &Subject,
        regions: &Regions,
        progress: &Progress,
        add: impl Fn(&mut A, Range<usize>, &mut Matches) -> Result<(), E> + Sync,
        mut join: impl FnMut(A) + Send,
    ) -> Result<(), E> {
        progress.begin(regions.bytes() as u64);
        let search = |share: Vec<Range<usize>>| {
            let mut folded = A::default();
            let mut given = 0;
            for range in share {
                let mut matches = self
                    .matches(subject, range.clone(), progress.token())
                    .after(given);
                let mut reported = range.start;
                while let Some(found) = matches.next()? {
                    if found.end > reported + REPORT_BYTES {
                        progress.advance((found.end - reported) as u64);
                        reported = found.end;
                    }
                    add(&mut folded, found, &mut matches)?;
                    given += 1;
                }
                progress.advance(range.end.saturating_sub(reported) as u64);
                if progress.is_cancelled() {
                    return Err(E::from(SearchError::Cancelled));
                }
            }
            Ok(folded)
        };
        in_order(
            self.shares(&subject.text, regions).into_iter(),
            search,
            |folded| folded.map(&mut join),
        )
    }

    /// Divides the regions into lists of ranges that can be searched apart. Small regions are put
    /// together, and large ones are cut at line breaks if the pattern allows that.
    fn shares(&self, text: &Text, regions: &Regions) -> Vec<Vec<Range<usize>>> {
        // The scopes are worked out from the top of the text, which one thread should do only once.
        // So are the numbers of the matches.
        if self.is_scoped() || self.numbers_matches() {
            return vec![regions.all().to_vec()];
        }
        let mut shares: Vec<Vec<Range<usize>>> = Vec::new();
        let mut add = |range: Range<usize>| match shares.last_mut() {
            Some(share) if range.end < share[0].start + SHARE_BYTES => share.push(range),
            _ => shares.push(vec![range]),
        };
        for mut rest in regions.all().iter().cloned() {
            while self.works_by_line()
                && rest.len() > SHARE_BYTES
                && let cut = text.line_start(text.line_of(rest.start + SHARE_BYTES).next())
                && cut < rest.end
            {
                add(rest.start..cut);
                rest.start = cut;
            }
            add(rest);
        }
        shares
    }
}

/// Adds lines to ascending runs of lines, which stay apart from each other.
pub fn extend_runs(runs: &mut Vec<LineSpan>, lines: LineSpan) {
    match runs.last_mut() {
        Some(run) if lines.first <= run.last.next() => run.last = run.last.max(lines.last),
        _ => runs.push(lines),
    }
}

/// The lines of some runs that are in none of some others.
fn runs_without(runs: &[LineSpan], holes: &[LineSpan]) -> Vec<LineSpan> {
    let mut left = Vec::new();
    for run in runs {
        let mut first = run.first;
        let later = &holes[holes.partition_point(|hole| hole.last < run.first)..];
        for hole in later.iter().take_while(|hole| hole.first <= run.last) {
            if first < hole.first {
                left.push(LineSpan::new(first, Line(hole.first.0 - 1)));
            }
            first = hole.last.next();
        }
        if first <= run.last {
            left.push(LineSpan::new(first, run.last));
        }
    }
    left
}
