//! The mouse. The interface says what was drawn under the pointer; this decides what a gesture there does.

use super::files::{FileArgument, visit_then};
use super::folding::toggle_fold_at;
use super::general::ACCEPT;
use super::lists::{self, Stride};
use super::search::TOGGLE_RESULT;
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::edit::Snapshot;
use crate::editor::error::CommandResult;
use crate::editor::focus::{Focus, SearchMode};
use crate::editor::input::{CANCEL, Gesture, Spot};
use crate::editor::scroll_bar;
use crate::editor::search::FormPart;
use crate::editor::view::{PaneId, Reveal, Row};
use crate::text::{Column, Direction, Selection, Selections, words};

const WHEEL_ROWS: isize = 3;

pub fn point(context: &mut Context, spot: Spot, gesture: Gesture) -> CommandResult {
    let is_covered = !context.dialogs.is_empty();
    if matches!(spot, Spot::Text { .. }) && !matches!(gesture, Gesture::Wheel(_)) {
        super::modal::prepare_for_pointer(context);
        if context.input.action_recording().is_some() {
            context
                .messages
                .warn("Mouse clicks are not recorded in a macro");
        }
    }
    match (spot, gesture) {
        (_, Gesture::Wheel(notches)) => return wheel(context, spot, notches * WHEEL_ROWS),
        (Spot::Dialog, _) => {}
        (Spot::Command(name), Gesture::Press(_)) => context.input.run_next(Action::new(name)),
        (Spot::Item(row), Gesture::Press(clicks)) => {
            let is_on_item = select_item(context, row);
            // A result opens at a double click, so that one click can just select it.
            if is_on_item
                && (clicks > 1 || !matches!(context.focus(), Focus::Results | Focus::Debugger))
            {
                context.input.run_next(Action::new(ACCEPT));
            }
        }
        (Spot::DialogField(offset), _) if is_covered => select_at(context, offset, gesture),
        (_, Gesture::Press(_)) if is_covered && context.focus() != Focus::Question => {
            context.input.run_next(Action::new(CANCEL))
        }
        _ if is_covered => {}
        (Spot::Tick(row), Gesture::Press(_)) if select_item(context, row) => {
            context.input.run_next(Action::new(TOGGLE_RESULT))
        }
        (Spot::FormField(part, offset), _)
            if context
                .search
                .mode()
                .is_some_and(|mode| FormPart::all_of(mode).contains(&part)) =>
        {
            context.search.form_mut().set_focus(part);
            select_at(context, offset, gesture);
        }
        (Spot::RecentFile(index), Gesture::Press(_)) => {
            let welcome = context.welcome.as_ref();
            if let Some(path) = welcome.and_then(|welcome| welcome.recent_files().get(index)) {
                return visit_then(context, FileArgument::at_path(path.clone()), |_| Ok(()));
            }
        }
        (Spot::Tab(document), Gesture::Press(_)) => {
            context.search.close(&mut context.workspace);
            context.workspace.show(document);
        }
        (Spot::Gutter { pane, row }, Gesture::Press(_)) => {
            if let Some(row) = enter_pane(context, pane, row) {
                return toggle_fold_at(context, row.line);
            }
        }
        (Spot::ScrollBar { pane, row }, _) => scroll_by_bar(context, pane, row),
        (Spot::Text { pane, row, cell }, _) => select_in_pane(context, pane, row, cell, gesture),
        _ => {}
    }
    Ok(())
}

fn wheel(context: &mut Context, spot: Spot, rows: isize) -> CommandResult {
    match spot {
        Spot::Text { pane, .. } | Spot::Gutter { pane, .. } | Spot::ScrollBar { pane, .. }
            if context.dialogs.is_empty() =>
        {
            context.workspace.scroll(pane, rows)
        }
        _ if lists::has_keyboard(context) => {
            let direction = if rows < 0 {
                Direction::Backward
            } else {
                Direction::Forward
            };
            return lists::step(context, direction, Stride::Rows(rows.unsigned_abs()));
        }
        _ => {}
    }
    Ok(())
}

fn scroll_by_bar(context: &mut Context, pane: PaneId, row: isize) {
    let Some(view) = context.workspace.panes().views().get(pane) else {
        return;
    };
    let cell = row
        .max(0)
        .unsigned_abs()
        .min(view.height().saturating_sub(1));
    let line = scroll_bar::line_at(context.workspace.shown_by(view).text(), cell, view.height());
    context.workspace.scroll_to(pane, line);
}

/// Selects a row of the list on screen, and says whether it has that row.
fn select_item(context: &mut Context, row: usize) -> bool {
    if context.focus() == Focus::Search(SearchMode::Project) {
        context.search.form_mut().set_focus(FormPart::Results);
    }
    let Some(list) = lists::focused(context).filter(|list| row < list.len()) else {
        return false;
    };
    list.select(row);
    true
}

/// Gives a pane the keyboard, and finds one of its rows.
fn enter_pane(context: &mut Context, pane: PaneId, row: isize) -> Option<Row> {
    let view = context.workspace.panes().views().get(pane)?;
    let layout = view.layout(context.workspace.shown_by(view));
    // Closing the form may scroll, so the row is found first.
    let row = layout.step(view.first_row(&layout), row);
    context.search.close(&mut context.workspace);
    context.workspace.activate_pane(pane);
    Some(row)
}

fn select_in_pane(context: &mut Context, pane: PaneId, row: isize, cell: isize, gesture: Gesture) {
    let Some(row) = enter_pane(context, pane, row) else {
        return;
    };
    let left = Column(
        context
            .workspace
            .view()
            .left()
            .0
            .saturating_add_signed(cell.min(0)),
    );
    let offset = context
        .workspace
        .layout()
        .offset_at(&row, left, cell.max(0).unsigned_abs());
    select_at(context, offset, gesture);
    // Scrolling to keep the margin would move the text from under a second click.
    if gesture != Gesture::Extend {
        context.workspace.view_mut().reveal(Reveal::Stay);
    }
}

fn select_at(context: &mut Context, offset: usize, gesture: Gesture) {
    let Snapshot {
        text, selections, ..
    } = &context.snapshot();
    let offset = text.floor_boundary(offset);
    let line = text.line_of(offset);
    context.select(match gesture {
        Gesture::Add if context.field().is_none() => {
            selections.with(Selection::cursor(offset), text)
        }
        Gesture::Extend => {
            Selections::one(Selection::new(selections.primary().anchor, offset), text)
        }
        Gesture::Press(2) => Selections::one(words::around(text, offset), text),
        Gesture::Press(3) => {
            Selections::one(text.line_start(line)..text.line_start(line.next()), text)
        }
        _ => Selections::cursor(offset, text),
    });
}
