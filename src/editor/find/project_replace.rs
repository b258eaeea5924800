//! Applying a project's replacements, and taking them back. Files go through the journal; open buffers are changed
//! in the buffer, as one undo step each.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use crate::editor::buffer::BufferId;
use crate::editor::dialogs::Choice;
use crate::editor::edit::{Edit, Outcome, Place};
use crate::editor::jobs::OnCancel;
use crate::editor::{Editor, Focus};
use crate::file;
use crate::search::project::{self, FileResult, Report};
use crate::search::walk::FileProblem;
use crate::text::{Progress, Revision, Selections, Text, counted};

/// An open buffer, as the job needs it.
struct Open {
    id: BufferId,
    text: Text,
    selections: Selections,
    read_only: bool,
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
        let open = open.collect();
        let state = self.setup.dirs.state.clone();
        self.run_job_with(
            "Replacing",
            OnCancel::Await,
            move |progress| apply(&chosen, &open, state, progress),
            |editor, result| match result {
                Ok(applied) => editor.applied(applied),
                Err(cause) => editor.complain(format!("Nothing replaced: {cause}")),
            },
        );
    }

    fn applied(&mut self, Applied { report, buffers }: Applied) {
        let mut revisions = Vec::new();
        for (id, outcome) in &buffers {
            let Some(index) = self.index_of(*id) else {
                continue;
            };
            self.commit_to(index, outcome, self.buffers[index].format.clone());
            revisions.push((*id, self.buffers[index].history.revision()));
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
        self.search.project.applied = Some((revisions, !report.changed.is_empty()));
        self.conclude(summary, report.problems);
    }

    /// Tells the outcome. Files that were left alone are listed in place of the results.
    fn conclude(&mut self, summary: String, problems: Vec<FileProblem>) {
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

    /// Undo with nothing to take back in the buffer is most likely meant for the project. False if it cannot be.
    pub(in crate::editor) fn offer_project_undo(&mut self) -> bool {
        let is_untouched = self.buffer().history.revision() == Revision::default();
        let applies =
            self.focus() == Focus::Buffer && is_untouched && self.search.project.applied.is_some();
        if applies {
            let choices = vec![
                Choice::new("Cancel", Some('n'), |_| {}),
                Choice::new("Take it back", Some('y'), Editor::undo_project_replace),
            ];
            self.ask(
                "Nothing to undo here. Take back the replacement across files?".into(),
                choices,
            );
        }
        applies
    }

    /// Takes back the last replacement across files, be it this editor's or the command line's.
    pub(in crate::editor) fn undo_project_replace(&mut self) {
        let (revisions, on_disk) = self
            .search
            .project
            .applied
            .clone()
            .unwrap_or((Vec::new(), true));
        let state = self.setup.dirs.state.clone();
        let work = move |progress: &Progress| {
            if on_disk {
                project::undo(state.as_deref(), progress)
            } else {
                Ok(None)
            }
        };
        self.run_job_with(
            "Undoing",
            OnCancel::Await,
            work,
            move |editor, result| match result {
                Ok(None) if revisions.is_empty() => {
                    editor.inform("There is no replacement to take back")
                }
                Ok(report) => editor.undone(report.unwrap_or_default(), revisions),
                Err(cause) => editor.complain(format!("Not taken back: {cause}")),
            },
        );
    }

    fn undone(&mut self, mut report: Report, revisions: Vec<(BufferId, Revision)>) {
        self.close_search();
        let origin = self.active_index();
        let mut restored = report.changed.len();
        for (id, revision) in revisions {
            let Some(index) = self.index_of(id) else {
                continue;
            };
            let buffer = &self.buffers[index];
            if buffer.history.revision() == revision {
                self.show_buffer(index);
                self.travel_in_buffer(true);
                restored += 1;
            } else {
                report.problems.push(FileProblem::new(
                    buffer.name.as_ref(),
                    "its buffer has been edited since",
                ));
            }
        }
        self.show_buffer(origin);
        self.search.project.applied = None;
        self.conclude(
            format!("Took back the replacement in {}", counted(restored, "file")),
            report.problems,
        );
    }
}

fn apply(
    chosen: &[(Arc<FileResult>, Vec<bool>)],
    open: &HashMap<PathBuf, Open>,
    state: Option<PathBuf>,
    progress: &Progress,
) -> Result<Applied, String> {
    let mut on_disk = Vec::new();
    let mut buffers = Vec::new();
    let mut problems = Vec::new();
    let mut matches = 0;
    for (result, ticked) in chosen {
        match open.get(&file::resolve(&result.path)) {
            None => on_disk.push((result.as_ref(), ticked.as_slice())),
            Some(Open {
                read_only: true, ..
            }) => problems.push(FileProblem::new(&result.path, "its buffer is read-only")),
            Some(Open { text, .. }) if !result.is_current(text) => problems.push(FileProblem::new(
                &result.path,
                "it has changed since the preview",
            )),
            Some(Open {
                id,
                text,
                selections,
                ..
            }) => {
                buffers.push((
                    *id,
                    Edit::new(project::change_for(result, ticked), Place::Follow)
                        .outcome(text, selections),
                ));
                matches += ticked.iter().filter(|&&on| on).count();
            }
        }
    }
    let mut report = if on_disk.is_empty() {
        Report::default()
    } else {
        project::apply(&on_disk, state.as_deref(), progress)?
    };
    report.matches += matches;
    report.problems.extend(problems);
    Ok(Applied { report, buffers })
}
