//! The symbols of a whole project, and the definitions of one name among them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use lariat_engine::SearchError;

use super::walk::{FileProblem, Walk, WalkedFile};
use super::{Subject, in_order};
use crate::file::{BinaryFiles, Reading};
use crate::syntax::{self, Language, Languages, Symbol};
use crate::text::words::is_word;
use crate::text::{Progress, Text};

/// A larger file is data, or was generated. Its symbols would take long to find, and drown the others.
const MAX_FILE_BYTES: u64 = 4 << 20;
/// How far to either side of the cursor a name may reach.
const NAME_REACH: usize = 200;

/// The files of a project, as the user sees them.
pub struct ProjectFiles {
    pub walk: Walk,
    /// The open buffers, by path. They are read in place of their files.
    pub buffers: HashMap<PathBuf, Subject>,
    pub languages: Languages,
}

pub struct FileSymbols {
    pub path: PathBuf,
    pub language: Language,
    pub symbols: Vec<Symbol>,
}

impl ProjectFiles {
    /// Gives `sink` the symbols of each file whose text holds `word`, in the walk's order. Files that cannot be read,
    /// are too large or have no language have none.
    pub fn symbols(
        &self,
        word: &str,
        progress: &Progress,
        mut sink: impl FnMut(FileSymbols) + Send,
    ) {
        let Ok(files) = self.walk.files() else {
            return;
        };
        let find = |file: Result<WalkedFile, FileProblem>| {
            let file = file.ok()?;
            let (text, language) = self.read(&file, word)?;
            let own_progress = Progress::under(progress.token().clone());
            let symbols = syntax::symbols(&text, &language, &own_progress).ok()?;
            Some(FileSymbols {
                path: file.path,
                language,
                symbols,
            })
        };
        let _cancelled = in_order(files, find, |found| {
            if progress.is_cancelled() {
                return Err(SearchError::Cancelled);
            }
            found.into_iter().for_each(&mut sink);
            Ok(())
        });
    }

    fn read(&self, file: &WalkedFile, word: &str) -> Option<(Text, Language)> {
        if let Some(buffer) = self.buffers.get(&file.path) {
            let is_small = buffer.text.len() as u64 <= MAX_FILE_BYTES;
            return is_small
                .then(|| buffer.text.clone())
                .zip(buffer.language.clone());
        }
        let source = read_source(file)?;
        let language = self.languages.detect(Some(&file.path), &source)?;
        source
            .contains(word)
            .then(|| (Text::from(&*source), language))
    }

    /// The text of one file, as long as it is not too large.
    pub fn text_of(&self, path: &Path) -> Option<Text> {
        if let Some(buffer) = self.buffers.get(path) {
            return Some(buffer.text.clone());
        }
        let file = WalkedFile {
            path: path.to_owned(),
            is_named: true,
        };
        Some(Text::from(&*read_source(&file)?))
    }
}

fn read_source(file: &WalkedFile) -> Option<String> {
    let opened = file.open().ok()?;
    if opened.metadata.len() > MAX_FILE_BYTES {
        return None;
    }
    match opened.content(None, BinaryFiles::Skip).ok()? {
        Reading::Whole(content) => Some(content.decode().text.into_owned()),
        Reading::Skipped(_) => None,
    }
}

/// A use of a name. Languages differ in what a name may hold, so this keeps the text on both sides of the word, and
/// each definition says how far it reaches: `valid?` and `read-line` are names if something defines them.
#[derive(Clone)]
pub struct Reference {
    before: String,
    word: String,
    after: String,
}

impl Reference {
    /// `None` unless a word touches `offset`.
    pub fn at(text: &Text, offset: usize) -> Option<Reference> {
        let range = crate::text::words::around(text, offset);
        let word = text.slice(range.clone());
        if !word.starts_with(is_word) {
            return None;
        }
        let line = text.line_range(text.line_of(offset));
        let start = text.floor_char(range.start.saturating_sub(NAME_REACH).max(line.start));
        let end = text.floor_char((range.end + NAME_REACH).min(line.end));
        Some(Reference {
            before: text.slice(start..range.start).into_owned(),
            after: text.slice(range.end..end).into_owned(),
            word: word.into_owned(),
        })
    }

    pub fn word(&self) -> &str {
        &self.word
    }

    /// Whether it names a part of something else, which may be defined anywhere.
    pub fn is_qualified(&self) -> bool {
        let separators = [".", "::", "->"].into_iter();
        let mut owners = separators.filter_map(|separator| self.before.strip_suffix(separator));
        owners.any(|owner| {
            !["self", "Self", "this"]
                .iter()
                .any(|own| owner.ends_with(own))
        })
    }

    /// How many bytes around the cursor spell this name, or its last part as in `Module.name`. `None` if they do not.
    pub fn fit(&self, name: &str) -> Option<usize> {
        let last_part = name.rsplit(['.', ':', '#', '/']).next().unwrap_or(name);
        [name, last_part].into_iter().find_map(|name| {
            let is_spelled = name.match_indices(&self.word).any(|(at, _)| {
                let before = self.before.strip_suffix(&name[..at]);
                let after = self.after.strip_prefix(&name[at + self.word.len()..]);
                before.is_some_and(|rest| !rest.ends_with(is_word))
                    && after.is_some_and(|rest| !rest.starts_with(is_word))
            });
            is_spelled.then_some(name.len())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_fits_as_far_as_the_text_around_the_cursor_spells_it() {
        for (marked, name, fit) in [
            ("f(ta|rget)", "target", Some(6)),
            ("target| = 1", "target", Some(6)),
            ("ta|rgets", "target", None),
            ("ta|rget", "my_target", None),
            ("(read-li|ne x)", "read-line", Some(9)),
            ("(re|ad-lines x)", "read-line", None),
            ("x.va|lid? ", "valid?", Some(6)),
            ("util.tr|im()", "M.trim", Some(4)),
            ("é|té", "été", Some(5)),
        ] {
            let text = Text::from(&*marked.replace('|', ""));
            let reference = Reference::at(&text, marked.find('|').unwrap()).unwrap();
            assert_eq!(reference.fit(name), fit, "{name} at {marked}");
        }
    }
}
