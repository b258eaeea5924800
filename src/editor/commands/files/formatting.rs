//! Running the user's `format_command` on the active document, when asked and before a save.

use std::path::Path;
use std::time::{Duration, Instant};

use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::document::Access;
use crate::editor::edit::{Edit, Placement, Snapshot, Transaction};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::jobs::OnCancel;
use crate::file::{self, ShellError};
use crate::platform::terminal;
use crate::text::{Change, Progress, Selection, Text};

/// A save does not wait longer than this for the formatter.
const PATIENCE: Duration = Duration::from_secs(3);
/// The variable that tells the command which file it is formatting.
const FILE_VARIABLE: &str = "LARIAT_FILE";

pub fn format(context: &mut Context, _: &Action) -> CommandResult {
    context.check_writable()?;
    let document = context.document();
    let language = document.language().map(|language| language.name());
    let Some(command) = context.setup.settings().format_command(language) else {
        return Err(CommandError::NoFormatCommand);
    };
    let work = formatter(context, command, document.path());
    context.run_job("Formatting", work, |context, result| {
        context.commit_to_document(result.map_err(CommandError::NotFormatted)?)
    })
}

/// Formats the document for being saved at a path, if the settings ask for that. Whatever becomes of the
/// formatter, `then` runs, and is told of any failure.
pub fn format_then(
    context: &mut Context,
    path: &Path,
    then: impl FnOnce(&mut Context, Option<ShellError>) -> CommandResult + 'static,
) -> CommandResult {
    let document = context.document();
    let language = if document.path() == Some(path) {
        document.language().cloned()
    } else {
        let by_name = context.setup.languages().detect(Some(path), "");
        by_name.or(document.language().cloned())
    };
    let language = language.as_ref().map(|language| language.name());
    let settings = context.setup.settings();
    let is_wanted =
        settings.editing(language).format_on_save && document.access() == Access::Writable;
    let Some(command) = settings.format_command(language).filter(|_| is_wanted) else {
        return then(context, None);
    };
    let work = formatter(context, command, Some(path));
    let work = move |progress: &Progress| {
        let deadline = progress.token().with_deadline(Instant::now() + PATIENCE);
        work(&Progress::under(deadline)).map_err(|error| match error {
            ShellError::Cancelled if !progress.is_cancelled() => ShellError::TimedOut(PATIENCE),
            other => other,
        })
    };
    context.run_job_with(
        "Formatting",
        OnCancel::Await,
        work,
        |context, result| match result {
            Ok(transaction) => {
                context.commit_to_document(transaction)?;
                then(context, None)
            }
            Err(error) => then(context, Some(error)),
        },
    )
}

/// The work of formatting the active document's text as it is now.
fn formatter(
    context: &Context,
    command: &str,
    path: Option<&Path>,
) -> impl FnOnce(&Progress) -> Result<Transaction, ShellError> + use<> {
    let before = context.workspace.snapshot();
    let ending = context.document().format().ending;
    // A formatter looks for its settings from the folder that it runs in.
    let folder = path.and_then(Path::parent).filter(|folder| folder.is_dir());
    let mut shell = terminal::shell(command);
    shell
        .current_dir(folder.unwrap_or(context.setup.folder()))
        .env(FILE_VARIABLE, path.unwrap_or(Path::new("")));
    move |progress| {
        let input = before.text.slice_with_lf(0..before.text.len());
        let is_blank = input.trim().is_empty();
        let output = file::pipe_to(shell, input, Text::MAX_EDIT_BYTES, progress)?;
        // Such a command has most likely changed the file itself, or only checked it.
        if output.trim().is_empty() && !is_blank {
            return Err(ShellError::NoOutput);
        }
        let change = file::least_change(&before.text, &Text::from(&*output), ending);
        Ok(with_cursors_in_place(change, &before))
    }
}

/// Formatters mostly move white space. So a cursor in text that is replaced keeps as many other characters
/// before it as it had, and one at the start of a word stays with that word.
fn with_cursors_in_place(change: Change, before: &Snapshot) -> Transaction {
    let text = &before.text;
    let edits: Vec<_> = change.edits().collect();
    let is_visible = |ch: char| !ch.is_whitespace();
    let place = |offset: usize| {
        let started = edits.partition_point(|(edit, _)| edit.old.start <= offset);
        let Some((edit, inserted)) = edits[..started].last() else {
            return offset;
        };
        if offset > edit.old.end || (offset == edit.old.end && !edit.old.is_empty()) {
            return edit.new.end + offset - edit.old.end;
        }
        let passed = text
            .slice(edit.old.start..offset)
            .matches(is_visible)
            .count();
        let mut visible = inserted.match_indices(is_visible);
        let within = if text.char_at(offset).is_some_and(is_visible) {
            visible.nth(passed).map_or(inserted.len(), |(at, _)| at)
        } else {
            visible
                .take(passed)
                .last()
                .map_or(0, |(at, ch)| at + ch.len())
        };
        edit.new.start + within
    };
    let selections = before.selections.all().iter();
    let placed =
        selections.map(|selection| Selection::new(place(selection.anchor), place(selection.head)));
    let placed = placed.collect();
    Edit::new(change, Placement::At(placed)).prepare(before)
}
