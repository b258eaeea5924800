//! Tests of the search rules, of project search with its journal, and of the history.

mod journal;
mod line_endings;
mod one_text;
mod tree;

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::*;
use crate::file::decode;
use crate::text::{Progress, Text};

fn subject(text: &str) -> Subject {
    let format = decode(text.as_bytes(), None).format;
    Subject {
        text: Text::from(text),
        ending: format.ending,
        mixed: format.mixed,
        language: None,
    }
}

fn query(pattern: &str) -> Query {
    Query {
        pattern: pattern.into(),
        ..Query::default()
    }
}

fn finder(pattern: &str, template: &str) -> Finder {
    query(pattern)
        .compile()
        .unwrap()
        .with_template(template)
        .unwrap()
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
        files.iter().for_each(|(name, text)| tree.write(name, text));
        tree
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.root.join(name)).unwrap()
    }

    fn name(&self, path: &Path) -> String {
        path.strip_prefix(&self.root)
            .unwrap()
            .to_str()
            .unwrap()
            .replace('\\', "/")
    }

    fn walk(&self) -> walk::Walk {
        walk::Walk {
            roots: vec![self.root.clone()],
            ..Default::default()
        }
    }

    fn search(&self, finder: &Finder, open: &[(&str, &str)]) -> Vec<project::FileResult> {
        let open = open
            .iter()
            .map(|(name, text)| (self.root.join(name), subject(text)))
            .collect();
        let languages = crate::syntax::Languages::new(None);
        let mut results = Vec::new();
        let keep = |result: Result<_, _>| results.push(result.unwrap());
        project::search(
            &self.walk(),
            finder,
            &open,
            &languages,
            &Progress::default(),
            keep,
        )
        .unwrap();
        results
    }

    fn apply(&self, results: &[project::FileResult], ticked: &[bool]) -> project::Report {
        let files: Vec<_> = results
            .iter()
            .map(|result| (result, &ticked[..result.hit_count()]))
            .collect();
        project::apply(&files, Some(&self.state), &Progress::default()).unwrap()
    }

    fn replace(&self, pattern: &str, template: &str) -> project::Report {
        self.apply(&self.search(&finder(pattern, template), &[]), &[true; 9])
    }

    fn journals(&self) -> Vec<PathBuf> {
        fs::read_dir(self.state.join("journal"))
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().path())
            .collect()
    }

    fn undo(&self) -> Option<project::Report> {
        // Another test's child process may share a lock for a moment, between its fork and its exec.
        self.journals()
            .iter()
            .for_each(|path| fs::File::open(path).unwrap().lock().unwrap());
        project::undo(Some(&self.state), &Progress::default()).unwrap()
    }
}
