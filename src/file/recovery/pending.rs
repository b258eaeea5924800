//! Finds what dead processes left unsaved, and makes a text of it again.

use std::fmt::Write;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::log::{self, Log};
use super::shelf;
use crate::file::state::{Item, key_of};
use crate::file::{
    Encoding, Format, Stamp, decode, in_place, load, reason, remove_temporaries, resolve,
};
use crate::text::{Progress, Text};

/// Work that one process left. While this lives, no other lariat offers it. Dropping it keeps the work.
pub struct Pending {
    path: Option<PathBuf>,
    log: Option<(Item, File)>,
    /// What the file held before a write in place that did not finish.
    backup: Option<(Item, File)>,
}

pub struct Restored {
    pub text: Text,
    pub format: Format,
    /// What the user should know about it.
    pub note: Option<String>,
    /// The file has changed since, so this text belongs in a buffer of its own and not in the file's.
    pub apart: bool,
}

/// The work left for a file, or with `None` for unnamed buffers; newest first.
pub fn pending(state_dir: Option<&Path>, path: Option<&Path>) -> Vec<Pending> {
    let (shelf, key) = (shelf(state_dir), key_of(path));
    let abandoned = |extension, is_blank: fn(&File) -> bool| -> Vec<(Item, File)> {
        let claim = |item: Item| {
            let file = item.claim()?;
            if is_blank(&file) {
                let _ = fs::remove_file(&item.path);
                return None;
            }
            Some((item, file))
        };
        shelf
            .list(&key, extension)
            .into_iter()
            .filter_map(claim)
            .collect()
    };
    let is_unfinished = |backup: &File| {
        in_place::copy_out(backup, io::sink())
            .is_err_and(|error| error.kind() == ErrorKind::UnexpectedEof)
    };
    let mut backups = abandoned(in_place::EXTENSION, is_unfinished);
    let of = |log, backup| Pending {
        path: path.map(Path::to_owned),
        log,
        backup,
    };
    let mut found = Vec::new();
    for log in abandoned(log::EXTENSION, Log::is_blank) {
        let own = backups.iter().position(|(item, _)| item.pid == log.0.pid);
        let is_saved = log.0.tag.is_some() && log.0.tag == path.and_then(stamp_digest);
        let work = of(Some(log), own.map(|index| backups.remove(index)));
        if is_saved {
            work.discard()
        } else {
            found.push(work)
        }
    }
    found.extend(backups.into_iter().map(|backup| of(None, Some(backup))));
    found.sort_by_key(|pending| std::cmp::Reverse(pending.items().map(|item| item.time).max()));
    found
}

fn stamp_digest(path: &Path) -> Option<String> {
    Some(Stamp::of(path).ok()??.digest())
}

impl Pending {
    /// The buffer as it last was. `current` is the file's text now. An error says why nothing can be made
    /// of the work, and where it is kept.
    pub fn restore(&self, current: &Text) -> Result<Restored, String> {
        self.read(current).map_err(|error| {
            let place = self
                .items()
                .next()
                .map(|item| item.path.display().to_string())
                .unwrap_or_default();
            format!("cannot recover from {place}: {}", reason(&error))
        })
    }

    pub fn discard(self) {
        // The backup first: without its log it would be offered as the last version.
        for item in self.items().rev() {
            if let Some(folder) = self
                .path
                .as_deref()
                .map(resolve)
                .as_deref()
                .and_then(Path::parent)
            {
                remove_temporaries(folder, item.pid);
            }
            let _ = fs::remove_file(&item.path);
        }
    }

    fn items(&self) -> impl DoubleEndedIterator<Item = &Item> {
        self.log.iter().chain(&self.backup).map(|(item, _)| item)
    }

    fn read(&self, current: &Text) -> io::Result<Restored> {
        let log = self
            .log
            .as_ref()
            .map(|(_, file)| Log::read(file))
            .transpose()?
            .flatten();
        let Some((old, format)) = self.before_save(log.as_ref().map(|log| log.origin.encoding))?
        else {
            let log = log.ok_or_else(|| io::Error::other("its first record is damaged"))?;
            return Ok(self.replay(&log, current));
        };
        let replayed = log.and_then(|log| {
            let base = log.base.clone().or_else(|| log.origin.found_in(&old))?;
            Some((log.replay(base).0, log.format))
        });
        let (text, format) = replayed.unwrap_or((old, format));
        let note =
            "a save was interrupted, and the file on disk may be half written: save to mend it";
        Ok(Restored {
            text,
            format,
            note: Some(note.into()),
            apart: false,
        })
    }

    fn before_save(&self, encoding: Option<Encoding>) -> io::Result<Option<(Text, Format)>> {
        let Some((_, backup)) = &self.backup else {
            return Ok(None);
        };
        let mut bytes = Vec::new();
        in_place::copy_out(backup, &mut bytes)?;
        let decoded = decode(&bytes, encoding);
        Ok(Some((Text::from(&*decoded.text), decoded.format)))
    }

    fn replay(&self, log: &Log, current: &Text) -> Restored {
        // The file may have been opened in another encoding this time.
        let reread = || {
            load(
                self.path.as_deref()?,
                Some(log.origin.encoding),
                &Progress::default(),
            )
            .ok()
        };
        let in_text =
            |text: &Text| Some((log.origin.found_in(text)?, text.len() == log.origin.length));
        let on_disk = in_text(current).or_else(|| in_text(&reread()?.text));
        let is_unchanged =
            self.path.is_none() || on_disk.as_ref().is_some_and(|(_, is_whole)| *is_whole);
        let Some(base) = log.base.clone().or(on_disk.map(|(base, _)| base)) else {
            let note = "the file has changed on disk since, and the edits no longer fit it: here is what they inserted";
            return Restored {
                text: fragments(log),
                format: Format::default(),
                note: Some(note.into()),
                apart: true,
            };
        };
        let text = log.replay(base).0;
        let apart = !is_unchanged && text != *current;
        let note = match (apart, log.is_torn) {
            (true, _) => Some(
                "the file has changed on disk since, so the recovered version is kept apart from it",
            ),
            (false, true) => Some("the last moment of work was not written out, and is missing"),
            (false, false) => None,
        };
        Restored {
            text,
            format: log.format.clone(),
            note: note.map(Into::into),
            apart,
        }
    }
}

/// What the edits inserted, each under its place, found by replaying them on blanks.
fn fragments(log: &Log) -> Text {
    let (text, shape) = log.replay(blanks(log.origin.length));
    let mut listing = String::new();
    for edit in shape.edits() {
        let (at, removed) = (edit.old.start, edit.old.len());
        let _ = writeln!(
            listing,
            "@@ at byte {at}, in place of {removed} bytes @@\n{}",
            text.slice(edit.new)
        );
    }
    Text::from(&*listing)
}

/// The halves share their storage, so any length takes next to no memory.
fn blanks(length: usize) -> Text {
    if length <= 1 << 16 {
        return Text::from(&*" ".repeat(length));
    }
    let half = blanks(length / 2);
    half.clone().append(half).append(blanks(length % 2))
}
