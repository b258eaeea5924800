//! Keys as keymaps spell them (`ctrl+x ctrl+s`) and as the screen shows them (`Ctrl+X Ctrl+S`).

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::platform::terminal::ALT_GR_IS_A_CHORD;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyCode {
    Char(char),
    Function(u8),
    Enter,
    Tab,
    Esc,
    Backspace,
    Delete,
    Insert,
    Left,
    Right,
    Up,
    Down,
    Home,
    End,
    PageUp,
    PageDown,
}

const FUNCTION_KEYS: RangeInclusive<u8> = 1..=24;
const NAMES: [(&str, KeyCode); 15] = [
    ("Space", KeyCode::Char(' ')),
    ("Enter", KeyCode::Enter),
    ("Tab", KeyCode::Tab),
    ("Esc", KeyCode::Esc),
    ("Backspace", KeyCode::Backspace),
    ("Delete", KeyCode::Delete),
    ("Insert", KeyCode::Insert),
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PageUp", KeyCode::PageUp),
    ("PageDown", KeyCode::PageDown),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub code: KeyCode,
    pub ctrl: bool,
    pub alt: bool,
    pub shift: bool,
}

impl Key {
    /// With no modifier.
    pub fn plain(code: KeyCode) -> Key {
        Key {
            code,
            ctrl: false,
            alt: false,
            shift: false,
        }
    }

    /// For a key that terminals send as Esc and another key: that other key.
    pub fn without_alt(self) -> Option<Key> {
        use KeyCode::{Backspace, Char, Enter, Tab};
        let is_two = self.alt && matches!(self.code, Char(_) | Enter | Tab | Backspace);
        (is_two && self.typed().is_none()).then(|| Key { alt: false, ..self }.normalized())
    }

    /// The character of a pasted text that a terminal sends as this key, if there is one.
    pub fn as_pasted(self) -> Option<char> {
        let is_plain = !self.ctrl && !self.alt && !self.shift;
        match self.code {
            KeyCode::Enter if is_plain => Some('\r'),
            KeyCode::Tab if is_plain => Some('\t'),
            KeyCode::Char('j') if self.ctrl && !self.alt && !self.shift => Some('\n'),
            _ => self.typed(),
        }
    }

    /// The one spelling of a key that terminals report in several ways. Typed characters carry their own case;
    /// in a chord a letter is lower case and Shift is apart.
    pub fn normalized(self) -> Key {
        let KeyCode::Char(ch) = self.code else {
            return self;
        };
        if !self.is_chord() {
            let typed = if self.shift {
                ch.to_ascii_uppercase()
            } else {
                ch
            };
            return Key {
                code: KeyCode::Char(typed),
                shift: false,
                ..self
            };
        }
        let shift = ch.is_ascii_uppercase() || (self.shift && ch.is_ascii_lowercase());
        let ch = ch.to_ascii_lowercase();
        if self.ctrl && ch == 'h' && !shift {
            return Key {
                code: KeyCode::Backspace,
                ctrl: false,
                shift,
                ..self
            };
        }
        let ch = if self.ctrl {
            usual_name_of_control(ch)
        } else {
            ch
        };
        Key {
            code: KeyCode::Char(ch),
            shift,
            ..self
        }
    }

    fn is_chord(self) -> bool {
        self.ctrl || self.alt
    }

    /// The character that this key types.
    pub fn typed(self) -> Option<char> {
        let is_alt_gr = self.ctrl && self.alt && ALT_GR_IS_A_CHORD;
        match self.code {
            KeyCode::Char(ch) if !self.is_chord() || is_alt_gr => Some(ch),
            _ => None,
        }
    }
}

/// Terminals send one control code for several keys, and report it under the name of a digit.
fn usual_name_of_control(ch: char) -> char {
    match ch {
        '4' => '\\',
        '5' => ']',
        '6' => '^',
        '7' | '_' => '/',
        _ => ch,
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum KeyError {
    #[error("\"{0}\" is not ctrl, alt or shift")]
    UnknownModifier(String),
    #[error("there is no key called \"{0}\"")]
    UnknownKey(String),
}

impl FromStr for Key {
    type Err = KeyError;

    fn from_str(text: &str) -> Result<Key, KeyError> {
        let mut key = Key::plain(KeyCode::Esc);
        let mut name = text;
        // A plus at the end is the key itself.
        while let Some((modifier, rest)) = name.split_once('+')
            && !rest.is_empty()
        {
            match modifier.to_lowercase().as_str() {
                "ctrl" => key.ctrl = true,
                "alt" => key.alt = true,
                "shift" => key.shift = true,
                _ => return Err(KeyError::UnknownModifier(modifier.to_owned())),
            }
            name = rest;
        }
        key.code = match KeyCode::named(name) {
            // `Ctrl+S` is how people write it, and means no Shift.
            Some(KeyCode::Char(ch)) if key.is_chord() => KeyCode::Char(ch.to_ascii_lowercase()),
            Some(code) => code,
            None => return Err(KeyError::UnknownKey(name.to_owned())),
        };
        Ok(key.normalized())
    }
}

impl KeyCode {
    fn named(name: &str) -> Option<KeyCode> {
        if let Ok(ch) = name.parse() {
            return Some(KeyCode::Char(ch));
        }
        if let Some((_, code)) = NAMES
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
        {
            return Some(*code);
        }
        let number = name.strip_prefix(['f', 'F'])?.parse().ok()?;
        FUNCTION_KEYS
            .contains(&number)
            .then_some(KeyCode::Function(number))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (is_held, name) in [
            (self.ctrl, "Ctrl+"),
            (self.alt, "Alt+"),
            (self.shift, "Shift+"),
        ] {
            if is_held {
                formatter.write_str(name)?;
            }
        }
        if let Some((name, _)) = NAMES.iter().find(|(_, code)| *code == self.code) {
            return formatter.write_str(name);
        }
        match self.code {
            KeyCode::Function(number) => write!(formatter, "F{number}"),
            KeyCode::Char(ch) if self.is_chord() => {
                write!(formatter, "{}", ch.to_ascii_uppercase())
            }
            KeyCode::Char(ch) => write!(formatter, "{ch}"),
            code => write!(formatter, "{code:?}"),
        }
    }
}

/// A sequence of keys, for the screen. Characters that follow each other stand together, as in `gg`.
pub fn spell(keys: &[Key]) -> String {
    let is_character = |key: &Key| key.typed().is_some_and(|ch| ch != ' ');
    let runs = keys.chunk_by(|one, next| is_character(one) && is_character(next));
    let runs = runs.map(|run| run.iter().map(Key::to_string).collect::<String>());
    runs.collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_key_are_equal() {
        for (written, shown) in [
            ("ctrl+s", "Ctrl+S"),
            ("CTRL+S", "Ctrl+S"),
            ("shift+alt+up", "Alt+Shift+Up"),
            ("ctrl+7", "Ctrl+/"),
            ("ctrl+h", "Backspace"),
            ("alt++", "Alt++"),
            ("shift+a", "A"),
            ("f12", "F12"),
            ("f", "f"),
            ("ctrl+space", "Ctrl+Space"),
        ] {
            assert_eq!(
                written.parse::<Key>().map(|key| key.to_string()).as_deref(),
                Ok(shown)
            );
        }
    }

    #[test]
    fn what_names_no_key_is_refused() {
        for wrong in ["", "hyper+a", "ctrl+", "f99", "ctrl+banana"] {
            assert!(wrong.parse::<Key>().is_err(), "{wrong}");
        }
    }
}
