//! A rectangle of the screen, from which others are cut.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

impl Area {
    /// A whole screen of this size.
    pub fn sized(width: usize, height: usize) -> Area {
        Area {
            x: 0,
            y: 0,
            width,
            height,
        }
    }

    /// Cuts off the first rows, or as many as there are.
    pub fn take_top(&mut self, rows: usize) -> Area {
        let taken = Area {
            height: rows.min(self.height),
            ..*self
        };
        self.y += taken.height;
        self.height -= taken.height;
        taken
    }

    pub fn take_bottom(&mut self, rows: usize) -> Area {
        let height = rows.min(self.height);
        self.height -= height;
        Area {
            y: self.y + self.height,
            height,
            ..*self
        }
    }

    pub fn take_left(&mut self, columns: usize) -> Area {
        let taken = Area {
            width: columns.min(self.width),
            ..*self
        };
        self.x += taken.width;
        self.width -= taken.width;
        taken
    }

    pub fn take_right(&mut self, columns: usize) -> Area {
        let width = columns.min(self.width);
        self.width -= width;
        Area {
            x: self.x + self.width,
            width,
            ..*self
        }
    }
}
