//! Makes a text again of the work that a dead process left.

use std::fmt::Write;
use std::fs::File;
use std::io;
use std::path::PathBuf;

use super::Pending;
use super::log::Log;
use crate::file::{Encoding, Format, decode, in_place, load, reason};
use crate::text::{Progress, Text};

const INTERRUPTED: &str =
    "a save was interrupted, and the file on disk may be half written: save to mend it";
const TORN: &str = "the last moment of work was not written out, and is missing";
const CHANGED: &str =
    "the file has changed on disk since, so the recovered version is kept apart from it";
const CHANGED_WITHOUT_BASE: &str = "the file has changed on disk since, and the edits no longer fit it: here is what they inserted";
const GONE_WITHOUT_BASE: &str = "the file is gone, so here is only what you inserted; if it has moved, open it and recover again";

pub struct Restored {
    pub text: Text,
    pub format: Format,
    /// What the user should know about it.
    pub note: Option<&'static str>,
    /// The file has changed since, so this text belongs in a buffer of its own and not in the file's.
    pub apart: bool,
    /// The text is only a list of what was inserted. The log can give more if its base turns up, so it should stay.
    pub is_partial: bool,
}

/// Nothing can be made of the work. It stays where it is.
#[derive(Debug, thiserror::Error)]
#[error("cannot recover from {}: {}", .file.display(), reason(.cause))]
pub struct RestoreError {
    file: PathBuf,
    cause: io::Error,
}

impl Pending {
    /// The buffer as it last was. `current` is the file's text now.
    pub fn restore(&self, current: &Text) -> Result<Restored, RestoreError> {
        self.read(current).map_err(|cause| {
            let file = self.files().next().map(|file| file.path.clone());
            RestoreError {
                file: file.unwrap_or_default(),
                cause,
            }
        })
    }

    fn read(&self, current: &Text) -> io::Result<Restored> {
        let log = match &self.log {
            Some(log) => Log::read(&File::open(&log.path)?)?,
            None => None,
        };
        match (&self.backup, log) {
            (Some(backup), log) => from_backup(&File::open(&backup.path)?, log),
            (None, Some(log)) => Ok(self.replay(&log, current)),
            (None, None) => Err(io::Error::other("its first record is damaged")),
        }
    }

    fn replay(&self, log: &Log, current: &Text) -> Restored {
        let on_disk = self.base_on_disk(log, current);
        let is_unchanged = on_disk.as_ref().is_some_and(|base| !base.has_grown);
        let Some(base) = log.base.clone().or(on_disk.map(|base| base.text)) else {
            let is_partial = self.is_orphaned();
            let note = if is_partial {
                GONE_WITHOUT_BASE
            } else {
                CHANGED_WITHOUT_BASE
            };
            return Restored {
                text: insertions(log),
                format: Format::default(),
                note: Some(note),
                apart: true,
                is_partial,
            };
        };
        let (text, _) = log.replay(base);
        let has_file = self.path.is_some() && !self.is_orphaned();
        let apart = has_file && !is_unchanged && text != *current;
        let note = if apart {
            Some(CHANGED)
        } else {
            log.is_torn.then_some(TORN)
        };
        Restored {
            text,
            format: log.format.clone(),
            note,
            apart,
            is_partial: false,
        }
    }

    fn base_on_disk(&self, log: &Log, current: &Text) -> Option<Base> {
        let within = |text: &Text| {
            Some(Base {
                text: log.origin.found_in(text)?,
                has_grown: text.len() > log.origin.length,
            })
        };
        within(current).or_else(|| {
            // The file may have been opened in another encoding this time.
            let encoding = Some(log.origin.encoding);
            let reread = load(self.path()?, encoding, &Progress::default()).ok()?;
            within(&reread.text)
        })
    }
}

/// A log's base, as found at the start of the file.
struct Base {
    text: Text,
    has_grown: bool,
}

/// The file may be half written, so the base comes from the backup.
fn from_backup(backup: &File, log: Option<Log>) -> io::Result<Restored> {
    let encoding: Option<Encoding> = log.as_ref().map(|log| log.origin.encoding);
    let mut bytes = Vec::new();
    in_place::copy_out(backup, &mut bytes)?;
    let decoded = decode(&bytes, encoding);
    let mut text = Text::from(&*decoded.text);
    let mut format = decoded.format;
    if let Some(log) = log
        && let Some(base) = log.base.clone().or_else(|| log.origin.found_in(&text))
    {
        (text, _) = log.replay(base);
        format = log.format;
    }
    Ok(Restored {
        text,
        format,
        note: Some(INTERRUPTED),
        apart: false,
        is_partial: false,
    })
}

/// What the edits inserted, each under its offset, found by replaying them on blanks.
fn insertions(log: &Log) -> Text {
    let (text, shape) = log.replay(blanks(log.origin.length));
    let mut listing = String::new();
    for edit in shape.edits() {
        let _ = writeln!(
            listing,
            "@@ at byte {}, in place of {} bytes @@\n{}",
            edit.old.start,
            edit.old.len(),
            text.slice(edit.new)
        );
    }
    Text::from(&*listing)
}

/// The halves share their storage, so any length takes next to no memory.
fn blanks(length: usize) -> Text {
    const LEAF_BYTES: usize = 64 << 10;
    if length <= LEAF_BYTES {
        return Text::from(&*" ".repeat(length));
    }
    let half = blanks(length / 2);
    half.clone().append(half).append(blanks(length % 2))
}
