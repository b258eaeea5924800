//! Tests of the search rules, of project search with its journal, and of the history.

mod choosing;
mod history;
mod journal;
mod line_endings;
mod one_text;
mod project;
mod walk;

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::journal::{Direction, Journals, Latest, Report, WriteLock};
use super::project::{FileResult, ProjectFiles, ProjectSearch};
use super::walk::Walk;
use super::*;
use crate::file::decode;
use crate::syntax::Languages;
use crate::text::{Progress, Text};

pub(super) fn subject(text: &str) -> Subject {
    let format = decode(text.as_bytes(), None).format;
    Subject::new(Text::from(text), &format, None, "")
}

fn query(pattern: &str) -> Query {
    Query {
        pattern: pattern.into(),
        ..Query::default()
    }
}

pub(super) fn finder(pattern: &str, template: &str) -> Finder {
    let finder = query(pattern).compile().unwrap();
    finder.with_template(template).unwrap()
}

/// A folder of files, and a state folder beside it.
struct Tree {
    root: PathBuf,
    state: PathBuf,
    _folder: TempDir,
}

impl Tree {
    fn of(files: &[(&str, &str)]) -> Tree {
        let folder = TempDir::new().unwrap();
        let real = crate::file::resolve(folder.path());
        let tree = Tree {
            root: real.join("tree"),
            state: real.join("state"),
            _folder: folder,
        };
        for (name, text) in files {
            tree.write(name, text);
        }
        tree
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.root.join(name)).unwrap()
    }

    fn name(&self, path: &Path) -> String {
        let inside = path.strip_prefix(&self.root).unwrap();
        inside.to_str().unwrap().replace('\\', "/")
    }

    fn walk(&self) -> Walk {
        Walk {
            roots: vec![self.root.clone()],
            ..Walk::default()
        }
    }

    /// `buffers` are the names and texts of open files.
    fn search_with_caveats(
        &self,
        finder: &Finder,
        buffers: &[(&str, &str)],
    ) -> (Vec<FileResult>, Caveats) {
        let buffer = |(name, text): &(&str, &str)| (self.root.join(name), subject(text));
        let search = ProjectSearch {
            files: ProjectFiles {
                walk: self.walk(),
                folder: self.root.clone(),
                buffers: buffers.iter().map(buffer).collect(),
                languages: Languages::new(None),
            },
            finder: finder.clone(),
            context_lines: 0,
        };
        let mut results = Vec::new();
        let caveats = search.run(&Progress::default(), |result| results.push(result.unwrap()));
        (results, caveats.unwrap())
    }

    fn search(&self, finder: &Finder) -> Vec<FileResult> {
        self.search_with_caveats(finder, &[]).0
    }

    fn journals(&self) -> Journals {
        Journals::new(Some(&self.state))
    }

    fn lock(&self) -> WriteLock {
        // Another test's child process may share a lock for a moment, between its fork and its exec.
        for path in self.journal_files() {
            fs::File::open(path).unwrap().lock().unwrap();
        }
        self.journals().lock(&Progress::default()).unwrap()
    }

    /// `ticked` holds for the matches of every file.
    fn apply(&self, results: &[FileResult], ticked: &[bool]) -> Report {
        let files: Vec<_> = results.iter().map(|result| result.edit(ticked)).collect();
        let lock = self.lock();
        let journal = lock.begin(&self.root, String::new());
        super::project::apply(&files, journal, &Progress::default()).unwrap()
    }

    fn replace(&self, pattern: &str, template: &str) -> Report {
        self.apply(&self.search(&finder(pattern, template)), &[true; 9])
    }

    fn journal_files(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.state.join("journal"))
            .into_iter()
            .flatten();
        let paths = entries.map(|entry| entry.unwrap().path());
        paths
            .filter(|path| path.extension().unwrap() == "journal")
            .collect()
    }

    fn revert(&self, direction: Direction) -> Latest {
        let latest = self
            .lock()
            .revert_latest(direction, &self.root, &Progress::default());
        latest.unwrap()
    }

    fn undo(&self) -> Option<Report> {
        Some(self.revert(Direction::Undo).reverted?.report)
    }

    fn redo(&self) -> Option<Report> {
        Some(self.revert(Direction::Redo).reverted?.report)
    }

    fn problem_names(&self, report: &Report) -> Vec<String> {
        let problems = report.problems.iter();
        problems.map(|problem| self.name(&problem.path)).collect()
    }
}
