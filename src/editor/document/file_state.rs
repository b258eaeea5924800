//! What a document knows of its file.

use std::path::{Path, PathBuf};

use crate::file::{Compression, Encoding, Loaded, OpenLock, Stamp};

#[derive(Default)]
pub struct FileState {
    /// Absolute, with links resolved. `None` for a document that has never been saved.
    path: Option<PathBuf>,
    /// The file as it was when last read or written. `None` if it did not exist.
    stamp: Option<Stamp>,
    /// A later version of the file that could not be read, and is not tried again.
    unreadable: Option<Stamp>,
    /// The user knows that the file has changed, and is not asked again until the next save.
    keeps_own_text: bool,
    /// The file has gone from the disk, so the document may be the only copy.
    is_deleted: bool,
    is_read_only: bool,
    compression: Option<Compression>,
    /// The encoding that the user named, if any.
    chosen_encoding: Option<Encoding>,
    /// The file is expected to grow, and views at its end stay there.
    is_followed: bool,
    lock: Option<OpenLock>,
}

impl FileState {
    pub(super) fn new(path: Option<PathBuf>, loaded: &Loaded) -> FileState {
        FileState {
            path,
            stamp: loaded.stamp.clone(),
            is_read_only: loaded.read_only,
            compression: loaded.compression,
            ..FileState::default()
        }
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn stamp(&self) -> Option<&Stamp> {
        self.stamp.as_ref()
    }

    /// Whether a version of the file is one that the document has not read, nor failed to read.
    pub fn is_news(&self, stamp: &Stamp) -> bool {
        ![self.stamp.as_ref(), self.unreadable.as_ref()].contains(&Some(stamp))
    }

    pub fn note_unreadable(&mut self, stamp: Option<Stamp>) {
        self.unreadable = stamp;
    }

    pub fn keeps_own_text(&self) -> bool {
        self.keeps_own_text
    }

    pub fn keep_own_text(&mut self) {
        self.keeps_own_text = true;
    }

    pub fn is_deleted(&self) -> bool {
        self.is_deleted
    }

    /// Whether the file could not be written when it was read.
    pub fn is_read_only(&self) -> bool {
        self.is_read_only
    }

    /// How the file is packed, if the document holds what it unpacks to.
    pub fn compression(&self) -> Option<Compression> {
        self.compression
    }

    pub fn chosen_encoding(&self) -> Option<Encoding> {
        self.chosen_encoding
    }

    pub fn choose_encoding(&mut self, encoding: Option<Encoding>) {
        self.chosen_encoding = encoding;
    }

    pub fn is_followed(&self) -> bool {
        self.is_followed
    }

    pub fn follow(&mut self) {
        self.is_followed = true;
    }

    pub fn stop_following(&mut self) {
        self.is_followed = false;
    }

    /// Tells other editors that this one has the file open.
    pub fn lock(&mut self, state_folder: Option<&Path>) {
        self.lock = self.path().map(|path| OpenLock::take(state_folder, path));
    }

    pub(super) fn set_presence(&mut self, presence: Presence) {
        self.is_deleted = presence == Presence::Deleted;
    }

    pub(super) fn written(&mut self, path: PathBuf, stamp: Stamp) {
        self.path = Some(path);
        self.is_read_only = false;
        self.compression = None;
        self.now_matches(Some(stamp));
    }

    pub(super) fn read_again(&mut self, loaded: &Loaded) {
        self.is_read_only = loaded.read_only;
        self.compression = loaded.compression;
        self.now_matches(loaded.stamp.clone());
    }

    fn now_matches(&mut self, stamp: Option<Stamp>) {
        self.stamp = stamp;
        self.unreadable = None;
        self.keeps_own_text = false;
        self.is_deleted = false;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    OnDisk,
    Deleted,
}
