//! Patterns and pairs that come from options and files, rather than from the first operands.

use std::io;
use std::path::{Path, PathBuf};

use super::output::tell_each;
use crate::file::{ReadError, decode, read_named, read_stream};
use crate::search::walk::FileProblem;
use crate::search::{Pair, TableError, TableRow, read_table};
use crate::text::{Line, Progress};

/// Patterns with their templates, in the order in which they win.
#[derive(Default)]
pub struct PairList {
    pub pairs: Vec<Pair>,
    /// For each pair, the file and the line that it was read from.
    places: Vec<Option<(usize, Line)>>,
    files: Vec<PathBuf>,
}

impl PairList {
    /// For `-e` and `-f`. The templates are empty.
    pub fn of_patterns(
        patterns: Vec<String>,
        files: Vec<PathBuf>,
    ) -> Result<PairList, FileProblem> {
        let pair = |pattern| Pair {
            pattern,
            template: String::new(),
        };
        let mut list = PairList::of_options(patterns.into_iter().map(pair).collect());
        for path in files {
            let bytes = read_patterns(&path).map_err(|error| FileProblem::new(&path, error))?;
            let text = decode(&bytes, None).text;
            let row = |(index, pattern): (usize, &str)| TableRow {
                line: Line(index),
                pair: pair(pattern.to_owned()),
            };
            list.add_file(path, text.lines().enumerate().map(row).collect());
        }
        Ok(list)
    }

    /// For `--pair`, whose `words` are patterns and templates by turns, and `--map`.
    pub fn of_pairs(words: &[String], tables: Vec<PathBuf>) -> Result<PairList, TableError> {
        let pair = |[pattern, template]: &[String; 2]| Pair {
            pattern: pattern.clone(),
            template: template.clone(),
        };
        let mut list = PairList::of_options(words.as_chunks().0.iter().map(pair).collect());
        for path in tables {
            let table = read_table(&path)?;
            tell_each(table.guess);
            list.add_file(path, table.rows);
        }
        Ok(list)
    }

    fn of_options(pairs: Vec<Pair>) -> PairList {
        PairList {
            places: vec![None; pairs.len()],
            pairs,
            files: Vec::new(),
        }
    }

    fn add_file(&mut self, path: PathBuf, rows: Vec<TableRow>) {
        for TableRow { line, pair } in rows {
            self.places.push(Some((self.files.len(), line)));
            self.pairs.push(pair);
        }
        self.files.push(path);
    }

    /// `path:line`, if that pair came from a file.
    pub fn place_of(&self, index: usize) -> Option<String> {
        let (file, line) = (*self.places.get(index)?)?;
        Some(format!("{}:{}", self.files[file].display(), line.number()))
    }
}

fn read_patterns(path: &Path) -> Result<Vec<u8>, ReadError> {
    if path == Path::new("-") {
        read_stream(io::stdin(), &Progress::default())
    } else {
        read_named(path)
    }
}
