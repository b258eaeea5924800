//! A text input. It holds a text, selections and a history as a document does, so the same commands edit it.

use crate::editor::edit::{Edit, Placement, Snapshot, Transaction, Version};
use crate::text::{Change, History, Restored, Selection, Selections, State, Text};

pub struct Field {
    text: Text,
    version: Version,
    selections: Selections,
    history: History<Selections>,
}

impl Default for Field {
    fn default() -> Field {
        Field {
            text: Text::default(),
            version: Version::fresh(),
            selections: Selections::default(),
            history: History::default(),
        }
    }
}

impl Field {
    /// A field holds no more than this.
    pub const MAX_BYTES: usize = 1 << 20;

    pub fn holding(value: &str) -> Field {
        let mut field = Field::default();
        field.set(value);
        field
    }

    pub fn text(&self) -> &Text {
        &self.text
    }

    pub fn value(&self) -> String {
        self.text.to_string()
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// It changes with the text, so whoever derives something from the field can tell when that is old.
    pub fn version(&self) -> Version {
        self.version
    }

    pub fn selections(&self) -> &Selections {
        &self.selections
    }

    pub fn cursor(&self) -> usize {
        self.selections.primary().head
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            text: self.text.clone(),
            selections: self.selections.clone(),
            version: self.version,
        }
    }

    /// Replaces the text, as a step that can be undone.
    pub fn set(&mut self, value: &str) {
        let change = Change::single(0..self.text.len(), value);
        let edit = Edit::new(change, Placement::At(vec![Selection::cursor(value.len())]));
        self.commit(edit.prepare(&self.snapshot()));
    }

    pub fn select(&mut self, selections: Selections) {
        self.selections = selections;
        self.history.seal();
    }

    pub fn select_all(&mut self) {
        self.select(Selections::one(0..self.text.len(), &self.text));
    }

    /// A field is never edited in the background, so its transactions are never stale.
    pub fn commit(&mut self, transaction: Transaction) {
        debug_assert_eq!(transaction.base, self.version);
        let before = self.state();
        self.selections = transaction.selections;
        if !transaction.shape.is_empty() {
            self.text = transaction.text;
            self.version = Version::fresh();
            self.history.record(
                before,
                self.state(),
                transaction.shape,
                transaction.grouping,
            );
        }
    }

    fn state(&self) -> State<Selections> {
        State {
            text: self.text.clone(),
            extra: self.selections.clone(),
        }
    }

    pub fn undo(&mut self) {
        let restored = self.history.undo(&self.text);
        self.restore(restored);
    }

    pub fn redo(&mut self) {
        let restored = self.history.redo(&self.text);
        self.restore(restored);
    }

    fn restore(&mut self, restored: Option<Restored<Selections>>) {
        if let Some(Restored { state, .. }) = restored {
            self.text = state.text;
            self.selections = state.extra;
            self.version = Version::fresh();
        }
    }
}
