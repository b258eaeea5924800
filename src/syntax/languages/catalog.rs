//! The list of languages. Each is read in three steps, as it is needed: its header to choose it, its definition to edit
//! in it, and its grammar to tokenize it. A language is known by its index in the list.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::definition::Definition;
use super::entry::{self, CatalogEntry};
use super::header::Header;
use crate::config::Problem;
use crate::config::theme::covers;
use crate::syntax::document::Document;
use crate::syntax::grammar::{Grammar, Library};
use crate::syntax::node::Node;

/// A longer chain of `extends` is taken for a loop.
const MAX_EXTENDS: usize = 8;

pub(super) struct Catalog {
    user_folder: Option<PathBuf>,
    entries: OnceLock<Vec<CatalogEntry>>,
    /// Those met since they were last taken.
    problems: Mutex<Vec<Problem>>,
}

impl Catalog {
    pub fn new(user_folder: Option<PathBuf>) -> Catalog {
        Catalog {
            user_folder,
            entries: OnceLock::new(),
            problems: Mutex::default(),
        }
    }

    pub fn entries(&self) -> &[CatalogEntry] {
        let list = |problems: &mut _| entry::list(self.user_folder.as_deref(), problems);
        self.entries.get_or_init(|| self.reporting(list))
    }

    /// Runs one step of reading, and keeps its problems. Steps overlap, so each line is blamed only once.
    fn reporting<T>(&self, step: impl FnOnce(&mut Vec<Problem>) -> T) -> T {
        let mut found = Vec::new();
        let result = step(&mut found);
        let mut problems = self.problems.lock();
        for problem in found {
            let is_same =
                |known: &Problem| known.file == problem.file && known.line == problem.line;
            if !problems.iter().any(is_same) {
                problems.push(problem);
            }
        }
        result
    }

    pub fn take_problems(&self) -> Vec<Problem> {
        std::mem::take(&mut self.problems.lock())
    }

    /// Every mistake in the user's files. They are read afresh, since this catalog reports each only once.
    pub fn check(&self) -> Vec<Problem> {
        let fresh = Catalog::new(self.user_folder.clone());
        for (index, entry) in fresh.entries().iter().enumerate() {
            if entry.has_user_file() {
                let grammar = fresh.grammar_of(index);
                fresh.reporting(|problems| problems.extend(grammar.check().problems));
            }
        }
        fresh.take_problems()
    }

    pub fn by_name(&self, name: &str) -> Option<usize> {
        let name = name.to_lowercase();
        let is_name = |other: &String| other.to_lowercase() == name;
        let exact = self.entries().iter().position(|entry| is_name(&entry.name));
        exact.or_else(|| self.find(&name, |header| header.aliases.iter().any(is_name)))
    }

    pub fn by_scope(&self, scope: &str) -> Option<usize> {
        self.find(scope, |header| header.scope.as_deref() == Some(scope))
    }

    /// The first language whose header is wanted, trying the user's before the bundled ones.
    /// A wanted header must have `word` in it.
    fn find(&self, word: &str, is_wanted: impl Fn(&Header) -> bool) -> Option<usize> {
        let first_among = |is_candidate: &dyn Fn(&CatalogEntry) -> bool| {
            let mut entries = self.entries().iter();
            entries.position(|entry| is_candidate(entry) && is_wanted(self.header(entry)))
        };
        first_among(&CatalogEntry::has_user_file)
            .or_else(|| first_among(&|entry| entry.bundled_header_has(word)))
    }

    pub fn header<'a>(&self, entry: &'a CatalogEntry) -> &'a Header {
        entry.header.get_or_init(|| {
            let mut header = Header::default();
            for layer in &entry.layers {
                self.reporting(|problems| header.merge(layer, problems));
            }
            header
        })
    }

    pub fn definition(&self, index: usize) -> &Definition {
        let entry = &self.entries()[index];
        entry.definition.get_or_init(|| {
            let mut definition =
                self.reporting(|problems| self.read_definition(entry, 0, problems));
            let scope = self.header(entry).scope.clone();
            definition.grammar.scope = scope.unwrap_or_else(|| format!("source.{}", entry.name));
            definition
        })
    }

    /// `depth` counts the languages that have extended their way here.
    fn read_definition(
        &self,
        entry: &CatalogEntry,
        depth: usize,
        problems: &mut Vec<Problem>,
    ) -> Definition {
        let trees: Vec<Node> = entry
            .layers
            .iter()
            .map(|layer| layer.parse(problems))
            .collect();
        let layers = || entry.layers.iter().zip(&trees);
        let mut definition = Definition::default();
        if let Some((layer, tree)) = layers().rfind(|(_, tree)| !tree.get("extends").is_null()) {
            definition = self.read_base(layer, tree.get("extends"), depth, problems);
            // Importing a JavaScript grammar must not take over the languages that extend the bundled one.
            definition.grammar_file = None;
        }
        for (layer, tree) in layers() {
            definition.merge(layer, tree, problems);
        }
        definition
    }

    /// The definition of the language that `extends`, a value in `layer`, names.
    fn read_base(
        &self,
        layer: &Document,
        extends: &Node,
        depth: usize,
        problems: &mut Vec<Problem>,
    ) -> Definition {
        let mut entries = self.entries().iter();
        let cause = match entries.find(|base| extends.text() == Some(&base.name)) {
            Some(base) if depth < MAX_EXTENDS => {
                return self.read_definition(base, depth + 1, problems);
            }
            Some(_) => {
                format!("languages extend each other in a loop, or more than {MAX_EXTENDS} deep")
            }
            None => "extends should name another language".to_owned(),
        };
        problems.push(layer.problem(extends, cause));
        Definition::default()
    }

    pub fn grammar_of(&self, index: usize) -> Arc<Grammar> {
        let load = || self.reporting(|problems| Arc::new(self.load_grammar(index, problems)));
        self.entries()[index].grammar.get_or_init(load).clone()
    }

    /// The grammar in the file that the definition names. Failing that, the one in the definition itself.
    fn load_grammar(&self, index: usize, problems: &mut Vec<Problem>) -> Grammar {
        let definition = self.definition(index);
        match definition.grammar_file.as_deref().map(Document::read) {
            Some(Ok(document)) => {
                if let Some(grammar) = Grammar::load(document, problems) {
                    return grammar;
                }
            }
            Some(Err(problem)) => problems.push(problem),
            None => {}
        }
        if self.entries()[index].has_user_file() {
            problems.extend(definition.grammar.check().problems);
        }
        definition.grammar.clone()
    }
}

impl Library for Catalog {
    fn has(&self, scope: &str) -> bool {
        self.by_scope(scope).is_some()
    }

    fn grammar(&self, scope: &str) -> Option<Arc<Grammar>> {
        self.by_scope(scope).map(|index| self.grammar_of(index))
    }

    fn named(&self, name: &str) -> Option<Arc<Grammar>> {
        self.by_name(name).map(|index| self.grammar_of(index))
    }

    fn injected_into(&self, scope: &str) -> Vec<Arc<Grammar>> {
        let mut guests = Vec::new();
        for (index, entry) in self.entries().iter().enumerate() {
            let is_host = |host: &String| covers(host, scope);
            // No bundled language is injected, so their headers need not be parsed.
            if entry.has_user_file() && self.header(entry).inject_to.iter().any(is_host) {
                guests.push(self.grammar_of(index));
            }
        }
        guests
    }
}
