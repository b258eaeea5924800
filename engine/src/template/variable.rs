//! What a `pcre` template can say about where its match is: `$index`, `$serial`, `$line`, `$path` and `$filename`.

use std::path::is_separator;

/// A name that a `pcre` template can use like a group. A group of the same name hides it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variable {
    /// `$index`: the number of the match in its text.
    Index,
    /// `$serial`: the number of the match in all the texts that are searched.
    Serial,
    /// `$line`: the number of the line on which the match starts.
    Line,
    /// `$path`: the path of the file.
    Path,
    /// `$filename`: the last part of that path.
    Filename,
}

impl Variable {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "index" => Self::Index,
            "serial" => Self::Serial,
            "line" => Self::Line,
            "path" => Self::Path,
            "filename" => Self::Filename,
            _ => return None,
        })
    }

    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Index => "the match's number in its file",
            Self::Serial => "the match's number across all files",
            Self::Line => "the match's line number",
            Self::Path => "the file's path",
            Self::Filename => "the file's name",
        }
    }
}

/// The values of the [`Variable`]s for one match. The default is the first match on the first line of no file.
///
/// ```
/// use lariat_engine::{Regex, Template, Variables};
///
/// let regex = Regex::new("x")?;
/// let template = Template::new("$filename:$calc($line * 10)", &regex)?;
/// let mut variables = Variables::default();
/// variables.path = "docs/a.md";
/// variables.line = 7;
///
/// let mut searcher = regex.searcher("x");
/// let mut out = String::new();
/// searcher.next_match()?;
/// searcher.expand_with(&template, &variables, &mut out)?;
/// assert_eq!(out, "a.md:70");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variables<'a> {
    /// For `$index`.
    pub index: usize,
    /// For `$serial`.
    pub serial: usize,
    /// For `$line`.
    pub line: usize,
    /// For `$path` and `$filename`.
    pub path: &'a str,
}

impl Default for Variables<'_> {
    fn default() -> Self {
        Self {
            index: 1,
            serial: 1,
            line: 1,
            path: "",
        }
    }
}

impl<'a> Variables<'a> {
    /// `digits` is room for a number.
    pub(super) fn text(self, variable: Variable, digits: &'a mut itoa::Buffer) -> &'a str {
        match variable {
            Variable::Index => digits.format(self.index),
            Variable::Serial => digits.format(self.serial),
            Variable::Line => digits.format(self.line),
            Variable::Path => self.path,
            Variable::Filename => self.path.rsplit(is_separator).next().unwrap_or_default(),
        }
    }
}
