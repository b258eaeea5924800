//! Writes a journal, and then the files that it covers.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use parking_lot::Mutex;
use tempfile::TempPath;

use super::catalog::{EXTENSION, Retention};
use super::format::{self, JournalHeader};
use super::{Direction, JournalError, JournalId, Journals, Report, WriteLock};
use crate::file::records::Writer;
use crate::file::state::{self, sync_name};
use crate::file::{Batch, Destination, SaveError, Stamp, resolve};
use crate::platform;
use crate::search::walk::FileProblem;
use crate::text::Progress;

/// One file's change.
pub struct Rewrite<'a> {
    pub path: &'a Path,
    /// Of the file that `old` was read from.
    pub stamp: Stamp,
    pub old: &'a [u8],
    pub new: Vec<u8>,
    pub matches: usize,
}

/// What the report says of a staged file.
struct Label {
    path: PathBuf,
    matches: usize,
}

/// A replace in the making. Dropped before `commit`, it leaves no trace.
pub struct Journal<'a> {
    lock: &'a WriteLock,
    direction: Direction,
    header: JournalHeader,
    /// Made when the first file is staged.
    file: Mutex<Option<io::Result<JournalFile>>>,
    batch: Batch<Label>,
}

impl WriteLock {
    /// Starts a replace that is made in `folder`. `lariat undo --list` shows the description.
    pub fn begin(&self, folder: &Path, description: String) -> Journal<'_> {
        let header = JournalHeader {
            made: state::unique_time(),
            folder: Some(resolve(folder).to_string_lossy().into_owned()),
            description,
        };
        Journal::new(self, Direction::Undo, header)
    }
}

impl<'a> Journal<'a> {
    /// `direction` is what taking this journal back will mean.
    pub(super) fn new(
        lock: &'a WriteLock,
        direction: Direction,
        header: JournalHeader,
    ) -> Journal<'a> {
        Journal {
            lock,
            direction,
            header,
            file: Mutex::default(),
            batch: Batch::default(),
        }
    }

    /// Prepares one file's change, from any thread. An error concerns that file alone.
    pub fn stage(&self, rewrite: Rewrite) -> Result<(), SaveError> {
        let destination = Destination::at(rewrite.path)?;
        if destination.stamp() != Some(rewrite.stamp) {
            return Err(SaveError::ChangedOnDisk);
        }
        let label = Label {
            path: rewrite.path.to_owned(),
            matches: rewrite.matches,
        };
        if rewrite.new == rewrite.old {
            self.batch.add_unchanged(label, destination);
            return Ok(());
        }
        let new_hash = format::hash(&rewrite.new);
        let path = destination.path.clone();
        self.batch.stage(label, destination, rewrite.new)?;
        // A failure to journal concerns every file, so it is kept for `commit` to report.
        let create = || JournalFile::create(&self.lock.journals, self.direction, &self.header);
        if let Ok(file) = self.file.lock().get_or_insert_with(create) {
            file.append(|writer| format::write_file(writer, &path, new_hash, rewrite.old));
        }
        Ok(())
    }

    /// Changes the staged files. On an error none has changed.
    pub fn commit(self, progress: &Progress) -> Result<Report, JournalError> {
        let file = self.file.into_inner().map(|file| file?.made_durable());
        let mut file = match (file.transpose(), self.direction) {
            (Ok(file), _) => file,
            // An undo goes ahead without the means to redo it: a full disk must not keep the user from it.
            (Err(_), Direction::Redo) => None,
            (Err(error), Direction::Undo) => return Err(JournalError::Unwritable(error)),
        };
        let synced = self.batch.sync(progress).ok_or(JournalError::Cancelled)?;

        // From here on the journal must outlive even a panic.
        if let Some(file) = &mut file {
            file.name.disable_cleanup(true);
        }
        let results = synced.commit(|path, new| match &mut file {
            Some(file) => {
                file.append(|writer| format::write_in_place(writer, path, new));
                file.sync()
            }
            None => Ok(()),
        });

        let mut report = Report::default();
        let mut problems = Vec::new();
        let mut has_torn_a_file = false;
        for (label, result) in results {
            match result {
                Ok(()) => {
                    report.changed.push(label.path);
                    report.matches += label.matches;
                }
                Err(error) => {
                    has_torn_a_file |= matches!(error, SaveError::Torn(_));
                    problems.push(FileProblem::new(&label.path, error));
                }
            }
        }
        match file {
            Some(mut file) if report.changed.is_empty() && !has_torn_a_file => {
                file.name.disable_cleanup(false);
            }
            Some(_) => report.journal = Some(JournalId(self.header.made)),
            None => {}
        }
        // Never during an undo, whose own journal would push out the older ones that the user is going back to.
        if report.journal.is_some() && self.direction == Direction::Undo {
            self.lock.journals.prune(Retention::USUAL);
        }
        Ok(report.with_problems(problems))
    }
}

/// A journal's file. It is removed when dropped, unless its `name` is told otherwise.
pub(super) struct JournalFile {
    pub name: TempPath,
    file: File,
    /// A record that failed halfway hides all that follow it, so the first failure is final.
    failure: Option<io::ErrorKind>,
}

impl JournalFile {
    pub fn create(
        journals: &Journals,
        direction: Direction,
        header: &JournalHeader,
    ) -> io::Result<Self> {
        let (path, file) = journals.folder.create(direction.key(), EXTENSION)?;
        let mut journal = JournalFile {
            name: TempPath::try_from_path(path)?,
            file,
            failure: None,
        };
        journal.file.write_all(format::SIGNATURE.as_bytes())?;
        journal.append(|writer| format::write_header(writer, header));
        Ok(journal)
    }

    pub fn append(&mut self, write: impl FnOnce(&mut Writer<&File>) -> io::Result<()>) {
        if self.failure.is_some() {
            return;
        }
        let mut writer = Writer::new(&self.file);
        if let Err(error) = write(&mut writer).and_then(|()| writer.flush()) {
            self.failure = Some(error.kind());
        }
    }

    /// Fails also if any record so far could not be written.
    pub fn sync(&self) -> io::Result<()> {
        match self.failure {
            Some(kind) => Err(kind.into()),
            None => platform::sync(&self.file),
        }
    }

    fn made_durable(self) -> io::Result<JournalFile> {
        self.sync()?;
        sync_name(&self.name)?;
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_that_cannot_be_written_stops_the_whole_replace() {
        let folder = tempfile::tempdir().unwrap();
        let progress = Progress::default();
        let lock = Journals::new(Some(folder.path())).lock(&progress).unwrap();
        let journal = lock.begin(folder.path(), String::new());
        let paths = ["a", "b"].map(|name| folder.path().join(name));
        for path in &paths {
            std::fs::write(path, "old").unwrap();
            let rewrite = Rewrite {
                path,
                stamp: Stamp::of(path).unwrap().unwrap(),
                old: b"old",
                new: b"new".to_vec(),
                matches: 1,
            };
            journal.stage(rewrite).unwrap();
            if path == &paths[0] {
                let mut file = journal.file.lock();
                let file = file.as_mut().unwrap().as_mut().unwrap();
                file.append(|_| Err(io::ErrorKind::StorageFull.into()));
            }
        }
        let result = journal.commit(&progress);
        assert!(matches!(result, Err(JournalError::Unwritable(_))));
        for path in paths {
            assert_eq!(std::fs::read(path).unwrap(), b"old");
        }
    }
}
