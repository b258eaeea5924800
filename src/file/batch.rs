//! Replaces many files at once.
//!
//! There are three stages, each with its own type, so that none can be skipped. Staging writes each new content
//! beside its file. Syncing makes all of them durable together, which costs the disk far less than one by one.
//! Only committing touches the files themselves, and it can no longer run out of room for those that it renames.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, SyncSender};

use parking_lot::Mutex;
use tempfile::TempPath;

use super::destination::{Swap, sync_renames};
use super::in_place::overwrite;
use super::syncer::Syncer;
use super::{Destination, SaveError, Stamp};
use crate::platform;
use crate::text::Progress;

/// Each file carries a label of the caller's, by which its result is told.
pub struct Batch<L> {
    files: Mutex<Vec<StagedFile<L>>>,
    /// The files that wait for the next round of syncing.
    unsynced: Mutex<Vec<Unsynced>>,
    round_size: usize,
    syncer: Syncer,
}

/// It stays open until it is synced. Opened anew, it might not be told of a write that has failed meanwhile.
struct Unsynced {
    file: File,
    result: SyncSender<io::Result<()>>,
}

/// A batch whose new contents are all on the disk.
pub struct SyncedBatch<L> {
    files: Vec<StagedFile<L>>,
}

struct StagedFile<L> {
    label: L,
    destination: Destination,
    remaining: Remaining,
}

/// What is still to be done for a file.
enum Remaining {
    Rename {
        temporary: TempPath,
        synced: Receiver<io::Result<()>>,
    },
    /// Writing this content in place.
    Overwrite(Vec<u8>),
    Nothing,
    Failed(SaveError),
}

/// How many files are synced together. Each holds a descriptor until then.
fn round_size() -> usize {
    const MOST: u64 = if cfg!(test) { 2 } else { 1024 };
    const SHARE_OF_DESCRIPTORS: u64 = 4;
    let limit = platform::open_file_limit().unwrap_or(u64::MAX);
    (limit / SHARE_OF_DESCRIPTORS).clamp(1, MOST) as usize
}

impl<L> Default for Batch<L> {
    fn default() -> Self {
        Batch {
            files: Mutex::default(),
            unsynced: Mutex::default(),
            round_size: round_size(),
            syncer: Syncer::default(),
        }
    }
}

impl<L> Batch<L> {
    /// Any thread may call it. The destination is not touched yet.
    pub fn stage(
        &self,
        label: L,
        destination: Destination,
        content: Vec<u8>,
    ) -> Result<(), SaveError> {
        let remaining = match destination.stage(|mut file| Ok(file.write_all(&content)?))? {
            Some((file, temporary)) => {
                let (result, synced) = mpsc::sync_channel(1);
                self.sync_soon(Unsynced { file, result });
                Remaining::Rename { temporary, synced }
            }
            None => Remaining::Overwrite(content),
        };
        self.push(label, destination, remaining);
        Ok(())
    }

    /// Files are synced in rounds. New files share blocks of the disk, those of their folders and their inodes. Synced
    /// one by one, each would write those blocks again, and hold up the making of the next file meanwhile.
    fn sync_soon(&self, file: Unsynced) {
        let mut unsynced = self.unsynced.lock();
        unsynced.push(file);
        if unsynced.len() >= self.round_size {
            // The lock is held, so that no more files are opened than the next round's.
            self.start_round(&mut unsynced);
        }
    }

    fn start_round(&self, unsynced: &mut Vec<Unsynced>) {
        for Unsynced { file, result } in unsynced.drain(..) {
            self.syncer
                .start(move || drop(result.send(platform::sync(&file))));
        }
    }

    /// Adds a file that already has its new content.
    pub fn add_unchanged(&self, label: L, destination: Destination) {
        self.push(label, destination, Remaining::Nothing);
    }

    fn push(&self, label: L, destination: Destination, remaining: Remaining) {
        self.files.lock().push(StagedFile {
            label,
            destination,
            remaining,
        });
    }

    /// `None` if cancelled: this is the last moment for that.
    pub fn sync(self, progress: &Progress) -> Option<SyncedBatch<L>> {
        self.start_round(&mut self.unsynced.lock());
        self.syncer.finish();
        let files = self.files.into_inner();
        (!progress.is_cancelled()).then_some(SyncedBatch { files })
    }
}

impl<L: Send + 'static> SyncedBatch<L> {
    /// Gives the results in no set order. A file that has changed since it was staged is left alone.
    /// `before_overwrite` is told of each that is about to be written in place, and what with.
    pub fn commit(
        self,
        mut before_overwrite: impl FnMut(&Path, &[u8]) -> io::Result<()>,
    ) -> Vec<(L, Result<(), SaveError>)> {
        let finish = |file: StagedFile<L>| {
            let result = match file.remaining {
                Remaining::Overwrite(new) => {
                    write_in_place(&file.destination, &new, &mut before_overwrite)
                }
                Remaining::Nothing => Ok(()),
                Remaining::Failed(error) => Err(error),
                Remaining::Rename { .. } => unreachable!("every rename has been tried"),
            };
            (file.label, result)
        };
        rename_all(self.files).into_iter().map(finish).collect()
    }
}

/// A rename frees the old file, which is slow, and locks only its own folder. So folders go side by side.
fn rename_all<L: Send + 'static>(files: Vec<StagedFile<L>>) -> Vec<StagedFile<L>> {
    let mut by_folder: BTreeMap<PathBuf, Vec<StagedFile<L>>> = BTreeMap::new();
    for file in files {
        let folder = file.destination.folder().to_owned();
        by_folder.entry(folder).or_default().push(file);
    }
    let syncer = Syncer::default();
    let (sender, renamed) = mpsc::channel();
    for (folder, files) in by_folder {
        let sender = sender.clone();
        syncer.start(move || {
            for mut file in files {
                file.remaining =
                    rename(file.remaining, &file.destination).unwrap_or_else(Remaining::Failed);
                let _ = sender.send(file);
            }
            sync_renames(&folder);
        });
    }
    syncer.finish();
    renamed.try_iter().collect()
}

fn rename(remaining: Remaining, destination: &Destination) -> Result<Remaining, SaveError> {
    let Remaining::Rename { temporary, synced } = remaining else {
        return Ok(remaining);
    };
    synced.recv().map_err(io::Error::other)??;
    require_unchanged(destination)?;
    Ok(match destination.swap_in(temporary)? {
        Swap::Done => Remaining::Nothing,
        Swap::Refused(temporary) => Remaining::Overwrite(std::fs::read(temporary)?),
    })
}

fn write_in_place(
    destination: &Destination,
    new: &[u8],
    announce: impl FnOnce(&Path, &[u8]) -> io::Result<()>,
) -> Result<(), SaveError> {
    let mut options = platform::without_blocking();
    let mut file = options.read(true).write(true).open(&destination.path)?;
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;
    if old == new {
        // It is a second name of a file that has had its turn.
        return Ok(());
    }
    require_unchanged(destination)?;
    announce(&destination.path, new).map_err(SaveError::NoBackup)?;
    let write = |content| overwrite(&file, |mut file| file.write_all(content));
    if let Err(error) = write(new) {
        write(&old).map_err(SaveError::Torn)?;
        return Err(error.into());
    }
    Ok(())
}

fn require_unchanged(destination: &Destination) -> Result<(), SaveError> {
    if Stamp::of(&destination.path)? == destination.stamp() {
        Ok(())
    } else {
        Err(SaveError::ChangedOnDisk)
    }
}
