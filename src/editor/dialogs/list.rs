//! The place in a list that is longer than its window. It holds no rows, so a million cost nothing.

use std::ops::Range;

#[derive(Default)]
pub struct List {
    pub len: usize,
    pub selected: usize,
    /// The rows that the last frame had room for.
    pub height: usize,
    top: usize,
}

impl List {
    pub fn of(len: usize) -> List {
        List {
            len,
            ..List::default()
        }
    }

    pub fn step(&mut self, rows: isize) {
        self.selected = self
            .selected
            .saturating_add_signed(rows)
            .min(self.len.saturating_sub(1));
    }

    /// Moves the window itself, for a list with nothing to choose.
    pub fn scroll(&mut self, rows: isize) {
        self.top = self
            .top
            .saturating_add_signed(rows)
            .min(self.len.saturating_sub(self.height.max(1)));
        self.selected = self.top;
    }

    /// The rows to draw in a window of this height.
    pub fn window(&mut self, height: usize) -> Range<usize> {
        self.height = height;
        self.step(0);
        self.top = self
            .top
            .max((self.selected + 1).saturating_sub(height))
            .min(self.selected);
        self.top..(self.top + height).min(self.len)
    }
}
