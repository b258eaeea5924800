//! Regular expressions and replacement templates in six flavors.

#![warn(missing_docs)]

mod analysis;
mod cancel;
mod charset;
mod error;
mod haystack;
mod matcher;
mod search;
mod syntax;
mod template;
mod unicode;

pub use cancel::{Cancel, SearchError};
pub use haystack::Haystack;
pub use search::{Anchors, Captures, LazyRegex, Matches, Regex, RegexBuilder, ScanLine, ScanMatch, Scanner, Searcher};
pub use {error::*, syntax::api::*, template::api::*};
