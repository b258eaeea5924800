//! What the user can configure: settings, keymaps and themes. The defaults are compiled in, and the user's files
//! are laid over them one key at a time, so a mistake costs only the key that holds it.

mod action;
mod binding;
mod dirs;
mod editing;
mod editorconfig;
mod keymap;
mod keys;
mod macros;
mod settings;
mod source;
pub mod theme;

pub use action::Action;
pub use binding::{Binding, KeyContext, Signature};
pub use dirs::Dirs;
pub use editing::{Charset, Editing, FinalNewline, WIDTHS};
pub use editorconfig::EditorConfig;
pub use keymap::Keymap;
pub use keys::{Key, KeyCode, spell};
pub use macros::SavedMacros;
pub use settings::{ClipboardMode, Settings};
pub use source::{Problem, read, suggestion};
