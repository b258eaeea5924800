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

mod across_files;
mod cheat_sheet;
mod form;
mod hints;
mod lines;
mod opening;
mod pass;
mod project;
mod recall;
mod replacements;
mod results;
mod seek;
mod stepping;
mod tracker;
mod visit;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Instant;

pub use cheat_sheet::{CheatSheet, Construct};
pub use form::{CaseRule, Form, FormPart};
pub use hints::ShownHint;
pub use pass::Pass;
pub use project::Project;
pub use replacements::{ReplacedDocument, Replacement, Replacements};
pub use results::{ResultRow, Section};
pub use seek::Sighting;
pub use tracker::{Standing, Tracker};
pub use visit::Extent;

use super::edit::Version;
use super::error::{CommandError, CommandResult};
use super::focus::SearchMode;
use super::setup::Setup;
use super::task::{Activity, Waker};
use super::view::Reveal;
use super::workspace::Workspace;
use crate::search::walk::Walk;
use crate::search::{Finder, Match, MatchIndex, Regions, SearchHistory, StoredSearch};
use crate::text::{Direction, Selections};
use recall::Recall;
use seek::Start;
use visit::Visit;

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
    /// What a substitution in the command line would do. It is shown in place of `tracker`.
    preview: Option<Tracker>,
    purpose: Purpose,
    /// The form or the text has changed, and the tracker has yet to be replaced.
    is_stale: bool,
    /// Replacements that undo can still take back from inside the dialog.
    undoable: usize,
    /// The result of a project search that is selected in the buffer.
    shown_result: Option<(Version, Range<usize>)>,
    project: Project,
    /// The files that the command line has named, in place of all the project's.
    project_limit: Option<Walk>,
    last_replacing: Option<StoredSearch>,
    last_recipe: Option<PathBuf>,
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
            preview: None,
            purpose: Purpose::Preview,
            is_stale: false,
            undoable: 0,
            shown_result: None,
            project: Project::default(),
            project_limit: None,
            last_replacing: None,
            last_recipe: None,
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
        self.preview.as_ref().or(self.tracker.as_ref())
    }

    pub fn standing(&self) -> &Standing {
        self.tracker().map_or(&Standing::Idle, Tracker::standing)
    }

    pub fn extent(&self) -> Extent {
        self.visit.as_ref().map_or(Extent::WholeText, Visit::extent)
    }

    /// While the form is open: the offset from which a new query is sought.
    pub fn seek_origin(&self) -> Option<usize> {
        self.visit.as_ref().map(Visit::seek_from)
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

    /// The form as it was when something was last replaced with it.
    pub fn last_replacing(&self) -> Option<&StoredSearch> {
        self.last_replacing.as_ref()
    }

    pub fn note_replacing(&mut self) {
        self.last_replacing = Some(self.form.entry());
    }

    pub fn last_recipe(&self) -> Option<&Path> {
        self.last_recipe.as_deref()
    }

    pub fn set_last_recipe(&mut self, path: &Path) {
        self.last_recipe = Some(path.to_owned());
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
        self.activity().is_some()
            || self.due().is_some()
            || self.tracker().is_some_and(Tracker::is_surveying)
    }
}

/// Changing the form.
impl Search {
    /// A search that is limited to some scopes has other matches in another language.
    pub fn language_changed(&mut self) {
        if self.form.options().is_scoped() {
            self.tracker = None;
            self.is_stale = true;
        }
    }

    /// Marks the matches in the active buffer, and moves nothing.
    pub fn mark_matches(&mut self, workspace: &Workspace) {
        self.tracker = self.track(workspace);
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
        if let Some(tracker) = self.preview.as_mut().or(self.tracker.as_mut()) {
            let rows = workspace.view().visible_rows(workspace.document());
            tracker.mark(rows.into_iter().map(|visible| visible.range).collect());
        }
    }

    /// Finds where in the whole text the matches are.
    pub fn survey(&mut self) {
        if let Some(tracker) = &mut self.tracker {
            tracker.survey();
        }
    }

    /// Compiles the form if it has changed, and drops what no longer holds.
    fn notice_changes(&mut self, workspace: &Workspace) {
        if self.form.compile() {
            self.is_stale = true;
            self.undoable = 0;
            // A search of one buffer leaves the project's results for `next-result` to go through.
            if self.form.mode() == SearchMode::Project {
                self.project
                    .request(&self.form.compiled().entry, self.form.files().value());
            }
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
            Some(tracker) => tracker.seek(Start::Offset(visit.seek_from()), visit.direction()),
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
        let index = match self.tracker.as_ref().filter(has_same_matches) {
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

#[cfg(test)]
mod tests;
