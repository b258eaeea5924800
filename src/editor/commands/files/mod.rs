//! The commands on buffers and their files: opening, saving, closing, recovery, and changes made by
//! other programs.

mod closing;
mod converting;
mod formatting;
mod lasting_undo;
mod launch;
mod opening;
mod picking;
mod places;
mod reading;
mod recovering;
mod rereading;
mod saving;
mod session;
mod tidying;
mod watching;

pub use closing::{discard, shut_down};
pub use formatting::format;
pub use lasting_undo::recall_then as recall_history_then;
pub use launch::{Launch, Operand};
pub use opening::{FileArgument, OpenOptions, lock_all, open_tutor};
pub use picking::visit_then;
pub use places::recent_files;
pub use saving::{AfterSave, nothing_more, overwrite, save, save_as, save_modified};
pub use watching::check_disk;

use super::table::{Command, command};
use crate::config::Action;
use crate::editor::context::{Context, blank_document};
use crate::editor::dialogs::Item;
use crate::editor::document::{Access, Document};
use crate::editor::error::CommandResult;
use crate::editor::focus::Availability::{Buffer, Page};
use crate::text::Direction;

pub const COMMANDS: &[Command] = &[
    command("save", Page, "Save", |context, _| {
        saving::save(context, saving::nothing_more())
    })
    .without_waiting(),
    command(
        "save-as",
        Page,
        "Save under another name",
        |context, action| saving::save_as(context, action, saving::nothing_more()),
    )
    .with_argument()
    .without_waiting(),
    command(
        "save-all",
        Page,
        "Save every changed buffer",
        saving::save_all,
    ),
    command(
        "open",
        Page,
        "Open a file of the project, by a few of its letters",
        |context, _| picking::pick_file(context),
    ),
    command(
        "open-path",
        Page,
        "Open a file by its path",
        picking::open_path,
    )
    .with_argument(),
    command(
        "open-recent",
        Page,
        "Open a file that you had open before",
        picking::open_recent,
    ),
    command(
        "browse",
        Page,
        "Look through the folders for a file",
        picking::browse_here,
    ),
    command("new", Buffer, "Start a new buffer", new),
    command("close", Buffer, "Close the buffer", closing::close),
    command(
        "quit",
        Page,
        "Quit, asking about unsaved changes",
        closing::quit,
    )
    .without_waiting(),
    command(
        "abort",
        Page,
        "Quit with an error, so that git gives up",
        closing::abort,
    )
    .without_waiting(),
    command(
        "next-buffer",
        Buffer,
        "Show the next buffer",
        |context, _| cycle(context, Direction::Forward),
    ),
    command(
        "previous-buffer",
        Buffer,
        "Show the previous buffer",
        |context, _| cycle(context, Direction::Backward),
    ),
    command(
        "switch-buffer",
        Buffer,
        "Choose among the open buffers",
        switch,
    )
    .with_argument(),
    command(
        "reload",
        Buffer,
        "Read the file again; undo takes that back",
        |context, _| rereading::reload(context, None),
    ),
    command(
        "follow",
        Buffer,
        "Keep to the end of a growing file, or stop that",
        rereading::toggle_follow,
    ),
    command(
        "diff-with-disk",
        Buffer,
        "Show how the buffer differs from its file",
        |context, _| watching::diff_with_disk(context),
    ),
    command(
        "reopen-with-encoding",
        Buffer,
        "Read the file again in another encoding",
        converting::reopen_with_encoding,
    )
    .with_argument(),
    command(
        "convert-encoding",
        Buffer,
        "Choose the encoding to save in",
        converting::choose_encoding,
    )
    .with_argument(),
    command(
        "convert-line-endings",
        Buffer,
        "Change every line ending to LF, CRLF or CR",
        converting::choose_line_endings,
    )
    .with_argument(),
    command(
        "toggle-read-only",
        Page,
        "Refuse or allow edits to this buffer",
        toggle_read_only,
    ),
    command(
        "recover",
        Buffer,
        "Look for unsaved work that a crash left",
        |context, _| recovering::look_for_work(context),
    ),
];

fn new(context: &mut Context, _: &Action) -> CommandResult {
    context
        .workspace
        .add(blank_document(&context.setup, &context.waker));
    Ok(())
}

fn cycle(context: &mut Context, direction: Direction) -> CommandResult {
    let workspace = &mut context.workspace;
    let index = direction.step_around(workspace.active_index(), workspace.documents().len());
    let next = workspace.documents().nth(index).map(Document::id);
    if let Some(id) = next {
        workspace.show(id);
    }
    Ok(())
}

fn switch(context: &mut Context, action: &Action) -> CommandResult {
    let option = |document: &Document| {
        (
            Item::new(
                document.name(),
                if document.is_modified() {
                    "modified"
                } else {
                    ""
                },
            ),
            document.id(),
        )
    };
    let options = context.workspace.documents().map(option).collect();
    context.ask_choice(action, "Buffer", options, |context, id| {
        context.workspace.remember_jump();
        context.workspace.show(id);
        Ok(())
    })
}

fn toggle_read_only(context: &mut Context, _: &Action) -> CommandResult {
    let document = context.workspace.document_mut();
    document.set_access(match document.access() {
        Access::Writable => Access::ReadOnly,
        Access::ReadOnly => Access::Writable,
    });
    Ok(())
}
