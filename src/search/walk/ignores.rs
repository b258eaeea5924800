//! The ignore rules in force in one folder.
//!
//! `.ignore` files come first, and hide tracked files too. Git's rules follow: each `.gitignore` from the nearest
//! up to the top of the repository, then `info/exclude`, then `core.excludesFile`. The first file that has a
//! matching line decides, by the last such line. A file that git tracks is exempt from git's rules.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gix_glob::pattern::Case;
use gix_glob::{Pattern, wildmatch};
use ignore::gitignore::Gitignore;

use super::filter::EntryKind;
use super::git_config::GitConfig;
use super::repository::GitRepository;
use super::{FileProblem, git_file, git_path};

/// What the rules make of a file or a folder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Included,
    /// Git ignores it, but tracks it or something in it. Nothing else in it counts.
    OnlyTracked,
    Ignored,
}

/// Clones are cheap.
#[derive(Clone, Default)]
pub struct Ignores {
    /// In both lists the last has the first say.
    ignore_files: Vec<Arc<Gitignore>>,
    git_rules: Vec<Arc<GitRules>>,
    repository: Option<Arc<GitRepository>>,
}

impl Ignores {
    /// The rules that a folder gets from those above it.
    pub fn above(folder: &Path) -> Ignores {
        let mut ancestors: Vec<&Path> = folder.ancestors().skip(1).collect();
        ancestors.reverse();
        // Outside a repository the user's own excludes still apply. A repository replaces them with its own.
        let excludes = GitConfig::of_user().excludes_file(folder);
        let rules = excludes.and_then(|file| GitRules::read(&file, folder));
        let start = Ignores {
            git_rules: rules.into_iter().collect(),
            ..Ignores::default()
        };
        ancestors.into_iter().fold(start, |ignores, above| {
            ignores.within(above, |name| above.join(name).exists())
        })
    }

    /// Adds a folder's own rules. `has` tells whether it holds a name.
    pub fn within(mut self, folder: &Path, has: impl Fn(&str) -> bool) -> Ignores {
        if has(".git") {
            let repository = GitRepository::at(folder);
            let files = repository.exclude_files();
            let read = |file: &PathBuf| GitRules::read(file, folder);
            self.git_rules = files.iter().filter_map(read).collect();
            self.repository = Some(Arc::new(repository));
        }
        if has(".gitignore") {
            let file = folder.join(".gitignore");
            // Git follows no link here.
            if self.repository.is_none() || !file.is_symlink() {
                self.git_rules.extend(GitRules::read(&file, folder));
            }
        }
        if has(".ignore") && folder.join(".ignore").is_file() {
            // A bad line costs only itself, as in git.
            let (rules, _bad_lines) = Gitignore::new(folder.join(".ignore"));
            self.ignore_files.push(Arc::new(rules));
        }
        self
    }

    /// The standing of a name in a folder, given that of the folder.
    pub fn judge(&self, folder: &Path, name: &OsStr, kind: EntryKind, outer: Standing) -> Standing {
        if self.ignore_files.is_empty() && self.git_rules.is_empty() {
            return Standing::Included;
        }
        let path = folder.join(name);
        let mut verdicts = self.ignore_files.iter().rev();
        let verdict = verdicts.find_map(|rules| {
            let found = rules.matched(&path, kind == EntryKind::Folder);
            (!found.is_none()).then(|| found.is_ignore())
        });
        match verdict {
            Some(true) => return Standing::Ignored,
            Some(false) => return Standing::Included,
            None => {}
        }
        if outer == Standing::Included && !self.git_ignores(&path, kind) {
            return Standing::Included;
        }
        match &self.repository {
            Some(repository) if repository.tracks(&path, kind) => Standing::OnlyTracked,
            _ => Standing::Ignored,
        }
    }

    fn git_ignores(&self, path: &Path, kind: EntryKind) -> bool {
        let case = match &self.repository {
            Some(repository) if repository.ignores_case() => Case::Fold,
            _ => Case::Sensitive,
        };
        let mut nearest_first = self.git_rules.iter().rev();
        let line = nearest_first.find_map(|rules| rules.last_match(path, kind, case));
        line.is_some_and(|pattern| !pattern.is_negative())
    }

    /// Says, once, that the repository's index could not be read.
    pub fn take_problem(&self) -> Option<FileProblem> {
        self.repository.as_ref()?.take_problem()
    }
}

/// The lines of one file in .gitignore's syntax.
struct GitRules {
    /// The folder that its patterns start from.
    base: PathBuf,
    lines: Vec<GitRule>,
}

struct GitRule {
    pattern: Pattern,
    /// The byte that every matching path ends in, in lower case, if there is one. It rules out most paths at once.
    last_byte: Option<u8>,
}

impl GitRule {
    fn parse(line: &[u8]) -> Option<GitRule> {
        let pattern = Pattern::from_bytes(line)?;
        let last_byte = match pattern.text.last() {
            Some(b'*' | b'?' | b']') | None => None,
            Some(literal) => Some(literal.to_ascii_lowercase()),
        };
        Some(GitRule { pattern, last_byte })
    }
}

impl GitRules {
    /// `None` if the file has no rules, or cannot be read.
    fn read(file: &Path, base: &Path) -> Option<Arc<GitRules>> {
        let bytes = git_file::read(file)?;
        let lines: Vec<GitRule> = bytes
            .split(|&byte| byte == b'\n')
            .filter(|line| !line.starts_with(b"#"))
            .map(|line| without_trailing_spaces(line.strip_suffix(b"\r").unwrap_or(line)))
            .filter_map(GitRule::parse)
            .collect();
        let base = base.to_owned();
        (!lines.is_empty()).then(|| Arc::new(GitRules { base, lines }))
    }

    fn last_match(&self, path: &Path, kind: EntryKind, case: Case) -> Option<&Pattern> {
        let path = git_path(path.strip_prefix(&self.base).ok()?);
        let name_start = memchr::memrchr(b'/', &path).map(|slash| slash + 1);
        let last_byte = path.last().map(u8::to_ascii_lowercase);
        let may_match = |rule: &&GitRule| rule.last_byte.is_none() || rule.last_byte == last_byte;
        let mut candidates = self
            .lines
            .iter()
            .filter(may_match)
            .map(|rule| &rule.pattern);
        candidates.rfind(|pattern| {
            pattern.matches_repo_relative_path(
                path.as_slice().into(),
                name_start,
                Some(kind == EntryKind::Folder),
                case,
                wildmatch::Mode::NO_MATCH_SLASH_LITERAL,
            )
        })
    }
}

/// A space after a backslash stays.
fn without_trailing_spaces(line: &[u8]) -> &[u8] {
    let spaces = line.iter().rev().take_while(|&&byte| byte == b' ').count();
    let body = &line[..line.len() - spaces];
    let backslashes = body.iter().rev().take_while(|&&byte| byte == b'\\').count();
    if spaces > 0 && backslashes % 2 == 1 {
        &line[..=body.len()]
    } else {
        body
    }
}
