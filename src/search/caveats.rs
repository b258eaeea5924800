//! What a search of many files passed over or had to guess, so that no match is missed in silence.

use std::path::{Path, PathBuf};

use lariat_engine::Cancel;

use super::Finder;
use crate::file::{Encoding, Format, NonText};
use crate::syntax::Language;
use crate::text::counted;

/// A reason why a search may have missed a match in one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Caveat {
    Skipped(NonText),
    /// The file is compressed, and its bytes were searched as they are.
    SearchedPacked,
    /// The file was read in this encoding, and in another the pattern might match more.
    GuessedEncoding(Encoding),
    /// The file spells letters of the pattern in another way, as with a separate accent.
    OtherSpellings,
    /// The search is limited to scopes, and a file in which the pattern occurs has no language to give it any.
    NoScopes,
}

/// The caveats of a whole search.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Caveats {
    /// How many files were skipped as binary.
    pub binary: usize,
    /// How many files were skipped as compressed.
    pub compressed: usize,
    pub searched_packed: usize,
    pub guessed: Vec<(PathBuf, Encoding)>,
    pub other_spellings: Vec<PathBuf>,
    pub without_scopes: usize,
    /// The file that was last spoken of, and what was said. Each block of a stream may say the same.
    last_file: PathBuf,
    said_of_last_file: Vec<Caveat>,
}

impl Caveats {
    pub fn add(&mut self, path: &Path, caveat: Caveat) {
        if self.last_file != path {
            self.last_file = path.to_owned();
            self.said_of_last_file.clear();
        }
        if self.said_of_last_file.contains(&caveat) {
            return;
        }
        self.said_of_last_file.push(caveat);
        match caveat {
            Caveat::Skipped(NonText::Binary) => self.binary += 1,
            Caveat::Skipped(NonText::Compressed) => self.compressed += 1,
            Caveat::OtherSpellings => self.other_spellings.push(path.to_owned()),
            Caveat::NoScopes => self.without_scopes += 1,
            Caveat::SearchedPacked => self.searched_packed += 1,
            Caveat::GuessedEncoding(encoding) => self.guessed.push((path.to_owned(), encoding)),
        }
    }

    /// `skipped 2 binary files and 1 compressed file`, if any was skipped.
    pub fn describe_skipped(&self) -> Option<String> {
        let binary = counted(self.binary, "binary file");
        let compressed = counted(self.compressed, "compressed file");
        match (self.binary, self.compressed) {
            (0, 0) => None,
            (_, 0) => Some(format!("skipped {binary}")),
            (0, _) => Some(format!("skipped {compressed}")),
            _ => Some(format!("skipped {binary} and {compressed}")),
        }
    }
}

impl Finder {
    /// What may hide a match in a file's text. `chosen` is the encoding that the user named.
    pub fn caveats(&self, text: &str, format: &Format, chosen: Option<Encoding>) -> Vec<Caveat> {
        let mut caveats = Vec::new();
        if chosen.is_none() && self.names_non_ascii() && format.is_in_doubt(text) {
            caveats.push(Caveat::GuessedEncoding(format.encoding));
        }
        if self.may_miss_equivalents(text) {
            caveats.push(Caveat::OtherSpellings);
        }
        caveats
    }

    /// Whether a scope filter has nothing to go by in a text that the pattern occurs in.
    pub fn scope_caveat(
        &self,
        text: &str,
        language: Option<&Language>,
        cancel: &Cancel,
    ) -> Option<Caveat> {
        if !self.is_scoped() || language.is_some() {
            return None;
        }
        let mut searcher = self
            .regex()
            .searcher(text)
            .cancel_on(cancel.clone())
            .crlf(true);
        let occurs = self.pairs.is_some() || searcher.find(0..text.len()) != Ok(None);
        occurs.then_some(Caveat::NoScopes)
    }
}
