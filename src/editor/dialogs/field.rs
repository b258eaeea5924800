//! A text input. It holds the same text, selections and history as a buffer, so the same commands edit it.

use crate::editor::edit::{Edit, Outcome, Place};
use crate::text::{Change, History, Selection, Selections, Text};

#[derive(Default)]
pub struct Field {
    pub text: Text,
    pub selections: Selections,
    history: History<(Text, Selections)>,
}

impl Field {
    /// A field holds no more than this, which is wider than any pattern that the engine takes.
    pub const MAX_BYTES: usize = 1 << 20;

    pub fn holding(value: &str) -> Field {
        let mut field = Field::default();
        field.set(value);
        field
    }

    pub fn value(&self) -> String {
        self.text.to_string()
    }

    pub fn cursor(&self) -> usize {
        self.selections.primary().head
    }

    /// Replaces the text, as a step that can be undone.
    pub fn set(&mut self, value: &str) {
        let edit = Edit::new(
            Change::single(0..self.text.len(), value),
            Place::At(vec![Selection::cursor(value.len())]),
        );
        self.commit(edit.outcome(&self.text, &self.selections));
    }

    pub fn select(&mut self, selections: Selections) {
        self.selections = selections;
        self.history.seal();
    }

    pub fn select_all(&mut self) {
        self.select(Selections::one(0..self.text.len(), &self.text));
    }

    pub fn commit(&mut self, outcome: Outcome) {
        let before = (
            std::mem::replace(&mut self.text, outcome.text),
            std::mem::replace(&mut self.selections, outcome.selections),
        );
        if !outcome.shape.is_empty() {
            self.history.record(
                before,
                (self.text.clone(), self.selections.clone()),
                outcome.shape,
                outcome.grouping,
            );
        }
    }

    /// Undoes or redoes a step.
    pub fn travel(&mut self, back: bool) {
        if let Some((state, _)) = if back {
            self.history.undo()
        } else {
            self.history.redo()
        } {
            (self.text, self.selections) = state;
        }
    }
}
