//! Searches that outlive the process: the recent ones, and those saved under a name. vi's command
//! lines are kept here too.
//!
//! Each list is one JSON file. A change locks it, reads it afresh and swaps a new one in, so several
//! processes add to it without losing each other's entries.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Query, QueryPart};
use crate::file::{decode, reason};
use crate::platform;
use crate::text::counted;

const VERSION: u32 = 1;
const LOCK_FILE: &str = "searches.lock";
/// How much of a pattern or a template goes into a description.
const DESCRIPTION_BYTES: usize = 200;
const MAX_RECENT: usize = 200;
/// A longer search is not remembered.
const MAX_ENTRY_BYTES: usize = 16 << 10;

/// A query with its template, as the history keeps it and as the find bar holds it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredSearch {
    #[serde(flatten)]
    pub query: Query,
    pub template: Option<String>,
}

impl StoredSearch {
    /// For the list of replaces that can be undone.
    pub fn description(&self) -> String {
        let [pattern, template] = [QueryPart::Pattern, QueryPart::Template].map(|part| {
            let source = self.source_of(part);
            &source[..source.floor_char_boundary(DESCRIPTION_BYTES)]
        });
        match self.query.pairs.len() {
            0 => format!("'{pattern}' to '{template}'"),
            more => format!(
                "'{pattern}' to '{template}', and {}",
                counted(more, "more pair")
            ),
        }
    }

    /// The text in which a mistake in this part is.
    pub fn source_of(&self, part: QueryPart) -> &str {
        let query = &self.query;
        match part {
            QueryPart::Pattern => &query.pattern,
            QueryPart::Template => self.template.as_deref().unwrap_or_default(),
            QueryPart::Scope => "",
            QueryPart::Where(index) => &query.only_where[index],
            QueryPart::Unless(index) => &query.unless[index],
            QueryPart::Within => query.within.as_deref().unwrap_or_default(),
            QueryPart::PairPattern(index) => &query.pairs[index].pattern,
            QueryPart::PairTemplate(index) => &query.pairs[index].template,
        }
    }
}

/// The saved searches could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {}", .file.display(), reason(.cause))]
pub struct HistoryError {
    file: PathBuf,
    cause: io::Error,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum SearchList {
    /// A convenience: it is not synced, and is started afresh if it is damaged.
    Recent,
    /// The user's work: it is synced, and never written over if it cannot be read.
    Saved,
    /// As `Recent`.
    Commands,
}

impl SearchList {
    fn file_name(self) -> &'static str {
        match self {
            SearchList::Recent => "history.json",
            SearchList::Saved => "searches.json",
            SearchList::Commands => "commands.json",
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    searches: T,
}

#[derive(Default)]
pub struct SearchHistory {
    folder: Option<PathBuf>,
    recent: Vec<StoredSearch>,
    /// Read on first use.
    commands: Option<Vec<String>>,
}

impl SearchHistory {
    /// A history that cannot be read is empty: nobody should be kept from searching by that.
    pub fn load(state_dir: Option<&Path>) -> SearchHistory {
        let mut history = SearchHistory {
            folder: state_dir.map(Path::to_owned),
            ..SearchHistory::default()
        };
        history.recent = history.read(SearchList::Recent).unwrap_or_default();
        history
    }

    /// Newest first.
    pub fn entries(&self) -> &[StoredSearch] {
        &self.recent
    }

    /// If the entry cannot be written, it still lasts as long as this process.
    pub fn push(&mut self, entry: StoredSearch) {
        let pattern = &entry.query.pattern;
        let pairs = entry.query.pairs.iter();
        let length = pattern.len()
            + entry.template.as_ref().map_or(0, String::len)
            + pairs
                .map(|pair| pair.pattern.len() + pair.template.len())
                .sum::<usize>();
        if pattern.is_empty() || length > MAX_ENTRY_BYTES || self.recent.first() == Some(&entry) {
            return;
        }
        let known = std::mem::take(&mut self.recent);
        self.recent = self.with_newest(SearchList::Recent, known, &entry);
    }

    /// vi's command lines, newest first.
    pub fn commands(&mut self) -> &[String] {
        if self.commands.is_none() {
            self.commands = self.read(SearchList::Commands).ok();
        }
        self.commands.get_or_insert_default()
    }

    pub fn push_command(&mut self, line: String) {
        if line.len() <= MAX_ENTRY_BYTES && self.commands().first() != Some(&line) {
            let known = self.commands.take().unwrap_or_default();
            self.commands = Some(self.with_newest(SearchList::Commands, known, &line));
        }
    }

    /// Adds an entry to a list on the disk, or if that fails to what is `known` of it.
    fn with_newest<T>(&self, list: SearchList, mut known: Vec<T>, entry: &T) -> Vec<T>
    where
        T: Serialize + DeserializeOwned + Clone + PartialEq,
    {
        let add = |entries: &mut Vec<T>| {
            entries.retain(|other| other != entry);
            entries.insert(0, entry.clone());
            entries.truncate(MAX_RECENT);
        };
        self.update(list, add).unwrap_or_else(|_| {
            add(&mut known);
            known
        })
    }

    /// The saved searches by name, as they are on disk now.
    pub fn saved(&self) -> Result<BTreeMap<String, StoredSearch>, HistoryError> {
        self.read(SearchList::Saved)
            .map_err(|cause| self.error(cause))
    }

    pub fn save_as(&self, name: &str, entry: StoredSearch) -> Result<(), HistoryError> {
        let add = |saved: &mut BTreeMap<String, StoredSearch>| {
            saved.insert(name.to_owned(), entry);
        };
        self.update(SearchList::Saved, add)
            .map_err(|cause| self.error(cause))?;
        Ok(())
    }

    fn error(&self, cause: io::Error) -> HistoryError {
        let folder = self.folder.clone().unwrap_or_default();
        HistoryError {
            file: folder.join(SearchList::Saved.file_name()),
            cause,
        }
    }

    /// A list that has no file is empty.
    fn read<T: DeserializeOwned + Default>(&self, list: SearchList) -> io::Result<T> {
        let Some(folder) = &self.folder else {
            return Ok(T::default());
        };
        let bytes = match fs::read(folder.join(list.file_name())) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(T::default()),
            read => read?,
        };
        let text = decode(&bytes, None).text;
        let stored: Versioned<serde_json::Value> = serde_json::from_str(&text)?;
        if stored.version != VERSION {
            let cause = "it is from a newer version of lariat";
            return Err(io::Error::new(ErrorKind::Unsupported, cause));
        }
        Ok(serde_json::from_value(stored.searches)?)
    }

    /// Gives the list as it is after the change.
    fn update<T>(&self, list: SearchList, change: impl FnOnce(&mut T)) -> io::Result<T>
    where
        T: Serialize + DeserializeOwned + Default,
    {
        let Some(folder) = &self.folder else {
            return Err(io::Error::other("there is no home folder to keep it in"));
        };
        platform::survive_size_limit();
        platform::create_private_folder(folder)?;
        // Windows cannot lock a file that is open only for appending.
        let mut options = platform::privately();
        let lock = options
            .write(true)
            .create(true)
            .open(folder.join(LOCK_FILE))?;
        let _ = lock.lock();

        let is_damage = |kind| matches!(kind, ErrorKind::InvalidData | ErrorKind::UnexpectedEof);
        let mut searches = match self.read(list) {
            Err(error) if list != SearchList::Saved && is_damage(error.kind()) => T::default(),
            read => read?,
        };
        change(&mut searches);
        let stored = Versioned {
            version: VERSION,
            searches: &searches,
        };
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(&serde_json::to_vec_pretty(&stored)?)?;
        if list == SearchList::Saved {
            platform::sync(file.as_file())?;
        }
        file.persist(folder.join(list.file_name()))?;
        if list == SearchList::Saved {
            platform::sync_folder(folder)?;
        }
        Ok(searches)
    }
}
