//! A one-line prompt, with completion when it asks for a path or a command.

use std::path::PathBuf;

use super::field::Field;
use crate::editor::edit::Version;
use crate::editor::error::{CommandError, CommandResult};
use crate::text::Direction;

/// Completion looks at no more entries than this, so that a huge folder cannot hold up the key.
const MAX_ENTRIES: usize = if cfg!(test) { 50 } else { 50_000 };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Asks {
    Text,
    Path,
    Command,
}

/// A walk through earlier lines.
struct Browsing {
    /// What had been typed. Only the lines that start with it are shown.
    draft: String,
    /// Of the line in the field, and the version that the field had with it.
    index: usize,
    version: Version,
}

pub struct Prompt {
    label: &'static str,
    pub(super) field: Field,
    asks: Asks,
    browsing: Option<Browsing>,
    /// The names that the last completion could not choose between, and the text that it left.
    candidates: Option<(Vec<String>, Version)>,
}

impl Prompt {
    pub fn new(label: &'static str, initial: &str) -> Prompt {
        Prompt {
            label,
            field: Field::holding(initial),
            asks: Asks::Text,
            browsing: None,
            candidates: None,
        }
    }

    pub fn for_path(label: &'static str, initial: &str) -> Prompt {
        Prompt {
            asks: Asks::Path,
            ..Prompt::new(label, initial)
        }
    }

    /// vi's command line.
    pub fn for_command(initial: &str) -> Prompt {
        Prompt {
            asks: Asks::Command,
            ..Prompt::new(":", initial)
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
        self.asks == Asks::Path
    }

    pub fn takes_command(&self) -> bool {
        self.asks == Asks::Command
    }

    /// Shows an older line (backwards) or a newer one. `earlier` has the newest first.
    pub fn browse(&mut self, earlier: &[String], direction: Direction) {
        let browsing = self
            .browsing
            .take()
            .filter(|it| it.version == self.field.version());
        let here = browsing.as_ref().map(|browsing| browsing.index);
        let draft = browsing.map_or_else(|| self.field.value(), |browsing| browsing.draft);
        let mut fitting = (0..earlier.len()).filter(|&index| earlier[index].starts_with(&draft));
        let next = match direction {
            Direction::Backward => fitting.find(|&index| Some(index) > here).or(here),
            Direction::Forward => fitting.rfind(|&index| Some(index) < here),
        };
        self.field
            .set(next.and_then(|index| earlier.get(index)).unwrap_or(&draft));
        let version = self.field.version();
        self.browsing = next.map(|index| Browsing {
            draft,
            index,
            version,
        });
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
        if self.takes_path() {
            return self.complete_path(0, locate);
        }
        Ok(())
    }

    /// The same, for a path that starts at an offset of the field.
    pub fn complete_path(
        &mut self,
        from: usize,
        locate: impl FnOnce(&str) -> PathBuf,
    ) -> CommandResult {
        let typed = self.field.value().split_off(from);
        let (folder, start) = typed.split_at(
            typed
                .rfind(std::path::is_separator)
                .map_or(0, |slash| slash + 1),
        );
        let mut entries = locate(folder).read_dir().into_iter().flatten().flatten();
        let names: Vec<String> = entries
            .by_ref()
            .take(MAX_ENTRIES)
            .filter_map(|entry| completed_name(&entry, start))
            .collect();
        if entries.next().is_some() {
            return Err(CommandError::FolderTooLarge { limit: MAX_ENTRIES });
        }
        self.complete_word(from + folder.len(), names);
        Ok(())
    }

    /// Extends what stands from an offset on, as far as all the names that start with it agree.
    pub fn complete_word(&mut self, from: usize, mut names: Vec<String>) {
        let typed = self.field.value();
        let (kept, start) = typed.split_at(from);
        names.retain(|name| name.starts_with(start));
        names.sort();
        names.dedup();
        let (Some(first), Some(last)) = (names.first(), names.last()) else {
            return;
        };
        // What the first and the last of sorted names share, all share.
        let shared: String = first
            .chars()
            .zip(last.chars())
            .take_while(|(a, b)| a == b)
            .map(|(ch, _)| ch)
            .collect();
        self.field.set(&format!("{kept}{shared}"));
        self.candidates = (names.len() > 1).then(|| (names, self.field.version()));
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
