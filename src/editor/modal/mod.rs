//! What vi's commands remember from one to the next: marks, the visual area, the insertion under
//! way, and the last of each thing that can be repeated. The mode itself is in `input`.

mod insertion;
mod marks;

use std::collections::BTreeMap;

pub use insertion::{BlockInsertion, Insertion, Interruption, Whereabouts};
pub use marks::{LastArea, Marks};

use super::document::{Anchor, Document, DocumentId};
use super::edit::{Snapshot, Version};
use super::input::AreaKind;
use crate::config::Action;
use crate::text::motions::in_line::CharacterSearch;
use crate::text::{Direction, Selection};

/// The end of the visual area that the cursor is not at.
pub struct Visual {
    pub document: DocumentId,
    pub anchor: Anchor<usize>,
    /// If the area is being made again for `.`: the size that it had.
    pub repeated: Option<AreaSize>,
    /// The kind that it had before a key such as `D` made whole lines of it. `gv` brings that back.
    pub widened_from: Option<AreaKind>,
    /// While a command that knows nothing of vi has the area as ordinary selections: those, and the cursor.
    pub lent: Option<(Snapshot, Selection)>,
}

/// How much a visual area took, for `.` to take as much again.
#[derive(Clone, Copy)]
pub struct AreaSize {
    pub kind: AreaKind,
    pub more_lines: usize,
    /// The width of a block or of a part of one line, or else the column that the area ended in.
    /// `None` if it reached the end of the line.
    pub columns: Option<usize>,
}

/// What `.` does again.
#[derive(Clone)]
pub struct LastChange {
    pub area: Option<AreaSize>,
    /// Never empty. The first has the count and the register.
    pub actions: Vec<Action>,
}

/// Where a search leaves the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchOffset {
    /// So many characters from the first of the match.
    Start(isize),
    /// So many from its last.
    End(isize),
    Lines(isize),
}

/// The last search, apart from its pattern, which the search form keeps.
#[derive(Clone, Copy)]
pub struct LastSearch {
    pub direction: Direction,
    pub offset: SearchOffset,
}

impl Default for LastSearch {
    fn default() -> LastSearch {
        LastSearch {
            direction: Direction::Forward,
            offset: SearchOffset::Start(0),
        }
    }
}

/// The find bar, while it is open for `/` or `?`.
pub struct SearchLine {
    /// It runs again with what has been typed.
    pub action: Action,
    /// The pattern that the form held before.
    pub earlier_pattern: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SubstituteFlags {
    pub replaces_all: bool,
    pub confirms: bool,
    pub only_counts: bool,
    pub may_find_nothing: bool,
    /// `None` leaves that to the settings.
    pub ignores_case: Option<bool>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Substitution {
    pub pattern: String,
    pub template: String,
    pub flags: SubstituteFlags,
}

#[derive(Default)]
pub struct Memory {
    marks: BTreeMap<DocumentId, Anchor<Marks>>,
    /// The document that is shown, and the one that was shown before it.
    shown: [Option<DocumentId>; 2],
    pub visual: Option<Visual>,
    pub insertion: Option<Insertion>,
    pub interruption: Option<Interruption>,
    pub search_line: Option<SearchLine>,
    /// The version of the command line that the preview on screen is for.
    pub previewed: Option<Version>,
    /// The user is being asked about each match of a substitution.
    pub is_confirming: bool,
    /// The version of the text when the last command began that knows nothing of vi.
    pub before_other_command: Option<Version>,
    /// When the running command is over, the cursor aims for its own column.
    pub drops_goal: bool,
    pub last_change: Option<LastChange>,
    /// The keys of the last insertion.
    pub last_typed: Vec<Action>,
    pub last_find: Option<CharacterSearch>,
    pub last_search: LastSearch,
    pub last_substitution: Option<Substitution>,
    /// Vim's `smartcase`, which is kept while `ignorecase` is off.
    pub has_smart_case: bool,
    pub last_played: Option<char>,
}

impl Memory {
    /// Whether the next key still belongs to the undo step that is open.
    pub fn holds_undo_step(&self) -> bool {
        let is_typing = |insertion: &Insertion| !insertion.has_moved;
        self.is_confirming || self.insertion.as_ref().is_some_and(is_typing)
    }

    /// Notes which document is shown, and says whether it is shown for the first time.
    pub fn turn_to(&mut self, document: &mut Document) -> bool {
        let id = document.id();
        if self.shown[0] != Some(id) {
            self.shown = [Some(id), self.shown[0]];
        }
        let is_new = !self.marks.contains_key(&id);
        self.marks_of(document);
        is_new
    }

    pub fn alternate(&self) -> Option<DocumentId> {
        self.shown[1]
    }

    pub fn marks_of(&mut self, document: &mut Document) -> &mut Anchor<Marks> {
        self.marks
            .entry(document.id())
            .or_insert_with(|| document.anchor(Marks::default()))
    }

    pub fn all_marks(&self) -> impl Iterator<Item = (DocumentId, &Anchor<Marks>)> {
        self.marks.iter().map(|(&id, marks)| (id, marks))
    }

    /// A capital names one place among all the documents.
    pub fn remove_mark_everywhere(&mut self, name: char) {
        for marks in self.marks.values_mut() {
            marks.update(|marks| marks.remove(name));
        }
    }

    pub fn forget_closed(&mut self, is_open: impl Fn(DocumentId) -> bool) {
        self.marks.retain(|&id, _| is_open(id));
    }
}
