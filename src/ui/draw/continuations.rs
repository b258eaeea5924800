//! After a pause in a key sequence: the keys that can follow, and what each does.

use ratatui::layout::Rect;

use crate::config::theme::Style;
use crate::editor::{Editor, Spot};
use crate::ui::canvas::{Canvas, take_bottom, take_left, width};

const GAP: usize = 2;

/// Takes its rows from the bottom of `area`, and at most half of them.
pub fn draw(canvas: &mut Canvas, area: &mut Rect, editor: &Editor) {
    let all = editor.input().continuations(editor.focus());
    let keys_width = all
        .iter()
        .map(|entry| width(&entry.keys))
        .max()
        .unwrap_or(0);
    let Some(does_width) = all.iter().map(|entry| width(&entry.does)).max() else {
        return;
    };
    let columns = (usize::from(area.width) / (keys_width + does_width + GAP)).max(1);
    let rows = all
        .len()
        .div_ceil(columns)
        .min(usize::from(area.height).div_ceil(2));
    let columns = all.len().div_ceil(rows.max(1)).min(columns + 1);
    let block = take_bottom(area, rows);
    let panel = canvas.style("panel");
    let accent = Style {
        bg: panel.bg,
        ..canvas.on("hint.key", panel)
    };
    canvas.fill(block, panel);
    canvas.button(block, Spot::Nothing);
    for (row, mut line) in block.rows().enumerate() {
        for (column, index) in (row..all.len()).step_by(rows).take(columns).enumerate() {
            let mut cell = take_left(&mut line, usize::from(block.width) / columns);
            let is_last_cell = row + 1 == rows && column + 1 == columns;
            if is_last_cell && index + 1 < all.len() {
                canvas.put_clipped(&mut cell, &format!(" … {} more", all.len() - index), panel);
            } else {
                canvas.put(
                    &mut cell,
                    &format!(" {:keys_width$} ", all[index].keys),
                    accent,
                );
                canvas.put_clipped(&mut cell, &all[index].does, panel);
            }
        }
    }
}
