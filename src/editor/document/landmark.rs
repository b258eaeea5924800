//! A place that the user may want to come back to.
//!
//! It follows edits in two ways. Its *offset* stays with its character. vi's marks are simpler: one
//! stays with its line and keeps its column, whatever is typed before it.

use std::ops::Range;

use super::anchors::{Follow, Notice};
use crate::text::{Bias, EditSpan, Shape, Text};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Landmark {
    offset: usize,
    /// Without its break.
    line: Range<usize>,
    /// In bytes. It may lie beyond the end of the line.
    column: usize,
    has_lost_line: bool,
}

impl Landmark {
    pub fn at(text: &Text, offset: usize) -> Landmark {
        let line = text.line_range(text.line_of(offset));
        Landmark {
            offset,
            column: offset - line.start,
            line,
            has_lost_line: false,
        }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn line_start(&self) -> usize {
        self.line.start
    }

    /// The same column of the same line, or else that line's end.
    pub fn in_line(&self, text: &Text) -> usize {
        let line = text.line_range(text.line_of(self.line.start).min(text.bottom_line()));
        text.floor_boundary((line.start + self.column).min(line.end))
    }

    /// Whether its line has been deleted. It is then on the line that took that one's place.
    pub fn has_lost_line(&self) -> bool {
        self.has_lost_line
    }
}

/// If a change only takes some text out and puts as much in elsewhere, it moves that text: to here.
fn destination(shape: &Shape, removal: &EditSpan) -> Option<usize> {
    let is_move = shape.edit_count() == 2 && removal.new.is_empty();
    let mut others = shape.edits().take_while(|_| is_move);
    let insertion =
        others.find(|edit| edit.old.is_empty() && edit.new.len() == removal.old.len())?;
    Some(insertion.new.start)
}

impl Follow for Landmark {
    fn follow(&mut self, Notice { shape, text }: &Notice) {
        self.offset = shape.map(self.offset, Bias::Before);
        let Range { start, end } = self.line;
        let mut edits = shape.edits_from(start);
        let Some(edit) = edits.next().filter(|edit| edit.old.start <= end) else {
            let moved = shape.map(start, Bias::Before);
            self.line = moved..moved + (end - start);
            return;
        };
        let starts_line = |offset: usize| offset == 0 || text.byte(offset - 1) == Some(b'\n');
        let covers_line = |old: &Range<usize>| old.start <= start && end < old.end;
        let mut moved = shape.map(start, Bias::After);
        let covering = [edit.clone()]
            .into_iter()
            .chain(edits.next())
            .find(|edit| covers_line(&edit.old));
        if let Some(covering) = covering {
            let carried = destination(shape, &covering).map(|to| to + (start - covering.old.start));
            self.has_lost_line |= carried.is_none();
            moved = carried.unwrap_or(covering.new.start);
        } else if edit.old.start < start && !starts_line(moved) {
            // It has been joined to the line above.
            moved = shape.map((start + self.column).min(end), Bias::After);
            self.column = moved - text.line_start(text.line_of(moved));
        } else if !starts_line(moved) || edit.new.len() == text.len() {
            moved = shape.map(start, Bias::Before);
        }
        self.line = text.line_range(text.line_of(moved));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Change;

    #[test]
    fn a_mark_keeps_its_column_and_stays_with_its_line() {
        let text = Text::from("ab\ncde\nf\n");
        for (range, inserted, expected) in [
            (3..3, "xx", Some("xcde")),
            (3..3, "new\n", Some("de")),
            (0..3, "", Some("de")),
            (2..3, " ", Some("de")),
            (3..6, "", Some("")),
            (3..7, "", None),
            (7..9, "", Some("de")),
        ] {
            let change = Change::single(range.clone(), inserted);
            let after = text.apply(&change);
            let mut mark = Landmark::at(&text, 4);
            mark.follow(&Notice {
                shape: change.shape(),
                text: &after,
            });
            let offset = mark.in_line(&after);
            let rest = after.slice(offset..after.line_break(offset).start);
            let found = (!mark.has_lost_line()).then_some(&*rest);
            assert_eq!(found, expected, "{range:?} {inserted:?}");
        }
    }
}
