//! One opening of the search form: where the user came from, and what was selected then.
//!
//! While the form is open the view shows the current match. Where it is must depend only on the form
//! as it stands, not on the matches that were passed while typing, or a burst of keys would end
//! elsewhere than slow typing. So each new query starts again from a fixed place, the *home*.

use crate::editor::document::{Anchor, ClosedFolds};
use crate::editor::edit::Version;
use crate::editor::view::ViewState;
use crate::editor::workspace::Workspace;
use crate::search::Regions;
use crate::text::{Direction, Selection, Text};

/// The active view and its folds, as they were in one version of the text.
#[derive(Clone)]
struct Bookmark {
    version: Version,
    view: ViewState,
    folds: ClosedFolds,
}

impl Bookmark {
    fn here(workspace: &Workspace) -> Bookmark {
        let document = workspace.document();
        Bookmark {
            version: document.version(),
            view: workspace.view().state(),
            folds: document.closed_folds(),
        }
    }

    fn is_current(&self, workspace: &Workspace) -> bool {
        self.version == workspace.document().version()
    }

    fn restore(&self, workspace: &mut Workspace) {
        if self.is_current(workspace) {
            workspace
                .document_mut()
                .set_closed_folds(self.folds.clone());
            workspace.view_mut().restore(self.view.clone());
        }
    }
}

/// How much of the text is searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    WholeText,
    Selection,
}

pub struct Visit {
    /// Where the user was when the form opened.
    origin: Bookmark,
    /// The origin, or the last match that the user stepped to.
    home: Bookmark,
    /// The offset from which a new query is sought.
    seek_from: usize,
    direction: Direction,
    /// What was selected when the form opened.
    selected: Anchor<Regions>,
    extent: Extent,
}

impl Visit {
    pub fn begin(workspace: &mut Workspace, selected: Regions, extent: Extent) -> Visit {
        let origin = Bookmark::here(workspace);
        let selections = workspace.selections();
        let first = if extent == Extent::Selection {
            selections.first()
        } else {
            selections.primary()
        };
        Visit {
            home: origin.clone(),
            origin,
            seek_from: first.start(),
            direction: Direction::Forward,
            selected: workspace.document_mut().anchor(selected),
            extent,
        }
    }

    pub fn seek_from(&self) -> usize {
        self.seek_from
    }

    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// Makes a new query pass over a match at the cursor, as in vi.
    pub fn look_beyond_cursor(&mut self, direction: Direction, text: &Text) {
        self.direction = direction;
        if direction == Direction::Forward {
            self.seek_from = text.next_boundary(self.seek_from);
        }
    }

    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// Says whether there was a selection to turn to or from.
    pub fn toggle_extent(&mut self) -> bool {
        let has_selection = !self.selected.borrow().all().is_empty();
        self.extent = if self.extent == Extent::WholeText && has_selection {
            Extent::Selection
        } else {
            Extent::WholeText
        };
        has_selection
    }

    /// The selection, if the search is limited to it.
    pub fn limits(&self) -> Option<Regions> {
        (self.extent == Extent::Selection).then(|| self.selected.get())
    }

    /// Makes the present place the home.
    pub fn settle(&mut self, workspace: &Workspace, seek_from: usize) {
        self.home = Bookmark::here(workspace);
        self.seek_from = seek_from;
    }

    /// After a change to the text, makes the present place the home. Says whether there was one.
    pub fn follow_text(&mut self, workspace: &Workspace) -> bool {
        let has_changed = !self.home.is_current(workspace);
        if has_changed {
            self.settle(workspace, workspace.selections().primary().start());
        }
        has_changed
    }

    pub fn go_home(&self, workspace: &mut Workspace) {
        self.home.restore(workspace);
    }

    /// Goes back to where the form opened. Once the text has changed, that is no more, and it goes home.
    pub fn go_back(&self, workspace: &mut Workspace) {
        self.home.restore(workspace);
        self.origin.restore(workspace);
    }

    /// Notes the origin as a jump, if the cursor has left it.
    pub fn end(self, workspace: &mut Workspace) {
        let Selection { head, .. } = self.origin.view.selections.primary();
        if self.origin.is_current(workspace) && head != workspace.view().cursor() {
            workspace.remember_jump_from(head);
        }
    }
}
