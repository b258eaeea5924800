//! Which files a search of folders sees, in an order that is the same every time.

use std::collections::HashSet;
use std::fmt;
use std::path::{Path, PathBuf};

use ignore::overrides::{Override, OverrideBuilder};
use ignore::{DirEntry, WalkBuilder};
use lariat_engine::Regex;

use crate::file::{Opened, ReadError, is_temporary, reason, resolve};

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
}

pub struct Found {
    pub path: PathBuf,
    /// Whether it is a root itself, and so is searched even if it is binary.
    pub named: bool,
}

impl Found {
    pub fn open(&self) -> Result<Opened, ReadError> {
        if self.named {
            Opened::at(&self.path)
        } else {
            Opened::listed(&self.path)
        }
    }
}

/// What went wrong with one file. It does not stop the others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileProblem {
    pub path: PathBuf,
    pub cause: String,
}

impl FileProblem {
    pub fn new(path: &Path, cause: impl fmt::Display) -> FileProblem {
        FileProblem {
            path: path.to_owned(),
            cause: cause.to_string(),
        }
    }
}

impl fmt::Display for FileProblem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.path.display(), self.cause)
    }
}

impl Walk {
    /// Each file once, found as they are asked for. Links inside folders are not followed. The error is
    /// for a bad glob.
    pub fn files(
        &self,
    ) -> Result<impl Iterator<Item = Result<Found, FileProblem>> + Send + use<>, String> {
        let wanted = self.globs(false)?;
        let unwanted = self.globs(true)?;
        let (walk, mut seen) = (self.clone(), HashSet::new());
        let may_repeat = self.roots.len() > 1;
        let files = self.roots.clone().into_iter().flat_map(move |root| {
            let filter = Filter {
                root,
                walk: walk.clone(),
                wanted: wanted.clone(),
                unwanted: unwanted.clone(),
            };
            filter.files()
        });
        Ok(files.filter(move |found| {
            !may_repeat
                || found
                    .as_ref()
                    .map_or(true, |found| seen.insert(resolve(&found.path)))
        }))
    }

    fn globs(&self, negated: bool) -> Result<Override, String> {
        let mut builder = OverrideBuilder::new(".");
        for glob in self
            .globs
            .iter()
            .filter(|glob| glob.starts_with('!') == negated)
        {
            let glob = glob.strip_prefix('!').unwrap_or(glob);
            builder
                .add(
                    glob.strip_prefix('.')
                        .filter(|rest| rest.starts_with('/'))
                        .unwrap_or(glob),
                )
                .map_err(|error| error.to_string())?;
        }
        builder.build().map_err(|error| error.to_string())
    }
}

/// The walker's own globs would override .gitignore. These only narrow what it leaves.
#[derive(Clone)]
struct Filter {
    root: PathBuf,
    walk: Walk,
    wanted: Override,
    unwanted: Override,
}

impl Filter {
    fn files(self) -> Box<dyn Iterator<Item = Result<Found, FileProblem>> + Send> {
        let root = self.root.clone();
        if !root.is_dir() {
            return Box::new(
                [Ok(Found {
                    path: root,
                    named: true,
                })]
                .into_iter(),
            );
        }
        // The walker stops at the top of a repository only if it is told to require one. Otherwise a
        // .gitignore further up, such as one with `*` in a home folder, would hide the whole project.
        let is_in_repository = resolve(&root)
            .ancestors()
            .any(|folder| folder.join(".git").exists());
        let entries = WalkBuilder::new(&root)
            .standard_filters(!self.walk.no_ignore)
            .hidden(!self.walk.hidden)
            .require_git(is_in_repository)
            .skip_stdout(true)
            .sort_by_file_path(|a, b| a.as_os_str().cmp(b.as_os_str()))
            .filter_entry(move |entry| self.allows(entry))
            .build();
        let from_here = root == Path::new(".");
        Box::new(entries.filter_map(move |entry| match entry {
            Ok(entry) if !entry.file_type().is_some_and(|kind| kind.is_file()) => None,
            Ok(entry) if from_here => Some(Ok(Found {
                path: entry.path().strip_prefix(".").ok()?.to_owned(),
                named: false,
            })),
            Ok(entry) => Some(Ok(Found {
                path: entry.into_path(),
                named: false,
            })),
            Err(error) => problem(&error, &root).map(Err),
        }))
    }

    fn allows(&self, entry: &DirEntry) -> bool {
        // The walker's own test of hidden names gives way to a `!` line in an ignore file.
        let name = entry.file_name();
        if name.as_encoded_bytes().starts_with(b".")
            && (!self.walk.hidden || name == ".git" || is_temporary(name))
        {
            return false;
        }
        let Walk {
            globs,
            include,
            exclude,
            ..
        } = &self.walk;
        if globs.is_empty() && include.is_empty() && exclude.is_empty() {
            return true;
        }
        let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
        let inside = entry
            .path()
            .strip_prefix(&self.root)
            .unwrap_or(entry.path());
        // `src/*.c` is as natural for the root `src` as for its parent.
        let has = |globs: &Override| {
            [inside, entry.path()]
                .iter()
                .any(|path| globs.matched(path, is_folder).is_whitelist())
        };
        let mut name = inside
            .to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/");
        name.extend(is_folder.then_some('/'));
        let fits = |regexes: &[Regex]| {
            regexes
                .iter()
                .any(|regex| regex.is_match(&name) == Ok(true))
        };
        let is_wanted =
            (self.wanted.is_empty() || has(&self.wanted)) && (include.is_empty() || fits(include));
        (is_folder || is_wanted) && !has(&self.unwanted) && !fits(exclude)
    }
}

/// A bad line in an ignore file is no problem: git passes over it too.
fn problem(error: &ignore::Error, root: &Path) -> Option<FileProblem> {
    match error {
        ignore::Error::WithDepth { err, .. } => problem(err, root),
        ignore::Error::WithPath { path, err } => problem(err, path),
        // The walker wraps the system's error in one that repeats the path.
        ignore::Error::Io(error) => Some(FileProblem::new(root, reason(&error.kind().into()))),
        _ => None,
    }
}
