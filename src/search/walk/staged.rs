//! A file's content as git's index has it.
//!
//! The index is read here. Only unpacking the object is left to `git`, which runs in an empty repository
//! of our own that borrows the real one's objects. So it never sees the real one's configuration, and no
//! hook, filter, monitor or remote of that can make it run a program.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::git_index::staged_object;
use super::git_path;
use super::repository::{GitRepository, repository_top};
use crate::file;
use crate::platform::terminal;
use crate::text::Progress;

const SHA1_HEX_DIGITS: usize = 40;
const SHA256_CONFIG: &str =
    "[core]\nrepositoryformatversion = 1\n[extensions]\nobjectformat = sha256\n";
/// How an object starts that a filter has made of the file. It is not an earlier version of the text.
const FILTERED: [&[u8]; 2] = [b"version https://git-lfs", b"\0GITCRYPT"];

/// A file in a working tree, which the index may or may not have.
pub struct StagedFile {
    repository: GitRepository,
    /// From the top of the working tree.
    name: Vec<u8>,
}

impl StagedFile {
    /// `None` if the path, which is absolute, is in no working tree.
    pub fn at(path: &Path) -> Option<StagedFile> {
        let top = repository_top(path.parent()?)?;
        Some(StagedFile {
            repository: GitRepository::at(top),
            name: git_path(path.strip_prefix(top).ok()?),
        })
    }

    /// The file that changes whenever anything is staged.
    pub fn index_path(&self) -> PathBuf {
        self.repository.git_dir.join("index")
    }

    /// `None` if the file is not tracked, is over `max_bytes`, or cannot be had.
    pub fn content(&self, max_bytes: usize, progress: &Progress) -> Option<Vec<u8>> {
        let repository = &self.repository;
        let id = staged_object(
            &repository.git_dir,
            repository.config.hash_bytes,
            &self.name,
        )?;
        let scratch = empty_repository(&id).ok()?;
        let mut git = Command::new("git");
        let inherited = std::env::vars_os().map(|(name, _)| name);
        for name in inherited.filter(|name| name.as_encoded_bytes().starts_with(b"GIT_")) {
            git.env_remove(name);
        }
        git.args(["cat-file", "blob", &id])
            .current_dir(scratch.path())
            .env("GIT_DIR", scratch.path())
            .env(
                "GIT_OBJECT_DIRECTORY",
                repository.common_dir.join("objects"),
            )
            .env("GIT_CONFIG_NOSYSTEM", "1")
            .env("GIT_CONFIG_GLOBAL", scratch.path().join("config"));
        terminal::put_in_own_group(&mut git);
        let content = file::output_of(git, Vec::new(), max_bytes, progress).ok()?;
        let is_filtered = FILTERED.iter().any(|start| content.starts_with(start));
        (!is_filtered).then_some(content)
    }
}

/// The least that git takes for a repository whose objects have names like `id`.
fn empty_repository(id: &str) -> std::io::Result<tempfile::TempDir> {
    let folder = tempfile::Builder::new().prefix("lariat-git-").tempdir()?;
    let is_sha1 = id.len() == SHA1_HEX_DIGITS;
    fs::create_dir(folder.path().join("refs"))?;
    fs::write(folder.path().join("HEAD"), "ref: refs/heads/none\n")?;
    fs::write(
        folder.path().join("config"),
        if is_sha1 { "" } else { SHA256_CONFIG },
    )?;
    Ok(folder)
}
