//! The lines or matches that a loop has yet to visit, while its rounds edit the text.
//!
//! There may be a million, and as many edits. So they are kept in batches, and an edit that lies
//! outside a batch moves it as a whole.

use std::collections::VecDeque;
use std::ops::Range;

use super::anchors::{Follow, Notice};
use crate::editor::edit::LineRule;
use crate::text::Bias;

const BATCH: usize = if cfg!(test) { 3 } else { 1024 };

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StopKind {
    /// Each is a line with its break. One that is joined to the line above is passed over.
    Lines,
    Matches,
}

struct Batch {
    /// Never empty.
    ranges: VecDeque<Range<usize>>,
    /// To be added to each offset.
    shift: isize,
}

impl Batch {
    fn shifted(&self, range: &Range<usize>) -> Range<usize> {
        range.start.wrapping_add_signed(self.shift)..range.end.wrapping_add_signed(self.shift)
    }

    fn extent(&self) -> Range<usize> {
        self.shifted(&(self.ranges[0].start..self.ranges[self.ranges.len() - 1].end))
    }
}

/// Ascending ranges. One that is deleted before its turn is passed over.
pub struct Stops {
    kind: StopKind,
    batches: VecDeque<Batch>,
}

impl Stops {
    pub fn new(kind: StopKind, ranges: &[Range<usize>]) -> Stops {
        let batch = |ranges: &[Range<usize>]| Batch {
            ranges: ranges.iter().cloned().collect(),
            shift: 0,
        };
        let batches = ranges.chunks(BATCH).map(batch).collect();
        Stops { kind, batches }
    }

    pub fn pop(&mut self) -> Option<Range<usize>> {
        let batch = self.batches.front_mut()?;
        let range = batch.ranges.pop_front().map(|range| batch.shifted(&range));
        self.batches.pop_front_if(|batch| batch.ranges.is_empty());
        range
    }

    fn follow_one(kind: StopKind, old: Range<usize>, notice: &Notice) -> Option<Range<usize>> {
        let Notice { shape, text, .. } = notice;
        let edits = shape.edits_from(old.start);
        let mut touching = edits.take_while(|edit| edit.old.start <= old.start);
        let start = shape.map(old.start, Bias::After);
        let is_joined = || {
            !matches!(notice.line_rule, LineRule::ByText | LineRule::Restored)
                || !text.is_line_start(start)
        };
        let is_gone = touching.any(|edit| {
            let is_deleted = old.end <= edit.old.end && old.start < edit.old.end;
            is_deleted || (kind == StopKind::Lines && edit.old.start < old.start && is_joined())
        });
        (!is_gone).then(|| start..shape.map(old.end, Bias::Before).max(start))
    }
}

impl Follow for Stops {
    fn follow(&mut self, notice: &Notice) {
        let kind = self.kind;
        self.batches.retain_mut(|batch| {
            let extent = batch.extent();
            let next_edit = notice.shape.edits_from(extent.start).next();
            if next_edit.is_none_or(|edit| edit.old.start > extent.end) {
                let moved = notice.shape.map(extent.start, Bias::After);
                batch.shift += moved.cast_signed() - extent.start.cast_signed();
                return true;
            }
            let old = batch.ranges.iter().map(|range| batch.shifted(range));
            let new = old.filter_map(|range| Stops::follow_one(kind, range, notice));
            batch.ranges = new.collect();
            batch.shift = 0;
            !batch.ranges.is_empty()
        });
    }
}
