//! The unit of work of `find` and `replace`: some whole lines of one input, and what a command makes of them.

use std::path::Path;

use lariat_engine::SearchError;

use super::invocation::Invocation;
use crate::file::{Encoding, Format, ReadError, SaveError, Stamp, Unmappable};
use crate::search::Matches;
use crate::syntax::Language;
use crate::text::Line;

pub struct Piece<'a> {
    pub invocation: &'a Invocation,
    pub path: &'a Path,
    pub text: &'a str,
    pub format: &'a Format,
    pub first_line: Line,
    pub language: Option<Language>,
    /// Set if the piece is all of a regular file.
    pub on_disk: Option<OnDisk<'a>>,
}

/// A file as it is on the disk.
pub struct OnDisk<'a> {
    pub bytes: &'a [u8],
    pub stamp: Stamp,
}

impl Piece<'_> {
    pub fn matches(&self) -> Matches<'_, str> {
        let Invocation {
            finder, progress, ..
        } = self.invocation;
        finder.matches_in(
            self.text,
            self.format,
            self.language.as_ref(),
            progress.token(),
        )
    }
}

/// What a command makes of a piece.
#[derive(Default)]
pub struct Rendered {
    pub output: Vec<u8>,
    pub matches: usize,
}

/// Why one input could not be searched or changed. Its words follow the input's name.
#[derive(Debug, thiserror::Error)]
pub enum InputError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Search(#[from] SearchError),
    #[error(transparent)]
    Encode(#[from] Unmappable),
    #[error(transparent)]
    Save(#[from] SaveError),
    #[error("its language is unknown, and so are its scopes: name one with --language")]
    UnknownLanguage,
    #[error("it turns out to be {0}, after UTF-8 was written: name it with --encoding")]
    NotUtf8AfterAll(Encoding),
}
