//! Why a file was not saved.

use std::io::{self, ErrorKind};
use std::path::PathBuf;

use super::{Unmappable, reason};

/// Its words follow "not saved: ". With all but `Damaged` and `Torn`, the file is as it was.
#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("the file has changed on disk since it was read")]
    ChangedOnDisk,
    #[error(transparent)]
    Unmappable(#[from] Unmappable),
    #[error("the folder {} does not exist", .0.display())]
    MissingFolder(PathBuf),
    #[error("the file is read-only")]
    ReadOnly,
    #[error("it is a folder or a device, not a regular file")]
    NotAFile,
    #[error("cancelled")]
    Cancelled,
    /// A file that must be written in place could not be backed up first.
    #[error("no backup could be made first: {}", reason(.0))]
    NoBackup(io::Error),
    /// A write in place failed, and so did taking it back.
    #[error("{}; the file is half written, and its old content is in {}", reason(.cause), .backup.display())]
    Damaged { cause: io::Error, backup: PathBuf },
    /// The same in a `Batch`, whose journal has the old content.
    #[error("{}; the file is half written, and undo restores it", reason(.0))]
    Torn(io::Error),
    #[error("{}", describe(.0))]
    Io(#[from] io::Error),
}

impl SaveError {
    /// Whether root could save where this user cannot.
    pub fn lacks_permission(&self) -> bool {
        match self {
            SaveError::ReadOnly => true,
            SaveError::Io(error) => error.kind() == ErrorKind::PermissionDenied,
            _ => false,
        }
    }
}

fn describe(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::StorageFull => "the disk is full".to_owned(),
        ErrorKind::FileTooLarge => "the file would pass the file size limit".to_owned(),
        _ => reason(error),
    }
}
