//! Keeping views at the end of a text that grows.

use super::Workspace;
use crate::editor::document::{Document, DocumentId};
use crate::editor::view::{PaneId, Reveal, View};
use crate::text::Selections;

/// One of a document's views.
#[derive(Clone, Copy)]
pub enum ViewId {
    Pane(PaneId),
    /// The one to come back to when a pane next shows the document.
    Parked,
}

impl Workspace {
    /// The views of a document whose user is not reading further up: the cursor is on the last line, and in sight.
    pub fn views_at_end(&self, id: DocumentId) -> Vec<ViewId> {
        let Some(tab) = self.index_of(id).map(|index| &self.tabs[index]) else {
            return Vec::new();
        };
        let document = &tab.document;
        let is_in_sight = |view: &View| {
            let rows = view.visible_rows(document);
            let cursor_row = view.layout(document).row_at(view.cursor());
            rows.iter().any(|visible| visible.row == cursor_row)
        };
        let views = self.panes.views().iter().enumerate();
        views
            .filter(|(_, view)| view.document() == id)
            .filter(|(_, view)| is_on_last_line(view, document) && is_in_sight(view))
            .map(|(pane, _)| ViewId::Pane(pane))
            .chain(is_on_last_line(&tab.parked, document).then_some(ViewId::Parked))
            .collect()
    }

    /// It opens no fold, since the last line may be one that a filter hides.
    pub fn move_to_end(&mut self, id: DocumentId, views: &[ViewId]) {
        let Some(index) = self.index_of(id) else {
            return;
        };
        let tab = &mut self.tabs[index];
        let text = tab.document.text();
        // The start of the line, so that an unfinished long line does not scroll the others out of sight.
        let end = Selections::cursor(text.line_start(text.last_line()), text);
        for view in views {
            let view = match *view {
                ViewId::Pane(pane) => &mut self.panes.views_mut()[pane],
                ViewId::Parked => &mut tab.parked,
            };
            view.select(end.clone(), Reveal::Bottom);
        }
    }

    /// As `move_to_end`, for the active view.
    pub fn select_end(&mut self) {
        self.move_to_end(self.document().id(), &[ViewId::Pane(self.panes.active())]);
    }
}

fn is_on_last_line(view: &View, document: &Document) -> bool {
    let text = document.text();
    view.selections().is_lone_cursor() && text.line_of(view.cursor()) == text.last_line()
}
