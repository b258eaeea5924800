//! Language modes, all driven by the engine: grammars and their tokenizer, highlighting, folds,
//! indentation and snippets.

mod bad_pattern;
pub mod comment;
pub mod document;
mod folds;
pub mod grammar;
mod headings;
mod highlight_patterns;
mod highlighter;
pub mod indent;
mod languages;
mod lines;
pub mod node;
mod outline;
mod pairs;
mod palette;
mod probe;
mod scope_filter;
mod scoped_lines;
pub mod snippet;
mod symbols;
mod time_limit;
pub mod tokenizer;

pub use bad_pattern::BadPattern;
pub use folds::{Fold, folds};
pub use highlight_patterns::{HighlightPatterns, HighlightRule};
pub use highlighter::{Highlighter, TokensId};
pub use languages::{
    ANY_LANGUAGE, Language, Languages, SnippetDefinition, UnknownLanguage, VERSION,
};
pub use lines::LineReader;
pub use pairs::{Pair, Pairing};
pub use palette::Palette;
pub use probe::Probe;
pub use scope_filter::{ScopeFilter, ScopeRanges};
pub use scoped_lines::Literals;
pub use symbols::{HEADING, Symbol, symbols};
