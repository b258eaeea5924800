//! The file that a write is meant for, and how to put a new one in its place in a single step.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::open::metadata_if_present;
use super::{SaveError, Stamp, resolve};
use crate::platform;

const TEMPORARY_PREFIX: &str = ".lariat-";
const TEMPORARY_SUFFIX: &str = ".tmp";

/// Whether this is the name of a file that some lariat is writing.
pub fn is_temporary(name: &OsStr) -> bool {
    name.to_str()
        .is_some_and(|name| name.starts_with(TEMPORARY_PREFIX) && name.ends_with(TEMPORARY_SUFFIX))
}

/// Clears a folder of what a process that died was writing there.
pub fn remove_temporaries(folder: &Path, pid: u32) {
    let prefix = format!("{TEMPORARY_PREFIX}{pid}-");
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        if is_temporary(&name) && name.as_encoded_bytes().starts_with(prefix.as_bytes()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// A failure is passed over: the files have their new content, and could not get back the old.
pub(super) fn sync_renames(folder: &Path) {
    let _ = platform::sync_folder(folder);
}

/// What came of giving a staged file the destination's name.
pub enum Swap {
    Done,
    /// The destination cannot be renamed over, and must be written in place.
    Refused(TempPath),
}

/// A path that may be written.
pub struct Destination {
    /// Past any symbolic link, so that the link stays one.
    pub path: PathBuf,
    existing: Option<Metadata>,
}

impl Destination {
    pub fn at(path: &Path) -> Result<Destination, SaveError> {
        platform::survive_size_limit();
        let path = resolve(path);
        let destination = Destination {
            existing: metadata_if_present(&path)?,
            path,
        };
        match &destination.existing {
            Some(found) if !found.is_file() => Err(SaveError::NotAFile),
            Some(found) if !platform::is_writable(&destination.path, found) => {
                Err(SaveError::ReadOnly)
            }
            None if !destination.folder().is_dir() => {
                Err(SaveError::MissingFolder(destination.folder().to_owned()))
            }
            _ => Ok(destination),
        }
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    pub fn stamp(&self) -> Option<Stamp> {
        self.existing.as_ref().map(Stamp::from)
    }

    /// Makes a file beside the destination that is like it in all but what `fill` writes. It is not yet synced.
    /// `None` if a rename would break something, so that the destination must be written in place.
    pub fn stage(
        &self,
        fill: impl FnOnce(&File) -> Result<(), SaveError>,
    ) -> Result<Option<(File, TempPath)>, SaveError> {
        if let Some(existing) = &self.existing
            && !platform::can_be_replaced(existing)
        {
            return Ok(None);
        }
        // A new file gets the usual mode. A copy of an old one is private until it has the old one's.
        let mut options = if self.existing.is_some() {
            platform::privately()
        } else {
            File::options()
        };
        let created = tempfile::Builder::new()
            .prefix(&format!("{TEMPORARY_PREFIX}{}-", std::process::id()))
            .suffix(TEMPORARY_SUFFIX)
            .make_in(self.folder(), |path| {
                options.write(true).create_new(true).open(path)
            });
        let (file, name) = match created {
            Err(error) if self.existing.is_some() && forbids_renaming(error.kind()) => {
                return Ok(None);
            }
            created => created?.into_parts(),
        };
        fill(&file)?;
        let is_alike = self
            .existing
            .as_ref()
            .is_none_or(|old| platform::copy_attributes(&self.path, old, &file).is_ok());
        Ok(is_alike.then_some((file, name)))
    }

    /// Gives a staged file the destination's name.
    pub fn swap_in(&self, staged: TempPath) -> Result<Swap, SaveError> {
        match staged.persist(&self.path) {
            Ok(()) => Ok(Swap::Done),
            Err(failure) if self.existing.is_some() && forbids_renaming(failure.error.kind()) => {
                Ok(Swap::Refused(failure.path))
            }
            Err(failure) => Err(failure.error.into()),
        }
    }
}

/// An unwritable folder, or a file that is a mount point of its own.
fn forbids_renaming(kind: ErrorKind) -> bool {
    use ErrorKind::{CrossesDevices, NotFound, PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
    // Folders such as /proc/sys answer that a new name in them is not found.
    matches!(
        kind,
        PermissionDenied | ReadOnlyFilesystem | ResourceBusy | CrossesDevices | NotFound
    )
}
