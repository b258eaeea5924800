//! The public error for a pattern or template that cannot be used.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::flavor::Flavor;
use super::hir::Stepping;
use super::parse_error::{ErrorKind, ParseError};
use super::read;
use super::semantics::Semantics;
use super::token::TokenKind;

/// Why a pattern or a template was rejected, and where.
///
/// ```
/// use lariat_engine::{Flavor, Regex};
///
/// let error = Regex::new(r"a\mword").unwrap_err();
/// assert_eq!(error.span(), 1..3);
/// assert!(error.accepted_by().contains(&Flavor::Are));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

/// Boxed, so that results stay small.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    span: Range<usize>,
    message: String,
    rejected: Option<RejectedPattern>,
}

/// A pattern that is not valid in its flavor.
#[derive(Clone, Debug, PartialEq, Eq)]
struct RejectedPattern {
    pattern: String,
    flavor: Flavor,
}

impl Error {
    /// Puts `error` into words. `source` is the text that it marks.
    #[cold]
    pub(crate) fn new(error: ParseError, source: &str) -> Self {
        Self(Box::new(Details {
            message: without_controls(&error.message(source)),
            span: error.span,
            rejected: None,
        }))
    }

    /// As [`Self::new`], for a pattern that another flavor might accept.
    #[cold]
    pub(crate) fn in_pattern(error: ParseError, pattern: &str, flavor: Flavor) -> Self {
        let mut error = Self::new(error, pattern);
        error.0.rejected = Some(RejectedPattern {
            pattern: pattern.to_owned(),
            flavor,
        });
        error
    }

    /// The bytes of the pattern or template that are at fault. Both ends are on character boundaries.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// What is wrong, in one line without control characters.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The other flavors in which the rejected pattern is valid. Empty for a template.
    ///
    /// Nearly anything is valid as plain text in `vim`, `sed`, `ere`, `javascript` or `boost`. So the flavors of tools
    /// count only if the part at fault is syntax to them.
    pub fn accepted_by(&self) -> Vec<Flavor> {
        let Some(rejected) = &self.0.rejected else {
            return Vec::new();
        };
        let mut flavors = Flavor::ALL.to_vec();
        flavors.retain(|&flavor| {
            flavor != rejected.flavor && accepts(flavor, &rejected.pattern, &self.0.span)
        });
        flavors
    }
}

fn accepts(flavor: Flavor, pattern: &str, fault: &Range<usize>) -> bool {
    let options = flavor.into();
    if read::ast(pattern, &options).is_err() {
        return false;
    }
    if Semantics::of(flavor).stepping == Stepping::Unspecified {
        return true;
    }
    // One token has to cover the fault: to Vim, `\p{InGreek}` is a class and then some text.
    let mut tokens = read::outline(pattern, &options).tokens.into_iter();
    tokens.any(|token| {
        let is_escaped_letter = token.kind == TokenKind::Escape && token.span.len() <= 2;
        let is_text = token.kind == TokenKind::Literal || is_escaped_letter;
        token.span.contains(&fault.start) && fault.end <= token.span.end && !is_text
    })
}

/// A message quotes the pattern, and must stay one line that is safe to print.
pub(super) fn without_controls(message: &str) -> String {
    let mut visible = String::with_capacity(message.len());
    for c in message.chars() {
        if c.is_control() {
            visible.extend(c.escape_default());
        } else {
            visible.push(c);
        }
    }
    visible
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl std::error::Error for Error {}

impl FromStr for Flavor {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::from_name(name)
            .ok_or_else(|| Error::new(ErrorKind::UnknownFlavor.at(0..name.len()), name))
    }
}
