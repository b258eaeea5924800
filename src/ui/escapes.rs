//! Terminal events, with broken escape sequences mended.
//!
//! crossterm reads `ESC ESC [ A`, which is Alt+Up in rxvt and PuTTY, as Esc and the characters `[A`. It does the same
//! when a slow link cuts a sequence after its `ESC`. Either would type into the text. The two cannot be told apart,
//! so both become Esc and the plain key, which changes nothing.

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use crossterm::event::{self as terminal, Event, KeyCode, KeyEvent, KeyModifiers};

/// No person types the parts of a sequence this fast.
const GAP: Duration = Duration::from_millis(25);

#[derive(Default)]
pub struct Reader {
    last_was_escape: bool,
    /// What was read ahead, and turned out to be no sequence.
    held: VecDeque<Event>,
}

impl Reader {
    /// Waits for an event.
    pub fn read(&mut self) -> io::Result<Event> {
        let follows_escape = self.last_was_escape && terminal::poll(GAP)?;
        let event = self.held.pop_front().map_or_else(terminal::read, Ok)?;
        self.last_was_escape = event == key(KeyCode::Esc);
        if !(follows_escape && event == key(KeyCode::Char('['))) {
            return Ok(event);
        }
        while terminal::poll(GAP)? {
            self.held.push_back(terminal::read()?);
            match self.held.back().and_then(character) {
                Some('0'..='?') => {}
                Some(last @ '@'..='~') => {
                    self.held.clear();
                    return Ok(key(cursor_key(last)));
                }
                _ => break,
            }
        }
        Ok(event)
    }
}

fn key(code: KeyCode) -> Event {
    Event::Key(KeyEvent::from(code))
}

fn character(event: &Event) -> Option<char> {
    event
        .as_key_press_event()
        .filter(|key| (key.modifiers - KeyModifiers::SHIFT).is_empty())?
        .code
        .as_char()
}

fn cursor_key(last: char) -> KeyCode {
    match last {
        'A' => KeyCode::Up,
        'B' => KeyCode::Down,
        'C' => KeyCode::Right,
        'D' => KeyCode::Left,
        'F' => KeyCode::End,
        'H' => KeyCode::Home,
        _ => KeyCode::Null,
    }
}
