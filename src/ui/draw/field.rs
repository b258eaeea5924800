//! An input field on one row. Line breaks and tabs in it are shown as marks, and it scrolls to its cursor.

use std::ops::Range;

use ratatui::layout::{Position, Rect};

use crate::config::theme::Style;
use crate::editor::dialogs::Field;
use crate::editor::search::FormPart;
use crate::text::measure;
use crate::ui::canvas::{Canvas, Region, width};

/// No screen row can show more of a text than this.
const MAX_ROW_GRAPHEMES: usize = 512;

/// A field, and how it stands on the screen.
pub struct FieldView<'a> {
    pub field: &'a Field,
    /// `None` for the field of a dialog.
    pub part: Option<FormPart>,
    pub has_keyboard: bool,
}

/// Where a field's text was put.
pub struct FieldCells {
    area: Rect,
    /// The offset that each cell shows, and then the one after the last.
    offsets: Vec<usize>,
}

impl FieldCells {
    /// The screen columns that show a range; at least one.
    pub fn columns(&self, span: &Range<usize>) -> Range<u16> {
        let column = |offset: usize| {
            let cells = self.offsets.partition_point(|&shown| shown < offset);
            self.area.x
                + u16::try_from(cells)
                    .unwrap_or(u16::MAX)
                    .min(self.area.width)
        };
        let start = column(span.start).min(self.area.right().saturating_sub(1));
        start..column(span.end).max(start + 1)
    }
}

/// How a grapheme of a one-row text is spelt.
pub fn spelling(grapheme: &str) -> &str {
    match grapheme {
        "\n" | "\r\n" => "⏎",
        "\t" => "⇥",
        other => other,
    }
}

/// As much of a text as could be shown, spelt for one row.
pub fn one_row(text: &str) -> String {
    measure::graphemes(text)
        .take(MAX_ROW_GRAPHEMES)
        .map(spelling)
        .collect()
}

impl FieldView<'_> {
    /// `tint` gives the style of the text at an offset.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        tint: impl Fn(&Canvas, usize) -> Style,
    ) -> FieldCells {
        let base = canvas.style("field");
        let text = self.field.text();
        let selected = self.field.selections().primary().range();
        canvas.fill(area, base);
        let mut line = area;
        let mut offsets = Vec::new();
        let end = text.walk(
            self.first_offset(area.width.into())..text.len(),
            |offset, grapheme| {
                if line.width == 0 {
                    return false;
                }
                let mut style = tint(canvas, offset).over(base);
                if self.has_keyboard && selected.contains(&offset) {
                    style = canvas.on("selection", style);
                }
                let cells = canvas.put(&mut line, spelling(grapheme), style);
                offsets.extend(std::iter::repeat_n(offset, cells.width.into()));
                true
            },
        );
        offsets.push(end);
        canvas.region(area, Region::Field(self.part, offsets.clone()));
        let cells = FieldCells { area, offsets };
        if self.has_keyboard && !area.is_empty() {
            let cursor = self.field.cursor();
            canvas.frame.cursor = Some(Position::new(
                cells.columns(&(cursor..cursor)).start,
                area.y,
            ));
        }
        cells
    }

    /// The earliest offset from which the cursor still fits in the row.
    fn first_offset(&self, cells: usize) -> usize {
        let text = self.field.text();
        let mut start = if self.has_keyboard {
            self.field.cursor()
        } else {
            0
        };
        // The cursor takes a cell too.
        let mut used = 1;
        while start > 0 {
            let before = text.previous_boundary(start);
            used += width(spelling(&text.slice(before..start)));
            if used > cells {
                break;
            }
            start = before;
        }
        start
    }
}
