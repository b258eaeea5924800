//! A document's part in undo that outlives the process: giving its history out, and taking an earlier one in.

use std::path::PathBuf;

use super::Document;
use super::file_state::FileState;
use crate::file::{Format, Surroundings, UndoFile};
use crate::text::{Direction, PortableHistory, Text};

/// A file as it was opened. An earlier history must lead to exactly this text.
pub struct Origin {
    pub path: PathBuf,
    pub text: Text,
    pub format: Format,
}

impl Origin {
    /// `None` unless the text was read from a file.
    pub(super) fn of(file: &FileState, text: &Text, format: &Format) -> Option<Origin> {
        Some(Origin {
            path: file.stamp().and(file.path())?.to_owned(),
            text: text.clone(),
            format: format.clone(),
        })
    }
}

impl Document {
    /// Whether there is something to undo, or going forwards to redo.
    pub fn has_step(&self, direction: Direction) -> bool {
        match direction {
            Direction::Backward => self.history.can_undo(),
            Direction::Forward => self.history.can_redo(),
        }
    }

    /// It is given only once.
    pub fn take_origin(&mut self) -> Option<Origin> {
        self.origin.take()
    }

    /// The steps must lead to the origin's text.
    pub fn prepend_history(&mut self, earlier: PortableHistory<Surroundings>) {
        self.history.prepend(earlier);
    }

    /// As much of the history as is kept.
    pub fn export_history(&self) -> PortableHistory<Surroundings> {
        self.history.export(UndoFile::MAX_BYTES)
    }
}
