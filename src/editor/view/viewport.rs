//! A view: the cursors and the scroll position of one document in one pane.

use super::layout::{Layout, Row, VisibleRow};
use crate::editor::document::{Anchor, Document, DocumentId};
use crate::text::{Column, Line, Selections};

/// Cells kept visible beside the cursor when scrolling sideways.
const SIDE_MARGIN: usize = 6;

/// How a view scrolls to its cursor, once the command is over.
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
    /// To the last row.
    Bottom,
}

/// A copy of where a view is. It does not follow edits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ViewState {
    pub selections: Selections,
    top: usize,
    left: Column,
    reveal: Reveal,
}

pub struct View {
    document: DocumentId,
    selections: Anchor<Selections>,
    /// An offset in the first row.
    top: Anchor<usize>,
    left: Column,
    reveal: Reveal,
    /// The size of the text area.
    width: usize,
    height: usize,
}

impl View {
    /// A view at the start of a document. It has no size until it is fitted to a pane.
    pub fn new(document: &mut Document) -> View {
        View {
            document: document.id(),
            selections: document.anchor(Selections::default()),
            top: document.anchor(0),
            left: Column(0),
            reveal: Reveal::Stay,
            width: 0,
            height: 0,
        }
    }

    /// A second view of the same place.
    pub fn duplicate(&self, document: &mut Document) -> View {
        debug_assert_eq!(self.document, document.id());
        let mut view = View {
            width: self.width,
            height: self.height,
            ..View::new(document)
        };
        view.restore(self.state());
        view
    }

    pub fn state(&self) -> ViewState {
        ViewState {
            selections: self.selections(),
            top: self.top.get(),
            left: self.left,
            reveal: self.reveal,
        }
    }

    /// The state must be of the text as it is now.
    pub fn restore(&mut self, state: ViewState) {
        self.selections.set(state.selections);
        self.top.set(state.top);
        self.left = state.left;
        self.reveal = state.reveal;
    }

    pub fn document(&self) -> DocumentId {
        self.document
    }

    pub fn selections(&self) -> Selections {
        self.selections.get()
    }

    /// Where the primary cursor is.
    pub fn cursor(&self) -> usize {
        self.selections.borrow().primary().head
    }

    pub fn left(&self) -> Column {
        self.left
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn select(&mut self, selections: Selections, reveal: Reveal) {
        self.selections.set(selections);
        self.reveal = reveal;
    }

    /// Any scrolling that is due stays so.
    pub fn move_without_scrolling(&mut self, selections: Selections) {
        self.selections.set(selections);
    }

    pub fn reveal(&mut self, reveal: Reveal) {
        self.reveal = reveal;
    }

    pub fn layout<'a>(&self, document: &'a Document) -> Layout<'a> {
        debug_assert_eq!(self.document, document.id());
        Layout {
            text: document.text(),
            folds: document.closed_folds(),
            width: self.width.max(1),
            wrap: document.editing().soft_wrap,
            tab_width: document.indent().tab_width.max(1),
        }
    }

    pub fn first_row(&self, layout: &Layout) -> Row {
        layout.row_at(self.top.get())
    }

    /// The rows on screen, and the part of each that is in sight.
    pub fn visible_rows(&self, document: &Document) -> Vec<VisibleRow> {
        let layout = self.layout(document);
        self.rows(&layout)
            .map(|row| layout.visible(row, self.left))
            .collect()
    }

    fn rows(&self, layout: &Layout) -> impl Iterator<Item = Row> {
        layout.rows_from(self.first_row(layout)).take(self.height)
    }

    /// Scrolls down by a number of rows, or up if it is negative.
    pub fn scroll(&mut self, layout: &Layout, rows: isize) {
        self.top
            .set(layout.step(self.first_row(layout), rows).range.start);
    }

    /// Scrolls so that a line is in the middle.
    pub fn scroll_to(&mut self, layout: &Layout, line: Line) {
        let row = layout.row_at(layout.text.line_start(line));
        let above = (self.height / 2).cast_signed();
        self.top.set(layout.step(row, -above).range.start);
    }

    /// Scrolls so that so many rows are above the cursor's.
    pub fn scroll_cursor_to(&mut self, layout: &Layout, rows_above: usize) {
        let top = layout.step(layout.row_at(self.cursor()), -rows_above.cast_signed());
        self.top.set(top.range.start);
    }

    pub fn scroll_to_left_edge(&mut self) {
        self.left = Column(0);
    }

    /// Takes the size of its pane, and does any scrolling that is due. `margin` rows stay in sight
    /// above and below the cursor.
    pub fn fit(&mut self, document: &Document, width: usize, height: usize, margin: usize) {
        self.width = width;
        self.height = height;
        let layout = self.layout(document);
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
        let on_screen_at = self.rows(layout).position(|shown| shown == row);
        let rows_below = |wanted: usize| layout.rows_from(row.clone()).skip(1).take(wanted).count();
        let lowest = self.height - 1 - rows_below(margin);
        let rows_above = match (on_screen_at, reveal) {
            (_, Reveal::Centre) => self.height / 2,
            (_, Reveal::Bottom) => lowest,
            (None, Reveal::Far) => self.height - 1 - rows_below((self.height - 1) / 2),
            (Some(index), _) if (margin..=lowest).contains(&index) => return,
            (Some(index), _) => index.clamp(margin, lowest),
            (None, _) if row.range.start <= self.top.get() => margin,
            (None, _) => lowest,
        };
        self.top
            .set(layout.step(row, -rows_above.cast_signed()).range.start);
    }

    fn reveal_column(&mut self, layout: &Layout, row: &Row, reveal: Reveal) {
        let cursor = self.cursor();
        let last_cell = layout.width - 1;
        let margin = SIDE_MARGIN.min(last_cell / 2);
        // The cursor is in sight, with its margins, for any `left` from `least` to `most`.
        let least = layout.left_to_show(row, cursor, last_cell - margin);
        let most = Column(layout.column(row, cursor).0.saturating_sub(margin)).max(least);
        let is_in_sight = (least..=most).contains(&self.left);
        if is_in_sight && (reveal == Reveal::Near || least > Column(0)) {
            return;
        }
        self.left = if least == Column(0) {
            least
        } else if reveal == Reveal::Near {
            self.left.clamp(least, most)
        } else {
            layout.left_to_show(row, cursor, last_cell / 2).max(least)
        };
    }
}
