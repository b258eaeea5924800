//! Everything that differs between operating systems. No other folder has a `cfg` for one.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;
pub mod terminal;

pub use system::*;

/// Whether terminal programs keep their files under `~/.config` and `~/.local`. On macOS they do too, although the
/// system's own place is `~/Library`.
pub const USES_DOT_FOLDERS: bool = cfg!(unix);
