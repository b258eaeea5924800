//! Undo and redo: a list of invertible changes.
//!
//! A step is stored in one of two ways.
//!
//! - As its *edits*: where each is, with the bytes that it removed and inserted. The
//!   memory then follows the size of the edits, not of the text.
//! - As *snapshots* of the text before and after. Ropes share what a change did not touch, but even
//!   a one-character edit keeps a few kilobytes of nodes alive. In return, undoing half a million
//!   replacements copies no text at all.
//!
//! The newest step is always a pair of snapshots, so that more typing can join it cheaply. When the
//! next step begins, it is turned into edits unless it is huge.

mod portable;

pub use portable::{PortableEdit, PortableHistory, PortableStep};

use super::{Change, Shape, Text};

/// A step with more edits or bytes than these stays a pair of snapshots. Below them, applying the
/// edits takes about a millisecond.
const MAX_STORED_EDITS: usize = if cfg!(test) { 20 } else { 1000 };
const MAX_STORED_BYTES: usize = if cfg!(test) { 200 } else { 256 << 10 };

/// Names one state of a history. Undoing back to a state gives its revision back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Revision(u64);

/// Consecutive edits of one kind are undone together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    /// A step of its own.
    Alone,
    /// Typing inside a word. After a blank, it starts a new step.
    Word,
    Blank,
    Deleting,
    /// Part of the step before, whatever that was.
    Joined,
}

/// A text, and whatever else undo restores with it, such as the cursors.
#[derive(Clone)]
pub struct State<Extra> {
    pub text: Text,
    pub extra: Extra,
}

/// Where undoing or redoing leads.
pub struct Restored<Extra> {
    pub state: State<Extra>,
    /// From the text as it was to the restored one.
    pub shape: Shape,
}

struct Step<Extra> {
    texts: Texts,
    before: Extra,
    after: Extra,
    revision: Revision,
}

enum Texts {
    Edits(Box<[StoredEdit]>),
    Snapshots(Box<Snapshots>),
}

struct StoredEdit {
    /// In the text before.
    start: usize,
    removed: Box<str>,
    inserted: Box<str>,
}

struct Snapshots {
    before: Text,
    after: Text,
    shape: Chain,
}

/// The shapes of a step's changes, in order. A macro may make a million, so they are not composed
/// one by one with all that came before. Each has over twice the edits of the next, and those that
/// would not are composed.
struct Chain(Vec<Shape>);

impl Chain {
    fn push(&mut self, mut shape: Shape) {
        while let Some(earlier) = self
            .0
            .pop_if(|earlier| earlier.edit_count() <= 2 * shape.edit_count())
        {
            shape = earlier.then(&shape);
        }
        self.0.push(shape);
    }

    fn composed(&self) -> Shape {
        let shapes = self.0.iter().rev().cloned();
        shapes
            .reduce(|later, earlier| earlier.then(&later))
            .unwrap_or_default()
    }
}

pub struct History<Extra> {
    done: Vec<Step<Extra>>,
    undone: Vec<Step<Extra>>,
    /// The kind of the last edit, while more may join it. Its step is then a pair of snapshots.
    open: Option<Grouping>,
    is_in_group: bool,
    revisions_made: u64,
    /// That of the text before the first step.
    first_revision: Revision,
}

impl<Extra> Default for History<Extra> {
    fn default() -> Self {
        History {
            done: Vec::new(),
            undone: Vec::new(),
            open: None,
            is_in_group: false,
            revisions_made: 0,
            first_revision: Revision::default(),
        }
    }
}

impl<Extra: Clone> History<Extra> {
    pub fn revision(&self) -> Revision {
        self.done
            .last()
            .map_or(self.first_revision, |step| step.revision)
    }

    /// Adds the change that led from `before` to `after`. What had been undone is forgotten.
    pub fn record(
        &mut self,
        before: State<Extra>,
        after: State<Extra>,
        shape: Shape,
        grouping: Grouping,
    ) {
        self.undone.clear();
        self.revisions_made += 1;
        let revision = Revision(self.revisions_made);
        if self.takes(grouping)
            && let Some(last) = self.done.last_mut()
            && let Texts::Snapshots(snapshots) = &mut last.texts
        {
            debug_assert_eq!(
                snapshots.after.len(),
                before.text.len(),
                "no change is left out"
            );
            snapshots.after = after.text;
            snapshots.shape.push(shape);
            last.after = after.extra;
            last.revision = revision;
            if grouping != Grouping::Joined {
                self.open = Some(grouping);
            }
            return;
        }
        if let Some(last) = self.done.last_mut() {
            last.texts.compact();
        }
        let snapshots = Snapshots {
            before: before.text,
            after: after.text,
            shape: Chain(vec![shape]),
        };
        self.done.push(Step {
            texts: Texts::Snapshots(Box::new(snapshots)),
            before: before.extra,
            after: after.extra,
            revision,
        });
        self.open = Some(grouping);
    }

    /// Adds a step that changes nothing, for the edits of a group to join. Says whether it did, which
    /// it does not if the group has a step already.
    pub fn begin_step(&mut self, state: State<Extra>) -> bool {
        if self.is_in_group && self.open.is_some() {
            return false;
        }
        let revision = self.revision();
        self.record(state.clone(), state, Shape::default(), Grouping::Alone);
        if let Some(step) = self.done.last_mut() {
            step.revision = revision;
        }
        true
    }

    pub fn before_redo(&self) -> Option<&Extra> {
        Some(&self.undone.last()?.before)
    }

    /// Whether an edit of this kind becomes part of the last step.
    fn takes(&self, grouping: Grouping) -> bool {
        use Grouping::{Blank, Deleting, Joined, Word};
        let Some(open) = self.open else { return false };
        self.is_in_group
            || matches!(
                (open, grouping),
                (_, Joined) | (Word, Word | Blank) | (Blank, Blank) | (Deleting, Deleting)
            )
    }

    /// Makes the next edit start a new step, unless a group is open.
    pub fn seal(&mut self) {
        if !self.is_in_group {
            self.open = None;
        }
    }

    /// As `seal`, even inside a group. Undo can then always come back to this state.
    pub fn split(&mut self) {
        self.open = None;
    }

    /// Makes all edits until `end_group` one step.
    pub fn begin_group(&mut self) {
        self.open = None;
        self.is_in_group = true;
    }

    pub fn end_group(&mut self) {
        self.open = None;
        self.is_in_group = false;
    }

    /// Takes back the last step. `text` is the text as it is now.
    pub fn undo(&mut self, text: &Text) -> Option<Restored<Extra>> {
        self.open = None;
        let step = self.done.pop()?;
        let (text, shape) = step.texts.undo(text);
        let state = State {
            text,
            extra: step.before.clone(),
        };
        self.undone.push(step);
        Some(Restored { state, shape })
    }

    /// Does again the last step that was undone. `text` is the text as it is now.
    pub fn redo(&mut self, text: &Text) -> Option<Restored<Extra>> {
        self.open = None;
        let step = self.undone.pop()?;
        let (text, shape) = step.texts.redo(text);
        let state = State {
            text,
            extra: step.after.clone(),
        };
        self.done.push(step);
        Some(Restored { state, shape })
    }
}

impl Texts {
    /// From the text after the step: the one before, and the shape of the way there.
    fn undo(&self, after: &Text) -> (Text, Shape) {
        match self {
            Texts::Snapshots(snapshots) => (
                snapshots.before.clone(),
                snapshots.shape.composed().inverted(),
            ),
            Texts::Edits(edits) => {
                let mut inverse = Change::default();
                for (span, edit) in change_of(edits).shape().edits().zip(edits) {
                    inverse.replace(span.new, &edit.removed);
                }
                (after.apply(&inverse), inverse.into_shape())
            }
        }
    }

    /// From the text before the step: the one after, and the shape of the way there.
    fn redo(&self, before: &Text) -> (Text, Shape) {
        match self {
            Texts::Snapshots(snapshots) => (snapshots.after.clone(), snapshots.shape.composed()),
            Texts::Edits(edits) => {
                let change = change_of(edits);
                (before.apply(&change), change.into_shape())
            }
        }
    }

    /// Trades the snapshots for the edits, if those are few and small.
    fn compact(&mut self) {
        let Texts::Snapshots(snapshots) = self else {
            return;
        };
        let Snapshots {
            before,
            after,
            shape,
        } = &**snapshots;
        let shape = shape.composed();
        let bytes = || {
            shape
                .edits()
                .map(|edit| edit.old.len() + edit.new.len())
                .sum::<usize>()
        };
        if shape.edit_count() > MAX_STORED_EDITS || bytes() > MAX_STORED_BYTES {
            return;
        }
        let mut edits = Vec::with_capacity(shape.edit_count());
        edits.extend(shape.edits().map(|edit| StoredEdit {
            start: edit.old.start,
            removed: before.slice(edit.old).into(),
            inserted: after.slice(edit.new).into(),
        }));
        *self = Texts::Edits(edits.into());
    }
}

fn change_of(edits: &[StoredEdit]) -> Change {
    let mut change = Change::default();
    for edit in edits {
        change.replace(edit.start..edit.start + edit.removed.len(), &edit.inserted);
    }
    debug_assert_eq!(
        change.shape().edit_count(),
        edits.len(),
        "no edit is merged or dropped"
    );
    change
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Appends each piece to a text, and gives the texts that undoing passes through.
    fn undone_after(
        record: impl FnOnce(&mut History<()>, &mut dyn FnMut(&mut History<()>, &str, Grouping)),
    ) -> Vec<String> {
        let mut history = History::default();
        let mut text = Text::default();
        record(&mut history, &mut |history, piece, grouping| {
            let change = Change::single(text.len()..text.len(), piece);
            let before = State {
                text: text.clone(),
                extra: (),
            };
            text = text.apply(&change);
            history.record(
                before,
                State {
                    text: text.clone(),
                    extra: (),
                },
                change.into_shape(),
                grouping,
            );
        });
        let undo = || {
            text = history.undo(&text)?.state.text;
            Some(text.to_string())
        };
        std::iter::from_fn(undo).collect()
    }

    #[test]
    fn a_word_and_the_blanks_after_it_are_one_step() {
        let texts = undone_after(|history, append| {
            for ch in "ab  cd".chars() {
                append(
                    history,
                    &ch.to_string(),
                    if ch == ' ' {
                        Grouping::Blank
                    } else {
                        Grouping::Word
                    },
                );
            }
        });
        assert_eq!(texts, ["ab  ", ""]);
    }

    #[test]
    fn a_group_is_one_step_whatever_it_holds() {
        let texts = undone_after(|history, append| {
            append(history, "a", Grouping::Word);
            history.begin_group();
            append(history, "b", Grouping::Word);
            history.seal();
            append(history, "c", Grouping::Alone);
            history.end_group();
            append(history, "d", Grouping::Joined);
        });
        assert_eq!(texts, ["abc", "a", ""]);
    }

    #[test]
    fn only_the_newest_step_and_huge_ones_keep_snapshots() {
        undone_after(|history, append| {
            for length in [1, MAX_STORED_BYTES, MAX_STORED_BYTES + 1, 1, 1] {
                append(history, &"x".repeat(length), Grouping::Alone);
            }
            let has_snapshots = |step: &Step<()>| matches!(step.texts, Texts::Snapshots(_));
            let kept: Vec<bool> = history.done.iter().map(has_snapshots).collect();
            assert_eq!(kept, [false, false, true, false, true]);
        });
    }
}
