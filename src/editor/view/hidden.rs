//! The closed folds of a buffer. Each is a run of whole lines, kept as the offsets of its first line's start and
//! its last line's end, so that it follows edits. Both ends count as hidden.

use std::ops::Range;

use crate::text::{Bias, Line, Shape, Text};

#[derive(Clone, Default)]
pub struct Hidden {
    /// Sorted by start. They may nest, so that opening a fold leaves those inside it closed.
    closed: Vec<Range<usize>>,
    /// Their union.
    merged: Vec<Range<usize>>,
}

impl Hidden {
    /// The range that hides the lines `first..=last`.
    pub fn lines(text: &Text, first: Line, last: Line) -> Range<usize> {
        text.line_start(first)..text.line_end(last)
    }

    pub fn is_empty(&self) -> bool {
        self.closed.is_empty()
    }

    /// The whole hidden stretch that holds `offset`.
    pub fn covering(&self, offset: usize) -> Option<&Range<usize>> {
        self.merged
            .get(self.merged.partition_point(|range| range.end < offset))
            .filter(|range| range.start <= offset)
    }

    pub fn close(&mut self, ranges: impl IntoIterator<Item = Range<usize>>, text: &Text) {
        self.closed.extend(ranges);
        self.closed
            .sort_by_key(|range| (range.start, std::cmp::Reverse(range.end)));
        self.closed.dedup();
        self.merge(text);
    }

    /// Opens every fold that hides any of `offsets`, which ascend.
    pub fn reveal(&mut self, offsets: &[usize], text: &Text) {
        if offsets
            .iter()
            .any(|&offset| self.covering(offset).is_some())
        {
            let first_from =
                |start: usize| offsets.get(offsets.partition_point(|&offset| offset < start));
            self.closed
                .retain(|range| first_from(range.start).is_none_or(|&offset| offset > range.end));
            self.merge(text);
        }
    }

    /// Follows a change that gave `text`. A fold that no longer covers whole lines opens.
    pub fn follow(&mut self, shape: &Shape, text: &Text) {
        if self.is_empty() {
            return;
        }
        let mut ends: Vec<usize> = self.closed.iter().map(|range| range.end).collect();
        ends.sort_unstable();
        let mut start_mapper = shape.mapper();
        let mut end_mapper = shape.mapper();
        let mapped: Vec<usize> = ends
            .iter()
            .map(|&end| end_mapper.map(end, Bias::After))
            .collect();
        let changed = shape.extent();
        self.closed.retain_mut(|range| {
            let was_empty = range.start == range.end;
            let end = mapped[ends.partition_point(|&end| end < range.end)];
            *range = start_mapper.map(range.start, Bias::Before)..end;
            let untouched = range.end + 2 < changed.start || range.start > changed.end + 1;
            untouched || ((was_empty || range.start < range.end) && covers_lines(range, text))
        });
        self.merge(text);
    }

    fn merge(&mut self, text: &Text) {
        self.merged.clone_from(&self.closed);
        self.merged.dedup_by(|next, kept| {
            let joins = next.start <= kept.end + 1
                || (next.start == kept.end + 2 && text.byte(kept.end) == Some(b'\r'));
            if joins {
                kept.end = kept.end.max(next.end);
            }
            joins
        });
        if self.merged.first() == Some(&(0..text.len())) {
            *self = Hidden::default();
        }
    }
}

fn covers_lines(range: &Range<usize>, text: &Text) -> bool {
    *range == Hidden::lines(text, text.line_of(range.start), text.line_of(range.end))
}
