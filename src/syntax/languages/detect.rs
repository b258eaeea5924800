//! Chooses the language of a file, by its path or by its first line.
//!
//! A regex that the user wrote or imported is tried before the bundled ones. A user's file that leaves a bundled
//! language's regex as it is, such as one that only adds snippets, changes nothing here.

use std::cmp::Reverse;
use std::path::Path;

use lariat_engine::{LazyRegex, Regex};

use super::catalog::Catalog;
use super::entry::CatalogEntry;
use super::header::Header;
use crate::file::Compression;
use crate::syntax::time_limit::{matches_in_time, short_deadline};

/// Detection sees no more of the first line than this.
pub(super) const FIRST_LINE_BYTES: usize = 256;

/// Picks one of the two regexes out of a header.
type RegexKey = fn(&Header) -> Option<&LazyRegex>;

const FILES: RegexKey = |header| header.files.as_ref();
const FIRST_LINE: RegexKey = |header| header.first_line.as_ref();

/// `files` sees the name with its folders, so that it can ask for `.git/config`.
pub(super) fn by_path(catalog: &Catalog, path: &Path) -> Option<usize> {
    if Compression::is_named_in(path)
        && let Some(unpacked) = by_path(catalog, &path.with_extension(""))
    {
        return Some(unpacked);
    }
    let name = path.file_name()?.to_string_lossy();
    let words = words_of(&name);
    let folder = path.parent().and_then(Path::file_name).unwrap_or_default();
    let folder = folder.to_string_lossy();
    let extension = &words[words.len().saturating_sub(1)..];
    let path = path
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/");
    best_of_users(catalog, FILES, &path)
        // The extension first, so that `Dockerfile.py` is Python.
        .or_else(|| first_with_word(catalog, &path, extension))
        .or_else(|| first_with_word(catalog, &path, &words))
        // In some folders, such as `cron.d`, a file without an extension is known by the folder.
        .or_else(|| {
            let has_extension = words.len() > 1 && name.contains('.');
            let words = if has_extension {
                Vec::new()
            } else {
                words_of(&folder)
            };
            first_with_word(catalog, &path, &words)
        })
}

fn words_of(name: &str) -> Vec<&str> {
    let words = name.split(|ch: char| !ch.is_alphanumeric());
    words.filter(|word| !word.is_empty()).collect()
}

/// Only headers that have one of `words` are parsed.
fn first_with_word(catalog: &Catalog, path: &str, words: &[&str]) -> Option<usize> {
    first_of_bundled(catalog, FILES, path, |entry| {
        words.iter().any(|word| entry.bundled_header_has(word))
    })
}

/// `text` is the start of the file, or all of it.
pub(super) fn by_first_line(catalog: &Catalog, text: &str) -> Option<usize> {
    let start = &text[..text.floor_char_boundary(FIRST_LINE_BYTES)];
    let line = start.lines().next()?.trim_end();
    if line.is_empty() {
        return None;
    }
    // A bundled regex that starts with `^#` is for nothing but such lines. Most are, and need not be compiled for prose.
    let may_match = |entry: &CatalogEntry| {
        entry.bundled_header_has("firstLine")
            && (line.starts_with('#') || !entry.bundled_header().contains("firstLine = '^#"))
    };
    best_of_users(catalog, FIRST_LINE, line)
        .or_else(|| first_of_bundled(catalog, FIRST_LINE, line, may_match))
}

/// The longest match wins, so that `compose.yml` beats `.yml`. Among equals, the first by name does.
fn best_of_users(catalog: &Catalog, key: RegexKey, text: &str) -> Option<usize> {
    let mut matches = Vec::new();
    for (index, entry) in catalog.entries().iter().enumerate() {
        if entry.has_user_file()
            && let Some(Ok(regex)) = key(catalog.header(entry)).map(LazyRegex::get)
            && let Some(length) = match_length(regex, text)
            && !is_bundled(regex, entry, key)
        {
            matches.push((Reverse(length), &entry.name, index));
        }
    }
    matches.into_iter().min().map(|(_, _, index)| index)
}

/// Whether a language's regex is the bundled one. Early imports repeat that in the user's file.
fn is_bundled(regex: &Regex, entry: &CatalogEntry, key: RegexKey) -> bool {
    let mut header = Header::default();
    if let Some(file) = entry.bundled_file() {
        header.merge(file, &mut Vec::new());
    }
    let bundled = key(&header).and_then(|bundled| bundled.get().ok());
    bundled.is_some_and(|bundled| bundled.as_str() == regex.as_str())
}

fn match_length(regex: &Regex, text: &str) -> Option<usize> {
    let mut searcher = regex.searcher(text).cancel_on(short_deadline());
    Some(searcher.find(0..text.len()).ok()??.len())
}

/// `may_match` rules languages out before their headers are parsed.
fn first_of_bundled(
    catalog: &Catalog,
    key: RegexKey,
    text: &str,
    may_match: impl Fn(&CatalogEntry) -> bool,
) -> Option<usize> {
    let mut entries = catalog.entries().iter();
    entries.position(|entry| may_match(entry) && matches_in_time(key(catalog.header(entry)), text))
}
