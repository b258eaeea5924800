//! The trail of places that the cursor has jumped away from.
//!
//! It can be walked in two ways. As in a browser, a new jump forgets the places ahead, and going back
//! keeps the very place that was left. As in vi, nothing is forgotten, and a line is listed only once.

use crate::editor::document::{Anchor, DocumentId, Landmark};
use crate::text::Direction;

pub const MAX_JUMPS: usize = 100;

pub struct Jump {
    pub document: DocumentId,
    pub mark: Anchor<Landmark>,
}

impl Jump {
    fn is_at(&self, other: &Jump) -> bool {
        self.document == other.document
            && self.mark.borrow().offset() == other.mark.borrow().offset()
    }

    fn shares_line_with(&self, other: &Jump) -> bool {
        self.document == other.document
            && self.mark.borrow().line_start() == other.mark.borrow().line_start()
    }
}

#[derive(Default)]
pub struct Jumps {
    /// The oldest first.
    all: Vec<Jump>,
    /// Of the place that the user has gone back to, or else past the last.
    index: usize,
}

impl Jumps {
    pub fn remember(&mut self, jump: Jump) {
        self.all.truncate(self.index);
        self.all.retain(|known| !known.is_at(&jump));
        self.append(jump);
    }

    pub fn append(&mut self, jump: Jump) {
        self.all.push(jump);
        self.all.drain(..self.all.len().saturating_sub(MAX_JUMPS));
        self.index = self.all.len();
    }

    pub fn is_at_end(&self) -> bool {
        self.index == self.all.len()
    }

    /// The next place in a direction. Going the other way then leads back `here`.
    pub fn step(&mut self, direction: Direction, here: Jump) -> Option<&Jump> {
        let is_elsewhere = |&index: &usize| !self.all[index].is_at(&here);
        let next = match direction {
            Direction::Backward => (0..self.index).rfind(is_elsewhere),
            Direction::Forward => (self.index + 1..self.all.len()).find(is_elsewhere),
        }?;
        match self.all.get_mut(self.index) {
            Some(left) => *left = here,
            None => self.all.push(here),
        }
        self.index = next;
        self.all.get(next)
    }

    /// The place some lines of the trail away, as vi counts them.
    pub fn step_lines(&mut self, distance: isize, here: Jump) -> Option<&Jump> {
        let is_repeated = |index: usize| {
            let mut later = self.all[index + 1..].iter();
            later.any(|later| later.shares_line_with(&self.all[index]))
        };
        let repeated: Vec<usize> = (0..self.all.len()).filter(|&at| is_repeated(at)).collect();
        self.remove(&repeated);
        let next = self.index.checked_add_signed(distance)?;
        if next >= self.all.len() {
            return None;
        }
        if self.index == self.all.len() {
            self.all.push(here);
        }
        self.index = next;
        self.all.get(next)
    }

    pub fn forget(&mut self, document: DocumentId) {
        let is_its = |&index: &usize| self.all[index].document == document;
        self.remove(&(0..self.all.len()).filter(is_its).collect::<Vec<_>>());
    }

    /// `indexes` ascend.
    fn remove(&mut self, indexes: &[usize]) {
        for &index in indexes.iter().rev() {
            self.all.remove(index);
            self.index -= usize::from(index < self.index);
        }
    }
}
