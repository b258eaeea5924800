//! Replaces many files at once. Their new contents are made durable together, which costs the disk far
//! less than one by one, and only then do they take the old ones' places.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Mutex, PoisonError};

use tempfile::TempPath;

use super::in_place::overwrite;
use super::syncer::Syncer;
use super::{SaveError, Stamp, Target};
use crate::platform;
use crate::text::Progress;

/// Each file carries a label of the caller's, by which its outcome is told.
pub struct Batch<L> {
    steps: Mutex<Vec<(L, Target, Step)>>,
    syncer: Syncer,
}

/// A batch whose new contents are all on the disk.
pub struct Synced<L>(Vec<(L, Target, Step)>);

enum Step {
    /// With the outcome of its sync.
    Rename(TempPath, Receiver<io::Result<()>>),
    Overwrite(Vec<u8>),
    Nothing,
}

impl<L> Default for Batch<L> {
    fn default() -> Self {
        Batch { steps: Mutex::default(), syncer: Syncer::default() }
    }
}

impl<L> Batch<L> {
    /// Any thread may call it. The target is not touched yet.
    pub fn stage(&self, label: L, target: Target, content: Vec<u8>) -> Result<(), SaveError> {
        let step = match target.stage(|mut file| Ok(file.write_all(&content)?))? {
            Some((file, name)) => {
                let (sender, synced) = mpsc::sync_channel(1);
                self.syncer.start(move || drop(sender.send(file.sync_all())));
                Step::Rename(name, synced)
            }
            None => Step::Overwrite(content),
        };
        self.push(label, target, step);
        Ok(())
    }

    /// Adds a file that already has its new content.
    pub fn pass(&self, label: L, target: Target) {
        self.push(label, target, Step::Nothing);
    }

    fn push(&self, label: L, target: Target, step: Step) {
        self.steps.lock().unwrap_or_else(PoisonError::into_inner).push((label, target, step));
    }

    /// `None` if cancelled: this is the last moment for that.
    pub fn sync(self, progress: &Progress) -> Option<Synced<L>> {
        self.syncer.finish();
        let steps = self.steps.into_inner().unwrap_or_else(PoisonError::into_inner);
        (!progress.is_cancelled()).then_some(Synced(steps))
    }
}

impl<L> Synced<L> {
    /// Gives the outcomes folder by folder. A file that has changed since it was staged is left alone.
    /// `before_overwrite` is told of each that is about to be written in place, and what with.
    pub fn commit(
        mut self,
        mut before_overwrite: impl FnMut(&Path, &[u8]) -> io::Result<()>,
    ) -> Vec<(L, Result<(), SaveError>)> {
        self.0.sort_by_cached_key(|(_, target, _)| {
            (target.folder().as_os_str().to_owned(), target.path.clone())
        });
        let (mut steps, mut outcomes, syncer) =
            (self.0.into_iter().peekable(), Vec::new(), Syncer::default());
        while let Some((label, target, step)) = steps.next() {
            outcomes.push((label, take(step, &target, &mut before_overwrite)));
            if steps.peek().is_none_or(|(_, next, _)| next.folder() != target.folder()) {
                let folder = PathBuf::from(target.folder());
                syncer.start(move || platform::sync_folder(&folder));
            }
        }
        syncer.finish();
        outcomes
    }
}

fn take(
    step: Step,
    target: &Target,
    announce: impl FnOnce(&Path, &[u8]) -> io::Result<()>,
) -> Result<(), SaveError> {
    let new = match step {
        Step::Nothing => return Ok(()),
        Step::Overwrite(new) => new,
        Step::Rename(name, synced) => {
            synced.recv().map_err(io::Error::other)??;
            require_unchanged(target)?;
            let Some(unused) = target.swap_in(name)? else { return Ok(()) };
            std::fs::read(unused)?
        }
    };
    let (file, mut old) =
        (platform::without_blocking().read(true).write(true).open(&target.path)?, Vec::new());
    (&file).read_to_end(&mut old)?;
    if old == new {
        // It is a second name of a file that has had its turn.
        return Ok(());
    }
    require_unchanged(target)?;
    announce(&target.path, &new).map_err(SaveError::NoBackup)?;
    let write = |content| overwrite(&file, |mut file| file.write_all(content));
    // If taking it back fails too, the caller's journal still has the old content.
    Ok(write(&new).inspect_err(|_| drop(write(&old)))?)
}

fn require_unchanged(target: &Target) -> Result<(), SaveError> {
    if Stamp::of(&target.path)? == target.stamp() { Ok(()) } else { Err(SaveError::ChangedOnDisk) }
}
