//! One stay in insert or replace mode.

use crate::config::Action;
use crate::editor::document::{Anchor, Document, DocumentId};
use crate::editor::edit::Version;
use crate::editor::input::Mode;
use crate::text::{Column, Line, LineSpan};

/// Where the cursor was, in which text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Whereabouts {
    pub document: DocumentId,
    pub version: Version,
    pub cursor: usize,
}

/// What is typed into the first line of a block goes into its other lines at the end.
pub struct BlockInsertion {
    pub lines: LineSpan,
    /// `None` for the end of each line.
    pub column: Option<Column>,
    /// Lines that end before the column are filled up with spaces. Otherwise they are left out.
    pub pads: bool,
    /// The first line as it was before the typing, and where in it that began.
    pub line_before: String,
    pub start_in_line: usize,
    /// Where the cursor goes afterwards, if not to the end of what was typed.
    pub home: Option<usize>,
}

pub struct Insertion {
    /// Where the typing began. Deleting a word or a line stops there once.
    pub start: Anchor<usize>,
    /// What has been typed, for `.` and for the count.
    pub typed: Vec<Action>,
    /// The same as text, for the register `.`.
    pub text: String,
    /// Where the latest run of plain characters began. The mark `.` goes there.
    pub run_start: Option<usize>,
    /// How often the typing is to be repeated at the end, and what comes before each repeat.
    pub repeats: usize,
    pub separator: Option<Action>,
    pub is_repeating: bool,
    pub block: Option<BlockInsertion>,
    /// The cursor has been moved, so what is typed next is a new change.
    pub has_moved: bool,
    /// The line has been indented for the user, who has typed nothing on it. If it is left so, the
    /// indentation is taken away.
    pub has_bare_indent: bool,
    /// After a space that was typed, Backspace takes one space and not a level.
    pub has_typed_space: bool,
    /// In replace mode, what stood in the place of each character that was typed.
    pub replaced: Vec<String>,
    /// As the last key left things. `None` while a key that types is at work.
    pub whereabouts: Option<Whereabouts>,
}

impl Insertion {
    pub fn starting_at(document: &mut Document, cursor: usize) -> Insertion {
        Insertion {
            start: document.anchor(cursor),
            typed: Vec::new(),
            text: String::new(),
            run_start: None,
            repeats: 0,
            separator: None,
            is_repeating: false,
            block: None,
            has_moved: false,
            has_bare_indent: false,
            has_typed_space: false,
            replaced: Vec::new(),
            whereabouts: None,
        }
    }
}

/// Insert mode has been left for one command.
pub struct Interruption {
    pub mode: Mode,
    /// The line at whose end the cursor stood, if it did.
    pub at_end_of: Option<Line>,
    /// How deep the playback was. Whatever that command plays beyond it is a part of that command.
    pub depth: usize,
    /// The step that left insert mode is over.
    pub has_begun: bool,
}
