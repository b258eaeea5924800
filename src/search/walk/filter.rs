//! What the user asked a walk to leave out: hidden names, globs, and the `include` and `exclude` settings.

use std::ffi::OsStr;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use ignore::overrides::{Override, OverrideBuilder};
use lariat_engine::Regex;

use super::{FileTest, Walk};
use crate::file::{is_temporary, resolve};

#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct GlobError(#[from] ignore::Error);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EntryKind {
    File,
    Folder,
}

pub fn check_globs(globs: &[String]) -> Result<(), GlobError> {
    Globs::new(globs, &[]).map(drop)
}

struct Globs {
    wanted: Override,
    unwanted: Override,
}

impl Globs {
    /// An absolute glob under one of the `bases` becomes one from that base.
    fn new(globs: &[String], bases: &[PathBuf]) -> Result<Globs, GlobError> {
        let mut wanted = OverrideBuilder::new(".");
        let mut unwanted = OverrideBuilder::new(".");
        for glob in globs {
            match glob.strip_prefix('!') {
                Some(glob) => unwanted.add(&anchored(glob, bases))?,
                None => wanted.add(&anchored(glob, bases))?,
            };
        }
        Ok(Globs {
            wanted: wanted.build()?,
            unwanted: unwanted.build()?,
        })
    }
}

/// `./a` and `/base/a` both become `/a`, which is how .gitignore says "only at the top".
fn anchored(glob: &str, bases: &[PathBuf]) -> String {
    let after = |base: &str| glob.strip_prefix(base).filter(|rest| rest.starts_with('/'));
    let bases = bases.iter().filter_map(|base| base.to_str());
    let rest = bases.chain(["."]).find_map(after);
    rest.unwrap_or(glob).to_owned()
}

/// The filter for one root.
pub struct Filter {
    pub reads_ignore_files: bool,
    takes_hidden: bool,
    globs: Globs,
    /// Other names of the root, which a glob may start with: `src/*.c` is as natural for the root `src` as `*.c`.
    root_names: Vec<PathBuf>,
    include: Vec<Regex>,
    exclude: Vec<Regex>,
    file_test: Option<FileTest>,
}

impl Filter {
    pub fn new(walk: &Walk, root: &Path) -> Result<Filter, GlobError> {
        let here = resolve(Path::new("."));
        let real_root = resolve(root);
        let mut root_names = Vec::new();
        if root.is_relative() {
            root_names.push(root.to_owned());
        }
        // Never the whole absolute path: `!**/build/**` must not empty a project that lies under some `build`.
        match real_root.strip_prefix(&here) {
            Ok(from_here) => root_names.push(from_here.to_owned()),
            Err(_) => root_names.extend(real_root.file_name().map(PathBuf::from)),
        }
        root_names.dedup();
        let as_typed: PathBuf = root.components().collect();
        Ok(Filter {
            reads_ignore_files: !walk.no_ignore,
            takes_hidden: walk.hidden,
            globs: Globs::new(&walk.globs, &[here, real_root, as_typed])?,
            root_names,
            include: walk.include.clone(),
            exclude: walk.exclude.clone(),
            file_test: walk.file_test.clone(),
        })
    }

    pub fn allows_name(&self, name: &OsStr) -> bool {
        let is_hidden = name.as_encoded_bytes().starts_with(b".");
        !is_hidden || (self.takes_hidden && name != ".git" && !is_temporary(name))
    }

    /// `inside` is the path from the root. A folder need not be wanted itself, for files in it may be.
    pub fn allows(&self, inside: &Path, kind: EntryKind) -> bool {
        let Globs { wanted, unwanted } = &self.globs;
        if self.has_glob(unwanted, inside, kind) || has_regex(&self.exclude, inside, kind) {
            return false;
        }
        let fits_globs = || wanted.is_empty() || self.has_glob(wanted, inside, kind);
        let fits_include = || self.include.is_empty() || has_regex(&self.include, inside, kind);
        let passes_test = || self.file_test.as_ref().is_none_or(|test| test(inside));
        kind == EntryKind::Folder || (fits_globs() && fits_include() && passes_test())
    }

    fn has_glob(&self, globs: &Override, inside: &Path, kind: EntryKind) -> bool {
        let matches = |path: &Path| {
            globs
                .matched(path, kind == EntryKind::Folder)
                .is_whitelist()
        };
        let mut longer = self.root_names.iter().map(|root| root.join(inside));
        !globs.is_empty() && (matches(inside) || longer.any(|path| matches(&path)))
    }
}

fn has_regex(regexes: &[Regex], inside: &Path, kind: EntryKind) -> bool {
    if regexes.is_empty() {
        return false;
    }
    let mut name = inside.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    if kind == EntryKind::Folder {
        name.push('/');
    }
    regexes
        .iter()
        .any(|regex| regex.is_match(&name) == Ok(true))
}
