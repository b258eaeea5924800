//! A frame. Bars and dialogs are cut off the screen's edges in turn, and the panes share what is left.

mod bars;
mod explain;
mod field;
mod form;
mod hints;
mod overlays;
mod panes;
mod results;
mod row;

use std::time::Duration;

use ratatui::layout::Rect;

use super::canvas::{Canvas, Regions, take_bottom, take_top};
use super::frame::Frame;
use crate::config::theme::Style;
use crate::editor::Editor;
use crate::editor::find::Mode;

const GROUP_COLOURS: usize = 6;

/// Draws every cell, and gives what can be clicked. Lines whose colours take longer than `patience` get them in a
/// later frame.
pub fn frame(
    editor: &mut Editor,
    frame: &mut Frame,
    mut area: Rect,
    patience: Duration,
) -> Regions {
    frame.start(area);
    let mut canvas = Canvas {
        frame,
        regions: Regions::new(),
        theme: editor.setup.theme.clone(),
    };
    if editor.setup.settings.hint_bar && area.height >= 8 {
        hints::draw(&mut canvas, take_bottom(&mut area, 1), editor);
    }
    if area.height >= 2 {
        bars::status(&mut canvas, &mut area, editor);
    }
    if editor.buffers.len() > 1 && area.height >= 6 {
        bars::tabs(&mut canvas, take_top(&mut area, 1), editor);
    }
    overlays::docked(&mut canvas, &mut area, editor);
    let above = area;
    if let Some(mode) = editor.search.mode {
        form::draw(&mut canvas, &mut area, editor, mode);
        if editor.search.explaining {
            explain::draw(&mut canvas, &mut area, editor);
        }
    }
    if editor.search.mode == Some(Mode::Project) {
        results::draw(&mut canvas, area, editor);
    } else {
        panes::draw(&mut canvas, area, editor, patience);
    }
    overlays::floating(&mut canvas, above, editor);
    canvas.regions
}

/// A capture group has one colour, in the pattern, the template and the text.
fn group_style(canvas: &Canvas, group: usize) -> Style {
    match group.checked_sub(1) {
        Some(index) => canvas.style(&format!("group.{}", index % GROUP_COLOURS + 1)),
        None => Style {
            bold: true,
            ..Style::default()
        },
    }
}
