//! Saves a text so that the file is at every moment the old version or the new one.

use std::fmt;
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::destination::sync_renames;
use super::in_place::write_behind_backup;
use super::recovery::note_save;
use super::{Destination, Encoder, Format, Stamp, Unmappable, reason};
use crate::platform;
use crate::text::{Progress, Text};

const WRITE_BYTES: usize = 256 << 10;

/// What may be at the path for a save to go ahead.
#[derive(Clone, Debug)]
pub enum Precondition {
    /// The file as it was read, or with `None` no file. One that has since been deleted loses nothing.
    Unchanged(Option<Stamp>),
    Anything,
}

/// Its words follow "not saved: ". With all but `Damaged` and `Torn`, the file is as it was.
#[derive(Debug)]
pub enum SaveError {
    ChangedOnDisk,
    Unmappable(Unmappable),
    MissingFolder(PathBuf),
    ReadOnly,
    NotAFile,
    Cancelled,
    /// A file that must be written in place could not be backed up first.
    NoBackup(io::Error),
    /// A write in place failed, and so did taking it back.
    Damaged {
        cause: io::Error,
        backup: PathBuf,
    },
    /// The same in a `Batch`, whose journal has the old content.
    Torn(io::Error),
    Io(io::Error),
}

impl fmt::Display for SaveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ChangedOnDisk => f.write_str("the file has changed on disk since it was read"),
            Self::Unmappable(unmappable) => unmappable.fmt(f),
            Self::MissingFolder(folder) => {
                write!(f, "the folder {} does not exist", folder.display())
            }
            Self::ReadOnly => f.write_str("the file is read-only"),
            Self::NotAFile => f.write_str("it is a folder or a device, not a regular file"),
            Self::Cancelled => f.write_str("cancelled"),
            Self::NoBackup(cause) => write!(f, "no backup could be made first: {}", reason(cause)),
            Self::Damaged { cause, backup } => {
                write!(
                    f,
                    "{}; the file is half written, and its old content is in {}",
                    reason(cause),
                    backup.display()
                )
            }
            Self::Torn(cause) => {
                write!(
                    f,
                    "{}; the file is half written, and undo restores it",
                    reason(cause)
                )
            }
            Self::Io(cause) => match cause.kind() {
                ErrorKind::StorageFull => f.write_str("the disk is full"),
                ErrorKind::FileTooLarge => f.write_str("the file would pass the file size limit"),
                _ => f.write_str(&reason(cause)),
            },
        }
    }
}

impl std::error::Error for SaveError {}

impl From<io::Error> for SaveError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Unmappable> for SaveError {
    fn from(unmappable: Unmappable) -> Self {
        Self::Unmappable(unmappable)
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
    let check = |found: Option<Stamp>| match &precondition {
        Precondition::Unchanged(expected) if found.is_some() && found != *expected => {
            Err(SaveError::ChangedOnDisk)
        }
        _ => Ok(()),
    };
    let fill = |file: &File| write_text(text, format, file, progress);
    check(destination.stamp())?;
    if let Some((file, name)) = destination.stage(fill)? {
        platform::sync(&file)?;
        let stamp = Stamp::from(&file.metadata()?);
        drop(file);
        // Again, since writing a large text takes time.
        check(Stamp::of(&destination.path)?)?;
        note_save(&destination.path, text, &stamp);
        if destination.swap_in(name)?.is_none() {
            sync_renames(destination.folder());
            return Ok(stamp);
        }
    }
    // A dry run, so that a character the encoding lacks is met before the file is touched.
    write_text(text, format, io::sink(), progress)?;
    check(Stamp::of(&destination.path)?)?;
    write_behind_backup(&destination.path, state_dir, fill, |stamp| {
        note_save(&destination.path, text, stamp)
    })
}

fn write_text(
    text: &Text,
    format: &Format,
    mut output: impl Write,
    progress: &Progress,
) -> Result<(), SaveError> {
    let mut encoder = Encoder::new(format);
    let mut bytes = format.mark().to_vec();
    let mut taken = 0;
    progress.begin(text.len() as u64);
    for chunk in text.chunks(0..text.len()) {
        encoder.push(chunk, &mut bytes)?;
        taken += chunk.len() as u64;
        if bytes.len() >= WRITE_BYTES {
            if progress.is_cancelled() {
                return Err(SaveError::Cancelled);
            }
            output.write_all(&bytes)?;
            bytes.clear();
            progress.advance(std::mem::take(&mut taken));
        }
    }
    encoder.finish(&mut bytes);
    Ok(output.write_all(&bytes)?)
}
