//! A text as vi and blocks measure it: in lines and in screen columns, whatever the pane's width.

use std::ops::Range;

use crate::editor::clipboard::{Clip, ClipKind};
use crate::editor::context::Context;
use crate::editor::document::ClosedFolds;
use crate::editor::view::Layout;
use crate::syntax::indent::{Unit, leading_width};
use crate::text::{Column, Direction, Line, LineEnding, LineSpan, Selection, Text, words};

/// The column that `$` aims for.
pub const LINE_END: Column = Column(usize::MAX);

/// It is cheap to make, and any thread may read it.
#[derive(Clone)]
pub struct Page {
    pub text: Text,
    pub unit: Unit,
    pub ending: LineEnding,
    pub folds: ClosedFolds,
}

impl Page {
    pub fn of(context: &Context) -> Page {
        let document = context.document();
        Page {
            text: document.text().clone(),
            unit: document.indent(),
            ending: document.format().ending,
            folds: document.closed_folds(),
        }
    }

    pub fn with_text(&self, text: Text) -> Page {
        Page {
            text,
            folds: ClosedFolds::default(),
            ..*self
        }
    }

    fn layout(&self) -> Layout<'_> {
        Layout {
            text: &self.text,
            folds: ClosedFolds::default(),
            width: 1,
            wrap: false,
            tab_width: self.unit.tab_width.max(1),
        }
    }

    pub fn line_break(&self) -> &'static str {
        self.ending.in_text()
    }

    /// The empty line after a text's last line break is no line to vi.
    pub fn line_of(&self, offset: usize) -> Line {
        self.text.line_of(offset).min(self.text.bottom_line())
    }

    /// With the last one's break.
    pub fn range(&self, lines: LineSpan) -> Range<usize> {
        self.text.range_of_lines(lines)
    }

    pub fn clip_of_lines(&self, lines: LineSpan) -> Clip {
        Clip::of(
            &self.text,
            &[self.range(lines)],
            ClipKind::Lines,
            self.ending,
            &Clip::default(),
        )
    }

    pub fn is_line_end(&self, offset: usize) -> bool {
        self.text.line_break(offset).start <= offset
    }

    pub fn is_line_start(&self, offset: usize) -> bool {
        self.text.is_line_start(offset)
    }

    /// The end of the character at an offset. At a line's end there is none.
    pub fn after(&self, offset: usize) -> usize {
        if self.is_line_end(offset) {
            offset
        } else {
            self.text.next_boundary(offset)
        }
    }

    /// The start of the character before an offset, within the line.
    pub fn before(&self, offset: usize) -> usize {
        if self.is_line_start(offset) {
            offset
        } else {
            self.text.previous_boundary(offset)
        }
    }

    /// The nearest place at which the cursor may stand in insert and visual mode.
    pub fn in_text(&self, offset: usize) -> usize {
        offset.min(self.text.line_end(self.text.bottom_line()))
    }

    /// The nearest place at which it may stand in normal mode: on a character, or on an empty line.
    pub fn on_character(&self, offset: usize) -> usize {
        let offset = self.in_text(offset);
        if self.is_line_end(offset) {
            self.before(offset)
        } else {
            offset
        }
    }

    /// The place in a line that is as many bytes into it as an offset is into its own line.
    pub fn same_byte_in(&self, line: Line, offset: usize) -> usize {
        self.byte_in(
            line,
            offset - self.text.line_start(self.text.line_of(offset)),
        )
    }

    /// The character so many bytes into a line, or else the line's end.
    pub fn byte_in(&self, line: Line, bytes: usize) -> usize {
        let bounds = self.text.line_range(line);
        self.text
            .floor_boundary((bounds.start + bytes).min(bounds.end))
    }

    /// In a line of blanks, it is the last of them.
    pub fn first_non_blank(&self, line: Line) -> usize {
        self.on_character(words::indentation(&self.text, line).end)
    }

    pub fn indent_width(&self, line: Line) -> usize {
        let blanks = self.text.slice(words::indentation(&self.text, line));
        leading_width(&blanks, self.unit.tab_width)
    }

    /// Whether only blanks come before an offset in its line.
    pub fn follows_only_blanks(&self, offset: usize) -> bool {
        offset <= words::indentation(&self.text, self.line_of(offset)).end
    }

    pub fn column(&self, offset: usize) -> usize {
        let layout = self.layout();
        layout.column(&layout.row_at(offset), offset).0
    }

    /// The columns of the character at an offset. A line's end takes one.
    pub fn cells(&self, offset: usize) -> Range<usize> {
        let start = self.column(offset);
        start..self.column(self.after(offset)).max(start + 1)
    }

    /// The column that moving up and down aims for. As in vi, the cursor stands at a tab's last cell.
    pub fn goal_at(&self, offset: usize) -> Column {
        if self.text.byte(offset) == Some(b'\t') {
            Column(self.cells(offset).end - 1)
        } else {
            Column(self.column(offset))
        }
    }

    /// The same for a cursor. Before the other end of a visual area, it stands at a tab's first cell.
    pub fn goal_of(&self, cursor: Selection, anchor: Option<usize>) -> Column {
        cursor.goal.unwrap_or_else(|| match anchor {
            Some(anchor) if cursor.head < anchor => Column(self.column(cursor.head)),
            _ => self.goal_at(cursor.head),
        })
    }

    /// The character that covers a column of a line, or else the line's end.
    pub fn offset_at(&self, line: Line, column: Column) -> usize {
        if column == LINE_END {
            return self.text.line_end(line);
        }
        let layout = self.layout();
        layout
            .seek(&layout.row_at(self.text.line_start(line)), column)
            .0
    }

    /// The line some lines away, or the last one that way. A closed fold counts as one line. `None`
    /// if there is no line at all that way.
    pub fn step_lines(&self, from: Line, direction: Direction, count: usize) -> Option<Line> {
        let bottom = self.text.bottom_line();
        let to = if self.folds.is_empty() {
            Line(from.0.saturating_add_signed(direction.signed(count)))
        } else {
            let layout = Layout {
                folds: self.folds.clone(),
                ..self.layout()
            };
            let row = layout.row_at(self.text.line_start(from));
            layout.step(row, direction.signed(count)).line
        };
        Some(to.min(bottom)).filter(|&to| to != from || count == 0)
    }
}
