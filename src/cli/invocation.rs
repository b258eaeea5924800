//! Makes one search of the arguments that `find` and `replace` share, the settings and the saved searches.

use std::error::Error;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::args::{Purpose, SearchArgs};
use super::correction;
use super::diagnostic::Diagnostic;
use super::hints::{Hint, PendingHints};
use super::output::Pen;
use super::values::settings;
use crate::config::{Dirs, Settings};
use crate::file::{BinaryFiles, Encoding};
use crate::search::advice::advise;
use crate::search::walk::Walk;
use crate::search::{
    Finder, HistoryError, Query, QueryError, QueryPart, SearchHistory, StoredSearch,
};
use crate::syntax::{Language, Languages};
use crate::text::Progress;

#[derive(Debug, thiserror::Error)]
pub enum ArgumentError {
    #[error("the {0} is not valid UTF-8")]
    NotUtf8(&'static str),
    #[error("the saved search has no {0}: give one before the paths")]
    Missing(&'static str),
    #[error("there is no saved search \"{0}\"; --save-as makes one")]
    NoSavedSearches(String),
    #[error("there is no saved search \"{name}\"; choose from {}", .known.join(", "))]
    UnknownSearch { name: String, known: Vec<String> },
    #[error(transparent)]
    History(#[from] HistoryError),
    #[error(transparent)]
    Syntax(Box<Diagnostic>),
    #[error("bad scope: {0}")]
    Scope(String),
    #[error("{0}")]
    Language(Box<dyn Error + Send + Sync>),
}

/// One run of `find` or `replace`.
pub struct Invocation {
    pub pattern: String,
    /// Empty for `find`.
    pub template: String,
    pub finder: Finder,
    /// Without roots, the input is standard input.
    pub walk: Walk,
    pub binary_files: BinaryFiles,
    pub unpacks: bool,
    pub encoding: Option<Encoding>,
    pub state_dir: Option<PathBuf>,
    pub pen: Pen,
    pub summarizes: bool,
    pub hints: PendingHints,
    /// Counts bytes.
    pub progress: Progress,
    languages: Languages,
    chosen_language: Option<Language>,
}

impl Invocation {
    /// `words` are the pattern, for `replace` the template, and the paths; less what a saved search has.
    /// `command_line` is all that was typed, which a hint may correct.
    pub fn new(
        purpose: Purpose,
        args: SearchArgs,
        mut words: impl Iterator<Item = OsString>,
        command_line: &[OsString],
    ) -> Result<Invocation, ArgumentError> {
        let dirs = Dirs::locate();
        let settings = settings(&dirs);
        let history = || SearchHistory::load(dirs.state.as_deref());
        let mut search = match &args.saved {
            Some(name) => saved_search(&history(), name)?,
            None => new_search(next_text(&mut words, "pattern")?, &settings),
        };
        if purpose == Purpose::Replace && search.template.is_none() {
            search.template = Some(next_text(&mut words, "template")?);
        }
        add_options(&mut search.query, &args);
        let template = match purpose {
            Purpose::Find => None,
            Purpose::Replace => search.template.clone(),
        };
        let mut hints = Vec::new();
        let compiled = compile(&search.query, template.as_deref());
        // After an error there is a message anyway, and its remedy belongs with it.
        if compiled.is_err() || (settings.search_hints && !args.no_hints) {
            hints.extend(correction::hint(command_line, settings.flavor));
            let advice = advise(&search.query, template.as_deref());
            hints.extend(advice.iter().filter_map(Hint::of));
        }
        let finder = compiled.map_err(|error| match error {
            ArgumentError::Syntax(diagnostic) => {
                ArgumentError::Syntax(Box::new(diagnostic.with_hint(hints.first())))
            }
            other => other,
        })?;

        let languages = Languages::new(dirs.config.as_deref());
        let chosen_language = args.language.map(|name| languages.require(&name));
        let chosen_language = chosen_language
            .transpose()
            .map_err(|error| ArgumentError::Language(error.into()))?;
        if let Some(name) = &args.save_as {
            history().save_as(name, search.clone())?;
        }
        let mut roots: Vec<PathBuf> = words.map(PathBuf::from).collect();
        if roots == [Path::new("-")] {
            roots.clear();
        }
        Ok(Invocation {
            pattern: search.query.pattern,
            template: template.unwrap_or_default(),
            finder,
            walk: Walk {
                roots,
                globs: args.glob,
                include: settings.include,
                exclude: settings.exclude,
                hidden: args.hidden,
                no_ignore: args.no_ignore,
            },
            binary_files: if args.binary {
                BinaryFiles::Read
            } else {
                BinaryFiles::Skip
            },
            unpacks: false,
            encoding: args.encoding,
            state_dir: dirs.state,
            pen: Pen::new(args.color),
            summarizes: !args.no_summary,
            hints: PendingHints::start(hints),
            progress: Progress::default(),
            languages,
            chosen_language,
        })
    }

    pub fn reads_stdin(&self) -> bool {
        self.walk.roots.is_empty()
    }

    /// Whether there may be more than one file, so that the output must say which it speaks of.
    pub fn has_many_files(&self) -> bool {
        self.walk.roots.len() > 1 || self.walk.roots.iter().any(|root| root.is_dir())
    }

    /// The language of a text, if the search needs one.
    pub fn language(&self, path: &Path, text: &str) -> Option<Language> {
        if !self.finder.is_scoped() {
            return None;
        }
        let path = if self.reads_stdin() { None } else { Some(path) };
        let detect = || self.languages.detect(path, text);
        self.chosen_language.clone().or_else(detect)
    }
}

fn next_text(
    words: &mut impl Iterator<Item = OsString>,
    what: &'static str,
) -> Result<String, ArgumentError> {
    let word = words.next().ok_or(ArgumentError::Missing(what))?;
    word.into_string().map_err(|_| ArgumentError::NotUtf8(what))
}

fn new_search(pattern: String, settings: &Settings) -> StoredSearch {
    let query = Query {
        pattern,
        flavor: settings.flavor,
        ..Query::default()
    };
    StoredSearch {
        query,
        template: None,
    }
}

fn saved_search(history: &SearchHistory, name: &str) -> Result<StoredSearch, ArgumentError> {
    let mut searches = history.saved()?;
    if searches.is_empty() {
        return Err(ArgumentError::NoSavedSearches(name.to_owned()));
    }
    searches
        .remove(name)
        .ok_or_else(|| ArgumentError::UnknownSearch {
            name: name.to_owned(),
            known: searches.into_keys().collect(),
        })
}

fn add_options(query: &mut Query, args: &SearchArgs) {
    query.flavor = args.flavor.unwrap_or(query.flavor);
    query.ignore_case |= args.ignore_case;
    query.whole_word |= args.whole_word;
    query.literal |= args.literal;
    query.preserve_case |= args.preserve_case;
    query.normalize |= args.normalize;
    query.only_in.extend_from_slice(&args.only_in);
    query.not_in.extend_from_slice(&args.not_in);
}

fn compile(query: &Query, template: Option<&str>) -> Result<Finder, ArgumentError> {
    let explain = |error: QueryError| {
        let (heading, source) = match error.part {
            QueryPart::Pattern => ("bad pattern", query.pattern.as_str()),
            QueryPart::Template => ("bad template", template.unwrap_or_default()),
            QueryPart::Scope => return ArgumentError::Scope(error.message),
        };
        ArgumentError::Syntax(Box::new(Diagnostic::new(heading, source, error)))
    };
    let finder = query.compile().map_err(explain)?;
    match template {
        Some(template) => finder.with_template(template).map_err(explain),
        None => Ok(finder),
    }
}
