//! Everything that differs between operating systems. No other folder has a `cfg` for one.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;
pub mod terminal;

pub use system::*;

/// What tells one file from another, whatever its name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FileId {
    device: u64,
    inode: u64,
}

/// How many files one piece of parallel work may have open. Several such pieces can run at once, each with as many
/// files queued, so it is a small share of what the system allows.
pub fn files_at_once() -> usize {
    const ENOUGH_FOR_ANY_DISK: u64 = 32;
    const SHARE: u64 = 16;
    let limit = open_file_limit().unwrap_or(u64::MAX);
    (limit / SHARE).clamp(1, ENOUGH_FOR_ANY_DISK) as usize
}

/// Whether terminal programs keep their files under `~/.config` and `~/.local`. On macOS they do too, although the
/// system's own place is `~/Library`.
pub const USES_DOT_FOLDERS: bool = cfg!(unix);

/// Whether a file that is open can be replaced by renaming another over it.
pub const REPLACES_OPEN_FILES: bool = cfg!(unix);

/// Whether there is a superuser, as whom `sudo` runs a shell.
pub const HAS_ROOT: bool = cfg!(unix);
