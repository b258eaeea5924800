//! The edits that the commands on whole lines come to. They are pure functions of a text, its
//! selections and its closed folds.
//!
//! Two rules hold for all of them. A line with a closed fold under it stands for the whole fold. And
//! the empty line after a text's last line break is no line to move or join, so that break stays.

use std::ops::Range;

use crate::editor::document::{ClosedFold, ClosedFolds};
use crate::editor::edit::{Edit, Placement};
use crate::syntax::indent::{Unit, leading_width};
use crate::text::{
    Change, Direction, Line, LineEnding, LineSpan, Selection, Selections, Text, words,
};

/// A text as the commands on lines see it.
#[derive(Clone)]
pub struct Lines {
    pub text: Text,
    pub selections: Selections,
    pub folds: ClosedFolds,
}

/// An edit, and the folds to close after it: those of the lines that it has copied or moved.
pub struct LineEdit {
    pub edit: Edit,
    pub folds: Vec<ClosedFold>,
}

impl From<Edit> for LineEdit {
    fn from(edit: Edit) -> LineEdit {
        LineEdit {
            edit,
            folds: Vec::new(),
        }
    }
}

/// A run of lines, with the selections in it.
struct Block {
    span: LineSpan,
    selections: Vec<Selection>,
}

impl Block {
    fn selections_moved_by(&self, bytes: isize) -> impl Iterator<Item = Selection> {
        let moved = move |offset: usize| offset.saturating_add_signed(bytes);
        self.selections
            .iter()
            .map(move |selection| Selection::new(moved(selection.anchor), moved(selection.head)))
    }
}

/// Which selections share a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Merging {
    /// Those that share a line.
    Overlapping,
    /// Also those on lines that follow each other.
    Adjacent,
}

impl Lines {
    fn blocks(&self, merging: Merging) -> Vec<Block> {
        let mut blocks: Vec<Block> = Vec::new();
        for &selection in self.selections.all() {
            let mut span = self.text.lines_of(selection.range());
            span.last = self.folds.end_of_body(&self.text, span.last);
            match blocks.last_mut() {
                Some(block)
                    if span.first <= block.span.last
                        || (merging == Merging::Adjacent
                            && span.first == block.span.last.next()) =>
                {
                    block.span.last = block.span.last.max(span.last);
                    block.selections.push(selection);
                }
                _ => blocks.push(Block {
                    span,
                    selections: vec![selection],
                }),
            }
        }
        blocks
    }

    /// The runs of lines that the selections touch.
    pub fn spans(&self, merging: Merging) -> Vec<LineSpan> {
        self.blocks(merging)
            .into_iter()
            .map(|block| block.span)
            .collect()
    }

    /// As `spans`, but a lone cursor stands for the whole text.
    pub fn spans_or_all(&self) -> Vec<LineSpan> {
        if self.selections.is_lone_cursor() {
            return vec![LineSpan::new(Line(0), self.text.bottom_line())];
        }
        self.spans(Merging::Overlapping)
    }

    /// How much an edit to the selected lines and their neighbours may have to read.
    pub fn bytes_around(&self) -> usize {
        let above = self.line_above(self.text.line_of(self.selections.first().start()));
        let last = self
            .folds
            .end_of_body(&self.text, self.text.line_of(self.selections.last().end()));
        let below = self.folds.end_of_body(&self.text, last.next());
        self.range(LineSpan::new(above.unwrap_or(Line(0)), below))
            .len()
    }

    /// The line before this one, or the line whose closed fold ends there.
    fn line_above(&self, line: Line) -> Option<Line> {
        Some(self.folds.start_of_body(&self.text, line.previous()?))
    }

    /// Without the last line's break.
    fn range(&self, span: LineSpan) -> Range<usize> {
        self.text.line_start(span.first)..self.text.line_end(span.last)
    }

    /// The closed folds inside a range, as they lie once it has moved to `start`.
    fn folds_moved(&self, range: Range<usize>, start: usize) -> impl Iterator<Item = ClosedFold> {
        let all = self.folds.all();
        let later = &all[all.partition_point(|fold| fold.range.start <= range.start)..];
        let inside = later
            .iter()
            .take_while(move |fold| fold.range.end <= range.end);
        inside.map(move |fold| ClosedFold {
            range: fold.range.start - range.start + start..fold.range.end - range.start + start,
            kind: fold.kind,
        })
    }

    /// The copy goes above, so the cursors end up in the lower of the two.
    pub fn duplicate(&self, ending: LineEnding) -> LineEdit {
        let mut change = Change::default();
        let mut placed = Vec::new();
        let mut folds = Vec::new();
        let mut added = 0;
        for block in self.blocks(Merging::Overlapping) {
            let range = self.range(block.span);
            let copy = self.text.slice(range.clone()) + ending.in_text();
            change.insert(range.start, &copy);
            folds.extend(self.folds_moved(range.clone(), range.start + added));
            added += copy.len();
            placed.extend(block.selections_moved_by(added.cast_signed()));
        }
        LineEdit {
            edit: Edit::new(change, Placement::At(placed)),
            folds,
        }
    }

    pub fn delete(&self) -> Edit {
        let text = &self.text;
        let mut change = Change::default();
        for span in self.spans(Merging::Adjacent) {
            // The last line has no break of its own, so it takes the one before it.
            let start = match span.first.previous() {
                Some(above) if span.last == text.last_line() => text.line_end(above),
                _ => text.line_start(span.first),
            };
            change.replace(start..text.line_start(span.last.next()), "");
        }
        Edit::new(change, Placement::Behind)
    }

    /// Moves each block's neighbour to its other side. The line breaks stay where they are. `None` if
    /// some block is at that end of the text.
    pub fn shift(&self, direction: Direction) -> Option<LineEdit> {
        let text = &self.text;
        let mut change = Change::default();
        let mut placed = Vec::new();
        let mut folds = Vec::new();
        for block in self.blocks(Merging::Adjacent) {
            let own = self.range(block.span);
            let neighbour = self.range(self.neighbour(block.span, direction)?);
            let (distance, neighbour_start) = match direction {
                Direction::Backward => {
                    let line_break = text.slice(neighbour.end..own.start);
                    change.replace(neighbour.start..own.start, "");
                    change.insert(own.end, &(line_break + text.slice(neighbour.clone())));
                    (own.start - neighbour.start, own.end - neighbour.len())
                }
                Direction::Forward => {
                    let line_break = text.slice(own.end..neighbour.start);
                    change.insert(own.start, &(text.slice(neighbour.clone()) + line_break));
                    change.replace(own.end..neighbour.end, "");
                    (neighbour.end - own.end, own.start)
                }
            };
            placed.extend(block.selections_moved_by(direction.signed(distance)));
            folds.extend(self.folds_moved(neighbour, neighbour_start));
        }
        Some(LineEdit {
            edit: Edit::new(change, Placement::At(placed)),
            folds,
        })
    }

    /// The line, with its closed fold, that a block trades places with.
    fn neighbour(&self, span: LineSpan, direction: Direction) -> Option<LineSpan> {
        let bottom = self.text.bottom_line();
        match direction {
            _ if span.last > bottom => None,
            Direction::Backward => Some(LineSpan::new(
                self.line_above(span.first)?,
                span.first.previous()?,
            )),
            Direction::Forward if span.last == bottom => None,
            Direction::Forward => Some(LineSpan::new(
                span.last.next(),
                self.folds.end_of_body(&self.text, span.last.next()),
            )),
        }
    }

    /// Joins the lines of each block, or a lone line and the next. Words stay one space apart,
    /// however many blank lines stood between them.
    pub fn join(&self) -> Edit {
        let text = &self.text;
        let mut change = Change::default();
        let mut previous_last = None;
        // Whether what has been joined so far ends in something other than white space.
        let mut needs_space = false;
        for span in self.spans(Merging::Overlapping) {
            let ends_in_word = |line| {
                let range = text.line_range(line);
                !range.is_empty() && !matches!(text.byte(range.end - 1), Some(b' ' | b'\t'))
            };
            if previous_last != Some(span.first) {
                needs_space = ends_in_word(span.first);
            }
            let last = span.last.max(span.first.next()).min(text.bottom_line());
            for line in span.first.next().through(last) {
                let content = words::indentation(text, line).end..text.line_end(line);
                let gap = text.line_end(Line(line.0 - 1))..content.start;
                change.replace(
                    gap,
                    if needs_space && !content.is_empty() {
                        " "
                    } else {
                        ""
                    },
                );
                if !content.is_empty() {
                    needs_space = ends_in_word(line);
                }
            }
            previous_last = Some(last);
        }
        Edit::of(change)
    }

    /// Empty lines stay empty, unless one stands alone.
    pub fn indent(&self, unit: Unit) -> Edit {
        let text = &self.text;
        let mut change = Change::default();
        for span in self.spans(Merging::Overlapping) {
            for line in span
                .lines()
                .filter(|&line| span.first == span.last || !text.line_range(line).is_empty())
            {
                let indentation = words::indentation(text, line);
                if unit.is_mixed() {
                    let column = leading_width(&text.slice(indentation.clone()), unit.tab_width);
                    change.replace(indentation, &unit.fill(column + unit.width));
                } else {
                    change.insert(indentation.start, &unit.fill(unit.width));
                }
            }
        }
        Edit::of(change)
    }

    pub fn outdent(&self, unit: Unit) -> Edit {
        let mut change = Change::default();
        for line in self
            .spans(Merging::Overlapping)
            .into_iter()
            .flat_map(LineSpan::lines)
        {
            let (range, padding) =
                outdented(&self.text, words::indentation(&self.text, line), unit);
            change.replace(range, &padding);
        }
        Edit::of(change)
    }
}

/// What to replace, and with what, to take the blanks at the start of a line back to the previous
/// level. As much of them stays as it is as can. A tab that reaches past that level becomes spaces.
pub fn outdented(text: &Text, blanks: Range<usize>, unit: Unit) -> (Range<usize>, String) {
    let old = text.slice(blanks.clone());
    let width_of = |length: usize| leading_width(&old[..length], unit.tab_width);
    let goal = unit.previous_stop(width_of(old.len()));
    let kept = (0..old.len())
        .rfind(|&length| width_of(length) <= goal)
        .unwrap_or(0);
    (
        blanks.start + kept..blanks.end,
        " ".repeat(goal - width_of(kept)),
    )
}
