//! The list of a project search: the files that were passed over, then each file with its matches.
//! Rows are worked out when they are drawn, so a million cost only their matches.

use std::sync::Arc;

use crate::editor::dialogs::List;
use crate::editor::task::drop_aside;
use crate::search::project::{FileResult, Hit};
use crate::search::walk::FileProblem;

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
}

/// A row of a section.
struct Location {
    section: usize,
    /// `None` for its heading.
    hit: Option<usize>,
}

#[derive(Default)]
pub struct Results {
    list: List,
    problems: Vec<FileProblem>,
    sections: Vec<Section>,
    hits: usize,
    ticks: usize,
    takes_line_break: bool,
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

    /// The files in which some match is ticked.
    /// Whether some match holds a line break.
    pub fn takes_line_break(&self) -> bool {
        self.takes_line_break
    }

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
            hit: (row - self.sections[section].row).checked_sub(1),
        })
    }

    pub fn row(&self, row: usize) -> Option<ResultRow<'_>> {
        let Some(location) = self.locate(row) else {
            return self.problems.get(row).map(ResultRow::Problem);
        };
        let section = &self.sections[location.section];
        let Some(hit) = location.hit else {
            return Some(ResultRow::File(section));
        };
        let is_ticked = *section.ticked.get(hit)?;
        Some(ResultRow::Hit {
            hit: section.result.hit(hit),
            is_ticked,
        })
    }

    /// The selected match, or the first one of the selected file.
    pub fn selected_hit(&self) -> Option<(&FileResult, Hit<'_>)> {
        let location = self.locate(self.list.selected())?;
        let result = &self.sections[location.section].result;
        Some((result, result.hit(location.hit.unwrap_or(0))))
    }

    pub(super) fn add_file(&mut self, result: FileResult) {
        let hits = result.hit_count();
        self.takes_line_break |= result.takes_line_break();
        let row = self.list.len() - self.problems.len();
        self.sections.push(Section {
            result: Arc::new(result),
            ticked: vec![true; hits],
            ticks: hits,
            row,
        });
        self.hits += hits;
        self.ticks += hits;
        self.list.set_len(self.list.len() + 1 + hits);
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
        self.ticks -= section.ticks;
        if let Some(hit) = location.hit {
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
