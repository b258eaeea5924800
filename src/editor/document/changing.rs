//! Changing a document's text: by `commit`, by undo and by redo. All three pass through `advance`,
//! which makes a new version and tells everything that follows the text.

use super::{Anchor, Document, Follow, Notice};
use crate::editor::edit::{LineRule, StaleChange, Transaction, Version};
use crate::file::{Format, Surroundings};
use crate::text::{Change, History, Restored, Revision, Selections, Shape, State, Text};

impl Document {
    /// Makes a value follow the text from now on.
    pub fn anchor<T: Follow>(&mut self, value: T) -> Anchor<T> {
        self.anchors.add(value)
    }

    /// Makes a change that can be undone, to the text, the format or both. `selections` are those
    /// that undoing it goes back to.
    pub fn commit(
        &mut self,
        transaction: &Transaction,
        format: Format,
        selections: Selections,
    ) -> Result<(), StaleChange> {
        if transaction.base != self.version {
            log::warn!(
                "{:?}: refused a change for {:?}",
                self.version,
                transaction.base
            );
            return Err(StaleChange);
        }
        let before = State {
            text: self.text.clone(),
            extra: Surroundings {
                format: self.format.clone(),
                selections,
                seams: self.seams.clone(),
            },
        };
        let after = State {
            text: transaction.text.clone(),
            extra: Surroundings {
                format,
                selections: transaction.selections.clone(),
                seams: self
                    .seams
                    .following(&transaction.shape, &self.text, &transaction.text),
            },
        };
        self.advance(&after, &transaction.shape, transaction.line_rule);
        self.history.record(
            before,
            after,
            transaction.shape.clone(),
            transaction.grouping,
        );
        Ok(())
    }

    /// Takes back a step, and gives the selections from before it.
    pub fn undo(&mut self) -> Option<Selections> {
        let restored = self.history.undo(&self.text)?;
        Some(self.restore(restored))
    }

    pub fn redo(&mut self) -> Option<Selections> {
        let restored = self.history.redo(&self.text)?;
        Some(self.restore(restored))
    }

    fn restore(&mut self, Restored { state, shape }: Restored<Surroundings>) -> Selections {
        self.advance(&state, &shape, LineRule::Restored);
        state.extra.selections
    }

    fn advance(&mut self, to: &State<Surroundings>, shape: &Shape, line_rule: LineRule) {
        let before = std::mem::replace(&mut self.text, to.text.clone());
        self.version = Version::fresh();
        self.seams = to.extra.seams.clone();
        log::debug!(
            "{:?}: {} edits give {:?} of {} bytes",
            self.id,
            shape.edit_count(),
            self.version,
            self.text.len()
        );
        self.recorder.record(shape, &self.text);
        if self.format != to.extra.format {
            self.format = to.extra.format.clone();
            self.recorder.reformat(&self.format);
        }
        self.notify(shape, &before, line_rule);
    }

    /// Changes a text that the editor itself writes, such as a command's output. That is no edit: it
    /// cannot be undone, and leaves nothing to save or to recover.
    pub fn rewrite(&mut self, change: Change) {
        let after = self.text.apply(&change);
        let before = std::mem::replace(&mut self.text, after);
        self.version = Version::fresh();
        self.history = History::default();
        self.origin = None;
        self.mark_saved();
        self.notify(change.shape(), &before, LineRule::ByText);
    }

    fn notify(&mut self, shape: &Shape, before: &Text, line_rule: LineRule) {
        self.profile.highlighter.edited(shape, before, &self.text);
        self.profile.probe.edited(shape, &self.text);
        self.comparison.text_changed();
        self.outline.text_changed();
        self.anchors.notify(&Notice {
            shape,
            text: &self.text,
            before,
            line_rule,
        });
    }

    /// Which state of its history the document is in.
    pub fn revision(&self) -> Revision {
        self.history.revision()
    }

    /// Makes the next edit start a new undo step.
    pub fn end_undo_step(&mut self) {
        self.history.seal();
    }

    /// Starts an undo step even if nothing is changed in it, as vi does. Says whether it is a new one.
    pub fn begin_undo_step(&mut self, selections: Selections) -> bool {
        let format = self.format.clone();
        let seams = self.seams.clone();
        self.history.begin_step(State {
            text: self.text.clone(),
            extra: Surroundings {
                format,
                selections,
                seams,
            },
        })
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo()
    }

    /// The selections from before the step that redo would make again.
    pub fn selections_before_redo(&self) -> Option<&Selections> {
        Some(&self.history.before_redo()?.selections)
    }

    /// Makes all edits until `end_undo_group` one undo step.
    pub fn begin_undo_group(&mut self) {
        self.history.begin_group();
    }

    pub fn end_undo_group(&mut self) {
        self.history.end_group();
    }
}
