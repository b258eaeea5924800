//! The matches on screen, with their groups and replacements. Only these are ever held in memory.

use std::ops::Range;

use lariat_engine::{Cancel, SearchError};

use crate::editor::Editor;
use crate::editor::jobs::Task;
use crate::search::{Finder, Matches, Subject};
use crate::text::Text;

/// How far back matching starts, to be in step with a search from the top: for a pattern that stays in its line,
/// and for one that does not.
const LINE_REACH: usize = 4 << 10;
const TEXT_REACH: usize = 64 << 10;

#[derive(Clone, Debug, Default)]
pub struct Mark {
    pub range: Range<usize>,
    /// From group 0.
    pub groups: Vec<Option<Range<usize>>>,
    pub replacement: Option<String>,
}

impl Mark {
    pub(super) fn of(
        range: Range<usize>,
        finder: &Finder,
        matches: &mut Matches,
    ) -> Result<Mark, SearchError> {
        let replacement = finder
            .template()
            .map(|_| matches.replacement().map(str::to_owned))
            .transpose()?;
        Ok(Mark {
            range,
            groups: matches.groups()?,
            replacement,
        })
    }
}

/// Where to start matching so that the matches near `offset` are those that a search from `floor` finds.
pub fn phase_start(finder: &Finder, text: &Text, floor: usize, offset: usize) -> usize {
    if !finder.stays_in_line() && offset <= floor + TEXT_REACH {
        return floor;
    }
    text.line_start(text.line_of(offset))
        .max(text.floor_boundary(offset.saturating_sub(LINE_REACH)))
        .max(floor)
}

#[derive(Default)]
pub struct Marks {
    /// The text and the ranges that were last asked about.
    asked: Option<(Text, Vec<Range<usize>>)>,
    found: Vec<Mark>,
    task: Option<Task>,
}

impl Marks {
    pub fn forget(&mut self) {
        *self = Marks::default();
    }
}

impl Editor {
    /// Finds the matches in what the active view shows. If that takes long, they come with a later frame.
    pub fn mark(&mut self, visible: Vec<Range<usize>>) {
        let (search, text) = (&self.search, &self.buffer().text);
        let Some(finder) = search.compiled.finder.clone().filter(|_| search.marking) else {
            return self.search.marks.forget();
        };
        let same_text = search
            .marks
            .asked
            .as_ref()
            .filter(|(asked, _)| asked.is_same(text));
        if same_text.is_some_and(|(_, ranges)| *ranges == visible) {
            return;
        }
        let is_new_text = same_text.is_none();
        let asked = Some((text.clone(), visible.clone()));
        let subject = self.buffer().subject();
        let region = self.searched_range();
        if is_new_text {
            self.search.marks.forget();
        }
        self.search.marks.asked = asked;
        self.search.marks.task = self.attempt(
            move |progress| find(&finder, &subject, &region, &visible, progress.token()),
            |editor, found| {
                editor.search.marks.found = found.unwrap_or_default();
            },
        );
    }

    /// The marks in order, the current match among them.
    pub fn marks(&self) -> Vec<&Mark> {
        let current = self
            .search
            .found
            .current
            .as_ref()
            .filter(|_| self.search.marking);
        let apart = |mark: &&Mark| {
            current.is_none_or(|Mark { range, .. }| {
                mark.range.start != range.start
                    && (mark.range.end <= range.start || mark.range.start >= range.end)
            })
        };
        let mut marks: Vec<&Mark> = self
            .search
            .marks
            .found
            .iter()
            .filter(apart)
            .chain(current)
            .collect();
        marks.sort_by_key(|mark| mark.range.start);
        marks
    }
}

fn find(
    finder: &Finder,
    subject: &Subject,
    region: &Range<usize>,
    visible: &[Range<usize>],
    cancel: &Cancel,
) -> Result<Vec<Mark>, SearchError> {
    let mut marks: Vec<Mark> = Vec::new();
    for rows in visible.chunk_by(|above, below| below.start <= above.end + 256) {
        let first = rows[0].start.max(region.start);
        let last = rows[rows.len() - 1].end.min(region.end);
        if first > last {
            continue;
        }
        let start = phase_start(finder, &subject.text, region.start, first);
        let mut matches = match region.end < subject.text.len() {
            true => finder.matches(subject, start..region.end.min(last + TEXT_REACH), cancel),
            false => finder.matches_starting_in(subject, start..last + 1, cancel),
        };
        while let Some(found) = matches.next()?.filter(|found| found.start <= last) {
            let is_new = marks
                .last()
                .is_none_or(|last| last.range.end <= found.start && last.range != found);
            if is_new
                && rows
                    .iter()
                    .any(|row| found.start <= row.end && row.start <= found.end)
            {
                marks.push(Mark::of(found, finder, &mut matches)?);
            }
        }
    }
    Ok(marks)
}
