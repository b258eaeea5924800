//! Reading a configuration file, and naming the place of a mistake in it.

use std::fmt;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::{DeserializeOwned, IntoDeserializer};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::file;
use crate::text::Progress;

const MAX_BYTES: u64 = 16 << 20;
/// A file with more mistakes than this is not what it was taken for, and finding each one's line would take long.
const MAX_PROBLEMS: usize = 100;

/// A mistake in a file of the user's. Its `Display` is one line: `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub file: PathBuf,
    /// From 1.
    pub line: Option<usize>,
    pub cause: String,
}

impl Problem {
    pub fn new(file: &Path, cause: impl fmt::Display) -> Problem {
        Problem {
            file: file.to_owned(),
            line: None,
            cause: cause.to_string(),
        }
    }

    /// A mistake at a byte offset of the file's text.
    pub fn at(file: &Path, text: &str, offset: usize, cause: impl fmt::Display) -> Problem {
        Problem {
            line: Some(line_number(text, offset)),
            ..Problem::new(file, cause)
        }
    }
}

fn line_number(text: &str, offset: usize) -> usize {
    memchr::memchr_iter(b'\n', &text.as_bytes()[..offset.min(text.len())]).count() + 1
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        write!(formatter, "{}{line}: {}", self.file.display(), self.cause)
    }
}

impl std::error::Error for Problem {}

/// A value that a later layer checks, with the place to blame.
#[derive(Clone, Debug, PartialEq)]
pub struct Located<T> {
    pub value: T,
    file: Arc<Path>,
    line: usize,
}

impl<T> Located<T> {
    pub fn problem(&self, cause: impl fmt::Display) -> Problem {
        Problem {
            line: Some(self.line),
            ..Problem::new(&self.file, cause)
        }
    }
}

/// A configuration file's text in whatever encoding it was saved, or `None` if there is no such file.
pub fn read(path: &Path) -> Result<Option<String>, Problem> {
    match path.metadata() {
        Ok(metadata) if metadata.len() > MAX_BYTES => {
            return Err(Problem::new(
                path,
                format!("larger than the limit of {} MiB", MAX_BYTES >> 20),
            ));
        }
        // As with HOME=/dev/null.
        Err(error) if error.kind() == ErrorKind::NotADirectory => return Ok(None),
        _ => {}
    }
    match file::load(path, None, &Progress::default()) {
        Ok(loaded) => Ok(loaded.stamp.map(|_| loaded.text.to_string())),
        Err(error) => Err(Problem::new(path, error)),
    }
}

/// `; did you mean "…"?` for the closest of `known`, or nothing if none is close.
pub fn suggestion<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    /// The Jaro-Winkler similarity from which a name is likelier a slip than another word.
    const CLOSE_ENOUGH: f64 = 0.75;
    let scored = known
        .into_iter()
        .map(|name| (strsim::jaro_winkler(unknown, name), name));
    match scored.max_by(|(left, _), (right, _)| left.total_cmp(right)) {
        Some((score, name)) if score > CLOSE_ENOUGH => format!("; did you mean \"{name}\"?"),
        _ => String::new(),
    }
}

pub(super) type Value<'a> = Spanned<DeValue<'a>>;

/// A TOML file being read key by key. It collects the problems and carries on.
pub(super) struct Source<'a> {
    file: Arc<Path>,
    text: &'a str,
    problems: &'a mut Vec<Problem>,
}

impl<'a> Source<'a> {
    /// The source and as much of its top table as can be parsed.
    pub fn parse(
        file: &'a Path,
        text: &'a str,
        problems: &'a mut Vec<Problem>,
    ) -> (Source<'a>, DeTable<'a>) {
        let (table, errors) = DeTable::parse_recoverable(text);
        let mut source = Source {
            file: file.into(),
            text,
            problems,
        };
        for error in errors {
            source.complain(error.span().map_or(0, |span| span.start), error.message());
        }
        (source, table.into_inner())
    }

    pub fn complain(&mut self, offset: usize, cause: impl fmt::Display) {
        if self.problems.len() < MAX_PROBLEMS {
            self.report(Problem::at(&self.file, self.text, offset, cause));
        }
    }

    /// Notes a problem. One a line is enough: the rest follow from it.
    pub fn report(&mut self, problem: Problem) {
        let is_on_same_line =
            |known: &Problem| known.file == problem.file && known.line == problem.line;
        if !self.problems.iter().any(is_on_same_line) {
            self.problems.push(problem);
        }
    }

    pub fn unknown(&mut self, key: &str, value: &Value, known: &[&str]) {
        let hint = suggestion(key, known.iter().copied());
        self.complain(value.span().start, format!("unknown key \"{key}\"{hint}"));
    }

    /// The value, if it is of the type. If not, that is noted as a problem.
    pub fn get<T: DeserializeOwned>(&mut self, key: &str, value: &Value) -> Option<T> {
        match T::deserialize(value.clone().into_deserializer()) {
            Ok(parsed) => Some(parsed),
            Err(error) => {
                let cause = error.message().replace("usize", "a whole number");
                self.complain(value.span().start, format!("{key}: {cause}"));
                None
            }
        }
    }

    /// Overwrites `slot` if the value is of its type.
    pub fn set<T: DeserializeOwned>(&mut self, slot: &mut T, key: &str, value: &Value) {
        if let Some(parsed) = self.get(key, value) {
            *slot = parsed;
        }
    }

    pub fn locate<T>(&self, value: T, at: &Value) -> Located<T> {
        Located {
            value,
            file: self.file.clone(),
            line: line_number(self.text, at.span().start),
        }
    }

    /// The entries of a value that should be a table, in the order of the file.
    pub fn table<'v>(&mut self, key: &str, value: &'v Value<'v>) -> Vec<(&'v str, &'v Value<'v>)> {
        let DeValue::Table(table) = value.get_ref() else {
            self.complain(value.span().start, format!("{key} should be a table"));
            return Vec::new();
        };
        let mut found: Vec<_> = entries(table).collect();
        found.sort_by_key(|(_, value)| value.span().start);
        found
    }

    /// The items of a value that should be a list, each with its place.
    pub fn list<T: DeserializeOwned>(&mut self, key: &str, value: &Value) -> Vec<Located<T>> {
        let DeValue::Array(items) = value.get_ref() else {
            self.complain(value.span().start, format!("{key} should be a list"));
            return Vec::new();
        };
        items
            .iter()
            .filter_map(|item| self.get(key, item).map(|parsed| self.locate(parsed, item)))
            .collect()
    }
}

pub(super) fn entries<'v>(
    table: &'v DeTable<'v>,
) -> impl Iterator<Item = (&'v str, &'v Value<'v>)> {
    table
        .iter()
        .map(|(key, value)| (key.get_ref().as_ref(), value))
}
