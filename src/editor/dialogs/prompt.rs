//! A one-line prompt, with completion when it asks for a path.

use super::{Field, Overlay};
use crate::editor::Editor;

/// Completion looks at no more entries than this, so that a huge folder cannot hold up the key.
const MAX_ENTRIES: usize = if cfg!(test) { 50 } else { 50_000 };

type Then = Box<dyn FnOnce(&mut Editor, String)>;

pub struct Prompt {
    pub label: &'static str,
    pub field: Field,
    pub takes_path: bool,
    /// The names that the last completion could not choose between.
    pub candidates: Vec<String>,
    pub(super) then: Then,
}

impl Editor {
    pub(in crate::editor) fn prompt(
        &mut self,
        label: &'static str,
        initial: &str,
        then: impl FnOnce(&mut Editor, String) + 'static,
    ) {
        let field = Field::holding(initial);
        let then = Box::new(then);
        self.overlays.push(Overlay::Prompt(Prompt {
            label,
            field,
            takes_path: false,
            candidates: Vec::new(),
            then,
        }));
    }

    pub(in crate::editor) fn prompt_for_path(
        &mut self,
        label: &'static str,
        initial: &str,
        then: impl FnOnce(&mut Editor, std::path::PathBuf) + 'static,
    ) {
        self.prompt(label, initial, |editor, typed| {
            if !typed.is_empty() {
                then(editor, editor.setup.typed_path(&typed));
            }
        });
        if let Some(Overlay::Prompt(prompt)) = self.overlays.last_mut() {
            prompt.takes_path = true;
        }
    }

    /// Extends the typed path as far as all the names that start with it agree.
    pub(in crate::editor) fn complete_path(&mut self) {
        let Some(Overlay::Prompt(
            prompt @ Prompt {
                takes_path: true, ..
            },
        )) = self.overlays.last_mut()
        else {
            return;
        };
        let typed = prompt.field.value();
        let (folder, start) = typed.split_at(
            typed
                .rfind(std::path::is_separator)
                .map_or(0, |slash| slash + 1),
        );
        let mut entries = self
            .setup
            .typed_path(folder)
            .read_dir()
            .into_iter()
            .flatten()
            .flatten();
        let mut names: Vec<String> = entries
            .by_ref()
            .take(MAX_ENTRIES)
            .filter_map(|entry| {
                let name = entry
                    .file_name()
                    .into_string()
                    .ok()
                    .filter(|name| name.starts_with(start))?;
                Some(if entry.path().is_dir() {
                    name + "/"
                } else {
                    name
                })
            })
            .filter(|name| !(start.is_empty() && name.starts_with('.')))
            .collect();
        if entries.next().is_some() {
            return self.warn(format!(
                "Not completed: the folder has over {MAX_ENTRIES} entries"
            ));
        }
        names.sort();
        let (Some(first), Some(last)) = (names.first(), names.last()) else {
            return;
        };
        let shared: String = first
            .chars()
            .zip(last.chars())
            .take_while(|(a, b)| a == b)
            .map(|(ch, _)| ch)
            .collect();
        prompt.field.set(&format!("{folder}{shared}"));
        prompt.candidates = if names.len() > 1 { names } else { Vec::new() };
    }
}
