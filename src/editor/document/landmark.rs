//! A place that the user may want to come back to.
//!
//! It follows edits in two ways. Its *offset* stays with its character. vi's marks are simpler: one
//! stays with its line and keeps its column, whatever is typed before it.

use std::ops::Range;

use super::anchors::{Follow, Notice};
use crate::editor::edit::LineRule;
use crate::text::{Bias, EditSpan, Line, Shape, Text};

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

    pub fn column(&self) -> usize {
        self.column
    }

    /// Whether it is at an offset, without being drawn back to its line's end.
    pub fn is_exactly_at(&self, offset: usize) -> bool {
        self.line.start + self.column == offset && offset <= self.line.end
    }

    /// Whether it lies under the last line, as it does once the last lines have been deleted.
    pub fn is_past_end(&self, text: &Text) -> bool {
        text.line_of(self.line.start) > text.bottom_line()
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

/// Each of these is given the first edit that touches the line, and gives an offset in the new line.
impl Landmark {
    fn follow_text(&mut self, notice: &Notice, edit: &EditSpan) -> usize {
        let Notice { shape, text, .. } = notice;
        let Range { start, end } = self.line;
        let covers_line = |edit: &EditSpan| edit.old.start <= start && end < edit.old.end;
        if let Some(covering) = shape.edits_from(start).take(2).find(covers_line) {
            let carried = destination(shape, &covering).map(|to| to + (start - covering.old.start));
            self.has_lost_line |= carried.is_none();
            return carried.unwrap_or(covering.new.start);
        }
        let moved = shape.map(start, Bias::After);
        if text.is_line_start(moved) && start < notice.before.len() {
            moved
        } else if edit.old.start < start {
            self.follow_joint(notice)
        } else {
            shape.map(start, Bias::Before)
        }
    }

    /// The line has been joined to the one above.
    fn follow_joint(&mut self, Notice { shape, text, .. }: &Notice) -> usize {
        let old = (self.line.start + self.column).min(self.line.end);
        let new = shape.map(old, Bias::After);
        self.column = new - text.line_start(text.line_of(new));
        new
    }

    fn follow_rule(&mut self, notice: &Notice, edit: &EditSpan) -> usize {
        let Notice { text, before, .. } = notice;
        let [old_first, old_last] = [edit.old.start, edit.old.end].map(|at| before.line_of(at));
        let [new_first, new_last] = [edit.new.start, edit.new.end].map(|at| text.line_of(at));
        let own = before.line_of(self.line.start);
        let has_whole_lines = before.is_line_start(edit.old.start)
            && before.is_line_start(edit.old.end)
            && text.is_line_start(edit.new.end);
        let changes_count = old_last.0 - old_first.0 != new_last.0 - new_first.0;
        let same_place = Line(new_first.0 + (own.0 - old_first.0));
        match notice.line_rule {
            LineRule::ByText => self.follow_text(notice, edit),
            LineRule::Restored if changes_count && has_whole_lines => {
                self.follow_text(notice, edit)
            }
            LineRule::Restored if changes_count => {
                self.has_lost_line = true;
                edit.new.start
            }
            _ if own == old_first => edit.new.start,
            LineRule::Joined => self.follow_joint(notice),
            LineRule::Cut => {
                self.has_lost_line |= own < old_last;
                self.column += edit.new.start - text.line_start(new_first);
                edit.new.start
            }
            _ if same_place <= new_last => text.line_start(same_place),
            _ => {
                self.has_lost_line = true;
                text.line_break(edit.new.end).end
            }
        }
    }
}

impl Follow for Landmark {
    fn follow(&mut self, notice: &Notice) {
        let Notice { shape, text, .. } = notice;
        self.offset = shape.map(self.offset, Bias::Before);
        let Range { start, end } = self.line;
        self.line = match shape.edits_from(start).next() {
            Some(edit) if edit.old.start <= end => {
                text.line_range(text.line_of(self.follow_rule(notice, &edit)))
            }
            _ => {
                let moved = shape.map(start, Bias::Before);
                moved..moved + (end - start)
            }
        };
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
                before: &text,
                line_rule: LineRule::ByText,
            });
            let offset = mark.in_line(&after);
            let rest = after.slice(offset..after.line_break(offset).start);
            let found = (!mark.has_lost_line()).then_some(&*rest);
            assert_eq!(found, expected, "{range:?} {inserted:?}");
        }
    }
}
