//! What the user asked for, before it is compiled.

use std::ops::Range;

use lariat_engine::{
    Cancel, Error, Flavor, LineBreak, Regex, RegexBuilder, has_literal_capital, pattern_prefixes,
};
use serde::{Deserialize, Serialize};

use super::programs::Programs;
use super::{Finder, Subject};
use crate::syntax::ScopeFilter;

/// Its fields are also the keys of a stored search.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Query {
    pub pattern: String,
    #[serde(with = "flavor_name")]
    pub flavor: Flavor,
    pub ignore_case: bool,
    /// The template is then literal too.
    pub literal: bool,
    pub whole_word: bool,
    pub preserve_case: bool,
    /// Whether text that is canonically equivalent matches too. Left out of a stored search unless it is on.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub normalize: bool,
    /// Scope selectors. A match must lie within one of these, if there are any, and touch none of `not_in`.
    pub only_in: Vec<String>,
    pub not_in: Vec<String>,
}

mod flavor_name {
    use lariat_engine::Flavor;
    use serde::{Deserialize, Deserializer, Serializer, de};

    pub fn serialize<S: Serializer>(flavor: &Flavor, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(flavor.name())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Flavor, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(de::Error::custom)
    }
}

/// Where in a query a mistake is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QueryPart {
    Pattern,
    Template,
    Scope,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct QueryError {
    pub part: QueryPart,
    /// The bytes of the pattern or the template that are at fault.
    pub span: Range<usize>,
    /// One line.
    pub message: String,
}

impl QueryError {
    pub fn new(part: QueryPart, error: &Error) -> QueryError {
        QueryError {
            part,
            span: error.span(),
            message: error.to_string(),
        }
    }
}

impl Query {
    pub fn compile(&self) -> Result<Finder, QueryError> {
        let programs = Programs::compile(|line_break| self.regex(line_break))
            .map_err(|error| QueryError::new(QueryPart::Pattern, &error))?;
        Ok(Finder::new(self, programs, self.scope_filter()?))
    }

    fn scope_filter(&self) -> Result<Option<ScopeFilter>, QueryError> {
        if !self.is_scoped() {
            return Ok(None);
        }
        let filter = ScopeFilter::new(&self.only_in, &self.not_in).map_err(|error| QueryError {
            part: QueryPart::Scope,
            span: 0..0,
            message: error.to_string(),
        })?;
        Ok(Some(filter))
    }

    /// Whether the user typed a capital that stands for itself. Smart case heeds case only then.
    pub fn has_capital(&self) -> bool {
        if self.literal {
            self.pattern.contains(char::is_uppercase)
        } else {
            has_literal_capital(&self.pattern, self.flavor)
        }
    }

    pub fn is_scoped(&self) -> bool {
        !self.only_in.is_empty() || !self.not_in.is_empty()
    }

    /// The length of the longest leading part of the pattern that finds something, to show where a pattern
    /// that finds nothing goes wrong. A group that is open there counts as closed.
    pub fn longest_matching_prefix(&self, subject: &Subject, cancel: &Cancel) -> Option<usize> {
        for (length, pattern) in self.prefixes() {
            let shorter = Query {
                pattern,
                whole_word: false,
                ..self.clone()
            };
            let Ok(finder) = shorter.compile() else {
                continue;
            };
            let mut matches = finder.matches(subject, 0..subject.text.len(), cancel);
            if matches.next().ok()?.is_some() {
                return Some(length);
            }
        }
        None
    }

    /// The pattern's leading parts with their lengths, longest first.
    fn prefixes(&self) -> Box<dyn Iterator<Item = (usize, String)> + '_> {
        if !self.literal {
            return Box::new(pattern_prefixes(&self.pattern, self.flavor));
        }
        let ends = self.pattern.char_indices().rev().map(|(end, _)| end);
        let prefix = |end| (end, self.pattern[..end].to_owned());
        Box::new(ends.filter(|&end| end > 0).map(prefix))
    }

    fn regex(&self, line_break: LineBreak) -> Result<Regex, Error> {
        RegexBuilder::new(&self.pattern)
            .flavor(self.flavor)
            .ignore_case(self.ignore_case)
            .whole_word(self.whole_word)
            .literal(self.literal)
            .normalize(self.normalize)
            .line_break(line_break)
            .build()
    }
}
