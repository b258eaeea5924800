//! Which files a search of folders sees, in an order that is the same every time.
//!
//! In a repository they are the files that `git ls-files --cached --others --exclude-standard` lists. Git is never
//! run to find that out, since a repository's configuration can make it run any program.

mod filter;
mod git_config;
mod git_file;
mod git_index;
mod ignores;
mod repository;
mod staged;
mod traversal;

use std::collections::HashSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lariat_engine::Regex;

use crate::file::{BinaryFiles, Opened, ReadError, resolve};
use crate::text::Line;
pub use filter::GlobError;
use filter::{EntryKind, Filter};
pub use repository::repository_top;
pub use staged::StagedFile;
use traversal::Traversal;

#[derive(Clone, Default)]
pub struct Walk {
    /// Folders, and files, which no filter applies to.
    pub roots: Vec<PathBuf>,
    /// As in .gitignore. With any plain one a file must match one; one that starts with `!` excludes.
    pub globs: Vec<String>,
    /// On the path from the root, with `/` between its parts.
    pub include: Vec<Regex>,
    pub exclude: Vec<Regex>,
    /// Whether names that start with a dot count. `.git` never does.
    pub hidden: bool,
    /// Whether to disregard .gitignore and .ignore files.
    pub no_ignore: bool,
    pub file_test: Option<FileTest>,
}

/// Says by its path whether a file in a folder is wanted.
pub type FileTest = Arc<dyn Fn(&Path) -> bool + Send + Sync>;

pub struct WalkedFile {
    pub path: PathBuf,
    /// Whether it is a root itself, rather than found in a folder.
    pub is_named: bool,
}

impl WalkedFile {
    pub fn open(&self) -> Result<Opened, ReadError> {
        if self.is_named {
            Opened::at(&self.path)
        } else {
            Opened::listed(&self.path)
        }
    }

    /// A named file is always read. Any other follows the rule `in_folders`.
    pub fn binary_files(&self, in_folders: BinaryFiles) -> BinaryFiles {
        if self.is_named {
            BinaryFiles::Read
        } else {
            in_folders
        }
    }
}

/// What went wrong with one file. It does not stop the others.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{}: {cause}", .path.display(), self.line_suffix())]
pub struct FileProblem {
    pub path: PathBuf,
    pub line: Option<Line>,
    pub cause: String,
}

impl FileProblem {
    pub fn new(path: &Path, cause: impl Display) -> FileProblem {
        FileProblem {
            path: path.to_owned(),
            line: None,
            cause: cause.to_string(),
        }
    }

    /// What follows the file's name: `:12`, or nothing.
    pub fn line_suffix(&self) -> String {
        self.line
            .map(|line| format!(":{}", line.number()))
            .unwrap_or_default()
    }
}

type Files = Box<dyn Iterator<Item = Result<WalkedFile, FileProblem>> + Send>;

impl Walk {
    /// Each file once, found as they are asked for. Links inside folders are not followed.
    pub fn files(&self) -> Result<Files, GlobError> {
        filter::check_globs(&self.globs)?;
        let mut walk = self.clone();
        let roots = std::mem::take(&mut walk.roots);
        let may_overlap = roots.len() > 1;
        let files = roots.into_iter().flat_map(move |root| walk.files_of(root));
        if !may_overlap {
            return Ok(Box::new(files));
        }
        let mut seen = HashSet::new();
        Ok(Box::new(files.filter(move |file| match file {
            Ok(file) => seen.insert(resolve(&file.path)),
            Err(_) => true,
        })))
    }

    /// Whether a file at this resolved path would be under a root and pass the filters, ignore files aside.
    pub fn would_take(&self, path: &Path) -> bool {
        self.roots.iter().any(|root| {
            let (Ok(inside), Ok(filter)) =
                (path.strip_prefix(resolve(root)), Filter::new(self, root))
            else {
                return false;
            };
            let mut folders = inside
                .ancestors()
                .skip(1)
                .filter(|folder| folder.file_name().is_some());
            inside.iter().all(|name| filter.allows_name(name))
                && filter.allows(inside, EntryKind::File)
                && folders.all(|folder| filter.allows(folder, EntryKind::Folder))
        })
    }

    fn files_of(&self, root: PathBuf) -> Files {
        if !root.is_dir() {
            return Box::new(std::iter::once(Ok(WalkedFile {
                path: root,
                is_named: true,
            })));
        }
        match Filter::new(self, &root) {
            Ok(filter) => Box::new(Traversal::new(root, filter)),
            Err(error) => Box::new(std::iter::once(Err(FileProblem::new(&root, error)))),
        }
    }
}

/// A path as git writes it: bytes, with `/` between its parts.
fn git_path(path: &Path) -> Vec<u8> {
    let parts: Vec<_> = path.iter().map(|part| part.as_encoded_bytes()).collect();
    parts.join(&b'/')
}
