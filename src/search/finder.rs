//! A compiled query.

use std::ops::Range;

use lariat_engine::{Cancel, Haystack, Regex, SearchError, Template, Trace};

use super::matches::{Bounds, Casing};
use super::programs::{Endings, Programs};
use super::scope_cache::ScopeCache;
use super::{Matches, Query, QueryError, QueryPart, Subject};
use crate::file::Format;
use crate::syntax::{Language, ScopeFilter};
use crate::text::Text;

/// Clones are cheap.
#[derive(Clone)]
pub struct Finder {
    pub(super) programs: Programs,
    literal: bool,
    casing: Casing,
    /// Set if the query is limited to scopes.
    scopes: Option<ScopeCache>,
}

impl Finder {
    pub(super) fn new(query: &Query, programs: Programs, filter: Option<ScopeFilter>) -> Finder {
        Finder {
            programs,
            literal: query.literal,
            casing: if query.preserve_case {
                Casing::OfMatch
            } else {
                Casing::OfTemplate
            },
            scopes: filter.map(ScopeCache::new),
        }
    }

    pub fn with_template(&self, source: &str) -> Result<Finder, QueryError> {
        let mut finder = self.clone();
        if self.literal {
            finder.programs.set_literal_template(source);
        } else {
            let compiled = finder.programs.set_template(source);
            compiled.map_err(|error| QueryError::new(QueryPart::Template, &error))?;
        }
        Ok(finder)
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
        self.programs.stay_in_line()
    }

    /// Whether `normalize` could find more in the text, which spells letters of the pattern in another way. It takes
    /// one fast scan, and none if the pattern names only ASCII or `normalize` is on.
    pub fn may_miss_equivalents<H: Haystack + ?Sized>(&self, text: &H) -> bool {
        self.regex().may_miss_equivalents(text)
    }

    pub fn is_scoped(&self) -> bool {
        self.scopes.is_some()
    }

    /// Whether a text may be cut at line breaks, and the pieces searched apart.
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
    pub fn matches_starting_in<'a>(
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
            &self.programs,
            self.casing,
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
            &self.programs,
            self.casing,
            &subject.text,
            subject.endings(),
            bounds,
            scopes,
            cancel,
        )
    }
}
