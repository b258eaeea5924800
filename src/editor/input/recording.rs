//! The macro being recorded.
//!
//! `record-macro` keeps actions, which read well and do not depend on the keymap. vi's `q` keeps keys,
//! since its macros are text in a register, to be pasted, edited and yanked again.

use super::INSERT_TEXT;
use crate::config::{Action, Key, KeyCode};
use crate::editor::focus::Focus;

/// In a register, the name of a key that has no character stands between two of these.
const KEY_NAME_MARK: char = '\u{80}';
const ESC: char = '\x1B';

#[derive(Default)]
pub struct ActionRecording {
    actions: Vec<Action>,
    /// The last of them is the action that is running, and not one that started a macro.
    holds_running: bool,
    /// How many actions came before the user was last asked for a command.
    before_asking: Option<usize>,
}

impl ActionRecording {
    /// Adds an action that the user's key has asked for. Letters that are typed in a row become one.
    pub fn push(&mut self, action: &Action, focus: Focus) {
        let word_of = |action: &Action| {
            let is_typing = action.command == INSERT_TEXT && focus.takes_text();
            let typed = action.argument.clone().filter(|_| is_typing);
            typed.filter(|typed| typed.chars().all(char::is_alphanumeric))
        };
        self.holds_running = true;
        if let Some(last) = self.actions.last_mut()
            && let Some((start, more)) = word_of(last).zip(word_of(action))
        {
            last.argument = Some(start + &more);
        } else {
            self.actions.push(action.clone());
        }
    }

    /// Notes that the action that is running comes from a macro.
    pub fn pass_over(&mut self) {
        self.holds_running = false;
    }

    pub(super) fn forget_running(&mut self) {
        if std::mem::take(&mut self.holds_running) {
            self.actions.pop();
        }
    }

    /// Notes that the action that is running asks for a command, as the palette does.
    pub fn note_asking(&mut self) {
        self.before_asking = self.holds_running.then(|| self.actions.len() - 1);
    }

    /// Takes out that action and the typing after it. The command that was named is recorded in its place.
    pub fn forget_asking(&mut self) {
        if let Some(length) = self.before_asking.take() {
            self.actions.truncate(length);
        }
    }

    pub fn into_actions(self) -> Vec<Action> {
        self.actions
    }
}

pub struct KeyRecording {
    pub register: char,
    pub keys: Vec<Key>,
}

/// The character that a terminal sends for a key, if it sends just one.
pub fn character_of(key: Key) -> Option<char> {
    match key.code {
        _ if key.typed().is_some() => key.typed(),
        _ if key.alt || key.shift => None,
        KeyCode::Char(ch @ ('a'..='z' | '['..='^')) => Some(char::from(ch as u8 & 0x1F)),
        _ if key.ctrl => None,
        KeyCode::Enter => Some('\r'),
        KeyCode::Tab => Some('\t'),
        KeyCode::Esc => Some(ESC),
        KeyCode::Backspace => Some('\x08'),
        _ => None,
    }
}

fn key_of(ch: char) -> Key {
    let is_control = ch < ' ' && !matches!(ch, '\r' | '\t' | ESC);
    let code = match ch {
        '\r' => KeyCode::Enter,
        '\t' => KeyCode::Tab,
        ESC => KeyCode::Esc,
        '\0' => KeyCode::Char(' '),
        _ if is_control => KeyCode::Char(char::from(ch as u8 | 0x40).to_ascii_lowercase()),
        _ => KeyCode::Char(ch),
    };
    let key = Key {
        ctrl: is_control,
        ..Key::plain(code)
    };
    key.normalized()
}

/// Keys as the text of a register.
pub fn keys_to_text(keys: &[Key]) -> String {
    let spell = |&key: &Key| match character_of(key).filter(|&ch| ch != KEY_NAME_MARK) {
        Some(ch) => ch.to_string(),
        None => format!("{KEY_NAME_MARK}{key}{KEY_NAME_MARK}"),
    };
    keys.iter().map(spell).collect()
}

/// The keys that a text stands for.
pub fn keys_from_text(text: &str) -> Vec<Key> {
    let mut keys = Vec::new();
    for (index, part) in text.split(KEY_NAME_MARK).enumerate() {
        match part.parse() {
            Ok(named) if index % 2 == 1 => keys.push(named),
            _ => keys.extend(part.chars().map(key_of)),
        }
    }
    keys
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_key_survives_being_kept_as_text() {
        let names = "a A é < space enter tab esc backspace ctrl+a ctrl+] left shift+tab f5 ctrl+/";
        let keys: Vec<Key> = names.split(' ').map(|name| name.parse().unwrap()).collect();
        let text = keys_to_text(&keys);
        assert!(text.starts_with("aAé< \r\t\x1B\x08\x01\x1D"), "{text:?}");
        assert_eq!(keys_from_text(&text), keys);
    }
}
