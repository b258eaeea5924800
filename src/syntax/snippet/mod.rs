//! Snippets, in the syntax that TextMate and VS Code share.
//!
//! A body is parsed once into a [`Snippet`]. It is then expanded at each cursor into an instance, which knows where its
//! tab stops and mirrors lie. A [`Session`] holds the instances while the user fills them in.

mod expand;
mod instance;
mod parse;
mod session;
mod transform;
mod variables;

pub use parse::{Snippet, SnippetError};
pub use session::{Session, Site};
pub use variables::Environment;

#[cfg(test)]
mod tests;
