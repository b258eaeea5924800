//! What the user asked for, before it is compiled.

use std::ops::Range;

use lariat_engine::{
    Cancel, Error, Flavor, LineBreak, Regex, RegexBuilder, has_literal_capital, pattern_prefixes,
};
use serde::{Deserialize, Serialize};

use super::advice::asks_for_line_breaks;
use super::choice::Choice;
use super::naming::pattern_for_any_naming;
use super::programs::Programs;
use super::{Finder, Nth, Pairs, Subject};
use crate::syntax::ScopeFilter;

/// Its fields are also the keys of a stored search. The later ones are left out of that unless they are set.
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
    /// Whether text that is canonically equivalent matches too.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub normalize: bool,
    /// Scope selectors. A match must lie within one of these, if there are any, and touch none of `not_in`.
    pub only_in: Vec<String>,
    pub not_in: Vec<String>,
    /// A match must be all of its line.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub whole_line: bool,
    /// A name is found however its words are joined and cased, and its replacement is joined and cased alike.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub preserve_naming: bool,
    /// Each line is searched on its own.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub lines: bool,
    /// Patterns. The line on which a match starts must match all of these, and none of `unless`.
    #[serde(rename = "where", skip_serializing_if = "Vec::is_empty")]
    pub only_where: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unless: Vec<String>,
    /// A pattern. Only the insides of its matches are searched.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub within: Option<String>,
    /// Counted in the text, or with `lines` in each line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nth: Option<Nth>,
    /// More patterns, with their templates, for the same pass.
    #[serde(skip_serializing_if = "Pairs::is_empty")]
    pub pairs: Pairs,
    /// Of the matches that start in a line, only the first counts, as in vi's `:s`. It is never stored.
    #[serde(skip)]
    pub first_in_line: bool,
}

/// The options by which a pattern is read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Syntax {
    pub flavor: Flavor,
    pub ignore_case: bool,
    pub literal: bool,
    pub whole_word: bool,
    pub whole_line: bool,
    pub normalize: bool,
    pub any_naming: bool,
    pub single_lines: bool,
}

impl Syntax {
    pub fn compile(self, pattern: &str, part: QueryPart) -> Result<Programs, QueryError> {
        Programs::compile(|line_break| self.regex(pattern, line_break))
            .map_err(|error| QueryError::new(part, &error))
    }

    pub fn regex(self, pattern: &str, line_break: LineBreak) -> Result<Regex, Error> {
        let for_name = self
            .any_naming
            .then(|| pattern_for_any_naming(pattern))
            .flatten();
        RegexBuilder::new(for_name.as_deref().unwrap_or(pattern))
            .flavor(self.flavor)
            .ignore_case(self.ignore_case)
            .whole_word(self.whole_word)
            .whole_line(self.whole_line)
            .literal(self.literal && for_name.is_none())
            .normalize(self.normalize)
            .single_lines(self.single_lines)
            .line_break(line_break)
            .build()
    }
}

pub(super) mod flavor_name {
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
    /// These have an index into their list in the query.
    Where(usize),
    Unless(usize),
    Within,
    PairPattern(usize),
    PairTemplate(usize),
}

impl QueryPart {
    /// What goes before the message, where the part is not in sight.
    pub fn heading(self) -> String {
        // The query's own pattern is the first pair.
        let pair_number = |index: usize| index + 2;
        match self {
            QueryPart::Pattern => "bad pattern".to_owned(),
            QueryPart::Template => "bad template".to_owned(),
            QueryPart::Scope => "bad scope".to_owned(),
            QueryPart::Where(_) => "bad pattern for where".to_owned(),
            QueryPart::Unless(_) => "bad pattern for unless".to_owned(),
            QueryPart::Within => "bad pattern for within".to_owned(),
            QueryPart::PairPattern(index) => format!("bad pattern in pair {}", pair_number(index)),
            QueryPart::PairTemplate(index) => {
                format!("bad template in pair {}", pair_number(index))
            }
        }
    }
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
        let syntax = self.syntax();
        Ok(Finder::new(
            self,
            syntax.compile(&self.pattern, QueryPart::Pattern)?,
            self.pairs.compile(syntax)?,
            self.choice()?,
            self.scope_filter()?,
        ))
    }

    pub(super) fn syntax(&self) -> Syntax {
        Syntax {
            flavor: self.flavor,
            ignore_case: self.ignore_case || self.preserve_naming,
            literal: self.literal,
            whole_word: self.whole_word,
            whole_line: self.whole_line,
            normalize: self.normalize,
            any_naming: self.preserve_naming,
            single_lines: self.lines,
        }
    }

    /// The patterns that choose are regexes even in a literal search, and take only its flavor and its rule on case.
    fn choice(&self) -> Result<Choice, QueryError> {
        let for_line = Syntax {
            flavor: self.flavor,
            ignore_case: self.ignore_case,
            normalize: self.normalize,
            single_lines: true,
            ..Syntax::default()
        };
        let compile_all = |patterns: &[String], part: fn(usize) -> QueryPart| {
            let compile =
                |(index, pattern): (usize, &String)| for_line.compile(pattern, part(index));
            patterns
                .iter()
                .enumerate()
                .map(compile)
                .collect::<Result<_, _>>()
        };
        let within = self.within.as_ref().map(|pattern| {
            let single_lines = self.lines && !asks_for_line_breaks(pattern, self.flavor);
            Syntax {
                single_lines,
                ..for_line
            }
            .compile(pattern, QueryPart::Within)
        });
        Ok(Choice {
            by_line: self.lines,
            first_in_line: self.first_in_line,
            only_where: compile_all(&self.only_where, QueryPart::Where)?,
            unless: compile_all(&self.unless, QueryPart::Unless)?,
            within: within.transpose()?,
            nth: self.nth.clone(),
        })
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
        let in_regex = |pattern: &String| has_literal_capital(pattern, self.flavor);
        let in_pattern = |pattern: &String| {
            if self.literal {
                pattern.contains(char::is_uppercase)
            } else {
                in_regex(pattern)
            }
        };
        let mut choosing = self
            .only_where
            .iter()
            .chain(&self.unless)
            .chain(&self.within);
        in_pattern(&self.pattern)
            || choosing.any(in_regex)
            || self.pairs.iter().any(|pair| in_pattern(&pair.pattern))
    }

    /// Whether it takes only some matches, by their lines, regions or numbers.
    pub fn chooses(&self) -> bool {
        !self.only_where.is_empty()
            || !self.unless.is_empty()
            || self.within.is_some()
            || self.nth.is_some()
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
}
