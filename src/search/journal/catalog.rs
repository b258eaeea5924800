//! The journals in the state folder: which there are, whose project each is, and how long they stay.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::format::{self, JournalHeader};
use crate::config::Settings;
use crate::file::resolve;
use crate::file::state::{self, StateFile, StateFolder};

pub(super) const EXTENSION: &str = "journal";
/// The tag of a journal that holds only files that had changed or gone when it was taken back.
pub(super) const LEFT_ALONE: &str = "left";

/// What taking a journal back means to the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The journal is of a replace.
    Undo,
    /// The journal is of an undo.
    Redo,
}

impl Direction {
    /// The start of such a journal's name.
    pub(super) fn key(self) -> &'static str {
        match self {
            Direction::Undo => "replace",
            Direction::Redo => "undo",
        }
    }

    pub(super) fn opposite(self) -> Direction {
        match self {
            Direction::Undo => Direction::Redo,
            Direction::Redo => Direction::Undo,
        }
    }
}

/// Names one replace for good, however often it is undone and redone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct JournalId(pub(super) u64);

/// What is known of a journal without reading the contents in it.
pub struct Summary {
    pub direction: Direction,
    /// Those that taking it back would change.
    pub paths: Vec<PathBuf>,
    pub(super) header: JournalHeader,
    pub(super) file: StateFile,
}

impl Summary {
    /// A journal that cannot be read is still listed. Taking it back then says what is wrong with it.
    fn read(file: StateFile, direction: Direction) -> Summary {
        let skimmed = File::open(&file.path).and_then(|journal| format::skim(&journal));
        let (header, paths) = skimmed.unwrap_or_default();
        let header = header.unwrap_or(JournalHeader {
            made: file.time,
            folder: None,
            description: String::new(),
        });
        Summary {
            direction,
            paths,
            header,
            file,
        }
    }

    pub fn id(&self) -> JournalId {
        JournalId(self.header.made)
    }

    /// How long ago the replace was first made.
    pub fn age(&self) -> Duration {
        Duration::from_nanos(state::now().saturating_sub(self.header.made))
    }

    /// Where it was made, if the journal says.
    pub fn folder(&self) -> Option<&Path> {
        self.header.folder.as_deref().map(Path::new)
    }

    /// Its pattern and template; empty if the journal does not say.
    pub fn description(&self) -> &str {
        &self.header.description
    }

    /// Whether an earlier attempt found all its files changed or gone.
    pub fn was_left_alone(&self) -> bool {
        self.file.tag.as_deref() == Some(LEFT_ALONE)
    }

    /// Whether it was made in the project, or touches a file there.
    pub fn belongs_to(&self, project: &Path) -> bool {
        let paths = self.paths.iter().map(PathBuf::as_path);
        let mut places = self.folder().into_iter().chain(paths);
        places.any(|path| path.starts_with(project))
    }
}

/// The top of the repository or lariat project that a folder is in, or else the folder itself.
pub fn project_root(folder: &Path) -> PathBuf {
    const MARKERS: [&str; 5] = [".git", ".hg", ".jj", ".svn", Settings::PROJECT_FILE];
    let folder = resolve(folder);
    let is_top = |above: &&Path| MARKERS.iter().any(|marker| above.join(marker).exists());
    let top = folder.ancestors().find(is_top);
    top.unwrap_or(&folder).to_owned()
}

/// How long journals stay. There is no limit on their number: `find -exec` makes one for each file.
#[derive(Clone, Copy)]
pub struct Retention {
    pub max_age: Duration,
    /// This many of the newest stay whatever their age.
    pub ageless: usize,
    /// The newest stays whatever its size.
    pub max_bytes: u64,
}

impl Retention {
    pub const USUAL: Retention = Retention {
        max_age: Duration::from_hours(30 * 24),
        ageless: 20,
        max_bytes: 1 << 30,
    };
    /// A journal counts for at least this much, so that tiny ones cannot pile up until listing them is slow.
    const LEAST_BYTES: u64 = 64 << 10;
}

#[derive(Clone)]
pub struct Journals {
    pub(super) folder: StateFolder,
}

impl Journals {
    pub fn new(state_dir: Option<&Path>) -> Journals {
        Journals {
            folder: StateFolder::new(state_dir, "journal"),
        }
    }

    /// The one last written comes first. Each is read only when it is asked for.
    pub fn list(&self, direction: Direction) -> impl Iterator<Item = Summary> + use<> {
        let files = self.folder.list(direction.key(), EXTENSION);
        files
            .into_iter()
            .map(move |file| Summary::read(file, direction))
    }

    /// Every journal with its number. The newest replace is 1. Undo and redo change no number, so a list
    /// stays true until the next replace. A replace that is partly undone has two journals with one number.
    pub fn numbered(&self) -> Vec<(usize, Summary)> {
        let mut all: Vec<_> = self.list(Direction::Undo).collect();
        all.extend(self.list(Direction::Redo));
        all.sort_by_key(|summary| Reverse(summary.id()));
        let mut number = 0;
        let mut previous = None;
        let with_number = |summary: Summary| {
            if previous.replace(summary.id()) != Some(summary.id()) {
                number += 1;
            }
            (number, summary)
        };
        all.into_iter().map(with_number).collect()
    }

    /// Removes the oldest journals. Call it under the `WriteLock`.
    pub(in crate::search) fn prune(&self, retention: Retention) {
        let mut bytes = 0;
        for (newer, file) in self.folder.list_all(EXTENSION).into_iter().enumerate() {
            let size = file.path.metadata().map_or(0, |found| found.len());
            bytes += size.max(Retention::LEAST_BYTES);
            let is_too_much = newer > 0 && bytes > retention.max_bytes;
            let is_too_old = newer >= retention.ageless && file.age() > retention.max_age;
            if (is_too_much || is_too_old) && file.try_lock().is_some() {
                let _ = fs::remove_file(&file.path);
            }
        }
    }
}
