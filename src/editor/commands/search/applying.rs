//! Applies edits to many texts as one step. Files go through the journal. Open buffers are changed in the buffer, as
//! one undo step each. `undo-project-replace` takes all of it back.

use std::collections::HashMap;
use std::path::PathBuf;

use crate::editor::breaks::Breaks;
use crate::editor::commands::files::{FileArgument, visit_then};
use crate::editor::context::Context;
use crate::editor::document::{Access, Document, DocumentId};
use crate::editor::edit::{Edit, Snapshot, Transaction};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::jobs::OnCancel;
use crate::editor::search::{ReplacedDocument, Replacement};
use crate::file::{self, Format};
use crate::search::journal::{JournalError, Journals, Report};
use crate::search::project::{self, FileEdit};
use crate::search::walk::FileProblem;
use crate::text::{Progress, counted};

/// What is to be applied, beside the edits themselves.
pub struct Batch {
    /// For the journal.
    pub description: String,
    /// Set if the only edit is for a buffer without a file.
    pub unnamed: Option<DocumentId>,
}

pub struct Applied {
    /// The sum of the counts of the edits that were made.
    pub count: usize,
    files: usize,
    unsaved: usize,
    /// The texts that were left alone, by the paths of their edits.
    pub problems: Vec<FileProblem>,
}

impl Applied {
    /// `3 files (1 open, to be saved); undo-project-replace takes it back`.
    pub fn where_and_how_to_undo(&self) -> String {
        let files = counted(self.files, "file");
        let unsaved = match self.unsaved {
            0 => String::new(),
            count => format!(" ({count} open, to be saved)"),
        };
        format!("{files}{unsaved}; undo-project-replace takes it back")
    }
}

/// An open document, as the job needs it.
struct OpenDocument {
    id: DocumentId,
    snapshot: Snapshot,
    access: Access,
}

/// All that the job needs, beside the edits.
struct Targets {
    named: HashMap<PathBuf, OpenDocument>,
    /// Set, though perhaps to nothing, if the edit is for a buffer without a file.
    unnamed: Option<Option<OpenDocument>>,
    journals: Journals,
    folder: PathBuf,
    description: String,
}

/// A change that the job leaves to be committed.
struct Pending {
    id: DocumentId,
    path: PathBuf,
    transaction: Transaction,
    format: Option<Format>,
    count: usize,
}

/// Works out the edits with `plan` and applies them, both in one job. `done` also gets what else `plan` has given.
pub fn apply<T: Send + 'static>(
    context: &mut Context,
    batch: Batch,
    plan: impl FnOnce() -> Result<(Vec<FileEdit>, T), CommandError> + Send + 'static,
    done: impl FnOnce(&mut Context, Applied, T) -> CommandResult + 'static,
) -> CommandResult {
    let open = |document: &Document| {
        Some(OpenDocument {
            id: document.id(),
            snapshot: context.workspace.snapshot_of(document.id())?,
            access: document.access(),
        })
    };
    let by_path = |document: &Document| Some((document.path()?.to_owned(), open(document)?));
    let targets = Targets {
        named: context.workspace.documents().filter_map(by_path).collect(),
        unnamed: batch
            .unnamed
            .map(|id| context.workspace.get(id).and_then(open)),
        journals: Journals::new(context.setup.state_folder()),
        folder: context.setup.folder().to_owned(),
        description: batch.description,
    };
    let work = move |progress: &Progress| {
        let (edits, extra) = plan()?;
        let written = targets
            .apply(edits, progress)
            .map_err(CommandError::FilesNotReplaced)?;
        Ok((written, extra))
    };
    context.run_job_with(
        "Replacing",
        OnCancel::Await,
        work,
        |context, result: Result<_, CommandError>| {
            let ((report, pending), extra) = result?;
            let first_changed = report.changed.first().cloned();
            let applied = commit(context, report, pending);
            done(context, applied, extra)?;
            // An editor that was started for this job would be left with nothing to show.
            let is_empty = context.document().is_blank() && context.search.mode().is_none();
            match first_changed {
                Some(path) if is_empty && context.search.project_limit().is_some() => {
                    visit_then(context, FileArgument::at_path(path), |_| Ok(()))
                }
                _ => Ok(()),
            }
        },
    )
}

impl Targets {
    fn apply(
        self,
        edits: Vec<FileEdit>,
        progress: &Progress,
    ) -> Result<(Report, Vec<Pending>), JournalError> {
        let mut on_disk = Vec::new();
        let mut pending = Vec::new();
        let mut problems = Vec::new();
        for edit in edits {
            let mut leave_alone = |cause| problems.push(FileProblem::new(&edit.path, cause));
            let open = match &self.unnamed {
                Some(unnamed) => unnamed.as_ref(),
                None => self.named.get(&file::resolve(&edit.path)),
            };
            match open {
                None if self.unnamed.is_some() => leave_alone("its buffer has been closed"),
                None => on_disk.push(edit),
                Some(open) if open.access == Access::ReadOnly => {
                    leave_alone("its buffer is read-only")
                }
                Some(open) if !edit.is_for(&open.snapshot.text) => {
                    leave_alone("it has changed since the preview")
                }
                Some(open) => {
                    let mut transaction = Edit::of(edit.change).prepare(&open.snapshot);
                    transaction.breaks = Breaks::count(&transaction.text);
                    pending.push(Pending {
                        id: open.id,
                        path: edit.path,
                        transaction,
                        format: edit.format,
                        count: edit.count,
                    });
                }
            }
        }
        let mut report = Report::default();
        if !on_disk.is_empty() {
            let lock = self.journals.lock(progress)?;
            report = project::apply(
                &on_disk,
                lock.begin(&self.folder, self.description),
                progress,
            )?;
        }
        Ok((report.with_problems(problems), pending))
    }
}

fn commit(context: &mut Context, mut report: Report, pending: Vec<Pending>) -> Applied {
    let mut documents = Vec::new();
    for Pending {
        id,
        path,
        transaction,
        format,
        count,
    } in pending
    {
        let Some(document) = context.workspace.get(id) else {
            continue;
        };
        let before = document.text().clone();
        let format_before = document.format().clone();
        let format = format.unwrap_or_else(|| transaction.breaks.applied_to(&format_before));
        if let Err(stale) = context.workspace.commit_to(id, &transaction, format) {
            report.problems.push(FileProblem::new(&path, stale));
        } else if let Some(document) = context.workspace.get(id) {
            report.matches += count;
            documents.push(ReplacedDocument {
                format_before,
                id,
                path: document.path().map_or(path, ToOwned::to_owned),
                revision: document.revision(),
                before,
                after: transaction.text,
            });
        }
    }
    let applied = Applied {
        count: report.matches,
        files: report.changed.len() + documents.len(),
        unsaved: documents.len(),
        problems: report.problems,
    };
    if report.journal.is_some() || !documents.is_empty() {
        context.search.replacements_mut().push(Replacement {
            journal: report.journal,
            documents,
            was_refused: false,
        });
    }
    applied
}
