//! The commands of the vi keymap.
//!
//! They are a layer on the editor's core, with no undo, search or clipboard of their own. `input`
//! holds the mode, `modal` what is remembered, and `text::motions` finds the places.
//!
//! Every other command works under this keymap too, and knows nothing of it. Two hooks see to that.
//! `prepare_for` comes before such a command, and gives it the visual area as a selection. `settle`
//! comes after every step, and brings the cursor and the mode in line with whatever has happened.

mod change;
mod edits;
mod ex;
mod insert;
mod insert_keys;
mod motions;
mod moving;
mod operators;
mod places;
mod put;
mod region;
mod registers;
mod repeating;
mod screen;
mod search;
mod small_edits;
mod table_of_changes;
mod table_of_motions;
mod visual;

use std::str::FromStr;

use strum::VariantNames;

pub use ex::{complete as complete_command, preview_substitution};
pub use search::accept as accept_search;
pub use visual::ranges_in as visual_ranges;

use super::page::Page;
use super::table::Command;
use crate::config::{Action, suggestion};
use crate::editor::context::Context;
use crate::editor::dialogs::Dialog;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::{Focus, SearchMode};
use crate::editor::input::{INSERT_TEXT, Mode};
use crate::editor::modal::Marks;
use crate::editor::playback::LoopKind;
use crate::editor::view::Reveal;
use crate::text::{Line, Selection, Selections};

/// The commands that others of this folder ask for.
const CHAR_RIGHT: &str = "char-right";
const OPERATOR: &str = "operator";
const INSERT: &str = "insert-mode";
const NORMAL_MODE: &str = "normal-mode";
const INSERT_LINE_BREAK: &str = "insert-line-break";
const INSERT_TAB: &str = "insert-tab";
const COMMAND_LINE: &str = "command-line";

pub const GROUPS: &[(&str, &[Command])] = &[
    ("Vi: motions and objects", table_of_motions::MOTIONS),
    ("Vi: places and the screen", table_of_motions::PLACES),
    ("Vi: modes and changes", table_of_changes::CHANGES),
    (
        "Vi: insert mode and the command line",
        table_of_changes::TYPING,
    ),
];

pub fn has_group(name: &str) -> bool {
    GROUPS.iter().any(|&(group, _)| group == name)
}

/// The value that an action's argument names.
fn variant<T: FromStr + VariantNames>(action: &Action) -> Result<T, CommandError> {
    let name = action.argument.as_deref().unwrap_or_default().trim();
    name.parse().map_err(|_| CommandError::UnknownChoice {
        command: action.command,
        answer: name.to_owned(),
        hint: match suggestion(name, T::VARIANTS.iter().copied()) {
            hint if hint.is_empty() => format!("; it takes {}", T::VARIANTS.join(", ")),
            hint => hint,
        },
    })
}

/// Whether the keyboard is in the line that `:`, `/` or `?` has opened.
fn is_in_line(context: &Context) -> bool {
    match context.dialogs.top() {
        Some(dialog) => matches!(dialog, Dialog::Prompt(prompt) if prompt.takes_command()),
        None => context.modal.search_line.is_some(),
    }
}

/// Comes before a command that knows nothing of vi.
pub fn prepare_for(context: &mut Context, action: &Action) -> CommandResult {
    let Some(mode) = context
        .input
        .mode()
        .filter(|_| context.focus() == Focus::Buffer)
    else {
        return Ok(());
    };
    context.modal.before_other_command = Some(context.document().version());
    match &action.argument {
        Some(text) if mode.types() && action.command == INSERT_TEXT => {
            insert_keys::note_text(context, action, text)
        }
        _ => {
            change::with_marks(context, |marks, _| marks.expect_change());
            visual::lend(context)
        }
    }
}

pub fn prepare_for_pointer(context: &mut Context) {
    context.input.abandon_command();
    context.modal.before_other_command = Some(context.document().version());
    // A block that is too high to be lent is simply left.
    if visual::lend(context).is_err() {
        visual::leave(context);
    }
}

/// Esc. In normal mode, it takes the marks off the matches.
fn normal_mode(context: &mut Context, action: &Action) -> CommandResult {
    match context.input.mode() {
        _ if context.input.take_operation().is_some() => {}
        Some(Mode::Insert | Mode::Replace) => return insert::leave(context, action),
        Some(Mode::Visual(_)) => {
            visual::leave(context);
            change::drop_goal(context);
        }
        Some(Mode::Normal) | None => context.search.clear_marks(),
    }
    Ok(())
}

/// Comes after every step of the editor, once no job is running.
pub fn settle(context: &mut Context) {
    if context.input.mode().is_none() {
        return;
    }
    match context.search.mode() {
        None if search::close_line(context).is_some() => context.input.abandon_command(),
        // The user has gone on from the find bar to another dialog.
        Some(SearchMode::Replace | SearchMode::Project)
            if context.modal.search_line.take().is_some() =>
        {
            context.input.abandon_command();
        }
        _ => {}
    }
    if context.focus() != Focus::Buffer || context.document().is_loading() {
        return;
    }
    ex::end_preview(context);
    if context.modal.turn_to(context.workspace.document_mut()) {
        let workspace = &context.workspace;
        context
            .modal
            .forget_closed(|id| workspace.get(id).is_some());
        greet(context);
    }
    visual::take_back(context);
    if context.input.mode() == Some(Mode::Normal) {
        adopt_selections(context);
    }
    if context.input.mode().is_some_and(Mode::types) {
        insert::follow(context);
    } else if !context.input.is_mid_command() && !context.input.has_actions() {
        end_command(context);
    }
}

/// A document starts as in Vim: with the cursor on its first line's text, and as one large change.
fn greet(context: &mut Context) {
    if context.workspace.selections() == Selections::default() {
        change::rest_at(context, change::Rest::FirstNonBlank(Line(0)));
    }
    let cursor = change::cursor(context);
    change::with_marks(context, |marks, text| marks.set(Marks::JUMP, text, cursor));
    context.workspace.append_jump(cursor);
    let text = context.document().text();
    change::set_bounds(context, [0, text.line_start(text.bottom_line())]);
}

/// Normal mode has one cursor and no selection. If another command has selected some text, that
/// becomes the visual area. If it has made several cursors, the user can type at them.
fn adopt_selections(context: &mut Context) {
    let selections = context.workspace.selections();
    if selections.is_lone_cursor() {
        return;
    }
    let primary = selections.primary();
    let has_edited = context.modal.before_other_command != Some(context.document().version());
    if has_edited || context.search.has_match_selected(&context.workspace) {
        let cursor = Selections::cursor(primary.start(), context.document().text());
        context.workspace.view_mut().select(cursor, Reveal::Near);
    } else if selections.count() > 1 {
        insert::begin_after_moving(context, Mode::Insert);
    } else {
        visual::adopt(context, primary);
    }
}

fn end_command(context: &mut Context) {
    let is_normal = context.input.mode() == Some(Mode::Normal);
    let depth = context.playback.depth();
    let over = context.modal.interruption.take_if(|interruption| {
        std::mem::replace(&mut interruption.has_begun, true)
            && is_normal
            && depth <= interruption.depth
    });
    if std::mem::take(&mut context.modal.drops_goal) {
        change::drop_goal(context);
    }
    let page = Page::of(context);
    let cursor = context.workspace.selections().primary();
    let head = if is_normal && over.is_none() {
        page.on_character(cursor.head)
    } else {
        page.in_text(cursor.head)
    };
    if head != cursor.head {
        let cursor = Selection {
            anchor: head,
            head,
            ..cursor
        };
        context
            .workspace
            .view_mut()
            .move_without_scrolling(Selections::one(cursor, &page.text));
    }
    if !context.playback.is_inside(LoopKind::Global) {
        change::with_marks(context, |marks, _| marks.confirm_jump(head));
    }
    if let Some(interruption) = over {
        insert::resume(context, &interruption);
    }
}
