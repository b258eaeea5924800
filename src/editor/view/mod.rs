//! A view: the cursors and the scroll position of one buffer in one pane.

mod hidden;
mod layout;
mod panes;

pub use hidden::Hidden;
pub use layout::{Layout, Row};
pub use panes::{Node, PaneId, Panes};

use super::buffer::{Buffer, BufferId};
use crate::text::{Bias, Column, Selections, Shape, Text};

/// Cells kept visible beside the cursor when scrolling sideways.
const SIDE_MARGIN: usize = 6;

/// How the next frame scrolls to the cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reveal {
    /// It does not.
    #[default]
    Stay,
    /// As little as it can.
    Near,
    /// To the middle, unless the cursor is in sight.
    Far,
    Centre,
}

#[derive(Clone)]
pub struct View {
    pub buffer: BufferId,
    pub selections: Selections,
    /// An offset in the first row.
    pub top: usize,
    pub left: Column,
    /// The size of the text area in the last frame.
    pub width: usize,
    pub height: usize,
    pub reveal: Reveal,
}

impl View {
    pub fn new(buffer: BufferId) -> View {
        let selections = Selections::default();
        View {
            buffer,
            selections,
            top: 0,
            left: Column(0),
            width: 80,
            height: 24,
            reveal: Reveal::Stay,
        }
    }

    /// Becomes another view, in a pane of the same size.
    pub fn turn_to(&mut self, other: View) {
        *self = View {
            width: self.width,
            height: self.height,
            ..other
        };
    }

    pub fn cursor(&self) -> usize {
        self.selections.primary().head
    }

    pub fn layout<'a>(&self, buffer: &'a Buffer) -> Layout<'a> {
        Layout {
            text: &buffer.text,
            hidden: &buffer.hidden,
            width: self.width.max(1),
            wrap: buffer.editing.soft_wrap,
            tab_width: buffer.indent.tab_width.max(1),
        }
    }

    /// The rows on screen.
    pub fn rows(&self, layout: &Layout) -> Vec<Row> {
        layout
            .rows_from(layout.row_at(self.top))
            .take(self.height)
            .collect()
    }

    /// Follows a change to the buffer.
    pub fn follow(&mut self, shape: &Shape, text: &Text) {
        self.selections = self.selections.mapped(shape, text);
        self.top = shape.map(self.top, Bias::Before);
    }

    pub fn scroll(&mut self, layout: &Layout, rows: isize) {
        self.top = layout.step(layout.row_at(self.top), rows).range.start;
    }

    /// Takes the size of the coming frame, and does any scrolling that is due.
    pub fn settle(&mut self, buffer: &Buffer, width: usize, height: usize, margin: usize) {
        (self.width, self.height) = (width, height);
        let layout = self.layout(buffer);
        let reveal = std::mem::take(&mut self.reveal);
        if layout.wrap {
            self.left = Column(0);
        }
        if reveal != Reveal::Stay && height > 0 {
            let row = layout.row_at(self.cursor());
            if !layout.wrap {
                self.reveal_column(&layout, &row, reveal);
            }
            self.reveal_row(&layout, row, reveal, margin.min((height - 1) / 2));
        }
    }

    fn reveal_row(&mut self, layout: &Layout, row: Row, reveal: Reveal, margin: usize) {
        let shown = self.rows(layout).iter().position(|shown| *shown == row);
        let room_below = |wanted: usize| layout.rows_from(row.clone()).skip(1).take(wanted).count();
        let lowest = self.height - 1 - room_below(margin);
        let above = match (shown, reveal) {
            (_, Reveal::Centre) => self.height / 2,
            (None, Reveal::Far) => self.height - 1 - room_below((self.height - 1) / 2),
            (Some(index), _) if (margin..=lowest).contains(&index) => return,
            (Some(index), _) => index.clamp(margin, lowest),
            (None, _) if row.range.start <= self.top => margin,
            (None, _) => lowest,
        };
        self.top = layout.step(row, -(above as isize)).range.start;
    }

    fn reveal_column(&mut self, layout: &Layout, row: &Row, reveal: Reveal) {
        let (cursor, last) = (self.cursor(), layout.width - 1);
        let margin = SIDE_MARGIN.min(last / 2);
        let least = layout.left_to_show(row, cursor, last - margin);
        let most = Column(layout.column(row, cursor).0.saturating_sub(margin)).max(least);
        self.left = if (least..=most).contains(&self.left)
            && (reveal == Reveal::Near || least > Column(0))
        {
            self.left
        } else if least == Column(0) {
            least
        } else if reveal == Reveal::Near {
            self.left.clamp(least, most)
        } else {
            layout.left_to_show(row, cursor, last / 2).max(least)
        };
    }
}
