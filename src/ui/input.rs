//! Reads the terminal on a thread of its own, and translates what it says into the editor's input.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Sender;

use crossterm::event::{self as terminal, KeyEventKind, KeyModifiers};
use parking_lot::Mutex;
use ratatui::layout::Rect;

use super::mouse::Mouse;
use super::paste::Burst;
use super::screen;
use crate::config::theme::{Color, Shade};
use crate::config::{Key, KeyCode};
use crate::editor::{Event, Input};
use crate::platform::terminal::{CAPS_LOCK_RAISES_CHORDS, EventReader, Report};

/// The exit status when the terminal cannot be read. With no keys, the user could not even quit.
const READ_FAILED: i32 = 1;

/// Letters of other scripts, and those that their keys have on a Latin keyboard. A legacy terminal sends the Latin
/// one in a chord. The kitty protocol sends both, and the parser keeps the other.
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
    let reader = EventReader::open()?;
    std::thread::Builder::new().spawn(move || {
        // The window may have changed before anything was listening.
        if screen::measure() != drawn {
            screen::disturb();
            let _ = events.send(Event::Input(Input::Resized));
        }
        let forward = AssertUnwindSafe(|| forward_input(reader, &events, &mouse));
        if !matches!(catch_unwind(forward), Ok(Ok(()))) {
            end(READ_FAILED);
        }
    })?;
    Ok(())
}

/// Returns when the editor has gone.
fn forward_input(
    mut reader: EventReader,
    events: &Sender<Event>,
    mouse: &Mutex<Mouse>,
) -> io::Result<()> {
    let mut burst = Burst::default();
    loop {
        let input = match reader.read(burst.timeout())? {
            None => None,
            Some(Report::Background([red, green, blue])) => {
                let _ = events.send(Event::Background(Shade::of(Color::Rgb(red, green, blue))));
                continue;
            }
            Some(Report::Event(event)) => match translate(event, mouse) {
                None => continue,
                Some(Input::Key(key)) if key.as_pasted().is_some() => {
                    burst.push(key);
                    continue;
                }
                Some(Input::Key(key)) => {
                    burst.note_command();
                    Some(Input::Key(key))
                }
                other => other,
            },
        };
        for input in burst.finish().into_iter().chain(input) {
            if events.send(Event::Input(input)).is_err() {
                return Ok(());
            }
        }
    }
}

fn translate(event: terminal::Event, mouse: &Mutex<Mouse>) -> Option<Input> {
    match event {
        terminal::Event::Key(key) => translate_key(key).map(Input::Key),
        terminal::Event::Paste(text) => Some(Input::Paste(text)),
        terminal::Event::Mouse(event) => mouse.lock().translate(event),
        terminal::Event::FocusGained => {
            screen::doubt_background();
            Some(Input::Returned)
        }
        terminal::Event::FocusLost => None,
        terminal::Event::Resize(..) => {
            screen::disturb();
            Some(Input::Resized)
        }
    }
}

fn translate_key(event: terminal::KeyEvent) -> Option<Key> {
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
    let shift = held(KeyModifiers::SHIFT) || event.code == Code::BackTab;
    let key = Key {
        code,
        ctrl,
        alt,
        shift,
    };
    Some(key.normalized())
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
