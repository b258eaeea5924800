//! Opening and closing the form, and what it takes from the selection.

use std::ops::Range;

use lariat_engine::escape;

use super::visit::{Extent, Visit};
use super::{FormPart, Search, Tracker};
use crate::editor::focus::SearchMode;
use crate::editor::workspace::Workspace;
use crate::search::Regions;
use crate::text::Selection;

/// A longer selection does not seed the pattern.
const MAX_SEED_BYTES: usize = 1000;

impl Search {
    /// Opens the form, or turns it to another mode.
    pub fn open(&mut self, mode: SearchMode, workspace: &mut Workspace) {
        let was_in_results = self.visit.is_none() && self.form.focus() == FormPart::Results;
        if self.visit.is_none() {
            self.begin_visit(mode, workspace);
        }
        self.form.enter(mode);
        if mode == SearchMode::Project {
            self.project.form_opened();
            self.tracker = None;
            if let Some(visit) = &self.visit {
                visit.go_home(workspace);
            }
            if was_in_results && self.project.answers(&self.form.entry()) {
                self.form.set_focus(FormPart::Results);
            } else {
                self.project.refresh();
            }
        }
    }

    /// Notes where the user is, and takes the pattern or the limits from the selection.
    fn begin_visit(&mut self, mode: SearchMode, workspace: &mut Workspace) {
        let selections = workspace.selections();
        let text = workspace.document().text();
        let mut selected = Regions::of(selections.all().iter().map(Selection::range));
        if self.has_match_selected(workspace) {
            selected = Regions::of([]);
        }
        let spans_lines =
            |range: &Range<usize>| text.line_of(range.start) != text.line_of(range.end);
        let is_limited = match (mode, selected.all()) {
            (SearchMode::Project, _) | (_, []) => false,
            _ if selections.count() > 1 => true,
            (SearchMode::Replace, [only]) => spans_lines(only),
            _ => false,
        };
        if let Some(first) = selected
            .all()
            .first()
            .filter(|first| first.len() <= MAX_SEED_BYTES)
        {
            let seed = text.slice(first.clone());
            // Several selections of one word still say what to look for.
            let are_alike = selected
                .all()
                .iter()
                .all(|other| other.len() == seed.len() && text.slice(other.clone()) == seed);
            if !is_limited || (selected.all().len() > 1 && are_alike) {
                self.seed(text.slice_with_lf(first.clone()));
            }
        }
        let extent = if is_limited {
            Extent::Selection
        } else {
            Extent::WholeText
        };
        workspace.disengage();
        self.visit = Some(Visit::begin(workspace, selected, extent));
        self.tracker = None;
        self.recall.stop_browsing();
    }

    /// Whether the selection is one that searching made, and so tells nothing new.
    pub fn has_match_selected(&self, workspace: &Workspace) -> bool {
        let selections = workspace.selections();
        let here = Some((workspace.document().version(), selections.primary().range()));
        let current = self
            .tracker()
            .and_then(|tracker| Some((tracker.version(), tracker.current()?.range.clone())));
        selections.count() == 1 && (current == here || self.shown_result == here)
    }

    fn seed(&mut self, text: String) {
        let options = self.form.options();
        let pattern = if options.literal {
            text
        } else {
            escape(&text, options.flavor)
        };
        self.form.set_pattern(&pattern);
    }

    /// Closes the form. The cursor stays at the current match, if one is known.
    pub fn close(&mut self, workspace: &mut Workspace) {
        if self.visit.is_some() {
            self.end_visit(workspace);
            self.clear_marks();
        }
    }

    /// Closes the form, and leaves the matches marked.
    pub fn accept(&mut self, workspace: &mut Workspace) {
        let was_limited = self.extent() == Extent::Selection;
        self.end_visit(workspace);
        // From here on the whole text is searched, and it may have other matches.
        if was_limited || self.tracker.is_none() {
            self.tracker = self.track(workspace);
        }
    }

    /// Closes the form, and puts the cursor back.
    pub fn cancel(&mut self, workspace: &mut Workspace) {
        if let Some(visit) = self.visit.take() {
            visit.go_back(workspace);
            visit.end(workspace);
            self.project.form_closed();
        }
        self.clear_marks();
    }

    fn end_visit(&mut self, workspace: &mut Workspace) {
        self.notice_changes(workspace);
        let Some(visit) = self.visit.take() else {
            return;
        };
        if self.is_stale || self.tracker().and_then(Tracker::current).is_none() {
            visit.go_home(workspace);
        }
        visit.end(workspace);
        self.project.form_closed();
    }
}
