//! Recognises a paste from a terminal that does not mark one: the Windows console, and any without bracketed paste.
//!
//! Such a paste arrives as keys. Pressing them would add the automatic indentation to the text's own, line after line.
//! Speed alone does not show a paste, since keys typed ahead over a slow link come in bursts too, and those must act
//! as they do one by one. So a burst is a paste only if it also looks like one: a line in it brings its own
//! indentation, or it is longer than anyone types ahead.

use std::time::{Duration, Instant};

use crate::config::Key;
use crate::editor::Input;

/// Keys closer together than this belong to one burst. A key that is held down repeats more slowly.
const KEY_GAP: Duration = Duration::from_millis(8);
/// Once a burst is known to be a paste, it lasts through a pause this long.
const PASTE_GAP: Duration = Duration::from_millis(50);
/// A burst of this many keys is a paste if it has a line break or a tab anywhere.
const LONG_BURST: usize = 1024;

/// The keys of text that have arrived together, and have not yet gone to the editor.
#[derive(Default)]
pub struct Burst {
    keys: Vec<Key>,
    last_arrival: Option<Instant>,
    /// The last key came on the heels of another.
    is_fast: bool,
    /// A key that is no text has come in this run of fast keys, so they were typed ahead.
    has_command: bool,
    has_break_or_tab: bool,
    has_indented_line: bool,
}

impl Burst {
    /// How long to wait for another key before calling [`Burst::finish`]. Typing is never held back.
    pub fn timeout(&self) -> Option<Duration> {
        if self.keys.is_empty() {
            None
        } else if self.is_paste() {
            Some(PASTE_GAP)
        } else if self.is_fast && self.has_break_or_tab && !self.has_command {
            Some(KEY_GAP)
        } else {
            Some(Duration::ZERO)
        }
    }

    /// Adds a key that stands for a character of text.
    pub fn push(&mut self, key: Key) {
        let previous = self.keys.last().and_then(|key| key.as_pasted());
        let starts_line = matches!(previous, Some('\r' | '\n'));
        let ch = key.as_pasted();
        self.has_indented_line |= starts_line && matches!(ch, Some(' ' | '\t'));
        self.has_break_or_tab |= matches!(ch, Some('\r' | '\n' | '\t'));
        self.note_arrival();
        self.keys.push(key);
    }

    /// Notes a key that stands for no character, such as Ctrl+F.
    pub fn note_command(&mut self) {
        self.note_arrival();
        self.has_command = true;
    }

    fn note_arrival(&mut self) {
        let last_arrival = self.last_arrival.replace(Instant::now());
        self.is_fast = last_arrival.is_some_and(|time| time.elapsed() < KEY_GAP);
        self.has_command &= self.is_fast;
    }

    /// Ends the burst, and gives it as the editor's input.
    pub fn finish(&mut self) -> Vec<Input> {
        let is_paste = self.is_paste();
        let keys = std::mem::take(&mut self.keys);
        self.has_break_or_tab = false;
        self.has_indented_line = false;
        if is_paste {
            vec![Input::LikelyPaste(keys)]
        } else {
            keys.into_iter().map(Input::Key).collect()
        }
    }

    fn is_paste(&self) -> bool {
        self.has_indented_line || self.has_break_or_tab && self.keys.len() >= LONG_BURST
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_typed_ahead_after_a_command_are_not_held_back() {
        let mut burst = Burst::default();
        burst.note_command();
        // As if no time passed, however busy the machine is.
        for name in ["a", "enter"] {
            burst.last_arrival = Some(Instant::now() + PASTE_GAP * 1000);
            burst.push(name.parse().unwrap());
        }
        assert!(burst.is_fast);
        assert_eq!(burst.timeout(), Some(Duration::ZERO));
    }
}
