//! The input that has been typed ahead, and which of it is meant to stop the work in hand.

use std::collections::VecDeque;
use std::time::Instant;

use super::event::Input;
use crate::config::{Key, KeyCode};

struct Queued {
    input: Input,
    arrived: Instant,
}

#[derive(Default)]
pub struct Queue(VecDeque<Queued>);

/// Which waiting key cancels.
pub enum CancelRule<'a> {
    /// Esc, or any key for which this holds.
    Plain(&'a dyn Fn(Key) -> bool),
    /// Ctrl+C. In vi, Esc is part of ordinary typing, so it counts only if it is the first key to be
    /// pressed after this time.
    Modal(Instant),
}

impl Queue {
    pub fn push_back(&mut self, input: Input) {
        let arrived = Instant::now();
        self.0.push_back(Queued { input, arrived });
    }

    /// Puts keys before all that waits.
    pub fn push_front(&mut self, keys: impl DoubleEndedIterator<Item = Key>) {
        let arrived = Instant::now();
        for input in keys.rev().map(Input::Key) {
            self.0.push_front(Queued { input, arrived });
        }
    }

    pub fn pop(&mut self) -> Option<Input> {
        Some(self.0.pop_front()?.input)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn remove(&mut self, index: usize) {
        self.0.remove(index);
    }

    pub fn find_cancel(&self, rule: &CancelRule) -> Option<usize> {
        let queued = self.0.iter().enumerate();
        let mut keys = queued.filter_map(|(index, queued)| match queued.input {
            Input::Key(key) => Some((index, key, queued.arrived)),
            _ => None,
        });
        let mut is_first = true;
        let found = keys.find(|&(_, key, arrived)| match rule {
            CancelRule::Plain(cancels) => key.code == KeyCode::Esc || cancels(key),
            CancelRule::Modal(from) => {
                let is_alone = std::mem::take(&mut is_first) && arrived >= *from;
                (key.code == KeyCode::Esc && is_alone)
                    || (key.ctrl && key.code == KeyCode::Char('c'))
            }
        });
        found.map(|(index, ..)| index)
    }
}
