//! Files, processes and pipes on Windows. `unix.rs` documents the functions.

use std::fs::{DirEntry, File, Metadata, OpenOptions};
use std::io::{self, IsTerminal};
use std::os::windows::fs::FileExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::FileId;

/// The standard library gives no stable file index here, so size and time alone show a change.
pub fn identity(_: &Metadata) -> FileId {
    FileId::default()
}

pub fn open_file_limit() -> Option<u64> {
    None
}

/// Never: a new file would lack the old one's access list, alternate data streams, attributes and other
/// names, and the standard library can neither see nor copy them. So every file is written in place.
pub fn can_be_replaced(_: &Metadata) -> bool {
    false
}

pub fn is_writable(_: &Path, metadata: &Metadata) -> bool {
    !metadata.permissions().readonly()
}

pub fn without_blocking() -> OpenOptions {
    OpenOptions::new()
}

/// Files under the user's profile inherit an access list that keeps other users out.
pub fn privately() -> OpenOptions {
    OpenOptions::new()
}

pub fn create_private_folder(path: &Path) -> io::Result<()> {
    std::fs::create_dir_all(path)
}

pub fn user_temp_folder() -> PathBuf {
    std::env::temp_dir().join("lariat")
}

pub fn is_private_folder(path: &Path) -> bool {
    path.is_dir()
}

pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.seek_read(buffer, offset)
}

pub fn copy_attributes(_: &Path, _: &Metadata, _: &File) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}

pub fn start_writeback(_: &File) {}

/// NTFS journals a folder's names itself.
pub fn sync_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn survive_size_limit() {}

pub fn available_memory() -> Option<u64> {
    None
}

/// Unknown, so each read is passed on as it comes.
pub fn is_ready<S>(_: &S, _: Duration) -> bool {
    false
}

pub fn is_pipe(path: &Path) -> bool {
    path.as_os_str()
        .as_encoded_bytes()
        .starts_with(br"\\.\pipe\")
}

pub fn open_pipe(path: &Path, _: Duration) -> io::Result<File> {
    File::open(path)
}

/// `NUL` counts as input: the standard library cannot tell it from a pipe.
pub fn has_piped_input() -> bool {
    !io::stdin().is_terminal()
}

pub struct OutputFile(same_file::Handle);

impl OutputFile {
    pub fn of_process() -> Option<OutputFile> {
        let output = same_file::Handle::stdout().ok()?;
        output
            .as_file()
            .metadata()
            .ok()?
            .is_file()
            .then_some(OutputFile(output))
    }

    pub fn is(&self, entry: &DirEntry) -> bool {
        same_file::Handle::from_path(entry.path()).is_ok_and(|handle| handle == self.0)
    }
}

pub fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

/// Ctrl+C ends the process here, and `lariat undo` clears up after it.
pub fn was_interrupted() -> bool {
    false
}
