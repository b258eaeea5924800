//! The clipboards outside the editor: the system's, and the terminal's by OSC 52, which can only be written.

use std::io::{self, Write};
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use parking_lot::Mutex;

use crate::config::ClipboardMode;
use crate::editor::PasteSource;
use crate::platform::terminal::{Multiplexer, has_desktop};

/// Terminals drop longer OSC 52 sequences, and some choke on them.
const MAX_TERMINAL_BYTES: usize = 1 << 20;
/// tmux drops a sequence of over 1 MiB, and base64 makes a text a third longer.
const MAX_TMUX_BYTES: usize = 750 << 10;
/// GNU screen prints what does not fit its buffer for one sequence, which in old versions holds 256 bytes.
const SCREEN_CHUNK_BYTES: usize = 200;

/// Why a text did not leave the editor.
#[derive(Debug, thiserror::Error)]
pub enum ClipboardError {
    #[error("there is no display")]
    NoDisplay,
    #[error(transparent)]
    System(#[from] arboard::Error),
    #[error("the terminal's clipboard takes at most {} MiB", MAX_TERMINAL_BYTES >> 20)]
    TooLargeForTerminal,
    #[error("tmux takes at most {} KiB", MAX_TMUX_BYTES >> 10)]
    TooLargeForTmux,
    #[error(transparent)]
    Terminal(#[from] io::Error),
}

/// Connected on first use, and then kept: under X11 the copied text lives only as long as the connection.
#[derive(Clone, Default)]
pub struct Clipboard(Arc<Mutex<Option<arboard::Clipboard>>>);

impl Clipboard {
    pub fn copy(&self, text: &str, mode: ClipboardMode) -> Result<(), ClipboardError> {
        let to_system = || self.with_system(|system| system.set_text(text));
        match mode {
            ClipboardMode::Auto => to_system().or_else(|_| to_terminal(text)),
            ClipboardMode::System => to_system(),
            ClipboardMode::Terminal => to_terminal(text),
            ClipboardMode::Internal => Ok(()),
        }
    }

    pub fn paste_source(&self) -> Option<PasteSource> {
        if !has_desktop() {
            return None;
        }
        let clipboard = self.clone();
        let read = move || clipboard.with_system(arboard::Clipboard::get_text).ok();
        Some(Arc::new(read))
    }

    /// Fails if the system's clipboard cannot be used.
    pub fn check(&self) -> Result<(), ClipboardError> {
        self.with_system(|_| Ok(()))
    }

    fn with_system<T>(
        &self,
        act: impl FnOnce(&mut arboard::Clipboard) -> Result<T, arboard::Error>,
    ) -> Result<T, ClipboardError> {
        if !has_desktop() {
            return Err(ClipboardError::NoDisplay);
        }
        let mut connection = self.0.lock();
        let system = match &mut *connection {
            Some(system) => system,
            None => connection.insert(arboard::Clipboard::new()?),
        };
        Ok(act(system)?)
    }
}

fn to_terminal(text: &str) -> Result<(), ClipboardError> {
    let multiplexer = Multiplexer::current();
    if multiplexer == Some(Multiplexer::Tmux) && text.len() > MAX_TMUX_BYTES {
        return Err(ClipboardError::TooLargeForTmux);
    }
    if text.len() > MAX_TERMINAL_BYTES {
        return Err(ClipboardError::TooLargeForTerminal);
    }
    let request = format!("\x1b]52;c;{}", BASE64_STANDARD.encode(text));
    let bytes = if multiplexer == Some(Multiplexer::Screen) {
        // The usual terminator, `ESC \`, would end the wrapper instead.
        wrap_for_screen(&(request + "\x07"))
    } else {
        (request + "\x1b\\").into_bytes()
    };
    let mut terminal = io::stdout().lock();
    terminal.write_all(&bytes)?;
    Ok(terminal.flush()?)
}

/// GNU screen knows no OSC 52, but hands the content of a device control string on to the terminal around it.
fn wrap_for_screen(sequence: &str) -> Vec<u8> {
    let chunks = sequence.as_bytes().chunks(SCREEN_CHUNK_BYTES);
    chunks
        .flat_map(|chunk| [b"\x1bP", chunk, b"\x1b\\"].concat())
        .collect()
}
