//! The process and its terminal: input, signals, job control, and running a shell command.

#[cfg(unix)]
mod decoder;
mod multiplexer;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::sync::atomic::AtomicBool;

pub use multiplexer::Multiplexer;
pub use system::*;

/// Whether the console reports a character typed with AltGr as Ctrl and Alt.
pub const ALT_GR_IS_A_CHORD: bool = cfg!(windows);
/// Whether a capital in a chord may come from Caps Lock, so that only the reported modifiers tell of Shift.
pub const CAPS_LOCK_RAISES_CHORDS: bool = cfg!(windows);

/// Asks the terminal for the colour of its background. The Windows console would pass the answer on as keys.
pub const BACKGROUND_QUERY: &[u8] = if cfg!(windows) {
    b""
} else {
    b"\x1b]11;?\x1b\\"
};

/// What a terminal says.
#[derive(Debug)]
pub enum Report {
    Event(crossterm::event::Event),
    /// The red, green and blue of its background.
    #[cfg_attr(windows, allow(dead_code, reason = "Windows is not asked"))]
    Background([u8; 3]),
}

/// Whether the user presses Esc and then other keys all the time, as in vi. Bytes that could be a
/// function key are then likelier to be Esc and some text. The thread that reads the terminal has
/// no other way to ask.
pub static ESC_PRECEDES_TEXT: AtomicBool = AtomicBool::new(false);

/// What the system asks of the process.
#[derive(Clone, Copy)]
#[cfg_attr(windows, allow(dead_code, reason = "Windows sends no signals"))]
pub enum Signal {
    /// Exit with this status.
    Terminate(i32),
    /// Give the terminal back, and call [`stop_self`].
    Stop,
    /// Go on after a stop.
    Continue,
    Resize,
}
