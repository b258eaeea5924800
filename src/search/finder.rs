//! A compiled query, and the text that it runs on.

use std::ops::Range;
use std::sync::Arc;

use lariat_engine::{Cancel, Haystack, Regex, Template};
use parking_lot::Mutex;

use super::matches::Bounds;
use super::programs::{Endings, Programs};
use super::{Matches, Query, QueryError, QueryPart};
use crate::file::Format;
use crate::syntax::{Language, ScopeFilter, ScopeRanges};
use crate::text::{LineEnding, Text};

/// A snapshot of a buffer, with what a search needs to know of it.
#[derive(Clone, Default)]
pub struct Subject {
    pub text: Text,
    pub ending: LineEnding,
    pub mixed: bool,
    pub language: Option<Language>,
}

impl Subject {
    pub(super) fn endings(&self) -> Endings {
        Endings {
            main: self.ending,
            mixed: self.mixed,
        }
    }
}

/// Clones are cheap.
#[derive(Clone)]
pub struct Finder {
    pub(super) programs: Programs,
    literal: bool,
    pub(super) preserve_case: bool,
    filter: Option<ScopeFilter>,
    /// The scopes worked out for the last text, so that each frame need not tokenize it from the top.
    kept: Arc<Mutex<Option<KeptScopes>>>,
}

/// Which parts of one text the scope filter allows.
pub(super) struct KeptScopes {
    text: Text,
    language: Option<String>,
    pub ranges: ScopeRanges,
    /// How far `ranges` has been asked, and so has tokenized.
    pub reach: usize,
}

impl Finder {
    pub(super) fn new(query: &Query, programs: Programs, filter: Option<ScopeFilter>) -> Finder {
        Finder {
            programs,
            literal: query.literal,
            preserve_case: query.preserve_case,
            filter,
            kept: Arc::default(),
        }
    }

    pub fn with_template(&self, source: &str) -> Result<Finder, QueryError> {
        let mut finder = self.clone();
        if self.literal {
            finder.programs.set_literal_template(source);
        } else {
            (finder.programs.set_template(source))
                .map_err(|error| QueryError::new(QueryPart::Template, &error))?;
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
        self.filter.is_some()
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
        let end = if range.end >= subject.text.len() {
            usize::MAX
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
            .filter
            .as_ref()
            .map(|filter| KeptScopes::new(&Text::from(text), language, filter));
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

    pub(super) fn over<'a>(
        &'a self,
        subject: &'a Subject,
        bounds: Bounds,
        cancel: &Cancel,
    ) -> Matches<'a> {
        let language = subject.language.as_ref();
        let scopes = self.filter.as_ref().map(|filter| {
            let fits =
                |kept: &mut KeptScopes| kept.is_for(&subject.text, language.map(Language::name));
            let kept = self.kept.lock().take_if(fits);
            kept.unwrap_or_else(|| KeptScopes::new(&subject.text, language, filter))
        });
        Matches::new(
            self,
            &subject.text,
            subject.endings(),
            bounds,
            scopes,
            cancel,
        )
    }

    /// Keeps scopes for the next search, unless ones that know more of the same text are kept already.
    pub(super) fn keep(&self, scopes: KeptScopes) {
        let knows_more = |kept: &KeptScopes| {
            kept.is_for(&scopes.text, scopes.language.as_deref()) && kept.reach > scopes.reach
        };
        let mut kept = self.kept.lock();
        if !kept.as_ref().is_some_and(knows_more) {
            *kept = Some(scopes);
        }
    }
}

impl KeptScopes {
    fn new(text: &Text, language: Option<&Language>, filter: &ScopeFilter) -> KeptScopes {
        let ranges = ScopeRanges::new(text, language, filter);
        KeptScopes {
            text: text.clone(),
            language: language.map(|language| language.name().to_owned()),
            ranges,
            reach: 0,
        }
    }

    fn is_for(&self, text: &Text, language: Option<&str>) -> bool {
        self.text.is_same(text) && self.language.as_deref() == language
    }
}
