//! The place in a list that is longer than its window. It holds no rows, so a million cost nothing.

use std::ops::Range;

#[derive(Default)]
pub struct List {
    len: usize,
    selected: usize,
    top: usize,
    /// The rows that its window has room for.
    height: usize,
}

impl List {
    pub fn of(len: usize) -> List {
        List {
            len,
            ..List::default()
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn set_len(&mut self, len: usize) {
        self.len = len;
        self.select(self.selected);
    }

    pub fn selected(&self) -> usize {
        self.selected
    }

    /// Selects a row, or the last one.
    pub fn select(&mut self, row: usize) {
        self.selected = row.min(self.len.saturating_sub(1));
    }

    /// Selects a row further down, or up if `rows` is negative.
    pub fn step(&mut self, rows: isize) {
        self.select(self.selected.saturating_add_signed(rows));
    }

    /// Moves the window itself, for a list with nothing to choose.
    pub fn scroll(&mut self, rows: isize) {
        let lowest_top = self.len.saturating_sub(self.height.max(1));
        self.top = self.top.saturating_add_signed(rows).min(lowest_top);
        self.selected = self.top;
    }

    pub fn height(&self) -> usize {
        self.height
    }

    /// Takes the height of its window, and scrolls to the selected row.
    pub fn fit(&mut self, height: usize) {
        self.height = height;
        self.top = self.window(height).start;
    }

    /// The rows to draw in a window of this height. The selected one is among them.
    pub fn window(&self, height: usize) -> Range<usize> {
        let top = self
            .top
            .max((self.selected + 1).saturating_sub(height))
            .min(self.selected);
        top..(top + height).min(self.len)
    }
}
