//! The unit of work of `find` and `replace`: some whole lines of one input, and what a command makes of them.

use std::path::Path;

use lariat_engine::SearchError;

use super::invocation::Invocation;
use crate::file::{Encoding, Format, ReadError, SaveError, Stamp, Unmappable};
use crate::search::recipe::StepError;
use crate::search::walk::FileProblem;
use crate::search::{Finder, Matches, Origin, ReplaceError};
use crate::syntax::Language;

pub struct Piece<'a> {
    pub invocation: &'a Invocation,
    pub path: &'a Path,
    pub text: &'a str,
    pub format: &'a Format,
    pub origin: Origin,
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
    pub fn matches<'a>(&'a self, finder: &'a Finder) -> Matches<'a, str> {
        let cancel = self.invocation.progress.token();
        finder
            .matches_in(self.text, self.format, self.language.as_ref(), cancel)
            .with_origin(self.origin.clone())
    }
}

/// What a command makes of a piece.
#[derive(Default)]
pub struct Rendered {
    pub output: Vec<u8>,
    /// So many bytes at the start of `output` only set it apart from earlier output, if there is any.
    pub leading_separator: usize,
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
    Replace(#[from] ReplaceError),
    #[error(transparent)]
    Step(#[from] StepError),
    #[error(transparent)]
    Encode(#[from] Unmappable),
    #[error(transparent)]
    Save(#[from] SaveError),
    #[error("its language is unknown, so scopes cannot be found: name one with --language")]
    UnknownLanguage,
    #[error("it turns out to be {0}, after UTF-8 was written: name it with --encoding")]
    NotUtf8AfterAll(Encoding),
}

impl InputError {
    pub fn in_file(self, path: &Path) -> FileProblem {
        match self {
            InputError::Replace(error) => error.in_file(path),
            InputError::Step(error) => error.in_file(path),
            other => FileProblem::new(path, other),
        }
    }
}
