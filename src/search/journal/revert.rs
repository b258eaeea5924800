//! Takes a journal back: undo if it is of a replace, and redo if it is of an undo.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::catalog::LEFT_ALONE;
use super::format::{self, Hash, Record};
use super::write::JournalFile;
use super::{Direction, Journal, JournalError, JournalId, Report, Rewrite, Summary, WriteLock};
use crate::file::state::{sync_name, tagged};
use crate::file::{Opened, ReadError, SaveError, remove_temporaries};
use crate::search::walk::FileProblem;
use crate::text::Progress;

/// A journal that was taken back, as far as that was possible.
pub struct Reverted {
    pub summary: Summary,
    pub report: Report,
    /// Every file that was left alone had changed or gone, so trying again is useless until the user acts.
    is_blocked: bool,
}

/// What came of looking for a project's last replace.
#[derive(Default)]
pub struct Latest {
    pub reverted: Option<Reverted>,
    /// Newer journals whose files are still as changed or gone as at their last try.
    pub passed_over: Vec<Summary>,
}

/// Why a file is left alone.
#[derive(Debug, thiserror::Error)]
enum Obstacle {
    #[error("it has changed since, and is left alone")]
    Changed,
    #[error("it has been deleted since")]
    Deleted,
    #[error(transparent)]
    Unreadable(ReadError),
    #[error("{0}; try again when it can be written")]
    Unwritable(#[from] SaveError),
}

impl From<ReadError> for Obstacle {
    fn from(error: ReadError) -> Obstacle {
        match error {
            ReadError::Io(error) if error.kind() == ErrorKind::NotFound => Obstacle::Deleted,
            ReadError::Folder | ReadError::Special => Obstacle::Changed,
            error => Obstacle::Unreadable(error),
        }
    }
}

impl WriteLock {
    /// Takes back the newest journal of a project.
    pub fn revert_latest(
        &self,
        direction: Direction,
        project: &Path,
        progress: &Progress,
    ) -> Result<Latest, JournalError> {
        let is_ours = |summary: &Summary| summary.belongs_to(project);
        // Version 0.1 did not note the folder, so its journals may be of any project.
        let may_be_ours = |summary: &Summary| summary.folder().is_none() && !is_ours(summary);
        let ours = self.journals.list(direction).filter(is_ours);
        let unplaced = self.journals.list(direction).filter(may_be_ours);

        let mut latest = Latest::default();
        for summary in ours.chain(unplaced) {
            let is_retry = summary.was_left_alone();
            let reverted = self.revert(summary, progress)?;
            if is_retry && reverted.is_blocked && reverted.report.changed.is_empty() {
                latest.passed_over.push(reverted.summary);
            } else {
                latest.reverted = Some(reverted);
                break;
            }
        }
        Ok(latest)
    }

    /// Takes back one replace. `None` if it has no journal in that direction.
    pub fn revert_by_id(
        &self,
        direction: Direction,
        id: JournalId,
        progress: &Progress,
    ) -> Result<Option<Reverted>, JournalError> {
        let mut journals = self.journals.list(direction);
        let summary = journals.find(|summary| summary.id() == id);
        summary
            .map(|summary| self.revert(summary, progress))
            .transpose()
    }

    fn revert(&self, summary: Summary, progress: &Progress) -> Result<Reverted, JournalError> {
        let Some(file) = summary.file.try_lock() else {
            return Err(JournalError::InUse(summary.file.pid));
        };
        let unreadable = |cause| JournalError::Unreadable {
            path: summary.file.path.clone(),
            cause,
        };
        let written_in_place = contents_written_in_place(&file).map_err(unreadable)?;
        let inverse = Journal::new(self, summary.direction.opposite(), summary.header.clone());
        let mut tidied_folders = HashSet::new();
        let mut problems = Vec::new();
        let mut blocked_files = 0;
        progress.begin(summary.paths.len() as u64);
        for record in format::read(&file).map_err(unreadable)? {
            if progress.is_cancelled() {
                return Err(JournalError::Cancelled);
            }
            let Record::File {
                path,
                new_hash,
                old,
            } = record
            else {
                continue;
            };
            if let Some(folder) = path.parent()
                && tidied_folders.insert(folder.to_owned())
            {
                remove_temporaries(folder, summary.file.pid);
            }
            let in_place = written_in_place.get(&path).map(Vec::as_slice);
            if let Err(obstacle) = stage(&inverse, &path, new_hash, old, in_place) {
                if matches!(obstacle, Obstacle::Changed | Obstacle::Deleted) {
                    blocked_files += 1;
                }
                problems.push(FileProblem::new(&path, obstacle));
            }
            progress.advance(1);
        }
        let report = inverse.commit(progress)?.with_problems(problems);
        let is_blocked = blocked_files > 0 && blocked_files == report.problems.len();
        let reverted = Reverted {
            summary,
            report,
            is_blocked,
        };
        // If this fails the journal stays whole, which is safe: the restored files need nothing the next time.
        let _ = self.keep_only_problems(&reverted, &file);
        Ok(reverted)
    }

    /// Cuts a journal down to the files that were left alone. It may hold the only copy of their old content.
    fn keep_only_problems(&self, reverted: &Reverted, journal: &File) -> io::Result<()> {
        let Reverted {
            summary, report, ..
        } = reverted;
        let name = &summary.file.path;
        if report.problems.is_empty() {
            return fs::remove_file(name);
        }
        if report.problems.len() < summary.paths.len() {
            let left: HashSet<&Path> = report.problems.iter().map(|it| &*it.path).collect();
            let mut rest = JournalFile::create(&self.journals, summary.direction, &summary.header)?;
            for record in format::read(journal)? {
                rest.append(|writer| match &record {
                    Record::File {
                        path,
                        new_hash,
                        old,
                    } if left.contains(&**path) => format::write_file(writer, path, *new_hash, old),
                    Record::InPlace { path, new } if left.contains(&**path) => {
                        format::write_in_place(writer, path, new)
                    }
                    _ => Ok(()),
                });
            }
            rest.sync()?;
            rest.name.persist(name)?;
        }
        fs::rename(
            name,
            tagged(name, reverted.is_blocked.then_some(LEFT_ALONE)),
        )?;
        sync_name(name)
    }
}

fn contents_written_in_place(journal: &File) -> io::Result<HashMap<PathBuf, Vec<u8>>> {
    let contents = format::read(journal)?.filter_map(|record| match record {
        Record::InPlace { path, new } => Some((path, new)),
        Record::File { .. } => None,
    });
    Ok(contents.collect())
}

/// Stages a file's old content, if the file holds what the journal's replace gave it.
fn stage(
    inverse: &Journal,
    path: &Path,
    new_hash: Hash,
    old: Vec<u8>,
    written_in_place: Option<&[u8]>,
) -> Result<(), Obstacle> {
    let opened = Opened::at(path)?;
    let current = opened.read()?;
    if current == old {
        return Ok(());
    }
    let new = match written_in_place {
        _ if format::hash(&current) == new_hash => &current[..],
        // A redo should give the whole new content, and not the torn one.
        Some(new) if is_torn(&current, &old, new) => new,
        _ => return Err(Obstacle::Changed),
    };
    Ok(inverse.stage(Rewrite {
        path,
        stamp: opened.stamp(),
        old: new,
        new: old,
        matches: 0,
    })?)
}

/// Whether `current` is what interrupted writes of either version over the other can leave. After a power
/// loss any of their blocks may have reached the disk, and room that was added may still hold zeros.
fn is_torn(current: &[u8], old: &[u8], new: &[u8]) -> bool {
    let lengths = old.len().min(new.len())..=old.len().max(new.len());
    let is_of_either = |(at, byte): (usize, &u8)| {
        let is_of = |version: &[u8]| version.get(at).unwrap_or(&0) == byte;
        is_of(old) || is_of(new)
    };
    lengths.contains(&current.len()) && current.iter().enumerate().all(is_of_either)
}
