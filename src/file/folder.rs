//! Lists one folder, for browsing.

use std::ffi::OsString;
use std::path::Path;

use super::ReadError;
use crate::text::Progress;

pub struct FolderEntry {
    pub name: OsString,
    /// Or a link to one.
    pub is_folder: bool,
}

impl FolderEntry {
    /// Its name, with a `/` after a folder's.
    pub fn label(&self) -> String {
        let mark = if self.is_folder { "/" } else { "" };
        format!("{}{mark}", self.name.display())
    }
}

/// Everything in a folder, whatever git ignores. Folders come first, and each group is in the order of its names.
pub fn list_folder(folder: &Path, progress: &Progress) -> Result<Vec<FolderEntry>, ReadError> {
    let mut entries = Vec::new();
    for entry in folder.read_dir()? {
        if progress.is_cancelled() {
            return Err(ReadError::Cancelled);
        }
        let entry = entry?;
        let is_folder = entry
            .file_type()
            .is_ok_and(|kind| kind.is_dir() || kind.is_symlink() && entry.path().is_dir());
        entries.push(FolderEntry {
            name: entry.file_name(),
            is_folder,
        });
    }
    entries.sort_by_cached_key(|entry| {
        let name = &entry.name;
        (!entry.is_folder, name.to_ascii_lowercase(), name.clone())
    });
    Ok(entries)
}
