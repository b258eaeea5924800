//! Finds the work that dead processes left unsaved.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

use parking_lot::Mutex;

use super::log::{self, Log, Origin};
use crate::file::claim::{Claim, Claims};
use crate::file::state::{StateFile, UNNAMED, id_of, key_of};
use crate::file::{Stamp, in_place, remove_temporaries, resolve};
use crate::text::Text;

/// The logs and backups that no live process was using when it was taken.
pub struct Abandoned {
    state_dir: Option<PathBuf>,
    by_key: HashMap<String, Leftovers>,
}

/// Of one file, or of all unnamed buffers; newest first.
#[derive(Default)]
struct Leftovers {
    logs: Vec<StateFile>,
    backups: Vec<StateFile>,
}

impl Abandoned {
    /// Lists the state folder once, however many files are then asked about.
    pub fn find(state_dir: Option<&Path>) -> Abandoned {
        let folder = super::folder(state_dir);
        let logs = folder.list_all(log::EXTENSION);
        let backups = folder.list_all(in_place::EXTENSION);
        // After the listing: a log is claimed before it is unlocked, so a live one has one or the other.
        let unlocked = |files: Vec<StateFile>| -> Vec<StateFile> {
            let is_unlocked = |file: &StateFile| file.try_lock().is_some();
            files.into_iter().filter(is_unlocked).collect()
        };
        let logs = unlocked(logs);
        let backups = unlocked(backups);
        let claims = Claims::read(state_dir);
        let is_unclaimed = |file: &StateFile| !claims.is_held(&id_of(&file.path));

        let mut by_key: HashMap<String, Leftovers> = HashMap::new();
        for log in logs.into_iter().filter(is_unclaimed) {
            by_key.entry(log.key.clone()).or_default().logs.push(log);
        }
        for backup in backups.into_iter().filter(is_unclaimed) {
            let leftovers = by_key.entry(backup.key.clone()).or_default();
            leftovers.backups.push(backup);
        }
        Abandoned {
            state_dir: state_dir.map(Path::to_owned),
            by_key,
        }
    }

    /// The work left for a file, or with `None` for unnamed buffers; newest first.
    pub fn take(&mut self, path: Option<&Path>) -> Vec<Pending> {
        if self.by_key.is_empty() {
            return Vec::new();
        }
        let leftovers = self.by_key.remove(&key_of(path)).unwrap_or_default();
        self.pair_up(path, leftovers)
    }

    /// All the work that has not been taken, whatever has become of its files; newest first.
    pub fn take_rest(mut self) -> Vec<Pending> {
        let mut all = Vec::new();
        for (key, leftovers) in std::mem::take(&mut self.by_key) {
            let path = if key == UNNAMED {
                None
            } else {
                leftovers.recorded_path()
            };
            all.extend(self.pair_up(path.as_deref(), leftovers));
        }
        all.sort_by_key(|work| Reverse(work.time()));
        all
    }

    /// Joins each log with the backup that its process made, and removes what holds no work.
    fn pair_up(&self, path: Option<&Path>, leftovers: Leftovers) -> Vec<Pending> {
        let Leftovers {
            mut logs,
            mut backups,
        } = leftovers;
        logs.retain(|log| !remove_if(log, Log::is_blank));
        backups.retain(|backup| !remove_if(backup, in_place::is_unfinished));

        let mut found = Vec::new();
        for log in logs {
            let is_saved = log.tag.is_some() && log.tag == path.and_then(stamp_digest);
            let own_backup = backups.iter().position(|backup| backup.pid == log.pid);
            let backup = own_backup.map(|index| backups.remove(index));
            let work = self.claim(path, Some(log), backup);
            if is_saved {
                work.discard();
            } else {
                found.push(work);
            }
        }
        for backup in backups {
            found.push(self.claim(path, None, Some(backup)));
        }
        found.sort_by_key(|work| Reverse(work.time()));
        found
    }

    fn claim(
        &self,
        path: Option<&Path>,
        log: Option<StateFile>,
        backup: Option<StateFile>,
    ) -> Pending {
        let claim = |file: &StateFile| Claim::new(self.state_dir.as_deref(), id_of(&file.path));
        Pending {
            path: path.map(Path::to_owned),
            _claims: log.iter().chain(&backup).map(claim).collect(),
            log,
            backup,
        }
    }
}

impl Leftovers {
    /// The path that the file had. A key is only its hash.
    fn recorded_path(&self) -> Option<PathBuf> {
        let of_log = |log: &StateFile| origin_of(log)?.path.map(PathBuf::from);
        let of_backup = |backup: &StateFile| in_place::path_in(&File::open(&backup.path).ok()?);
        let from_backups = self.backups.iter().find_map(of_backup);
        from_backups.or_else(|| self.logs.iter().find_map(of_log))
    }
}

/// Tells whether the file was empty of work, and so was removed.
fn remove_if(file: &StateFile, is_empty: fn(&File) -> bool) -> bool {
    let is_empty = File::open(&file.path).is_ok_and(|opened| is_empty(&opened));
    if is_empty {
        let _ = fs::remove_file(&file.path);
    }
    is_empty
}

/// A process may have left work on thousands of files in one folder, which is not to be listed for each.
fn remove_temporaries_once(folder: &Path, pid: u32) {
    static CLEARED: Mutex<BTreeSet<(u32, PathBuf)>> = Mutex::new(BTreeSet::new());
    let is_first_time = CLEARED.lock().insert((pid, folder.to_owned()));
    if is_first_time {
        remove_temporaries(folder, pid);
    }
}

fn origin_of(log: &StateFile) -> Option<Origin> {
    Origin::read(&File::open(&log.path).ok()?)
}

fn stamp_digest(path: &Path) -> Option<String> {
    Some(Stamp::of(path).ok()??.digest())
}

/// Work that one process left. While this lives, no other lariat offers it. Dropping it keeps the work.
pub struct Pending {
    pub(super) path: Option<PathBuf>,
    pub(super) log: Option<StateFile>,
    /// What the file held before a write in place that did not finish.
    pub(super) backup: Option<StateFile>,
    _claims: Vec<Claim>,
}

impl Pending {
    /// The file that it was meant for; `None` for an unnamed buffer.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Whether its file has been moved or deleted, so that no opening of a file will bring it up.
    pub fn is_orphaned(&self) -> bool {
        self.path().is_some_and(|path| !path.exists())
    }

    pub fn age(&self) -> Duration {
        self.files().map(StateFile::age).min().unwrap_or_default()
    }

    /// Whether the edits were made on exactly this text, as when it is their file under a new name.
    pub fn was_made_on(&self, text: &Text) -> bool {
        let origin = self.log.as_ref().and_then(origin_of);
        origin.is_some_and(|origin| origin.length == text.len() && origin.found_in(text).is_some())
    }

    pub fn discard(self) {
        let path = self.path().map(resolve);
        // The backup first: without its log it would be offered as the last version.
        for file in self.files().rev() {
            if let Some(folder) = path.as_deref().and_then(Path::parent) {
                remove_temporaries_once(folder, file.pid);
            }
            let _ = fs::remove_file(&file.path);
        }
    }

    pub(super) fn files(&self) -> impl DoubleEndedIterator<Item = &StateFile> {
        self.log.iter().chain(&self.backup)
    }

    fn time(&self) -> Option<u64> {
        self.files().map(|file| file.time).max()
    }
}
