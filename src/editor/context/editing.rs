//! Edits and selections that go to whatever has the keyboard: an input field, or else the document.

use super::Context;
use crate::editor::dialogs::Field;
use crate::editor::document::Access;
use crate::editor::edit::{Edit, Snapshot, Transaction};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::view::Reveal;
use crate::text::{LineEnding, Progress, Selection, Selections, Text};

/// An edit that reads or writes more than this is worked out as a job.
const HEAVY_BYTES: usize = if cfg!(test) { 100 } else { 1 << 20 };

impl Context {
    /// The field that has the keyboard, if one has.
    pub fn field(&self) -> Option<&Field> {
        match self.dialogs.top() {
            Some(dialog) => dialog.field(),
            None => self.search.mode().and(self.search.form().focused_field()),
        }
    }

    pub fn field_mut(&mut self) -> Option<&mut Field> {
        match self.dialogs.top_mut() {
            Some(dialog) => dialog.field_mut(),
            None => self
                .search
                .mode()
                .and(self.search.form_mut().focused_field_mut()),
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        self.field()
            .map_or_else(|| self.workspace.snapshot(), Field::snapshot)
    }

    pub fn line_ending(&self) -> LineEnding {
        if self.field().is_some() {
            LineEnding::Lf
        } else {
            self.document().format().ending
        }
    }

    pub fn select(&mut self, selections: Selections) {
        match self.field_mut() {
            Some(field) => field.select(selections),
            None => self.workspace.select(selections, Reveal::Near),
        }
    }

    pub fn select_each(&mut self, mut each: impl FnMut(&Text, Selection) -> Selection) {
        let Snapshot {
            text, selections, ..
        } = self.snapshot();
        self.select(selections.transformed(&text, |selection| each(&text, selection)));
    }

    /// Fails if the active document may not be changed.
    pub fn check_writable(&self) -> CommandResult {
        match self.document().access() {
            Access::Writable => Ok(()),
            Access::ReadOnly => Err(CommandError::ReadOnly),
        }
    }

    /// Applies the edit that `plan` gives.
    pub fn edit(&mut self, plan: impl FnOnce(&Text, &Selections) -> Edit) -> CommandResult {
        let before = self.snapshot();
        self.commit(plan(&before.text, &before.selections).prepare(&before))
    }

    /// As `edit`, but as a job if the selections and `extra_bytes` together are large.
    pub fn edit_weighed(
        &mut self,
        extra_bytes: usize,
        plan: impl FnOnce(&Text, &Selections) -> Edit + Send + 'static,
    ) -> CommandResult {
        let before = self.snapshot();
        let selected: usize = before
            .selections
            .all()
            .iter()
            .map(|selection| selection.range().len())
            .sum();
        let work = move || plan(&before.text, &before.selections).prepare(&before);
        self.run_weighed(
            "Editing",
            extra_bytes.saturating_add(selected),
            work,
            Context::commit,
        )
    }

    /// Runs `work` and then `done`: on the spot, or as a job if it goes through many `bytes` of the document.
    pub fn run_weighed<T: Send + 'static>(
        &mut self,
        label: &'static str,
        bytes: usize,
        work: impl FnOnce() -> T + Send + 'static,
        done: impl FnOnce(&mut Context, T) -> CommandResult + 'static,
    ) -> CommandResult {
        if bytes < HEAVY_BYTES || self.field().is_some() {
            return done(self, work());
        }
        self.run_job(label, |_| work(), done)
    }

    /// Works out an edit to the document on another thread, and then applies it. `plan` should stop
    /// soon after its progress is cancelled.
    pub fn edit_as_job<E: Into<CommandError> + Send + 'static>(
        &mut self,
        plan: impl FnOnce(&Text, &Selections, &Progress) -> Result<Edit, E> + Send + 'static,
    ) -> CommandResult {
        self.check_writable()?;
        let before = self.workspace.snapshot();
        let work = move |progress: &Progress| {
            Ok(plan(&before.text, &before.selections, progress)?.prepare(&before))
        };
        self.run_job("Editing", work, |context, prepared: Result<_, E>| {
            context.commit_to_document(prepared.map_err(Into::into)?)
        })
    }

    fn commit(&mut self, transaction: Transaction) -> CommandResult {
        let Some(field) = self.field_mut() else {
            return self.commit_to_document(transaction);
        };
        if transaction.text.len() > Field::MAX_BYTES {
            return Err(CommandError::FieldFull {
                limit: Field::MAX_BYTES,
            });
        }
        field.commit(transaction);
        Ok(())
    }

    /// Changes the active document, whatever has the keyboard.
    pub fn commit_to_document(&mut self, transaction: Transaction) -> CommandResult {
        if !transaction.shape.is_empty() {
            self.check_writable()?;
        }
        Ok(self.workspace.commit(transaction)?)
    }
}
