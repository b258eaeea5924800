//! Files, processes and pipes on Linux, macOS and the BSDs. `windows.rs` has the same functions.

use std::ffi::OsString;
use std::fs::{DirBuilder, File, Metadata, OpenOptions};
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{DirBuilderExt, FileExt, MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::fs::{Access, OFlags};
use rustix::process::{Resource, geteuid, getrlimit};
use xattr::FileExt as _;

/// What tells one file from another, whatever its name.
pub fn identity(metadata: &Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
}

pub fn has_other_names(metadata: &Metadata) -> bool {
    metadata.nlink() > 1
}

/// A file without write bits counts as read-only even for root, who could write it.
pub fn is_writable(path: &Path, metadata: &Metadata) -> bool {
    !metadata.permissions().readonly() && rustix::fs::access(path, Access::WRITE_OK).is_ok()
}

/// Options that cannot block on a FIFO put in the file's place, nor adopt a terminal.
pub fn without_blocking() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.custom_flags((OFlags::NONBLOCK | OFlags::NOCTTY).bits().cast_signed());
    options
}

/// Options that create a file only its owner can read.
pub fn privately() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.mode(0o600);
    options
}

pub fn create_private_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(path)
}

/// A name in the system's temporary folder for this user alone.
pub fn user_temp_folder() -> PathBuf {
    std::env::temp_dir().join(format!("lariat-{}", geteuid().as_raw()))
}

/// Whether `path` is a real folder of this user's that nobody else can enter.
pub fn is_private_folder(path: &Path) -> bool {
    path.symlink_metadata()
        .is_ok_and(|found| found.is_dir() && found.uid() == geteuid().as_raw() && found.mode() & 0o077 == 0)
}

pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(buffer, offset)
}

/// Gives `new` the owner, extended attributes (and with them the ACL) and mode of the file at `path`.
pub fn copy_attributes(path: &Path, original: &Metadata, new: &File) -> io::Result<()> {
    let made = new.metadata()?;
    if (made.uid(), made.gid()) != (original.uid(), original.gid()) {
        fchown(new, Some(original.uid()), Some(original.gid()))?;
    }
    // A file system without extended attributes fails to list them, and has none to lose.
    let names: Vec<_> = xattr::list(path).into_iter().flatten().collect();
    for inherited in new.list_xattr().into_iter().flatten().filter(|name| !names.contains(name)) {
        // A security label cannot be removed, and is no concern of ours.
        let _ = new.remove_xattr(inherited);
    }
    for name in names {
        let value = xattr::get(path, &name)?;
        if let Some(value) = value.filter(|value| new.get_xattr(&name).ok().flatten().as_ref() != Some(value))
        {
            new.set_xattr(&name, &value)?;
        }
    }
    // Last, because changing the owner clears the set-user-ID bit.
    new.set_permissions(original.permissions())
}

/// Makes the names in a folder durable. Some file systems cannot, and the data is safe either way.
pub fn sync_folder(path: &Path) {
    let _ = File::open(path).and_then(|folder| folder.sync_all());
}

/// Turns a write past the file size limit from a fatal signal into an error.
pub fn survive_size_limit() {
    static HANDLED: Once = Once::new();
    // A handler, unlike an ignored signal, is not inherited by the commands that the editor runs.
    HANDLED.call_once(|| drop(signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())));
}

/// How many more bytes this process can hope to allocate, where the system tells.
pub fn available_memory() -> Option<u64> {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    let free = read("/proc/meminfo").and_then(|info| {
        let kilobytes = |key| info.split_once(key)?.1.split_whitespace().next()?.parse::<u64>().ok();
        Some((kilobytes("MemAvailable:")? + kilobytes("SwapFree:").unwrap_or(0)) * 1024)
    });
    let container = read("/sys/fs/cgroup/memory.max").and_then(|limit| limit.trim().parse().ok());
    [free, container, getrlimit(Resource::As).current, getrlimit(Resource::Data).current]
        .into_iter()
        .flatten()
        .min()
}

/// Whether a read of standard input would return within `patience`.
pub fn stdin_is_ready(patience: Duration) -> bool {
    let stdin = io::stdin();
    let timeout = Timespec::try_from(patience).ok();
    rustix::event::poll(&mut [PollFd::new(&stdin, PollFlags::IN)], timeout.as_ref())
        .is_ok_and(|ready| ready > 0)
}

/// The inverse of `OsStr::as_encoded_bytes`.
pub fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    OsString::from_vec(bytes.to_vec()).into()
}

/// Keeps Ctrl+C and `kill` from ending the process, and gives a test of whether one has come.
pub fn catch_interrupt() -> impl Fn() -> bool + Send {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let has_come = Arc::default();
    for signal in [SIGINT, SIGTERM] {
        let _ = signal_hook::flag::register(signal, Arc::clone(&has_come));
    }
    move || has_come.load(std::sync::atomic::Ordering::Relaxed)
}
