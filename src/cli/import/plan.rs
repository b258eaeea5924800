//! The files that an import is going to write, what they will be called, and what it has had to skip.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::Path;

use lariat_engine::{Flavor, RegexBuilder};
use toml::{Table, Value};

use crate::cli::output::tell_each;
use crate::config::Problem;
use crate::file::{self, Loaded};
use crate::syntax::document::Document;
use crate::syntax::node::Node;
use crate::syntax::{BadPattern, Languages, SnippetDefinition};
use crate::text::Progress;

const MAX_NAME_CHARS: usize = 60;

pub(super) struct Plan {
    /// The languages from before this import: the user's, and the built-in ones.
    pub installed: Languages,
    built_in: Languages,
    /// By name.
    pub languages: BTreeMap<String, LanguageFile>,
    /// Our name for each of VS Code's language ids that has a grammar in this import.
    pub names_by_id: BTreeMap<String, String>,
    /// The text of each theme's file, by name.
    pub themes: BTreeMap<String, String>,
    pub skipped: Vec<Problem>,
}

/// What an import adds to the file of one language.
#[derive(Default)]
pub(super) struct LanguageFile {
    pub keys: Table,
    /// Alternatives of the `files` regex.
    pub file_patterns: Vec<String>,
    pub snippets: Vec<SnippetDefinition>,
    pub grammar: Option<Document>,
    /// The indentation rules of an earlier import are dropped, not merged with the new ones.
    pub replaces_indentation: bool,
}

/// A file of another editor, parsed.
pub(super) struct ForeignFile {
    pub document: Document,
    pub tree: Node,
}

impl ForeignFile {
    pub fn path(&self) -> &Path {
        &self.document.path
    }

    /// The file's name without any of its extensions.
    pub fn stem(&self) -> String {
        let stem = self.path().file_prefix().unwrap_or_default();
        stem.to_string_lossy().into_owned()
    }

    /// The name that it gives itself, or else its stem.
    pub fn title(&self) -> String {
        let name = self.tree.get("name").text();
        name.map_or_else(|| self.stem(), String::from)
    }
}

impl LanguageFile {
    /// Sets a key, or with `"section.key"` one in a table.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        let Some((section, key)) = key.split_once('.') else {
            self.keys.insert(key.into(), value.into());
            return;
        };
        let section = self.keys.entry(section).or_insert(Table::new().into());
        if let Value::Table(table) = section {
            table.insert(key.into(), value.into());
        }
    }

    pub fn scope(&self) -> Option<&str> {
        self.keys.get("scopeName")?.as_str()
    }
}

impl Plan {
    pub fn new(config_folder: &Path) -> Plan {
        Plan {
            installed: Languages::new(Some(config_folder)),
            built_in: Languages::new(None),
            languages: BTreeMap::new(),
            names_by_id: BTreeMap::new(),
            themes: BTreeMap::new(),
            skipped: Vec::new(),
        }
    }

    pub fn skip(&mut self, path: &Path, cause: impl Display) {
        self.skipped.push(Problem::new(path, cause));
    }

    /// Reads and parses a file, or notes why that failed.
    pub fn read(&mut self, path: &Path) -> Option<ForeignFile> {
        let document = match Document::read(path) {
            Ok(document) => document,
            Err(problem) => {
                self.skipped.push(problem);
                return None;
            }
        };
        if !document.text.is_ascii()
            && let Ok(Loaded { format, .. }) = file::load(path, None, &Progress::default())
            && format.encoding.is_legacy()
        {
            let cause = format!("it is not UTF-8, and was taken for {}", format.encoding);
            tell_each([Problem::new(path, cause)]);
        }
        let tree = document.parse(&mut self.skipped);
        (!tree.is_null()).then_some(ForeignFile { document, tree })
    }

    pub fn language(&mut self, name: &str) -> &mut LanguageFile {
        self.languages.entry(name.to_owned()).or_default()
    }

    /// Our name for the language that another editor calls `id`, if we have it or are about to.
    pub fn known_name(&self, id: &str) -> Option<String> {
        if let Some(name) = self.names_by_id.get(id) {
            return Some(name.clone());
        }
        let name = slug(id);
        if self.languages.contains_key(&name) {
            return Some(name);
        }
        let installed = self.installed.by_name(&name);
        let language = installed.or_else(|| self.installed.by_scope(id))?;
        Some(language.name().to_owned())
    }

    /// The name for the language of a new grammar: that of our own language if we have it already, else `wanted`.
    /// Two grammars of one import never get the same name.
    pub fn name_for_grammar(&self, wanted: &str, scope: &str) -> String {
        let wanted = slug(wanted);
        // An alias may stand for a mere relative, as `less` does for SCSS, whose grammar must stay.
        let namesake = self.installed.by_name(&wanted);
        let namesake = namesake.filter(|language| language.name() == wanted);
        let ours = namesake.into_iter().chain(self.installed.by_scope(scope));
        let is_free = |name: &String| {
            let taken = self.languages.get(name).and_then(LanguageFile::scope);
            taken.is_none_or(|taken| taken == scope)
        };
        ours.map(|language| language.name().to_owned())
            .chain([wanted])
            .find(is_free)
            .unwrap_or_else(|| slug(scope))
    }

    /// Whether lariat has indentation rules of its own for a language. Those stay: they use keys that other editors
    /// lack, and mixed with another editor's they indent worse than either.
    pub fn has_built_in_indentation(&self, name: &str) -> bool {
        let language = self.built_in.by_name(name);
        language.is_some_and(|language| language.name() == name && language.has_indent_rules())
    }

    /// Sets a key of a language to a regex, if that compiles. `origin` is the file to blame if not.
    pub fn set_regex(&mut self, name: &str, key: &str, source: &str, origin: &Document) {
        if source.is_empty() || key.starts_with("indent.") && self.has_built_in_indentation(name) {
            return;
        }
        match RegexBuilder::new(source).flavor(Flavor::TextMate).build() {
            Ok(_) => self.language(name).set(key, source),
            Err(error) => {
                let cause = format!("{key}: {}", BadPattern::new(source, &error));
                self.skipped.push(origin.problem_with(None, source, cause));
            }
        }
    }
}

/// A name that is safe as a file's: `C++ (ISO)` becomes `c++-iso`.
pub(super) fn slug(name: &str) -> String {
    let is_separator = |ch: char| !ch.is_alphanumeric() && !matches!(ch, '+' | '#' | '_');
    let words = name.split(is_separator).filter(|word| !word.is_empty());
    let joined = words.collect::<Vec<_>>().join("-").to_lowercase();
    if joined.is_empty() {
        return "unnamed".into();
    }
    joined.chars().take(MAX_NAME_CHARS).collect()
}
