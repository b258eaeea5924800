//! Closing documents and quitting. Unsaved work goes only at the user's word.

use std::rc::Rc;

use super::saving::{save, save_modified};
use super::watching::{check_presence, notice_deleted_files};
use super::{places, session};
use crate::config::Action;
use crate::editor::context::{Context, Exit, Request, blank_document};
use crate::editor::dialogs::Choice;
use crate::editor::document::Document;
use crate::editor::error::CommandResult;

/// The question on quitting names up to this many files.
const MOST_NAMES: usize = 3;

fn ask_to_save(
    context: &mut Context,
    text: String,
    save: fn(&mut Context) -> CommandResult,
    discard: fn(&mut Context) -> CommandResult,
) -> CommandResult {
    let choices = vec![
        Choice::new("Save", save).with_letter('y'),
        Choice::new("Don't save", discard).with_letter('n'),
        Choice::nothing("Cancel"),
    ];
    context.dialogs.ask(text, choices);
    Ok(())
}

pub fn close(context: &mut Context, _: &Action) -> CommandResult {
    check_presence(context, context.document().id());
    if !context.document().is_modified() {
        return discard(context);
    }
    let text = format!("Save the unsaved changes to {}?", context.document().name());
    ask_to_save(
        context,
        text,
        |context| save(context, Rc::new(discard)),
        discard,
    )
}

/// Drops the active document with its unsaved work.
pub fn discard(context: &mut Context) -> CommandResult {
    places::remember(
        &context.setup,
        &context.workspace,
        std::iter::once(context.document()),
    );
    context.disk.cancel_reload(context.document().id());
    context
        .workspace
        .close_active(|| blank_document(&context.setup, &context.waker));
    context.disk.check_soon();
    Ok(())
}

pub fn quit(context: &mut Context, _: &Action) -> CommandResult {
    notice_deleted_files(context);
    let unsaved: Vec<&str> = context
        .workspace
        .documents()
        .filter(|document| document.is_modified())
        .map(Document::name)
        .collect();
    let names = match unsaved.len() {
        0 => return quit_at_once(context),
        1..=MOST_NAMES => unsaved.join(", "),
        count => format!("{} and {} more files", unsaved[0], count - 1),
    };
    let text = format!("Save the unsaved changes to {names} before quitting?");
    ask_to_save(
        context,
        text,
        |context| save_modified(context, Rc::new(quit_at_once)),
        quit_at_once,
    )
}

fn quit_at_once(context: &mut Context) -> CommandResult {
    context.requests.push(Request::Quit(Exit::Clean));
    Ok(())
}

pub fn abort(context: &mut Context, _: &Action) -> CommandResult {
    context.requests.push(Request::Quit(Exit::Aborted));
    Ok(())
}

/// Leaves the state folder in order.
pub fn shut_down(context: Context, exit: Exit) {
    session::remember(&context.setup, &context.workspace);
    places::remember(
        &context.setup,
        &context.workspace,
        context.workspace.documents(),
    );
    for document in context.workspace.into_documents() {
        let is_finished = exit == Exit::Clean || !document.is_modified();
        let recorder = document.into_recorder_at_exit();
        if is_finished {
            recorder.discard();
        }
    }
}
