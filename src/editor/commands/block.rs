//! Blocks: the same columns of several lines.
//!
//! An edge of a block may run through a tab or a wide character. Where such a character must be
//! divided, spaces take its place.

use std::ops::Range;

use super::page::Page;
use crate::editor::clipboard::Clip;
use crate::text::{Change, Column, Direction, Line, LineSpan, measure, words};

#[derive(Clone, Copy)]
pub struct Block {
    left: usize,
    /// The column after its last. `None` if it reaches the end of each line.
    right: Option<usize>,
}

/// What a block takes of one line.
pub struct Cut {
    /// The characters that lie inside it, wholly or in part.
    pub touched: Range<usize>,
    pub whole: Range<usize>,
    /// The cells of divided characters that lie outside it, on the left and on the right.
    outside: [usize; 2],
    inside: [usize; 2],
    /// The line ends before the column at which the block starts.
    is_short: bool,
}

pub fn spaces(count: usize) -> String {
    " ".repeat(count)
}

impl Block {
    pub fn new(left: usize, width: Option<usize>) -> Block {
        let right = width.map(|width| left + width);
        Block { left, right }
    }

    /// With these two characters at its corners.
    pub fn between(page: &Page, corners: [usize; 2]) -> Block {
        let [one, other] = corners.map(|corner| page.cells(corner));
        Block {
            left: one.start.min(other.start),
            right: Some(one.end.max(other.end)),
        }
    }

    pub fn to_line_ends(self) -> Block {
        Block::new(self.left, None)
    }

    pub fn left(self) -> Column {
        Column(self.left)
    }

    pub fn right(self) -> Option<Column> {
        self.right.map(Column)
    }

    pub fn width(self) -> Option<usize> {
        self.right.map(|right| right - self.left)
    }

    pub fn cut(self, page: &Page, line: Line) -> Cut {
        let line_end = page.text.line_end(line);
        let first = page.offset_at(line, self.left());
        let last = self
            .right()
            .map_or(line_end, |right| page.offset_at(line, right));
        let mut cut = Cut {
            touched: first..last,
            whole: first..last,
            outside: [0, 0],
            inside: [0, 0],
            is_short: false,
        };
        let first_cells = page.cells(first);
        if first == line_end {
            cut.is_short = first_cells.start < self.left;
            return cut;
        }
        let right = self.right.unwrap_or(usize::MAX);
        if first_cells.start < self.left {
            cut.outside[0] = self.left - first_cells.start;
            cut.inside[0] = first_cells.end.min(right) - self.left;
            cut.whole = page.after(first)..last.max(page.after(first));
        }
        let last_cells = page.cells(last);
        if last < line_end && last_cells.start < right {
            cut.touched.end = page.after(last);
            cut.outside[1] = last_cells.end - right;
            if last_cells.start >= self.left {
                cut.inside[1] = right - last_cells.start;
            }
        }
        cut
    }

    pub fn clip(self, page: &Page, lines: LineSpan) -> Clip {
        let widest = || {
            let widths = lines
                .lines()
                .map(|line| page.column(page.text.line_end(line)));
            widths.max().unwrap_or(0).saturating_sub(self.left)
        };
        let width = self.width().unwrap_or_else(widest);
        let row = |line| match self.cut(page, line) {
            cut if cut.is_short => spaces(width + usize::from(self.right.is_none())),
            cut => spaces(cut.inside[0]) + &page.text.slice(cut.whole) + &spaces(cut.inside[1]),
        };
        Clip::column(lines.lines().map(row).collect(), width.max(1), page.ending)
    }

    /// Puts something in place of what it takes of each line. `new` is given the number of cells of that.
    pub fn replace(self, page: &Page, lines: LineSpan, new: impl Fn(usize) -> String) -> Change {
        let mut change = Change::default();
        for cut in lines.lines().map(|line| self.cut(page, line)) {
            if !cut.touched.is_empty() {
                let cells = page.column(cut.touched.end) - self.left - cut.outside[1];
                let text = spaces(cut.outside[0]) + &new(cells) + &spaces(cut.outside[1]);
                change.replace(cut.touched, &text);
            }
        }
        change
    }

    /// Moves all that is right of its left edge. To the left, it moves only over blanks.
    pub fn shift(self, page: &Page, lines: LineSpan, direction: Direction, cells: usize) -> Change {
        let text = &page.text;
        let mut change = Change::default();
        for line in lines.lines() {
            let cut = self.cut(page, line);
            if cut.is_short || text.line_range(line).is_empty() {
                continue;
            }
            let blanks_end = words::blanks_from(text, cut.touched.start).end;
            let column = page.column(blanks_end);
            if direction == Direction::Forward {
                let before = text.slice(text.line_start(line)..blanks_end);
                let start = text.line_start(line) + before.trim_end_matches([' ', '\t']).len();
                let blanks = blanks_between(page, page.column(start), column + cells);
                change.replace(start..blanks_end, &blanks);
            } else if column > self.left {
                let goal = column.saturating_sub(cells).max(self.left);
                let kept = page.offset_at(line, Column(goal));
                change.replace(kept..blanks_end, &spaces(goal - page.column(kept)));
            }
        }
        change
    }
}

/// The white space that leads from one column to another.
pub fn blanks_between(page: &Page, from: usize, to: usize) -> String {
    let tab_width = page.unit.tab_width.max(1);
    if page.unit.tabs && to / tab_width > from / tab_width {
        page.unit.fill(to - from / tab_width * tab_width)
    } else {
        spaces(to - from)
    }
}

/// Adds the edit that puts a text at a column of a line. A short line is filled up, and a tab is
/// divided. Gives where the text lies, if no earlier edit moves it.
pub fn insert_at(
    page: &Page,
    line: Line,
    column: Column,
    text: &str,
    change: &mut Change,
) -> Range<usize> {
    let offset = page.offset_at(line, column);
    let cells = page.cells(offset);
    let padding = column.0 - cells.start;
    if padding > 0 && page.text.byte(offset) == Some(b'\t') {
        let divided = spaces(padding) + text + &spaces(cells.end - column.0);
        change.replace(offset..offset + 1, &divided);
    } else {
        change.insert(offset, &(spaces(padding) + text));
    }
    offset + padding..offset + padding + text.len()
}

/// As many of a character as fill some cells.
pub fn filled_with(ch: char, cells: usize, tab_width: usize) -> String {
    let ch = ch.to_string();
    let width = if ch == "\t" {
        1
    } else {
        measure::width(&ch, tab_width).max(1)
    };
    ch.repeat(cells / width) + &spaces(cells % width)
}
