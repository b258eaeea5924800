//! What the text before a cursor can be completed to: words of the open buffers, and names of files.
//! It is pure but for listing a folder, and runs as a job.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthChar;

use crate::editor::dialogs::completed_name;
use crate::text::{Progress, Text, words};

/// So much of a buffer is read on either side of its cursor.
const REACH_BYTES: usize = if cfg!(test) { 400 } else { 2 << 20 };
/// No word or path that is completed is longer than this.
const MAX_PREFIX_BYTES: usize = 256;
const MAX_CANDIDATES: usize = 200;
const MAX_FOLDER_ENTRIES: usize = 50_000;
/// A path in a text starts after white space or one of these.
const BEFORE_PATH: &str = "\"'`()[]{}<>=,;:|";

/// A text, and the place that its words are measured from.
pub struct Source {
    pub text: Text,
    pub cursor: usize,
}

/// Combining marks, which have no width, belong to their word.
pub fn is_in_word(ch: char) -> bool {
    words::is_word(ch) || ch.width() == Some(0)
}

impl Source {
    /// The characters before the cursor, as far back as they all `belong`.
    fn run_before(&self, belongs: impl Fn(char) -> bool) -> String {
        let start = self.cursor.saturating_sub(MAX_PREFIX_BYTES);
        let before = self.text.slice(start..self.cursor);
        before[before.trim_end_matches(belongs).len()..].to_owned()
    }

    pub fn word_before(&self) -> String {
        self.run_before(is_in_word)
    }

    /// A path that ends at the cursor, as its folder and the start of a name.
    pub fn path_before(&self) -> Option<(String, String)> {
        let mut folder = self.run_before(|ch| !ch.is_whitespace() && !BEFORE_PATH.contains(ch));
        let start = self.cursor - folder.len();
        let name = folder.split_off(folder.rfind('/')? + 1);
        let ends_tag = folder == "/" && start > 0 && self.text.byte(start - 1) == Some(b'<');
        (!ends_tag && !folder.starts_with("//")).then_some((folder, name))
    }

    /// The words that are `wanted`, nearest first. One that touches the offset `skipped` is left out.
    fn words(&self, wanted: &dyn Fn(&str) -> bool, skipped: Option<usize>) -> Vec<String> {
        let start = self.cursor.saturating_sub(REACH_BYTES);
        let start = self.text.floor_char(start);
        let near = self.text.slice(start..self.cursor + REACH_BYTES);
        let mut found = Vec::new();
        let mut end = start;
        for piece in near.split_inclusive(|ch| !is_in_word(ch)) {
            let word = piece.trim_end_matches(|ch| !is_in_word(ch));
            let range = end..end + word.len();
            end += piece.len();
            let is_cut = (range.start == start && start > 0)
                || (range.end == start + near.len() && range.end < self.text.len());
            let is_skipped = skipped.is_some_and(|at| range.start <= at && at <= range.end);
            if word.len() <= MAX_PREFIX_BYTES && wanted(word) && !is_cut && !is_skipped {
                let nearest = self.cursor.clamp(range.start, range.end);
                found.push((nearest.abs_diff(self.cursor), word));
            }
        }
        found.sort_by_key(|(distance, _)| *distance);
        let mut seen = FxHashSet::default();
        let distinct = found.into_iter().filter(|(_, word)| seen.insert(*word));
        let nearest = distinct.take(MAX_CANDIDATES);
        nearest.map(|(_, word)| word.to_owned()).collect()
    }
}

/// The longer words that start with `prefix`: those of `own`, and then those of the `others`. Case is
/// ignored only if that is needed to find any.
pub fn words(prefix: &str, own: &Source, others: &[Source], progress: &Progress) -> Vec<String> {
    let gather = |starts_alike: &dyn Fn(&str) -> bool| {
        let wanted = |word: &str| word.len() > prefix.len() && starts_alike(word);
        let mut all = own.words(&wanted, Some(own.cursor));
        for other in others {
            if all.len() >= MAX_CANDIDATES || progress.is_cancelled() {
                break;
            }
            let mut more = other.words(&wanted, None);
            more.retain(|word| !all.contains(word));
            all.extend(more);
        }
        all
    };
    let exact = gather(&|word| word.starts_with(prefix));
    if !exact.is_empty() {
        return exact;
    }
    gather(&|word| {
        let mut letters = word.chars().flat_map(char::to_lowercase);
        let mut typed = prefix.chars().flat_map(char::to_lowercase);
        typed.all(|letter| letters.next() == Some(letter))
    })
}

/// The names that start with `prefix` in the first of `folders` that has any. A folder's ends in `/`.
pub fn names(prefix: &str, folders: &[PathBuf]) -> Vec<String> {
    let list = |folder: &Path| {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        let mut names: Vec<String> = entries
            .take(MAX_FOLDER_ENTRIES)
            .filter_map(|entry| completed_name(&entry, prefix))
            .collect();
        names.sort();
        names.truncate(MAX_CANDIDATES);
        names
    };
    let mut lists = folders.iter().map(|folder| list(folder));
    lists.find(|names| !names.is_empty()).unwrap_or_default()
}
