//! A frame. The editor has already divided the screen, and drawing changes nothing in it.
//!
//! What stands at the bottom is drawn first, from the bottom up. Messages, questions and notes take
//! as many rows as they need, and the panes show as much of themselves as is then left.

mod bars;
mod continuations;
mod debugger;
mod dialogs;
mod explain;
mod field;
mod form;
mod hints;
mod panes;
mod preview;
mod results;
mod row;
mod search_hint;
mod strip;
mod welcome;

use std::time::Duration;

use ratatui::layout::Rect;

use super::canvas::{Canvas, Regions};
use super::frame::Frame;
use super::row_cache::RowCache;
use crate::editor::view::Area;
use crate::editor::{Editor, Focus, SearchMode};

/// Draws every cell, and gives what can be clicked. Lines whose colours take longer than
/// `highlight_time` get them in a later frame. With `None`, no colours are asked for.
pub fn frame(
    editor: &Editor,
    frame: &mut Frame,
    row_cache: &mut RowCache,
    highlight_time: Option<Duration>,
) -> Regions {
    let screen = editor.screen();
    frame.start(rect(screen.whole));
    row_cache.start_frame();
    let mut canvas = Canvas {
        frame,
        row_cache,
        regions: Regions::new(),
        theme: editor.setup().theme().clone(),
    };
    let mut free = rect(screen.body);
    hints::draw(&mut canvas, rect(screen.hint_bar), editor);
    bars::status(&mut canvas, rect(screen.status), &mut free, editor);
    bars::tabs(&mut canvas, rect(screen.tabs), editor);
    continuations::draw(&mut canvas, &mut free, editor);
    dialogs::docked(&mut canvas, &mut free, editor);
    let under_dialogs = free;
    let mut form_error = None;
    if let Some(mode) = editor.search().mode() {
        form_error = form::draw(&mut canvas, &mut free, editor, mode);
        explain::draw(&mut canvas, &mut free, editor);
    }
    if editor.search().mode() == Some(SearchMode::Project) {
        results::draw(&mut canvas, free, editor);
    } else {
        panes::draw(&mut canvas, free, editor, highlight_time);
        if let Some(welcome) = editor.welcome()
            && editor.focus() == Focus::Buffer
        {
            welcome::draw(&mut canvas, free, editor, welcome);
        }
    }
    if let Some(error) = form_error {
        error.draw(&mut canvas, editor);
    }
    dialogs::floating(&mut canvas, under_dialogs, editor);
    canvas.regions
}

/// The editor's areas all lie on the screen, whose size came from a `Rect`.
fn rect(area: Area) -> Rect {
    let cells = |count: usize| u16::try_from(count).unwrap_or(u16::MAX);
    Rect {
        x: cells(area.x),
        y: cells(area.y),
        width: cells(area.width),
        height: cells(area.height),
    }
}
