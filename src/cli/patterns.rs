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

pub fn explain(args: &ExplainArgs) -> Result<(), String> {
    let pattern = &args.pattern;
    let flavor = args
        .flavor
        .unwrap_or_else(|| settings(&Dirs::locate()).flavor);
    let explanation = lariat_engine::explain(pattern, flavor).map_err(|error| {
        marked(
            "bad pattern",
            pattern,
            &QueryError::new(Field::Pattern, &error),
        )
    })?;
    let indent = |depth: usize| "  ".repeat(depth);
    let pieces: Vec<_> = explanation
        .lines()
        .iter()
        .map(|line| indent(line.depth) + &shortened(&pattern[line.span.clone()]))
        .collect();
    let widest = pieces
        .iter()
        .map(|piece| width(piece, 1))
        .max()
        .unwrap_or(0);
    let mut text = String::new();
    for (piece, line) in pieces.iter().zip(explanation.lines()) {
        let gap = " ".repeat(widest - width(piece, 1) + 3);
        let _ = writeln!(
            text,
            "{piece}{gap}{}{}",
            indent(line.depth),
            printable(&line.text)
        );
    }
    for warning in explanation.warnings() {
        let _ = writeln!(
            text,
            "\nwarning: {}\n{}",
            printable(&warning.text),
            underlined(pattern, warning.span.clone())
        );
    }
    output::write(text.as_bytes());
    Ok(())
}

pub fn translate(TranslateArgs { pattern, from, to }: &TranslateArgs) -> Result<(), String> {
    let translated = lariat_engine::translate(pattern, *from, *to).map_err(|error| {
        marked(
            "cannot translate",
            pattern,
            &QueryError::new(Field::Pattern, &error),
        )
    })?;
    let mut line = Vec::new();
    Pen::new(clap::ColorChoice::Never).text(&mut line, PLAIN, &(translated + "\n"));
    output::write(&line);
    Ok(())
}

/// A message, then the source with a mark under the place at fault.
pub fn marked(heading: &str, source: &str, error: &QueryError) -> String {
    format!(
        "{heading}: {}\n{}",
        error.message,
        underlined(source, error.span.clone())
    )
}

fn underlined(source: &str, span: Range<usize>) -> String {
    let is_short = source.len() <= 2 * AROUND_BYTES;
    let before = &source[..span.start];
    let after = &source[span.end..];
    let start = if is_short {
        0
    } else {
        before.floor_char_boundary(before.len().saturating_sub(AROUND_BYTES))
    };
    let before = format!(
        "{}{}",
        if start > 0 { "…" } else { "" },
        printable(&before[start..])
    );
    let [fault, after] = [&source[span], after].map(|part| {
        if is_short {
            printable(part).into_owned()
        } else {
            shortened(part)
        }
    });
    format!(
        "  {before}{fault}{after}\n  {}{}",
        " ".repeat(width(&before, 1)),
        "^".repeat(width(&fault, 1).max(1))
    )
}

fn shortened(piece: &str) -> String {
    let end = piece.floor_char_boundary(PIECE_BYTES);
    format!(
        "{}{}",
        printable(&piece[..end]),
        if end < piece.len() { "…" } else { "" }
    )
}
