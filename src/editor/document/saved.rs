//! A document's file, and which state of the text has been saved to it.

use std::path::{Path, PathBuf};

use super::{Document, FileState, Presence, SavePoint};
use crate::file::recovery::Recorder;
use crate::file::{Loaded, Stamp};

impl Document {
    pub fn path(&self) -> Option<&Path> {
        self.file.path()
    }

    pub fn file(&self) -> &FileState {
        &self.file
    }

    pub fn file_mut(&mut self) -> &mut FileState {
        &mut self.file
    }

    pub fn recorder(&self) -> &Recorder {
        &self.recorder
    }

    /// Whether closing the document would lose work.
    pub fn is_modified(&self) -> bool {
        self.file.is_deleted() || self.has_edits()
    }

    fn has_edits(&self) -> bool {
        self.saved.as_ref() != Some(&self.save_point())
    }

    fn save_point(&self) -> SavePoint {
        SavePoint {
            revision: self.history.revision(),
            format: self.format.clone(),
        }
    }

    /// Notes that the text has been written to a file, which is the document's from now on.
    pub fn mark_written(&mut self, name: String, path: PathBuf, stamp: Stamp) {
        if self.path() != Some(&path) {
            self.name = name;
        }
        self.proposal = None;
        self.file.written(path, stamp);
        // Reading the file again must not go back to an encoding that it no longer has.
        self.file
            .choose_encoding(self.file.chosen_encoding().and(Some(self.format.encoding)));
        self.mark_saved();
    }

    /// Notes that the text is now what was read from the file.
    pub fn mark_read_again(&mut self, loaded: &Loaded) {
        self.file.read_again(loaded);
        self.mark_saved();
    }

    pub fn mark_saved(&mut self) {
        self.history.split();
        self.saved = Some(self.save_point());
        self.recorder
            .rebase(self.file.path(), &self.text, &self.format);
    }

    /// Notes that the file no longer holds any state of this document.
    pub fn mark_unsaved(&mut self) {
        self.saved = None;
        self.recorder.keep_base();
    }

    /// Notes that the file has gone, or has come back as it does in a checkout.
    pub fn set_presence(&mut self, presence: Presence) {
        self.file.set_presence(presence);
        if presence == Presence::Deleted {
            self.recorder.keep_base();
        } else if !self.has_edits() {
            self.recorder
                .rebase(self.file.path(), &self.text, &self.format);
        }
    }
}
