//! What an import has found so far, in lariat's terms, and what it has had to leave.

use std::collections::BTreeMap;
use std::path::Path;

use lariat_engine::{Flavor, RegexBuilder, escape};
use toml::{Table, Value};

use crate::cli::output::tell_each;
use crate::config::Problem;
use crate::file::{self, Loaded};
use crate::syntax::document::Document;
use crate::syntax::grammar::bad_pattern;
use crate::syntax::node::Node;
use crate::syntax::{Languages, SnippetDefinition};
use crate::text::Progress;

pub(super) struct Harvest {
    /// Those installed before this import, and the bundled ones.
    pub installed: Languages,
    pub languages: BTreeMap<String, Draft>,
    /// By name: the body of the theme's file.
    pub themes: BTreeMap<String, String>,
    /// TextMate snippets and preferences, which name their language by a scope that may yet be found.
    pub unattached: Vec<(Document, Node)>,
    pub skipped: Vec<Problem>,
}

/// A language file in the making.
#[derive(Default)]
pub(super) struct Draft {
    pub keys: Table,
    /// Alternatives of the `files` regex.
    pub files: Vec<String>,
    pub snippets: Vec<SnippetDefinition>,
    pub grammar: Option<Document>,
}

impl Draft {
    /// Sets a key, or with `"section.key"` one in a table.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        let Some((section, key)) = key.split_once('.') else {
            return drop(self.keys.insert(key.into(), value.into()));
        };
        if let Value::Table(table) = self
            .keys
            .entry(section)
            .or_insert_with(|| Table::new().into())
        {
            table.insert(key.into(), value.into());
        }
    }

    pub fn scope(&self) -> Option<&str> {
        self.keys.get("scopeName")?.as_str()
    }

    /// Claims the files whose name ends in `ending`, with one of `before` or nothing ahead of it.
    pub fn claim(&mut self, before: &str, ending: &str) {
        self.files
            .push(format!("{before}{}$", escape(ending, Flavor::TextMate)));
    }
}

impl Harvest {
    pub fn new(installed: Languages) -> Harvest {
        let (languages, themes, unattached, skipped) = Default::default();
        Harvest {
            installed,
            languages,
            themes,
            unattached,
            skipped,
        }
    }

    pub fn skip(&mut self, path: &Path, cause: impl std::fmt::Display) {
        self.skipped.push(Problem::new(path, cause));
    }

    /// A file and its tree, or a note of why not.
    pub fn read(&mut self, path: &Path) -> Option<(Document, Node)> {
        let document = Document::read(path)
            .map_err(|problem| self.skipped.push(problem))
            .ok()?;
        if !document.text.is_ascii()
            && let Ok(Loaded { format, .. }) = file::load(path, None, &Progress::default())
            && format.encoding.is_legacy()
        {
            tell_each([Problem::new(
                path,
                format!("it is not UTF-8, and was taken for {}", format.encoding),
            )]);
        }
        let tree = document.parse(&mut self.skipped);
        (!tree.is_null()).then_some((document, tree))
    }

    pub fn draft(&mut self, name: &str) -> &mut Draft {
        self.languages.entry(name.to_owned()).or_default()
    }

    /// The name for what another editor calls `wanted`: that of our own language, if we have it already.
    /// Two grammars of one import never get the same name.
    pub fn name_for(&self, wanted: &str, scope: Option<&str>) -> String {
        let wanted = slug(wanted);
        // An alias may stand for a mere relative, as `less` does for SCSS, whose grammar must stay.
        let namesake = self
            .installed
            .by_name(&wanted)
            .filter(|known| scope.is_none() || known.name() == wanted);
        let known = [
            namesake,
            scope.and_then(|scope| self.installed.by_scope(scope)),
        ];
        let is_free = |name: &String| {
            scope.is_none()
                || self
                    .languages
                    .get(name)
                    .and_then(Draft::scope)
                    .is_none_or(|taken| Some(taken) == scope)
        };
        let mut names = known
            .into_iter()
            .flatten()
            .map(|language| language.name().to_owned())
            .chain([wanted.clone()]);
        names
            .find(is_free)
            .unwrap_or_else(|| slug(scope.unwrap_or(&wanted)))
    }

    /// Sets a key of a language to a regex, if that compiles.
    pub fn set_regex(&mut self, name: &str, key: &str, source: Option<&str>, from: &Document) {
        let Some(source) = source.filter(|source| !source.is_empty()) else {
            return;
        };
        match RegexBuilder::new(source).flavor(Flavor::TextMate).build() {
            Ok(_) => self.draft(name).set(key, source),
            Err(error) => self.skipped.push(from.problem_with(
                None,
                source,
                format!("{key}: {}", bad_pattern(source, &error)),
            )),
        }
    }
}

/// A name that is safe as a file's: `C++ (ISO)` becomes `c++-iso`.
pub(super) fn slug(name: &str) -> String {
    let words = name
        .split(|c: char| !c.is_alphanumeric() && !matches!(c, '+' | '#' | '_'))
        .filter(|word| !word.is_empty());
    let slug: String = words
        .collect::<Vec<_>>()
        .join("-")
        .to_lowercase()
        .chars()
        .take(60)
        .collect();
    if slug.is_empty() {
        "unnamed".into()
    } else {
        slug
    }
}

/// A file's name without any of its extensions.
pub(super) fn stem(path: &Path) -> String {
    path.file_prefix()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}
