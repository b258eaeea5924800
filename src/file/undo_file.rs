//! The undo history of a saved file, kept in the state folder. docs/formats.md describes it.
//!
//! It names the text that it belongs to by a hash, and each step is tried on that text before it is
//! trusted. It is a convenience, so it is not synced: a damaged one is simply not used.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::records::{Reader, Writer};
use super::state::{key_of, replace_private};
use super::{Format, fingerprint};
use crate::text::{
    PortableEdit, PortableHistory, PortableStep, Seams, Selection, Selections, Text,
};

const SIGNATURE: &str = "lariat undo 1\n";
const TEXT: u8 = b'T';
const DONE: u8 = b'D';
const UNDONE: u8 = b'U';
/// All the histories together. Past either limit, those that were written longest ago go.
const MAX_FILES: usize = if cfg!(test) { 3 } else { 500 };
const MAX_FOLDER_BYTES: u64 = 64 << 20;

/// What undo restores beside the text.
#[derive(Clone)]
pub struct Surroundings {
    pub format: Format,
    pub selections: Selections,
    /// Only a text without a file has any, so they are not stored.
    pub seams: Seams,
}

/// Of the selections, only the primary one is kept.
#[derive(Serialize, Deserialize)]
struct StoredSurroundings {
    format: Format,
    anchor: usize,
    head: usize,
}

#[derive(Serialize, Deserialize)]
struct StoredStep {
    edits: Vec<PortableEdit>,
    before: StoredSurroundings,
    after: StoredSurroundings,
}

/// The hash by which a history names its text. Working it out reads the whole text.
#[derive(Clone, Copy)]
pub struct TextIdentity([u8; 16]);

impl TextIdentity {
    pub fn of(text: &Text) -> TextIdentity {
        TextIdentity(fingerprint(text, text.len()).to_le_bytes())
    }
}

/// Where the history of one file is kept. It need not exist.
#[derive(Clone)]
pub struct UndoFile(PathBuf);

impl UndoFile {
    /// Roughly the most that one holds. Older steps are left out.
    pub const MAX_BYTES: usize = if cfg!(test) { 4000 } else { 4 << 20 };

    pub fn of(path: &Path, state_dir: &Path) -> UndoFile {
        let name = format!("{}.undo", key_of(Some(path)));
        UndoFile(state_dir.join("undo").join(name))
    }

    pub fn exists(&self) -> bool {
        self.0.is_file()
    }

    pub fn remove(&self) {
        let _ = fs::remove_file(&self.0);
    }

    /// The steps that lead to and from `text`. `None` if they were kept for another text.
    pub fn read(&self, text: &Text) -> Option<PortableHistory<Surroundings>> {
        let file = File::open(&self.0).ok()?;
        let mut records = Reader::new(&file, SIGNATURE).ok()?;
        if records.next()? != (TEXT, TextIdentity::of(text).0.to_vec()) {
            return None;
        }
        let mut history = PortableHistory {
            done: Vec::new(),
            undone: Vec::new(),
        };
        let mut earliest = text.clone();
        let mut latest = text.clone();
        for (kind, content) in records {
            let StoredStep {
                edits,
                before,
                after,
            } = serde_json::from_slice(&content).ok()?;
            let step = PortableStep {
                edits,
                before,
                after,
            };
            match kind {
                DONE => {
                    let earlier = step.undone(&earliest)?;
                    history.done.push(placed(step, &earlier, &earliest));
                    earliest = earlier;
                }
                UNDONE => {
                    let later = step.redone(&latest)?;
                    history.undone.push(placed(step, &latest, &later));
                    latest = later;
                }
                _ => return None,
            }
        }
        Some(history)
    }

    /// Replaces what was kept before, unless that is from a later version of lariat.
    pub fn write(
        &self,
        text: TextIdentity,
        history: PortableHistory<Surroundings>,
    ) -> io::Result<()> {
        let old = File::open(&self.0).ok();
        if old.as_ref().is_some_and(is_of_other_version) {
            return Ok(());
        }
        if history.done.is_empty() && history.undone.is_empty() {
            self.remove();
            return Ok(());
        }
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes);
        writer.signature(SIGNATURE)?;
        writer.record(TEXT, &text.0)?;
        for (kind, steps) in [(DONE, history.done), (UNDONE, history.undone)] {
            for step in steps {
                let stored = StoredStep {
                    edits: step.edits,
                    before: step.before.into(),
                    after: step.after.into(),
                };
                writer.record(kind, &serde_json::to_vec(&stored)?)?;
            }
        }
        writer.flush()?;
        drop(writer);
        let is_new = old.is_none();
        drop(old);
        replace_private(&self.0, &bytes)?;
        if is_new {
            self.prune_folder();
        }
        Ok(())
    }

    fn prune_folder(&self) {
        let entries = self
            .0
            .parent()
            .into_iter()
            .flat_map(fs::read_dir)
            .flatten()
            .flatten();
        let mut files: Vec<_> = entries
            .filter_map(|entry| Some((entry.path(), entry.metadata().ok()?)))
            .collect();
        files.sort_by_key(|(path, metadata)| (*path != self.0, Reverse(metadata.modified().ok())));
        let mut bytes = 0;
        for (index, (path, metadata)) in files.into_iter().enumerate() {
            bytes += metadata.len();
            if index >= MAX_FILES || bytes > MAX_FOLDER_BYTES {
                let _ = fs::remove_file(path);
            }
        }
    }
}

fn is_of_other_version(file: &File) -> bool {
    let any_version = SIGNATURE.trim_end_matches(|ch: char| ch != ' ');
    Reader::new(file, any_version).is_ok() && Reader::new(file, SIGNATURE).is_err()
}

/// Gives a step its selections, in the texts before and after it.
fn placed(
    step: PortableStep<StoredSurroundings>,
    before: &Text,
    after: &Text,
) -> PortableStep<Surroundings> {
    let place = |stored: StoredSurroundings, text: &Text| {
        let selection = Selection::new(stored.anchor.min(text.len()), stored.head.min(text.len()));
        Surroundings {
            format: stored.format,
            selections: Selections::one(selection, text),
            seams: Seams::default(),
        }
    };
    PortableStep {
        edits: step.edits,
        before: place(step.before, before),
        after: place(step.after, after),
    }
}

impl From<Surroundings> for StoredSurroundings {
    fn from(surroundings: Surroundings) -> StoredSurroundings {
        let Selection { anchor, head, .. } = surroundings.selections.primary();
        StoredSurroundings {
            format: surroundings.format,
            anchor,
            head,
        }
    }
}
