//! The languages that lariat knows: the bundled ones, with the user's files laid over them.
//! Nothing is read until it is needed, since the first frame waits for `detect`.

mod catalog;
mod definition;
mod detect;
mod entry;
mod fields;
mod header;
mod symbol_rules;

use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

pub use definition::{Folding, IndentRules, SnippetDefinition, VERSION};
pub use symbol_rules::SymbolRules;

use super::document::Document;
use super::pairs::{Pair, USUAL_PAIRS};
use super::tokenizer::Tokenizer;
use crate::config::{Problem, suggestion};
use crate::text::{Line, Text};
use catalog::Catalog;
use definition::Definition;
use entry::CatalogEntry;

/// The hidden language whose snippets belong to all the others, and to plain text.
pub const ANY_LANGUAGE: &str = "any";

/// Clones share everything. To see changed files, make a new one.
#[derive(Clone)]
pub struct Languages {
    catalog: Arc<Catalog>,
    /// Tokenizers not in use, by language. They keep their compiled rules for the next borrower.
    idle: Arc<Mutex<FxHashMap<usize, Vec<Tokenizer>>>>,
}

#[derive(Debug, thiserror::Error)]
#[error("unknown language \"{name}\"{hint}")]
pub struct UnknownLanguage {
    name: String,
    hint: String,
}

#[derive(Clone)]
pub struct Language {
    languages: Languages,
    index: usize,
}

impl Languages {
    pub fn new(config_dir: Option<&Path>) -> Languages {
        let user_folder = config_dir.map(|dir| dir.join("languages"));
        Languages {
            catalog: Arc::new(Catalog::new(user_folder)),
            idle: Arc::default(),
        }
    }

    /// The language of a file, by its name or else by its first line. `text` is its start, or all of it.
    pub fn detect(&self, path: Option<&Path>, text: &str) -> Option<Language> {
        let by_path = path.and_then(|path| detect::by_path(&self.catalog, path));
        self.language(by_path.or_else(|| detect::by_first_line(&self.catalog, text)))
    }

    /// As `detect`, for a text in memory.
    pub fn detect_in(&self, path: Option<&Path>, text: &Text) -> Option<Language> {
        let end = text.line_end(Line(0)).min(detect::FIRST_LINE_BYTES);
        self.detect(path, &text.slice(0..end))
    }

    /// By name or alias, in any case.
    pub fn by_name(&self, name: &str) -> Option<Language> {
        self.language(self.catalog.by_name(name))
    }

    /// The language whose grammar has this scope name.
    pub fn by_scope(&self, scope: &str) -> Option<Language> {
        self.language(self.catalog.by_scope(scope))
    }

    /// Like `by_name`, with a message for a name that is not known.
    pub fn require(&self, name: &str) -> Result<Language, UnknownLanguage> {
        self.by_name(name).ok_or_else(|| UnknownLanguage {
            name: name.to_owned(),
            hint: suggestion(name, self.names().iter().map(String::as_str)),
        })
    }

    /// The snippets that are offered in every buffer.
    pub fn global_snippets(&self) -> &[SnippetDefinition] {
        match self.catalog.by_name(ANY_LANGUAGE) {
            Some(index) => &self.catalog.definition(index).snippets,
            None => &[],
        }
    }

    /// Those that are not hidden, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = self.catalog.entries().iter();
        let shown = entries.filter(|entry| !self.catalog.header(entry).hidden);
        let mut names: Vec<String> = shown.map(|entry| entry.name.clone()).collect();
        names.sort();
        names
    }

    /// The mistakes met in the user's files since the last call.
    pub fn take_problems(&self) -> Vec<Problem> {
        self.catalog.take_problems()
    }

    /// Reads all of the user's languages and compiles all their patterns. Gives every mistake.
    pub fn check(&self) -> Vec<Problem> {
        self.catalog.check()
    }

    fn language(&self, index: Option<usize>) -> Option<Language> {
        index.map(|index| Language {
            languages: self.clone(),
            index,
        })
    }
}

impl Language {
    pub fn name(&self) -> &str {
        &self.languages.catalog.entries()[self.index].name
    }

    /// All the languages, of which this is one.
    pub(super) fn catalogue(&self) -> &Languages {
        &self.languages
    }

    /// The regex on a file's path by which the language is detected.
    pub fn files(&self) -> Option<&str> {
        let catalog = &self.languages.catalog;
        let header = catalog.header(&catalog.entries()[self.index]);
        Some(header.files.as_ref()?.get().ok()?.as_str())
    }

    pub fn line_comment(&self) -> Option<&str> {
        self.definition().line_comment.as_deref()
    }

    pub fn block_comment(&self) -> Option<(&str, &str)> {
        self.definition()
            .block_comment
            .as_ref()
            .map(|(open, close)| (open.as_str(), close.as_str()))
    }

    /// The characters that are typed in pairs. Unless its file lists them, prose has none and code the usual ones.
    pub fn pairs(&self) -> &[Pair] {
        let catalog = &self.languages.catalog;
        let scope = catalog
            .header(&catalog.entries()[self.index])
            .scope
            .as_deref();
        let is_code =
            scope.is_none_or(|scope| scope.starts_with("source.")) || self.has_indent_rules();
        match &self.definition().pairs {
            Some(listed) => listed,
            None if is_code => &USUAL_PAIRS,
            None => &[],
        }
    }

    pub fn snippets(&self) -> &[SnippetDefinition] {
        &self.definition().snippets
    }

    /// Whether any line of it indents the next.
    pub fn has_indent_rules(&self) -> bool {
        self.indent_rules().increase.is_some()
    }

    /// Whether only a tab will do for indenting. The first frame waits for this, so a bundled
    /// language's file is parsed only if it has the key.
    pub(super) fn needs_tabs(&self) -> bool {
        let entries = self.languages.catalog.entries();
        let has_key = |file: &Document| file.text.contains("\ntabs = true");
        let may_need_tabs = entries.iter().any(CatalogEntry::has_user_file)
            || entries[self.index].bundled_file().is_some_and(has_key);
        may_need_tabs && self.indent_rules().tabs
    }

    pub(super) fn folding(&self) -> &Folding {
        &self.definition().folding
    }

    pub(super) fn symbol_rules(&self) -> &SymbolRules {
        &self.definition().symbols
    }

    pub(super) fn indent_rules(&self) -> &IndentRules {
        &self.definition().indent
    }

    /// Loads the grammar if this is its first use, which may take a while.
    pub fn tokenizer(&self) -> BorrowedTokenizer {
        let Languages { catalog, idle } = &self.languages;
        let kept = idle.lock().get_mut(&self.index).and_then(Vec::pop);
        let tokenizer =
            kept.unwrap_or_else(|| Tokenizer::new(catalog.grammar_of(self.index), catalog.clone()));
        BorrowedTokenizer {
            tokenizer: Some(tokenizer),
            language: self.clone(),
        }
    }

    fn definition(&self) -> &Definition {
        self.languages.catalog.definition(self.index)
    }
}

/// A tokenizer that goes back to its language when dropped.
pub struct BorrowedTokenizer {
    tokenizer: Option<Tokenizer>,
    language: Language,
}

impl Deref for BorrowedTokenizer {
    type Target = Tokenizer;

    fn deref(&self) -> &Tokenizer {
        self.tokenizer.as_ref().expect("present until dropped")
    }
}

impl DerefMut for BorrowedTokenizer {
    fn deref_mut(&mut self) -> &mut Tokenizer {
        self.tokenizer.as_mut().expect("present until dropped")
    }
}

impl Drop for BorrowedTokenizer {
    fn drop(&mut self) {
        let Language { languages, index } = &self.language;
        let mut idle = languages.idle.lock();
        idle.entry(*index)
            .or_default()
            .extend(self.tokenizer.take());
    }
}

#[cfg(test)]
mod tests;
