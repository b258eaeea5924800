//! The clipboards outside the editor: the system's, and the terminal's by OSC 52, which can only be written.

use std::io;
use std::sync::Arc;

use crossterm::clipboard::CopyToClipboard;
use crossterm::execute;
use parking_lot::Mutex;

use crate::config::ClipboardMode;
use crate::editor::PasteSource;
use crate::platform::terminal::has_desktop;

/// Terminals drop longer OSC 52 sequences, and some choke on them.
const MAX_TERMINAL_BYTES: usize = 1 << 20;

/// Connected on first use, and then kept: under X11 the copied text lives only as long as the connection.
#[derive(Clone, Default)]
pub struct Clipboard(Arc<Mutex<Option<arboard::Clipboard>>>);

impl Clipboard {
    /// Fails with the reason why the text did not leave the editor.
    pub fn copy(&self, text: String, mode: ClipboardMode) -> Result<(), String> {
        let to_system = || self.with_system(|system| system.set_text(text.as_str()));
        match mode {
            ClipboardMode::Auto => to_system().or_else(|_| to_terminal(&text)),
            ClipboardMode::System => to_system(),
            ClipboardMode::Terminal => to_terminal(&text),
            ClipboardMode::Internal => Ok(()),
        }
    }

    pub fn paste_source(&self) -> Option<PasteSource> {
        let clipboard = self.clone();
        has_desktop().then(|| {
            Arc::new(move || clipboard.with_system(arboard::Clipboard::get_text).ok())
                as PasteSource
        })
    }

    /// Why the system's clipboard cannot be used, if it cannot.
    pub fn check(&self) -> Result<(), String> {
        self.with_system(|_| Ok(()))
    }

    fn with_system<T>(
        &self,
        act: impl FnOnce(&mut arboard::Clipboard) -> Result<T, arboard::Error>,
    ) -> Result<T, String> {
        if !has_desktop() {
            return Err("there is no display".into());
        }
        let mut connection = self.0.lock();
        let system = match &mut *connection {
            Some(system) => system,
            none => none.insert(arboard::Clipboard::new().map_err(|error| error.to_string())?),
        };
        act(system).map_err(|error| error.to_string())
    }
}

fn to_terminal(text: &str) -> Result<(), String> {
    if text.len() > MAX_TERMINAL_BYTES {
        return Err(format!(
            "the terminal's clipboard takes at most {} MiB",
            MAX_TERMINAL_BYTES >> 20
        ));
    }
    execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))
        .map_err(|error| error.to_string())
}
