//! A change to a text: a list of edits in ascending order, all in the old text's offsets.

use std::ops::Range;

use super::shape::{EditSpan, Shape};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Change {
    shape: Shape,
    /// Every edit's new text, end to end.
    inserted: String,
}

impl Change {
    pub fn single(range: Range<usize>, text: &str) -> Change {
        let mut change = Change::default();
        change.replace(range, text);
        change
    }

    /// The change of this shape whose edits insert, end to end, `inserted`.
    pub(super) fn from_parts(shape: &Shape, inserted: &str) -> Change {
        let mut change = Change {
            shape: Shape::default(),
            inserted: inserted.to_owned(),
        };
        for edit in shape.edits() {
            change.shape.push(edit.old, edit.new.len());
        }
        debug_assert_eq!(
            shape.edits().map(|edit| edit.new.len()).sum::<usize>(),
            inserted.len()
        );
        change
    }

    /// Adds an edit. Any part of `range` that an earlier edit has covered is left out of it.
    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        let start = range.start.max(self.shape.old_end());
        self.shape.push(start..range.end.max(start), text.len());
        self.inserted.push_str(text);
    }

    /// Adds an edit that removes nothing.
    pub fn insert(&mut self, offset: usize, text: &str) {
        self.replace(offset..offset, text);
    }

    /// Adds the edits of a change to a later part of the same text.
    pub fn extend(&mut self, later: &Change) {
        for (edit, text) in later.edits() {
            self.replace(edit.old, text);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.shape.is_empty()
    }

    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// Every edit's new text, end to end.
    pub fn inserted(&self) -> &str {
        &self.inserted
    }

    pub fn into_shape(self) -> Shape {
        self.shape
    }

    /// Each edit with the text that it inserts.
    pub fn edits(&self) -> impl Iterator<Item = (EditSpan, &str)> {
        let mut rest = self.inserted.as_str();
        self.shape.edits().map(move |edit| {
            let (text, left) = rest.split_at(edit.new.len());
            rest = left;
            (edit, text)
        })
    }
}
