//! Shows a mistake in a pattern or a template, with a mark under the place.

use std::ops::Range;

use super::hints::Hint;
use crate::search::QueryError;
use crate::text::measure::width;
use crate::text::printable;

/// The most that is shown of one part of a long source.
const PART_BYTES: usize = 32;
/// How much of a long source is shown before a mistake.
const LEAD_BYTES: usize = 36;

/// A message, then the source, then the mark, and perhaps a hint.
#[derive(Debug, thiserror::Error)]
#[error("{heading}: {message}\n{}{hint}", underlined(.text, .span.clone()))]
pub struct Diagnostic {
    heading: String,
    message: String,
    text: String,
    span: Range<usize>,
    /// With the line break before it.
    hint: String,
}

impl Diagnostic {
    pub fn new(heading: &str, source: &str, error: QueryError) -> Diagnostic {
        Diagnostic {
            heading: heading.to_owned(),
            message: error.message,
            text: source.to_owned(),
            span: error.span,
            hint: String::new(),
        }
    }

    pub fn with_hint(mut self, hint: Option<&Hint>) -> Diagnostic {
        if let Some(hint) = hint {
            self.hint = format!("\n{}", printable(&hint.line()));
        }
        self
    }
}

/// Two lines: the source, or of a long one the part around the span, and carets under the span.
pub fn underlined(source: &str, span: Range<usize>) -> String {
    let before = &source[..span.start];
    let after = &source[span.end..];
    let marked = &source[span];
    let [before, marked, after] = if source.len() <= 2 * LEAD_BYTES {
        [before, marked, after].map(|part| printable(part).into_owned())
    } else {
        [end_of(before), start_of(marked), start_of(after)]
    };
    let indent = " ".repeat(width(&before, 1));
    let carets = "^".repeat(width(&marked, 1).max(1));
    format!("  {before}{marked}{after}\n  {indent}{carets}")
}

/// Fit to print, and cut short if it is long.
pub fn start_of(part: &str) -> String {
    let end = part.floor_char_boundary(PART_BYTES);
    let ellipsis = if end < part.len() { "…" } else { "" };
    format!("{}{ellipsis}", printable(&part[..end]))
}

fn end_of(part: &str) -> String {
    let start = part.floor_char_boundary(part.len().saturating_sub(LEAD_BYTES));
    let ellipsis = if start > 0 { "…" } else { "" };
    format!("{ellipsis}{}", printable(&part[start..]))
}
