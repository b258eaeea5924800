//! The mouse. The interface says what was drawn under the pointer; this decides what a gesture there does.

use super::find::Part;
use super::view::{PaneId, Reveal, Row};
use super::{Editor, Focus, commands};
use crate::text::{Column, Selection, Selections, words};

const WHEEL_ROWS: isize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spot {
    /// A cell of a pane's text, counted from its top left. While dragging it may lie outside.
    Text {
        pane: PaneId,
        row: isize,
        cell: isize,
    },
    FoldMark {
        pane: PaneId,
        row: isize,
    },
    /// The tab of a buffer, by index.
    Tab(usize),
    /// A toggle, button or hint.
    Command(&'static str),
    /// An offset in a field: a part of the search form, or the field of the top overlay.
    Field(Option<Part>, usize),
    /// A row of the list that has the keyboard, or a choice of a question.
    Item(usize),
    /// The tick box of a row of results.
    Tick(usize),
    /// A part of the top dialog that does nothing. A click anywhere else closes the dialog.
    Dialog,
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gesture {
    /// The first, second or third click in a row.
    Press(u8),
    /// With Shift, or dragging.
    Extend,
    /// With Alt or Ctrl.
    Add,
    /// Notches down, or up if negative.
    Wheel(isize),
}

impl Editor {
    pub(super) fn point(&mut self, spot: Spot, gesture: Gesture) {
        let covered = !self.overlays.is_empty();
        match (spot, gesture) {
            (Spot::Text { pane, .. } | Spot::FoldMark { pane, .. }, Gesture::Wheel(notches))
                if !covered =>
            {
                self.scroll_pane(pane, notches * WHEEL_ROWS);
            }
            (_, Gesture::Wheel(notches)) => _ = self.step_list(notches * WHEEL_ROWS),
            (Spot::Dialog, _) => {}
            (Spot::Command(name), Gesture::Press(_)) => self.run_named(name),
            (Spot::Item(index), Gesture::Press(clicks)) => self.click_item(index, clicks),
            (Spot::Tick(index), Gesture::Press(_)) if !covered => {
                self.click_item(index, 1);
                self.run_named("toggle-result");
            }
            (Spot::Field(part, offset), _) if part.is_none() == covered => {
                self.search.focus = part.unwrap_or(self.search.focus);
                self.point_at(offset, gesture);
            }
            (_, Gesture::Press(_)) if covered && self.focus() != Focus::Question => {
                self.run_named("cancel")
            }
            _ if covered => {}
            (Spot::Tab(index), Gesture::Press(_)) if index < self.buffers.len() => {
                self.close_search();
                self.show_buffer(index);
            }
            (Spot::FoldMark { pane, row }, Gesture::Press(_)) => {
                if let Some(row) = self.enter_pane(pane, row) {
                    commands::toggle_fold_at(self, row.line);
                }
            }
            (Spot::Text { pane, row, cell }, _) => {
                let Some(row) = self.enter_pane(pane, row) else {
                    return;
                };
                let left = Column(self.view().left.0.saturating_add_signed(cell.min(0)));
                self.point_at(
                    self.view().layout(self.buffer()).offset_at(
                        &row,
                        left,
                        cell.max(0).unsigned_abs(),
                    ),
                    gesture,
                );
                if gesture != Gesture::Extend {
                    self.view_mut().reveal = Reveal::Stay;
                }
            }
            _ => {}
        }
    }

    pub(super) fn scroll_pane(&mut self, pane: PaneId, rows: isize) {
        let Some(view) = self.panes.views.get(pane) else {
            return;
        };
        let layout = view.layout(&self.buffers[self.index_shown_by(view)]);
        self.panes.views[pane].scroll(&layout, rows);
    }

    /// Gives a pane the keyboard, and finds one of its rows.
    fn enter_pane(&mut self, pane: PaneId, row: isize) -> Option<Row> {
        self.panes.views.get(pane)?;
        self.close_search();
        self.activate_pane(pane);
        let layout = self.view().layout(self.buffer());
        Some(layout.step(layout.row_at(self.view().top), row))
    }

    fn point_at(&mut self, offset: usize, gesture: Gesture) {
        let text = self.text();
        let selections = self.selections();
        let offset = text.floor_boundary(offset);
        let line = text.line_of(offset);
        let selections = match gesture {
            Gesture::Add if self.field().is_none() => {
                selections.with([Selection::cursor(offset)], text)
            }
            Gesture::Extend => {
                Selections::one(Selection::new(selections.primary().anchor, offset), text)
            }
            Gesture::Press(2) => Selections::one(words::around(text, offset), text),
            Gesture::Press(3) => {
                Selections::one(text.line_start(line)..text.line_start(line.next()), text)
            }
            _ => Selections::one(Selection::cursor(offset), text),
        };
        self.last_command = "";
        self.select(selections);
    }
}
