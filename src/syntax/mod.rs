//! Language modes, all driven by the engine: grammars and their tokenizer, highlighting, folds,
//! indentation and snippets.

mod brief;
pub mod comment;
pub mod document;
mod folds;
pub mod grammar;
mod highlighter;
pub mod indent;
mod languages;
mod lines;
pub mod node;
mod outline;
mod overlay;
mod palette;
mod scope_filter;
mod scoped_lines;
pub mod snippet;
pub mod tokenizer;

pub use folds::{Fold, folds};
pub use highlighter::Highlighter;
pub use languages::{Language, Languages, SnippetDefinition, VERSION};
pub use lines::LineReader;
pub use overlay::{HighlightPatterns, HighlightRule};
pub use palette::Palette;
pub use scope_filter::{ScopeFilter, ScopeRanges};
