//! What vi's search line and command line ask of the search.

use super::seek::Sighting;
use super::{Search, Tracker};
use crate::editor::focus::SearchMode;
use crate::editor::workspace::Workspace;
use crate::search::{Finder, Match, MatchIndex, Query, Regions};
use crate::text::Direction;

impl Search {
    /// Opens the find bar empty. It looks beyond the cursor, and its pattern ends at a delimiter.
    pub fn open_line(&mut self, delimiter: char, direction: Direction, workspace: &mut Workspace) {
        self.open(SearchMode::Find, workspace);
        self.form.set_pattern("");
        self.form.set_delimiter(Some(delimiter));
        if let Some(visit) = &mut self.visit {
            visit.look_beyond_cursor(direction, workspace.document().text());
        }
    }

    /// Closes it as if it had not been opened, and gives the form a pattern again.
    pub fn close_line(&mut self, pattern: &str, workspace: &mut Workspace) {
        self.cancel(workspace);
        self.form.set_delimiter(None);
        self.form.set_pattern(pattern);
    }

    /// The start of the match that the user has stepped to in the open form, if any.
    pub fn stepped_to(&self) -> Option<usize> {
        let current = self.tracker.as_ref()?.current()?;
        (self.purpose == super::Purpose::Step).then_some(current.range.start)
    }

    /// The matches of the form's own finder, with the boundaries that are known already.
    pub fn index_for(&self, finder: Finder, workspace: &Workspace) -> MatchIndex {
        let document = workspace.document();
        match self.track(workspace) {
            Some(tracker) => tracker.index().clone(),
            None => MatchIndex::new(finder, document.subject(), Regions::whole(document.text())),
        }
    }

    /// Marks the form's matches, with one of them as the current one.
    pub fn show_match(&mut self, index: MatchIndex, sighting: Sighting, workspace: &Workspace) {
        let query = self.form.compiled().entry.query.clone();
        let mut tracker = Tracker::new(index, query, workspace.document().version(), &self.waker);
        tracker.stand_at(sighting);
        self.tracker = Some(tracker);
    }

    /// Shows some matches with their replacements, in place of those of the form.
    pub fn set_preview(&mut self, index: Option<MatchIndex>, workspace: &Workspace) {
        let version = workspace.document().version();
        self.preview =
            index.map(|index| Tracker::new(index, Query::default(), version, &self.waker));
    }

    /// The same for one match, which need not be one of the text as it is now.
    pub fn preview_one(&mut self, found: Match, finder: &Finder, workspace: &Workspace) {
        let nowhere = MatchIndex::new(
            finder.clone(),
            workspace.document().subject(),
            Regions::of([]),
        );
        self.set_preview(Some(nowhere), workspace);
        if let Some(tracker) = &mut self.preview {
            tracker.stand_at(Sighting {
                found,
                wrapped: false,
            });
        }
    }

    /// Whether the matches on screen are drawn with what they would become.
    pub fn shows_replacements(&self) -> bool {
        self.preview.is_some() || self.mode() == Some(SearchMode::Replace)
    }
}
