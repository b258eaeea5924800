//! Taking back a replacement across files. The editor takes back its own, newest first, whatever
//! other programs have replaced since. What cannot be taken back now is remembered for another try.

use super::project::conclude;
use crate::editor::context::Context;
use crate::editor::dialogs::Choice;
use crate::editor::document::Access;
use crate::editor::edit::Edit;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::jobs::OnCancel;
use crate::editor::search::{ReplacedDocument, Replacement};
use crate::editor::workspace::Workspace;
use crate::file;
use crate::search::journal::{Direction, JournalError, Journals, Report, project_root};
use crate::search::walk::FileProblem;
use crate::text::{Progress, Revision, counted};

/// Why a document is left alone.
#[derive(Debug, thiserror::Error)]
enum Refusal {
    #[error("its buffer has been edited since; undo those edits and try again")]
    Edited,
    #[error("its buffer has been closed; open it and try again")]
    Closed,
    #[error("its buffer is read-only")]
    ReadOnly,
}

/// Undo with nothing to take back in the buffer is most likely meant for the project. If it may be,
/// this asks, and says that it has.
pub fn offer(context: &mut Context) -> bool {
    let is_untouched = context.document().revision() == Revision::default();
    let applies = is_untouched && !context.search.replacements_mut().is_empty();
    if applies {
        let choices = vec![
            Choice::nothing("Cancel").with_letter('n'),
            Choice::new("Take it back", undo).with_letter('y'),
        ];
        context.dialogs.ask(
            "Nothing to undo here. Take back the replacement across files?".to_owned(),
            choices,
        );
    }
    applies
}

/// An editor that has made no replacement takes back the project's last, as `lariat undo` does.
pub fn undo(context: &mut Context) -> CommandResult {
    let own = context.search.replacements_mut();
    match own.pop() {
        Some(replacement) => undo_own(context, replacement),
        None if own.has_made_any() => Err(CommandError::NoOwnReplacement),
        None => undo_last_of_project(context),
    }
}

fn undo_last_of_project(context: &mut Context) -> CommandResult {
    let journals = Journals::new(context.setup.state_folder());
    let folder = context.setup.folder().to_owned();
    let work = move |progress: &Progress| {
        journals
            .lock(progress)?
            .revert_latest(Direction::Undo, &project_root(&folder), progress)
    };
    context.run_job_with("Undoing", OnCancel::Await, work, |context, result| {
        let latest = result.map_err(CommandError::NotTakenBack)?;
        if !latest.passed_over.is_empty() {
            context
                .messages
                .warn("Passed over a replacement whose files have changed; see lariat undo --list");
        }
        let report = latest
            .reverted
            .ok_or(CommandError::NoReplacementInProject)?
            .report;
        tell_undone(context, report.changed.len(), report.problems);
        Ok(())
    })
}

fn undo_own(context: &mut Context, replacement: Replacement) -> CommandResult {
    let journals = Journals::new(context.setup.state_folder());
    let journal = replacement.journal;
    let work = move |progress: &Progress| -> Result<Option<Report>, JournalError> {
        let Some(id) = journal else {
            return Ok(Some(Report::default()));
        };
        let reverted = journals
            .lock(progress)?
            .revert_by_id(Direction::Undo, id, progress)?;
        Ok(reverted.map(|reverted| reverted.report))
    };
    context.run_job_with("Undoing", OnCancel::Await, work, |context, result| {
        match result {
            Ok(Some(report)) => undo_in_documents(context, replacement, report),
            Ok(None) => {
                undo_in_documents(context, replacement, Report::default());
                context
                    .messages
                    .warn("The files on disk were not changed: they were restored before, or the journal has expired");
            }
            Err(error) => {
                context.search.replacements_mut().push(replacement);
                return Err(CommandError::NotTakenBack(error));
            }
        }
        Ok(())
    })
}

/// `on_disk` tells how the files that were not open have fared.
fn undo_in_documents(context: &mut Context, replacement: Replacement, on_disk: Report) {
    context.search.close(&mut context.workspace);
    let shown = context.document().id();
    let mut restored = on_disk.changed.len();
    let mut problems = on_disk.problems;
    let journal = if problems.is_empty() {
        None
    } else {
        replacement.journal
    };
    let mut left = Replacement {
        journal,
        documents: Vec::new(),
        was_refused: true,
    };
    for replaced in replacement.documents {
        match undo_in_document(&mut context.workspace, &replaced) {
            Ok(has_changed) => restored += usize::from(has_changed),
            Err(refusal) => {
                problems.push(FileProblem::new(&replaced.path, refusal));
                left.documents.push(replaced);
            }
        }
    }
    context.workspace.show(shown);
    if !problems.is_empty() {
        let came_no_further = replacement.was_refused && restored == 0;
        let own = context.search.replacements_mut();
        if came_no_further {
            own.set_aside(left)
        } else {
            own.push(left)
        }
    }
    tell_undone(context, restored, problems);
}

/// Tells whether the document had to change.
fn undo_in_document(
    workspace: &mut Workspace,
    replaced: &ReplacedDocument,
) -> Result<bool, Refusal> {
    let document = workspace
        .get(replaced.id)
        .or_else(|| workspace.by_path(&replaced.path))
        .ok_or(Refusal::Closed)?;
    let id = document.id();
    if document.access() == Access::ReadOnly {
        return Err(Refusal::ReadOnly);
    }
    if id == replaced.id && document.revision() == replaced.revision {
        workspace.show(id);
        return Ok(workspace.undo());
    }
    if *document.text() == replaced.before {
        return Ok(false);
    }
    if *document.text() != replaced.after {
        return Err(Refusal::Edited);
    }
    let before = workspace.snapshot_of(id).ok_or(Refusal::Closed)?;
    let transaction = Edit::of(file::difference(&before.text, &replaced.before)).prepare(&before);
    let format = replaced.format_before.clone();
    workspace
        .commit_to(id, &transaction, format)
        .map_err(|_| Refusal::Edited)?;
    Ok(true)
}

fn tell_undone(context: &mut Context, restored: usize, problems: Vec<FileProblem>) {
    conclude(
        context,
        &format!("Took back the replacement in {}", counted(restored, "file")),
        problems,
    );
}
