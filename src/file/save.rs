//! Saves a text so that the file is at every moment the old version or the new one.
//!
//! The text goes to a temporary file in the same folder. That is synced before it is renamed, so the name never
//! points to content that a power loss could take. The rename is atomic. Whatever fails before it, be that a full
//! disk or a character that the encoding lacks, fails while the file is untouched.
//!
//! Where a rename would break something, such as a hard link, `in_place` writes behind a backup instead.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::mpsc::{self, SyncSender};
use std::thread;

use super::destination::{Swap, sync_renames};
use super::in_place::write_behind_backup;
use super::recovery::note_save;
use super::{Destination, Encoder, Format, SaveError, Stamp};
use crate::platform;
use crate::text::{Progress, Text};

/// Every write but the last has exactly this size. The system caches a file in large pages if they are
/// written whole, which is far quicker.
const WRITE_BYTES: usize = if cfg!(test) { 256 } else { 256 << 10 };
/// A file of this size takes milliseconds to free.
const LARGE_BYTES: u64 = if cfg!(test) { 1 << 10 } else { 16 << 20 };
/// How much is written before the disk is told to start on it.
const WRITEBACK_BYTES: usize = if cfg!(test) { 1 << 10 } else { 8 << 20 };

/// What may be at the path for a save to go ahead.
#[derive(Clone, Debug)]
pub enum Precondition {
    /// The file as it was read, or with `None` no file. One that has since been deleted loses nothing.
    Unchanged(Option<Stamp>),
    Anything,
}

impl Precondition {
    pub(super) fn check(&self, path: &Path) -> Result<(), SaveError> {
        match (self, Stamp::of(path)?) {
            (Precondition::Unchanged(expected), found @ Some(_)) if found != *expected => {
                Err(SaveError::ChangedOnDisk)
            }
            _ => Ok(()),
        }
    }
}

/// Writes and syncs the text, and gives the stamp of what it wrote.
pub fn save(
    path: &Path,
    text: &Text,
    format: &Format,
    precondition: Precondition,
    state_dir: Option<&Path>,
    progress: &Progress,
) -> Result<Stamp, SaveError> {
    let destination = Destination::at(path)?;
    let path = &destination.path;
    let fill = |file: &File| write_eagerly(text, format, file, progress);
    precondition.check(path)?;
    if let Some((file, temporary)) = destination.stage(fill)? {
        platform::sync(&file)?;
        let stamp = Stamp::from(&file.metadata()?);
        drop(file);
        // Again, since writing a large text takes time.
        precondition.check(path)?;
        note_save(path, text, &stamp);
        let old_version = hold_if_large(path);
        if let Swap::Done = destination.swap_in(temporary)? {
            sync_renames(destination.folder());
            if let Some(old_version) = old_version {
                // Without a thread it is closed here.
                let _ = thread::Builder::new().spawn(|| drop(old_version));
            }
            return Ok(stamp);
        }
    }
    // A dry run, so that a character the encoding lacks is met before the file is touched.
    write_text(text, format, io::sink(), progress)?;
    precondition.check(path)?;
    write_behind_backup(path, state_dir, fill, |stamp| note_save(path, text, stamp))
}

/// Freeing a large file takes a while, and the rename that replaces it would wait for that. If the file is open, it is
/// freed only when it is closed.
fn hold_if_large(path: &Path) -> Option<File> {
    if !platform::REPLACES_OPEN_FILES || path.metadata().ok()?.len() < LARGE_BYTES {
        return None;
    }
    platform::without_blocking().read(true).open(path).ok()
}

/// Lets the disk work while the rest is being written, so that the sync has little left to wait for. Telling
/// the disk what to write is work too, so another thread does that.
fn write_eagerly(
    text: &Text,
    format: &Format,
    file: &File,
    progress: &Progress,
) -> Result<(), SaveError> {
    if text.len() < WRITEBACK_BYTES {
        return write_text(text, format, file, progress);
    }
    let (writeback, requests) = mpsc::sync_channel(1);
    thread::scope(|scope| {
        // Without this thread, the sync does it all.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            for () in requests {
                platform::start_writeback(file);
            }
        });
        let output = EagerFile {
            file,
            writeback,
            waiting: 0,
        };
        write_text(text, format, output, progress)
    })
}

struct EagerFile<'a> {
    file: &'a File,
    writeback: SyncSender<()>,
    /// The bytes that the disk has not been told of.
    waiting: usize,
}

impl Write for EagerFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes)?;
        self.waiting += written;
        if self.waiting >= WRITEBACK_BYTES {
            self.waiting = 0;
            // If a request is waiting already, it covers these bytes too.
            let _ = self.writeback.try_send(());
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

pub(super) fn write_text(
    text: &Text,
    format: &Format,
    mut output: impl Write,
    progress: &Progress,
) -> Result<(), SaveError> {
    let mut encoder = Encoder::new(format);
    let mut bytes = format.mark().to_vec();
    let mut encoded = 0;
    progress.begin(text.len() as u64);
    for chunk in text.chunks(0..text.len()) {
        encoder.push(chunk, &mut bytes)?;
        encoded += chunk.len() as u64;
        while bytes.len() >= WRITE_BYTES {
            if progress.is_cancelled() {
                return Err(SaveError::Cancelled);
            }
            output.write_all(&bytes[..WRITE_BYTES])?;
            bytes.drain(..WRITE_BYTES);
            progress.advance(std::mem::take(&mut encoded));
        }
    }
    encoder.finish(&mut bytes);
    Ok(output.write_all(&bytes)?)
}
