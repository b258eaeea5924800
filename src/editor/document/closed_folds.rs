//! The lines of a document that are hidden.
//!
//! Each fold is a run of whole lines, kept as the offsets of its first line's start and its last
//! line's end, so that it can follow edits. Both ends count as hidden.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use super::anchors::{Follow, Notice};
use crate::text::{Bias, Line, LineSpan, Text};

/// Why lines are hidden.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FoldKind {
    /// They are the body of the line above, and commands on lines take them with it.
    Body,
    /// They hold no match. They have nothing to do with the line above.
    Filtered,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClosedFold {
    pub range: Range<usize>,
    pub kind: FoldKind,
}

impl ClosedFold {
    pub fn new(text: &Text, lines: LineSpan, kind: FoldKind) -> ClosedFold {
        ClosedFold {
            range: text.line_start(lines.first)..text.line_end(lines.last),
            kind,
        }
    }

    fn covers_whole_lines(&self, text: &Text) -> bool {
        let Range { start, end } = self.range;
        start == text.line_start(text.line_of(start)) && end == text.line_end(text.line_of(end))
    }
}

/// Clones are cheap.
#[derive(Clone, Default)]
pub struct ClosedFolds {
    /// Sorted by start, the longer first. They may nest, so that opening a fold leaves those inside
    /// it closed.
    folds: Arc<Vec<ClosedFold>>,
    /// Their union.
    hidden: Arc<Vec<Range<usize>>>,
}

impl ClosedFolds {
    pub fn new(folds: Vec<ClosedFold>, text: &Text) -> ClosedFolds {
        let mut closed = ClosedFolds::default();
        closed.append(folds, text);
        closed
    }

    /// Adds folds that start after all those that are there. It takes no time for those, so a log with a million folds
    /// can grow at its end.
    fn append(&mut self, mut folds: Vec<ClosedFold>, text: &Text) {
        folds.sort_by_key(|fold| (fold.range.start, Reverse(fold.range.end), fold.kind));
        folds.dedup();
        let hidden = Arc::make_mut(&mut self.hidden);
        let joins = |above: &Range<usize>, start: usize| {
            start <= above.end + "\n".len()
                || start == above.end + "\r\n".len() && text.byte(above.end) == Some(b'\r')
        };
        for ClosedFold { range, .. } in &folds {
            match hidden.last_mut() {
                Some(above) if joins(above, range.start) => above.end = above.end.max(range.end),
                _ => hidden.push(range.clone()),
            }
        }
        Arc::make_mut(&mut self.folds).extend(folds);
        // With every line hidden there would be nowhere to put the cursor.
        if self.hidden.first() == Some(&(0..text.len())) {
            *self = ClosedFolds::default();
        }
    }

    /// Takes out the folds of each hidden stretch that ends at `offset`, after it, or on the line above.
    fn split_off(&mut self, offset: usize) -> Vec<ClosedFold> {
        let kept = self
            .hidden
            .partition_point(|range| range.end + "\r\n".len() < offset);
        let Some(start) = self.hidden.get(kept).map(|range| range.start) else {
            return Vec::new();
        };
        Arc::make_mut(&mut self.hidden).truncate(kept);
        let folds = Arc::make_mut(&mut self.folds);
        folds.split_off(folds.partition_point(|fold| fold.range.start < start))
    }

    /// Puts `filtered` in the place of the filtered folds from the line `first` down.
    pub fn refilter(&mut self, first: Line, mut filtered: Vec<ClosedFold>, text: &Text) {
        let start = text.line_start(first);
        let end_above = first.previous().map(|above| text.line_end(above));
        let mut folds = self.split_off(start);
        folds.retain(|fold| fold.kind == FoldKind::Body || fold.range.start < start);
        for fold in &mut folds {
            let Some(end_above) = end_above.filter(|&end_above| {
                fold.kind == FoldKind::Filtered && fold.range.end >= end_above
            }) else {
                continue;
            };
            // A stretch that goes on is still one fold, which opens as a whole.
            let goes_on = filtered
                .first()
                .is_some_and(|next| next.range.start == start);
            fold.range.end = if goes_on {
                filtered.remove(0).range.end
            } else {
                end_above
            };
        }
        folds.extend(filtered);
        // While nothing matches, the last line stays in sight for the cursor.
        if let Some(all) = folds
            .first_mut()
            .filter(|fold| fold.range == (0..text.len()))
            && let Some(above) = text.last_line().previous()
        {
            all.range.end = text.line_end(above);
        }
        self.append(folds, text);
    }

    pub fn is_empty(&self) -> bool {
        self.folds.is_empty()
    }

    pub fn all(&self) -> &[ClosedFold] {
        &self.folds
    }

    /// The whole hidden stretch that holds `offset`.
    pub fn covering(&self, offset: usize) -> Option<&Range<usize>> {
        let index = self.hidden.partition_point(|range| range.end < offset);
        self.hidden.get(index).filter(|range| range.start <= offset)
    }

    /// The last line of the closed body under a line, or that line itself if it has none.
    pub fn end_of_body(&self, text: &Text, mut line: Line) -> Line {
        // A body's last line may have a closed body of its own.
        while line < text.last_line() && !self.is_empty() {
            let below = text.line_start(line.next());
            let later = &self.folds[self.folds.partition_point(|fold| fold.range.start < below)..];
            let mut starting_here = later.iter().take_while(|fold| fold.range.start == below);
            let Some(body) = starting_here.find(|fold| fold.kind == FoldKind::Body) else {
                break;
            };
            line = text.line_of(body.range.end);
        }
        line
    }

    /// The line whose closed body holds a line, or that line itself if none does.
    pub fn start_of_body(&self, text: &Text, line: Line) -> Line {
        let offset = text.line_start(line);
        let Some(hidden) = self.covering(offset) else {
            return line;
        };
        let inside = &self.folds[self
            .folds
            .partition_point(|fold| fold.range.start < hidden.start)..];
        let mut around = inside.iter().take_while(|fold| fold.range.start <= offset);
        let outermost = around.find(|fold| fold.kind == FoldKind::Body && offset <= fold.range.end);
        outermost
            .and_then(|fold| text.line_of(fold.range.start).previous())
            .unwrap_or(line)
    }

    pub fn close(&mut self, more: Vec<ClosedFold>, text: &Text) {
        *self = ClosedFolds::new(self.folds.iter().cloned().chain(more).collect(), text);
    }

    /// Opens every fold that hides any of `offsets`, which ascend.
    pub fn reveal(&mut self, offsets: &[usize], text: &Text) {
        if offsets
            .iter()
            .all(|&offset| self.covering(offset).is_none())
        {
            return;
        }
        let hides_none = |fold: &&ClosedFold| {
            let first_from_start =
                offsets.get(offsets.partition_point(|&offset| offset < fold.range.start));
            first_from_start.is_none_or(|&offset| offset > fold.range.end)
        };
        *self = ClosedFolds::new(
            self.folds.iter().filter(hides_none).cloned().collect(),
            text,
        );
    }
}

/// A fold that no longer covers whole lines opens.
impl Follow for ClosedFolds {
    fn follow(&mut self, Notice { shape, text, .. }: &Notice) {
        if self.is_empty() {
            return;
        }
        let changed = shape.extent();
        let folds = self.split_off(changed.start);
        // A mapper needs ascending offsets, and the ends of nested folds do not ascend.
        let mut old_ends: Vec<usize> = folds.iter().map(|fold| fold.range.end).collect();
        old_ends.sort_unstable();
        old_ends.dedup();
        let mut mapper = shape.mapper();
        let map_end = |&end: &usize| {
            // What is added to the last line stays hidden with it. A new line after it does not.
            let before = mapper.map(end, Bias::Before);
            let after = mapper.map(end, Bias::After);
            if before < after && text.line_break(before).start == before {
                before
            } else {
                after
            }
        };
        let new_ends: Vec<usize> = old_ends.iter().map(map_end).collect();

        let mut mapper = shape.mapper();
        let moved = folds.iter().filter_map(|old| {
            let end = new_ends[old_ends.partition_point(|&end| end < old.range.end)];
            let fold = ClosedFold {
                range: mapper.map(old.range.start, Bias::Before)..end,
                kind: old.kind,
            };
            let is_untouched =
                fold.range.end + "\r\n".len() < changed.start || fold.range.start > changed.end + 1;
            let is_emptied = fold.range.is_empty() && !old.range.is_empty();
            (is_untouched || (!is_emptied && fold.covers_whole_lines(text))).then_some(fold)
        });
        self.append(moved.collect(), text);
    }
}
