//! Reads a recipe's file. Every key is checked, since a misspelt option would change the wrong text.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use lariat_engine::Regex;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Spanned, Table, Value};

use super::{Example, Recipe, Step};
use crate::config::{Charset, suggestion};
use crate::file::{Decoded, Encoding, decode, read_named};
use crate::search::advice::asks_for_line_breaks;
use crate::search::lines::{LineTransform, Sort};
use crate::search::walk::FileProblem;
use crate::search::{
    Finder, GuessedTable, LineFilter, Pair, Query, QueryError, TableError, read_table,
};
use crate::text::{Line, LineEnding};

pub(super) const VERSION: u32 = 1;
const DEFAULT_TAB_WIDTH: usize = 4;

const STEP_NAMES: [&str; 10] = [
    "replace",
    "keep-matching-lines",
    "delete-matching-lines",
    "extract-matches",
    "unique-lines",
    "sort-lines",
    "reverse-lines",
    "align",
    "convert-line-endings",
    "convert-encoding",
];

#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct RecipeError(FileProblem);

impl RecipeError {
    /// The same, with another name for the recipe's file.
    pub fn named(self, name: String) -> RecipeError {
        RecipeError(FileProblem {
            path: name.into(),
            ..self.0
        })
    }

    fn at(path: &Path, source: &str, offset: usize, cause: impl Display) -> RecipeError {
        let line = Line(
            source[..source.floor_char_boundary(offset)]
                .matches('\n')
                .count(),
        );
        RecipeError(FileProblem {
            line: Some(line),
            ..FileProblem::new(path, cause)
        })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RecipeFile {
    /// `parse` checks it.
    #[serde(rename = "version")]
    _version: Option<u32>,
    /// For the file's readers.
    #[serde(rename = "description")]
    _description: Option<String>,
    pub step: Option<Spanned<Vec<Spanned<Table>>>>,
    #[serde(default)]
    test: Vec<Example>,
}

impl RecipeFile {
    pub fn parse(path: &Path, source: &str) -> Result<RecipeFile, RecipeError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Spanned<u32>,
        }
        // This comes first, since a later version may have keys that are mistakes today.
        if let Ok(Versioned { version }) = toml::from_str(source)
            && *version.get_ref() != VERSION
        {
            let cause = format!("this lariat reads only recipes of version {VERSION}");
            return Err(RecipeError::at(path, source, version.span().start, cause));
        }
        toml::from_str(source).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            RecipeError::at(path, source, offset, error.message())
        })
    }
}

impl Recipe {
    pub fn read(path: &Path) -> Result<Recipe, RecipeError> {
        let bytes = read_named(path).map_err(|error| RecipeError(FileProblem::new(path, error)))?;
        let Decoded { text, format } = decode(&bytes, None);
        if format.is_in_doubt(&text) {
            return Err(RecipeError(FileProblem::new(
                path,
                "it is not valid UTF-8, as TOML must be",
            )));
        }
        Recipe::parse(path, &text)
    }

    /// `path` is for messages, and the tables that steps name are found from its folder.
    fn parse(path: &Path, source: &str) -> Result<Recipe, RecipeError> {
        let file = RecipeFile::parse(path, source)?;
        let tables = file.step.map(Spanned::into_inner).unwrap_or_default();
        if tables.is_empty() {
            return Err(RecipeError(FileProblem::new(path, "it has no [[step]]")));
        }
        let mut steps = Vec::new();
        for (index, table) in tables.into_iter().enumerate() {
            let offset = table.span().start;
            let step = Keys::new(table.into_inner(), path)
                .step()
                .map_err(|fault| {
                    RecipeError::at(path, source, offset, format!("step {}: {fault}", index + 1))
                })?;
            steps.push(step);
        }
        Ok(Recipe {
            file_name: path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            steps,
            examples: file.test,
        })
    }
}

#[derive(Debug, thiserror::Error)]
enum StepFault {
    #[error("it needs the key `{0}`")]
    Missing(&'static str),
    #[error("`{key}`: {}", .cause.message())]
    BadValue {
        key: &'static str,
        cause: toml::de::Error,
    },
    #[error("there is no step \"{name}\"; choose from {}", STEP_NAMES.join(", "))]
    UnknownStep { name: String },
    #[error("it has no key `{key}`{hint}")]
    UnknownKey { key: String, hint: String },
    #[error("{}: {}", .0.part.heading(), .0.message)]
    Query(#[from] QueryError),
    #[error(transparent)]
    Table(#[from] TableError),
    #[error("{}: a recipe's table must be saved as UTF-8 or UTF-16", .0.path.display())]
    TableNotUnicode(GuessedTable),
    #[error("`to` must be lf, crlf or cr")]
    UnknownEnding,
    #[error("{0} has no byte order mark")]
    NoMark(Encoding),
}

type Result<T, E = StepFault> = std::result::Result<T, E>;

/// The keys of one step that have not been read yet.
struct Keys {
    unread: Table,
    /// Those that have been asked for.
    known: Vec<&'static str>,
    folder: PathBuf,
}

impl Keys {
    /// A key may be spelt with hyphens, as its option on the command line is.
    fn new(table: Table, recipe: &Path) -> Keys {
        let respelt = |(key, value): (String, Value)| (key.replace('-', "_"), value);
        Keys {
            unread: table.into_iter().map(respelt).collect(),
            known: Vec::new(),
            folder: recipe.parent().map(Path::to_owned).unwrap_or_default(),
        }
    }

    fn step(mut self) -> Result<Step> {
        let name: String = self.require("do")?;
        let step = match name.as_str() {
            "replace" => Step::Replace(self.replacement()?),
            "keep-matching-lines" => Step::Filter(self.line_finder()?, LineFilter::KeepMatching),
            "delete-matching-lines" => {
                Step::Filter(self.line_finder()?, LineFilter::DeleteMatching)
            }
            "extract-matches" | "extract" => Step::Extract(self.extraction()?),
            "unique-lines" | "unique" => Step::Lines(self.uniqueness()?),
            "sort-lines" | "sort" => Step::Lines(self.sorting()?),
            "reverse-lines" => Step::Lines(LineTransform::Reverse),
            "align" => Step::Lines(self.alignment()?),
            "convert-line-endings" => Step::LineEndings(self.line_ending()?),
            "convert-encoding" => Step::Encoding(self.charset()?),
            _ => return Err(StepFault::UnknownStep { name }),
        };
        match self.unread.into_iter().next() {
            Some((key, _)) => Err(StepFault::UnknownKey {
                hint: suggestion(&key, self.known),
                key,
            }),
            None => Ok(step),
        }
    }

    fn take<T: DeserializeOwned>(&mut self, key: &'static str) -> Result<Option<T>> {
        self.known.push(key);
        let value = self.unread.remove(key).map(Value::try_into).transpose();
        value.map_err(|cause| StepFault::BadValue { key, cause })
    }

    fn require<T: DeserializeOwned>(&mut self, key: &'static str) -> Result<T> {
        self.take(key)?.ok_or(StepFault::Missing(key))
    }

    fn flag(&mut self, key: &'static str) -> Result<bool> {
        Ok(self.take(key)?.unwrap_or(false))
    }

    /// One text, or a list of them.
    fn list(&mut self, key: &'static str) -> Result<Vec<String>> {
        if let Some(value @ Value::String(_)) = self.unread.get_mut(key) {
            *value = Value::Array(vec![value.clone()]);
        }
        Ok(self.take(key)?.unwrap_or_default())
    }

    /// A query with the options that say how its pattern is read.
    fn syntax(&mut self, pattern: String) -> Result<Query> {
        #[derive(Deserialize)]
        struct Named(#[serde(with = "crate::search::query::flavor_name")] lariat_engine::Flavor);
        Ok(Query {
            pattern,
            flavor: self
                .take("flavor")?
                .map(|Named(flavor)| flavor)
                .unwrap_or_default(),
            ignore_case: self.flag("ignore_case")?,
            literal: self.flag("literal")?,
            whole_word: self.flag("whole_word")?,
            whole_line: self.flag("whole_line")?,
            normalize: self.flag("normalize")?,
            ..Query::default()
        })
    }

    fn query(&mut self, pattern: String) -> Result<Query> {
        if let Some(number @ Value::Integer(_)) = self.unread.get_mut("nth") {
            *number = Value::String(number.to_string());
        }
        Ok(Query {
            preserve_case: self.flag("preserve_case")?,
            preserve_naming: self.flag("preserve_naming")?,
            only_in: self.list("in")?,
            not_in: self.list("not_in")?,
            lines: self.flag("lines")?,
            only_where: self.list("where")?,
            unless: self.list("unless")?,
            within: self.take("within")?,
            nth: self.take("nth")?,
            ..self.syntax(pattern)?
        })
    }

    fn replacement(&mut self) -> Result<Finder> {
        let mut pairs = Vec::new();
        if let Some(pattern) = self.take("pattern")? {
            let template = self.require("template")?;
            pairs.push(Pair { pattern, template });
        }
        pairs.extend(self.take::<Vec<Pair>>("pairs")?.unwrap_or_default());
        for name in self.list("map")? {
            let table = read_table(&self.folder.join(name))?;
            // Nobody is watching a recipe that runs in a script.
            if let Some(guess) = table.guess {
                return Err(StepFault::TableNotUnicode(guess));
            }
            pairs.extend(table.rows.into_iter().map(|row| row.pair));
        }
        if pairs.is_empty() {
            return Err(StepFault::Missing("pattern"));
        }
        let first = pairs.remove(0);
        let query = Query {
            pairs: pairs.into(),
            ..self.query(first.pattern)?
        };
        Ok(query.compile()?.with_template(&first.template)?)
    }

    /// These steps are about lines, so `\s` and `[^,]` do not run on into the next one.
    fn line_finder(&mut self) -> Result<Finder> {
        let pattern = self.require("pattern")?;
        let mut query = self.query(pattern)?;
        query.lines |= !asks_for_line_breaks(&query.pattern, query.flavor);
        Ok(query.compile()?)
    }

    fn extraction(&mut self) -> Result<Finder> {
        let pattern = self.require("pattern")?;
        let finder = self.query(pattern)?.compile()?;
        match self.take::<String>("template")? {
            Some(template) => Ok(finder.with_template(&template)?),
            None => Ok(finder),
        }
    }

    /// The pattern that picks what lines are compared by, if there is one, and whether case counts.
    fn comparison(&mut self) -> Result<(Option<Regex>, Sort)> {
        let key: Option<String> = self.take("key")?;
        let query = self.syntax(key.clone().unwrap_or_default())?;
        let sort = Sort {
            ignore_case: query.ignore_case,
            ..Sort::default()
        };
        let regex = query.compile()?.regex().clone();
        Ok((key.map(|_| regex), sort))
    }

    fn uniqueness(&mut self) -> Result<LineTransform> {
        let (key, sort) = self.comparison()?;
        Ok(LineTransform::Unique { key, sort })
    }

    fn sorting(&mut self) -> Result<LineTransform> {
        let (key, mut sort) = self.comparison()?;
        sort.order = self.take("order")?.unwrap_or_default();
        sort.descending = self.flag("descending")? | self.flag("reverse")?;
        Ok(LineTransform::Sort { key, sort })
    }

    fn alignment(&mut self) -> Result<LineTransform> {
        let pattern = self.require("pattern")?;
        let tab_width: Option<std::num::NonZeroU8> = self.take("tab_width")?;
        Ok(LineTransform::Align {
            pattern: self.syntax(pattern)?.compile()?.regex().clone(),
            tab_width: tab_width.map_or(DEFAULT_TAB_WIDTH, |width| width.get().into()),
        })
    }

    fn line_ending(&mut self) -> Result<LineEnding> {
        let name: String = self.require("to")?;
        let mut all = [LineEnding::Lf, LineEnding::CrLf, LineEnding::Cr].into_iter();
        all.find(|ending| ending.name().eq_ignore_ascii_case(&name))
            .ok_or(StepFault::UnknownEnding)
    }

    /// UTF-16 and UTF-32 get a byte order mark unless told otherwise: few programs read them without one.
    fn charset(&mut self) -> Result<Charset> {
        let encoding: Encoding = self.require("to")?;
        let has_mark = !encoding.bom().is_empty();
        let bom = self
            .take("bom")?
            .unwrap_or(has_mark && encoding != Encoding::UTF_8);
        if bom && !has_mark {
            return Err(StepFault::NoMark(encoding));
        }
        Ok(Charset { encoding, bom })
    }
}
