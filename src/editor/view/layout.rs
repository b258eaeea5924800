//! Lines into screen rows: soft wrap, folds and sideways scrolling. Motion, the mouse and drawing all ask here.
//!
//! No question may cost more than a screenful, even in a 20 MB line, so a long line is not measured from its
//! start. Wrapped, it breaks at every `SEGMENT` bytes, and rows are counted from the last such break. Unwrapped,
//! its columns are counted in characters, which the rope can do in logarithmic time.

use std::ops::Range;

use crate::editor::document::ClosedFolds;
use crate::text::measure::Appearance;
use crate::text::{Column, Line, Text};

/// A line of more bytes than this is not measured from its start.
const LONG_LINE: usize = 16 << 10;
const SEGMENT: usize = 4 << 10;

/// A row of the screen: a whole line, or with soft wrap a part of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub line: Line,
    pub range: Range<usize>,
    /// The whole line, without its break.
    pub line_range: Range<usize>,
    /// Where the next line starts.
    pub next_line: usize,
}

impl Row {
    pub fn is_first(&self) -> bool {
        self.range.start == self.line_range.start
    }

    pub fn is_last(&self) -> bool {
        self.range.end == self.line_range.end
    }

    /// Whether a cursor at `offset` is drawn on this row.
    pub fn holds(&self, offset: usize) -> bool {
        self.range.contains(&offset) || (offset == self.range.end && self.is_last())
    }

    fn is_long(&self) -> bool {
        self.range.len() > LONG_LINE
    }
}

/// A row, and the part of it that is on screen.
pub struct VisibleRow {
    pub row: Row,
    pub range: Range<usize>,
    /// The column at which `range` starts.
    pub column: Column,
}

pub struct Layout<'a> {
    pub text: &'a Text,
    pub folds: ClosedFolds,
    pub width: usize,
    pub wrap: bool,
    pub tab_width: usize,
}

impl Layout<'_> {
    /// The row that shows `offset`; for a folded offset, the row that stands for the fold.
    pub fn row_at(&self, offset: usize) -> Row {
        self.rows_up_to(offset).1
    }

    pub fn next(&self, row: &Row) -> Option<Row> {
        if !row.is_last() {
            return Some(self.continued(row, row.range.end));
        }
        let (line, start) = match self.folds.covering(row.next_line) {
            Some(fold) => (
                self.text.line_of(fold.end).next(),
                self.text.line_break(fold.end).end,
            ),
            None => (row.line.next(), row.next_line),
        };
        (line <= self.text.last_line())
            .then(|| self.continued(&self.whole_line(line, start), start))
    }

    /// `row` and those below it.
    pub fn rows_from(&self, row: Row) -> impl Iterator<Item = Row> {
        std::iter::successors(Some(row), |row| self.next(row))
    }

    /// The row `count` below (above, if negative), or the last (first) one.
    pub fn step(&self, mut row: Row, count: isize) -> Row {
        if count >= 0 {
            return self
                .rows_from(row.clone())
                .take(count.unsigned_abs() + 1)
                .last()
                .unwrap_or(row);
        }
        let mut left = count.unsigned_abs();
        while left > 0 && row.range.start > 0 {
            let (mut earlier, above) = self.rows_up_to(row.range.start - 1);
            if above.range.start >= row.range.start {
                break;
            }
            earlier.push(above);
            let taken = left.min(earlier.len());
            row = earlier.swap_remove(earlier.len() - taken);
            left -= taken;
        }
        row
    }

    /// The column of `offset` in its row.
    pub fn column(&self, row: &Row, offset: usize) -> Column {
        let range = row.range.start..offset.clamp(row.range.start, row.range.end);
        if row.is_long() {
            Column(self.text.count_chars(range))
        } else {
            self.advance(range, Column(0), Column(usize::MAX)).1
        }
    }

    /// The grapheme of a row that covers a column, and the column at which it starts.
    pub fn seek(&self, row: &Row, column: Column) -> (usize, Column) {
        if row.is_long() {
            let offset = self
                .text
                .skip_chars(row.range.start, column.0)
                .min(row.range.end);
            return (self.text.floor_boundary(offset), column);
        }
        self.advance(row.range.clone(), Column(0), column)
    }

    /// Where a cursor goes to stand `cells` to the right of column `left` in a row.
    pub fn offset_at(&self, row: &Row, left: Column, cells: usize) -> usize {
        let (start, column) = self.seek(row, left);
        let (offset, _) = self.advance(start..row.range.end, column, Column(left.0 + cells));
        if row.holds(offset) {
            offset
        } else {
            self.text.previous_boundary(offset)
        }
    }

    /// The part of a row that may be on screen when scrolled to `left`.
    pub fn visible(&self, row: Row, left: Column) -> VisibleRow {
        if left == Column(0) && (self.wrap || row.range.len() <= self.width) {
            return VisibleRow {
                range: row.range.clone(),
                row,
                column: left,
            };
        }
        let (start, column) = self.seek(&row, left);
        let (mut end, _) = self.advance(start..row.range.end, column, Column(left.0 + self.width));
        if end < row.range.end {
            end = self.text.next_boundary(end);
        }
        VisibleRow {
            row,
            range: start..end,
            column,
        }
    }

    /// The least `left` at which `offset` is at most `cells` from the left edge.
    pub fn left_to_show(&self, row: &Row, offset: usize, cells: usize) -> Column {
        if !row.is_long() {
            return Column(self.column(row, offset).0.saturating_sub(cells));
        }
        let mut start = offset;
        let mut used = 0;
        while start > row.range.start {
            let before = self.text.previous_boundary(start);
            used +=
                Appearance::of(&self.text.slice(before..start), Column(0), self.tab_width).width();
            if used > cells {
                break;
            }
            start = before;
        }
        self.column(row, start)
    }

    /// Walks `range` from `column` for as long as the graphemes end by `limit`.
    fn advance(&self, range: Range<usize>, column: Column, limit: Column) -> (usize, Column) {
        // Most lines are plain ASCII, a cell to a byte. The byte after the last must not be an accent.
        let cells = range.len().min(limit.0.saturating_sub(column.0));
        let (chunk, start) = self.text.chunk_at(range.start);
        let bytes = chunk
            .as_bytes()
            .get(range.start - start..=range.start - start + cells);
        if matches!(bytes, Some([plain @ .., next]) if next.is_ascii() && plain.iter().all(|byte| matches!(byte, b' '..=b'~')))
        {
            return (range.start + cells, Column(column.0 + cells));
        }
        self.advance_by_grapheme(range, column, limit)
    }

    fn advance_by_grapheme(
        &self,
        range: Range<usize>,
        mut column: Column,
        limit: Column,
    ) -> (usize, Column) {
        let stop = self.text.walk(range, |_, grapheme| {
            let next = Column(column.0 + Appearance::of(grapheme, column, self.tab_width).width());
            let fits = next <= limit;
            if fits {
                column = next;
            }
            fits
        });
        (stop, column)
    }

    /// The row that shows `offset`, after the earlier rows of its line or segment.
    fn rows_up_to(&self, offset: usize) -> (Vec<Row>, Row) {
        let offset = match self.folds.covering(offset) {
            Some(fold) if fold.start > 0 => fold.start - 1,
            Some(fold) => self.text.line_start(self.text.line_of(fold.end).next()),
            None => offset,
        };
        let line = self.text.line_of(offset);
        let whole = self.whole_line(line, self.text.line_start(line));
        let offset = offset.min(whole.range.end);
        let start = if self.wrap {
            self.segment(offset, &whole.range).start
        } else {
            whole.range.start
        };
        let mut earlier = Vec::new();
        let mut row = self.continued(&whole, start);
        while offset >= row.range.end && !row.is_last() {
            let next = self.continued(&row, row.range.end);
            earlier.push(std::mem::replace(&mut row, next));
        }
        (earlier, row)
    }

    fn whole_line(&self, line: Line, start: usize) -> Row {
        let line_break = self.text.line_break(start);
        Row {
            line,
            range: start..line_break.start,
            line_range: start..line_break.start,
            next_line: line_break.end,
        }
    }

    /// The row of the same line that starts at `start`.
    fn continued(&self, row: &Row, start: usize) -> Row {
        let end = if self.wrap {
            self.wrap_end(start..self.segment(start, &row.line_range).end)
        } else {
            row.line_range.end
        };
        Row {
            range: start..end,
            ..row.clone()
        }
    }

    /// The stretch of a line around `offset` that is wrapped on its own.
    fn segment(&self, offset: usize, line: &Range<usize>) -> Range<usize> {
        if line.len() <= LONG_LINE {
            return line.clone();
        }
        let edge = |index: usize| {
            self.text
                .floor_boundary((line.start + index * SEGMENT).min(line.end))
        };
        let offset = offset.min(line.end - 1);
        let mut index = (offset - line.start) / SEGMENT;
        if edge(index + 1) <= offset {
            index += 1;
        }
        edge(index)..edge(index + 1)
    }

    /// Where a row that starts a range ends: after its last blank, if the rest does not fit. The last cell is kept
    /// for the cursor, or for the blank at the break.
    fn wrap_end(&self, range: Range<usize>) -> usize {
        let mut column = 0;
        let mut after_blank = None;
        let stop = self.text.walk(range.clone(), |offset, grapheme| {
            let blank = matches!(grapheme, " " | "\t");
            column += Appearance::of(grapheme, Column(column), self.tab_width).width();
            let hangs = blank && offset + 1 < range.end;
            let fits = column + usize::from(!hangs) <= self.width || offset == range.start;
            if fits && blank {
                after_blank = Some(offset + 1);
            }
            fits
        });
        if stop < range.end {
            after_blank.unwrap_or(stop)
        } else {
            range.end
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unwrapped(text: &Text, width: usize) -> Layout<'_> {
        Layout {
            text,
            folds: ClosedFolds::default(),
            width,
            wrap: false,
            tab_width: 4,
        }
    }

    fn with<T>(text: &str, width: usize, ask: impl FnOnce(Layout) -> T) -> T {
        ask(unwrapped(&Text::from(text), width))
    }

    fn with_wrapped<T>(text: &str, width: usize, ask: impl FnOnce(Layout) -> T) -> T {
        ask(Layout {
            wrap: true,
            ..unwrapped(&Text::from(text), width)
        })
    }

    #[test]
    fn rows_break_after_blanks_or_where_they_must() {
        for (text, rows) in [
            ("one two three", &["one two ", "three"][..]),
            ("abcdefghij", &["abcdefg", "hij"]),
            ("漢字漢字漢", &["漢字漢", "字漢"]),
            ("a\r\n\nb", &["a", "", "b"]),
        ] {
            let found: Vec<String> = with_wrapped(text, 8, |layout| {
                layout
                    .rows_from(layout.row_at(0))
                    .map(|row| layout.text.slice(row.range).into())
                    .collect()
            });
            assert_eq!(found, rows);
        }
    }

    #[test]
    fn counting_plain_bytes_gives_what_measuring_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let text: String = (0..8)
                .map(|_| ["ab", "c ", "d", "\t", "\u{301}", "漢", "\x7F"][random.usize(..7)])
                .collect();
            with_wrapped(&text, 8, |layout| {
                let start = layout.text.floor_boundary(random.usize(..4));
                let range = start..layout.text.floor_boundary(start + random.usize(..12));
                let column = Column(random.usize(..3));
                let limit = Column(random.usize(..12));
                assert_eq!(
                    layout.advance(range.clone(), column, limit),
                    layout.advance_by_grapheme(range, column, limit),
                    "{text:?}"
                );
            });
        }
    }

    #[test]
    fn a_long_line_has_the_same_rows_from_every_side() {
        with_wrapped(&"wörd 👩‍👩‍👧\tx".repeat(1500), 50, |layout| {
            let rows: Vec<Row> = layout.rows_from(layout.row_at(0)).collect();
            for (index, row) in rows.iter().enumerate().step_by(7) {
                assert_eq!(&layout.row_at(row.range.start), row);
                assert_eq!(&layout.row_at(row.range.end - 1), row);
                assert_eq!(
                    layout.step(row.clone(), -40),
                    rows[index.saturating_sub(40)]
                );
            }
        });
    }

    #[test]
    fn scrolling_to_an_offset_in_a_long_line_shows_it() {
        with(&"漢a\t".repeat(9000), 30, |layout| {
            let row = layout.row_at(0);
            for offset in [0, 500, 20_003, row.range.end] {
                let shown = layout
                    .visible(row.clone(), layout.left_to_show(&row, offset, 25))
                    .range;
                assert!(
                    shown.start <= offset && offset <= shown.end && shown.len() < 100,
                    "{offset}: {shown:?}"
                );
            }
        });
    }
}
