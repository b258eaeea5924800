//! Earlier searches: the history, and those saved under a name.

use super::Mode;
use crate::editor::Editor;
use crate::editor::dialogs::Item;
use crate::search::{SearchHistory, StoredSearch};

#[derive(Default)]
pub struct Recall {
    /// Read on first use, not at start-up.
    history: Option<SearchHistory>,
    /// The entry being shown, and what the form held before.
    browsing: Option<(usize, StoredSearch)>,
}

impl Recall {
    pub fn reset(&mut self) {
        self.browsing = None;
    }
}

impl Editor {
    fn history(&mut self) -> &mut SearchHistory {
        self.search
            .recall
            .history
            .get_or_insert_with(|| SearchHistory::load(self.setup.dirs.state.as_deref()))
    }

    pub(super) fn remember_search(&mut self) {
        let entry = self.search.compiled.entry.clone();
        if self.history().entries().first() != Some(&entry) {
            self.history().push(entry);
            self.search.recall.reset();
        }
    }

    pub(in crate::editor) fn browse_history(&mut self, older: bool) {
        let shown = self.search.entry();
        let (at, draft) = self
            .search
            .recall
            .browsing
            .take()
            .map_or((None, shown.clone()), |(at, draft)| (Some(at), draft));
        let differs = |entry: &StoredSearch| {
            entry.query.pattern != shown.query.pattern
                || (shown.template.is_some()
                    && entry.template.is_some()
                    && entry.template != shown.template)
        };
        let mut entries = self
            .history()
            .entries()
            .iter()
            .enumerate()
            .filter(|(_, entry)| differs(entry));
        let next = if older {
            entries.find(|(index, _)| Some(*index) > at)
        } else {
            entries.rfind(|(index, _)| Some(*index) < at)
        };
        match next.map(|(index, entry)| (index, entry.clone())) {
            Some((index, entry)) => {
                self.search.fill(&entry);
                self.search.recall.browsing = Some((index, draft));
            }
            None if older => self.search.recall.browsing = at.map(|at| (at, draft)),
            None if at.is_some() => self.search.fill(&draft),
            None => {}
        }
    }

    pub(in crate::editor) fn save_search(&mut self) {
        if self.ready_finder().is_none() {
            return;
        }
        self.prompt("Name this search", "", |editor, name| {
            let entry = editor.search.compiled.entry.clone();
            match editor.history().save_as(name.trim(), entry) {
                Ok(()) => editor.inform(format!(
                    "Saved; on the command line it is --saved {}",
                    name.trim()
                )),
                Err(cause) => editor.complain(format!("Search not saved: {cause}")),
            }
        });
    }

    pub(in crate::editor) fn pick_saved_search(&mut self) {
        let saved = match self.history().saved() {
            Ok(saved) if saved.is_empty() => {
                return self.inform("No saved searches yet: use save-search in the find bar");
            }
            Ok(saved) => saved,
            Err(cause) => return self.complain(cause.to_string()),
        };
        let items = saved
            .iter()
            .map(|(name, entry)| Item::new(name, &entry.query.pattern))
            .collect();
        self.pick("Saved search", items, move |editor, name| {
            let Some(entry) = saved.get(name.to_string_lossy().as_ref()) else {
                return;
            };
            if editor.search.mode != Some(Mode::Project) {
                editor.open_search(if entry.template.is_some() {
                    Mode::Replace
                } else {
                    Mode::Find
                });
            }
            editor.search.fill(entry);
        });
    }
}
