//! Makes one search of the arguments that `find` and `replace` share, the settings and the saved searches.

use std::error::Error;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use lariat_engine::Flavor;

use super::args::SearchArgs;
use super::correction;
use super::diagnostic::Diagnostic;
use super::file_types::{self, UnknownType};
use super::hints::{Hint, PendingHints};
use super::output::Pen;
use super::sources::PairList;
use super::values::settings;
use crate::config::{Dirs, Settings};
use crate::file::{BinaryFiles, Encoding};
use crate::search::advice::{advise, asks_for_line_breaks};
use crate::search::recipe::Recipe;
use crate::search::walk::Walk;
use crate::search::{
    Finder, HistoryError, Pair, Query, QueryError, QueryPart, SearchHistory, StoredSearch,
};
use crate::syntax::{Language, Languages};
use crate::text::Progress;

/// Advice takes about a millisecond for each pair, so only the first of a long table get it.
const MOST_ADVISED_PAIRS: usize = 20;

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
    #[error(transparent)]
    FileType(#[from] UnknownType),
}

/// What a command asks for. Without a list, the pattern comes from the first operand or a saved search.
pub enum Wanted {
    Matches(Option<PairList>),
    /// Which lines have a match.
    Lines(Option<PairList>),
    Replacements(Option<PairList>),
    Recipe(Recipe),
}

/// What is done to each input.
pub enum Work {
    /// The search has a template only for `replace`.
    Search(Box<StoredSearch>, Finder),
    Recipe(Recipe),
}

/// One run of `find` or `replace`.
pub struct Invocation {
    pub work: Work,
    /// Without roots, the input is standard input.
    pub walk: Walk,
    pub binary_files: BinaryFiles,
    pub unpacks: bool,
    pub encoding: Option<Encoding>,
    pub state_dir: Option<PathBuf>,
    pub pen: Pen,
    pub summarizes: bool,
    pub hides_problems: bool,
    pub hints: PendingHints,
    /// Counts bytes.
    pub progress: Progress,
    pub languages: Languages,
    chosen_language: Option<Language>,
}

/// What is needed to turn the arguments into a search.
struct Reader<'a> {
    args: &'a SearchArgs,
    settings: &'a Settings,
    state_dir: Option<&'a Path>,
    command_line: &'a [OsString],
}

impl Invocation {
    /// `words` are the pattern, for `replace` the template, and the paths; less what comes from elsewhere.
    /// `command_line` is all that was typed, which a hint may correct.
    pub fn new(
        wanted: Wanted,
        args: &SearchArgs,
        mut words: impl Iterator<Item = OsString>,
        command_line: &[OsString],
    ) -> Result<Invocation, ArgumentError> {
        let dirs = Dirs::locate();
        let settings = settings(&dirs);
        let languages = Languages::new(dirs.config.as_deref());
        let chosen_language = args.language.as_ref().map(|name| languages.require(name));
        let chosen_language = chosen_language
            .transpose()
            .map_err(|error| ArgumentError::Language(error.into()))?;
        let file_test = file_types::test(&args.types, &args.type_not, &languages)?;
        let reader = Reader {
            args,
            settings: &settings,
            state_dir: dirs.state.as_deref(),
            command_line,
        };
        let (work, hints) = reader.work(wanted, &mut words)?;
        let mut roots: Vec<PathBuf> = words.map(PathBuf::from).collect();
        if roots == [Path::new("-")] {
            roots.clear();
        }
        Ok(Invocation {
            work,
            walk: Walk {
                roots,
                globs: args.glob.clone(),
                include: settings.include,
                exclude: settings.exclude,
                hidden: args.hidden,
                no_ignore: args.no_ignore,
                file_test,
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
            hides_problems: false,
            hints: PendingHints::start(hints),
            progress: Progress::default(),
            languages,
            chosen_language,
        })
    }

    /// `None` for a recipe.
    pub fn finder(&self) -> Option<&Finder> {
        match &self.work {
            Work::Search(_, finder) => Some(finder),
            Work::Recipe(_) => None,
        }
    }

    /// The search's, or those of the recipe's steps.
    pub fn finders(&self) -> Vec<&Finder> {
        match &self.work {
            Work::Search(_, finder) => vec![finder],
            Work::Recipe(recipe) => recipe.finders().collect(),
        }
    }

    pub fn is_scoped(&self) -> bool {
        self.finders().into_iter().any(Finder::is_scoped)
    }

    /// Whether the result depends on how the input's letters outside ASCII are encoded, whatever it matches.
    pub fn may_write_non_ascii(&self) -> bool {
        let Work::Search(search, _) = &self.work else {
            return true;
        };
        let later = search.query.pairs.iter().map(|pair| &pair.template);
        !search
            .template
            .iter()
            .chain(later)
            .all(|template| template.is_ascii())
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
        if !self.is_scoped() {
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

impl Reader<'_> {
    fn work(
        &self,
        wanted: Wanted,
        words: &mut impl Iterator<Item = OsString>,
    ) -> Result<(Work, Vec<Hint>), ArgumentError> {
        let replaces = matches!(wanted, Wanted::Replacements(_));
        let goes_by_lines = matches!(wanted, Wanted::Lines(_)) || self.args.line_regexp;
        let mut listed = match wanted {
            Wanted::Recipe(recipe) => return Ok((Work::Recipe(recipe), Vec::new())),
            Wanted::Matches(listed) | Wanted::Lines(listed) | Wanted::Replacements(listed) => {
                listed
            }
        };
        let history = || SearchHistory::load(self.state_dir);
        let mut search = StoredSearch::default();
        search.query.flavor = self.settings.flavor;
        if let Some(name) = &self.args.saved {
            search = saved_search(&history(), name)?;
        } else if listed.is_none() {
            search.query.pattern = next_text(words, "pattern")?;
        }
        add_options(&mut search.query, self.args);
        if let Some(listed) = &mut listed {
            let template = set_pairs(&mut search.query, std::mem::take(&mut listed.pairs));
            search.template = replaces.then_some(template);
        } else if replaces && search.template.is_none() {
            search.template = Some(next_text(words, "template")?);
        }
        let query = &mut search.query;
        if self.args.smart_case {
            query.ignore_case = !query.has_capital();
        }
        // As in grep, `\s` must not take the end of each line for a match.
        query.lines |=
            goes_by_lines && (query.literal || !asks_for_line_breaks(&query.pattern, query.flavor));
        let to_save = self
            .args
            .save_as
            .as_ref()
            .map(|name| (name, search.clone()));
        if !replaces {
            search.template = None;
        }
        let compiled = compile(&search, &listed.unwrap_or_default());
        // After an error there is a message anyway, and its remedy belongs with it.
        let wants_hints = compiled.is_err() || (self.settings.search_hints && !self.args.no_hints);
        let hints = if wants_hints {
            self.hints(&search)
        } else {
            Vec::new()
        };
        let finder = compiled.map_err(|error| match error {
            ArgumentError::Syntax(diagnostic) => {
                ArgumentError::Syntax(Box::new(diagnostic.with_hint(hints.first())))
            }
            other => other,
        })?;
        if let Some((name, search)) = to_save {
            history().save_as(name, search)?;
        }
        Ok((Work::Search(Box::new(search), finder), hints))
    }

    fn hints(&self, search: &StoredSearch) -> Vec<Hint> {
        let mut hints = Vec::from_iter(correction::hint(self.command_line, self.settings.flavor));
        let mut advice = advise(&search.query, search.template.as_deref());
        let later = search.query.pairs.iter().take(MOST_ADVISED_PAIRS);
        for pair in later {
            let query = Query {
                pattern: pair.pattern.clone(),
                ..search.query.clone()
            };
            advice.extend(advise(
                &query,
                search.template.as_ref().map(|_| pair.template.as_str()),
            ));
        }
        hints.extend(advice.iter().filter_map(Hint::of));
        hints
    }
}

/// Gives the first pair's template. With no pair at all, nothing matches, as with `grep -f /dev/null`.
fn set_pairs(query: &mut Query, mut pairs: Vec<Pair>) -> String {
    if pairs.is_empty() {
        *query = Query {
            pattern: "(?!)".to_owned(),
            flavor: Flavor::Pcre,
            ..Query::default()
        };
        return String::new();
    }
    let first = pairs.remove(0);
    query.pattern = first.pattern;
    query.pairs = pairs.into();
    first.template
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
    query.ignore_case = (query.ignore_case || args.ignore_case) && !args.case_sensitive;
    query.whole_line |= args.line_regexp;
    query.preserve_naming |= args.preserve_naming;
    query.lines |= args.lines;
    query.only_where.extend_from_slice(&args.only_where);
    query.unless.extend_from_slice(&args.unless);
    query.within = args.within.clone().or(query.within.take());
    query.nth = args.nth.clone().or(query.nth.take());
    query.whole_word |= args.whole_word;
    query.literal |= args.literal;
    query.preserve_case |= args.preserve_case;
    query.normalize |= args.normalize;
    query.only_in.extend_from_slice(&args.only_in);
    query.not_in.extend_from_slice(&args.not_in);
}

fn compile(search: &StoredSearch, listed: &PairList) -> Result<Finder, ArgumentError> {
    let explain = |error: QueryError| {
        let in_file = |index, part: QueryPart| {
            Some(format!("{}: {}", listed.place_of(index)?, part.heading()))
        };
        let heading = match error.part {
            QueryPart::Scope => return ArgumentError::Scope(error.message),
            part @ (QueryPart::Pattern | QueryPart::Template) => in_file(0, part),
            QueryPart::PairPattern(index) => in_file(index + 1, QueryPart::Pattern),
            QueryPart::PairTemplate(index) => in_file(index + 1, QueryPart::Template),
            QueryPart::Where(_) | QueryPart::Unless(_) | QueryPart::Within => None,
        };
        let heading = heading.unwrap_or_else(|| error.part.heading());
        ArgumentError::Syntax(Box::new(Diagnostic::new(
            &heading,
            search.source_of(error.part),
            error,
        )))
    };
    let finder = search.query.compile().map_err(explain)?;
    match &search.template {
        Some(template) => finder.with_template(template).map_err(explain),
        None => Ok(finder),
    }
}
