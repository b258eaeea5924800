//! Makes one search of the arguments that `find` and `replace` share, the settings and the saved searches.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::args::SearchArgs;
use super::output::{Pen, tell_each};
use super::patterns::marked;
use crate::config::{Dirs, Settings};
use crate::file::Encoding;
use crate::search::walk::Walk;
use crate::search::{Entry, Field, Finder, History, Query, QueryError};
use crate::syntax::{Language, Languages};
use crate::text::Progress;

pub struct Task {
    pub finder: Finder,
    /// Without roots, the input is standard input.
    pub walk: Walk,
    pub encoding: Option<Encoding>,
    pub state_dir: Option<PathBuf>,
    pub pen: Pen,
    pub summarizes: bool,
    /// Counts bytes.
    pub progress: Progress,
    languages: Languages,
    language: Option<Language>,
}

impl Task {
    /// `words` are the pattern, the template if it `replaces`, and the paths; less what a saved search has.
    pub fn new(
        args: SearchArgs,
        mut words: impl Iterator<Item = OsString>,
        replaces: bool,
    ) -> Result<Task, String> {
        let dirs = Dirs::locate();
        let settings = settings(&dirs);
        let history = || History::load(dirs.state.as_deref());
        let mut next_text = |what: &str| match words.next().map(OsString::into_string) {
            Some(text) => text.map_err(|_| format!("the {what} is not valid UTF-8")),
            None => Err(format!(
                "the saved search has no {what}: give one before the paths"
            )),
        };
        let mut entry = match &args.saved {
            Some(name) => saved(&history(), name)?,
            None => {
                let query = Query {
                    pattern: next_text("pattern")?,
                    flavor: settings.flavor,
                    ..Query::default()
                };
                Entry {
                    query,
                    template: None,
                }
            }
        };
        if replaces && entry.template.is_none() {
            entry.template = Some(next_text("template")?);
        }
        add_options(&mut entry.query, &args);
        let finder = compile(&entry, replaces).map_err(|error| describe(&error, &entry))?;
        let languages = Languages::new(dirs.config.as_deref());
        let language = args
            .language
            .as_deref()
            .map(|name| languages.require(name))
            .transpose()?;
        if let Some(name) = &args.save_as {
            history().save_as(name, entry)?;
        }
        let mut roots: Vec<PathBuf> = words.map(PathBuf::from).collect();
        if roots == [Path::new("-")] {
            roots.clear();
        }
        let Settings {
            include, exclude, ..
        } = settings;
        Ok(Task {
            finder,
            walk: Walk {
                roots,
                globs: args.glob,
                include,
                exclude,
                hidden: args.hidden,
                no_ignore: args.no_ignore,
            },
            encoding: args.encoding,
            state_dir: dirs.state,
            pen: Pen::new(args.color),
            summarizes: !args.no_summary,
            progress: Progress::default(),
            languages,
            language,
        })
    }

    /// Whether there may be more than one file, so that the output must say which it speaks of.
    pub fn has_many_files(&self) -> bool {
        self.walk.roots.len() > 1 || self.walk.roots.iter().any(|root| root.is_dir())
    }

    /// The language of a text, if the search needs one.
    pub fn language(&self, path: Option<&Path>, text: &str) -> Option<Language> {
        let detect = || self.languages.detect(path, text);
        self.finder
            .is_scoped()
            .then(|| self.language.clone().or_else(detect))
            .flatten()
    }
}

/// A mistake in the settings is told, and the rest of them holds.
pub fn settings(dirs: &Dirs) -> Settings {
    let (settings, problems) = Settings::load(dirs, Path::new("."));
    tell_each(problems);
    settings
}

fn saved(history: &History, name: &str) -> Result<Entry, String> {
    let mut searches = history.saved()?;
    searches.remove(name).ok_or_else(
        || match searches.into_keys().collect::<Vec<_>>().join(", ") {
            names if names.is_empty() => {
                format!("there is no saved search \"{name}\"; --save-as makes one")
            }
            names => format!("there is no saved search \"{name}\"; choose from {names}"),
        },
    )
}

fn add_options(query: &mut Query, args: &SearchArgs) {
    query.flavor = args.flavor.unwrap_or(query.flavor);
    query.ignore_case |= args.ignore_case;
    query.whole_word |= args.whole_word;
    query.literal |= args.literal;
    query.preserve_case |= args.preserve_case;
    query.only_in.extend_from_slice(&args.only_in);
    query.not_in.extend_from_slice(&args.not_in);
}

fn compile(entry: &Entry, replaces: bool) -> Result<Finder, QueryError> {
    let finder = entry.query.compile()?;
    match entry.template.as_deref().filter(|_| replaces) {
        Some(template) => finder.with_template(template),
        None => Ok(finder),
    }
}

fn describe(error: &QueryError, entry: &Entry) -> String {
    match error.field {
        Field::Pattern => marked("bad pattern", &entry.query.pattern, error),
        Field::Template => marked(
            "bad template",
            entry.template.as_deref().unwrap_or_default(),
            error,
        ),
        Field::Scope => format!("bad scope: {}", error.message),
    }
}
