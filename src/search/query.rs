//! What the user asked for, before it is compiled.

use std::ops::Range;

use lariat_engine::{
    Cancel, Error, Flavor, LineBreak, Regex, RegexBuilder, TokenKind, pattern_tokens,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Pattern,
    Template,
    Scope,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QueryError {
    pub field: Field,
    /// The bytes of the pattern or the template that are at fault.
    pub span: Range<usize>,
    /// One line. It names the flavors that would accept the pattern.
    pub message: String,
}

impl QueryError {
    pub fn new(field: Field, error: &Error) -> QueryError {
        let flavors: Vec<_> = error.accepted_by().into_iter().map(Flavor::name).collect();
        let message = match &flavors[..] {
            [] => error.to_string(),
            [flavor] => format!("{error} (valid in the {flavor} flavor)"),
            [others @ .., last] => format!(
                "{error} (valid in the {} and {last} flavors)",
                others.join(", ")
            ),
        };
        QueryError {
            field,
            span: error.span(),
            message,
        }
    }
}

impl Query {
    pub fn compile(&self) -> Result<Finder, QueryError> {
        let programs = Programs::compile(|line_break| self.regex(line_break))
            .map_err(|error| QueryError::new(Field::Pattern, &error))?;
        let filter = self
            .is_scoped()
            .then(|| ScopeFilter::new(&self.only_in, &self.not_in))
            .transpose();
        let filter = filter.map_err(|message| QueryError {
            field: Field::Scope,
            span: 0..0,
            message,
        })?;
        Ok(Finder::new(self, programs, filter))
    }

    pub fn is_scoped(&self) -> bool {
        !self.only_in.is_empty() || !self.not_in.is_empty()
    }

    /// The length of the longest leading part of the pattern that finds something, to show where a pattern
    /// that finds nothing goes wrong. A group that is open there counts as closed.
    pub fn longest_matching_prefix(&self, subject: &Subject, cancel: &Cancel) -> Option<usize> {
        for (end, closers) in self.stops().into_iter().rev() {
            let pattern = format!("{}{}", &self.pattern[..end], ")".repeat(closers));
            let Ok(finder) = Query {
                pattern,
                whole_word: false,
                ..self.clone()
            }
            .compile() else {
                continue;
            };
            if finder
                .matches(subject, 0..subject.text.len(), cancel)
                .next()
                .ok()?
                .is_some()
            {
                return Some(end);
            }
        }
        None
    }

    /// Where the pattern can be cut short, and how many groups are open there.
    fn stops(&self) -> Vec<(usize, usize)> {
        let inside = |span: Range<usize>| {
            self.pattern[span.clone()]
                .char_indices()
                .map(move |(at, _)| span.start + at)
        };
        if self.literal {
            return inside(0..self.pattern.len())
                .skip(1)
                .map(|end| (end, 0))
                .collect();
        }
        let mut stops = Vec::new();
        let mut depth = 0usize;
        let mut may_stop = false;
        for token in pattern_tokens(&self.pattern, self.flavor) {
            let source = &self.pattern[token.span.clone()];
            // A cut right after `(` or `|` leaves an empty branch, which matches anywhere and tells nothing.
            stops.extend(may_stop.then_some((token.span.start, depth)));
            may_stop = true;
            match token.kind {
                TokenKind::Literal => {
                    stops.extend(inside(token.span).skip(1).map(|end| (end, depth)))
                }
                TokenKind::Group(_) | TokenKind::Operator => {
                    let opened = source.matches('(').count();
                    let closed = source.matches(')').count();
                    depth = (depth + opened).saturating_sub(closed);
                    may_stop = opened <= closed && source != "|";
                }
                _ => {}
            }
        }
        stops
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

/// Whether to ignore case: yes, unless the user typed a capital that stands for itself, as in `Foo` or
/// `[A-Z]` and not in `\W` or `\p{Lu}`.
pub fn smart_case(pattern: &str, flavor: Flavor, literal: bool) -> bool {
    if literal || !pattern.contains(char::is_uppercase) {
        return !pattern.contains(char::is_uppercase);
    }
    !pattern_tokens(pattern, flavor)
        .into_iter()
        .filter(|token| matches!(token.kind, TokenKind::Literal | TokenKind::Class))
        .any(|token| has_bare_capital(&pattern[token.span]))
}

fn has_bare_capital(source: &str) -> bool {
    let mut chars = source.chars();
    while let Some(ch) = chars.next() {
        if ch.is_uppercase() {
            return true;
        }
        if ch == '\\' {
            match (chars.next(), chars.as_str().starts_with('{')) {
                (_, true) => _ = chars.find(|&ch| ch == '}'),
                (Some('p' | 'P' | 'c'), _) => _ = chars.next(),
                (Some('x'), _) => _ = chars.nth(1),
                (Some('u'), _) => _ = chars.nth(3),
                _ => {}
            }
        }
    }
    false
}
