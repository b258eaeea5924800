//! Taking back a replacement across files. The editor takes back its own, newest first, whatever other programs
//! have replaced since. What cannot be taken back now is remembered for another try.

use std::path::PathBuf;

use crate::editor::buffer::BufferId;
use crate::editor::dialogs::Choice;
use crate::editor::edit::{Edit, Place};
use crate::editor::jobs::OnCancel;
use crate::editor::{Editor, Focus};
use crate::file;
use crate::search::journal::{
    Direction, JournalError, JournalId, Journals, Latest, Report, project_root,
};
use crate::search::walk::FileProblem;
use crate::text::{Progress, Revision, Text, counted};

/// A replacement that this editor made, or what is left of it to take back.
pub struct Replacement {
    /// That of the files that were not open.
    pub journal: Option<JournalId>,
    pub buffers: Vec<ReplacedBuffer>,
    /// Taking it back has been tried, and some of it was left alone.
    pub was_refused: bool,
}

/// An open file that a replacement changed. It is in no journal, so this may be the only copy of its old text.
pub struct ReplacedBuffer {
    pub id: BufferId,
    pub path: PathBuf,
    /// Of the buffer's history, just after the replacement.
    pub revision: Revision,
    pub before: Text,
    pub after: Text,
}

/// Why a buffer is left alone.
#[derive(Debug, thiserror::Error)]
enum Refusal {
    #[error("its buffer has been edited since; undo those edits and try again")]
    Edited,
    #[error("its buffer has been closed; open it and try again")]
    Closed,
    #[error("its buffer is read-only")]
    ReadOnly,
}

impl Editor {
    /// Undo with nothing to take back in the buffer is most likely meant for the project. False if it cannot be.
    pub(in crate::editor) fn offer_project_undo(&mut self) -> bool {
        let is_untouched = self.buffer().history.revision() == Revision::default();
        let own = self.search.project.replacements.as_ref();
        let has_replacement = own.is_some_and(|own| !own.is_empty());
        let applies = self.focus() == Focus::Buffer && is_untouched && has_replacement;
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

    /// An editor that has made no replacement takes back the project's last, as `lariat undo` does.
    pub(in crate::editor) fn undo_project_replace(&mut self) {
        match self.search.project.replacements.as_mut().map(Vec::pop) {
            Some(Some(replacement)) => self.undo_own(replacement),
            Some(None) => self.inform(
                "This editor has no more to take back; lariat undo --list shows other replacements",
            ),
            None => self.undo_last_of_project(),
        }
    }

    fn undo_last_of_project(&mut self) {
        let journals = Journals::new(self.setup.dirs.state.as_deref());
        let folder = self.setup.folder.clone();
        let work = move |progress: &Progress| {
            let lock = journals.lock(progress)?;
            lock.revert_latest(Direction::Undo, &project_root(&folder), progress)
        };
        let done = |editor: &mut Editor, result| match result {
            Ok(latest) => editor.tell_latest(latest),
            Err(error) => editor.complain(format!("Not taken back: {error}")),
        };
        self.run_job_with("Undoing", OnCancel::Await, work, done);
    }

    fn tell_latest(&mut self, latest: Latest) {
        if !latest.passed_over.is_empty() {
            self.warn("Passed over a replacement whose files have changed; see lariat undo --list");
        }
        match latest.reverted.map(|reverted| reverted.report) {
            Some(report) => self.tell_undone(report.changed.len(), report.problems),
            None => self.inform("There is no replacement to take back in this project"),
        }
    }

    fn undo_own(&mut self, replacement: Replacement) {
        let journals = Journals::new(self.setup.dirs.state.as_deref());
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
        self.run_job_with(
            "Undoing",
            OnCancel::Await,
            work,
            |editor, result| match result {
                Ok(Some(report)) => editor.undo_in_buffers(replacement, report),
                Ok(None) => {
                    editor.undo_in_buffers(replacement, Report::default());
                    editor.warn(
                        "Its files on disk were already taken back, or its journal has expired",
                    );
                }
                Err(error) => {
                    editor.remember_replacement(replacement);
                    editor.complain(format!("Not taken back: {error}"));
                }
            },
        );
    }

    pub(super) fn remember_replacement(&mut self, replacement: Replacement) {
        let own = self.search.project.replacements.get_or_insert_default();
        own.push(replacement);
    }

    /// `on_disk` tells how the files that were not open have fared.
    fn undo_in_buffers(&mut self, replacement: Replacement, on_disk: Report) {
        self.close_search();
        let shown = self.active_index();
        let mut restored = on_disk.changed.len();
        let mut problems = on_disk.problems;
        let mut left = Replacement {
            journal: replacement.journal.filter(|_| !problems.is_empty()),
            buffers: Vec::new(),
            was_refused: true,
        };
        for replaced in replacement.buffers {
            match self.undo_in_buffer(&replaced) {
                Ok(has_changed) => restored += usize::from(has_changed),
                Err(refusal) => {
                    problems.push(FileProblem::new(&replaced.path, refusal));
                    left.buffers.push(replaced);
                }
            }
        }
        self.show_buffer(shown);
        if !problems.is_empty() {
            let own = self.search.project.replacements.get_or_insert_default();
            // A second try that came no further must not bar the way to older replacements.
            let is_stuck = replacement.was_refused && restored == 0;
            own.insert(if is_stuck { 0 } else { own.len() }, left);
        }
        self.tell_undone(restored, problems);
    }

    /// Tells whether the buffer had to change.
    fn undo_in_buffer(&mut self, replaced: &ReplacedBuffer) -> Result<bool, Refusal> {
        let reopened = || {
            let mut buffers = self.buffers.iter();
            buffers.position(|buffer| buffer.path.as_ref() == Some(&replaced.path))
        };
        let index = self.index_of(replaced.id).or_else(reopened);
        let index = index.ok_or(Refusal::Closed)?;
        let buffer = &self.buffers[index];
        if buffer.read_only {
            return Err(Refusal::ReadOnly);
        }
        if buffer.id == replaced.id && buffer.history.revision() == replaced.revision {
            self.show_buffer(index);
            self.travel_in_buffer(true);
        } else if buffer.text == replaced.after {
            let change = file::difference(&buffer.text, &replaced.before);
            let outcome = Edit::new(change, Place::Follow)
                .outcome(&buffer.text, &self.view_of(index).selections);
            self.commit_to(index, &outcome, buffer.format.clone());
        } else if buffer.text == replaced.before {
            return Ok(false);
        } else {
            return Err(Refusal::Edited);
        }
        Ok(true)
    }

    fn tell_undone(&mut self, restored: usize, problems: Vec<FileProblem>) {
        let summary = format!("Took back the replacement in {}", counted(restored, "file"));
        self.conclude(summary, problems);
    }
}
