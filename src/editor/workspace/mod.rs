//! The open documents, the panes that show them, and what the user is in the middle of in the active one.

mod completion;
mod following;
mod jumps;
mod streak;

use std::path::Path;

pub use completion::{Candidate, Completion};
pub use streak::{Corner, Streak};

use super::document::{Anchor, Document, DocumentId, Landmark};
use super::edit::{Edit, Placement, Snapshot, StaleChange, Transaction};
use super::view::{Area, Arrangement, Layout, PaneId, Panes, Reveal, Split, View};
use crate::file::Format;
use crate::syntax::snippet::Session;
use crate::text::{Change, Direction, Grouping, Line, Position, Selection, Selections};
pub use jumps::MAX_JUMPS;
use jumps::{Jump, Jumps};

/// A document, and the view to come back to when a pane next shows it.
struct Tab {
    document: Document,
    parked: View,
}

/// What ends when the active pane turns to something else.
#[derive(Default)]
struct Engagement {
    /// Motion extends the selections.
    is_mark_set: bool,
    snippet: Option<Anchor<Option<Session>>>,
    streak: Option<Streak>,
}

pub struct Workspace {
    /// Never empty, and in the order of their ids.
    tabs: Vec<Tab>,
    panes: Panes,
    jumps: Jumps,
    engagement: Engagement,
}

impl Tab {
    fn new(mut document: Document) -> Tab {
        Tab {
            parked: View::new(&mut document),
            document,
        }
    }

    fn resume(&mut self) -> View {
        self.parked.duplicate(&mut self.document)
    }
}

/// The documents.
impl Workspace {
    pub fn new(first: Document) -> Workspace {
        let mut tab = Tab::new(first);
        Workspace {
            panes: Panes::new(tab.resume()),
            tabs: vec![tab],
            jumps: Jumps::default(),
            engagement: Engagement::default(),
        }
    }

    pub fn documents(&self) -> impl ExactSizeIterator<Item = &Document> + DoubleEndedIterator {
        self.tabs.iter().map(|tab| &tab.document)
    }

    pub fn documents_mut(&mut self) -> impl Iterator<Item = &mut Document> {
        self.tabs.iter_mut().map(|tab| &mut tab.document)
    }

    pub fn into_documents(self) -> impl Iterator<Item = Document> {
        self.tabs.into_iter().map(|tab| tab.document)
    }

    /// `None` once the document has been closed.
    pub fn get(&self, id: DocumentId) -> Option<&Document> {
        Some(&self.tabs[self.index_of(id)?].document)
    }

    pub fn get_mut(&mut self, id: DocumentId) -> Option<&mut Document> {
        let index = self.index_of(id)?;
        Some(&mut self.tabs[index].document)
    }

    pub fn by_path(&self, path: &Path) -> Option<&Document> {
        self.documents()
            .find(|document| document.path() == Some(path))
    }

    fn index_of(&self, id: DocumentId) -> Option<usize> {
        self.tabs
            .binary_search_by_key(&id, |tab| tab.document.id())
            .ok()
    }

    fn index_shown_by(&self, view: &View) -> usize {
        self.index_of(view.document())
            .expect("closing a document turns its views to another")
    }

    pub fn shown_by(&self, view: &View) -> &Document {
        &self.tabs[self.index_shown_by(view)].document
    }

    /// Where the active document is among `documents`.
    pub fn active_index(&self) -> usize {
        self.index_shown_by(self.view())
    }

    /// The document in the active pane.
    pub fn document(&self) -> &Document {
        self.shown_by(self.view())
    }

    pub fn document_mut(&mut self) -> &mut Document {
        let index = self.active_index();
        &mut self.tabs[index].document
    }

    /// Whether there is nothing but a blank document.
    pub fn is_blank(&self) -> bool {
        self.tabs.len() == 1 && self.document().is_blank()
    }

    /// Adds a new document and shows it, in place of a blank one if that is all there is.
    pub fn add(&mut self, document: Document) {
        if self.is_blank() {
            return self.replace_active(document);
        }
        debug_assert!(self.documents().all(|known| known.id() < document.id()));
        self.remember_jump();
        let id = document.id();
        self.tabs.push(Tab::new(document));
        self.show(id);
    }

    /// Drops the active document with its unsaved work, and shows a new one wherever it was shown.
    pub fn replace_active(&mut self, document: Document) {
        self.tabs.push(Tab::new(document));
        self.remove_active(self.tabs.len() - 1);
    }

    /// Drops the active document with its unsaved work. Its panes show a neighbour, or else `blank`.
    pub fn close_active(&mut self, blank: impl FnOnce() -> Document) {
        match self.active_index() {
            _ if self.tabs.len() == 1 => self.replace_active(blank()),
            0 => self.remove_active(1),
            index => self.remove_active(index - 1),
        }
    }

    fn remove_active(&mut self, successor: usize) {
        let index = self.active_index();
        let id = self.document().id();
        for view in self
            .panes
            .views_mut()
            .iter_mut()
            .filter(|view| view.document() == id)
        {
            *view = self.tabs[successor].resume();
        }
        self.engagement = Engagement::default();
        self.jumps.forget(id);
        self.tabs.remove(index).document.discard();
    }
}

/// The panes.
impl Workspace {
    pub fn panes(&self) -> &Panes {
        &self.panes
    }

    pub fn view(&self) -> &View {
        &self.panes.views()[self.panes.active()]
    }

    pub fn view_mut(&mut self) -> &mut View {
        let active = self.panes.active();
        &mut self.panes.views_mut()[active]
    }

    /// The view that best tells the user's place in a document.
    pub fn view_of(&self, id: DocumentId) -> Option<&View> {
        let mut in_panes = std::iter::once(self.view()).chain(self.panes.views());
        in_panes
            .find(|view| view.document() == id)
            .or_else(|| Some(&self.tabs[self.index_of(id)?].parked))
    }

    pub fn layout(&self) -> Layout<'_> {
        self.view().layout(self.document())
    }

    /// Shows a document in the active pane, as it was last left.
    pub fn show(&mut self, id: DocumentId) {
        if let Some(index) = self.index_of(id)
            && id != self.view().document()
        {
            self.leave_view();
            *self.view_mut() = self.tabs[index].resume();
        }
    }

    fn leave_view(&mut self) {
        let state = self.view().state();
        let index = self.active_index();
        self.tabs[index].parked.restore(state);
        self.engagement = Engagement::default();
    }

    pub fn activate_pane(&mut self, pane: PaneId) {
        if pane != self.panes.active() {
            self.leave_view();
            self.panes.activate(pane);
        }
    }

    pub fn split_pane(&mut self, split: Split) {
        self.view_mut().reveal(Reveal::Near);
        let index = self.active_index();
        let twin =
            self.panes.views()[self.panes.active()].duplicate(&mut self.tabs[index].document);
        self.panes.split(split, twin);
    }

    /// Replaces the panes. Each of the new ones shows what the active one did.
    pub fn arrange_panes(&mut self, arrangement: Arrangement) {
        self.leave_view();
        let index = self.active_index();
        self.panes = Panes::arranged(arrangement, || self.tabs[index].resume());
    }

    pub fn close_pane(&mut self) {
        self.leave_view();
        self.panes.close();
    }

    pub fn close_other_panes(&mut self) {
        self.panes.close_others();
    }

    /// Scrolls a pane down by a number of rows, or up if it is negative.
    pub fn scroll(&mut self, pane: PaneId, rows: isize) {
        let Some(view) = self.panes.views().get(pane) else {
            return;
        };
        let layout = view.layout(&self.tabs[self.index_shown_by(view)].document);
        self.panes.views_mut()[pane].scroll(&layout, rows);
    }

    /// Scrolls a pane so that a line is in its middle.
    pub fn scroll_to(&mut self, pane: PaneId, line: Line) {
        let view = &self.panes.views()[pane];
        let layout = view.layout(&self.tabs[self.index_shown_by(view)].document);
        self.panes.views_mut()[pane].scroll_to(&layout, line);
    }

    pub fn scroll_cursor_to(&mut self, rows_above: usize) {
        let layout = self.view().layout(&self.tabs[self.active_index()].document);
        let active = self.panes.active();
        self.panes.views_mut()[active].scroll_cursor_to(&layout, rows_above);
    }

    /// Gives a pane's view the size of its text area, and lets it scroll to its cursor.
    pub fn fit(&mut self, pane: PaneId, area: Area, scroll_margin: usize) {
        let document = &self.tabs[self.index_shown_by(&self.panes.views()[pane])].document;
        self.panes.views_mut()[pane].fit(document, area.width, area.height, scroll_margin);
    }

    /// Keeps the outlines of the documents in sight up to date.
    pub fn update_outlines(&mut self) {
        for view in self.panes.views() {
            let index = self.index_shown_by(view);
            self.tabs[index].document.update_outline();
        }
    }

    /// The same for how they differ from git's index. Says whether that has found another index to watch.
    pub fn update_comparisons(&mut self) -> bool {
        let mut has_new_index = false;
        for view in self.panes.views() {
            let index = self.index_shown_by(view);
            let document = &mut self.tabs[index].document;
            let had_index = document.comparison().index().is_some();
            document.update_comparison();
            has_new_index |= !had_index && document.comparison().index().is_some();
        }
        has_new_index
    }
}

/// Selecting and editing.
impl Workspace {
    pub fn selections(&self) -> Selections {
        self.view().selections()
    }

    pub fn snapshot(&self) -> Snapshot {
        let document = self.document();
        Snapshot {
            text: document.text().clone(),
            selections: self.selections(),
            version: document.version(),
        }
    }

    pub fn snapshot_of(&self, id: DocumentId) -> Option<Snapshot> {
        let document = self.get(id)?;
        Some(Snapshot {
            text: document.text().clone(),
            selections: self.view_of(id)?.selections(),
            version: document.version(),
        })
    }

    /// Moves the cursors of the active view. That ends the undo step.
    pub fn select(&mut self, selections: Selections, reveal: Reveal) {
        self.document_mut().end_undo_step();
        self.show_selections(selections, reveal);
    }

    /// Also opens the folds that would hide a cursor.
    fn show_selections(&mut self, selections: Selections, reveal: Reveal) {
        if !self.document().closed_folds().is_empty() {
            let heads: Vec<usize> = selections
                .all()
                .iter()
                .map(|selection| selection.head)
                .collect();
            self.document_mut().reveal(&heads);
        }
        self.engagement.streak = None;
        self.view_mut().select(selections, reveal);
    }

    /// Puts the cursor at a line and a character. Both are clamped.
    pub fn go_to(&mut self, position: Position) {
        let text = self.document().text();
        let cursor = Selections::cursor(text.offset_of(position), text);
        self.view_mut().scroll_to_left_edge();
        self.select(cursor, Reveal::Far);
    }

    /// Changes the active document at the user's word, and puts the cursors where the edit says.
    pub fn commit(&mut self, transaction: Transaction) -> Result<(), StaleChange> {
        if transaction.base != self.document().version() {
            return Err(StaleChange);
        }
        if transaction.shape.is_empty() {
            // With nothing to add to the step before, that step stays open.
            if transaction.grouping != Grouping::Joined {
                self.select(transaction.selections, Reveal::Near);
            }
            return Ok(());
        }
        let format = transaction.breaks.applied_to(self.document().format());
        self.commit_to(self.document().id(), &transaction, format)?;
        self.engagement.is_mark_set = false;
        self.show_selections(transaction.selections, Reveal::Near);
        self.update_mirrors()
    }

    /// Changes any document's text or format. Its views keep their places in the text.
    pub fn commit_to(
        &mut self,
        id: DocumentId,
        transaction: &Transaction,
        format: Format,
    ) -> Result<(), StaleChange> {
        let selections = self.view_of(id).ok_or(StaleChange)?.selections();
        self.get_mut(id)
            .ok_or(StaleChange)?
            .commit(transaction, format, selections)?;
        if id == self.view().document() {
            self.engagement.streak = None;
        }
        Ok(())
    }

    /// Adds to a text that the editor itself writes. A view whose cursor is at the end stays there.
    pub fn append(&mut self, id: DocumentId, text: &str) {
        let Some(document) = self.get_mut(id) else {
            return;
        };
        let end = document.text().len();
        document.rewrite(Change::single(end..end, text));
        for view in self.panes.views_mut() {
            if view.document() == id && view.cursor() == end + text.len() {
                view.reveal(Reveal::Near);
            }
        }
    }

    /// Takes back a step of the active document, and says whether there was one.
    pub fn undo(&mut self) -> bool {
        let selections = self.document_mut().undo();
        self.show_restored(selections)
    }

    pub fn redo(&mut self) -> bool {
        let selections = self.document_mut().redo();
        self.show_restored(selections)
    }

    fn show_restored(&mut self, selections: Option<Selections>) -> bool {
        let Some(selections) = selections else {
            return false;
        };
        self.engagement.snippet = None;
        self.show_selections(selections, Reveal::Far);
        true
    }
}

/// What the user is in the middle of.
impl Workspace {
    pub fn is_mark_set(&self) -> bool {
        self.engagement.is_mark_set
    }

    pub fn toggle_mark(&mut self) {
        self.engagement.is_mark_set = !self.engagement.is_mark_set;
    }

    /// What the last command left, unless the cursors or the text have changed since.
    pub fn take_streak(&mut self) -> Option<Streak> {
        self.engagement.streak.take()
    }

    pub fn completion(&self) -> Option<&Completion> {
        match &self.engagement.streak {
            Some(Streak::Completing(completion)) => Some(completion),
            _ => None,
        }
    }

    pub fn set_streak(&mut self, streak: Streak) {
        self.engagement.streak = Some(streak);
    }

    /// Unsets the mark, and ends any snippet or streak.
    pub fn disengage(&mut self) {
        self.engagement = Engagement::default();
    }

    pub fn has_snippet(&self) -> bool {
        self.engagement
            .snippet
            .as_ref()
            .is_some_and(|session| session.borrow().is_some())
    }

    /// While it is taken out, the snippet does not follow edits.
    pub fn take_snippet(&mut self) -> Option<Session> {
        self.engagement.snippet.take()?.update(Option::take)
    }

    pub fn set_snippet(&mut self, session: Session) {
        self.engagement.snippet = Some(self.document_mut().anchor(Some(session)));
    }

    /// Brings a snippet's mirrors up to date after an edit, as a part of that edit.
    fn update_mirrors(&mut self) -> Result<(), StaleChange> {
        let Some(mut session) = self.take_snippet() else {
            return Ok(());
        };
        let before = self.snapshot();
        let old_stops: Vec<_> = session.selections().collect();
        let change = session.update_mirrors(&before.text);
        if !change.is_empty() {
            let heads = before
                .selections
                .all()
                .iter()
                .map(|selection| selection.head);
            let cursors = session
                .carry_cursors(&old_stops, heads)
                .into_iter()
                .map(Selection::cursor);
            let edit =
                Edit::new(change, Placement::At(cursors.collect())).grouped(Grouping::Joined);
            self.commit(edit.prepare(&before))?;
        }
        self.set_snippet(session);
        Ok(())
    }

    /// Notes the cursor's place, for `jump-back`.
    pub fn remember_jump(&mut self) {
        self.remember_jump_from(self.view().cursor());
    }

    pub fn remember_jump_from(&mut self, offset: usize) {
        let jump = self.jump_at(offset);
        self.jumps.remember(jump);
    }

    fn jump_at(&mut self, offset: usize) -> Jump {
        let document = self.document_mut();
        Jump {
            document: document.id(),
            mark: document.anchor(Landmark::at(document.text(), offset)),
        }
    }

    /// Goes along the trail of jumps, and says whether it led anywhere.
    pub fn retrace(&mut self, direction: Direction) -> bool {
        let here = self.jump_at(self.view().cursor());
        let Some(jump) = self.jumps.step(direction, here) else {
            return false;
        };
        let (document, offset) = (jump.document, jump.mark.borrow().offset());
        self.show(document);
        self.select(
            Selections::cursor(offset, self.document().text()),
            Reveal::Far,
        );
        true
    }

    /// Adds a place to the end of the trail, as vi does.
    pub fn append_jump(&mut self, offset: usize) {
        let jump = self.jump_at(offset);
        self.jumps.append(jump);
    }

    pub fn is_at_end_of_trail(&self) -> bool {
        self.jumps.is_at_end()
    }

    /// Shows the document that lies some lines of the trail away, and gives the place in it.
    pub fn retrace_lines(&mut self, distance: isize) -> Option<Landmark> {
        let here = self.jump_at(self.view().cursor());
        let jump = self.jumps.step_lines(distance, here)?;
        let (document, mark) = (jump.document, jump.mark.get());
        self.show(document);
        Some(mark)
    }
}

#[cfg(test)]
mod tests;
