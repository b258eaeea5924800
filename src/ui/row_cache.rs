//! The strokes of the last frame's lines of text. A key changes one line, and the others need not be painted again.
//!
//! Only a whole line with nothing on it but the colours of its syntax is kept. Its strokes then follow from its `Look`
//! alone. In tests, every line that is found here is painted as well, and the two are compared.

use ratatui::layout::Rect;
use rustc_hash::FxHashMap;

use super::frame::{Frame, Strokes};
use crate::syntax::TokensId;

/// All that the strokes of such a line depend on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Look {
    pub tokens: TokensId,
    pub theme: u64,
    /// The first screen column that it may take, and how many.
    pub x: u16,
    pub width: u16,
    pub tab_width: usize,
    pub shows_whitespace: bool,
    pub wraps: bool,
}

#[derive(Clone, PartialEq)]
pub struct PaintedLine {
    pub strokes: Strokes,
    /// The cells after its end. Their `y` is always 0.
    pub rest: Rect,
}

impl PaintedLine {
    /// Adds it to a row of a frame, and gives the cells after its end.
    pub fn add_to(&self, frame: &mut Frame, y: u16) -> Rect {
        frame.row_mut(y).extend(&self.strokes);
        Rect { y, ..self.rest }
    }
}

struct Entry {
    line: PaintedLine,
    /// Whether the frame that is being drawn has asked for it.
    is_used: bool,
}

#[derive(Default)]
pub struct RowCache {
    entries: FxHashMap<Look, Entry>,
}

impl RowCache {
    /// Forgets the lines that the last frame did not show.
    pub fn start_frame(&mut self) {
        self.entries
            .retain(|_, entry| std::mem::take(&mut entry.is_used));
    }

    pub fn get(&mut self, look: &Look) -> Option<&PaintedLine> {
        let entry = self.entries.get_mut(look)?;
        entry.is_used = true;
        Some(&entry.line)
    }

    pub fn insert(&mut self, look: Look, line: PaintedLine) {
        let is_used = true;
        self.entries.insert(look, Entry { line, is_used });
    }
}
