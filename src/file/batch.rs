//! Replaces many files at once. Their new contents are made durable together, which costs the disk far
//! less than one by one, and only then do they take the old ones' places.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};

use parking_lot::Mutex;
use tempfile::TempPath;

use super::destination::sync_renames;
use super::in_place::overwrite;
use super::syncer::Syncer;
use super::{Destination, SaveError, Stamp};
use crate::platform;
use crate::text::Progress;

/// Each file carries a label of the caller's, by which its outcome is told.
pub struct Batch<L> {
    steps: Mutex<Vec<(L, Destination, Step)>>,
    syncer: Syncer,
}

/// A batch whose new contents are all on the disk.
pub struct Synced<L>(Vec<(L, Destination, Step)>);

enum Step {
    /// With the outcome of its sync.
    Rename(TempPath, Receiver<io::Result<()>>),
    Overwrite(Vec<u8>),
    Nothing,
}

impl<L> Default for Batch<L> {
    fn default() -> Self {
        Batch {
            steps: Mutex::default(),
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
        let step = match destination.stage(|mut file| Ok(file.write_all(&content)?))? {
            Some((file, name)) => {
                let (sender, synced) = mpsc::sync_channel(1);
                self.syncer
                    .start(move || drop(sender.send(platform::sync(&file))));
                Step::Rename(name, synced)
            }
            None => Step::Overwrite(content),
        };
        self.push(label, destination, step);
        Ok(())
    }

    /// Adds a file that already has its new content.
    pub fn pass(&self, label: L, destination: Destination) {
        self.push(label, destination, Step::Nothing);
    }

    fn push(&self, label: L, destination: Destination, step: Step) {
        self.steps.lock().push((label, destination, step));
    }

    /// `None` if cancelled: this is the last moment for that.
    pub fn sync(self, progress: &Progress) -> Option<Synced<L>> {
        self.syncer.finish();
        let steps = self.steps.into_inner();
        (!progress.is_cancelled()).then_some(Synced(steps))
    }
}

impl<L: Send + 'static> Synced<L> {
    /// Gives the outcomes in no set order. A file that has changed since it was staged is left alone.
    /// `before_overwrite` is told of each that is about to be written in place, and what with.
    pub fn commit(
        self,
        mut before_overwrite: impl FnMut(&Path, &[u8]) -> io::Result<()>,
    ) -> Vec<(L, Result<(), SaveError>)> {
        let mut folders: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for entry in self.0 {
            folders
                .entry(entry.1.folder().to_owned())
                .or_default()
                .push(entry);
        }
        // A rename frees the old file, which is slow, and locks only its own folder.
        let syncer = Syncer::default();
        let (sender, renamed) = mpsc::channel();
        for (folder, entries) in folders {
            let sender = sender.clone();
            syncer.start(move || {
                let try_rename =
                    |(label, destination, step)| (label, rename(step, &destination), destination);
                let _ = sender.send(entries.into_iter().map(try_rename).collect::<Vec<_>>());
                sync_renames(&folder);
            });
        }
        syncer.finish();
        let finish =
            |(label, left, destination): (L, Result<Option<Vec<u8>>, SaveError>, Destination)| {
                let write =
                    |new: Vec<u8>| write_in_place(&destination, &new, &mut before_overwrite);
                (label, left.and_then(|new| new.map_or(Ok(()), write)))
            };
        renamed.try_iter().flatten().map(finish).collect()
    }
}

/// Gives the content that is still to be written in place, if any.
fn rename(step: Step, destination: &Destination) -> Result<Option<Vec<u8>>, SaveError> {
    match step {
        Step::Nothing => Ok(None),
        Step::Overwrite(new) => Ok(Some(new)),
        Step::Rename(name, synced) => {
            synced.recv().map_err(io::Error::other)??;
            require_unchanged(destination)?;
            Ok(destination.swap_in(name)?.map(std::fs::read).transpose()?)
        }
    }
}

fn write_in_place(
    destination: &Destination,
    new: &[u8],
    announce: impl FnOnce(&Path, &[u8]) -> io::Result<()>,
) -> Result<(), SaveError> {
    let file = platform::without_blocking()
        .read(true)
        .write(true)
        .open(&destination.path)?;
    let mut old = Vec::new();
    (&file).read_to_end(&mut old)?;
    if old == new {
        // It is a second name of a file that has had its turn.
        return Ok(());
    }
    require_unchanged(destination)?;
    announce(&destination.path, new).map_err(SaveError::NoBackup)?;
    let write = |content| overwrite(&file, |mut file| file.write_all(content));
    write(new).map_err(|error| write(&old).map_or_else(SaveError::Torn, |()| error.into()))
}

fn require_unchanged(destination: &Destination) -> Result<(), SaveError> {
    if Stamp::of(&destination.path)? == destination.stamp() {
        Ok(())
    } else {
        Err(SaveError::ChangedOnDisk)
    }
}
