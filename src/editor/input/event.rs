//! What the interface passes in. For the mouse, it says what was drawn under the pointer.

use crate::config::Key;
use crate::editor::document::DocumentId;
use crate::editor::search::FormPart;
use crate::editor::view::PaneId;

#[derive(Clone, Debug)]
pub enum Input {
    Key(Key),
    Paste(String),
    /// Keys that came too fast to be typed, and look like pasted text: a terminal without bracketed
    /// paste sends this. In a buffer they are pasted. Anywhere else they are pressed one by one,
    /// since Tab and Enter mean more there.
    LikelyPaste(Vec<Key>),
    Pointer(Spot, Gesture),
    /// An action that came by no key.
    #[cfg(test)]
    Action(crate::config::Action),
    /// The terminal got the focus back.
    Returned,
    /// The screen has another size, which the next update brings.
    Resized,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spot {
    /// A cell of a pane's text, counted from its top left. While dragging it may lie outside.
    Text {
        pane: PaneId,
        row: isize,
        cell: isize,
    },
    Gutter {
        pane: PaneId,
        row: isize,
    },
    /// A cell of a pane's scroll bar, from its top.
    ScrollBar {
        pane: PaneId,
        row: isize,
    },
    Tab(DocumentId),
    /// One of the recent files of the empty start.
    RecentFile(usize),
    /// A toggle, button or hint.
    Command(&'static str),
    /// An offset in a field of the search form.
    FormField(FormPart, usize),
    /// An offset in the field of the top dialog.
    DialogField(usize),
    /// A row of the list that has the keyboard, or an answer to a question.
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
