//! Undo and redo. Each step keeps the whole state before and after it. Ropes share their storage, so that costs
//! little, and undoing half a million replacements copies no text.

use super::Shape;

/// Names one state of a buffer. Undoing back to a state gives its revision back.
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

struct Step<State> {
    before: State,
    after: State,
    shape: Shape,
    revision: Revision,
}

pub struct History<State> {
    done: Vec<Step<State>>,
    undone: Vec<Step<State>>,
    /// The kind of the last edit, while more may join it.
    open: Option<Grouping>,
    revisions: u64,
}

impl<State> Default for History<State> {
    fn default() -> Self {
        History {
            done: Vec::new(),
            undone: Vec::new(),
            open: None,
            revisions: 0,
        }
    }
}

impl<State: Clone> History<State> {
    pub fn revision(&self) -> Revision {
        self.done
            .last()
            .map_or(Revision::default(), |step| step.revision)
    }

    pub fn record(&mut self, before: State, after: State, shape: Shape, grouping: Grouping) {
        use Grouping::{Blank, Deleting, Joined, Word};
        self.undone.clear();
        self.revisions += 1;
        let revision = Revision(self.revisions);
        let joins = matches!(
            (self.open, grouping),
            (Some(_), Joined)
                | (Some(Word), Word | Blank)
                | (Some(Blank), Blank)
                | (Some(Deleting), Deleting)
        );
        match self.done.last_mut() {
            Some(last) if joins => {
                (last.after, last.shape, last.revision) = (after, last.shape.then(&shape), revision)
            }
            _ => self.done.push(Step {
                before,
                after,
                shape,
                revision,
            }),
        }
        if !(joins && grouping == Joined) {
            self.open = Some(grouping);
        }
    }

    /// Makes the next edit start a new step.
    pub fn seal(&mut self) {
        self.open = None;
    }

    /// The state to go back to, and the shape of that change.
    pub fn undo(&mut self) -> Option<(State, Shape)> {
        self.seal();
        let step = self.done.pop()?;
        let back = (step.before.clone(), step.shape.inverted());
        self.undone.push(step);
        Some(back)
    }

    pub fn redo(&mut self) -> Option<(State, Shape)> {
        self.seal();
        let step = self.undone.pop()?;
        let forward = (step.after.clone(), step.shape.clone());
        self.done.push(step);
        Some(forward)
    }
}
