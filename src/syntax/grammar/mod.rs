//! TextMate grammars: the model, reading it from a file, and finding the grammars that one includes.

mod check;
mod folder;
mod library;
mod model;
mod preprocess;
mod read;

pub use folder::Folder;
pub use library::Library;
pub use model::{Entry, Grammar, PLAIN_SCOPE, Rule, RuleKind, RulePattern};
pub use preprocess::compile;
pub use read::KEYS;
