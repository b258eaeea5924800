//! Find and replace across a folder, for the editor: results to look through, then the chosen ones applied.

use std::collections::{HashMap, HashSet};
use std::convert::Infallible;
use std::ffi::OsStr;
use std::path::PathBuf;

use lariat_engine::SearchError;

pub use super::hits::{FileResult, Hit};
use super::journal::{Journal, JournalError, Report, Rewrite};
use super::walk::{FileProblem, GlobError, Walk, WalkedFile};
use super::{Caveat, Caveats, Finder, Subject, in_order};
use crate::file::{
    BinaryFiles, Decoded, Opened, ReadError, Reading, SaveError, Unmappable, decode, resolve,
};
use crate::syntax::Languages;
use crate::text::{Change, Progress, Text};

/// A search of a project's files.
pub struct ProjectSearch {
    pub walk: Walk,
    pub finder: Finder,
    /// The open buffers, by `file::resolve`d path. They are searched in place of their files.
    pub buffers: HashMap<PathBuf, Subject>,
    pub languages: Languages,
}

/// Why one file could not be searched or changed.
#[derive(Debug, thiserror::Error)]
enum FileError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Search(#[from] SearchError),
    #[error(transparent)]
    Encode(#[from] Unmappable),
    #[error(transparent)]
    Save(#[from] SaveError),
    #[error("it has changed since the search")]
    Changed,
}

/// What the search made of one file.
struct Searched {
    result: Option<FileResult>,
    caveats: Vec<Caveat>,
}

impl ProjectSearch {
    /// Gives `sink` each file that has matches or a problem, in the walk's order, until all are done or
    /// `progress`, which counts files, is cancelled.
    pub fn run(
        &self,
        progress: &Progress,
        mut sink: impl FnMut(Result<FileResult, FileProblem>) + Send,
    ) -> Result<Caveats, GlobError> {
        // Resolving a path is slow, so it is done only for a file that has a buffer's name.
        let buffer_names: HashSet<Option<&OsStr>> =
            self.buffers.keys().map(|path| path.file_name()).collect();
        let search = |file: Result<WalkedFile, FileProblem>| {
            let file = file?;
            let may_be_open = file.is_named || buffer_names.contains(&file.path.file_name());
            let buffer = may_be_open.then(|| self.buffers.get(&resolve(&file.path)));
            let searched = match buffer.flatten() {
                Some(buffer) => self.search_text(&file, buffer, progress),
                None => self.search_file(&file, progress),
            };
            match searched {
                Ok(searched) => Ok((file.path, searched)),
                Err(error) => Err(FileProblem::new(&file.path, error)),
            }
        };
        let mut caveats = Caveats::default();
        let deliver = |searched: Result<(PathBuf, Searched), FileProblem>| {
            if progress.is_cancelled() {
                return Err(SearchError::Cancelled);
            }
            progress.advance(1);
            match searched {
                Ok((path, searched)) => {
                    for caveat in searched.caveats {
                        caveats.add(&path, caveat);
                    }
                    if let Some(result) = searched.result {
                        sink(Ok(result));
                    }
                }
                Err(problem) => sink(Err(problem)),
            }
            Ok(())
        };
        progress.begin(0);
        let files = self.walk.files()?.chain(self.buffers_without_files());
        let _cancelled = in_order(files, search, deliver);
        Ok(caveats)
    }

    /// The walk cannot meet a buffer whose file is new or has been deleted.
    fn buffers_without_files(&self) -> Vec<Result<WalkedFile, FileProblem>> {
        let is_wanted = |path: &&PathBuf| !path.exists() && self.walk.would_take(path);
        let mut paths: Vec<_> = self.buffers.keys().filter(is_wanted).cloned().collect();
        paths.sort();
        let file = |path| {
            Ok(WalkedFile {
                path,
                is_named: true,
            })
        };
        paths.into_iter().map(file).collect()
    }

    fn search_text(
        &self,
        file: &WalkedFile,
        subject: &Subject,
        progress: &Progress,
    ) -> Result<Searched, FileError> {
        let result = FileResult::of(file.path.clone(), &self.finder, subject, progress.token())?;
        Ok(Searched {
            result,
            caveats: Vec::new(),
        })
    }

    fn search_file(&self, file: &WalkedFile, progress: &Progress) -> Result<Searched, FileError> {
        let binary_files = file.binary_files(BinaryFiles::Skip);
        let content = match file.open()?.content(None, binary_files)? {
            Reading::Whole(content) => content,
            Reading::Skipped(kind) => {
                return Ok(Searched {
                    result: None,
                    caveats: vec![Caveat::Skipped(kind)],
                });
            }
        };
        let Decoded { text, format } = content.decode();
        let mut caveats = self.finder.caveats(&text, &format, None);
        let mut language = None;
        if self.finder.is_scoped() {
            language = self.languages.detect(Some(&file.path), &text);
            caveats.extend(
                self.finder
                    .scope_caveat(&text, language.as_ref(), progress.token()),
            );
        } else {
            // Most files have no match, and are spared being made into a rope.
            let mut matches = self
                .finder
                .matches_in(&text, &format, None, progress.token());
            if matches.next()?.is_none() {
                return Ok(Searched {
                    result: None,
                    caveats,
                });
            }
        }
        let subject = Subject {
            text: Text::from(&*text),
            ending: format.ending,
            mixed: format.mixed,
            language,
        };
        let searched = self.search_text(file, &subject, progress)?;
        Ok(Searched {
            caveats,
            ..searched
        })
    }
}

/// A file's matches, and which of them the user wants replaced.
#[derive(Clone, Copy)]
pub struct Chosen<'a> {
    pub result: &'a FileResult,
    pub ticked: &'a [bool],
}

impl Chosen<'_> {
    pub fn count(&self) -> usize {
        self.ticked.iter().filter(|&&is_ticked| is_ticked).count()
    }

    /// The change that replaces the ticked matches, for a text of which the result `is_current`.
    pub fn change(&self) -> Change {
        let mut change = Change::default();
        for (hit, &is_ticked) in self.result.hits().zip(self.ticked) {
            if is_ticked && let Some(replacement) = hit.replacement {
                change.replace(hit.range, replacement);
            }
        }
        change
    }

    fn stage(&self, journal: &Journal) -> Result<(), FileError> {
        let opened = Opened::at(&self.result.path)?;
        let old = opened.read()?;
        let Decoded { text, format } = decode(&old, None);
        let text = Text::from(&*text);
        if !self.result.is_current(&text) {
            return Err(FileError::Changed);
        }
        Ok(journal.stage(Rewrite {
            path: &self.result.path,
            stamp: opened.stamp(),
            old: &old,
            new: format.encode(text.apply(&self.change()).to_string())?,
            matches: self.count(),
        })?)
    }
}

/// Replaces the ticked matches in files on disk, as one step to undo. If cancelled, it changes nothing.
pub fn apply(
    files: &[Chosen],
    journal: Journal,
    progress: &Progress,
) -> Result<Report, JournalError> {
    progress.begin(files.len() as u64);
    let wanted = files
        .iter()
        .filter(|chosen| chosen.count() > 0)
        .take_while(|_| !progress.is_cancelled());
    let stage = |chosen: &Chosen| {
        progress.advance(1);
        let error = chosen.stage(&journal).err()?;
        Some(FileProblem::new(&chosen.result.path, error))
    };
    let mut problems = Vec::new();
    let Ok(()) = in_order(wanted, stage, |problem| {
        problems.extend(problem);
        Ok::<_, Infallible>(())
    });
    Ok(journal.commit(progress)?.with_problems(problems))
}
