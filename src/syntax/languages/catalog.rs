//! The list of language files, each read in three steps as it is needed: header, definition, grammar.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::definition::Definition;
use super::header::{Header, head};
use crate::config::Problem;
use crate::config::theme::covers;
use crate::syntax::brief::matches_briefly;
use crate::syntax::document::Document;
use crate::syntax::grammar::{Grammar, Library};

/// The name and text of each file in `config/languages/`.
pub(super) const BUNDLED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/languages.rs"));
/// A longer chain of `extends` is taken for a loop.
const MAX_EXTENDS: usize = 8;
/// Detection sees no more of the first line than this.
const FIRST_LINE_BYTES: usize = 256;

pub(super) struct Catalog {
    folder: Option<PathBuf>,
    /// The user's come first, so that they win a file that two languages claim.
    entries: OnceLock<Vec<Entry>>,
    problems: Mutex<Vec<Problem>>,
}

struct Entry {
    name: String,
    /// The bundled file, the user's, or one and then the other.
    layers: Vec<Arc<Document>>,
    header: OnceLock<Header>,
    definition: OnceLock<Definition>,
    grammar: OnceLock<Arc<Grammar>>,
}

impl Entry {
    fn is_users(&self) -> bool {
        self.layers.iter().any(|layer| !layer.is_bundled())
    }

    /// Whether the header is worth parsing in a search for `word`. Bundled headers spell out every
    /// extension and alias as a whole word; the user's need not.
    fn may_have(&self, word: &str) -> bool {
        let head = head(&self.layers[0].text);
        let is_edge = |neighbour: Option<char>| !neighbour.is_some_and(char::is_alphanumeric);
        let is_whole = |at: usize| {
            is_edge(head[..at].chars().next_back())
                && is_edge(head[at + word.len()..].chars().next())
        };
        self.is_users() || head.match_indices(word).any(|(at, _)| is_whole(at))
    }
}

impl Catalog {
    pub fn new(folder: Option<PathBuf>) -> Catalog {
        Catalog {
            folder,
            entries: OnceLock::new(),
            problems: Mutex::default(),
        }
    }

    fn entries(&self) -> &[Entry] {
        self.entries.get_or_init(|| {
            let bundled = BUNDLED.iter().map(|(name, text)| Document {
                path: format!("{name}.toml").into(),
                text: (*text).into(),
            });
            let mut entries: Vec<Entry> = Vec::new();
            for document in bundled.chain(self.users_files()) {
                let name = document
                    .path
                    .file_stem()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into_owned();
                let layer = Arc::new(document);
                match entries.iter_mut().find(|entry| entry.name == name) {
                    Some(entry) => entry.layers.push(layer),
                    None => {
                        let (header, definition, grammar) = Default::default();
                        entries.push(Entry {
                            name,
                            layers: vec![layer],
                            header,
                            definition,
                            grammar,
                        });
                    }
                }
            }
            entries.sort_by_key(|entry| !entry.is_users());
            entries
        })
    }

    fn users_files(&self) -> Vec<Document> {
        let listing = self
            .folder
            .iter()
            .flat_map(|folder| folder.read_dir())
            .flatten()
            .flatten();
        let is_language = |path: &PathBuf| {
            path.file_name()
                .and_then(|name| name.to_str())
                .is_some_and(|name| name.ends_with(".toml") && !name.starts_with('.'))
        };
        let mut paths: Vec<PathBuf> = listing
            .map(|file| file.path())
            .filter(is_language)
            .collect();
        paths.sort();
        paths
            .iter()
            .filter_map(|path| {
                Document::read(path)
                    .map_err(|problem| self.report([problem]))
                    .ok()
            })
            .collect()
    }

    fn report(&self, found: impl IntoIterator<Item = Problem>) {
        let mut problems = self.problems.lock();
        for problem in found {
            if !problems
                .iter()
                .any(|known| known.file == problem.file && known.line == problem.line)
            {
                problems.push(problem);
            }
        }
    }

    /// Runs one step of reading, and keeps its problems.
    fn reporting<T>(&self, step: impl FnOnce(&mut Vec<Problem>) -> T) -> T {
        let mut problems = Vec::new();
        let result = step(&mut problems);
        self.report(problems);
        result
    }

    pub fn take_problems(&self) -> Vec<Problem> {
        std::mem::take(&mut self.problems.lock())
    }

    pub fn check(&self) -> Vec<Problem> {
        let fresh = Catalog::new(self.folder.clone());
        for index in (0..fresh.entries().len()).filter(|&index| fresh.entries()[index].is_users()) {
            fresh.report(fresh.grammar_of(index).check().1);
        }
        fresh.take_problems()
    }

    pub fn name(&self, index: usize) -> &str {
        &self.entries()[index].name
    }

    pub fn files(&self, index: usize) -> Option<&str> {
        Some(
            self.header(&self.entries()[index])
                .files
                .as_ref()?
                .get()
                .ok()?
                .as_str(),
        )
    }

    pub fn names(&self) -> Vec<String> {
        let shown = self
            .entries()
            .iter()
            .filter(|entry| !self.header(entry).hidden);
        let mut names: Vec<String> = shown.map(|entry| entry.name.clone()).collect();
        names.sort();
        names
    }

    pub fn by_name(&self, name: &str) -> Option<usize> {
        let name = name.to_lowercase();
        let exact = self
            .entries()
            .iter()
            .position(|entry| entry.name.to_lowercase() == name);
        let is_alias = |header: &Header| {
            header
                .aliases
                .iter()
                .any(|alias| alias.to_lowercase() == name)
        };
        exact.or_else(|| self.find(&[&name], is_alias))
    }

    /// `files` sees the name with its folders, so that it can ask for `.git/config`.
    pub fn by_path(&self, path: &Path) -> Option<usize> {
        let name = path.file_name()?.to_string_lossy();
        let words: Vec<&str> = name
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let path = path
            .to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/");
        let claims = |header: &Header| matches_briefly(header.files.as_ref(), &path);
        // The extension first, so that `Dockerfile.py` is Python.
        self.find(&words[words.len().saturating_sub(1)..], claims)
            .or_else(|| self.find(&words, claims))
    }

    pub fn by_first_line(&self, text: &str) -> Option<usize> {
        let seen = &text[..text.floor_char_boundary(FIRST_LINE_BYTES)];
        let line = seen
            .lines()
            .next()
            .map(str::trim_end)
            .filter(|line| !line.is_empty())?;
        self.find(&["firstLine"], |header| {
            matches_briefly(header.first_line.as_ref(), line)
        })
    }

    pub fn by_scope(&self, scope: &str) -> Option<usize> {
        self.find(&[scope], |header| header.scope.as_deref() == Some(scope))
    }

    /// The first language with a wanted header, which must have one of `words` in it.
    fn find(&self, words: &[&str], wanted: impl Fn(&Header) -> bool) -> Option<usize> {
        let is_wanted = |entry: &Entry| {
            words.iter().any(|word| entry.may_have(word)) && wanted(self.header(entry))
        };
        self.entries().iter().position(is_wanted)
    }

    fn header<'a>(&self, entry: &'a Entry) -> &'a Header {
        entry.header.get_or_init(|| {
            let mut header = Header::default();
            self.reporting(|problems| {
                entry
                    .layers
                    .iter()
                    .for_each(|layer| header.lay(layer, problems))
            });
            header
        })
    }

    pub fn definition(&self, index: usize) -> &Definition {
        let entry = &self.entries()[index];
        entry.definition.get_or_init(|| {
            let mut definition =
                self.reporting(|problems| self.read_definition(entry, 0, problems));
            definition.grammar.scope = self
                .header(entry)
                .scope
                .clone()
                .unwrap_or_else(|| format!("source.{}", entry.name));
            definition
        })
    }

    fn read_definition(
        &self,
        entry: &Entry,
        depth: usize,
        problems: &mut Vec<Problem>,
    ) -> Definition {
        let trees: Vec<_> = entry
            .layers
            .iter()
            .map(|layer| (layer, layer.parse(problems)))
            .collect();
        let mut definition = Definition::default();
        if let Some((layer, name)) = trees
            .iter()
            .rev()
            .find_map(|(layer, tree)| Some((layer, tree.get("extends").present()?)))
        {
            match self
                .entries()
                .iter()
                .find(|base| name.text() == Some(&base.name))
            {
                Some(_) if depth >= MAX_EXTENDS => problems.push(layer.problem(
                    name,
                    format!(
                        "languages extend each other in a loop, or more than {MAX_EXTENDS} deep"
                    ),
                )),
                Some(base) => definition = self.read_definition(base, depth + 1, problems),
                None => problems.push(layer.problem(name, "extends should name another language")),
            }
        }
        // Importing a JavaScript grammar must not take over the languages that extend the bundled one.
        definition.grammar_file = None;
        trees
            .iter()
            .for_each(|(layer, tree)| definition.lay(layer, tree, problems));
        definition
    }

    pub fn grammar_of(&self, index: usize) -> Arc<Grammar> {
        let load = |problems: &mut Vec<Problem>| {
            let entry = &self.entries()[index];
            let definition = self.definition(index);
            let document = definition.grammar_file.as_deref().map(Document::read);
            let document =
                document.and_then(|read| read.map_err(|problem| problems.push(problem)).ok());
            document
                .and_then(|document| Grammar::load(document, problems))
                .unwrap_or_else(|| {
                    if entry.is_users() {
                        problems.extend(definition.grammar.check().1);
                    }
                    definition.grammar.clone()
                })
        };
        self.entries()[index]
            .grammar
            .get_or_init(|| Arc::new(self.reporting(load)))
            .clone()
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
        let asks = |entry: &Entry| {
            entry.is_users()
                && self
                    .header(entry)
                    .inject_to
                    .iter()
                    .any(|host| covers(host, scope))
        };
        let guests = self
            .entries()
            .iter()
            .enumerate()
            .filter(|(_, entry)| asks(entry));
        guests.map(|(index, _)| self.grammar_of(index)).collect()
    }
}
