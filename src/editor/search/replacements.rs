//! The replacements across files that this editor has made, and can still take back.

use std::path::PathBuf;

use crate::editor::document::DocumentId;
use crate::file::Format;
use crate::search::journal::JournalId;
use crate::text::{Revision, Text};

/// A replacement, or what is left of it to take back.
pub struct Replacement {
    /// That of the files that were not open.
    pub journal: Option<JournalId>,
    pub documents: Vec<ReplacedDocument>,
    /// Taking it back has been tried, and some of it was left alone.
    pub was_refused: bool,
}

/// An open file that a replacement changed. It is in no journal, so this may be the only copy of its
/// old text.
pub struct ReplacedDocument {
    pub id: DocumentId,
    pub path: PathBuf,
    /// Of the document's history, just after the replacement.
    pub revision: Revision,
    pub before: Text,
    pub format_before: Format,
    pub after: Text,
}

#[derive(Default)]
pub struct Replacements {
    newest_last: Vec<Replacement>,
    has_made_any: bool,
}

impl Replacements {
    pub fn is_empty(&self) -> bool {
        self.newest_last.is_empty()
    }

    /// Also if all have been taken back since.
    pub fn has_made_any(&self) -> bool {
        self.has_made_any
    }

    pub fn push(&mut self, replacement: Replacement) {
        self.has_made_any = true;
        self.newest_last.push(replacement);
    }

    /// Keeps a replacement for after all the others, so that it does not bar the way to them.
    pub fn set_aside(&mut self, replacement: Replacement) {
        self.newest_last.insert(0, replacement);
    }

    pub fn pop(&mut self) -> Option<Replacement> {
        self.newest_last.pop()
    }
}
