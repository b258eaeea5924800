//! The find bar, the replace dialog and project search. They are three modes of one form, and all of them ask
//! `crate::search` for their matches and edits.

mod form;
mod harvest;
mod marks;
mod project;
mod project_replace;
mod project_undo;
mod recall;
mod replace;
mod seek;

use std::ops::Range;
use std::time::Instant;

use lariat_engine::{Explanation, Flavor, Token};

pub use form::{Case, Options};
pub use marks::Mark;
pub use project::{Project, ResultRow};

use super::dialogs::Field;
use super::jobs::Task;
use super::view::{Hidden, View};
use crate::search::{Finder, QueryError, StoredSearch};
use crate::text::{Bias, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Find,
    Replace,
    Project,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Part {
    #[default]
    Pattern,
    Template,
    /// The globs of a project search.
    Files,
    Results,
}

impl Mode {
    /// In the order that Tab visits them.
    pub fn parts(self) -> &'static [Part] {
        match self {
            Mode::Find => &[Part::Pattern],
            Mode::Replace => &[Part::Pattern, Part::Template],
            Mode::Project => &[Part::Pattern, Part::Template, Part::Files, Part::Results],
        }
    }
}

/// What the form's text and options come to.
#[derive(Default)]
pub struct Compiled {
    entry: StoredSearch,
    /// The last that compiled, so that the marks stay while a pattern is half typed.
    finder: Option<Finder>,
    pub error: Option<QueryError>,
    pub pattern_tokens: Vec<Token>,
    pub template_tokens: Vec<Token>,
    /// Only while the panel is open.
    pub explanation: Option<Explanation>,
}

/// What the search has found in the active buffer.
#[derive(Default)]
pub struct Found {
    pub current: Option<Mark>,
    /// How many matches lie before the current one, and how many there are.
    pub tally: Option<(usize, usize)>,
    pub wrapped: bool,
    /// Why nothing may have been found, or why the search gave up.
    pub hint: Option<String>,
    /// With no match, how much of the pattern does match.
    pub prefix: Option<usize>,
    seeking: Option<Task>,
    counting: Option<Task>,
}

#[derive(Default)]
pub struct Search {
    /// `None` while the form is closed.
    pub mode: Option<Mode>,
    pub focus: Part,
    pub pattern: Field,
    pub template: Field,
    pub files: Field,
    pub options: Options,
    pub explaining: bool,
    pub compiled: Compiled,
    pub found: Found,
    pub project: Project,
    /// What was selected when the form opened.
    selected: Option<Range<usize>>,
    pub in_selection: bool,
    /// Whether matches are marked, as they still are after the form has been accepted.
    pub marking: bool,
    /// The mode that the form was last in, which decides its case rule after it has closed.
    last_mode: Option<Mode>,
    /// Where Esc goes back to, until the text changes.
    origin: Option<(View, Hidden)>,
    /// Where the search starts as the pattern is typed.
    from: usize,
    /// The form has changed since it was compiled; `found` is for an older query or text.
    uncompiled: bool,
    unsought: bool,
    pass: Option<replace::Pass>,
    /// Replacements that undo can still take back from inside the dialog.
    undoable: usize,
    marks: marks::Marks,
    recall: recall::Recall,
}

impl Search {
    pub fn new(flavor: Flavor) -> Search {
        Search {
            options: Options {
                flavor,
                ..Options::default()
            },
            ..Search::default()
        }
    }

    pub fn field(&self) -> Option<&Field> {
        match self.mode.and(Some(self.focus))? {
            Part::Pattern => Some(&self.pattern),
            Part::Template => Some(&self.template),
            Part::Files => Some(&self.files),
            Part::Results => None,
        }
    }

    pub(super) fn field_mut(&mut self) -> Option<&mut Field> {
        match self.mode.and(Some(self.focus))? {
            Part::Pattern => Some(&mut self.pattern),
            Part::Template => Some(&mut self.template),
            Part::Files => Some(&mut self.files),
            Part::Results => None,
        }
    }

    /// The part of the buffer that is searched, if not all of it.
    pub fn region(&self) -> Option<Range<usize>> {
        self.selected.clone().filter(|_| self.in_selection)
    }

    pub fn group_name(&self, group: usize) -> Option<&str> {
        self.compiled
            .finder
            .as_ref()?
            .regex()
            .group_names()
            .find(|&(_, index)| index == group)
            .map(|(name, _)| name)
    }

    pub(super) fn field_changed(&mut self) {
        (self.uncompiled, self.undoable) = (true, 0);
    }

    pub fn adjust(&mut self, change: impl FnOnce(&mut Options)) {
        change(&mut self.options);
        self.field_changed();
    }

    pub(super) fn hide_marks(&mut self) {
        self.marking = false;
        self.found = Found::default();
        self.pass = None;
    }

    /// Follows a change to the active buffer.
    pub(super) fn text_changed(&mut self, shape: &Shape) {
        self.selected = self
            .selected
            .take()
            .map(|range| shape.map(range.start, Bias::Before)..shape.map(range.end, Bias::After));
        self.from = shape.map(self.from, Bias::Before);
        self.origin = None;
        self.found = Found::default();
        self.pass = None;
        self.marking &= self.mode.is_some();
        self.unsought = true;
    }

    /// Another buffer has become the active one.
    pub(super) fn text_replaced(&mut self) {
        (self.selected, self.origin, self.from, self.undoable) = (None, None, 0, 0);
        self.text_changed(&Shape::default());
    }

    /// The search that the user would be waiting for.
    pub(super) fn working(&self) -> Option<&Task> {
        self.found
            .seeking
            .as_ref()
            .or(self.found.counting.as_ref())
            .or(self.project.task.as_ref())
    }

    pub fn is_working(&self) -> bool {
        self.working().is_some() || self.due().is_some()
    }

    pub(super) fn due(&self) -> Option<Instant> {
        self.project
            .due
            .filter(|_| self.mode == Some(Mode::Project))
    }
}
