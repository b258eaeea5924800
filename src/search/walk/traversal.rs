//! Goes through one folder and those below it, depth first and in the order of their names.

use std::ffi::OsString;
use std::fs::{self, DirEntry};
use std::io;
use std::path::{Path, PathBuf};

use super::filter::{EntryKind, Filter};
use super::ignores::{Ignores, Standing};
use super::{FileProblem, WalkedFile};
use crate::file::{reason, resolve};
use crate::platform::OutputFile;

pub struct Traversal {
    /// As the user gave it; empty for `.`, so that no path starts with `./`.
    root: PathBuf,
    real_root: PathBuf,
    filter: Filter,
    /// Searching the file that the results go to would never end.
    output: Option<OutputFile>,
    /// What is still to be visited, the next last.
    stack: Vec<Upcoming>,
}

enum Upcoming {
    File(PathBuf),
    Folder(Subfolder),
    Problem(FileProblem),
}

struct Subfolder {
    /// The path from the root.
    inside: PathBuf,
    /// The rules of the folders above it.
    ignores: Ignores,
    standing: Standing,
}

impl Traversal {
    pub fn new(root: PathBuf, filter: Filter) -> Traversal {
        let real_root = resolve(&root);
        let ignores = if filter.reads_ignore_files {
            Ignores::above(&real_root)
        } else {
            Ignores::default()
        };
        // A folder that the user names is searched even if it is ignored.
        let top = Subfolder {
            inside: PathBuf::new(),
            ignores,
            standing: Standing::Included,
        };
        let is_here = root == Path::new(".");
        Traversal {
            root: if is_here { PathBuf::new() } else { root },
            real_root,
            filter,
            output: OutputFile::of_process(),
            stack: vec![Upcoming::Folder(top)],
        }
    }

    fn enter(&mut self, folder: Subfolder) -> io::Result<()> {
        let real_path = self.real_root.join(&folder.inside);
        let mut entries: Vec<(OsString, DirEntry)> = fs::read_dir(&real_path)?
            .map(|entry| entry.map(|entry| (entry.file_name(), entry)))
            .collect::<io::Result<_>>()?;
        entries.sort_unstable_by(|(left, _), (right, _)| right.cmp(left));

        let mut ignores = folder.ignores;
        let mut standing = folder.standing;
        if self.filter.reads_ignore_files {
            let has = |wanted: &str| entries.iter().any(|(name, _)| name == wanted);
            ignores = ignores.within(&real_path, has);
            // A submodule is tracked as a whole, and has rules of its own.
            if has(".git") {
                standing = Standing::Included;
            }
        }
        for (name, entry) in entries {
            if !self.filter.allows_name(&name) {
                continue;
            }
            let inside = folder.inside.join(&name);
            let kind = match entry.file_type() {
                Ok(kind) if kind.is_dir() => EntryKind::Folder,
                Ok(kind) if kind.is_file() && !self.is_output(&entry) => EntryKind::File,
                Ok(_) => continue,
                Err(error) => {
                    self.stack
                        .push(Upcoming::Problem(self.problem(&inside, &error)));
                    continue;
                }
            };
            if !self.filter.allows(&inside, kind) {
                continue;
            }
            match (ignores.judge(&real_path, &name, kind, standing), kind) {
                (Standing::Ignored, _) => {}
                (_, EntryKind::File) => self.stack.push(Upcoming::File(inside)),
                (standing, EntryKind::Folder) => self.stack.push(Upcoming::Folder(Subfolder {
                    inside,
                    ignores: ignores.clone(),
                    standing,
                })),
            }
        }
        let unreadable = ignores.take_problem();
        self.stack.extend(unreadable.map(Upcoming::Problem));
        Ok(())
    }

    fn is_output(&self, entry: &DirEntry) -> bool {
        self.output.as_ref().is_some_and(|output| output.is(entry))
    }

    fn problem(&self, inside: &Path, error: &io::Error) -> FileProblem {
        let path: PathBuf = self.root.join(inside).components().collect();
        let is_here = path.as_os_str().is_empty();
        FileProblem::new(if is_here { Path::new(".") } else { &path }, reason(error))
    }
}

impl Iterator for Traversal {
    type Item = Result<WalkedFile, FileProblem>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.stack.pop()? {
                Upcoming::File(inside) => {
                    return Some(Ok(WalkedFile {
                        path: self.root.join(inside),
                        is_named: false,
                    }));
                }
                Upcoming::Problem(problem) => return Some(Err(problem)),
                Upcoming::Folder(folder) => {
                    let inside = folder.inside.clone();
                    if let Err(error) = self.enter(folder) {
                        return Some(Err(self.problem(&inside, &error)));
                    }
                }
            }
        }
    }
}
