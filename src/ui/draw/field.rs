//! An input field on one row. Line breaks and tabs in it are shown as marks, and it scrolls to its cursor.

use std::ops::Range;

use ratatui::layout::{Position, Rect};

use crate::config::theme::Style;
use crate::editor::dialogs::Field;
use crate::editor::find::Part;
use crate::text::measure;
use crate::ui::canvas::{Canvas, Region, width};

/// Where a field's text was put.
pub struct Placed {
    area: Rect,
    /// The offset that each cell shows, and then the one after the last.
    offsets: Vec<usize>,
}

impl Placed {
    /// The screen columns that show a range; at least one.
    pub fn columns(&self, span: &Range<usize>) -> Range<u16> {
        let column = |offset: usize| {
            self.area.x
                + (self.offsets.partition_point(|&shown| shown < offset) as u16)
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
    measure::graphemes(text).take(512).map(spelling).collect()
}

/// `tint` gives the style of the text at an offset.
pub fn draw(
    canvas: &mut Canvas,
    area: Rect,
    field: &Field,
    part: Option<Part>,
    focused: bool,
    tint: impl Fn(&Canvas, usize) -> Style,
) -> Placed {
    let base = canvas.style("field");
    let text = &field.text;
    let selected = field.selections.primary().range();
    canvas.fill(area, base);
    let mut start = if focused { field.cursor() } else { 0 };
    let mut used = 1;
    while start > 0 {
        let before = text.previous_boundary(start);
        used += width(spelling(&text.slice(before..start)));
        if used > usize::from(area.width) {
            break;
        }
        start = before;
    }
    let (mut line, mut offsets) = (area, Vec::new());
    let end = text.walk(start..text.len(), |offset, grapheme| {
        if line.width == 0 {
            return false;
        }
        let style = tint(canvas, offset).over(base);
        let style = if focused && selected.contains(&offset) {
            canvas.on("selection", style)
        } else {
            style
        };
        offsets.extend(std::iter::repeat_n(
            offset,
            canvas
                .put(&mut line, spelling(grapheme), style)
                .width
                .into(),
        ));
        true
    });
    offsets.push(end);
    canvas.region(area, Region::Field(part, offsets.clone()));
    let placed = Placed { area, offsets };
    if focused && !area.is_empty() {
        canvas.frame.cursor = Some(Position::new(
            placed.columns(&(field.cursor()..field.cursor())).start,
            area.y,
        ));
    }
    placed
}
