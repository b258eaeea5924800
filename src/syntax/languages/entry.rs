//! One language in the catalog: its files, and what has been read from them so far.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::definition::Definition;
use super::header::{Header, header_text};
use crate::config::Problem;
use crate::syntax::document::Document;
use crate::syntax::grammar::Grammar;

/// The name and text of each file in `config/languages/`.
pub(super) const BUNDLED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/languages.rs"));

#[derive(Default)]
pub(super) struct CatalogEntry {
    pub name: String,
    /// The bundled file, the user's, or one and then the other.
    pub layers: Vec<Arc<Document>>,
    pub header: OnceLock<Header>,
    pub definition: OnceLock<Definition>,
    pub grammar: OnceLock<Arc<Grammar>>,
}

impl CatalogEntry {
    pub fn has_user_file(&self) -> bool {
        self.layers.iter().any(|layer| !layer.is_bundled())
    }

    pub fn bundled_file(&self) -> Option<&Document> {
        let first = self.layers.first()?;
        first.is_bundled().then_some(first)
    }

    /// The header of the bundled file, unparsed. It is empty if there is no such file.
    pub fn bundled_header(&self) -> &str {
        header_text(self.bundled_file().map_or("", |file| &file.text))
    }

    /// Whether the bundled header has `word` as a whole word. Bundled headers spell out every extension and alias, so
    /// this rules most of them out without parsing.
    pub fn bundled_header_has(&self, word: &str) -> bool {
        let text = self.bundled_header();
        text.match_indices(word).any(|(at, _)| {
            !text[..at].ends_with(char::is_alphanumeric)
                && !text[at + word.len()..].starts_with(char::is_alphanumeric)
        })
    }
}

/// The bundled languages, and then those that only the user's folder has. Each group is sorted by name.
pub(super) fn list(user_folder: Option<&Path>, problems: &mut Vec<Problem>) -> Vec<CatalogEntry> {
    let bundled = |&(name, text): &(&str, &'static str)| {
        let path = [name, ".toml"].concat().into();
        let text = text.into();
        CatalogEntry {
            name: name.to_owned(),
            layers: vec![Arc::new(Document { path, text })],
            ..CatalogEntry::default()
        }
    };
    let mut entries: Vec<_> = BUNDLED.iter().map(bundled).collect();
    for path in user_folder.map(language_files).unwrap_or_default() {
        match Document::read(&path) {
            Ok(document) => add_layer(&mut entries, document),
            Err(problem) => problems.push(problem),
        }
    }
    entries
}

fn add_layer(entries: &mut Vec<CatalogEntry>, document: Document) {
    let name = document.path.file_stem().unwrap_or_default();
    let name = name.to_string_lossy().into_owned();
    let layer = Arc::new(document);
    match entries.iter_mut().find(|entry| entry.name == name) {
        Some(entry) => entry.layers.push(layer),
        None => entries.push(CatalogEntry {
            name,
            layers: vec![layer],
            ..CatalogEntry::default()
        }),
    }
}

fn language_files(folder: &Path) -> Vec<PathBuf> {
    let Ok(listing) = folder.read_dir() else {
        return Vec::new();
    };
    let mut paths = Vec::new();
    for file in listing.flatten() {
        let is_language = |name: &str| name.ends_with(".toml") && !name.starts_with('.');
        if file.file_name().to_str().is_some_and(is_language) {
            paths.push(file.path());
        }
    }
    paths.sort();
    paths
}
