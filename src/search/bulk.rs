//! What the editor does with all of a text's matches. None of it keeps the matches, and a pattern that
//! stays in its line runs on every core.

use std::ops::Range;

use lariat_engine::{Cancel, SearchError};

use super::matches::Bounds;
use super::{Finder, Matches, Subject, in_order};
use crate::text::{Change, Line, LineEnding, Progress, Text, TextBuilder};

/// The length of a piece that one thread searches.
const PIECE: usize = if cfg!(test) { 16 } else { 1 << 20 };

impl Finder {
    /// Of the matches that stepping forwards gives, the last that starts in the range.
    pub fn previous(
        &self,
        subject: &Subject,
        mut range: Range<usize>,
        cancel: &Cancel,
    ) -> Result<Option<Range<usize>>, SearchError> {
        let text = &subject.text;
        let program = self.programs.for_endings(subject.endings());
        let mut backwards = (program.regex.searcher(text))
            .cancel_on(cancel.clone())
            .crlf(program.hides_crs(subject.endings()));
        while !range.is_empty() {
            // Searching backwards finds overlapping matches too, so it only shows where to step from. With a
            // pattern that spans lines, such as `"[^"]*"`, any match may hang on all those before it.
            let from = match self.stays_in_line() && !program.regex.may_move_start() {
                true => backwards
                    .rfind(range.clone())?
                    .map(|found| text.line_start(text.line_of(found.start))),
                false => Some(0),
            };
            let Some(from) = from else { break };
            let end = if from > 0 {
                range.end.min(text.line_end(text.line_of(from)) + 1)
            } else {
                range.end
            };
            let mut matches = self.over(subject, Bounds::StartingIn(from..end), cancel);
            let mut last = None;
            while let Some(found) = matches.next()? {
                last = range.contains(&found.start).then_some(found).or(last);
            }
            if last.is_some() {
                return Ok(last);
            }
            range.end = from;
        }
        Ok(None)
    }

    /// How many matches start before `before`, and how many there are.
    pub fn count(
        &self,
        subject: &Subject,
        range: Range<usize>,
        before: usize,
        progress: &Progress,
    ) -> Result<(usize, usize), SearchError> {
        let mut total = (0, 0);
        let add = |counts: &mut (usize, usize), found: Range<usize>, _: &mut Matches| {
            *counts = (counts.0 + usize::from(found.start < before), counts.1 + 1);
            Ok(())
        };
        self.fold(subject, range, progress, add, |counts| {
            total = (total.0 + counts.0, total.1 + counts.1)
        })?;
        Ok(total)
    }

    /// The change that replaces every match, and their number.
    pub fn change(
        &self,
        subject: &Subject,
        range: Range<usize>,
        progress: &Progress,
    ) -> Result<(Change, usize), SearchError> {
        let (mut whole, mut total) = (Change::default(), 0);
        let add = |(change, count): &mut (Change, usize), found, matches: &mut Matches| {
            change.replace(found, matches.replacement()?);
            *count += 1;
            Ok(())
        };
        self.fold(subject, range, progress, add, |(change, count)| {
            whole.extend(&change);
            total += count;
        })?;
        Ok((whole, total))
    }

    /// Each match, or its replacement if there is a template, on a line of its own that ends in LF.
    pub fn extract(
        &self,
        subject: &Subject,
        range: Range<usize>,
        progress: &Progress,
    ) -> Result<Text, SearchError> {
        let mut builder = TextBuilder::default();
        let add = |lines: &mut String, _, matches: &mut Matches| {
            let entry = LineEnding::Lf.restyle(matches.replacement()?);
            lines.push_str(entry.strip_suffix('\n').unwrap_or(&entry));
            lines.push('\n');
            Ok(())
        };
        self.fold(subject, range, progress, add, |lines| builder.push(&lines))?;
        Ok(builder.finish())
    }

    /// The change that keeps only the lines of the range that a match touches, or only the others, and the
    /// number of lines that it removes.
    pub fn filter_lines(
        &self,
        subject: &Subject,
        range: Range<usize>,
        keep: bool,
        progress: &Progress,
    ) -> Result<(Change, usize), SearchError> {
        let text = &subject.text;
        let lines_of = |range: &Range<usize>| {
            text.line_of(range.start)
                ..text
                    .line_of(range.end.saturating_sub(1).max(range.start))
                    .next()
        };
        let (mut change, mut removed) = (Change::default(), 0);
        let mut remove = |lines: Range<Line>| {
            let bytes = text.line_start(lines.start)..text.line_start(lines.end);
            if !bytes.is_empty() {
                change.replace(bytes, "");
                removed += lines.end.0 - lines.start.0;
            }
        };
        let all = lines_of(&range);
        let mut undecided = all.start;
        let add = |runs: &mut Vec<Range<Line>>, found, _: &mut Matches| {
            match (lines_of(&found), runs.last_mut()) {
                (lines, Some(run)) if lines.start <= run.end => run.end = lines.end.max(run.end),
                (lines, _) => runs.push(lines),
            }
            Ok(())
        };
        self.fold(subject, range, progress, add, |runs| {
            for run in runs {
                let start = run.start.max(undecided);
                remove(if keep {
                    undecided..start
                } else {
                    start..run.end
                });
                undecided = run.end.max(undecided);
            }
        })?;
        if keep {
            remove(undecided..all.end);
        }
        Ok((change, removed))
    }

    /// A likely reason why nothing was found.
    pub fn why_nothing(&self, subject: &Subject) -> Option<String> {
        if self.is_scoped() && subject.language.is_none() {
            return Some(
                "this text has no language, so nothing in it is a comment or a string".into(),
            );
        }
        None
    }

    /// Folds the matches of each piece of the range with `add`, and gives the results to `join` in order.
    fn fold<A: Default + Send>(
        &self,
        subject: &Subject,
        range: Range<usize>,
        progress: &Progress,
        add: impl Fn(&mut A, Range<usize>, &mut Matches) -> Result<(), SearchError> + Sync,
        mut join: impl FnMut(A) + Send,
    ) -> Result<(), SearchError> {
        progress.begin(range.len() as u64);
        let search = |piece: Range<usize>| {
            let mut matches = self.matches(subject, piece.clone(), progress.token());
            let mut folded = A::default();
            let mut reported = piece.start;
            while let Some(found) = matches.next()? {
                if found.end > reported + PIECE / 4 {
                    progress
                        .advance((found.end - std::mem::replace(&mut reported, found.end)) as u64);
                }
                add(&mut folded, found, &mut matches)?;
            }
            progress.advance(piece.end.saturating_sub(reported) as u64);
            if progress.is_cancelled() {
                Err(SearchError::Cancelled)
            } else {
                Ok(folded)
            }
        };
        in_order(
            self.pieces(&subject.text, range).into_iter(),
            search,
            |folded| folded.map(&mut join),
        )
    }

    fn pieces(&self, text: &Text, mut range: Range<usize>) -> Vec<Range<usize>> {
        let mut pieces = Vec::new();
        while self.works_by_line()
            && let cut = text.line_start(text.line_of(range.start + PIECE).next())
            && cut < range.end.min(text.len())
        {
            pieces.push(std::mem::replace(&mut range.start, cut)..cut);
        }
        pieces.push(range);
        pieces
    }
}
