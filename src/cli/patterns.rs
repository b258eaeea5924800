//! `lariat explain` and `lariat translate`.

use clap::ColorChoice;

use super::args::{ExplainArgs, TranslateArgs};
use super::diagnostic::{Diagnostic, start_of, underlined};
use super::output::{self, PLAIN, Pen};
use super::values::settings;
use crate::config::Dirs;
use crate::search::{QueryError, QueryPart};
use crate::text::measure::width;
use crate::text::printable;

/// The columns between the widest piece of a pattern and its meaning.
const GUTTER: usize = 3;

pub fn explain(args: &ExplainArgs) -> Result<(), Diagnostic> {
    let pattern = &args.pattern;
    let flavor = args
        .flavor
        .unwrap_or_else(|| settings(&Dirs::locate()).flavor);
    let explanation = lariat_engine::explain(pattern, flavor)
        .map_err(|error| diagnose("bad pattern", pattern, &error))?;

    let mut rows = Vec::new();
    for line in explanation.lines() {
        let indent = "  ".repeat(line.depth);
        let piece = format!("{indent}{}", start_of(&pattern[line.span.clone()]));
        let meaning = format!("{indent}{}", printable(&line.text));
        rows.push((piece, meaning));
    }
    let widest = rows.iter().map(|(piece, _)| width(piece, 1)).max();
    let mut text = String::new();
    for (piece, meaning) in rows {
        let gap = " ".repeat(widest.unwrap_or(0) - width(&piece, 1) + GUTTER);
        text += &format!("{piece}{gap}{meaning}\n");
    }
    for warning in explanation.warnings() {
        let place = underlined(pattern, warning.span.clone());
        text += &format!("\nwarning: {}\n{place}\n", printable(&warning.text));
    }
    output::write(text.as_bytes());
    Ok(())
}

pub fn translate(args: &TranslateArgs) -> Result<(), Diagnostic> {
    let translated = lariat_engine::translate(&args.pattern, args.from, args.to)
        .map_err(|error| diagnose("cannot translate", &args.pattern, &error))?;
    let mut line = Vec::new();
    Pen::new(ColorChoice::Never).text(&mut line, PLAIN, &(translated + "\n"));
    output::write(&line);
    Ok(())
}

fn diagnose(heading: &'static str, pattern: &str, error: &lariat_engine::Error) -> Diagnostic {
    Diagnostic::new(heading, pattern, QueryError::new(QueryPart::Pattern, error))
}
