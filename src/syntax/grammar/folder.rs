//! A folder of grammar files, known by their scope names. A file is parsed only when it is included.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use memchr::memmem;

use super::library::Library;
use super::model::Grammar;
use crate::config::Problem;
use crate::syntax::document::Document;

/// A scope name is first looked for this near either end of a file, where every generator puts it.
const PEEK_BYTES: u64 = 1024;
const FILE_TYPES: [&str; 4] = ["json", "tmLanguage", "plist", "toml"];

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
            let extension = path.extension().unwrap_or_default();
            FILE_TYPES.iter().any(|known| extension == *known)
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
    pub fn read_each(&self) -> impl Iterator<Item = Result<Arc<Grammar>, Problem>> {
        self.files.iter().map(|file| read(&file.path))
    }

    /// Files whose name is a part of the scope are tried first, which mostly spares opening the rest.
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
            .get_or_init(|| {
                peek_scope(&self.path).or_else(|| Some(self.load().ok()?.scope.clone()))
            })
            .as_deref()
    }

    fn load(&self) -> Result<Arc<Grammar>, Problem> {
        self.grammar.get_or_init(|| read(&self.path)).clone()
    }
}

fn read(path: &Path) -> Result<Arc<Grammar>, Problem> {
    let mut problems = Vec::new();
    if let Some(grammar) = Grammar::load(Document::read(path)?, &mut problems) {
        return Ok(Arc::new(grammar));
    }
    let problem = problems.pop();
    Err(problem.unwrap_or_else(|| Problem::new(path, "not a grammar")))
}

/// The scope name of a JSON grammar, without parsing it.
fn peek_scope(path: &Path) -> Option<String> {
    let metadata = path.metadata().ok()?;
    if !metadata.is_file() {
        return None;
    }
    let file = File::open(path).ok()?;
    let near_end = metadata.len().saturating_sub(PEEK_BYTES);
    peek_scope_at(&file, near_end).or_else(|| peek_scope_at(&file, 0))
}

fn peek_scope_at(mut file: &File, offset: u64) -> Option<String> {
    const KEY: &[u8] = b"\"scopeName\"";
    file.seek(SeekFrom::Start(offset)).ok()?;
    let mut bytes = [0; PEEK_BYTES as usize];
    let length = file.read(&mut bytes).ok()?;
    let after_key = &bytes[memmem::find(&bytes[..length], KEY)? + KEY.len()..length];
    let value = after_key.trim_ascii_start().strip_prefix(b":")?;
    let mut values = serde_json::Deserializer::from_slice(value).into_iter();
    values.next()?.ok()
}
