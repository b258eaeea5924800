//! Regular expressions and replacement templates in twelve flavors, over text that need not be in one piece.
//!
//! ```
//! use lariat_engine::{Regex, Template};
//!
//! let regex = Regex::new(r"(\d+) (cat)(s)?")?;
//! let template = Template::new(r"$1 \u$2(?3:s, in all:)", &regex)?;
//! assert_eq!(regex.replace_all("1 cat, 2 cats", &template)?, "1 Cat, 2 Cats, in all");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Compile a pattern, in any [`Flavor`] | [`Regex`], [`RegexBuilder`] |
//! | Search a rope, a range, backwards, or with CRLF line ends | [`Searcher`], [`Haystack`] |
//! | Stop a search | [`Cancel`] |
//! | Replace | [`Template`], [`Variables`], [`MatchCursor`] |
//! | Tokenize with many patterns at once | [`Scanner`] |
//! | Show or convert a pattern | [`explain`], [`pattern_tokens`], [`translate`], [`escape`] |
//! | Show or convert a template | [`explain_template`], [`Translation`] |
//! | Ask about a pattern as it is typed | [`has_literal_capital`], [`pattern_prefixes`] |
//!
//! Text is UTF-8, offsets are in bytes, and `^` and `$` match at every line.
//!
//! # Guarantees
//!
//! - A search takes time linear in the text, look-around, atomic groups and verbs included. The exceptions are back
//!   references, conditions on groups, recursion, calls that reach a verb or write out to over 20,000 nodes, and
//!   `(*SKIP:name)`; and in a look-behind of unbounded length, `\X`, `\K`, conditions, verbs, atomic groups other
//!   than a possessive run, and asking for its groups. Finding every match is linear too, except with `\G` in a
//!   look-behind, with Vim's `\ze` inside a group, or with counts in the hundreds beside `\G` or in a
//!   [`Flavor::Are`] pattern that prefers short matches.
//! - Any search can be cancelled within milliseconds.
//! - No pattern, template, text, range or offset causes a panic. Only a [`Haystack`] that breaks its contract can.
//! - No pattern or text overflows the call stack. Searching returns a [`Result`], because running out of room to
//!   backtrack is a [`SearchError`], never "no match".
//!
//! # Limits
//!
//! A pattern has at most 4 MiB, a template 1 MiB, and each 200 levels of nesting. A pattern has at most 65,535 groups,
//! 4,000,000 ranges and targets in its classes and references, and 2 MiB that calls and absent operators repeat. Past
//! these, compiling gives an [`Error`] that names the limit. The limits on searching are those of [`SearchError`].

#![warn(
    missing_docs,
    missing_debug_implementations,
    clippy::missing_errors_doc,
    clippy::missing_panics_doc
)]
#![warn(clippy::undocumented_unsafe_blocks)]
#![deny(unsafe_code)]

// Each of these uses only those before it.

mod cancel;
mod charset;
mod haystack;

mod unicode;

mod syntax;

mod analysis;

mod matcher;

mod search;

mod template;

pub use cancel::{Cancel, SearchError};
pub use haystack::Haystack;
pub use search::{
    Anchors, Captures, LazyRegex, MatchCursor, Matches, Regex, RegexBuilder, ResumePoint, ScanLine,
    ScanMatch, Scanner, Searcher, Step, StepKind, Trace,
};
pub use syntax::{
    Error, ExplainLine, Explanation, Flavor, LineBreak, Token, TokenKind, Warning, escape, explain,
    has_literal_capital, pattern_prefixes, pattern_tokens, translate,
};
pub use template::{Template, Translation, Variable, Variables, explain_template, transform_names};
pub use unicode::{fold_case, is_word_character};

/// Runs the examples of the README.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
