//! Files, processes and pipes on Linux, macOS and the BSDs. `windows.rs` has the same functions.

use std::ffi::OsString;
use std::fs::{DirBuilder, DirEntry, File, Metadata, OpenOptions};
use std::io::{self, IsTerminal, Read};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{
    DirBuilderExt, DirEntryExt, FileExt, FileTypeExt, MetadataExt, OpenOptionsExt, fchown,
};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Once};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::fs::{Access, OFlags};
use rustix::io::Errno;
use rustix::process::{Resource, geteuid, getrlimit};
use xattr::FileExt as _;

use super::FileId;

pub fn identity(metadata: &Metadata) -> FileId {
    FileId {
        device: metadata.dev(),
        inode: metadata.ino(),
    }
}

/// How many files this process may have open; `None` if there is no limit.
pub fn open_file_limit() -> Option<u64> {
    getrlimit(Resource::Nofile).current
}

/// Whether a new file could stand in for this one. With hard links, its other names would keep the old one.
pub fn can_be_replaced(metadata: &Metadata) -> bool {
    metadata.nlink() <= 1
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
    path.symlink_metadata().is_ok_and(|found| {
        found.is_dir() && found.uid() == geteuid().as_raw() && found.mode() & 0o077 == 0
    })
}

pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(buffer, offset)
}

/// Gives `new` the owner, extended attributes, access list and mode of the file at `path`.
pub fn copy_attributes(path: &Path, original: &Metadata, new: &File) -> io::Result<()> {
    let made = new.metadata()?;
    if (made.uid(), made.gid()) != (original.uid(), original.gid()) {
        fchown(new, Some(original.uid()), Some(original.gid()))?;
    }
    copy_extended_attributes(path, new)?;
    // After the owner, since changing that clears the set-user-ID bit.
    new.set_permissions(original.permissions())?;
    // Last, since it may deny the changes above.
    #[cfg(target_vendor = "apple")]
    copy_access_list(&File::open(path)?, new)?;
    Ok(())
}

/// On Linux, the access list is one of them.
fn copy_extended_attributes(path: &Path, new: &File) -> io::Result<()> {
    let names: Vec<_> = match xattr::list(path) {
        Err(error) if is_unsupported(&error) => return Ok(()),
        listed => listed?.collect(),
    };
    for inherited in new.list_xattr()?.filter(|name| !names.contains(name)) {
        // A security label cannot be removed, and is no concern of ours.
        let _ = new.remove_xattr(inherited);
    }
    for name in names {
        let value = xattr::get(path, &name)?;
        if let Some(value) =
            value.filter(|value| new.get_xattr(&name).ok().flatten().as_ref() != Some(value))
        {
            new.set_xattr(&name, &value)?;
        }
    }
    Ok(())
}

#[cfg(target_vendor = "apple")]
fn copy_access_list(original: &File, new: &File) -> io::Result<()> {
    use rustix::fs::{CopyfileFlags, copyfile_state_alloc, copyfile_state_free, fcopyfile};
    let state = copyfile_state_alloc()?;
    // SAFETY: both calls need a state that has been allocated and not yet freed, and only the second frees it.
    let copied = unsafe {
        fcopyfile(original, new, state, CopyfileFlags::ACL).and(copyfile_state_free(state))
    };
    copied.map_err(io::Error::from).or_else(unless_unsupported)
}

/// Waits until a file is on the disk, as far as its file system can promise that.
pub fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // On macOS that was `F_FULLFSYNC`, which network volumes refuse although they take an `fsync`.
        Err(error) if is_unsupported(&error) => {
            rustix::io::retry_on_intr(|| rustix::fs::fsync(file))
                .map_err(io::Error::from)
                .or_else(unless_unsupported)
        }
        synced => synced,
    }
}

/// Has the disk start on what has been written to a file, without waiting for it. Any failure shows at the `sync`.
#[cfg(target_os = "linux")]
pub fn start_writeback(file: &File) {
    use std::os::fd::AsRawFd;
    // SAFETY: the call takes no pointer, and the descriptor is open.
    unsafe { libc::sync_file_range(file.as_raw_fd(), 0, 0, libc::SYNC_FILE_RANGE_WRITE) };
}

#[cfg(not(target_os = "linux"))]
pub fn start_writeback(_: &File) {}

/// Makes the names in a folder durable. One that may not be read cannot be opened for that.
pub fn sync_folder(path: &Path) -> io::Result<()> {
    match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Ok(()),
        folder => sync(&folder?),
    }
}

/// Whether a file system answers that it has no such thing, as opposed to having failed at it.
fn is_unsupported(error: &io::Error) -> bool {
    let answers = [
        Errno::NOTSUP,
        Errno::OPNOTSUPP,
        Errno::NOSYS,
        Errno::INVAL,
        Errno::NOTTY,
    ];
    error.kind() == io::ErrorKind::Unsupported
        || Errno::from_io_error(error).is_some_and(|errno| answers.contains(&errno))
}

fn unless_unsupported(error: io::Error) -> io::Result<()> {
    if is_unsupported(&error) {
        Ok(())
    } else {
        Err(error)
    }
}

/// Turns a write past the file size limit from a fatal signal into an error.
pub fn survive_size_limit() {
    static HANDLED: Once = Once::new();
    // A handler, unlike an ignored signal, is not inherited by the commands that the editor runs.
    HANDLED.call_once(|| {
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    });
}

/// How many more bytes this process can hope to allocate, where the system tells.
pub fn available_memory() -> Option<u64> {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    let free = read("/proc/meminfo").and_then(|info| {
        let swap = meminfo_bytes(&info, "SwapFree:").unwrap_or(0);
        Some(meminfo_bytes(&info, "MemAvailable:")? + swap)
    });
    let container = read("/sys/fs/cgroup/memory.max").and_then(|limit| limit.trim().parse().ok());
    let address_space = getrlimit(Resource::As).current;
    let data = getrlimit(Resource::Data).current;
    [free, container, address_space, data]
        .into_iter()
        .flatten()
        .min()
}

fn meminfo_bytes(info: &str, key: &str) -> Option<u64> {
    let (_, rest) = info.split_once(key)?;
    let kibibytes: u64 = rest.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes << 10)
}

/// Whether a read of a stream would return within `patience`.
pub fn is_ready(stream: &impl AsFd, patience: Duration) -> bool {
    let timeout = Timespec::try_from(patience).ok();
    rustix::event::poll(&mut [PollFd::new(stream, PollFlags::IN)], timeout.as_ref())
        .is_ok_and(|ready| ready > 0)
}

/// Whether the path leads to a named pipe, as `<(command)` does.
pub fn is_pipe(path: &Path) -> bool {
    path.metadata()
        .is_ok_and(|found| found.file_type().is_fifo())
}

/// Opens a named pipe for reading, unless no program has it open for writing within `patience`.
pub fn open_pipe(path: &Path, patience: Duration) -> io::Result<impl Read + use<>> {
    let mut pipe = without_blocking().read(true).open(path)?;
    let mut first = Vec::new();
    if !is_ready(&pipe, patience) {
        // With a silent writer a read would block. Without any, the pipe reads as ended.
        if let Ok(0) = (&mut pipe).take(1).read_to_end(&mut first) {
            return Err(io::Error::other(
                "it is a pipe that no program is writing to",
            ));
        }
    }
    rustix::fs::fcntl_setfl(&pipe, OFlags::empty())?;
    Ok(io::Cursor::new(first).chain(pipe))
}

/// Whether something was piped or redirected into this process. A terminal is nothing, and so is `/dev/null`,
/// which is what cron and CI give their jobs.
pub fn has_piped_input() -> bool {
    let device = |found: Metadata| found.file_type().is_char_device().then(|| found.rdev());
    let input = metadata_of(io::stdin()).and_then(device);
    let null = std::fs::metadata("/dev/null").ok().and_then(device);
    let is_null = input.is_some() && input == null;
    !is_null && !io::stdin().is_terminal()
}

fn metadata_of(stream: impl AsFd) -> Option<Metadata> {
    File::from(stream.as_fd().try_clone_to_owned().ok()?)
        .metadata()
        .ok()
}

/// The regular file that standard output goes to.
pub struct OutputFile(FileId);

impl OutputFile {
    pub fn of_process() -> Option<OutputFile> {
        let output = metadata_of(io::stdout()).filter(Metadata::is_file)?;
        Some(OutputFile(identity(&output)))
    }

    pub fn is(&self, entry: &DirEntry) -> bool {
        // A listing has the inode for free.
        entry.ino() == self.0.inode && entry.metadata().is_ok_and(|it| identity(&it) == self.0)
    }
}

/// The inverse of `OsStr::as_encoded_bytes`.
pub fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    OsString::from_vec(bytes.to_vec()).into()
}

/// Whether Ctrl+C or `kill` has come. From the first call on, they no longer end the process.
pub fn was_interrupted() -> bool {
    use signal_hook::consts::{SIGINT, SIGTERM};
    static HAS_COME: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
        let has_come = Arc::default();
        for signal in [SIGINT, SIGTERM] {
            let _ = signal_hook::flag::register(signal, Arc::clone(&has_come));
        }
        has_come
    });
    HAS_COME.load(Relaxed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn attributes_that_cannot_be_listed_are_not_taken_for_none() {
        let folder = tempfile::tempdir().unwrap();
        let new = File::create(folder.path().join("new")).unwrap();
        assert!(copy_extended_attributes(&folder.path().join("gone"), &new).is_err());
    }

    #[test]
    fn a_file_that_cannot_be_synced_is_no_failure_but_a_missing_folder_is() {
        let (_reader, writer) = io::pipe().unwrap();
        let pipe = File::from(std::os::fd::OwnedFd::from(writer));
        assert!(pipe.sync_all().is_err() && sync(&pipe).is_ok());
        assert!(sync_folder(&tempfile::tempdir().unwrap().path().join("missing")).is_err());
    }
}
