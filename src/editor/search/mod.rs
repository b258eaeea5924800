//! The find bar, the replace dialog and project search. They are three modes of one form, and all of
//! them ask `crate::search` for their matches and edits.
//!
//! The state is in three pieces, each of which comes and goes by itself:
//!
//! | Piece | Lasts |
//! |---|---|
//! | `Form` | Always. It is the query |
//! | `Visit` | While the form is open |
//! | `Tracker` | While matches are marked, and neither the query nor the text has changed |
//!
//! Nothing here is told of a change. `update` compares versions, and does what they call for. The
//! editor calls it before each frame, and commands call it before they rely on the current match. A
//! burst of keys therefore costs one search.

mod form;
mod hints;
mod pass;
mod project;
mod recall;
mod replacements;
mod results;
mod seek;
mod tracker;
mod visit;

use std::ops::Range;
use std::time::Instant;

use lariat_engine::escape;

pub use form::{CaseRule, Form, FormPart};
pub use hints::ShownHint;
pub use project::Project;
pub use replacements::{ReplacedDocument, Replacement, Replacements};
pub use results::{ResultRow, Section};
pub use tracker::{Standing, Tracker};
pub use visit::Extent;

use super::edit::{Edit, Placement, Version};
use super::error::{CommandError, CommandResult};
use super::focus::SearchMode;
use super::setup::Setup;
use super::task::{Activity, Waker};
use super::view::Reveal;
use super::workspace::Workspace;
use crate::search::project::ProjectSearch;
use crate::search::walk::FileProblem;
use crate::search::{Finder, Match, MatchIndex, Regions, SearchHistory};
use crate::text::{Change, Direction, Selection, Selections};
use pass::Pass;
use recall::Recall;
use seek::Start;
use visit::Visit;

/// A longer selection does not seed the pattern.
const MAX_SEED_BYTES: usize = 1000;

/// Why the match is wanted that is being sought.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// To show what the query finds. The next query starts from the same place.
    Preview,
    /// The user has asked for it, so the next query starts from it.
    Step,
}

pub struct Search {
    form: Form,
    visit: Option<Visit>,
    tracker: Option<Tracker>,
    purpose: Purpose,
    /// The form or the text has changed, and the tracker has yet to be replaced.
    is_stale: bool,
    /// Replacements that undo can still take back from inside the dialog.
    undoable: usize,
    /// The result of a project search that is selected in the buffer.
    shown_result: Option<(Version, Range<usize>)>,
    project: Project,
    replacements: Replacements,
    recall: Recall,
    waker: Waker,
}

/// What there is to see.
impl Search {
    pub fn new(setup: &Setup, waker: &Waker) -> Search {
        Search {
            form: Form::new(setup.settings().flavor),
            visit: None,
            tracker: None,
            purpose: Purpose::Preview,
            is_stale: false,
            undoable: 0,
            shown_result: None,
            project: Project::default(),
            replacements: Replacements::default(),
            recall: Recall::new(setup.dirs().state.clone()),
            waker: waker.clone(),
        }
    }

    /// `None` while the form is closed.
    pub fn mode(&self) -> Option<SearchMode> {
        self.visit.as_ref().map(|_| self.form.mode())
    }

    pub fn form(&self) -> &Form {
        &self.form
    }

    pub fn form_mut(&mut self) -> &mut Form {
        &mut self.form
    }

    /// The matches in the active buffer, while they are marked.
    pub fn tracker(&self) -> Option<&Tracker> {
        self.tracker.as_ref()
    }

    pub fn standing(&self) -> &Standing {
        self.tracker().map_or(&Standing::Idle, Tracker::standing)
    }

    pub fn extent(&self) -> Extent {
        self.visit.as_ref().map_or(Extent::WholeText, Visit::extent)
    }

    /// The selection, if the search is limited to it.
    pub fn limits(&self) -> Option<Regions> {
        self.visit.as_ref()?.limits()
    }

    /// The parts of the active buffer that are searched.
    pub fn regions(&self, workspace: &Workspace) -> Regions {
        self.limits()
            .unwrap_or_else(|| Regions::whole(workspace.document().text()))
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn project_mut(&mut self) -> &mut Project {
        &mut self.project
    }

    pub fn replacements_mut(&mut self) -> &mut Replacements {
        &mut self.replacements
    }

    pub fn history(&mut self) -> &mut SearchHistory {
        self.recall.history()
    }

    /// The work that the user would be waiting for.
    pub fn activity(&self) -> Option<&Activity> {
        self.tracker()
            .and_then(Tracker::activity)
            .or(self.project.activity())
    }

    /// When `update` is next needed, if nothing else happens.
    pub fn due(&self) -> Option<Instant> {
        if self.mode() == Some(SearchMode::Project) {
            self.project.due()
        } else {
            None
        }
    }

    pub fn is_working(&self) -> bool {
        self.activity().is_some() || self.due().is_some()
    }
}

/// Opening and closing the form.
impl Search {
    /// Opens the form, or turns it to another mode.
    pub fn open(&mut self, mode: SearchMode, workspace: &mut Workspace) {
        let was_in_results = self.visit.is_none() && self.form.focus() == FormPart::Results;
        if self.visit.is_none() {
            self.begin_visit(mode, workspace);
        }
        self.form.enter(mode);
        if mode == SearchMode::Project {
            self.tracker = None;
            if let Some(visit) = &self.visit {
                visit.go_home(workspace);
            }
            if was_in_results && self.project.answers(&self.form.entry()) {
                self.form.set_focus(FormPart::Results);
            }
        }
    }

    /// Notes where the user is, and takes the pattern or the limits from the selection.
    fn begin_visit(&mut self, mode: SearchMode, workspace: &mut Workspace) {
        let selections = workspace.selections();
        let text = workspace.document().text();
        let mut selected = Regions::of(selections.all().iter().map(Selection::range));
        if self.has_match_selected(workspace) {
            selected = Regions::of([]);
        }
        let spans_lines =
            |range: &Range<usize>| text.line_of(range.start) != text.line_of(range.end);
        let is_limited = match (mode, selected.all()) {
            (SearchMode::Project, _) | (_, []) => false,
            _ if selections.count() > 1 => true,
            (SearchMode::Replace, [only]) => spans_lines(only),
            _ => false,
        };
        if let Some(first) = selected
            .all()
            .first()
            .filter(|first| first.len() <= MAX_SEED_BYTES)
        {
            let seed = text.slice(first.clone());
            // Several selections of one word still say what to look for.
            let are_alike = selected
                .all()
                .iter()
                .all(|other| other.len() == seed.len() && text.slice(other.clone()) == seed);
            if !is_limited || (selected.all().len() > 1 && are_alike) {
                self.seed(text.slice_with_lf(first.clone()));
            }
        }
        let extent = if is_limited {
            Extent::Selection
        } else {
            Extent::WholeText
        };
        workspace.disengage();
        self.visit = Some(Visit::begin(workspace, selected, extent));
        self.tracker = None;
        self.recall.stop_browsing();
    }

    /// Whether the selection is one that searching made, and so tells nothing new.
    fn has_match_selected(&self, workspace: &Workspace) -> bool {
        let selections = workspace.selections();
        let here = Some((workspace.document().version(), selections.primary().range()));
        let current = self
            .tracker()
            .and_then(|tracker| Some((tracker.version(), tracker.current()?.range.clone())));
        selections.count() == 1 && (current == here || self.shown_result == here)
    }

    fn seed(&mut self, text: String) {
        let options = self.form.options();
        let pattern = if options.literal {
            text
        } else {
            escape(&text, options.flavor)
        };
        self.form.set_pattern(&pattern);
    }

    /// Closes the form. The cursor stays at the current match, if one is known.
    pub fn close(&mut self, workspace: &mut Workspace) {
        if self.visit.is_some() {
            self.end_visit(workspace);
            self.clear_marks();
        }
    }

    /// Closes the form, and leaves the matches marked.
    pub fn accept(&mut self, workspace: &mut Workspace) {
        let was_limited = self.extent() == Extent::Selection;
        self.end_visit(workspace);
        // From here on the whole text is searched, and it may have other matches.
        if was_limited || self.tracker.is_none() {
            self.tracker = self.track(workspace);
        }
    }

    /// Closes the form, and puts the cursor back.
    pub fn cancel(&mut self, workspace: &mut Workspace) {
        if let Some(visit) = self.visit.take() {
            visit.go_back(workspace);
            visit.end(workspace);
            self.project.form_closed();
        }
        self.clear_marks();
    }

    fn end_visit(&mut self, workspace: &mut Workspace) {
        self.notice_changes(workspace);
        let Some(visit) = self.visit.take() else {
            return;
        };
        if self.is_stale || self.tracker().and_then(Tracker::current).is_none() {
            visit.go_home(workspace);
        }
        visit.end(workspace);
        self.project.form_closed();
    }

    /// A search that is limited to some scopes has other matches in another language.
    pub fn language_changed(&mut self) {
        if self.form.options().is_scoped() {
            self.tracker = None;
            self.is_stale = true;
        }
    }

    pub fn clear_marks(&mut self) {
        self.tracker = None;
        self.shown_result = None;
    }

    pub fn toggle_in_selection(&mut self) -> CommandResult {
        let is_in_buffer = self.form.mode() != SearchMode::Project;
        if !(is_in_buffer && self.visit.as_mut().is_some_and(Visit::toggle_extent)) {
            return Err(CommandError::NothingSelected);
        }
        self.form.touch();
        Ok(())
    }

    pub fn browse_history(&mut self, direction: Direction) {
        self.recall.browse(&mut self.form, direction);
    }

    /// The finder for the form as it stands, if it has a pattern. The form goes into the history.
    pub fn finder(&mut self, workspace: &Workspace) -> Result<Option<Finder>, CommandError> {
        self.notice_changes(workspace);
        let compiled = self.form.compiled();
        match &compiled.error {
            Some(_) if self.visit.is_some() => return Err(CommandError::ShownInForm),
            Some(error) => return Err(error.clone().into()),
            None if compiled.finder.is_some() => self.recall.remember(&compiled.entry),
            None => {}
        }
        Ok(compiled.finder.clone())
    }
}

/// Keeping up with the form and the text.
impl Search {
    /// Searches for the form as it now stands, and takes in what has been found.
    pub fn update(&mut self, workspace: &mut Workspace, setup: &Setup) -> CommandResult {
        if self.visit.is_some() || self.tracker.is_some() {
            self.notice_changes(workspace);
        }
        match self.mode() {
            Some(SearchMode::Find | SearchMode::Replace) if self.is_stale => {
                self.preview(workspace)
            }
            Some(SearchMode::Project) if self.due().is_some_and(|due| due <= Instant::now()) => {
                self.search_project(workspace, setup);
            }
            _ => {}
        }
        self.poll_seek(workspace);
        if let Some(tracker) = &mut self.tracker {
            tracker.poll_details();
        }
        self.project.poll()
    }

    /// Finds the matches in the rows that the active view shows.
    pub fn mark_visible(&mut self, workspace: &Workspace) {
        if let Some(tracker) = &mut self.tracker {
            let rows = workspace.view().visible_rows(workspace.document());
            tracker.mark(rows.into_iter().map(|visible| visible.range).collect());
        }
    }

    /// Compiles the form if it has changed, and drops what no longer holds.
    fn notice_changes(&mut self, workspace: &Workspace) {
        if self.form.compile() {
            self.is_stale = true;
            self.undoable = 0;
            self.project
                .request(&self.form.compiled().entry, self.form.files().value());
            if self.visit.is_none() {
                self.tracker = None;
            }
        }
        if self
            .visit
            .as_mut()
            .is_some_and(|visit| visit.follow_text(workspace))
        {
            self.is_stale = true;
        }
        self.tracker
            .take_if(|tracker| tracker.version() != workspace.document().version());
    }

    /// Starts on the first match of a new query.
    fn preview(&mut self, workspace: &mut Workspace) {
        let compiled = self.form.compiled();
        if compiled.finder.is_none() && compiled.error.is_some() {
            // While the pattern is half typed, nothing on the screen moves.
            if let Some(tracker) = &mut self.tracker {
                tracker.stop();
            }
            return;
        }
        self.is_stale = false;
        self.tracker = self.track(workspace);
        let Some(visit) = &self.visit else { return };
        match &mut self.tracker {
            Some(tracker) => tracker.seek(Start::Offset(visit.seek_from()), Direction::Forward),
            None => visit.go_home(workspace),
        }
        self.purpose = Purpose::Preview;
    }

    /// A tracker for the form and the text as they are. It keeps the boundaries that the last one
    /// knew, if only the template differs.
    fn track(&self, workspace: &Workspace) -> Option<Tracker> {
        let compiled = self.form.compiled();
        let finder = compiled.finder.clone()?;
        let query = &compiled.entry.query;
        let document = workspace.document();
        let regions = self.regions(workspace);
        let has_same_matches = |old: &&Tracker| {
            old.version() == document.version()
                && old.query() == query
                && *old.index().regions() == regions
        };
        let index = match self.tracker().filter(has_same_matches) {
            Some(old) => old.index().with_template_of(finder),
            None => MatchIndex::new(finder, document.subject(), regions),
        };
        Some(Tracker::new(
            index,
            query.clone(),
            document.version(),
            &self.waker,
        ))
    }

    /// Moves the view to a match that has just been found.
    fn poll_seek(&mut self, workspace: &mut Workspace) {
        let Some(tracker) = &mut self.tracker else {
            return;
        };
        if !tracker.poll_seek() {
            return;
        }
        if let Some(visit) = &self.visit
            && self.purpose == Purpose::Preview
        {
            visit.go_home(workspace);
        }
        let Some(Match { range, .. }) = tracker.current() else {
            if self.form.is_explaining() && matches!(tracker.standing(), Standing::NotFound(_)) {
                tracker.diagnose();
            }
            return;
        };
        let range = range.clone();
        if self.visit.is_some() && hints::watches_line_breaks(&self.form) {
            tracker.look_for_line_break();
        }
        workspace.document_mut().reveal(&[range.start]);
        workspace.select(
            Selections::one(range.clone(), workspace.document().text()),
            Reveal::Far,
        );
        if let Some(visit) = &mut self.visit
            && self.purpose == Purpose::Step
        {
            visit.settle(workspace, range.start);
        }
    }

    /// While the pattern is half typed, the view rests on a match of some earlier pattern, and which one
    /// depends on the speed of typing. This takes it home, so that a command can act on it.
    pub fn drop_outdated_match(&mut self, workspace: &mut Workspace) {
        if let Some(visit) = self.visit.as_ref().filter(|_| self.is_stale)
            && self.tracker.take().is_some()
        {
            visit.go_home(workspace);
        }
    }

    /// Stops looking for the current match, and for the marks.
    pub fn stop_seeking(&mut self) {
        if let Some(tracker) = &mut self.tracker {
            tracker.stop();
        }
    }
}

/// Stepping and replacing in the active buffer. Each needs a valid form, and no seek under way.
impl Search {
    /// Starts on the next or previous match.
    pub fn step(&mut self, direction: Direction, workspace: &mut Workspace) {
        if self.tracker.is_none() {
            self.tracker = self.track(workspace);
        }
        let Some(tracker) = &mut self.tracker else {
            return;
        };
        self.purpose = Purpose::Step;
        if direction == Direction::Forward
            && let Some(pass) = tracker.take_pass()
        {
            return tracker.advance(pass);
        }
        let selection = workspace.selections().primary();
        // A selection covers whole graphemes, which a match need not.
        let is_selected = |found: &&Match| {
            Selections::one(found.range.clone(), workspace.document().text())
                .primary()
                .range()
                == selection.range()
        };
        let start = match (tracker.current().filter(is_selected), direction) {
            (Some(found), _) => Start::Match(found.range.clone()),
            (None, Direction::Forward) => Start::Offset(selection.end()),
            (None, Direction::Backward) => Start::Offset(selection.start()),
        };
        tracker.seek(start, direction);
        if self.visit.is_none() {
            workspace.remember_jump();
        }
    }

    /// Replaces the current match, and starts on the next. With none, it searches again from the cursor.
    pub fn replace_current(&mut self, workspace: &mut Workspace) -> CommandResult {
        let (Some(visit), Some(tracker)) = (&mut self.visit, &mut self.tracker) else {
            return Ok(());
        };
        let Some(Match {
            range,
            replacement: Some(replacement),
            ..
        }) = tracker.current().cloned()
        else {
            visit.settle(workspace, workspace.view().cursor());
            self.is_stale = true;
            return Ok(());
        };
        debug_assert!(!self.is_stale && tracker.version() == workspace.document().version());
        let mut pass = tracker
            .take_pass()
            .unwrap_or_else(|| Pass::starting_at(tracker.index().clone(), range.clone()));
        let cursor = Selection::cursor(range.start + replacement.len());
        let edit = Edit::new(
            Change::single(range, &replacement),
            Placement::At(vec![cursor]),
        );
        let transaction = edit.prepare(&workspace.snapshot());
        pass.note_replacement(&transaction.shape);
        self.undoable += usize::from(!transaction.shape.is_empty());
        workspace.commit(transaction)?;
        visit.settle(workspace, cursor.head);
        self.tracker = self.track(workspace);
        if let Some(tracker) = &mut self.tracker {
            tracker.advance(pass);
        }
        self.purpose = Purpose::Step;
        Ok(())
    }

    /// Takes back a replacement, if that was the last thing done in the dialog. Says whether it was.
    pub fn undo_replacement(&mut self, workspace: &mut Workspace) -> bool {
        self.notice_changes(workspace);
        let applies = self.mode() == Some(SearchMode::Replace) && self.undoable > 0;
        if applies {
            self.undoable -= 1;
            workspace.undo();
        }
        applies
    }
}

/// The project.
impl Search {
    /// Searches the project afresh, unless the pattern is half typed.
    pub fn search_project(&mut self, workspace: &Workspace, setup: &Setup) {
        self.notice_changes(workspace);
        let compiled = self.form.compiled();
        if compiled.error.is_some() {
            return self.project.hold();
        }
        let Some(finder) = compiled.finder.clone() else {
            return self.project.clear();
        };
        let globs = self.form.files().value();
        let globs = globs
            .split_whitespace()
            .map(|glob| glob.trim_end_matches(',').to_owned());
        let open = workspace
            .documents()
            .filter_map(|document| Some((document.path()?.to_owned(), document.subject())));
        let search = ProjectSearch {
            walk: setup.walk(globs.collect()),
            finder,
            buffers: open.collect(),
            languages: setup.languages().clone(),
        };
        self.project.start(search, &self.waker);
    }

    /// Starts a search that is waiting for a pause in typing.
    pub fn hurry_project(&mut self, workspace: &Workspace, setup: &Setup) {
        self.notice_changes(workspace);
        if self.project.due().is_some() {
            self.search_project(workspace, setup);
        }
    }

    /// Selects a result in the buffer. Opening the form again will not take it for a new pattern.
    pub fn show_result(&mut self, range: Range<usize>, workspace: &mut Workspace) {
        workspace.select(
            Selections::one(range, workspace.document().text()),
            Reveal::Far,
        );
        self.shown_result = Some((
            workspace.document().version(),
            workspace.selections().primary().range(),
        ));
    }

    /// Opens the project view on a list of the files that were left alone.
    pub fn show_problems(&mut self, problems: Vec<FileProblem>, workspace: &mut Workspace) {
        self.project.clear();
        self.open(SearchMode::Project, workspace);
        self.notice_changes(workspace);
        self.project.list_problems(problems);
    }
}

#[cfg(test)]
mod tests;
