//! The file beside a picker or the results of a project search.

use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use crate::editor::Editor;
use crate::editor::preview::Page;
use crate::text::measure::{self, Appearance, tail};
use crate::text::{Column, Line};
use crate::ui::canvas::{Canvas, take_left, take_top};

/// Lines whose colours take longer get them in a later frame.
const HIGHLIGHT_TIME: Duration = Duration::from_millis(2);
/// A line is looked at only as far as its row could show, at this many bytes a cell.
const BYTES_PER_CELL: usize = 4;

pub fn draw(canvas: &mut Canvas, mut area: Rect, editor: &Editor) {
    let plain = canvas.style("text");
    canvas.fill(area, plain);
    for mut cell in take_left(&mut area, 1).rows() {
        canvas.put(&mut cell, "│", canvas.style("panel.border"));
    }
    if let Some(path) = editor.preview().path() {
        let mut title = take_top(&mut area, 1);
        canvas.fill(title, canvas.style("bar"));
        take_left(&mut title, 1);
        let name = tail(&editor.setup().short_name(path), title.width.into());
        canvas.put(&mut title, &name, canvas.style("bar"));
    }
    match editor.preview().page(editor.workspace()) {
        Some(Ok(page)) => draw_page(
            canvas,
            area,
            &page,
            editor.setup().settings().editing(None).tab_width,
        ),
        Some(Err(cause)) => {
            let dim = canvas.on("panel.dim", plain);
            canvas.put_clipped(&mut take_top(&mut area, 1), &format!(" {cause}"), dim);
        }
        None => {}
    }
}

/// The marked line stands a quarter of the way down, since what follows it usually matters more.
fn draw_page(canvas: &mut Canvas, area: Rect, page: &Page, tab_width: usize) {
    let deadline = Instant::now() + HIGHLIGHT_TIME;
    let text = page.text;
    let height = usize::from(area.height);
    let first = page.line.unwrap_or_default().0.saturating_sub(height / 4);
    let digits = (first + height).to_string().len();
    for (mut row, line) in area.rows().zip(Line(first).through(text.bottom_line())) {
        let is_marked = page.line == Some(line);
        let mut base = canvas.style("text");
        if is_marked {
            base = canvas.on("selection", base);
            canvas.fill(row, base);
        }
        let gutter = if is_marked {
            "gutter.current"
        } else {
            "gutter"
        };
        let number = format!(" {:>digits$} ", line.number());
        canvas.put(&mut row, &number, canvas.on(gutter, base));

        let whole = text.line_range(line);
        let reach = whole.start + usize::from(row.width) * BYTES_PER_CELL;
        let visible = whole.start..text.floor_char(whole.end.min(reach));
        let styles = page
            .highlighter
            .styles(line, visible, &canvas.theme, page.patterns, deadline);
        let left_edge = row.x;
        for (range, style) in styles {
            for grapheme in measure::graphemes(&text.slice(range)) {
                let column = Column(usize::from(row.x - left_edge));
                if let Appearance::Tab(cells) = Appearance::of(grapheme, column, tab_width) {
                    take_left(&mut row, cells);
                } else {
                    canvas.put(&mut row, grapheme, style.over(base));
                }
            }
        }
    }
}
