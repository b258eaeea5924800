//! The three settings of git's that a walk needs, read from the files that git reads.
//!
//! `include` and `includeIf "gitdir:…"` are followed. Other conditions count as false.

use std::env;
use std::path::{Path, PathBuf};

use gix_glob::wildmatch::Mode;

use super::git_file;
use crate::file::resolve;
use crate::platform;

/// How deep includes may nest, as in git.
const MAX_DEPTH: usize = 10;
/// Files that include each other many times over must not take long.
const MAX_FILES: usize = 100;
const SHA1_BYTES: usize = 20;
const SHA256_BYTES: usize = 32;

pub struct GitConfig {
    /// `core.ignoreCase`.
    pub ignores_case: bool,
    /// The length of an object's name, from `extensions.objectFormat`.
    pub hash_bytes: usize,
    /// `core.excludesFile`.
    excludes_file: Option<PathBuf>,
    git_dir: Option<PathBuf>,
    files_read: usize,
}

impl GitConfig {
    pub fn of_user() -> GitConfig {
        GitConfig::read(None, &[])
    }

    pub fn of_repository(git_dir: &Path, common_dir: &Path) -> GitConfig {
        let own = [common_dir.join("config"), git_dir.join("config.worktree")];
        GitConfig::read(Some(git_dir), &own)
    }

    /// A relative setting is taken from `top`.
    pub fn excludes_file(&self, top: &Path) -> Option<PathBuf> {
        Some(top.join(self.excludes_file.as_ref()?))
    }

    fn read(git_dir: Option<&Path>, own_files: &[PathBuf]) -> GitConfig {
        let mut config = GitConfig {
            ignores_case: false,
            hash_bytes: SHA1_BYTES,
            excludes_file: user_folder().map(|folder| folder.join("ignore")),
            git_dir: git_dir.map(Path::to_owned),
            files_read: 0,
        };
        for file in user_files().iter().chain(own_files) {
            config.apply(file, 0);
        }
        config
    }

    fn apply(&mut self, file: &Path, depth: usize) {
        self.files_read += 1;
        if depth > MAX_DEPTH || self.files_read > MAX_FILES {
            return;
        }
        let bytes = git_file::read(file).unwrap_or_default();
        let folder = file.parent().unwrap_or(file);
        for setting in ConfigParser::of(&bytes) {
            let value = setting.value.as_deref();
            let path = || expanded(value.unwrap_or_default());
            match (&*setting.section, &*setting.subsection, &*setting.key) {
                ("core", "", "ignorecase") => self.ignores_case = is_true(value),
                ("core", "", "excludesfile") => self.excludes_file = Some(path()),
                ("extensions", "", "objectformat") if value == Some(b"sha256") => {
                    self.hash_bytes = SHA256_BYTES;
                }
                ("include", "", "path") => self.apply(&folder.join(path()), depth + 1),
                ("includeif", condition, "path") if self.holds(condition, folder) => {
                    self.apply(&folder.join(path()), depth + 1);
                }
                _ => {}
            }
        }
    }

    /// `folder` is that of the file that has the condition.
    fn holds(&self, condition: &str, folder: &Path) -> bool {
        let (glob, case) = match condition.split_once(':') {
            Some(("gitdir", glob)) => (glob, Mode::empty()),
            Some(("gitdir/i", glob)) => (glob, Mode::IGNORE_CASE),
            _ => return false,
        };
        let slashed = |path: &Path| {
            path.to_string_lossy()
                .replace(std::path::MAIN_SEPARATOR, "/")
        };
        let mut glob = match (glob.split_once('/'), env::home_dir()) {
            (Some(("~", rest)), Some(home)) => format!("{}/{rest}", slashed(&resolve(&home))),
            (Some((".", rest)), _) => format!("{}/{rest}", slashed(&resolve(folder))),
            _ if Path::new(glob).is_absolute() => glob.to_owned(),
            _ => format!("**/{glob}"),
        };
        if glob.ends_with('/') {
            glob.push_str("**");
        }
        self.git_dir.as_deref().is_some_and(|git_dir| {
            let mode = Mode::NO_MATCH_SLASH_LITERAL | case;
            gix_glob::wildmatch(glob.as_str().into(), slashed(git_dir).as_str().into(), mode)
        })
    }
}

fn user_folder() -> Option<PathBuf> {
    let chosen = env::var_os("XDG_CONFIG_HOME").filter(|folder| !folder.is_empty());
    let usual = || Some(env::home_dir()?.join(".config"));
    Some(chosen.map(PathBuf::from).or_else(usual)?.join("git"))
}

/// The system's file and the user's, the weakest first.
fn user_files() -> Vec<PathBuf> {
    let mut files = Vec::new();
    let skips_system = env::var_os("GIT_CONFIG_NOSYSTEM");
    if !skips_system.is_some_and(|value| is_true(Some(value.as_encoded_bytes()))) {
        let chosen = env::var_os("GIT_CONFIG_SYSTEM");
        files.push(chosen.unwrap_or("/etc/gitconfig".into()).into());
    }
    if let Some(chosen) = env::var_os("GIT_CONFIG_GLOBAL") {
        files.push(chosen.into());
    } else {
        files.extend(user_folder().map(|folder| folder.join("config")));
        files.extend(env::home_dir().map(|home| home.join(".gitconfig")));
    }
    files
}

fn expanded(path: &[u8]) -> PathBuf {
    match (path.strip_prefix(b"~/"), env::home_dir()) {
        (Some(rest), Some(home)) => home.join(platform::path_from_bytes(rest)),
        _ => platform::path_from_bytes(path),
    }
}

/// A key without a value is true.
fn is_true(value: Option<&[u8]>) -> bool {
    const FALSE: [&[u8]; 5] = [b"", b"0", b"false", b"no", b"off"];
    value.is_none_or(|value| !FALSE.iter().any(|word| word.eq_ignore_ascii_case(value)))
}

/// One `key = value`. The section and the key are in lower case.
struct GitSetting {
    section: String,
    subsection: String,
    key: String,
    value: Option<Vec<u8>>,
}

/// The settings of one file, in order.
struct ConfigParser<'a> {
    rest: &'a [u8],
    section: String,
    subsection: String,
}

impl<'a> ConfigParser<'a> {
    fn of(bytes: &'a [u8]) -> ConfigParser<'a> {
        ConfigParser {
            rest: bytes,
            section: String::new(),
            subsection: String::new(),
        }
    }

    fn take_byte(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let length = self.rest.iter().take_while(|&&byte| wanted(byte)).count();
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn take_name(&mut self) -> String {
        let name = self.take_while(|byte| byte.is_ascii_alphanumeric() || b"-.".contains(&byte));
        self.take_while(|byte| byte == b' ' || byte == b'\t');
        String::from_utf8_lossy(name).to_ascii_lowercase()
    }

    /// Reads up to `end`, a comment or the line's end, and undoes quotes and escapes.
    fn take_text(&mut self, end: u8) -> Vec<u8> {
        self.take_while(|byte| byte == b' ' || byte == b'\t');
        let mut text = Vec::new();
        let mut is_quoted = false;
        let mut length_without_padding = 0;
        while let Some(byte) = self.take_byte() {
            match byte {
                b'\n' => break,
                _ if byte == end && !is_quoted => break,
                b'#' | b';' if !is_quoted => {
                    self.take_while(|byte| byte != b'\n');
                    break;
                }
                b'"' => is_quoted = !is_quoted,
                b'\\' => match self.take_byte() {
                    Some(b'\r') => _ = self.take_byte(),
                    Some(b'\n') | None => {}
                    Some(b'n') => text.push(b'\n'),
                    Some(b't') => text.push(b'\t'),
                    Some(other) => text.push(other),
                },
                _ => text.push(byte),
            }
            if is_quoted || !byte.is_ascii_whitespace() {
                length_without_padding = text.len();
            }
        }
        text.truncate(length_without_padding);
        text
    }
}

impl Iterator for ConfigParser<'_> {
    type Item = GitSetting;

    fn next(&mut self) -> Option<GitSetting> {
        loop {
            self.take_while(|byte| byte.is_ascii_whitespace());
            match self.rest.first()? {
                b'[' => {
                    self.take_byte();
                    self.section = self.take_name();
                    self.subsection = String::from_utf8_lossy(&self.take_text(b']')).into_owned();
                }
                first if first.is_ascii_alphabetic() => break,
                _ => _ = self.take_while(|byte| byte != b'\n'),
            }
        }
        let key = self.take_name();
        let has_value = !self.take_while(|byte| byte == b'=').is_empty();
        Some(GitSetting {
            section: self.section.clone(),
            subsection: self.subsection.clone(),
            key,
            value: has_value.then(|| self.take_text(b'\n')),
        })
    }
}
