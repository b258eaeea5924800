//! Starting a search of the project from the form, and showing what comes of it.

use std::ops::Range;

use super::Search;
use crate::editor::focus::SearchMode;
use crate::editor::setup::Setup;
use crate::editor::view::Reveal;
use crate::editor::workspace::Workspace;
use crate::search::project::{ProjectFiles, ProjectSearch};
use crate::search::walk::{FileProblem, Walk};
use crate::text::Selections;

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
        let search = ProjectSearch {
            files: self.project_files(workspace, setup),
            finder,
            context_lines: self.project.context_lines(),
        };
        self.project.start(search, &self.waker);
    }

    /// The files that a project search takes. The form's globs count only while they are in sight.
    pub fn project_files(&self, workspace: &Workspace, setup: &Setup) -> ProjectFiles {
        let mut walk = self
            .project_limit
            .clone()
            .unwrap_or_else(|| setup.walk(Vec::new()));
        if self.mode() == Some(SearchMode::Project) {
            let typed = self.form.files().value();
            let globs = typed
                .split_whitespace()
                .map(|glob| glob.trim_end_matches(',').to_owned());
            walk.globs.extend(globs);
        }
        let open = workspace
            .documents()
            .filter_map(|document| Some((document.path()?.to_owned(), document.subject())));
        ProjectFiles {
            walk,
            folder: setup.folder().to_owned(),
            buffers: open.collect(),
            languages: setup.languages().clone(),
        }
    }

    pub fn project_limit(&self) -> Option<&Walk> {
        self.project_limit.as_ref()
    }

    pub fn limit_project(&mut self, walk: Walk) {
        self.project_limit = Some(walk);
    }

    /// Searches again, since the results hold only the lines that they show. The ticks stay.
    pub fn set_context_lines(&mut self, lines: usize, workspace: &Workspace, setup: &Setup) {
        self.hurry_project(workspace, setup);
        let marks = self.project.results_mut().take_marks();
        self.project.set_context_lines(lines);
        self.search_project(workspace, setup);
        self.project.results_mut().restore_marks(marks);
    }

    /// Starts a search that is waiting for a pause in typing. Results that stayed in sight while the
    /// pattern is half typed are dropped, since nothing may act on them.
    pub fn hurry_project(&mut self, workspace: &Workspace, setup: &Setup) {
        if self.mode() != Some(SearchMode::Project) {
            return;
        }
        self.notice_changes(workspace);
        if self.form.compiled().error.is_some() {
            self.project.clear();
        } else if self.project.due().is_some() {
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
