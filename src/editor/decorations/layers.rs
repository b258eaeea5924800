//! What a provider of decorations is given, and what it gives.

use std::ops::Range;

use crate::config::theme::Style;
use crate::editor::context::Context;
use crate::editor::document::Document;
use crate::editor::search::Tracker;
use crate::editor::view::{View, VisibleRow};
use crate::text::Line;

/// The pane that is being decorated.
pub struct Pane<'a> {
    pub context: &'a Context,
    pub view: &'a View,
    pub document: &'a Document,
    pub is_active: bool,
    pub rows: &'a [VisibleRow],
}

impl Pane<'_> {
    /// The theme's style for a part of the interface.
    pub fn style(&self, name: &str) -> Style {
        self.context.setup.theme().ui(name)
    }

    /// The search, if this pane shows it.
    pub fn tracker(&self) -> Option<&Tracker> {
        if self.is_active {
            self.context.search.tracker()
        } else {
            None
        }
    }
}

/// A style for a range of the text. It is laid over each grapheme that the range reaches into.
pub struct Span {
    pub range: Range<usize>,
    pub style: Style,
}

/// Spans that ascend and do not overlap.
pub type Layer = Vec<Span>;

/// Which grapheme some virtual text stands beside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attachment {
    /// Before the one that holds this offset.
    Before(usize),
    /// After the one that ends at this offset, or holds it.
    After(usize),
}

/// Text that is drawn but is not in the document.
pub struct VirtualText {
    pub attachment: Attachment,
    pub text: String,
    pub style: Style,
}

/// A box of lines beside a place in the text. It does not take the keyboard.
pub struct Popup {
    pub offset: usize,
    pub lines: Vec<String>,
    /// Makes it a list, with this line selected. Its lines are then cut short, not wrapped.
    pub selected: Option<usize>,
}

#[derive(Default)]
pub struct Decorations {
    /// From the bottom up.
    pub layers: Vec<Layer>,
    /// It pushes the text after it aside. In the order of the text.
    pub inline: Vec<VirtualText>,
    /// It takes only room that the text leaves free at the end of a row.
    pub labels: Vec<VirtualText>,
    /// A stretch whose row is shifted sideways if need be, so that it is in sight with its inline text.
    pub spotlight: Option<Range<usize>>,
    /// Columns to mark in the rows that do not reach them. They ascend.
    pub rulers: Vec<usize>,
    /// A line whose rows have another background, from one edge to the other.
    pub shaded_line: Option<(Line, Style)>,
    pub popup: Option<Popup>,
}
