//! Reads the terminal on a thread of its own, and translates what it says into the editor's input.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use crossterm::event::{
    self as terminal, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use parking_lot::Mutex;
use ratatui::layout::{Position, Rect};

use super::canvas::{Region, Regions};
use super::{escapes, screen};
use crate::config::{Key, KeyCode};
use crate::editor::{Event, Gesture, Input, Spot};
use crate::platform::terminal::CAPS_LOCK_RAISES_CHORDS;

const DOUBLE_CLICK: Duration = Duration::from_millis(400);

/// Letters of other scripts, and those that their keys have on a Latin keyboard. A legacy terminal sends the Latin
/// one in a chord. The kitty protocol sends both, and crossterm keeps the other.
const LAYOUTS: [(&str, &str); 2] = [
    ("йцукенгшщзфыівапролдячсмить", "qwertyuiopassdfghjklzxcvbnm"),
    ("ςερτυθιοπασδφγηξκλζχψωβνμ", "wertyuiopasdfghjklzxcvbnm"),
];

/// Starts the thread. It calls `end` if the terminal cannot be read. `drawn` is the area of the first frame.
pub fn listen(
    events: Sender<Event>,
    mouse: Arc<Mutex<Mouse>>,
    drawn: Rect,
    end: fn(i32),
) -> io::Result<()> {
    let read = move || {
        // crossterm hears of a resize only from its first poll on.
        if terminal::poll(Duration::ZERO).is_ok() && screen::measure() != drawn {
            screen::disturb();
            let _ = events.send(Event::Input(Input::Resized));
        }
        let mut reader = escapes::Reader::default();
        loop {
            let input = match reader.read() {
                Ok(terminal::Event::Key(key)) => translate(key).map(Input::Key),
                Ok(terminal::Event::Paste(text)) => Some(Input::Paste(text)),
                Ok(terminal::Event::Mouse(event)) => mouse.lock().translate(event),
                Ok(terminal::Event::FocusGained) => Some(Input::Returned),
                Ok(terminal::Event::FocusLost) => None,
                Ok(terminal::Event::Resize(..)) => {
                    screen::disturb();
                    Some(Input::Resized)
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => None,
                Err(_) => return end(1),
            };
            if input.is_some_and(|input| events.send(Event::Input(input)).is_err()) {
                return;
            }
        }
    };
    // With no keys, the user could not even quit.
    let read_or_end = move || catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| end(1));
    std::thread::Builder::new().spawn(read_or_end).map(drop)
}

fn translate(event: terminal::KeyEvent) -> Option<Key> {
    use terminal::KeyCode as Code;
    let held = |modifier: KeyModifiers| event.modifiers.intersects(modifier);
    let ctrl = held(KeyModifiers::CONTROL | KeyModifiers::SUPER);
    let alt = held(KeyModifiers::ALT | KeyModifiers::META);
    let code = match event.code {
        _ if event.kind == KeyEventKind::Release => return None,
        // Both together may be AltGr, which types the character.
        Code::Char(ch) if ctrl != alt => KeyCode::Char(in_chord(ch)),
        Code::Char(ch) => KeyCode::Char(ch),
        Code::F(number) => KeyCode::Function(number),
        Code::Enter => KeyCode::Enter,
        Code::Tab | Code::BackTab => KeyCode::Tab,
        Code::Esc => KeyCode::Esc,
        Code::Backspace => KeyCode::Backspace,
        Code::Delete => KeyCode::Delete,
        Code::Insert => KeyCode::Insert,
        Code::Left => KeyCode::Left,
        Code::Right => KeyCode::Right,
        Code::Up => KeyCode::Up,
        Code::Down => KeyCode::Down,
        Code::Home => KeyCode::Home,
        Code::End => KeyCode::End,
        Code::PageUp => KeyCode::PageUp,
        Code::PageDown => KeyCode::PageDown,
        _ => return None,
    };
    Some(
        Key {
            code,
            ctrl,
            alt,
            shift: held(KeyModifiers::SHIFT) || event.code == Code::BackTab,
        }
        .normalized(),
    )
}

/// The character of a chord, as keymaps spell it.
fn in_chord(ch: char) -> char {
    let latin = LAYOUTS
        .iter()
        .flat_map(|(own, latin)| own.chars().zip(latin.chars()))
        .find(|&(own, _)| own == ch);
    let ch = latin.map_or(ch, |(_, latin)| latin);
    if CAPS_LOCK_RAISES_CHORDS {
        ch.to_ascii_lowercase()
    } else {
        ch
    }
}

#[derive(Default)]
pub struct Mouse {
    /// Of the last frame.
    pub regions: Regions,
    /// The last press, and how many in a row it made.
    pressed: Option<(Position, Instant, u8)>,
    /// Where the drag began. It goes on in that region wherever the pointer goes.
    dragged: Option<(Rect, Region)>,
}

impl Mouse {
    pub fn translate(&mut self, event: MouseEvent) -> Option<Input> {
        let at = Position::new(event.column, event.row);
        let mut under = self
            .regions
            .iter()
            .rfind(|(area, _)| area.contains(at))
            .cloned();
        let gesture = match event.kind {
            MouseEventKind::ScrollDown => Gesture::Wheel(1),
            MouseEventKind::ScrollUp => Gesture::Wheel(-1),
            MouseEventKind::Drag(MouseButton::Left) => {
                under = Some(self.dragged.clone()?);
                Gesture::Extend
            }
            MouseEventKind::Down(MouseButton::Left) => {
                let again = self
                    .pressed
                    .filter(|(place, time, _)| *place == at && time.elapsed() < DOUBLE_CLICK);
                let clicks = again.map_or(1, |(.., clicks)| clicks % 3 + 1);
                self.pressed = Some((at, Instant::now(), clicks));
                self.dragged = under.clone();
                match event.modifiers {
                    KeyModifiers::NONE => Gesture::Press(clicks),
                    KeyModifiers::SHIFT => Gesture::Extend,
                    _ => Gesture::Add,
                }
            }
            _ => return None,
        };
        Some(Input::Pointer(
            under.map_or(Spot::Nothing, |(area, region)| region.spot(area, at)),
            gesture,
        ))
    }
}
