//! The list of a project search: the files that were passed over, then each file with its matches.
//! Rows are worked out when they are drawn, so a million cost only their matches.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use crate::editor::dialogs::List;
use crate::editor::task::drop_aside;
use crate::search::project::{FileResult, FileRow, Hit};
use crate::search::walk::FileProblem;
use crate::text::{Direction, Line};

/// One file's matches, and which of them are ticked.
#[derive(Clone)]
pub struct Section {
    result: Arc<FileResult>,
    ticked: Vec<bool>,
    ticks: usize,
    /// The row of its heading, not counting the problems above it.
    row: usize,
}

impl Section {
    pub fn result(&self) -> &FileResult {
        &self.result
    }

    /// For each match.
    pub fn ticked(&self) -> &[bool] {
        &self.ticked
    }

    pub fn ticks(&self) -> usize {
        self.ticks
    }
}

pub enum ResultRow<'a> {
    Problem(&'a FileProblem),
    File(&'a Section),
    Hit { hit: Hit<'a>, is_ticked: bool },
    Context { line: Line, text: &'a str },
}

/// A row of a section.
struct Location {
    section: usize,
    /// Among the rows of its `FileResult`. `None` for its heading.
    row: Option<usize>,
}

/// What the user has done in a list, to be done again when the same search fills another.
#[derive(Default)]
pub(super) struct Marks {
    /// The sections in which some match is not ticked.
    unticked: HashMap<PathBuf, Section>,
    /// A file, and a match in it.
    selected: Option<(PathBuf, usize)>,
}

#[derive(Default)]
pub struct Results {
    list: List,
    problems: Vec<FileProblem>,
    sections: Vec<Section>,
    hits: usize,
    ticks: usize,
    takes_line_break: bool,
    /// Those of them that are for files still to come.
    marks: Marks,
}

impl Results {
    pub fn list(&self) -> &List {
        &self.list
    }

    pub fn list_mut(&mut self) -> &mut List {
        &mut self.list
    }

    pub fn files(&self) -> usize {
        self.sections.len()
    }

    pub fn hits(&self) -> usize {
        self.hits
    }

    pub fn ticks(&self) -> usize {
        self.ticks
    }

    /// Whether some match holds a line break.
    pub fn takes_line_break(&self) -> bool {
        self.takes_line_break
    }

    /// The first file in which the template gave no text for some match.
    pub fn template_failure(&self) -> Option<&FileProblem> {
        self.problems.iter().find(|problem| problem.line.is_some())
    }

    /// The files in which some match is ticked.
    pub fn ticked_sections(&self) -> impl Iterator<Item = &Section> {
        self.sections.iter().filter(|section| section.ticks > 0)
    }

    fn locate(&self, row: usize) -> Option<Location> {
        let row = row.checked_sub(self.problems.len())?;
        let section = self
            .sections
            .partition_point(|section| section.row <= row)
            .checked_sub(1)?;
        Some(Location {
            section,
            row: (row - self.sections[section].row).checked_sub(1),
        })
    }

    pub fn row(&self, row: usize) -> Option<ResultRow<'_>> {
        let Some(location) = self.locate(row) else {
            return self.problems.get(row).map(ResultRow::Problem);
        };
        let section = &self.sections[location.section];
        let Some(row) = location.row else {
            return Some(ResultRow::File(section));
        };
        Some(match section.result.row(row)? {
            FileRow::Context { line, text } => ResultRow::Context { line, text },
            FileRow::Hit(index) => ResultRow::Hit {
                hit: section.result.hit(index),
                is_ticked: section.ticked[index],
            },
        })
    }

    /// The selected match, or else the one of its file that is nearest to the selected row.
    fn selected_index(&self) -> Option<(&FileResult, usize)> {
        let location = self.locate(self.list.selected())?;
        let result = &self.sections[location.section].result;
        Some((result, result.hit_near(location.row.unwrap_or(0))))
    }

    pub fn selected_hit(&self) -> Option<(&FileResult, Hit<'_>)> {
        let (result, index) = self.selected_index()?;
        Some((result, result.hit(index)))
    }

    /// Selects the next or previous match, whatever its file, and says whether there is one.
    pub fn select_hit(&mut self, direction: Direction) -> bool {
        let is_hit = |&row: &usize| matches!(self.row(row), Some(ResultRow::Hit { .. }));
        let selected = self.list.selected();
        let row = match direction {
            Direction::Forward => (selected + 1..self.list.len()).find(is_hit),
            Direction::Backward => (0..selected).rfind(is_hit),
        };
        row.map(|row| self.list.select(row)).is_some()
    }

    pub(super) fn take_marks(&mut self) -> Marks {
        let mut marks = std::mem::take(&mut self.marks);
        let unticked = self
            .sections
            .iter()
            .filter(|section| section.ticks < section.ticked.len());
        marks
            .unticked
            .extend(unticked.map(|section| (section.result.path.clone(), section.clone())));
        let selected = self.selected_index().filter(|_| self.list.selected() > 0);
        marks.selected = marks
            .selected
            .or(selected.map(|(result, index)| (result.path.clone(), index)));
        marks
    }

    pub(super) fn restore_marks(&mut self, marks: Marks) {
        self.marks = marks;
    }

    pub(super) fn add_file(&mut self, result: FileResult) {
        let hits = result.hit_count();
        let heading = self.list.len();
        self.takes_line_break |= result.takes_line_break();
        self.list.set_len(heading + 1 + result.row_count());
        if let Some((_, index)) = self
            .marks
            .selected
            .take_if(|(path, _)| *path == result.path)
        {
            self.list
                .select(heading + 1 + result.row_of(index.min(hits - 1)));
        }
        let (ticked, ticks) = match self.marks.unticked.remove(&result.path) {
            Some(earlier) if earlier.result.is_of_same_text(&result) => {
                (earlier.ticked, earlier.ticks)
            }
            // Some of its matches were not wanted, and it is no longer known which.
            Some(_) => (vec![false; hits], 0),
            None => (vec![true; hits], hits),
        };
        self.sections.push(Section {
            result: Arc::new(result),
            ticked,
            ticks,
            row: heading - self.problems.len(),
        });
        self.hits += hits;
        self.ticks += ticks;
    }

    pub(super) fn add_problem(&mut self, problem: FileProblem) {
        self.list.set_len(self.list.len() + 1);
        // A match that the user has moved to stays selected.
        if self.list.selected() > self.problems.len() {
            self.list.step(1);
        }
        self.problems.push(problem);
    }

    pub(super) fn clear(&mut self) {
        let old = std::mem::take(self);
        if !old.sections.is_empty() {
            drop_aside(old.sections);
        }
    }

    /// Ticks or unticks the selected file, or the selected match and then moves on.
    pub fn toggle_selected(&mut self) {
        let Some(location) = self.locate(self.list.selected()) else {
            return;
        };
        let section = &mut self.sections[location.section];
        let hit = match location.row.and_then(|row| section.result.row(row)) {
            Some(FileRow::Context { .. }) => return,
            Some(FileRow::Hit(index)) => Some(index),
            None => None,
        };
        self.ticks -= section.ticks;
        if let Some(hit) = hit {
            section.ticked[hit] = !section.ticked[hit];
            section.ticks = if section.ticked[hit] {
                section.ticks + 1
            } else {
                section.ticks - 1
            };
            self.list.step(1);
        } else if section.ticks < section.ticked.len() {
            section.tick_all();
        } else {
            section.untick_all();
        }
        self.ticks += section.ticks;
    }

    /// Ticks every match, or unticks them if all are ticked.
    pub fn toggle_all(&mut self) {
        if self.ticks < self.hits {
            self.sections.iter_mut().for_each(Section::tick_all);
            self.ticks = self.hits;
        } else {
            self.sections.iter_mut().for_each(Section::untick_all);
            self.ticks = 0;
        }
    }
}

impl Section {
    fn tick_all(&mut self) {
        self.ticked.fill(true);
        self.ticks = self.ticked.len();
    }

    fn untick_all(&mut self) {
        self.ticked.fill(false);
        self.ticks = 0;
    }
}
