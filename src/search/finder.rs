//! A compiled query.

use std::ops::Range;
use std::sync::Arc;

use lariat_engine::{Cancel, Haystack, Regex, SearchError, Template, Trace, Variable};

use super::choice::Choice;
use super::matches::{Bounds, Casing};
use super::pairs::PairSet;
use super::programs::{Endings, Programs};
use super::query::Syntax;
use super::scope_cache::ScopeCache;
use super::{Matches, Query, QueryError, QueryPart, Subject};
use crate::file::Format;
use crate::syntax::{Language, ScopeFilter};
use crate::text::Text;

/// Clones are cheap.
#[derive(Clone)]
pub struct Finder {
    pub(super) programs: Programs,
    pub(super) pairs: Option<Arc<PairSet>>,
    pub(super) choice: Arc<Choice>,
    pub(super) casing: Casing,
    syntax: Syntax,
    /// Set if the query is limited to scopes.
    scopes: Option<ScopeCache>,
}

impl Finder {
    pub(super) fn new(
        query: &Query,
        programs: Programs,
        pairs: Option<Arc<PairSet>>,
        choice: Choice,
        filter: Option<ScopeFilter>,
    ) -> Finder {
        Finder {
            programs,
            pairs,
            choice: Arc::new(choice),
            casing: if query.preserve_naming {
                Casing::NamingOfMatch
            } else if query.preserve_case {
                Casing::OfMatch
            } else {
                Casing::OfTemplate
            },
            syntax: query.syntax(),
            scopes: filter.map(ScopeCache::new),
        }
    }

    /// Until it has this template, a finder takes no notice of those of its further pairs.
    pub fn with_template(&self, source: &str) -> Result<Finder, QueryError> {
        let mut finder = self.clone();
        let compiled = finder.programs.set_template(source, self.syntax);
        compiled.map_err(|error| QueryError::new(QueryPart::Template, &error))?;
        Ok(finder)
    }

    /// Those of the pattern, and of the further pairs that are not plain text.
    fn all_programs(&self) -> impl Iterator<Item = &Programs> {
        let others = self.pairs.iter().flat_map(|pairs| pairs.programs());
        std::iter::once(&self.programs).chain(others)
    }

    /// Together they name every character that some pattern names outside ASCII.
    fn regexes(&self) -> impl Iterator<Item = &Regex> {
        let Choice {
            only_where,
            unless,
            within,
            ..
        } = &*self.choice;
        let programs = self
            .all_programs()
            .chain(only_where)
            .chain(unless)
            .chain(within);
        let letters = self.pairs.as_ref().and_then(|pairs| pairs.letters());
        programs
            .map(|programs| &programs.for_lf().regex)
            .chain(letters)
    }

    pub(super) fn names_non_ascii(&self) -> bool {
        self.regexes().any(Regex::names_non_ascii)
    }

    /// If so, replacing can change how the lines of a text end.
    pub fn tells_cr_from_lf(&self) -> bool {
        self.all_programs()
            .any(|programs| programs.for_lf().regex.tells_cr_from_lf())
    }

    /// Whether some template names a variable.
    pub fn uses(&self, variable: Variable) -> bool {
        let mut templates = self
            .all_programs()
            .filter_map(|programs| programs.for_lf().template.as_ref());
        self.template().is_some() && templates.any(|template| template.uses(variable))
    }

    /// Whether a replacement depends on how many matches come before it.
    pub fn numbers_matches(&self) -> bool {
        self.uses(Variable::Index) || self.uses(Variable::Serial)
    }

    /// Whether the matches are those of one pattern, of which at most scopes hide some.
    pub(super) fn is_one_pattern(&self) -> bool {
        self.pairs.is_none() && self.choice.takes_all()
    }

    /// The regex as it runs on lines that end in LF. To search, use [`Finder::matches`], which knows the other endings.
    pub fn regex(&self) -> &Regex {
        &self.programs.for_lf().regex
    }

    pub fn template(&self) -> Option<&Template> {
        self.programs.for_lf().template.as_ref()
    }

    /// Whether no match holds a line break or depends on another line.
    pub fn stays_in_line(&self) -> bool {
        self.all_programs().all(Programs::stay_in_line) && self.choice.stays_in_line()
    }

    /// Whether `normalize` could find more in the text, which spells letters of the pattern in another way. It takes
    /// one fast scan, and none if the pattern names only ASCII or `normalize` is on.
    pub fn may_miss_equivalents<H: Haystack + ?Sized>(&self, text: &H) -> bool {
        self.regexes().any(|regex| regex.may_miss_equivalents(text))
    }

    pub fn is_scoped(&self) -> bool {
        self.scopes.is_some()
    }

    /// Whether a text may be cut at line breaks, and the pieces searched apart. Each needs its own `Origin`.
    pub fn works_by_line(&self) -> bool {
        self.stays_in_line() && !self.is_scoped()
    }

    /// The matches that lie inside the range.
    pub fn matches<'a>(
        &'a self,
        subject: &'a Subject,
        range: Range<usize>,
        cancel: &Cancel,
    ) -> Matches<'a> {
        self.over(subject, Bounds::Inside(range), cancel)
    }

    /// The matches that start in the range, or at the text's end if the range reaches it. They may end beyond.
    /// The finder must be of one pattern.
    pub(super) fn matches_starting_in<'a>(
        &'a self,
        subject: &'a Subject,
        range: Range<usize>,
        cancel: &Cancel,
    ) -> Matches<'a> {
        let length = subject.text.len();
        let end = if range.end >= length {
            length + 1
        } else {
            range.end
        };
        self.over(subject, Bounds::StartingIn(range.start..end), cancel)
    }

    /// All the matches in a file, or in a block of its lines if this finder `works_by_line`.
    pub fn matches_in<'a>(
        &'a self,
        text: &'a str,
        format: &Format,
        language: Option<&Language>,
        cancel: &Cancel,
    ) -> Matches<'a, str> {
        let scopes = self
            .scopes
            .as_ref()
            .map(|cache| cache.lend(&Text::from(text), language));
        let endings = Endings {
            main: format.ending,
            mixed: format.mixed,
        };
        Matches::new(
            self,
            text,
            endings,
            Bounds::Inside(0..text.len()),
            scopes,
            cancel,
        )
    }

    /// The first steps of the attempt to match at an offset. It takes no notice of scopes.
    pub fn trace(
        &self,
        subject: &Subject,
        start: usize,
        max_steps: usize,
        cancel: &Cancel,
    ) -> Result<Trace, SearchError> {
        let endings = subject.endings();
        let program = self.programs.for_endings(endings);
        program
            .searcher(&subject.text, endings, cancel)
            .trace(start, max_steps)
    }

    pub(super) fn over<'a>(
        &'a self,
        subject: &'a Subject,
        bounds: Bounds,
        cancel: &Cancel,
    ) -> Matches<'a> {
        let language = subject.language.as_ref();
        let scopes = self
            .scopes
            .as_ref()
            .map(|cache| cache.lend(&subject.text, language));
        Matches::new(
            self,
            &subject.text,
            subject.endings(),
            bounds,
            scopes,
            cancel,
        )
        .with_origin(subject.origin.clone())
    }
}
