//! From keys to actions. This part knows the keymap, the focus and the mode, and no text.
//!
//! There are two queues. Input waits in one while a job runs. The actions that one key has asked for
//! wait in the other, and all of them run before the next input is looked at.

mod bindings;
mod event;
mod modes;
mod queue;
mod recording;

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

pub use bindings::{Bindings, CommandInfo, Sequel};
pub use event::{Gesture, Input, Spot};
pub use modes::{AreaKind, Forced, Mode, Operation, Operator, product};
pub use recording::{ActionRecording, KeyRecording, keys_from_text, keys_to_text};

use super::error::{CommandError, CommandResult};
use super::focus::Focus;
use crate::config::{Action, Dirs, Key, KeyCode, Problem, Settings, spell};
use bindings::Lookup;
use modes::Modes;
use queue::{CancelRule, Queue};

/// The commands that typing, pasting and Esc come to, whatever the keymap says.
pub const INSERT_TEXT: &str = "insert-text";
pub const PASTE: &str = "paste";
pub const CANCEL: &str = "cancel";
/// What typing comes to in replace mode.
pub const OVERTYPE: &str = "overtype";
/// The motion that an operator's own key comes to, as in `dd`.
pub const WHOLE_LINES: &str = "whole-lines";

/// After a pause this long in a key sequence, the keys that can follow are shown.
const PREFIX_PAUSE: Duration = Duration::from_millis(400);

pub struct InputState {
    bindings: Bindings,
    queue: Queue,
    /// The start of a key sequence.
    pending_keys: Vec<Key>,
    /// The keys of the last binding that was pressed.
    last_keys: Vec<Key>,
    /// All the keys of the command being typed, with its count and its operator.
    command_keys: Vec<Key>,
    /// An action that will run with the next key for its argument.
    awaiting: Option<Action>,
    /// `None` unless the keymap is modal.
    modes: Option<Modes>,
    actions: VecDeque<Action>,
    action_recording: Option<ActionRecording>,
    key_recording: Option<KeyRecording>,
    last_input: Instant,
}

/// The keymap and the mode.
impl InputState {
    /// No key is bound until `load_keymap` has run.
    pub fn new(commands: Vec<CommandInfo>) -> InputState {
        InputState {
            bindings: Bindings::new(commands),
            queue: Queue::default(),
            pending_keys: Vec::new(),
            last_keys: Vec::new(),
            command_keys: Vec::new(),
            awaiting: None,
            modes: None,
            actions: VecDeque::new(),
            action_recording: None,
            key_recording: None,
            last_input: Instant::now(),
        }
    }

    /// Reads the keymap that the settings choose, and gives the mistakes in it.
    pub fn load_keymap(&mut self, settings: &Settings, dirs: &Dirs) -> Vec<Problem> {
        let problems = self.bindings.load(settings, dirs);
        let mode = self.mode().unwrap_or(Mode::Normal);
        self.modes = self.bindings.is_modal().then(|| Modes::new(mode));
        self.follow_mode();
        problems
    }

    pub fn bindings(&self) -> &Bindings {
        &self.bindings
    }

    /// `None` unless the keymap is modal.
    pub fn mode(&self) -> Option<Mode> {
        self.modes.as_ref().map(|modes| modes.mode)
    }

    pub fn set_mode(&mut self, mode: Mode) {
        if let Some(modes) = &mut self.modes {
            modes.mode = mode;
        }
        self.follow_mode();
    }

    fn follow_mode(&mut self) {
        let contexts = self.modes.as_ref().map(Modes::key_contexts);
        self.bindings.set_buffer_contexts(contexts);
    }

    /// The operator that waits for a motion.
    pub fn operation(&self) -> Option<&Operation> {
        self.modes.as_ref()?.operation.as_ref()
    }

    pub fn operation_mut(&mut self) -> Option<&mut Operation> {
        self.modes.as_mut()?.operation.as_mut()
    }

    pub fn await_motion(&mut self, operator: Operator, action: &Action) {
        if let Some(modes) = &mut self.modes {
            modes.operation = Some(Operation {
                operator,
                action: action.clone(),
                forced: None,
                keys: self.last_keys.clone(),
            });
        }
        self.follow_mode();
    }

    pub fn take_operation(&mut self) -> Option<Operation> {
        let operation = self.modes.as_mut()?.operation.take();
        self.follow_mode();
        operation
    }

    /// Keeps a register and a count for the next key's action.
    pub fn hold_register(&mut self, name: char, count: Option<NonZeroUsize>) {
        self.forget_running_action();
        if let Some(modes) = &mut self.modes {
            modes.hold_register(name, count);
        }
    }

    /// The character that an action brings. If it has none, it runs again with the next key's.
    pub fn character_for(&mut self, action: &Action) -> Option<char> {
        let given = action
            .argument
            .as_ref()
            .and_then(|text| text.chars().next());
        if given.is_none() {
            self.forget_running_action();
            self.awaiting = Some(action.clone());
        }
        given
    }

    /// Whether a command has been begun, and more keys must follow.
    pub fn is_mid_command(&self) -> bool {
        !self.pending_keys.is_empty()
            || self.awaiting.is_some()
            || self.modes.as_ref().is_some_and(Modes::is_mid_command)
    }

    /// The keys of a command that has only been begun.
    pub fn command_keys(&self) -> &[Key] {
        if self.is_mid_command() {
            &self.command_keys
        } else {
            &[]
        }
    }

    /// When the keys that can follow a prefix are to be shown, if one has been pressed.
    pub fn continuations_due(&self) -> Option<Instant> {
        (!self.pending_keys.is_empty()).then(|| self.last_input + PREFIX_PAUSE)
    }

    /// The keys that can follow the prefix, once the user has paused after it.
    pub fn continuations(&self, focus: Focus) -> Vec<Sequel> {
        match self.continuations_due() {
            Some(due) if due <= Instant::now() => {
                self.bindings.continuations(focus, &self.pending_keys)
            }
            _ => Vec::new(),
        }
    }
}

/// The queue of input.
impl InputState {
    /// When input was last taken from the queue.
    pub fn last_input(&self) -> Instant {
        self.last_input
    }

    pub fn enqueue(&mut self, input: Input) {
        self.queue.push_back(input);
    }

    pub fn next_input(&mut self) -> Option<Input> {
        let input = self.queue.pop()?;
        self.last_input = Instant::now();
        Some(input)
    }

    /// Forgets all that was typed ahead.
    pub fn clear_queue(&mut self) {
        self.queue.clear();
    }

    /// Whether a key is waiting that stops work which can be cancelled `from` some time on.
    pub fn has_queued_cancel(&self, focus: Focus, from: Instant) -> bool {
        self.queued_cancel(focus, from).is_some()
    }

    /// Takes such a key out of the queue if that time has come, and says whether it did.
    pub fn take_queued_cancel(&mut self, focus: Focus, from: Instant) -> bool {
        if self.queue.is_empty() || from > Instant::now() {
            return false;
        }
        let found = self.queued_cancel(focus, from);
        found.inspect(|&index| self.queue.remove(index)).is_some()
    }

    fn queued_cancel(&self, focus: Focus, from: Instant) -> Option<usize> {
        let cancels = |key| {
            let binding = self.bindings.lookup(focus, &[key]);
            binding.is_some_and(|binding| binding.is_just(CANCEL))
        };
        self.queue.find_cancel(&match self.modes {
            Some(_) => CancelRule::Modal(from),
            None => CancelRule::Plain(&cancels),
        })
    }

    /// Takes text that the terminal pasted. It goes in as it is, with no indentation and no keys run.
    pub fn paste(&mut self, text: String, focus: Focus) {
        self.abandon_command();
        if let Some(recording) = &mut self.key_recording {
            recording.keys.extend(keys_from_text(&text));
        }
        if focus.takes_text() {
            self.actions.push_back(Action::with_argument(PASTE, text));
        }
    }

    /// Takes an `Input::LikelyPaste`. To a modal keymap, any of the keys may be a command.
    pub fn paste_or_press(&mut self, keys: Vec<Key>, focus: Focus) {
        if focus == Focus::Buffer && !self.is_mid_command() && self.modes.is_none() {
            self.paste(keys.into_iter().filter_map(Key::as_pasted).collect(), focus);
        } else {
            // Through the queue, since any of them may start a job that the rest must wait for.
            self.queue.push_front(keys.into_iter());
        }
    }
}

/// From keys to actions.
impl InputState {
    /// Takes a key that the user has pressed.
    pub fn press(&mut self, mut key: Key, focus: Focus) -> CommandResult {
        // Most terminals send the same bytes for Alt with a key as for Esc and then that key.
        if let Some(second) = key.without_alt()
            && self.modes.is_some()
            && !self.bindings.binds_in_modal_keymap(focus, key)
        {
            self.queue.push_front([second].into_iter());
            key = Key::plain(KeyCode::Esc);
        }
        if let Some(recording) = &mut self.key_recording {
            recording.keys.push(key);
        }
        self.interpret(key, focus)
    }

    /// Takes a key, pressed or played. It may complete a binding, go on with a command, or type a character.
    pub fn interpret(&mut self, key: Key, focus: Focus) -> CommandResult {
        if !self.is_mid_command() {
            self.command_keys.clear();
        }
        self.command_keys.push(key);
        if let Some(action) = self.awaiting.take() {
            return self.supply_character(action, key);
        }
        let mut keys = std::mem::take(&mut self.pending_keys);
        keys.push(key);
        let mut modes = self.modes.as_mut().filter(|_| focus == Focus::Buffer);
        if keys.len() == 1 && modes.as_mut().is_some_and(|modes| modes.take_digit(key)) {
            return Ok(());
        }
        let mode = modes.as_ref().map(|modes| modes.mode);
        let mut actions = match (self.bindings.resolve(focus, &keys), key.typed()) {
            _ if modes.as_ref().is_some_and(|it| it.doubles_operator(&keys)) => {
                vec![Action::new(WHOLE_LINES)]
            }
            (Lookup::Bound(binding), _) => binding.actions.clone(),
            (Lookup::Prefix, _) => {
                self.pending_keys = keys;
                return Ok(());
            }
            (Lookup::Unbound, Some(ch)) if keys.len() == 1 && mode.is_none_or(Mode::types) => {
                let is_replacing = mode == Some(Mode::Replace);
                let command = if is_replacing { OVERTYPE } else { INSERT_TEXT };
                vec![Action::with_argument(command, ch)]
            }
            (Lookup::Unbound, _) if focus != Focus::Buffer => return Ok(()),
            (Lookup::Unbound, _) if key.code == KeyCode::Esc => {
                self.abandon_command();
                return Ok(());
            }
            (Lookup::Unbound, _) => return Err(CommandError::DoesNothingHere(spell(&keys))),
        };
        if let Some(modes) = modes {
            modes.complete(&mut actions);
        }
        self.last_keys = keys;
        self.actions.extend(actions);
        Ok(())
    }

    fn supply_character(&mut self, mut action: Action, key: Key) -> CommandResult {
        let is_literal = self
            .bindings
            .command(action.command)
            .is_some_and(|command| command.takes_any_key);
        match recording::character_of(key) {
            Some('\x1B' | '\x03') if !is_literal => self.abandon_command(),
            Some(ch) => {
                action.argument = Some(ch.into());
                self.actions.push_back(action);
            }
            None => return Err(CommandError::DoesNothingHere(key.to_string())),
        }
        Ok(())
    }

    /// Runs an action as soon as the present one is over.
    pub fn run_next(&mut self, action: Action) {
        self.actions.push_front(action);
    }

    /// The next action to run once. One with a count is given that many times, unless its command
    /// takes the count itself.
    pub fn next_action(&mut self) -> Option<Action> {
        let mut action = self.actions.pop_front()?;
        let takes_count = || {
            self.bindings
                .command(action.command)
                .is_some_and(|it| it.takes_count)
        };
        if let Some(count) = action.count
            && !takes_count()
        {
            action.count = None;
            if let Some(left) = NonZeroUsize::new(count.get() - 1) {
                self.actions.push_front(Action {
                    count: Some(left),
                    ..action.clone()
                });
            }
        }
        Some(action)
    }

    /// Whether the last key has asked for more than has been run.
    pub fn has_actions(&self) -> bool {
        !self.actions.is_empty()
    }

    /// Takes the rest of what the last key asked for.
    pub fn take_actions(&mut self) -> VecDeque<Action> {
        std::mem::take(&mut self.actions)
    }

    /// Forgets the command being typed, and the rest of what the last key asked for.
    pub fn abandon_command(&mut self) {
        self.actions.clear();
        self.pending_keys.clear();
        self.awaiting = None;
        self.modes = self.mode().map(Modes::new);
        self.follow_mode();
    }
}

/// Recording macros.
impl InputState {
    pub fn action_recording(&mut self) -> &mut Option<ActionRecording> {
        &mut self.action_recording
    }

    /// Keeps the action that is running out of the macro being recorded.
    pub fn forget_running_action(&mut self) {
        if let Some(recording) = &mut self.action_recording {
            recording.forget_running();
        }
    }

    pub fn record_keys(&mut self, register: char) {
        let keys = Vec::new();
        self.key_recording = Some(KeyRecording { register, keys });
    }

    /// Ends the recording, without the keys that asked for that.
    pub fn take_key_recording(&mut self) -> Option<KeyRecording> {
        let mut recording = self.key_recording.take()?;
        if recording.keys.ends_with(&self.last_keys) {
            let length = recording.keys.len() - self.last_keys.len();
            recording.keys.truncate(length);
        }
        Some(recording)
    }

    /// What the status line says while a macro is being recorded.
    pub fn recording_label(&self) -> Option<String> {
        match &self.key_recording {
            Some(recording) => Some(format!("recording @{}", recording.register)),
            None => self.action_recording.as_ref().map(|_| "recording".into()),
        }
    }
}

#[cfg(test)]
mod tests;
