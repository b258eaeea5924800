//! When the editor looks at the disk for changes by other programs.
//!
//! Notifications only say when to look; a file's stamp decides. The editor also looks when the
//! terminal regains the focus, every second if the system refuses a watch, and at every save.

use std::collections::{BTreeSet, VecDeque};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use lariat_engine::SearchError;

use super::document::{DocumentId, Filtered};
use super::edit::Transaction;
use super::setup::Setup;
use super::task::{Task, Waker};
use crate::file::watch::{Coverage, WatchList, Watcher};
use crate::file::{self, Loaded, ReadError, Stamp};
use crate::platform;

/// Lets a program that is writing finish, and keeps this work out of the first frame.
const SETTLE: Duration = Duration::from_millis(60);
/// How often files are checked when there are no notifications for them.
const POLL: Duration = Duration::from_secs(1);

/// A file as it is now, and the change that makes its document the same.
pub struct Reread {
    pub loaded: Loaded,
    pub transaction: Transaction,
    pub extent: Extent,
    /// What the document's filter makes of the new text, if it has one.
    pub filtered: Option<Result<Filtered, SearchError>>,
}

/// How much of a file is read again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// What has been added to its end.
    Growth,
}

struct Reload {
    document: DocumentId,
    task: Task<Result<Reread, ReadError>>,
}

#[derive(Default)]
pub struct Disk {
    due: Option<Instant>,
    watcher: Option<Watcher>,
    /// Set by the watcher's thread.
    is_notified: Arc<AtomicBool>,
    /// The configuration files as they were at the last check.
    config_stamps: Option<Vec<(PathBuf, Stamp)>>,
    /// The editor itself has saved a file that the configuration is read from.
    has_saved_config: bool,
    /// A modified document's file has changed, and the moment to ask has not come.
    owes_question: bool,
    /// Unedited documents whose files have changed, waiting for their turn to be read again.
    outdated: VecDeque<DocumentId>,
    reloads: Vec<Reload>,
}

impl Disk {
    pub fn due(&self) -> Option<Instant> {
        self.due
    }

    pub fn check_soon(&mut self) {
        self.check_at(Instant::now() + SETTLE);
    }

    pub fn check_at(&mut self, time: Instant) {
        self.due = Some(self.due.map_or(time, |due| due.min(time)));
    }

    /// Whether the time for a check has come. It says so only once.
    pub fn take_due(&mut self) -> bool {
        if self.is_notified.swap(false, Ordering::Relaxed) {
            self.check_soon();
        }
        self.due.take_if(|due| *due <= Instant::now()).is_some()
    }

    pub fn owe_question(&mut self) {
        self.owes_question = true;
    }

    /// The user has done something, after which the moment to ask may come.
    pub fn input_came(&mut self) {
        if std::mem::take(&mut self.owes_question) {
            self.check_soon();
        }
    }

    /// Asks for notifications about these files and about the configuration.
    pub fn watch(&mut self, files: impl Iterator<Item = PathBuf>, setup: &Setup, waker: &Waker) {
        // Both ends of a link count: its target may be edited, and it may be pointed elsewhere.
        let with_target = |path: PathBuf| [file::resolve(&path), path];
        let list = WatchList {
            files: files
                .chain(setup.config_files().into_iter().flat_map(with_target))
                .collect::<BTreeSet<_>>(),
            folders: setup
                .config_folders()
                .into_iter()
                .flat_map(with_target)
                .collect(),
            top: setup.folder().to_owned(),
        };
        let is_notified = self.is_notified.clone();
        let wake = waker.clone();
        let notify = move || {
            if !is_notified.swap(true, Ordering::Relaxed) {
                wake();
            }
        };
        match self
            .watcher
            .get_or_insert_with(|| Watcher::new(notify))
            .update(list)
        {
            Coverage::Complete => {}
            Coverage::Renewed => self.check_soon(),
            Coverage::Partial => self.check_at(Instant::now() + POLL),
        }
    }

    /// Acts as if the system had no notifications to give.
    #[cfg(test)]
    pub fn refuse_watches(&mut self) {
        self.watcher = Some(Watcher::refused());
        self.check_soon();
    }

    pub fn note_saved_config(&mut self) {
        self.has_saved_config = true;
    }

    /// Whether the configuration has changed since this was last asked.
    pub fn take_config_change(&mut self, setup: &Setup) -> bool {
        let with_stamp = |path: PathBuf| {
            let stamp = Stamp::of(&path).ok()??;
            Some((path, stamp))
        };
        let stamps: Vec<_> = setup
            .config_files()
            .into_iter()
            .filter_map(with_stamp)
            .collect();
        let has_changed = self
            .config_stamps
            .as_ref()
            .is_some_and(|before| *before != stamps);
        self.config_stamps = Some(stamps);
        std::mem::take(&mut self.has_saved_config) || has_changed
    }

    /// Sets which documents are to be read again.
    pub fn set_outdated(&mut self, documents: Vec<DocumentId>) {
        self.outdated = documents.into();
    }

    /// The next of those, if there is room for another reload. A checkout can change thousands of
    /// open files, and each reload takes a descriptor.
    pub fn next_outdated(&mut self) -> Option<DocumentId> {
        if self.outdated.is_empty() || self.reloads.len() >= platform::files_at_once() {
            return None;
        }
        self.outdated.pop_front()
    }

    pub fn is_reloading(&self, document: DocumentId) -> bool {
        self.reloads
            .iter()
            .any(|reload| reload.document == document)
    }

    pub fn add_reload(&mut self, document: DocumentId, task: Task<Result<Reread, ReadError>>) {
        self.reloads.push(Reload { document, task });
    }

    pub fn cancel_reload(&mut self, document: DocumentId) {
        self.reloads.retain(|reload| reload.document != document);
    }

    /// The reloads that have ended.
    pub fn take_reloads(&mut self) -> Vec<(DocumentId, Result<Reread, ReadError>)> {
        let mut ended = Vec::new();
        self.reloads.retain(|reload| {
            let Some(result) = reload.task.poll() else {
                return true;
            };
            ended.extend(result.map(|result| (reload.document, result)));
            false
        });
        ended
    }
}
