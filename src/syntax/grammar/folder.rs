//! A folder of grammar files, known by their scope names. A file is parsed only when it is included.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use memchr::memmem;

use super::{Grammar, Library};
use crate::config::Problem;
use crate::syntax::document::Document;

/// A scope name is first looked for this near either end of a file, where every generator puts it.
const GLANCE_BYTES: u64 = 1024;

#[derive(Default)]
pub struct Folder {
    files: Vec<GrammarFile>,
}

struct GrammarFile {
    path: PathBuf,
    scope: OnceLock<Option<String>>,
    grammar: OnceLock<Result<Arc<Grammar>, Problem>>,
}

impl Folder {
    pub fn open(folder: &Path) -> Result<Folder, Problem> {
        let listing = folder
            .read_dir()
            .map_err(|error| Problem::new(folder, error))?;
        let is_grammar = |path: &PathBuf| {
            path.extension().is_some_and(|end| {
                ["json", "tmLanguage", "plist", "toml"]
                    .iter()
                    .any(|known| end == *known)
            })
        };
        let mut paths: Vec<PathBuf> = listing
            .flatten()
            .map(|entry| entry.path())
            .filter(is_grammar)
            .collect();
        paths.sort_by(|left, right| left.as_os_str().cmp(right.as_os_str()));
        let file = |path| GrammarFile {
            path,
            scope: OnceLock::new(),
            grammar: OnceLock::new(),
        };
        Ok(Folder {
            files: paths.into_iter().map(file).collect(),
        })
    }

    /// The grammar of a scope, or why the file that holds it cannot be read.
    pub fn load(&self, scope: &str) -> Option<Result<Arc<Grammar>, Problem>> {
        self.find(scope).map(GrammarFile::load)
    }

    /// Reads each file in turn, keeping none of them.
    pub fn each(&self) -> impl Iterator<Item = Result<Arc<Grammar>, Problem>> {
        self.files.iter().map(|file| read(&file.path))
    }

    fn find(&self, scope: &str) -> Option<&GrammarFile> {
        let named_alike = |file: &&GrammarFile| {
            let stem = file.path.file_prefix().and_then(|stem| stem.to_str());
            scope.split('.').any(|part| Some(part) == stem)
        };
        self.files
            .iter()
            .filter(named_alike)
            .chain(&self.files)
            .find(|file| file.scope() == Some(scope))
    }
}

impl Library for Folder {
    fn has(&self, scope: &str) -> bool {
        self.find(scope).is_some()
    }

    fn grammar(&self, scope: &str) -> Option<Arc<Grammar>> {
        self.load(scope)?.ok()
    }
}

impl GrammarFile {
    fn scope(&self) -> Option<&str> {
        self.scope
            .get_or_init(|| glance(&self.path).or_else(|| Some(self.load().ok()?.scope.clone())))
            .as_deref()
    }

    fn load(&self) -> Result<Arc<Grammar>, Problem> {
        self.grammar.get_or_init(|| read(&self.path)).clone()
    }
}

fn read(path: &Path) -> Result<Arc<Grammar>, Problem> {
    let mut problems = Vec::new();
    let grammar = Grammar::load(Document::read(path)?, &mut problems);
    grammar.map(Arc::new).ok_or_else(|| {
        problems
            .pop()
            .unwrap_or_else(|| Problem::new(path, "not a grammar"))
    })
}

/// The scope name of a JSON grammar, without parsing it.
fn glance(path: &Path) -> Option<String> {
    let length = path
        .metadata()
        .ok()
        .filter(|metadata| metadata.is_file())?
        .len();
    let mut file = File::open(path).ok()?;
    [length.saturating_sub(GLANCE_BYTES), 0]
        .into_iter()
        .find_map(|start| {
            let mut bytes = [0; GLANCE_BYTES as usize];
            let count = file
                .seek(SeekFrom::Start(start))
                .and_then(|_| file.read(&mut bytes))
                .ok()?;
            let key = b"\"scopeName\"";
            let after = &bytes[memmem::find(&bytes[..count], key)? + key.len()..count];
            let value = after.trim_ascii_start().strip_prefix(b":")?;
            serde_json::Deserializer::from_slice(value)
                .into_iter()
                .next()?
                .ok()
        })
}
