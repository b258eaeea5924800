//! What a command leaves for its own next use, if nothing has moved or changed in between.

use super::completion::Completion;
use crate::text::{Change, Column, Line, Selections};

/// A corner of a column selection. It may lie beyond the end of its line.
#[derive(Clone, Copy)]
pub struct Corner {
    pub line: Line,
    pub column: Column,
}

pub enum Streak {
    /// A column is being selected.
    Column { fixed: Corner, moving: Corner },
    /// Occurrences are being added of what began as the word under a cursor.
    WordOccurrences,
    /// The pop-up of completions is open.
    Completing(Completion),
    /// The selections have been widened, from each of these in turn.
    Widened(Vec<Selections>),
    /// Lines have been cut, and the next ones are added to them.
    CutLines,
    /// The same for the rests of lines.
    CutToLineEnd,
    /// Comments have been toggled. This takes it back exactly, even the spacing of `//x`.
    CommentToggled {
        inverse: Change,
        selections: Selections,
    },
}
