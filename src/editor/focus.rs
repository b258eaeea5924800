//! What has the keyboard, and the edits and selections that go to it: an input field, or else the buffer.

use super::Editor;
use super::dialogs::{Field, Overlay};
use super::edit::{Edit, Outcome};
use super::find::Mode;
use super::view::Reveal;
use crate::config::Context;
use crate::file::Format;
use crate::text::{Grouping, LineEnding, Selection, Selections, Shape, Text};

/// An edit that reads or writes more than this is worked out as a job.
const HEAVY_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Focus {
    Buffer,
    Search(Mode),
    /// The list of a project search.
    Results,
    Picker,
    Help,
    Prompt,
    Question,
}

impl Focus {
    /// Where its keys are looked up, in order.
    pub fn contexts(self) -> &'static [Context] {
        use Context::*;
        match self {
            Focus::Buffer => &[Editor],
            Focus::Search(Mode::Find) => &[Find, Dialog, Editor],
            Focus::Search(Mode::Replace) => &[Replace, Find, Dialog, Editor],
            Focus::Search(Mode::Project) => &[Project, Find, Dialog, Editor],
            Focus::Results => &[Results, Project, Find, Dialog, Editor],
            Focus::Picker | Focus::Help => &[List, Dialog, Editor],
            Focus::Prompt => &[Prompt, Dialog, Editor],
            Focus::Question => &[Question, Dialog, Editor],
        }
    }
}

impl Editor {
    pub fn focus(&self) -> Focus {
        match (self.overlays.last(), self.search.mode) {
            (Some(Overlay::Picker(_)), _) => Focus::Picker,
            (Some(Overlay::Help(_)), _) => Focus::Help,
            (Some(Overlay::Prompt(_)), _) => Focus::Prompt,
            (Some(Overlay::Question(_)), _) => Focus::Question,
            (None, Some(_)) if self.search.field().is_none() => Focus::Results,
            (None, Some(mode)) => Focus::Search(mode),
            (None, None) => Focus::Buffer,
        }
    }

    pub(super) fn field(&self) -> Option<&Field> {
        match self.overlays.last() {
            Some(overlay) => overlay.field(),
            None => self.search.field(),
        }
    }

    pub(super) fn field_mut(&mut self) -> Option<&mut Field> {
        match self.overlays.last_mut() {
            Some(overlay) => overlay.field_mut(),
            None => self.search.field_mut(),
        }
    }

    pub(super) fn text(&self) -> &Text {
        self.field()
            .map_or(&self.buffer().text, |field| &field.text)
    }

    pub(super) fn selections(&self) -> &Selections {
        self.field()
            .map_or(&self.view().selections, |field| &field.selections)
    }

    pub(super) fn ending(&self) -> LineEnding {
        if self.field().is_some() {
            LineEnding::Lf
        } else {
            self.buffer().format.ending
        }
    }

    pub(super) fn select(&mut self, selections: Selections) {
        match self.field_mut() {
            Some(field) => field.select(selections),
            None => self.select_in_buffer(selections, Reveal::Near),
        }
    }

    pub(super) fn select_each(&mut self, mut each: impl FnMut(&Text, Selection) -> Selection) {
        let text = self.text();
        self.select(
            self.selections()
                .transformed(text, |selection| each(text, selection)),
        );
    }

    /// Selects in the buffer whatever has the keyboard, and opens the folds that would hide a cursor.
    pub(super) fn select_in_buffer(&mut self, selections: Selections, reveal: Reveal) {
        self.buffer_mut().history.seal();
        self.show_selections(selections, reveal);
    }

    fn show_selections(&mut self, selections: Selections, reveal: Reveal) {
        let buffer = self.buffer_mut();
        if !buffer.hidden.is_empty() {
            let heads: Vec<usize> = selections
                .all()
                .iter()
                .map(|selection| selection.head)
                .collect();
            buffer.hidden.reveal(&heads, &buffer.text);
        }
        let view = self.view_mut();
        (view.selections, view.reveal) = (selections, reveal);
    }

    /// Whether the buffer may be changed. If not, says why.
    pub(super) fn is_writable(&mut self) -> bool {
        let refused = self.buffer().read_only;
        if refused {
            self.warn("This buffer is read-only; the command toggle-read-only changes that");
        }
        !refused
    }

    pub(super) fn apply(&mut self, edit: Edit) {
        let outcome = edit.outcome(self.text(), self.selections());
        match self.field_mut() {
            Some(_) if outcome.text.len() > Field::MAX_BYTES => {
                self.complain(format!(
                    "A field holds at most {} MiB",
                    Field::MAX_BYTES >> 20
                ));
            }
            Some(field) => {
                field.commit(outcome);
                self.field_changed();
            }
            None => self.commit(outcome),
        }
    }

    /// Applies the edit that `plan` gives, as a job if the selections or `extra_bytes` are large.
    pub(super) fn apply_planned(
        &mut self,
        extra_bytes: usize,
        plan: impl FnOnce(&Text, &Selections) -> Edit + Send + 'static,
    ) {
        let selected: usize = self
            .selections()
            .all()
            .iter()
            .map(|selection| selection.range().len())
            .sum();
        if extra_bytes + selected < HEAVY_BYTES || self.field().is_some() {
            self.apply(plan(self.text(), self.selections()));
        } else {
            self.apply_as_job(plan);
        }
    }

    /// Works out an edit to the buffer on another thread, and then applies it.
    pub(super) fn apply_as_job(
        &mut self,
        plan: impl FnOnce(&Text, &Selections) -> Edit + Send + 'static,
    ) {
        if self.is_writable() {
            let text = self.buffer().text.clone();
            let selections = self.view().selections.clone();
            self.run_job(
                "Editing",
                move |_| plan(&text, &selections).outcome(&text, &selections),
                Editor::commit,
            );
        }
    }

    /// Changes the active buffer at the user's word.
    pub(super) fn commit(&mut self, outcome: Outcome) {
        if outcome.shape.is_empty() && outcome.grouping == Grouping::Joined {
            // Nothing to add to the step before, which stays open.
        } else if outcome.shape.is_empty() {
            self.select_in_buffer(outcome.selections, Reveal::Near);
        } else if self.is_writable() {
            self.commit_to(self.active_index(), &outcome, self.buffer().format.clone());
            self.cursors.marking = false;
            self.show_selections(outcome.selections, Reveal::Near);
            self.snippet_edited(&outcome.shape);
        }
    }

    /// Changes any buffer. Its views keep their places in the text.
    pub(super) fn commit_to(&mut self, index: usize, outcome: &Outcome, format: Format) {
        let before = self.view_of(index).selections.clone();
        self.buffers[index].commit(outcome, format, before);
        self.buffer_changed(index, &outcome.shape);
    }

    /// Undoes or redoes a step in whatever has the keyboard.
    pub(super) fn travel(&mut self, back: bool) {
        if let Some(field) = self.field_mut() {
            field.travel(back);
            self.field_changed();
        } else {
            self.travel_in_buffer(back);
        }
    }

    pub(super) fn travel_in_buffer(&mut self, back: bool) {
        if !self.is_writable() {
            return;
        }
        let Some((shape, selections)) = self.buffer_mut().travel(back) else {
            return self.inform(if back {
                "Nothing to undo"
            } else {
                "Nothing to redo"
            });
        };
        self.cursors.snippet = None;
        self.buffer_changed(self.active_index(), &shape);
        self.show_selections(selections, Reveal::Far);
    }

    fn buffer_changed(&mut self, index: usize, shape: &Shape) {
        let buffer = &self.buffers[index];
        for view in self
            .panes
            .views
            .iter_mut()
            .filter(|view| view.buffer == buffer.id)
        {
            view.follow(shape, &buffer.text);
        }
        self.cursors.follow(buffer.id, shape);
        if buffer.id == self.view().buffer {
            self.search.text_changed(shape);
        }
    }

    pub(super) fn field_changed(&mut self) {
        match self.overlays.last_mut() {
            Some(overlay) => overlay.field_changed(),
            None => self.search.field_changed(),
        }
    }
}
