//! The form itself: opening and closing it, its options, and turning it into a `Finder`.

use lariat_engine::{Flavor, escape, explain, pattern_tokens};

use super::{Compiled, Found, Mode, Part, Search};
use crate::editor::Editor;
use crate::editor::view::{Reveal, View};
use crate::search::{Finder, Query, StoredSearch};

/// A longer selection does not seed the field.
const MAX_SEED_BYTES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// Ignored unless the pattern has a capital.
    Smart,
    Heed,
    Ignore,
}

#[derive(Clone)]
pub struct Options {
    pub flavor: Flavor,
    pub literal: bool,
    pub whole_word: bool,
    pub preserve_case: bool,
    pub only_in: Vec<String>,
    pub not_in: Vec<String>,
    /// For finding, and for replacing, where guessing would be a hazard.
    pub(super) cases: [Case; 2],
}

impl Default for Options {
    fn default() -> Options {
        let Query {
            flavor,
            literal,
            whole_word,
            preserve_case,
            only_in,
            not_in,
            ..
        } = Query::default();
        Options {
            flavor,
            literal,
            whole_word,
            preserve_case,
            only_in,
            not_in,
            cases: [Case::Smart, Case::Heed],
        }
    }
}

impl Search {
    fn replaces(&self) -> bool {
        matches!(self.last_mode, Some(Mode::Replace | Mode::Project))
    }

    pub fn case(&self) -> Case {
        self.options.cases[usize::from(self.replaces())]
    }

    pub(in crate::editor) fn set_case(&mut self, case: Case) {
        let index = usize::from(self.replaces());
        self.adjust(|options| options.cases[index] = case);
    }

    /// The form as it stands.
    pub(super) fn entry(&self) -> StoredSearch {
        let pattern = self.pattern.value();
        let Options {
            flavor,
            literal,
            whole_word,
            preserve_case,
            only_in,
            not_in,
            ..
        } = self.options.clone();
        let preserve_case = preserve_case && self.replaces();
        let mut query = Query {
            pattern,
            flavor,
            literal,
            whole_word,
            preserve_case,
            only_in,
            not_in,
            ..Query::default()
        };
        query.ignore_case =
            self.case() == Case::Ignore || (self.case() == Case::Smart && !query.has_capital());
        StoredSearch {
            query,
            template: self.replaces().then(|| self.template.value()),
        }
    }

    /// Fills in the form.
    pub(super) fn fill(&mut self, entry: &StoredSearch) {
        let Query {
            pattern,
            flavor,
            ignore_case,
            literal,
            whole_word,
            preserve_case,
            only_in,
            not_in,
            ..
        } = entry.query.clone();
        self.pattern.set(&pattern);
        if let Some(template) = &entry.template {
            self.template.set(template);
        }
        self.adjust(|options| {
            *options = Options {
                flavor,
                literal,
                whole_word,
                preserve_case,
                only_in,
                not_in,
                cases: options.cases,
            }
        });
        if self.entry().query.ignore_case != ignore_case {
            self.set_case(if ignore_case {
                Case::Ignore
            } else {
                Case::Heed
            });
        }
    }

    /// Brings `compiled` up to date.
    pub(super) fn compile(&mut self) {
        if !std::mem::take(&mut self.uncompiled) {
            return;
        }
        let entry = self.entry();
        let Query {
            pattern,
            flavor,
            literal,
            ..
        } = &entry.query;
        let (finder, error) = match (entry.query.compile(), &entry.template) {
            _ if pattern.is_empty() => (None, None),
            (Err(error), _) => (self.compiled.finder.take(), Some(error)),
            (Ok(finder), None) => (Some(finder), None),
            (Ok(finder), Some(template)) => finder.with_template(template).map_or_else(
                |error| (Some(finder), Some(error)),
                |both| (Some(both), None),
            ),
        };
        let template = finder
            .as_ref()
            .and_then(Finder::template)
            .filter(|_| error.is_none());
        self.compiled = Compiled {
            pattern_tokens: if *literal {
                Vec::new()
            } else {
                pattern_tokens(pattern, *flavor)
            },
            template_tokens: template
                .map(|template| template.tokens().to_vec())
                .unwrap_or_default(),
            explanation: (self.explaining && !literal)
                .then(|| explain(pattern, *flavor).ok())
                .flatten(),
            entry,
            finder,
            error,
        };
        self.marks.forget();
        (self.unsought, self.pass) = (true, None);
        self.project
            .query_changed(&self.compiled.entry, self.files.value());
    }
}

impl Editor {
    pub(in crate::editor) fn open_search(&mut self, mode: Mode) {
        let resumes = mode == Mode::Project
            && self.search.last_mode == Some(mode)
            && self.search.project.list.len > 0;
        if self.search.mode.is_none() {
            self.start_form(mode);
        }
        let search = &mut self.search;
        (search.mode, search.last_mode, search.marking) =
            (Some(mode), Some(mode), mode != Mode::Project);
        search.focus = if resumes && search.entry() == search.compiled.entry {
            Part::Results
        } else {
            Part::Pattern
        };
        search.pattern.select_all();
        search.field_changed();
    }

    /// Notes where the user is, and takes the pattern or the region from the selection.
    fn start_form(&mut self, mode: Mode) {
        let text = &self.buffer().text;
        let selection = self.view().selections.primary();
        let is_match = self
            .search
            .found
            .current
            .as_ref()
            .is_some_and(|current| current.range == selection.range());
        let selected = Some(selection.range()).filter(|range| !range.is_empty() && !is_match);
        let as_region = selected.is_some()
            && mode == Mode::Replace
            && text.line_of(selection.start()) != text.line_of(selection.end());
        let seed = selected
            .clone()
            .filter(|range| !as_region && range.len() <= MAX_SEED_BYTES);
        let seed = seed.map(|range| text.slice_with_lf(range));
        let origin = (self.view().clone(), self.buffer().hidden.clone());
        let search = &mut self.search;
        if let Some(seed) = seed {
            search.pattern.set(&if search.options.literal {
                seed
            } else {
                escape(&seed, search.options.flavor)
            });
        }
        search.origin = Some(origin);
        search.from = selection.start();
        search.selected = selected;
        search.in_selection = as_region;
        search.found = Found::default();
        search.recall.reset();
        (self.cursors.snippet, self.cursors.marking) = (None, false);
    }

    /// Closes the form and leaves the cursor where it is.
    pub(in crate::editor) fn close_search(&mut self) {
        if self.search.mode.take().is_none() {
            return;
        }
        if let Some((origin, _)) = self
            .search
            .origin
            .take()
            .filter(|(origin, _)| origin.cursor() != self.view().cursor())
        {
            self.remember_jump_from(origin.cursor());
        }
        (self.search.in_selection, self.search.project.fresh) = (false, false);
        self.search.hide_marks();
    }

    /// Esc: stops a project search that is running, or else closes the form and puts the cursor back.
    pub(in crate::editor) fn cancel_search(&mut self) {
        if self.search.mode == Some(Mode::Project) && self.search.project.stop() {
            return;
        }
        self.return_to_origin();
        self.close_search();
    }

    pub(super) fn return_to_origin(&mut self) {
        if let Some((view, hidden)) = self.search.origin.take() {
            self.buffer_mut().hidden = hidden;
            *self.view_mut() = View {
                reveal: Reveal::Stay,
                ..view
            };
        }
    }

    pub(in crate::editor) fn step_focus(&mut self, forward: bool) {
        let search = &mut self.search;
        let parts = search.mode.map_or(&[Part::Pattern][..], Mode::parts);
        let index = parts
            .iter()
            .position(|&part| part == search.focus)
            .unwrap_or(0);
        search.focus = parts[(index + if forward { 1 } else { parts.len() - 1 }) % parts.len()];
        if let Some(field) = search.field_mut() {
            field.select_all();
        }
    }

    pub(in crate::editor) fn toggle_in_selection(&mut self) {
        if self.search.selected.is_none() || self.search.mode == Some(Mode::Project) {
            return self.inform("Select some text before opening the dialog");
        }
        self.search.in_selection ^= true;
        self.search.field_changed();
    }

    pub(in crate::editor) fn toggle_explaining(&mut self) {
        self.search.explaining ^= true;
        self.search.field_changed();
    }

    /// The finder for the form as it stands, or `None` after saying what is wrong. The form goes into the history.
    pub(in crate::editor) fn ready_finder(&mut self) -> Option<Finder> {
        self.search.compile();
        match (
            &self.search.compiled.error,
            self.search.compiled.finder.clone(),
        ) {
            (None, Some(finder)) => {
                self.remember_search();
                return Some(finder);
            }
            // An open form shows the error under its field.
            (Some(_), _) if self.search.mode.is_some() => {}
            (Some(error), _) => self.complain(error.message.clone()),
            (None, None) if self.search.mode.is_some() => self.inform("Type a pattern first"),
            (None, None) => self.inform(format!(
                "Search for something first, with {}",
                self.how_to("find")
            )),
        }
        None
    }

    /// As `ready_finder`, and closes the form.
    pub(in crate::editor) fn leave_with_finder(&mut self) -> Option<Finder> {
        let finder = self.ready_finder()?;
        self.close_search();
        self.search.marking = true;
        Some(finder)
    }
}
