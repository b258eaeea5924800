//! `lariat explain` and `lariat translate`, and how a mistake in a pattern is shown.

use std::fmt::Write;
use std::ops::Range;

use super::args::{ExplainArgs, TranslateArgs};
use super::output::{self, PLAIN, Pen};
use super::task::settings;
use crate::config::Dirs;
use crate::search::{Field, QueryError};
use crate::text::measure::width;
use crate::text::printable;

/// The most that is shown of one piece of a pattern, and of what surrounds a mistake, in bytes.
const PIECE_BYTES: usize = 32;
const AROUND_BYTES: usize = 36;

pub fn explain(_: &ExplainArgs) -> Result<(), String> {
    Err("this build cannot explain".into())
}

pub fn translate(_: &TranslateArgs) -> Result<(), String> {
    Err("this build cannot translate".into())
}

/// A message, then the source with a mark under the place at fault.
pub fn marked(heading: &str, source: &str, error: &QueryError) -> String {
    format!("{heading}: {}\n{}", error.message, underlined(source, error.span.clone()))
}

fn underlined(source: &str, span: Range<usize>) -> String {
    let is_short = source.len() <= 2 * AROUND_BYTES;
    let (before, after) = (&source[..span.start], &source[span.end..]);
    let start =
        if is_short { 0 } else { before.floor_char_boundary(before.len().saturating_sub(AROUND_BYTES)) };
    let before = format!("{}{}", if start > 0 { "…" } else { "" }, printable(&before[start..]));
    let [fault, after] = [&source[span], after]
        .map(|part| if is_short { printable(part).into_owned() } else { shortened(part) });
    format!(
        "  {before}{fault}{after}\n  {}{}",
        " ".repeat(width(&before, 1)),
        "^".repeat(width(&fault, 1).max(1))
    )
}

fn shortened(piece: &str) -> String {
    let end = piece.floor_char_boundary(PIECE_BYTES);
    format!("{}{}", printable(&piece[..end]), if end < piece.len() { "…" } else { "" })
}
