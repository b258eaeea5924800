//! Find and replace across a folder, for the editor: results to look through, then the chosen ones applied.

use std::collections::HashMap;
use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lariat_engine::{SearchError, Variable};

pub use super::hits::{FileResult, FileRow, Hit};
use super::journal::{Journal, JournalError, Report, Rewrite};
use super::walk::{FileProblem, GlobError, Walk, WalkedFile};
use super::{Caveat, Caveats, Finder, ReplaceError, Subject, Threads, in_order, in_order_on};
use crate::file::{
    BinaryFiles, Decoded, Format, NonText, Opened, ReadError, Reading, SaveError, Unmappable,
    decode, fingerprint, resolve,
};
use crate::syntax::Languages;
use crate::text::{Change, Progress, Text};

/// The texts of a project.
pub struct ProjectFiles {
    pub walk: Walk,
    /// `$path` starts here.
    pub folder: PathBuf,
    /// The open buffers, by `file::resolve`d path. They stand in for their files.
    pub buffers: HashMap<PathBuf, Subject>,
    pub languages: Languages,
}

/// One of them.
pub enum Read {
    Buffer(Subject),
    File(Subject, Format),
    Skipped(NonText),
}

pub struct ProjectSearch {
    pub files: ProjectFiles,
    pub finder: Finder,
    /// How many lines are kept on each side of a match.
    pub context_lines: usize,
}

/// Why one file could not be searched or changed.
#[derive(Debug, thiserror::Error)]
enum FileError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Search(#[from] ReplaceError),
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

impl ProjectFiles {
    /// Those of the walk, and then the buffers that it cannot meet, because their files are new or have been deleted.
    pub fn files(
        &self,
    ) -> Result<impl Iterator<Item = Result<WalkedFile, FileProblem>> + Send, GlobError> {
        let is_wanted = |path: &&PathBuf| !path.exists() && self.walk.would_take(path);
        let mut paths: Vec<_> = self.buffers.keys().filter(is_wanted).cloned().collect();
        paths.sort();
        let file = |path| {
            Ok(WalkedFile {
                path,
                is_named: true,
            })
        };
        Ok(self.walk.files()?.chain(paths.into_iter().map(file)))
    }

    pub fn read(&self, file: &WalkedFile) -> Result<Read, ReadError> {
        if let Some(buffer) = self.buffer(file) {
            return Ok(Read::Buffer(buffer));
        }
        Ok(
            match file
                .open()?
                .content(None, file.binary_files(BinaryFiles::Skip))?
            {
                Reading::Skipped(kind) => Read::Skipped(kind),
                Reading::Whole(content) => {
                    let Decoded { text, format } = content.decode();
                    let language = self.languages.detect(Some(&file.path), &text);
                    let subject = Subject::new(
                        Text::from(&*text),
                        &format,
                        language,
                        &self.name(&file.path),
                    );
                    Read::File(subject, format)
                }
            },
        )
    }

    fn buffer(&self, file: &WalkedFile) -> Option<Subject> {
        // Resolving a path is slow, so it is done only for a file that has a buffer's name.
        let has_its_name = |open: &PathBuf| open.file_name() == file.path.file_name();
        if !file.is_named && !self.buffers.keys().any(has_its_name) {
            return None;
        }
        let mut subject = self.buffers.get(&resolve(&file.path))?.clone();
        subject.origin.path = self.name(&file.path).into();
        Some(subject)
    }

    fn name(&self, path: &Path) -> String {
        path.strip_prefix(&self.folder)
            .unwrap_or(path)
            .to_string_lossy()
            .into_owned()
    }
}

impl ProjectSearch {
    /// Gives `sink` each file that has matches or a problem, in the walk's order, until all are done or
    /// `progress`, which counts files, is cancelled.
    pub fn run(
        &self,
        progress: &Progress,
        mut sink: impl FnMut(Result<FileResult, FileProblem>) + Send,
    ) -> Result<Caveats, GlobError> {
        let threads = if self.finder.uses(Variable::Serial) {
            Threads::One
        } else {
            Threads::AllCores
        };
        let matches_so_far = AtomicUsize::new(0);
        let search = |file: Result<WalkedFile, FileProblem>| {
            let file = file?;
            let earlier_matches = matches_so_far.load(Relaxed);
            let searched = match self.files.buffer(&file) {
                Some(buffer) => self.search_text(&file, buffer, earlier_matches, progress),
                None => self.search_file(&file, earlier_matches, progress),
            };
            match searched {
                Ok(searched) => Ok((file.path, searched)),
                Err(FileError::Search(error)) => Err(error.in_file(&file.path)),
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
                        matches_so_far.fetch_add(result.hit_count(), Relaxed);
                        sink(Ok(result));
                    }
                }
                Err(problem) => sink(Err(problem)),
            }
            Ok(())
        };
        progress.begin(0);
        let _cancelled = in_order_on(threads, self.files.files()?, search, deliver);
        Ok(caveats)
    }

    fn search_text(
        &self,
        file: &WalkedFile,
        mut subject: Subject,
        earlier_matches: usize,
        progress: &Progress,
    ) -> Result<Searched, FileError> {
        subject.origin.matches_in_earlier_files = earlier_matches;
        let mut result =
            FileResult::of(file.path.clone(), &self.finder, &subject, progress.token())?;
        if let Some(result) = &mut result {
            result.add_context(self.context_lines, &subject.text);
        }
        Ok(Searched {
            result,
            caveats: Vec::new(),
        })
    }

    fn search_file(
        &self,
        file: &WalkedFile,
        earlier_matches: usize,
        progress: &Progress,
    ) -> Result<Searched, FileError> {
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
            language = self.files.languages.detect(Some(&file.path), &text);
            caveats.extend(
                self.finder
                    .scope_caveat(&text, language.as_ref(), progress.token()),
            );
        } else {
            // Most files have no match, and are spared being made into a rope.
            let mut matches = self
                .finder
                .matches_in(&text, &format, None, progress.token());
            if matches.next().map_err(ReplaceError::from)?.is_none() {
                return Ok(Searched {
                    result: None,
                    caveats,
                });
            }
        }
        let subject = Subject::new(
            Text::from(&*text),
            &format,
            language,
            &self.files.name(&file.path),
        );
        let searched = self.search_text(file, subject, earlier_matches, progress)?;
        Ok(Searched {
            caveats,
            ..searched
        })
    }
}

/// A change to one text, which holds only for the text that it was worked out from.
#[derive(Clone)]
pub struct FileEdit {
    pub path: PathBuf,
    pub fingerprint: u128,
    pub change: Change,
    /// Set if the text is to be stored in another way.
    pub format: Option<Format>,
    /// Of the matches that it replaces, or the like.
    pub count: usize,
}

impl FileEdit {
    pub fn is_for(&self, text: &Text) -> bool {
        fingerprint(text, text.len()) == self.fingerprint
    }

    fn stage(&self, journal: &Journal) -> Result<(), FileError> {
        let opened = Opened::at(&self.path)?;
        let old = opened.read()?;
        let Decoded { text, format } = decode(&old, None);
        let text = Text::from(&*text);
        if !self.is_for(&text) {
            return Err(FileError::Changed);
        }
        let format = self.format.as_ref().unwrap_or(&format);
        Ok(journal.stage(Rewrite {
            path: &self.path,
            stamp: opened.stamp(),
            old: &old,
            new: format.encode(text.apply(&self.change).to_string())?,
            matches: self.count,
        })?)
    }
}

/// Makes the edits in files on disk, as one step to undo. If cancelled, it changes nothing.
pub fn apply(
    edits: &[FileEdit],
    journal: Journal,
    progress: &Progress,
) -> Result<Report, JournalError> {
    progress.begin(edits.len() as u64);
    let wanted = edits
        .iter()
        .filter(|edit| edit.count > 0 || edit.format.is_some())
        .take_while(|_| !progress.is_cancelled());
    let stage = |edit: &FileEdit| {
        progress.advance(1);
        let error = edit.stage(&journal).err()?;
        Some(FileProblem::new(&edit.path, error))
    };
    let mut problems = Vec::new();
    let Ok(()) = in_order(wanted, stage, |problem| {
        problems.extend(problem);
        Ok::<_, Infallible>(())
    });
    Ok(journal.commit(progress)?.with_problems(problems))
}
