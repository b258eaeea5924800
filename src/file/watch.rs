//! Says when some files may have changed. It never says what changed: a file's `Stamp` decides that.
//!
//! Folders are watched rather than files, since other programs replace a file by renaming. A watch belongs to a
//! folder and not to its name, so it is lost when the folder is removed or moved, as `git checkout` does. Hence
//! the folders above are watched too, and word of a folder on the way to a file renews every watch below it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use notify::event::{EventKind, ModifyKind};
use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};
use parking_lot::Mutex;

use crate::platform::{self, FileId};

/// What to be told of. None of it need exist yet.
#[derive(Clone, Default)]
pub struct WatchList {
    pub files: BTreeSet<PathBuf>,
    /// Every file directly in these counts.
    pub folders: BTreeSet<PathBuf>,
    /// Folders above a file are watched up to this one.
    pub top: PathBuf,
}

/// How far the notifications can be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    Complete,
    /// Watches were added. Update once more soon: a folder made just before that was told to nobody.
    Renewed,
    /// The system refused a watch, so the files must be polled.
    Partial,
}

/// Shared with the notifying thread, so that other files in a busy folder wake nobody.
#[derive(Default)]
struct Interest {
    list: WatchList,
    /// Every folder on the way to something on the list.
    ancestors: BTreeSet<PathBuf>,
    /// Those of them that were made, moved or removed since the last update.
    replaced: BTreeSet<PathBuf>,
}

impl Interest {
    /// Takes note of an event, and tells whether it concerns the list.
    fn note(&mut self, event: &notify::Event) -> bool {
        if event.kind.is_access() {
            return false;
        }
        if event.need_rescan() {
            self.replaced.clone_from(&self.ancestors);
            return true;
        }
        let changes_a_name = matches!(
            event.kind,
            EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_))
        );
        let mut is_relevant = false;
        for path in &event.paths {
            if changes_a_name && self.ancestors.contains(path) {
                self.replaced.insert(path.clone());
                is_relevant = true;
            }
            let parent = path.parent().unwrap_or(path);
            is_relevant |= self.list.files.contains(path) || self.list.folders.contains(parent);
        }
        is_relevant
    }
}

pub struct Watcher {
    /// `None` if the system has no notifications to give.
    backend: Option<RecommendedWatcher>,
    watched: BTreeMap<PathBuf, FileId>,
    interest: Arc<Mutex<Interest>>,
}

impl Watcher {
    /// `notify` is called on another thread.
    pub fn new(notify: impl Fn() + Send + 'static) -> Watcher {
        let interest = Arc::<Mutex<Interest>>::default();
        let shared = Arc::clone(&interest);
        let handle = move |event: notify::Result<notify::Event>| {
            if event.is_ok_and(|event| shared.lock().note(&event)) {
                notify();
            }
        };
        Watcher {
            backend: notify::recommended_watcher(handle).ok(),
            watched: BTreeMap::new(),
            interest,
        }
    }

    /// A watcher on a system that refuses every watch.
    #[cfg(test)]
    pub fn refused() -> Watcher {
        Watcher {
            backend: None,
            watched: BTreeMap::new(),
            interest: Arc::default(),
        }
    }

    /// Brings the watches in line with the list and with the folders that exist now. Call it after each
    /// notification, before looking at the files.
    pub fn update(&mut self, list: WatchList) -> Coverage {
        let Some(backend) = &mut self.backend else {
            return Coverage::Partial;
        };
        let parents = list.files.iter().filter_map(|file| file.parent());
        let homes: BTreeSet<&Path> = parents
            .chain(list.folders.iter().map(PathBuf::as_path))
            .collect();
        let ancestors: BTreeSet<PathBuf> = homes
            .iter()
            .flat_map(|home| home.ancestors())
            .map(Path::to_owned)
            .collect();
        // A missing folder is waited for in the nearest one that exists.
        let nearest = homes
            .iter()
            .filter_map(|home| home.ancestors().find(|folder| folder.is_dir()));
        let above = ancestors
            .iter()
            .filter(|folder| folder.starts_with(&list.top));
        // Two names for one folder would share a watch, and only one of them would be told.
        let mut wanted: BTreeSet<PathBuf> = nearest
            .chain(above.map(PathBuf::as_path))
            .filter_map(|folder| folder.canonicalize().ok())
            .collect();
        let fresh = Interest {
            list,
            ancestors,
            replaced: BTreeSet::new(),
        };
        let replaced = std::mem::replace(&mut *self.interest.lock(), fresh).replaced;

        self.watched.retain(|folder, id| {
            let is_intact = folder_id(folder) == Some(*id)
                && !folder.ancestors().any(|above| replaced.contains(above));
            let stays = is_intact && wanted.remove(folder);
            if !stays {
                let _ = backend.unwatch(folder);
            }
            stays
        });
        let mut coverage = Coverage::Complete;
        for folder in wanted {
            if let Some(id) = folder_id(&folder)
                && backend.watch(&folder, RecursiveMode::NonRecursive).is_ok()
            {
                self.watched.insert(folder, id);
                if coverage == Coverage::Complete {
                    coverage = Coverage::Renewed;
                }
            } else {
                coverage = Coverage::Partial;
            }
        }
        coverage
    }
}

fn folder_id(folder: &Path) -> Option<FileId> {
    Some(platform::identity(&folder.metadata().ok()?))
}
