//! Changes many files as one step that can be taken back, also after a crash halfway.
//!
//! Each file's old content goes into the journal, and its new content into a file beside it. Only when all
//! of that is on the disk does any file get its new content. docs/files.md describes the format.

mod entries;
mod undo;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

pub use undo::undo;

use super::ordered::lock;
use super::walk::FileProblem;
use crate::file::records::Writer;
use crate::file::state::Shelf;
use crate::file::{Batch, SaveError, Stamp, Target, reason};
use crate::platform;
use crate::text::Progress;

const KEY: &str = "replace";
const EXTENSION: &str = "journal";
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
}

fn shelf(state_dir: Option<&Path>) -> Shelf {
    Shelf::new(state_dir, "journal")
}

impl Journal {
    pub fn new(state_dir: Option<&Path>) -> Journal {
        Journal { shelf: shelf(state_dir), log: Mutex::default(), batch: Batch::default() }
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
        self.append(|writer| entries::write_file(writer, &target.path, hash, rewrite.old));
        self.batch.stage(label, target, rewrite.new).map_err(|error| error.to_string())
    }

    /// Changes the staged files. On an error none has changed.
    pub fn commit(self, progress: &Progress) -> Result<Report, String> {
        let Journal { shelf, log, batch } = self;
        let failed = |error: io::Error| {
            format!("nothing was changed, for the journal cannot be written: {}", reason(&error))
        };
        let log = lock(&log).take().transpose().map_err(failed)?;
        if let Some(log) = &log {
            log.file.sync_all().map_err(failed)?;
            platform::sync_folder(log.name.parent().unwrap_or(&log.name));
        }
        let synced = batch.sync(progress).ok_or("cancelled, and nothing was changed")?;
        let mut wrote_in_place = false;
        let outcomes = synced.commit(|path, new| {
            wrote_in_place = true;
            let Some(log) = &log else { return Ok(()) };
            let mut writer = Writer::new(&log.file);
            entries::write_in_place(&mut writer, path, new)?;
            writer.flush()?;
            log.file.sync_data()
        });
        let mut report = Report::default();
        for ((path, matches), outcome) in outcomes {
            match outcome {
                Ok(()) => {
                    report.changed.push(path);
                    report.matches += matches;
                }
                Err(error) => report.problems.push(FileProblem::new(&path, error)),
            }
        }
        if let Some(log) = log.filter(|_| wrote_in_place || !report.changed.is_empty()) {
            let _ = log.name.keep();
            prune(&shelf, MAX_JOURNALS, MAX_BYTES);
        }
        Ok(report)
    }

    /// A failure is kept for `commit` to report, since it concerns every file.
    fn append(&self, write: impl FnOnce(&mut Writer<&File>) -> io::Result<()>) {
        let mut slot = lock(&self.log);
        let log = slot.get_or_insert_with(|| {
            let (path, file) = self.shelf.create(KEY, EXTENSION)?;
            let log = Log { name: tempfile::TempPath::try_from_path(path)?, file };
            io::Write::write_all(&mut &log.file, entries::SIGNATURE.as_bytes())?;
            Ok(log)
        });
        if let Ok(Log { file, .. }) = log {
            let mut writer = Writer::new(&*file);
            let written = write(&mut writer).and_then(|()| writer.flush());
            drop(writer);
            if let Err(error) = written {
                *log = Err(error);
            }
        }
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
