//! Private files in the state folder, and how one process tells another's leftovers from its live work.
//!
//! A process holds a lock on each file it is using. The system drops that lock when the process dies,
//! however it dies, so a file that can be locked is abandoned. Process ids could not say that: they recur.
//! Files of which a process may have thousands are covered by a `claim` instead.

use std::cmp::Reverse;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use xxhash_rust::xxh3::xxh3_64;

use super::resolve;
use crate::platform;

/// The subfolder for one kind of state. Where it cannot be written, as under a read-only home, a private
/// folder among the system's temporary files stands in.
#[derive(Clone, Debug)]
pub struct StateFolder {
    usual: Option<PathBuf>,
    name: &'static str,
}

impl StateFolder {
    pub fn new(state_dir: Option<&Path>, name: &'static str) -> StateFolder {
        StateFolder {
            usual: state_dir.map(|folder| folder.join(name)),
            name,
        }
    }

    /// Creates a `StateFile` that only the user can read, and locks it.
    pub fn create(&self, key: &str, extension: &str) -> io::Result<(PathBuf, File)> {
        let name = format!("{key}-{}-{}.{extension}", unique_time(), std::process::id());
        self.in_writable_folder(|folder| create_locked(folder.join(&name)))
    }

    /// Opens the file of this name that all processes share, and creates it if need be.
    pub fn open_shared(&self, name: &str) -> io::Result<File> {
        let mut options = platform::privately();
        options.write(true).create(true);
        self.in_writable_folder(|folder| options.open(folder.join(name)))
    }

    /// The files with this key and extension, newest first.
    pub fn list(&self, key: &str, extension: &str) -> Vec<StateFile> {
        let mut files = self.list_all(extension);
        files.retain(|file| file.key == key);
        files
    }

    /// The files with this extension, newest first.
    pub fn list_all(&self, extension: &str) -> Vec<StateFile> {
        let folders = self.usual.clone().into_iter().chain(self.fallback());
        let entries = folders.flat_map(fs::read_dir).flatten().flatten();
        let mut files: Vec<_> = entries
            .filter_map(|entry| StateFile::parse(entry.path(), extension))
            .collect();
        files.sort_by_key(|file| Reverse(file.time));
        files
    }

    /// Runs `create` in the usual folder, and if that fails in the fallback. The error is the usual folder's.
    fn in_writable_folder<T>(&self, create: impl Fn(&Path) -> io::Result<T>) -> io::Result<T> {
        platform::survive_size_limit();
        let create_in = |folder: &Path| {
            platform::create_private_folder(folder)?;
            create(folder)
        };
        let error = match self.usual.as_deref().map(create_in) {
            Some(Ok(created)) => return Ok(created),
            Some(Err(error)) => error,
            None => ErrorKind::PermissionDenied.into(),
        };
        let _ = platform::create_private_folder(&platform::user_temp_folder());
        self.fallback()
            .and_then(|folder| create_in(&folder).ok())
            .ok_or(error)
    }

    /// There is one for each state folder, so that work under different homes stays apart.
    fn fallback(&self) -> Option<PathBuf> {
        let root = platform::user_temp_folder();
        let usual = self.usual.as_deref().unwrap_or(Path::new(""));
        platform::is_private_folder(&root)
            .then(|| root.join(format!("{}-{}", self.name, digest(usual))))
    }
}

fn create_locked(path: PathBuf) -> io::Result<(PathBuf, File)> {
    create_and_lock_with(path, |file| {
        // A file system without locks loses only the warning that someone else is at work.
        let _ = file.lock();
    })
}

/// Until the new file is locked it looks abandoned, and another process may clear it away. It is then made again.
pub(super) fn create_and_lock_with(
    path: PathBuf,
    mut lock: impl FnMut(&File),
) -> io::Result<(PathBuf, File)> {
    let mut options = platform::privately();
    options.read(true).write(true).create_new(true);
    loop {
        let file = options.open(&path)?;
        lock(&file);
        if path.try_exists()? {
            return Ok((path, file));
        }
    }
}

/// A file named `KEY-TIME-PID.EXTENSION`, or with a tag `KEY-TIME-PID.TAG.EXTENSION`.
#[derive(Clone, Debug)]
pub struct StateFile {
    pub path: PathBuf,
    pub key: String,
    /// When it was made, in nanoseconds since 1970.
    pub time: u64,
    pub pid: u32,
    pub tag: Option<String>,
}

impl StateFile {
    fn parse(path: PathBuf, extension: &str) -> Option<StateFile> {
        let name = path.file_name()?.to_str()?;
        let name = name.strip_suffix(extension)?.strip_suffix('.')?;
        let (stem, tag) = match name.split_once('.') {
            Some((stem, tag)) => (stem, Some(tag.to_owned())),
            None => (name, None),
        };
        let mut parts = stem.splitn(3, '-');
        Some(StateFile {
            key: parts.next()?.to_owned(),
            time: parts.next()?.parse().ok()?,
            pid: parts.next()?.parse().ok()?,
            tag,
            path,
        })
    }

    pub fn age(&self) -> Duration {
        Duration::from_nanos(now().saturating_sub(self.time))
    }

    /// Opens and locks the file, unless a live process has locked it.
    pub fn try_lock(&self) -> Option<File> {
        let mut options = File::options();
        let file = options.read(true).write(true).open(&self.path).ok()?;
        let is_free = !matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        // Its owner may have removed it and let go of it since it was opened.
        (is_free && self.path.exists()).then_some(file)
    }
}

/// `KEY-TIME-PID`: what names a state file for good, whatever tag it gets.
pub fn id_of(path: &Path) -> String {
    let stem = path.file_prefix().unwrap_or_default();
    stem.to_string_lossy().into_owned()
}

/// A state file's path with another tag, or with none.
pub fn tagged(path: &Path, tag: Option<&str>) -> PathBuf {
    path.with_file_name(id_of(path))
        .with_extension(tag.unwrap_or_default())
        .with_added_extension(path.extension().unwrap_or_default())
}

/// Makes a file's name durable. Until then a power loss can take the file, however well its content is synced.
pub fn sync_name(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), platform::sync_folder)
}

/// Gives a file that only the user can read a new content, in one step. It is not synced.
pub fn replace_private(file: &Path, content: &[u8]) -> io::Result<()> {
    platform::survive_size_limit();
    let folder = file.parent().ok_or(ErrorKind::NotFound)?;
    platform::create_private_folder(folder)?;
    let mut new = tempfile::NamedTempFile::new_in(folder)?;
    io::Write::write_all(&mut new, content)?;
    new.persist(file)?;
    Ok(())
}

/// The key of the state of buffers that have no file.
pub(super) const UNNAMED: &str = "unnamed";

/// The key under which a file's state is kept, whatever path leads to the file.
pub fn key_of(path: Option<&Path>) -> String {
    path.map_or_else(|| UNNAMED.to_owned(), |path| digest(&resolve(path)))
}

fn digest(path: &Path) -> String {
    format!("{:016x}", xxh3_64(path.as_os_str().as_encoded_bytes()))
}

/// In nanoseconds since 1970.
pub fn now() -> u64 {
    let since_1970 = SystemTime::now().duration_since(UNIX_EPOCH);
    since_1970.map_or(0, |since| since.as_nanos() as u64)
}

/// The time, never the same twice in one process.
pub fn unique_time() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_max(now(), Relaxed);
    LAST.fetch_add(1, Relaxed)
}
