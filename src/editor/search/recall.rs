//! Earlier searches: the history, and stepping through it in the form.

use std::path::PathBuf;

use super::form::Form;
use crate::search::{SearchHistory, StoredSearch};
use crate::text::Direction;

/// A walk through the history.
struct Browsing {
    /// Of the entry in the form. The newest is 0.
    index: usize,
    /// What the form held before.
    draft: StoredSearch,
}

pub struct Recall {
    state_folder: Option<PathBuf>,
    /// Read on first use, not at start-up.
    history: Option<SearchHistory>,
    browsing: Option<Browsing>,
}

impl Recall {
    pub fn new(state_folder: Option<PathBuf>) -> Recall {
        Recall {
            state_folder,
            history: None,
            browsing: None,
        }
    }

    pub fn history(&mut self) -> &mut SearchHistory {
        self.history
            .get_or_insert_with(|| SearchHistory::load(self.state_folder.as_deref()))
    }

    pub fn stop_browsing(&mut self) {
        self.browsing = None;
    }

    pub fn remember(&mut self, entry: &StoredSearch) {
        if self.history().entries().first() != Some(entry) {
            self.history().push(entry.clone());
            self.stop_browsing();
        }
    }

    /// Fills the form with an older search (backwards) or a newer one. Entries that would look the
    /// same are passed over. After the newest comes what the form held before.
    pub fn browse(&mut self, form: &mut Form, direction: Direction) {
        let shown = form.entry();
        let differs = |entry: &StoredSearch| {
            let both_replace = shown.template.is_some() && entry.template.is_some();
            entry.query.pattern != shown.query.pattern
                || (both_replace && entry.template != shown.template)
        };
        let here = self.browsing.as_ref().map(|browsing| browsing.index);
        let mut entries = self
            .history()
            .entries()
            .iter()
            .enumerate()
            .filter(|(_, entry)| differs(entry));
        let next = match direction {
            Direction::Backward => entries.find(|(index, _)| Some(*index) > here),
            Direction::Forward => entries.rfind(|(index, _)| Some(*index) < here),
        };
        if let Some((index, entry)) = next {
            form.fill(entry);
            let draft = self
                .browsing
                .take()
                .map_or(shown, |browsing| browsing.draft);
            self.browsing = Some(Browsing { index, draft });
        } else if direction == Direction::Forward
            && let Some(browsing) = self.browsing.take()
        {
            form.fill(&browsing.draft);
        }
    }
}
