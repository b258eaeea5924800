//! The text that a search of a buffer runs on.

use std::sync::Arc;

use super::programs::Endings;
use crate::file::{Format, convert_endings};
use crate::syntax::Language;
use crate::text::{Line, LineEnding, Text};

/// A snapshot of a buffer, with what a search needs to know of it.
#[derive(Clone, Default)]
pub struct Subject {
    pub text: Text,
    pub ending: LineEnding,
    /// Whether both LF and CRLF occur.
    pub mixed: bool,
    pub language: Option<Language>,
    pub origin: Origin,
}

/// Where a text stands among all that is searched. A template's variables are worked out from it.
#[derive(Clone, Default)]
pub struct Origin {
    /// Empty if there is no file.
    pub path: Arc<str>,
    /// A text may be a later part of its file.
    pub first_line: Line,
    pub matches_earlier_in_file: usize,
    pub matches_in_earlier_files: usize,
}

impl Subject {
    pub fn new(text: Text, format: &Format, language: Option<Language>, path: &str) -> Subject {
        Subject {
            text,
            ending: format.ending,
            mixed: format.mixed,
            language,
            origin: Origin {
                path: path.into(),
                ..Origin::default()
            },
        }
    }

    pub(super) fn endings(&self) -> Endings {
        Endings {
            main: self.ending,
            mixed: self.mixed,
        }
    }

    /// For a text in which CRs have been added or removed.
    pub(super) fn recount_endings(&mut self) {
        let breaks = self.text.last_line().0;
        if self.ending == LineEnding::Cr || breaks == 0 {
            return;
        }
        let crlfs = convert_endings(&self.text, LineEnding::Lf)
            .shape()
            .edit_count();
        self.ending = LineEnding::commoner(breaks - crlfs, crlfs);
        self.mixed = crlfs > 0 && crlfs < breaks;
    }
}
