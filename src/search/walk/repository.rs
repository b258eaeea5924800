//! What a walk needs of a git repository: where its exclude files are, and which files it tracks.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use parking_lot::Mutex;

use super::filter::EntryKind;
use super::git_config::GitConfig;
use super::git_index::tracked_paths;
use super::{FileProblem, git_file, git_path};
use crate::file::resolve;
use crate::platform;

/// The top of the working tree that an absolute path is in.
pub fn repository_top(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(".git").exists())
}

pub struct GitRepository {
    top: PathBuf,
    /// It holds the index. For a submodule or a linked working tree it is not `top/.git`.
    pub(super) git_dir: PathBuf,
    /// It holds what all working trees share.
    pub(super) common_dir: PathBuf,
    pub(super) config: GitConfig,
    /// Sorted, and in lower case if case is ignored. Read only once a rule has matched.
    tracked: OnceLock<Vec<Vec<u8>>>,
    problem: Mutex<Option<FileProblem>>,
}

impl GitRepository {
    /// `top` holds a `.git`. Whatever is missing from that counts as empty.
    pub fn at(top: &Path) -> GitRepository {
        let dot_git = top.join(".git");
        let git_dir = pointer(&dot_git, "gitdir:").unwrap_or(dot_git);
        let common_dir = pointer(&git_dir.join("commondir"), "").unwrap_or(git_dir.clone());
        GitRepository {
            top: top.to_owned(),
            config: GitConfig::of_repository(&git_dir, &common_dir),
            git_dir,
            common_dir,
            tracked: OnceLock::new(),
            problem: Mutex::default(),
        }
    }

    /// The later has the first say.
    pub fn exclude_files(&self) -> Vec<PathBuf> {
        let configured = self.config.excludes_file(&self.top);
        let own = self.common_dir.join("info/exclude");
        configured.into_iter().chain([own]).collect()
    }

    pub fn ignores_case(&self) -> bool {
        self.config.ignores_case
    }

    /// Whether the index has this file, this submodule, or anything in this folder.
    pub fn tracks(&self, path: &Path, kind: EntryKind) -> bool {
        let Ok(inside) = path.strip_prefix(&self.top) else {
            return false;
        };
        let tracked = self.tracked.get_or_init(|| self.read_index());
        let mut name = git_path(inside);
        if self.ignores_case() {
            name.make_ascii_lowercase();
        }
        if tracked.binary_search(&name).is_ok() {
            return true;
        }
        name.push(b'/');
        let next = tracked.get(tracked.partition_point(|other| *other < name));
        kind == EntryKind::Folder && next.is_some_and(|next| next.starts_with(&name))
    }

    pub fn take_problem(&self) -> Option<FileProblem> {
        self.problem.lock().take()
    }

    fn read_index(&self) -> Vec<Vec<u8>> {
        let read = tracked_paths(&self.git_dir, self.config.hash_bytes);
        let mut paths = read.unwrap_or_else(|error| {
            let cause = format!("{error}, so tracked files that git ignores are not searched");
            *self.problem.lock() = Some(FileProblem::new(&self.git_dir.join("index"), cause));
            Vec::new()
        });
        if self.ignores_case() {
            for path in &mut paths {
                path.make_ascii_lowercase();
            }
        }
        paths.sort_unstable();
        paths
    }
}

/// The path that a one-line file holds after `prefix`, taken from the file's own folder.
fn pointer(file: &Path, prefix: &str) -> Option<PathBuf> {
    let bytes = git_file::read(file)?;
    let path = platform::path_from_bytes(bytes.strip_prefix(prefix.as_bytes())?.trim_ascii());
    Some(resolve(&file.parent()?.join(path)))
}
