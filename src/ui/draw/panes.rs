//! The panes: their titles, gutters, rows and scroll bars, and any pop-up.

use std::time::{Duration, Instant};

use ratatui::layout::{Position, Rect};

use super::row::Painter;
use super::{bars, rect};
use crate::config::theme::Style;
use crate::editor::decorations::Popup;
use crate::editor::document::Document;
use crate::editor::gutter::GUTTER;
use crate::editor::scroll_bar;
use crate::editor::view::{PaneId, Row, VisibleRow};
use crate::editor::{Editor, Focus, Spot};
use crate::text::LineSpan;
use crate::ui::canvas::{Canvas, Region, take_bottom, take_left, take_top, width, wrap};

/// Draws as much of each pane as lies in `free`.
pub fn draw(canvas: &mut Canvas, free: Rect, editor: &Editor, highlight_time: Option<Duration>) {
    let deadline = highlight_time.map(|time| Instant::now() + time);
    let panes = editor.workspace().panes();
    canvas.fill(free, canvas.style("text"));
    for &divider in &editor.screen().dividers {
        for mut cell in rect(divider).intersection(free).rows() {
            canvas.put(&mut cell, "│", canvas.on("gutter", canvas.style("text")));
        }
    }
    let mut popups = Vec::new();
    for (pane, (areas, view)) in editor.screen().panes.iter().zip(panes.views()).enumerate() {
        let mut title = rect(areas.title).intersection(free);
        if !title.is_empty() {
            let style = canvas.style(if pane == panes.active() {
                "bar.active"
            } else {
                "bar"
            });
            canvas.fill(title, style);
            canvas.put(
                &mut title,
                &bars::title(editor.workspace().shown_by(view)),
                style,
            );
        }
        popups.extend(draw_pane(canvas, free, editor, pane, deadline));
    }
    for (popup, cell) in popups {
        draw_popup(canvas, free, &popup, cell);
    }
}

/// Gives the pane's pop-up, and the cell that it belongs to.
fn draw_pane(
    canvas: &mut Canvas,
    free: Rect,
    editor: &Editor,
    pane: PaneId,
    deadline: Option<Instant>,
) -> Option<(Popup, Position)> {
    let areas = editor.screen().panes[pane];
    let text_area = rect(areas.text).intersection(free);
    let gutter = rect(areas.gutter).intersection(free);
    let view = &editor.workspace().panes().views()[pane];
    let document = editor.workspace().shown_by(view);
    let rows = view.visible_rows(document);
    // A message may cover the cursor's row. The text then moves up for as long as it does.
    let cursor_row = rows
        .iter()
        .position(|visible| visible.row.holds(view.cursor()))
        .unwrap_or(0);
    let first_row = (cursor_row + 1)
        .saturating_sub(text_area.height.into())
        .min(rows.len());
    canvas.region(text_area, Region::Text { pane, first_row });
    canvas.region(gutter, Region::Gutter { pane, first_row });

    let decorations = editor.decorations(pane, &rows);
    let mut painter = Painter::new(canvas, text_area, document, view, &decorations, deadline);
    let cursor_line = document.text().line_of(view.cursor());
    let widths = GUTTER.map(|column| (column.width)(document));
    let [usual_style, current_style] =
        ["gutter", "gutter.current"].map(|name| canvas.on(name, canvas.style("text")));
    for visible in &rows[first_row..] {
        let Some(y) = painter.next_screen_row() else {
            break;
        };
        if visible.row.is_first() && !gutter.is_empty() {
            let line = Rect {
                y,
                height: 1,
                ..gutter
            };
            let style = if visible.row.line == cursor_line {
                current_style
            } else {
                usual_style
            };
            draw_gutter(canvas, line, document, &visible.row, widths, style);
        }
        painter.paint(canvas, visible);
    }
    let found = painter.finish();
    draw_scroll_bar(canvas, free, editor, pane, &rows);
    if pane == editor.workspace().panes().active() && editor.focus() == Focus::Buffer {
        canvas.frame.cursor = found.cursor;
    }
    decorations.popup.zip(found.popup)
}

fn draw_gutter(
    canvas: &mut Canvas,
    mut line: Rect,
    document: &Document,
    row: &Row,
    widths: [usize; GUTTER.len()],
    style: Style,
) {
    for (column, width) in GUTTER.iter().zip(widths) {
        let mut cells = take_left(&mut line, width);
        if !cells.is_empty() {
            let cell = (column.cell)(document, row);
            let style = cell
                .style
                .map_or(style, |own| canvas.on(own, canvas.style("text")));
            canvas.put_right(&mut cells, &cell.text, style);
        }
    }
}

fn draw_scroll_bar(
    canvas: &mut Canvas,
    free: Rect,
    editor: &Editor,
    pane: PaneId,
    rows: &[VisibleRow],
) {
    let whole = editor.screen().panes[pane].scroll_bar;
    let area = rect(whole).intersection(free);
    let Some((first, last)) = rows.first().zip(rows.last()).filter(|_| !area.is_empty()) else {
        return;
    };
    let panes = editor.workspace().panes();
    let tracker = editor.search().tracker().filter(|_| pane == panes.active());
    let cells = scroll_bar::cells(
        editor.workspace().shown_by(&panes.views()[pane]),
        LineSpan::new(first.row.line, last.row.line),
        tracker.map_or(&[], |tracker| tracker.overview()),
        whole.height,
    );
    canvas.region(area, Region::ScrollBar(pane));
    let track = canvas.style("text");
    let thumb = canvas.on("gutter.thumb", track);
    for (mut row, cell) in area.rows().zip(cells) {
        let base = if cell.is_thumb { thumb } else { track };
        match cell.sign {
            Some(sign) => _ = canvas.put(&mut row, sign.symbol, canvas.on(sign.style, base)),
            None if cell.is_thumb => canvas.fill(row, base),
            None => {}
        }
    }
}

/// Below its cell if there is room, or else on the side that has more.
fn draw_popup(canvas: &mut Canvas, free: Rect, popup: &Popup, cell: Position) {
    let mut below = free;
    let mut above = take_top(&mut below, usize::from(cell.y - free.y));
    take_top(&mut below, 1);
    let cells = usize::from(free.width).saturating_sub(2);
    let most_rows = if popup.selected.is_some() {
        1
    } else {
        free.height.into()
    };
    let wrapped = popup
        .lines
        .iter()
        .flat_map(|line| wrap(line, cells, most_rows));
    let lines: Vec<_> = wrapped.collect();
    let rows = lines.len();
    let mut band = if usize::from(below.height) >= rows || below.height >= above.height {
        take_top(&mut below, rows)
    } else {
        take_bottom(&mut above, rows)
    };
    let columns = lines.iter().map(|line| width(line)).max().unwrap_or(0) + 2;
    let indent = usize::from(cell.x - free.x).min(usize::from(band.width).saturating_sub(columns));
    take_left(&mut band, indent);
    let area = take_left(&mut band, columns);
    canvas.button(area, Spot::Nothing);
    let hidden = popup
        .selected
        .map_or(0, |row| (row + 1).saturating_sub(area.height.into()));
    for (mut row, (index, line)) in area.rows().zip(lines.into_iter().enumerate().skip(hidden)) {
        let is_lit = popup.selected.is_none_or(|selected| selected == index);
        let style = canvas.style(if is_lit { "panel.selected" } else { "panel" });
        canvas.fill(row, style);
        take_left(&mut row, 1);
        canvas.put_clipped(&mut row, line, style);
    }
}
