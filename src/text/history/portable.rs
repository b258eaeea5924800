//! A history in a form that can leave its process, and come back underneath a newer one.

use super::{History, Revision, Step, StoredEdit, Texts};
use crate::text::{Change, Text};

/// Roughly what a step and an edit take beside their text.
const STEP_BYTES: usize = 200;
const EDIT_BYTES: usize = 64;

/// Where an edit starts in the text before its step, what it removed, and what it inserted.
pub type PortableEdit = (usize, String, String);

pub struct PortableStep<Extra> {
    pub edits: Vec<PortableEdit>,
    pub before: Extra,
    pub after: Extra,
}

/// In both lists, the step that is nearest to the present text is first.
pub struct PortableHistory<Extra> {
    pub done: Vec<PortableStep<Extra>>,
    pub undone: Vec<PortableStep<Extra>>,
}

impl<Extra: Clone> History<Extra> {
    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// As many of the nearest steps as fit in about `room` bytes. It takes time in proportion to that.
    pub fn export(&self, mut room: usize) -> PortableHistory<Extra> {
        let mut nearest = |steps: &[Step<Extra>]| {
            let fitting = steps.iter().rev().map_while(|step| {
                room = room.checked_sub(step.texts.stored_bytes(room))?;
                Some(PortableStep {
                    edits: step.texts.portable_edits(),
                    before: step.before.clone(),
                    after: step.after.clone(),
                })
            });
            fitting.collect()
        };
        PortableHistory {
            done: nearest(&self.done),
            undone: nearest(&self.undone),
        }
    }

    /// Puts steps underneath those that there are. They must lead to the text that this history began with.
    /// What they had undone is kept only if nothing has been done since.
    pub fn prepend(&mut self, earlier: PortableHistory<Extra>) {
        let mut done = self.adopt(earlier.done);
        // The state that this history began with keeps its revision, by which it is known to be saved.
        if let Some(last) = done.last_mut() {
            std::mem::swap(&mut last.revision, &mut self.first_revision);
        }
        if self.done.is_empty() && self.undone.is_empty() {
            self.undone = self.adopt(earlier.undone);
        }
        self.done.splice(0..0, done);
    }

    fn adopt(&mut self, nearest_first: Vec<PortableStep<Extra>>) -> Vec<Step<Extra>> {
        let stored = |(start, removed, inserted): PortableEdit| StoredEdit {
            start,
            removed: removed.into(),
            inserted: inserted.into(),
        };
        let adopt = |step: PortableStep<Extra>| {
            self.revisions_made += 1;
            Step {
                texts: Texts::Edits(step.edits.into_iter().map(stored).collect()),
                before: step.before,
                after: step.after,
                revision: Revision(self.revisions_made),
            }
        };
        nearest_first.into_iter().rev().map(adopt).collect()
    }
}

impl Texts {
    /// It may stop counting once that is more than `enough`.
    fn stored_bytes(&self, enough: usize) -> usize {
        let of_edits: usize = match self {
            Texts::Edits(edits) => edits
                .iter()
                .map(|edit| EDIT_BYTES + edit.removed.len() + edit.inserted.len())
                .sum(),
            Texts::Snapshots(snapshots) => {
                let shape = snapshots.shape.composed();
                let edits = shape.edits().take(enough / EDIT_BYTES + 1);
                edits
                    .map(|edit| EDIT_BYTES + edit.old.len() + edit.new.len())
                    .sum()
            }
        };
        STEP_BYTES + of_edits
    }

    fn portable_edits(&self) -> Vec<PortableEdit> {
        match self {
            Texts::Edits(edits) => edits
                .iter()
                .map(|edit| {
                    (
                        edit.start,
                        edit.removed.to_string(),
                        edit.inserted.to_string(),
                    )
                })
                .collect(),
            Texts::Snapshots(snapshots) => snapshots
                .shape
                .composed()
                .edits()
                .map(|edit| {
                    let start = edit.old.start;
                    let removed = snapshots.before.slice(edit.old).into_owned();
                    (start, removed, snapshots.after.slice(edit.new).into_owned())
                })
                .collect(),
        }
    }
}

impl<Extra> PortableStep<Extra> {
    /// The text after this step. `None` if the step was not made for `before`.
    pub fn redone(&self, before: &Text) -> Option<Text> {
        let edits = self.edits.iter();
        replaced(
            before,
            edits.map(|(start, removed, inserted)| (*start, removed, inserted)),
        )
    }

    /// The text before this step. `None` if the step did not give `after`.
    pub fn undone(&self, after: &Text) -> Option<Text> {
        let mut shift = 0;
        let inverse = self.edits.iter().map(|(start, removed, inserted)| {
            let start = start.wrapping_add_signed(shift);
            shift += inserted.len().cast_signed() - removed.len().cast_signed();
            (start, inserted, removed)
        });
        replaced(after, inverse)
    }
}

/// Applies edits, if they ascend and each finds at its start the text that it removes.
fn replaced<'a>(
    text: &Text,
    edits: impl Iterator<Item = (usize, &'a String, &'a String)>,
) -> Option<Text> {
    let mut change = Change::default();
    let mut end = 0;
    for (start, removed, inserted) in edits {
        let is_placed = end <= start && start <= text.len() && text.floor_char(start) == start;
        end = start.checked_add(removed.len())?;
        let does_something = !removed.is_empty() || !inserted.is_empty();
        if !is_placed || !does_something || text.slice(start..end) != *removed {
            return None;
        }
        change.replace(start..end, inserted);
    }
    Some(text.apply(&change))
}
