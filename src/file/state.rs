//! Private files in the state folder, and how one process tells another's leftovers from its live work.
//!
//! A process holds a lock on each file it is using. The system drops that lock when the process dies,
//! however it dies, so a file that can be locked is abandoned. Process ids could not say that: they recur.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{SystemTime, UNIX_EPOCH};

use xxhash_rust::xxh3::xxh3_64;

use super::resolve;
use crate::platform;

/// One kind of state, kept in a subfolder of that name. Where the state folder cannot be written, as
/// under a read-only home, a private folder among the system's temporary files stands in.
#[derive(Clone, Debug)]
pub struct Shelf {
    usual: Option<PathBuf>,
    name: &'static str,
}

/// A file on a shelf, named `KEY-TIME-PID.EXTENSION`, or once it is `tagged`, `KEY-TIME-PID.TAG.EXTENSION`.
pub struct Item {
    pub path: PathBuf,
    pub pid: u32,
    /// When it was made, in nanoseconds since 1970.
    pub time: u64,
    pub tag: Option<String>,
}

impl Shelf {
    pub fn new(state_dir: Option<&Path>, name: &'static str) -> Shelf {
        Shelf {
            usual: state_dir.map(|folder| folder.join(name)),
            name,
        }
    }

    /// Creates a file that only the user can read, and locks it.
    pub fn create(&self, key: &str, extension: &str) -> io::Result<(PathBuf, File)> {
        platform::survive_size_limit();
        let name = format!("{key}-{}-{}.{extension}", unique_time(), std::process::id());
        let create_in = |folder: &Path| {
            let path = folder.join(&name);
            platform::create_private_folder(folder)?;
            loop {
                let file = platform::privately()
                    .read(true)
                    .write(true)
                    .create_new(true)
                    .open(&path)?;
                // A file system without locks loses only the warning that someone else is at work.
                let _ = file.lock();
                // Until it was locked it looked abandoned, and another process may have cleared it away.
                if path.try_exists()? {
                    return Ok((path, file));
                }
            }
        };
        match self.usual.as_deref().map(create_in) {
            Some(Ok(created)) => Ok(created),
            failed => {
                let _ = platform::create_private_folder(&platform::user_temp_folder());
                let created = self.stand_in().and_then(|folder| create_in(&folder).ok());
                created
                    .map(Ok)
                    .or(failed)
                    .unwrap_or_else(|| Err(ErrorKind::PermissionDenied.into()))
            }
        }
    }

    /// The files with this key and extension, newest first.
    pub fn list(&self, key: &str, extension: &str) -> Vec<Item> {
        let stand_in = self.stand_in().into_iter();
        let entries = self
            .usual
            .clone()
            .into_iter()
            .chain(stand_in)
            .flat_map(fs::read_dir)
            .flatten()
            .flatten();
        let item = |entry: fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            let middle = name
                .strip_prefix(key)?
                .strip_prefix('-')?
                .strip_suffix(extension)?
                .strip_suffix('.')?;
            let (time, rest) = middle.split_once('-')?;
            let (pid, tag) = rest
                .split_once('.')
                .map_or((rest, None), |(pid, tag)| (pid, Some(tag.to_owned())));
            Some(Item {
                path: entry.path(),
                pid: pid.parse().ok()?,
                time: time.parse().ok()?,
                tag,
            })
        };
        let mut items: Vec<_> = entries.filter_map(item).collect();
        items.sort_by_key(|item| std::cmp::Reverse(item.time));
        items
    }

    /// One for each state folder, so that work under different homes stays apart.
    fn stand_in(&self) -> Option<PathBuf> {
        let root = platform::user_temp_folder();
        let usual = self.usual.as_deref().unwrap_or(Path::new(""));
        platform::is_private_folder(&root)
            .then(|| root.join(format!("{}-{}", self.name, digest(usual))))
    }
}

impl Item {
    /// Opens and locks the file, unless a live process has it.
    pub fn claim(&self) -> Option<File> {
        let file = File::options()
            .read(true)
            .write(true)
            .open(&self.path)
            .ok()?;
        let is_free = !matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        // Its owner may have removed it and let go of it since it was opened.
        (is_free && self.path.exists()).then_some(file)
    }
}

/// An item's path with another tag, or with none.
pub(super) fn tagged(path: &Path, tag: Option<&str>) -> PathBuf {
    let bare = path.with_file_name(path.file_prefix().unwrap_or_default());
    bare.with_extension(tag.unwrap_or_default())
        .with_added_extension(path.extension().unwrap_or_default())
}

/// Makes an item's name durable. Until then a power loss can take the file, however well its content is synced.
pub fn sync_name(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), platform::sync_folder)
}

/// The key under which a file's state is kept, whatever path leads to the file.
pub(super) fn key_of(path: Option<&Path>) -> String {
    path.map_or_else(|| "unnamed".to_owned(), |path| digest(&resolve(path)))
}

fn digest(path: &Path) -> String {
    format!("{:016x}", xxh3_64(path.as_os_str().as_encoded_bytes()))
}

/// The time, never the same twice in one process.
fn unique_time() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    let now = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .map_or(0, |since| since.as_nanos() as u64);
    LAST.fetch_max(now, Relaxed);
    LAST.fetch_add(1, Relaxed)
}
