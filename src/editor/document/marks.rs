//! Lines that are marked in the gutter and on the scroll bar: bookmarks, changes and problems.

use std::ops::Range;
use std::rc::Rc;

use super::anchors::{Anchor, Anchors, Follow, Notice};
use crate::editor::messages::Severity;
use crate::text::{Bias, Direction, Line, Text};

#[derive(Clone)]
pub struct Mark<T> {
    /// The line that holds this offset is the marked one.
    pub offset: usize,
    pub value: T,
}

/// Marks of one kind, in the order of the text.
pub struct Marks<T>(Vec<Mark<T>>);

/// How a line differs from git's index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineChange {
    Added,
    Changed,
    /// Lines were removed above it.
    Removed,
}

/// What a command has said about a place.
#[derive(Clone)]
pub struct Remark {
    /// Its place among all the problems that the command has reported.
    pub number: usize,
    pub severity: Severity,
    pub message: Rc<str>,
}

pub struct LineMarks {
    pub bookmarks: Anchor<Marks<()>>,
    pub changes: Anchor<Marks<LineChange>>,
    pub problems: Anchor<Marks<Remark>>,
}

impl LineMarks {
    pub(super) fn new(anchors: &mut Anchors) -> LineMarks {
        LineMarks {
            bookmarks: anchors.add(Marks::default()),
            changes: anchors.add(Marks::default()),
            problems: anchors.add(Marks::default()),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.bookmarks.borrow().0.is_empty()
            && self.changes.borrow().0.is_empty()
            && self.problems.borrow().0.is_empty()
    }

    /// The first of the gravest problems in a range.
    pub fn problem_in(&self, range: Range<usize>) -> Option<Remark> {
        let problems = self.problems.borrow();
        let backwards = problems.within(range).iter().rev();
        let gravest = backwards.max_by_key(|mark| mark.value.severity)?;
        Some(gravest.value.clone())
    }
}

/// The offsets that a mark on a line can have.
pub fn offsets_of(text: &Text, line: Line) -> Range<usize> {
    let end = text.line_start(line.next());
    text.line_start(line)..end + usize::from(line >= text.last_line())
}

impl<T> Default for Marks<T> {
    fn default() -> Self {
        Marks(Vec::new())
    }
}

impl<T> Marks<T> {
    pub fn all(&self) -> &[Mark<T>] {
        &self.0
    }

    pub fn within(&self, range: Range<usize>) -> &[Mark<T>] {
        &self.0[self.indexes_within(range)]
    }

    fn indexes_within(&self, range: Range<usize>) -> Range<usize> {
        let index_of = |offset| self.0.partition_point(|mark| mark.offset < offset);
        index_of(range.start)..index_of(range.end)
    }

    pub fn add(&mut self, marks: impl IntoIterator<Item = Mark<T>>) {
        self.0.extend(marks);
        self.0.sort_by_key(|mark| mark.offset);
    }

    /// Removes the marks in some ranges, which ascend.
    pub fn remove_within(&mut self, ranges: &[Range<usize>]) {
        self.0.retain(|mark| {
            let next = ranges.partition_point(|range| range.end <= mark.offset);
            ranges
                .get(next)
                .is_none_or(|range| mark.offset < range.start)
        });
    }

    /// The marked lines, each once.
    pub fn lines(&self, text: &Text) -> Vec<Line> {
        let mut lines: Vec<Line> = self
            .0
            .iter()
            .map(|mark| text.line_of(mark.offset))
            .collect();
        lines.dedup();
        lines
    }

    /// The nearest mark before or after a range, going around the ends of the text.
    pub fn beyond(&self, range: Range<usize>, direction: Direction) -> Option<&Mark<T>> {
        let inside = self.indexes_within(range);
        match direction {
            Direction::Forward => self.0.get(inside.end).or(self.0.first()),
            Direction::Backward => self.0[..inside.start].last().or(self.0.last()),
        }
    }
}

/// A mark goes down with its line when a line break is typed before it.
impl<T: 'static> Follow for Marks<T> {
    fn follow(&mut self, notice: &Notice) {
        let mut mapper = notice.shape.mapper();
        for mark in &mut self.0 {
            mark.offset = mapper.map(mark.offset, Bias::After);
        }
    }
}
