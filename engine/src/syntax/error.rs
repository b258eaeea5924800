//! The error for a pattern or template that cannot be used.

use std::fmt;
use std::ops::Range;

use super::{Flavor, read};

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

/// Boxed, so that the parsers' results stay small.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    span: Range<usize>,
    message: String,
    /// The pattern and its flavor, if it was that flavor's syntax that refused it.
    rejected: Option<(String, Flavor)>,
}

impl Error {
    #[cold]
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        let mut message = message.into();
        // Messages quote the pattern, and must stay one line that is safe to print.
        if message.contains(char::is_control) {
            let visible = |c: char| {
                if c.is_control() {
                    c.escape_default().to_string()
                } else {
                    c.to_string()
                }
            };
            message = message.chars().map(visible).collect();
        }
        Self(Box::new(Details {
            span,
            message,
            rejected: None,
        }))
    }

    pub(crate) fn rejecting(mut self, pattern: &str, flavor: Flavor) -> Self {
        self.0.rejected = Some((pattern.to_owned(), flavor));
        self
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
    pub fn accepted_by(&self) -> Vec<Flavor> {
        let Some((pattern, tried)) = &self.0.rejected else {
            return Vec::new();
        };
        let accepts = |&flavor: &Flavor| flavor != *tried && read(pattern, &flavor.into()).is_ok();
        Flavor::ALL.iter().copied().filter(accepts).collect()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl std::error::Error for Error {}

/// As much of `text` as a message quotes.
pub(super) fn excerpt(text: &str) -> &str {
    &text[..text.floor_char_boundary(40)]
}
