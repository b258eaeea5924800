//! The vi keymap. Keys are written as in Vim's manual here: `<Esc>`, `<C-v>`, `<lt>`.

mod corners;
mod editor;
mod keys;
mod monkey;
mod oracle;

use super::{Session, character};
use crate::editor::Input;

const SETTINGS: &str = "keymap = 'vi'\nauto_pairs = false\n";
/// Without this, the indentation would be guessed from each text.
const EDITORCONFIG: &str = "root = true\n[*]\nindent_style = space\nindent_size = 4\n";

fn inputs_of(mut keys: &str) -> Vec<Input> {
    let mut inputs = Vec::new();
    while let Some(ch) = keys.chars().next() {
        let named = keys.strip_prefix('<').and_then(|rest| rest.split_once('>'));
        let named = named
            .filter(|(name, _)| name.len() > 1)
            .and_then(|(name, rest)| {
                let name = match name {
                    "lt" => "<".to_owned(),
                    "BS" => "backspace".to_owned(),
                    "Del" => "delete".to_owned(),
                    name => name.replacen("C-", "ctrl+", 1).replacen("A-", "alt+", 1),
                };
                Some((Input::Key(name.parse().ok()?), rest))
            });
        let (input, rest) = named.unwrap_or_else(|| (character(ch), &keys[ch.len_utf8()..]));
        inputs.push(input);
        keys = rest;
    }
    inputs
}

impl Session {
    fn in_vi(name: &str, text: &str) -> Session {
        Session::with(&[
            (name, text),
            ("config/config.toml", SETTINGS),
            (".editorconfig", EDITORCONFIG),
        ])
    }

    /// Each key comes once the last has had its effect, so that no Esc stops any work.
    fn vi(&mut self, keys: &str) -> &mut Session {
        for input in inputs_of(keys) {
            if self.input(input).editor.is_busy() {
                self.settle();
            }
        }
        self
    }

    /// The text, with `‸` typed at the cursor.
    fn with_caret(&mut self) -> String {
        self.vi("<Esc>i‸<Esc>").text()
    }
}
