//! The text that a search of a buffer runs on.

use super::programs::Endings;
use crate::syntax::Language;
use crate::text::{LineEnding, Text};

/// A snapshot of a buffer, with what a search needs to know of it.
#[derive(Clone, Default)]
pub struct Subject {
    pub text: Text,
    pub ending: LineEnding,
    /// Whether both LF and CRLF occur.
    pub mixed: bool,
    pub language: Option<Language>,
}

impl Subject {
    pub(super) fn endings(&self) -> Endings {
        Endings {
            main: self.ending,
            mixed: self.mixed,
        }
    }
}
