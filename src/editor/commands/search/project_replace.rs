//! Applying a project's replacements. Files go through the journal. Open buffers are changed in the
//! buffer, as one undo step each.

use std::collections::HashMap;
use std::path::PathBuf;

use super::form::ready_finder;
use super::project::conclude;
use crate::config::Action;
use crate::editor::commands::waiting;
use crate::editor::context::Context;
use crate::editor::dialogs::Choice;
use crate::editor::document::{Access, Document, DocumentId};
use crate::editor::edit::{Edit, Snapshot, Transaction};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::jobs::OnCancel;
use crate::editor::search::{ReplacedDocument, Replacement, Section};
use crate::file;
use crate::search::Finder;
use crate::search::journal::{JournalError, Journals, Report};
use crate::search::project::{self, Chosen};
use crate::search::walk::FileProblem;
use crate::text::{Progress, counted};

/// An open document, as the job needs it.
struct OpenDocument {
    id: DocumentId,
    snapshot: Snapshot,
    access: Access,
}

/// All that the job needs.
struct Plan {
    sections: Vec<Section>,
    open: HashMap<PathBuf, OpenDocument>,
    journals: Journals,
    folder: PathBuf,
    finder: Finder,
    pattern: String,
    template: String,
}

/// What the job has written, and what it leaves to be committed.
struct Applied {
    report: Report,
    transactions: Vec<(DocumentId, Transaction)>,
}

pub fn ask_to_apply(context: &mut Context, _: &Action) -> CommandResult {
    ready_finder(context)?;
    waiting::for_all_results(context, |context| {
        let project = context.search.project();
        let files = project.results().ticked_sections().count();
        if files == 0 {
            return Err(CommandError::NothingToReplace);
        }
        let verb = if context.search.form().template().is_empty() {
            "Delete"
        } else {
            "Replace"
        };
        let matches = counted(project.results().ticks(), "match");
        let warning = if project.was_stopped() {
            " The search was stopped before its end."
        } else {
            ""
        };
        let text = format!("{verb} {matches} in {}?{warning}", counted(files, "file"));
        context.dialogs.ask(
            text,
            vec![
                Choice::new(verb, apply).with_letter('y'),
                Choice::nothing("Cancel").with_letter('n'),
            ],
        );
        Ok(())
    })
}

fn apply(context: &mut Context) -> CommandResult {
    let finder = ready_finder(context)?;
    let open = |document: &Document| {
        let id = document.id();
        let open = OpenDocument {
            id,
            snapshot: context.workspace.snapshot_of(id)?,
            access: document.access(),
        };
        Some((document.path()?.to_owned(), open))
    };
    let plan = Plan {
        sections: context
            .search
            .project()
            .results()
            .ticked_sections()
            .cloned()
            .collect(),
        open: context.workspace.documents().filter_map(open).collect(),
        journals: Journals::new(context.setup.state_folder()),
        folder: context.setup.folder().to_owned(),
        finder,
        pattern: context.search.form().pattern().value(),
        template: context.search.form().template().value(),
    };
    context.run_job_with(
        "Replacing",
        OnCancel::Await,
        move |progress| plan.apply(progress),
        |context, result| {
            commit(context, result.map_err(CommandError::FilesNotReplaced)?);
            Ok(())
        },
    )
}

fn commit(
    context: &mut Context,
    Applied {
        mut report,
        transactions,
    }: Applied,
) {
    let mut documents = Vec::new();
    for (id, transaction) in transactions {
        let Some(document) = context.workspace.get(id) else {
            continue;
        };
        let path = document.path().map(ToOwned::to_owned).unwrap_or_default();
        let before = document.text().clone();
        let format_before = document.format().clone();
        let format = transaction.breaks.applied_to(&format_before);
        if let Err(stale) = context.workspace.commit_to(id, &transaction, format) {
            report.problems.push(FileProblem::new(&path, stale));
        } else if let Some(document) = context.workspace.get(id) {
            documents.push(ReplacedDocument {
                format_before,
                id,
                path,
                revision: document.revision(),
                before,
                after: transaction.text,
            });
        }
    }
    let matches = counted(report.matches, "match");
    let files = counted(report.changed.len() + documents.len(), "file");
    let unsaved = if documents.is_empty() {
        String::new()
    } else {
        format!(" ({} open, to be saved)", documents.len())
    };
    if report.journal.is_some() || !documents.is_empty() {
        context.search.replacements_mut().push(Replacement {
            journal: report.journal,
            documents,
            was_refused: false,
        });
    }
    let summary =
        format!("Replaced {matches} in {files}{unsaved}; undo-project-replace takes it back");
    conclude(context, &summary, report.problems);
}

impl Plan {
    fn apply(&self, progress: &Progress) -> Result<Applied, JournalError> {
        let mut on_disk = Vec::new();
        let mut transactions = Vec::new();
        let mut problems = Vec::new();
        let mut matches_in_documents = 0;
        for section in &self.sections {
            let result = section.result();
            let chosen = Chosen {
                result,
                ticked: section.ticked(),
            };
            let problem = |cause| FileProblem::new(&result.path, cause);
            match self.open.get(&file::resolve(&result.path)) {
                None => on_disk.push(chosen),
                Some(open) if open.access == Access::ReadOnly => {
                    problems.push(problem("its buffer is read-only"))
                }
                Some(open) if !result.is_current(&open.snapshot.text) => {
                    problems.push(problem("it has changed since the preview"))
                }
                Some(open) => {
                    let transaction = Edit::of(chosen.change()).prepare(&open.snapshot);
                    transactions.push((open.id, transaction.made_by(self.finder.regex())));
                    matches_in_documents += chosen.count();
                }
            }
        }
        let mut report = Report::default();
        if !on_disk.is_empty() {
            let lock = self.journals.lock(progress)?;
            let journal = lock.begin(&self.folder, &self.pattern, &self.template);
            report = project::apply(&on_disk, journal, progress)?;
        }
        report.matches += matches_in_documents;
        Ok(Applied {
            report: report.with_problems(problems),
            transactions,
        })
    }
}
