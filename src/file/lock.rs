//! Tells one lariat that another has the same file open. It is a warning only, and bars nobody.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::state::{Shelf, key_of};

/// Marks a file as open until it is dropped.
pub struct OpenLock(Option<(PathBuf, File)>);

impl OpenLock {
    /// Also gives the process id of another lariat that has the file open.
    pub fn take(state_dir: Option<&Path>, path: &Path) -> (OpenLock, Option<u32>) {
        let shelf = Shelf::new(state_dir, "open");
        let key = key_of(Some(path));
        let mut other = None;
        for item in shelf.list(&key, "lock") {
            if item.claim().is_some() {
                let _ = fs::remove_file(&item.path);
            } else if item.pid != std::process::id() {
                other = Some(item.pid);
            }
        }
        (OpenLock(shelf.create(&key, "lock").ok()), other)
    }
}

impl Drop for OpenLock {
    fn drop(&mut self) {
        if let Some((path, _)) = &self.0 {
            let _ = fs::remove_file(path);
        }
    }
}
