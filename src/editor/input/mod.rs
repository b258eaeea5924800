//! From keys to actions. This part knows the keymap and the focus, and no text.
//!
//! There are two queues. Input waits in one while a job runs. The actions that one key has asked for
//! wait in the other, and all of them run before the next input is looked at.

mod bindings;
mod event;

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::time::Instant;

pub use bindings::{Bindings, CommandInfo};
pub use event::{Gesture, Input, Spot};

use super::error::{CommandError, CommandResult};
use super::focus::Focus;
use crate::config::{Action, Key, KeyCode, spell};

/// The commands that typing, pasting and Esc come to, whatever the keymap says.
pub const INSERT_TEXT: &str = "insert-text";
pub const PASTE: &str = "paste";
pub const CANCEL: &str = "cancel";

pub struct InputState {
    bindings: Bindings,
    queue: VecDeque<Input>,
    /// The start of a key sequence.
    pending_keys: Vec<Key>,
    actions: VecDeque<Action>,
    last_input: Instant,
}

impl InputState {
    pub fn new(bindings: Bindings) -> InputState {
        InputState {
            bindings,
            queue: VecDeque::new(),
            pending_keys: Vec::new(),
            actions: VecDeque::new(),
            last_input: Instant::now(),
        }
    }

    pub fn bindings(&self) -> &Bindings {
        &self.bindings
    }

    pub fn bindings_mut(&mut self) -> &mut Bindings {
        &mut self.bindings
    }

    pub fn pending_keys(&self) -> &[Key] {
        &self.pending_keys
    }

    /// When input was last taken from the queue.
    pub fn last_input(&self) -> Instant {
        self.last_input
    }

    pub fn enqueue(&mut self, input: Input) {
        self.queue.push_back(input);
    }

    pub fn next_input(&mut self) -> Option<Input> {
        let input = self.queue.pop_front()?;
        self.last_input = Instant::now();
        Some(input)
    }

    /// Forgets all that was typed ahead.
    pub fn clear_queue(&mut self) {
        self.queue.clear();
    }

    /// Whether a key that cancels is waiting in the queue.
    pub fn has_queued_cancel(&self, focus: Focus) -> bool {
        self.queued_cancel(focus).is_some()
    }

    /// Takes the first key that cancels out of the queue, and says whether there was one.
    pub fn take_queued_cancel(&mut self, focus: Focus) -> bool {
        self.queued_cancel(focus)
            .and_then(|index| self.queue.remove(index))
            .is_some()
    }

    fn queued_cancel(&self, focus: Focus) -> Option<usize> {
        let cancels = |key: &Key| {
            key.code == KeyCode::Esc
                || self
                    .bindings
                    .lookup(focus, &[*key])
                    .is_some_and(|binding| binding.is_just(CANCEL))
        };
        self.queue
            .iter()
            .position(|input| matches!(input, Input::Key(key) if cancels(key)))
    }

    /// Takes a key. It may complete a binding, start or continue a sequence, or type a character.
    pub fn press(&mut self, key: Key, focus: Focus) -> CommandResult {
        let mut keys = std::mem::take(&mut self.pending_keys);
        keys.push(key);
        if let Some(binding) = self.bindings.lookup(focus, &keys) {
            self.actions.extend(binding.actions.iter().cloned());
        } else if self.bindings.is_prefix(focus, &keys) {
            self.pending_keys = keys;
        } else if let Some(ch) = key.typed()
            && keys.len() == 1
        {
            self.actions
                .push_back(Action::with_argument(INSERT_TEXT, ch));
        } else if focus == Focus::Buffer && key.code != KeyCode::Esc {
            return Err(CommandError::DoesNothingHere(spell(&keys)));
        }
        Ok(())
    }

    /// Takes text that the terminal pasted. It goes in as it is, with no indentation and no keys run.
    pub fn paste(&mut self, text: String, focus: Focus) {
        if focus.takes_text() {
            self.actions.push_back(Action::with_argument(PASTE, text));
        }
    }

    /// Takes an `Input::LikelyPaste`.
    pub fn paste_or_press(&mut self, keys: Vec<Key>, focus: Focus) {
        if focus == Focus::Buffer && self.pending_keys.is_empty() {
            self.paste(keys.into_iter().filter_map(Key::as_pasted).collect(), focus);
        } else {
            // Through the queue, since any of them may start a job that the rest must wait for.
            for key in keys.into_iter().rev() {
                self.queue.push_front(Input::Key(key));
            }
        }
    }

    /// Runs an action as soon as the present one is over.
    pub fn run_next(&mut self, action: Action) {
        self.actions.push_front(action);
    }

    /// The next action to run once. One with a count is given that many times.
    pub fn next_action(&mut self) -> Option<Action> {
        let mut action = self.actions.pop_front()?;
        if let Some(left) = action
            .count
            .take()
            .and_then(|count| NonZeroUsize::new(count.get() - 1))
        {
            self.actions.push_front(Action {
                count: Some(left),
                ..action.clone()
            });
        }
        Some(action)
    }

    /// Whether the last key has asked for more than has been run.
    pub fn has_actions(&self) -> bool {
        !self.actions.is_empty()
    }

    /// Forgets the rest of what the last key asked for, as is done when a command fails.
    pub fn drop_actions(&mut self) {
        self.actions.clear();
    }
}

#[cfg(test)]
mod tests;
