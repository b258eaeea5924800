//! Searching the project, and its list of results. Rows are worked out when drawn, so a million cost only their hits.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::project_undo::Replacement;
use super::{Mark, Part};
use crate::editor::dialogs::List;
use crate::editor::jobs::{Reporter, Task, drop_aside};
use crate::editor::view::Reveal;
use crate::editor::{Editor, Target};
use crate::search::project::{FileResult, Hit, ProjectSearch};
use crate::search::walk::FileProblem;
use crate::search::{Caveats, StoredSearch};
use crate::text::{Selections, counted};

/// The search starts once typing has paused for this long.
const PAUSE: Duration = Duration::from_millis(120);

pub struct Section {
    pub result: Arc<FileResult>,
    pub ticked: Vec<bool>,
    pub ticks: usize,
    /// The row of its heading, not counting the problems above it.
    row: usize,
}

pub enum ResultRow<'a> {
    Problem(&'a FileProblem),
    File(&'a Section),
    Hit(Hit<'a>, bool),
}

#[derive(Default)]
pub struct Project {
    pub list: List,
    pub sections: Vec<Section>,
    /// They come first in the list.
    pub problems: Vec<FileProblem>,
    pub hits: usize,
    pub ticks: usize,
    /// The search did not run to its end.
    pub stopped: bool,
    /// The form and the globs that the results are for.
    pub(super) asked: Option<(StoredSearch, String)>,
    pub(super) due: Option<Instant>,
    pub(super) task: Option<Task>,
    /// Results wait here for the next frame, so that a flood of them does not make a flood of frames.
    arrivals: Option<Receiver<Result<FileResult, FileProblem>>>,
    /// The form has stayed open since the search began, so the user has changed no text.
    pub(super) fresh: bool,
    /// This editor's replacements that can be taken back, newest last. `None` if it has made none.
    pub(super) replacements: Option<Vec<Replacement>>,
    /// What the finished search skipped or guessed.
    caveats: Caveats,
}

impl Project {
    /// The section of a row, and its hit unless the row is the heading.
    fn locate(&self, row: usize) -> Option<(usize, Option<usize>)> {
        let row = row.checked_sub(self.problems.len())?;
        let index = self
            .sections
            .partition_point(|section| section.row <= row)
            .checked_sub(1)?;
        Some((index, (row - self.sections[index].row).checked_sub(1)))
    }

    pub fn row(&self, row: usize) -> Option<ResultRow<'_>> {
        let Some((index, hit)) = self.locate(row) else {
            return self.problems.get(row).map(ResultRow::Problem);
        };
        let section = &self.sections[index];
        match hit {
            Some(hit) => section
                .ticked
                .get(hit)
                .map(|&ticked| ResultRow::Hit(section.result.hit(hit), ticked)),
            None => Some(ResultRow::File(section)),
        }
    }

    /// How many files the running search has been through.
    pub fn searched(&self) -> Option<u64> {
        self.task.as_ref().map(|task| task.progress.done())
    }

    pub(super) fn add(&mut self, found: Result<FileResult, FileProblem>) {
        match found {
            Ok(result) => {
                let hits = result.hit_count();
                let row = self.list.len - self.problems.len();
                self.sections.push(Section {
                    result: Arc::new(result),
                    ticked: vec![true; hits],
                    ticks: hits,
                    row,
                });
                (self.hits, self.ticks, self.list.len) = (
                    self.hits + hits,
                    self.ticks + hits,
                    self.list.len + hits + 1,
                );
            }
            Err(problem) => {
                self.list.selected += usize::from(self.list.selected > self.problems.len());
                self.problems.push(problem);
                self.list.len += 1;
            }
        }
    }

    fn take_arrivals(&mut self) {
        let arrived: Vec<_> = self.arrivals.iter().flat_map(Receiver::try_iter).collect();
        arrived.into_iter().for_each(|found| self.add(found));
    }

    pub(super) fn clear(&mut self) {
        drop_aside(std::mem::take(&mut self.sections));
        *self = Project {
            asked: self.asked.take(),
            replacements: self.replacements.take(),
            ..Project::default()
        };
    }

    pub(super) fn query_changed(&mut self, entry: &StoredSearch, globs: String) {
        let asked = Some((entry.clone(), globs));
        if self.asked != asked {
            self.asked = asked;
            self.task = None;
            self.due = Some(Instant::now() + PAUSE);
            self.fresh = false;
        }
    }

    /// Whether there was a search to stop.
    pub(super) fn stop(&mut self) -> bool {
        let running = self.task.take().is_some();
        self.stopped = self.stopped || running;
        self.fresh = self.fresh && !running;
        self.arrivals = None;
        running
    }

    /// Ticks or unticks the selected match or file, and moves on.
    pub(in crate::editor) fn toggle(&mut self) {
        let Some((index, hit)) = self.locate(self.list.selected) else {
            return;
        };
        let section = &mut self.sections[index];
        let ticked =
            &mut section.ticked[hit.map_or(0..section.result.hit_count(), |hit| hit..hit + 1)];
        let before = ticked.iter().filter(|&&on| on).count();
        let span = ticked.len();
        ticked.fill(before < span);
        let after = if before < span { span } else { 0 };
        (section.ticks, self.ticks) = (section.ticks + after - before, self.ticks + after - before);
        self.list.step(hit.is_some().into());
    }

    pub(in crate::editor) fn toggle_all(&mut self) {
        let on = self.ticks < self.hits;
        for section in &mut self.sections {
            section.ticked.fill(on);
            section.ticks = if on { section.ticked.len() } else { 0 };
        }
        self.ticks = if on { self.hits } else { 0 };
    }
}

impl Editor {
    /// One line on what the project search skipped or guessed, if anything.
    pub fn project_caveats(&self) -> Option<String> {
        const MOST_NAMES: usize = 3;
        let caveats = &self.search.project.caveats;
        let guessed = caveats.guessed.iter().take(MOST_NAMES);
        let names: Vec<_> = guessed
            .map(|(path, _)| self.setup.short_name(path))
            .collect();
        let mut parts: Vec<_> = caveats.describe_skipped().into_iter().collect();
        if !names.is_empty() {
            let files = counted(caveats.guessed.len(), "file");
            let more = if caveats.guessed.len() > MOST_NAMES {
                ", …"
            } else {
                ""
            };
            parts.push(format!(
                "guessed the encoding of {files} ({}{more})",
                names.join(", ")
            ));
        }
        if !caveats.other_spellings.is_empty() {
            let files = counted(caveats.other_spellings.len(), "file");
            parts.push(format!(
                "accents are composed otherwise in {files}: turn on normalize"
            ));
        }
        if caveats.without_scopes > 0 {
            let files = counted(caveats.without_scopes, "file");
            parts.push(format!("no language, and so no scopes, in {files}"));
        }
        (!parts.is_empty()).then(|| parts.join("; "))
    }

    pub(super) fn refresh_project(&mut self) {
        self.search.project.take_arrivals();
        if self
            .search
            .project
            .due
            .is_some_and(|due| due <= Instant::now())
        {
            self.search_project();
        }
    }

    /// Starts afresh, unless the pattern is half typed.
    pub(in crate::editor) fn search_project(&mut self) {
        self.search.compile();
        self.search.project.due = None;
        if self.search.compiled.error.is_some() {
            return;
        }
        self.search.project.clear();
        let Some(finder) = self.search.compiled.finder.clone() else {
            return;
        };
        let globs = self
            .search
            .files
            .value()
            .split_whitespace()
            .map(|glob| glob.trim_end_matches(',').to_owned())
            .collect();
        let buffers = self
            .buffers
            .iter()
            .filter_map(|buffer| Some((buffer.path.clone()?, buffer.subject())))
            .collect();
        let search = ProjectSearch {
            walk: self.setup.walk(globs),
            finder,
            buffers,
            languages: self.setup.languages.clone(),
        };
        let (sender, arrivals) = mpsc::channel();
        self.search.project.arrivals = Some(arrivals);
        self.search.project.fresh = true;
        let work = move |reporter: &Reporter| {
            let sink = |found| drop(sender.send(found));
            search.run(&reporter.progress, sink)
        };
        self.search.project.task = Some(self.spawn(work, |editor, result| {
            editor.search.project.task = None;
            editor.search.project.take_arrivals();
            match result {
                Ok(caveats) => editor.search.project.caveats = caveats,
                Err(error) => editor.complain(error.to_string()),
            }
        }));
    }

    /// Runs `then` once the results are those of the form as it stands.
    pub(super) fn once_searched(&mut self, then: fn(&mut Editor)) {
        if self.search.project.due.is_some() {
            self.search_project();
        }
        match &self.search.project.task {
            Some(task) => self
                .jobs
                .push(task.awaited("Searching", then, |editor| _ = editor.search.project.stop())),
            None => then(self),
        }
    }

    /// Enter: from a field to the results, searching again if they may be old; from a result to its place.
    pub(super) fn accept_project(&mut self) {
        if self.search.focus != Part::Results {
            if self.ready_finder().is_some() {
                self.search.focus = Part::Results;
                if !self.search.project.fresh {
                    self.search_project();
                }
            }
        } else if self.search.project.sections.is_empty() {
            self.once_searched(Editor::jump_to_result);
        } else {
            self.jump_to_result();
        }
    }

    fn jump_to_result(&mut self) {
        let project = &self.search.project;
        let Some((index, hit)) = project.locate(project.list.selected) else {
            return;
        };
        let result = project.sections[index].result.clone();
        let Hit { range, line, .. } = result.hit(hit.unwrap_or(0));
        self.close_search();
        self.remember_jump();
        let target = Target::File {
            path: result.path.clone(),
            line: Some(line.number()),
            column: None,
        };
        self.open_then(target, move |editor| {
            let text = &editor.buffer().text;
            if text.line_of(range.start) == line && range.end <= text.len() {
                editor.select_in_buffer(Selections::one(range.clone(), text), Reveal::Far);
                editor.search.found.current = Some(Mark {
                    range,
                    ..Mark::default()
                });
            }
            editor.inform(format!(
                "{} goes back to the results",
                editor.how_to("project-search")
            ));
        });
    }
}
