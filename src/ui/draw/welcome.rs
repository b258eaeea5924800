//! The empty start: five things to try, and the recent files.

use ratatui::layout::Rect;

use crate::config::theme::Style;
use crate::editor::welcome::Welcome;
use crate::editor::{Editor, Focus, Spot};
use crate::text::measure::tail;
use crate::ui::canvas::{Canvas, take_left, take_top, width};

/// Each command, and what it is good for.
const THINGS_TO_TRY: [(&str, &str); 5] = [
    ("open", "Open a file"),
    ("replace", "Replace, with a preview"),
    ("project-search", "Search the whole project"),
    ("palette", "Run any command by name"),
    ("tutor", "Learn it in five minutes"),
];
const MAX_RECENT_FILES: usize = 8;
const WIDTH: usize = 50;

/// It leaves the first row of `area` to the cursor.
pub fn draw(canvas: &mut Canvas, mut area: Rect, editor: &Editor, welcome: &Welcome) {
    let plain = canvas.style("text");
    let dim = canvas.on("panel.dim", plain);
    let accent = Style {
        bg: plain.bg,
        ..canvas.on("hint.key", plain)
    };
    let keys_of = |command: &str| {
        let bindings = editor.input().bindings();
        let palette = || bindings.label_for("palette", Focus::Buffer);
        let by_name = || Some(format!("{} {command}", palette()?));
        let keys = bindings.label_for(command, Focus::Buffer);
        keys.or_else(by_name).unwrap_or_default()
    };
    // The recent files come a moment later, and must not move the rest.
    let spare_rows =
        usize::from(area.height).saturating_sub(THINGS_TO_TRY.len() + MAX_RECENT_FILES);
    let spare_cells = usize::from(area.width).saturating_sub(WIDTH);
    take_top(&mut area, (spare_rows / 3).max(1));
    take_left(&mut area, (spare_cells / 2).max(1));
    let mut rows = take_left(&mut area, WIDTH).rows();

    let keys = THINGS_TO_TRY.map(|(command, _)| keys_of(command));
    let keys_width = keys.iter().map(|keys| width(keys)).max().unwrap_or(0);
    for ((&(command, purpose), keys), mut row) in THINGS_TO_TRY.iter().zip(keys).zip(&mut rows) {
        canvas.button(row, Spot::Command(command));
        canvas.put(&mut take_left(&mut row, keys_width + 2), &keys, accent);
        canvas.put_clipped(&mut row, purpose, plain);
    }
    let files = welcome.recent_files();
    if let Some(mut row) = rows.nth(1).filter(|_| !files.is_empty()) {
        canvas.button(row, Spot::Command("open-recent"));
        let keys = keys_of("open-recent");
        canvas.put(
            &mut take_left(&mut row, keys_width.max(width(&keys)) + 2),
            &keys,
            accent,
        );
        canvas.put_clipped(&mut row, "Open a recent file:", plain);
    }
    for ((index, path), mut row) in files.iter().enumerate().take(MAX_RECENT_FILES).zip(rows) {
        canvas.button(row, Spot::RecentFile(index));
        take_left(&mut row, keys_width + 2);
        let name = tail(&editor.setup().short_name(path), row.width.into());
        canvas.put(&mut row, &name, dim);
    }
}
