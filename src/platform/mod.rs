//! Everything that differs between operating systems. No other folder has a `cfg` for one.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;
pub mod terminal;

pub use system::*;
