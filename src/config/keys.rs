//! Keys as keymaps spell them (`ctrl+x ctrl+s`) and as the screen shows them (`Ctrl+X Ctrl+S`).

use std::fmt;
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
    pub fn normalized(mut self) -> Key {
        let KeyCode::Char(mut ch) = self.code else {
            return self;
        };
        if self.ctrl || self.alt {
            self.shift = ch.is_ascii_uppercase() || (self.shift && ch.is_ascii_lowercase());
            ch = ch.to_ascii_lowercase();
        } else if std::mem::take(&mut self.shift) {
            ch = ch.to_ascii_uppercase();
        }
        self.code = KeyCode::Char(match (self.ctrl, ch) {
            (true, 'h') if !self.shift => {
                return Key {
                    code: KeyCode::Backspace,
                    ctrl: false,
                    ..self
                };
            }
            (true, '4') => '\\',
            (true, '5') => ']',
            (true, '6') => '^',
            (true, '7' | '_') => '/',
            _ => ch,
        });
        self
    }

    /// The character that this key types.
    pub fn typed(self) -> Option<char> {
        match self.code {
            KeyCode::Char(ch) if self.ctrl == self.alt && (!self.ctrl || ALT_GR_IS_A_CHORD) => {
                Some(ch)
            }
            _ => None,
        }
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Key, String> {
        let mut key = Key {
            code: KeyCode::Esc,
            ctrl: false,
            alt: false,
            shift: false,
        };
        let mut name = text;
        while let Some((modifier, rest)) = name.split_once('+').filter(|(_, rest)| !rest.is_empty())
        {
            match modifier.to_lowercase().as_str() {
                "ctrl" => key.ctrl = true,
                "alt" => key.alt = true,
                "shift" => key.shift = true,
                _ => return Err(format!("\"{modifier}\" is not ctrl, alt or shift")),
            }
            name = rest;
        }
        let named = NAMES
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
            .map(|(_, code)| *code);
        let function = name
            .strip_prefix(['f', 'F'])
            .and_then(|number| number.parse().ok())
            .filter(|n| (1..=24).contains(n));
        let single = name.parse::<char>().ok().map(|ch| {
            if key.ctrl || key.alt {
                ch.to_ascii_lowercase()
            } else {
                ch
            }
        });
        let code = named
            .or(function.map(KeyCode::Function))
            .or(single.map(KeyCode::Char));
        key.code = code.ok_or_else(|| format!("there is no key called \"{name}\""))?;
        Ok(key.normalized())
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (held, name) in [
            (self.ctrl, "Ctrl+"),
            (self.alt, "Alt+"),
            (self.shift, "Shift+"),
        ] {
            formatter.write_str(if held { name } else { "" })?;
        }
        match (NAMES.iter().find(|(_, code)| *code == self.code), self.code) {
            (Some((name, _)), _) => formatter.write_str(name),
            (None, KeyCode::Function(number)) => write!(formatter, "F{number}"),
            (None, KeyCode::Char(ch)) if self.ctrl || self.alt => {
                write!(formatter, "{}", ch.to_ascii_uppercase())
            }
            (None, KeyCode::Char(ch)) => write!(formatter, "{ch}"),
            (None, code) => write!(formatter, "{code:?}"),
        }
    }
}

/// A sequence of keys, for the screen.
pub fn spell(keys: &[Key]) -> String {
    keys.iter()
        .map(Key::to_string)
        .collect::<Vec<_>>()
        .join(" ")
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
        for wrong in ["", "hyper+a", "ctrl+", "f99", "ctrl+banana"] {
            assert!(wrong.parse::<Key>().is_err(), "{wrong}");
        }
    }
}
