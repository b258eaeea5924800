//! A one-line prompt, with completion when it asks for a path.

use std::path::PathBuf;

use super::field::Field;
use crate::editor::edit::Version;
use crate::editor::error::{CommandError, CommandResult};

/// Completion looks at no more entries than this, so that a huge folder cannot hold up the key.
const MAX_ENTRIES: usize = if cfg!(test) { 50 } else { 50_000 };

pub struct Prompt {
    label: &'static str,
    pub(super) field: Field,
    takes_path: bool,
    /// The names that the last completion could not choose between, and the text that it left.
    candidates: Option<(Vec<String>, Version)>,
}

impl Prompt {
    pub fn new(label: &'static str, initial: &str) -> Prompt {
        Prompt {
            label,
            field: Field::holding(initial),
            takes_path: false,
            candidates: None,
        }
    }

    pub fn for_path(label: &'static str, initial: &str) -> Prompt {
        Prompt {
            takes_path: true,
            ..Prompt::new(label, initial)
        }
    }

    /// Selects the initial text, so that typing replaces it.
    pub fn with_text_selected(mut self) -> Prompt {
        self.field.select_all();
        self
    }

    pub fn label(&self) -> &'static str {
        self.label
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn takes_path(&self) -> bool {
        self.takes_path
    }

    pub fn candidates(&self) -> &[String] {
        match &self.candidates {
            Some((names, version)) if *version == self.field.version() => names,
            _ => &[],
        }
    }

    /// Extends the typed path as far as all the names that start with it agree. `locate` finds a
    /// typed folder on the disk.
    pub fn complete(&mut self, locate: impl FnOnce(&str) -> PathBuf) -> CommandResult {
        if !self.takes_path {
            return Ok(());
        }
        let typed = self.field.value();
        let (folder, start) = typed.split_at(
            typed
                .rfind(std::path::is_separator)
                .map_or(0, |slash| slash + 1),
        );
        let mut entries = locate(folder).read_dir().into_iter().flatten().flatten();
        let mut names: Vec<String> = entries
            .by_ref()
            .take(MAX_ENTRIES)
            .filter_map(|entry| completed_name(&entry, start))
            .collect();
        if entries.next().is_some() {
            return Err(CommandError::FolderTooLarge { limit: MAX_ENTRIES });
        }
        names.sort();
        let (Some(first), Some(last)) = (names.first(), names.last()) else {
            return Ok(());
        };
        // What the first and the last of sorted names share, all share.
        let shared: String = first
            .chars()
            .zip(last.chars())
            .take_while(|(a, b)| a == b)
            .map(|(ch, _)| ch)
            .collect();
        self.field.set(&format!("{folder}{shared}"));
        self.candidates = (names.len() > 1).then(|| (names, self.field.version()));
        Ok(())
    }
}

/// An entry's name, if it completes `start`. A folder's ends in `/`, and a hidden one must be asked for.
pub fn completed_name(entry: &std::fs::DirEntry, start: &str) -> Option<String> {
    let name = entry.file_name().into_string().ok()?;
    let is_unasked_hidden = start.is_empty() && name.starts_with('.');
    if is_unasked_hidden || !name.starts_with(start) {
        return None;
    }
    Some(if entry.path().is_dir() {
        name + "/"
    } else {
        name
    })
}
