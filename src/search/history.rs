//! Searches that outlive the process: the recent ones, and those saved under a name.
//!
//! Each list is one JSON file. A change locks it, reads it afresh and swaps a new one in, so several
//! processes add to it without losing each other's entries.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Query;
use crate::file::{decode, reason};
use crate::platform;

const VERSION: u32 = 1;
const RECENT_FILE: &str = "history.json";
const SAVED_FILE: &str = "searches.json";
/// The history keeps this many entries, and none longer than this.
const MAX_ENTRIES: usize = 200;
const MAX_ENTRY_BYTES: usize = 16 << 10;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    #[serde(flatten)]
    pub query: Query,
    pub template: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    searches: T,
}

#[derive(Default)]
pub struct History {
    folder: Option<PathBuf>,
    recent: Vec<Entry>,
}

impl History {
    /// A history that cannot be read is empty: nobody should be kept from searching by that.
    pub fn load(state_dir: Option<&Path>) -> History {
        let mut history = History {
            folder: state_dir.map(Path::to_owned),
            recent: Vec::new(),
        };
        history.recent = history.read(RECENT_FILE).unwrap_or_default();
        history
    }

    /// Newest first.
    pub fn entries(&self) -> &[Entry] {
        &self.recent
    }

    /// If the entry cannot be written, it still lasts as long as this process.
    pub fn push(&mut self, entry: Entry) {
        let length = entry.query.pattern.len() + entry.template.as_ref().map_or(0, String::len);
        if entry.query.pattern.is_empty()
            || length > MAX_ENTRY_BYTES
            || self.recent.first() == Some(&entry)
        {
            return;
        }
        let add = |recent: &mut Vec<Entry>| {
            recent.retain(|other| *other != entry);
            recent.insert(0, entry.clone());
            recent.truncate(MAX_ENTRIES);
        };
        match self.update(RECENT_FILE, false, add) {
            Ok(recent) => self.recent = recent,
            Err(_) => add(&mut self.recent),
        }
    }

    /// The saved searches by name, as they are on disk now.
    pub fn saved(&self) -> Result<BTreeMap<String, Entry>, String> {
        self.read(SAVED_FILE).map_err(|error| self.describe(&error))
    }

    pub fn save_as(&self, name: &str, entry: Entry) -> Result<(), String> {
        let add = |saved: &mut BTreeMap<String, Entry>| _ = saved.insert(name.to_owned(), entry);
        self.update(SAVED_FILE, true, add)
            .map(drop)
            .map_err(|error| self.describe(&error))
    }

    fn describe(&self, error: &io::Error) -> String {
        format!(
            "{}: {}",
            self.folder
                .clone()
                .unwrap_or_default()
                .join(SAVED_FILE)
                .display(),
            reason(error)
        )
    }

    fn read<T: DeserializeOwned + Default>(&self, name: &str) -> io::Result<T> {
        let bytes = match self
            .folder
            .as_ref()
            .map(|folder| fs::read(folder.join(name)))
        {
            Some(Err(error)) if error.kind() != ErrorKind::NotFound => return Err(error),
            Some(Ok(bytes)) => bytes,
            _ => return Ok(T::default()),
        };
        let stored: Versioned<serde_json::Value> =
            serde_json::from_str(&decode(&bytes, None).text)?;
        if stored.version != VERSION {
            return Err(io::Error::new(
                ErrorKind::Unsupported,
                "it is from a newer version of lariat",
            ));
        }
        Ok(serde_json::from_value(stored.searches)?)
    }

    /// A list that is not `precious` is not synced, and is started afresh if it is damaged.
    fn update<T>(&self, name: &str, precious: bool, change: impl FnOnce(&mut T)) -> io::Result<T>
    where
        T: Serialize + DeserializeOwned + Default,
    {
        let folder = self
            .folder
            .as_ref()
            .ok_or_else(|| io::Error::other("there is no home folder to keep it in"))?;
        platform::survive_size_limit();
        platform::create_private_folder(folder)?;
        // Windows cannot lock a file that is open only for appending.
        let lock = platform::privately()
            .write(true)
            .create(true)
            .open(folder.join("searches.lock"))?;
        let _ = lock.lock();
        let mut searches = match self.read(name) {
            Err(error)
                if !precious
                    && matches!(
                        error.kind(),
                        ErrorKind::InvalidData | ErrorKind::UnexpectedEof
                    ) =>
            {
                T::default()
            }
            read => read?,
        };
        change(&mut searches);
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(&serde_json::to_vec_pretty(&Versioned {
            version: VERSION,
            searches: &searches,
        })?)?;
        if precious {
            platform::sync(file.as_file())?;
        }
        file.persist(folder.join(name))?;
        if precious {
            platform::sync_folder(folder)?;
        }
        Ok(searches)
    }
}
