//! The panes: dividing the screen among them, and each one's gutter and rows.

use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::bars;
use super::row::{Painter, Sheet, Shown};
use crate::editor::commands::bracket_pair;
use crate::editor::view::{Node, PaneId, Row};
use crate::editor::{Editor, Focus};
use crate::ui::canvas::{Canvas, Region, take_bottom, take_left, take_right, take_top};

/// How far from the cursor, and from the screen, a matching bracket is looked for.
const BRACKET_REACH: usize = 8 << 10;

pub fn draw(canvas: &mut Canvas, area: Rect, editor: &mut Editor, patience: Duration) {
    let mut areas = Vec::new();
    divide(canvas, &editor.panes.tree, area, &mut areas);
    let deadline = Instant::now() + patience;
    for (pane, mut area) in areas.into_iter().enumerate() {
        if editor.panes.views.len() > 1 {
            let mut line = take_bottom(&mut area, 1);
            let style = canvas.style(if pane == editor.panes.active {
                "bar.active"
            } else {
                "bar"
            });
            canvas.fill(line, style);
            canvas.put(
                &mut line,
                &bars::title(editor.shown_by(&editor.panes.views[pane])),
                style,
            );
        }
        draw_pane(canvas, area, editor, pane, deadline);
    }
}

/// Gives each leaf an equal share, and draws the lines between those side by side.
fn divide(canvas: &mut Canvas, node: &Node, mut area: Rect, areas: &mut Vec<Rect>) {
    let Node::Split {
        side_by_side,
        children,
    } = node
    else {
        return areas.push(area);
    };
    for (index, child) in children.iter().enumerate() {
        let left = children.len() - index;
        let mut share = match side_by_side {
            true => {
                let cells = usize::from(area.width).div_ceil(left);
                take_left(&mut area, cells)
            }
            false => {
                let rows = usize::from(area.height).div_ceil(left);
                take_top(&mut area, rows)
            }
        };
        if *side_by_side && left > 1 {
            let style = canvas.on("gutter", canvas.style("text"));
            take_right(&mut share, 1)
                .rows()
                .for_each(|mut cell| _ = canvas.put(&mut cell, "│", style));
        }
        divide(canvas, child, share, areas);
    }
}

fn draw_pane(
    canvas: &mut Canvas,
    mut area: Rect,
    editor: &mut Editor,
    pane: PaneId,
    deadline: Instant,
) {
    canvas.fill(area, canvas.style("text"));
    let index = editor.index_shown_by(&editor.panes.views[pane]);
    let buffer = &editor.buffers[index];
    let digits = if buffer.editing.line_numbers {
        buffer.text.line_count().to_string().len().max(3)
    } else {
        0
    };
    let gutter_width = if usize::from(area.width) >= digits + 12 {
        digits + 2
    } else {
        0
    };
    let gutter = take_left(&mut area, gutter_width);
    editor.panes.views[pane].settle(
        buffer,
        area.width.into(),
        area.height.into(),
        editor.setup.settings.scroll_margin,
    );
    canvas.region(area, Region::Text(pane));
    canvas.region(gutter, Region::FoldMarks(pane));

    let view = &editor.panes.views[pane];
    let layout = view.layout(buffer);
    let show = |row: Row| {
        let (range, column) = layout.visible(&row, view.left);
        Shown { row, range, column }
    };
    let rows: Vec<Shown> = view.rows(&layout).into_iter().map(show).collect();
    let is_active = pane == editor.panes.active;
    if is_active {
        editor.mark(rows.iter().map(|shown| shown.range.clone()).collect());
    }

    let view = &editor.panes.views[pane];
    let buffer = &editor.buffers[index];
    let has_keyboard = is_active && editor.focus() == Focus::Buffer;
    let near = view.cursor().saturating_sub(BRACKET_REACH)..view.cursor() + BRACKET_REACH;
    let brackets = has_keyboard
        .then(|| bracket_pair(buffer, view.cursor(), near))
        .flatten();
    let painter = Painter::new(canvas, editor, pane, brackets, deadline);
    let cursor_line = buffer.text.line_of(view.cursor());
    let mut sheet = Sheet {
        free: area,
        unfinished: None,
    };
    for shown in &rows {
        let folded = buffer.hidden.covering(shown.row.next_line);
        let mut line = Rect {
            y: sheet.free.y,
            height: sheet.free.height.min(1),
            ..gutter
        };
        if shown.row.is_first() && gutter_width > 0 {
            let style = canvas.on(
                if shown.row.line == cursor_line {
                    "gutter.current"
                } else {
                    "gutter"
                },
                painter.plain,
            );
            let mark = match folded {
                Some(_) => "▸",
                None if buffer.outline.starts_in(&shown.row.line_range) => "▾",
                None => " ",
            };
            let number = if digits > 0 {
                shown.row.line.number().to_string()
            } else {
                String::new()
            };
            canvas.put(&mut line, &format!("{number:>digits$}{mark}"), style);
        }
        let hidden_lines = folded
            .filter(|_| shown.row.is_last())
            .map(|range| buffer.text.line_of(range.end).0 - shown.row.line.0);
        painter.paint(canvas, &mut sheet, shown, hidden_lines, has_keyboard);
    }
}
