//! Changes many files as one step that can be taken back, also after a crash halfway.
//!
//! Each file's old content goes into the journal, and its new content into a file beside it. Only when all
//! of that is on the disk does any file get its new content. docs/files.md describes the format.

mod entries;
mod undo;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use parking_lot::Mutex;

pub use undo::undo;

use super::walk::FileProblem;
use crate::file::records::Writer;
use crate::file::state::{Shelf, sync_name};
use crate::file::{Batch, SaveError, Stamp, Target, reason};
use crate::platform;
use crate::text::Progress;

const KEY: &str = "replace";
const EXTENSION: &str = "journal";
const CANCELLED: &str = "cancelled, and nothing was changed";
/// Older journals are removed once there are this many, or they are this large together.
const MAX_JOURNALS: usize = 20;
const MAX_BYTES: u64 = 1 << 30;

/// What a replace or an undo did.
#[derive(Debug, Default)]
pub struct Report {
    pub changed: Vec<PathBuf>,
    /// How many matches were replaced in those files.
    pub matches: usize,
    /// The files that were left alone, and why.
    pub problems: Vec<FileProblem>,
}

impl Report {
    /// Threads finish the files in no set order, so both lists are sorted by path.
    pub(super) fn sorted(mut self) -> Report {
        self.changed.sort();
        self.problems
            .sort_by(|left, right| left.path.cmp(&right.path));
        self
    }

    fn note(&mut self, path: PathBuf, matches: usize, outcome: Result<(), SaveError>) {
        match outcome {
            Ok(()) => {
                self.changed.push(path);
                self.matches += matches;
            }
            Err(error) => self.problems.push(FileProblem::new(&path, error)),
        }
    }
}

pub struct Rewrite<'a> {
    pub path: &'a Path,
    /// Of the file that `old` was read from.
    pub stamp: Stamp,
    pub old: &'a [u8],
    pub new: Vec<u8>,
    pub matches: usize,
}

/// Dropped before `commit`, it leaves no trace.
pub struct Journal {
    shelf: Shelf,
    log: Mutex<Option<io::Result<Log>>>,
    batch: Batch<(PathBuf, usize)>,
}

/// The journal's file, made when the first file is staged.
struct Log {
    name: tempfile::TempPath,
    file: File,
    /// A record that failed halfway hides all that follow it.
    failure: Option<io::ErrorKind>,
}

impl Log {
    fn create(shelf: &Shelf) -> io::Result<Log> {
        let (path, file) = shelf.create(KEY, EXTENSION)?;
        let log = Log {
            name: tempfile::TempPath::try_from_path(path)?,
            file,
            failure: None,
        };
        (&log.file).write_all(entries::SIGNATURE.as_bytes())?;
        Ok(log)
    }

    fn append(&mut self, write: impl FnOnce(&mut Writer<&File>) -> io::Result<()>) {
        let mut writer = Writer::new(&self.file);
        self.failure = self.failure.or_else(|| {
            Some(
                write(&mut writer)
                    .and_then(|()| writer.flush())
                    .err()?
                    .kind(),
            )
        });
    }

    /// Fails also if any record so far could not be written.
    fn sync(&self) -> io::Result<()> {
        self.failure
            .map_or_else(|| platform::sync(&self.file), |kind| Err(kind.into()))
    }
}

fn shelf(state_dir: Option<&Path>) -> Shelf {
    Shelf::new(state_dir, "journal")
}

impl Journal {
    pub fn new(state_dir: Option<&Path>) -> Journal {
        Journal {
            shelf: shelf(state_dir),
            log: Mutex::default(),
            batch: Batch::default(),
        }
    }

    /// Prepares one file's change, from any thread. An error concerns that file alone.
    pub fn stage(&self, rewrite: Rewrite) -> Result<(), String> {
        let target = Target::at(rewrite.path).map_err(|error| error.to_string())?;
        if target.stamp() != Some(rewrite.stamp) {
            return Err(SaveError::ChangedOnDisk.to_string());
        }
        let label = (rewrite.path.to_owned(), rewrite.matches);
        if rewrite.new == rewrite.old {
            self.batch.pass(label, target);
            return Ok(());
        }
        let hash = entries::hash(&rewrite.new);
        // A failure is kept for `commit` to report, since it concerns every file.
        if let Ok(log) = self
            .log
            .lock()
            .get_or_insert_with(|| Log::create(&self.shelf))
        {
            log.append(|writer| entries::write_file(writer, &target.path, hash, rewrite.old));
        }
        self.batch
            .stage(label, target, rewrite.new)
            .map_err(|error| error.to_string())
    }

    /// Changes the staged files. On an error none has changed.
    pub fn commit(self, progress: &Progress) -> Result<Report, String> {
        let Journal { shelf, log, batch } = self;
        let failed = |error: io::Error| {
            format!(
                "nothing was changed, for the journal cannot be written: {}",
                reason(&error)
            )
        };
        let mut log = log.into_inner().transpose().map_err(failed)?;
        log.iter()
            .try_for_each(|log| log.sync().and_then(|()| sync_name(&log.name)))
            .map_err(failed)?;
        let synced = batch.sync(progress).ok_or(CANCELLED)?;
        // From here on the journal must outlive even a panic.
        log.iter_mut()
            .for_each(|log| log.name.disable_cleanup(true));
        let outcomes = synced.commit(|path, new| {
            let Some(log) = &mut log else { return Ok(()) };
            log.append(|writer| entries::write_in_place(writer, path, new));
            log.sync()
        });
        let has_changed_any = outcomes
            .iter()
            .any(|(_, outcome)| matches!(outcome, Ok(()) | Err(SaveError::Torn(_))));
        match log {
            Some(_) if has_changed_any => prune(&shelf, MAX_JOURNALS, MAX_BYTES),
            Some(mut log) => log.name.disable_cleanup(false),
            None => {}
        }
        let mut report = Report::default();
        outcomes
            .into_iter()
            .for_each(|((path, matches), outcome)| report.note(path, matches, outcome));
        Ok(report.sorted())
    }
}

/// The newest journal stays whatever its size.
pub(super) fn prune(shelf: &Shelf, max_journals: usize, max_bytes: u64) {
    let mut bytes = 0;
    for (index, item) in shelf.list(KEY, EXTENSION).into_iter().enumerate() {
        bytes += item.path.metadata().map_or(0, |found| found.len());
        if index > 0 && (index >= max_journals || bytes > max_bytes) && item.claim().is_some() {
            let _ = fs::remove_file(&item.path);
        }
    }
}
