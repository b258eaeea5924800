//! Applying a project's replacements. Files go through the journal; open buffers are changed in the buffer, as one
//! undo step each.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::project_undo::{ReplacedBuffer, Replacement};
use crate::editor::Editor;
use crate::editor::buffer::BufferId;
use crate::editor::dialogs::Choice;
use crate::editor::edit::{Edit, Outcome, Place};
use crate::editor::jobs::OnCancel;
use crate::file;
use crate::search::journal::{JournalError, Journals, Report};
use crate::search::project::{self, Chosen, FileResult};
use crate::search::walk::FileProblem;
use crate::text::{Progress, Selections, Text, counted};

/// An open buffer, as the job needs it.
struct Open {
    id: BufferId,
    text: Text,
    selections: Selections,
    read_only: bool,
}

/// All that the job needs.
struct Plan {
    /// Each file's matches, and which of them are ticked.
    files: Vec<(Arc<FileResult>, Vec<bool>)>,
    open: HashMap<PathBuf, Open>,
    journals: Journals,
    folder: PathBuf,
    pattern: String,
    template: String,
}

struct Applied {
    report: Report,
    buffers: Vec<(BufferId, Outcome)>,
}

impl Editor {
    pub(in crate::editor) fn ask_to_apply(&mut self) {
        if self.ready_finder().is_none() {
            return;
        }
        self.once_searched(|editor| {
            let project = &editor.search.project;
            let files = project
                .sections
                .iter()
                .filter(|section| section.ticks > 0)
                .count();
            if files == 0 {
                return editor.inform("There is nothing to replace");
            }
            let verb = if editor.search.template.text.is_empty() {
                "Delete"
            } else {
                "Replace"
            };
            let partial = if project.stopped {
                " The search was stopped before its end."
            } else {
                ""
            };
            let text = format!(
                "{verb} {} in {}?{partial}",
                counted(project.ticks, "match"),
                counted(files, "file")
            );
            editor.ask(
                text,
                vec![
                    Choice::new(verb, Some('y'), Editor::apply_to_project),
                    Choice::new("Cancel", Some('n'), |_| {}),
                ],
            );
        });
    }

    fn apply_to_project(&mut self) {
        let sections = self
            .search
            .project
            .sections
            .iter()
            .filter(|section| section.ticks > 0);
        let chosen: Vec<_> = sections
            .map(|section| (section.result.clone(), section.ticked.clone()))
            .collect();
        let open = self
            .buffers
            .iter()
            .enumerate()
            .filter_map(|(index, buffer)| {
                let selections = self.view_of(index).selections.clone();
                Some((
                    buffer.path.clone()?,
                    Open {
                        id: buffer.id,
                        text: buffer.text.clone(),
                        selections,
                        read_only: buffer.read_only,
                    },
                ))
            });
        let plan = Plan {
            files: chosen,
            open: open.collect(),
            journals: Journals::new(self.setup.dirs.state.as_deref()),
            folder: self.setup.folder.clone(),
            pattern: self.search.pattern.value(),
            template: self.search.template.value(),
        };
        self.run_job_with(
            "Replacing",
            OnCancel::Await,
            move |progress| plan.apply(progress),
            |editor, result| match result {
                Ok(applied) => editor.applied(applied),
                Err(cause) => editor.complain(format!("Nothing replaced: {cause}")),
            },
        );
    }

    fn applied(&mut self, Applied { report, buffers }: Applied) {
        let mut replaced = Vec::new();
        for (id, outcome) in &buffers {
            let Some(index) = self.index_of(*id) else {
                continue;
            };
            let before = self.buffers[index].text.clone();
            self.commit_to(index, outcome, self.buffers[index].format.clone());
            let buffer = &self.buffers[index];
            replaced.push(ReplacedBuffer {
                id: *id,
                path: buffer.path.clone().unwrap_or_default(),
                revision: buffer.history.revision(),
                before,
                after: buffer.text.clone(),
            });
        }
        let unsaved = if buffers.is_empty() {
            String::new()
        } else {
            format!(" ({} open, to be saved)", buffers.len())
        };
        let files = counted(report.changed.len() + buffers.len(), "file");
        let summary = format!(
            "Replaced {} in {files}{unsaved}; undo-project-replace takes it back",
            counted(report.matches, "match")
        );
        if report.journal.is_some() || !replaced.is_empty() {
            self.remember_replacement(Replacement {
                journal: report.journal,
                buffers: replaced,
                was_refused: false,
            });
        }
        self.conclude(summary, report.problems);
    }

    /// Tells the outcome. Files that were left alone are listed in place of the results.
    pub(super) fn conclude(&mut self, summary: String, problems: Vec<FileProblem>) {
        self.search.project.clear();
        self.disk.check_soon();
        if problems.is_empty() {
            self.search.project.asked = None;
            self.close_search();
            return self.inform(summary);
        }
        self.open_search(super::Mode::Project);
        self.search.compile();
        self.search.project.due = None;
        self.warn(format!(
            "{summary}. Left alone: {}, listed above",
            counted(problems.len(), "file")
        ));
        problems
            .into_iter()
            .for_each(|problem| self.search.project.add(Err(problem)));
    }
}

impl Plan {
    fn apply(&self, progress: &Progress) -> Result<Applied, JournalError> {
        let mut on_disk = Vec::new();
        let mut buffers = Vec::new();
        let mut problems = Vec::new();
        let mut matches_in_buffers = 0;
        for (result, ticked) in &self.files {
            let chosen = Chosen { result, ticked };
            let problem = |cause| FileProblem::new(&result.path, cause);
            match self.open.get(&file::resolve(&result.path)) {
                None => on_disk.push(chosen),
                Some(open) if open.read_only => problems.push(problem("its buffer is read-only")),
                Some(open) if !result.is_current(&open.text) => {
                    problems.push(problem("it has changed since the preview"));
                }
                Some(open) => {
                    let edit = Edit::new(chosen.change(), Place::Follow);
                    buffers.push((open.id, edit.outcome(&open.text, &open.selections)));
                    matches_in_buffers += chosen.count();
                }
            }
        }
        let mut report = Report::default();
        if !on_disk.is_empty() {
            let lock = self.journals.lock(progress)?;
            let journal = lock.begin(&self.folder, &self.pattern, &self.template);
            report = project::apply(&on_disk, journal, progress)?;
        }
        report.matches += matches_in_buffers;
        Ok(Applied {
            report: report.with_problems(problems),
            buffers,
        })
    }
}
