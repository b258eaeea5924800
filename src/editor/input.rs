//! From input to commands: the queue behind a job, key sequences, and typing.

use super::commands::{self, Command};
use super::jobs::GRACE;
use super::{Editor, Focus, Gesture, Spot};
use crate::config::{Binding, Key, KeyCode, spell};

#[derive(Clone, Debug)]
pub enum Input {
    Key(Key),
    Paste(String),
    /// Keys that came too fast to be typed, and look like pasted text: a terminal without bracketed paste sends this.
    /// In a buffer they are pasted. Anywhere else they are pressed one by one, since Tab and Enter mean more there.
    LikelyPaste(Vec<Key>),
    Pointer(Spot, Gesture),
    /// The terminal got the focus back.
    Returned,
    Resized,
}

impl Editor {
    /// Acts on queued input until a job must be waited for.
    pub(super) fn take_input(&mut self) {
        loop {
            if self
                .jobs
                .first()
                .is_some_and(|job| job.started.elapsed() >= GRACE)
                && let Some(index) = self.queued_cancel()
            {
                self.queue.remove(index);
                self.cancel_jobs();
            }
            if self.jobs.is_empty() && self.open_next() {
                continue;
            }
            if !self.jobs.is_empty() || self.is_quitting() {
                return;
            }
            let Some(input) = self.queue.pop_front() else {
                return;
            };
            self.act_on(input);
        }
    }

    fn is_quitting(&self) -> bool {
        matches!(self.requests.last(), Some(super::Request::Quit(_)))
    }

    pub(super) fn queued_cancel(&self) -> Option<usize> {
        self.queue.iter().position(|input| {
            matches!(input, Input::Key(key) if key.code == KeyCode::Esc
                || self.bound_to(&[*key]).is_some_and(|command| command.name == "cancel"))
        })
    }

    fn act_on(&mut self, input: Input) {
        if matches!(
            input,
            Input::Key(_)
                | Input::Paste(_)
                | Input::LikelyPaste(_)
                | Input::Pointer(_, Gesture::Press(_))
        ) {
            self.message = None;
            self.disk.input_came();
            self.last_input = std::time::Instant::now();
        }
        match input {
            Input::Key(key) => self.press(key),
            Input::Paste(text) => self.paste_from_terminal(&text),
            Input::LikelyPaste(keys) => self.paste_or_press(keys),
            Input::Pointer(spot, gesture) => self.point(spot, gesture),
            Input::Returned => self.disk.check_soon(),
            Input::Resized => self.view_mut().reveal = super::view::Reveal::Near,
        }
    }

    fn paste_or_press(&mut self, keys: Vec<Key>) {
        if self.focus() == Focus::Buffer && self.pending_keys.is_empty() {
            let text: String = keys.into_iter().filter_map(Key::as_pasted).collect();
            self.paste_from_terminal(&text);
        } else {
            // Through the queue, since any of them may start a job that the rest must wait for.
            for key in keys.into_iter().rev() {
                self.queue.push_front(Input::Key(key));
            }
        }
    }

    fn press(&mut self, key: Key) {
        let mut keys = std::mem::take(&mut self.pending_keys);
        keys.push(key);
        let goes_on =
            |binding: &Binding| binding.keys.len() > keys.len() && binding.keys.starts_with(&keys);
        if let Some(command) = self.bound_to(&keys) {
            self.execute(command);
        } else if self.live_bindings(self.focus()).any(goes_on) {
            self.pending_keys = keys;
        } else if let (Some(ch), 1) = (key.typed(), keys.len()) {
            match self.focus() {
                Focus::Question => self.answer_by_letter(ch),
                Focus::Results => {}
                _ => commands::type_character(self, ch),
            }
            self.last_command = "";
        } else if self.focus() == Focus::Buffer && key.code != KeyCode::Esc {
            self.inform(format!("{} does nothing here", spell(&keys)));
        }
    }

    pub(super) fn execute(&mut self, command: &Command) {
        (command.run)(self);
        self.last_command = command.name;
    }

    fn live_bindings(&self, focus: Focus) -> impl Iterator<Item = &Binding> {
        self.setup.keymap.within(focus.contexts())
    }

    fn bound_to(&self, keys: &[Key]) -> Option<&'static Command> {
        self.bound_in(self.focus(), keys)
    }

    /// The command that a key sequence runs under a focus.
    pub fn bound_in(&self, focus: Focus, keys: &[Key]) -> Option<&'static Command> {
        let named = self
            .live_bindings(focus)
            .filter(|binding| binding.keys == keys);
        named
            .filter_map(|binding| commands::named(binding.command))
            .find(|command| command.scope.covers(focus))
    }

    /// The key sequences that run a command under a focus, the one to advertise first.
    pub fn keys_for<'a>(&'a self, name: &'a str, focus: Focus) -> impl Iterator<Item = &'a [Key]> {
        let candidates = self
            .live_bindings(focus)
            .filter(move |binding| binding.command == name);
        candidates
            .map(|binding| &binding.keys[..])
            .filter(move |keys| {
                self.bound_in(focus, keys)
                    .is_some_and(|command| command.name == name)
            })
    }

    /// How to tell the user to run a command: by its key, or else by its name.
    pub(super) fn how_to(&self, name: &str) -> String {
        let home = commands::named(name).map_or(Focus::Buffer, |command| command.scope.home());
        self.keys_for(name, home)
            .next()
            .map_or_else(|| format!("the command {name}"), spell)
    }
}
