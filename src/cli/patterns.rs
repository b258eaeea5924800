//! `lariat explain` and `lariat translate`.

use clap::ColorChoice;
use lariat_engine::{Error, Explanation, Flavor, RegexBuilder, Translation, explain_template};

use super::args::{ExplainArgs, TranslateArgs};
use super::diagnostic::{Diagnostic, start_of, underlined};
use super::hints::Hint;
use super::output::{self, PLAIN, Pen};
use super::values::settings;
use crate::config::Dirs;
use crate::search::{QueryError, QueryPart};
use crate::text::measure::width;
use crate::text::printable;

/// The columns between the widest piece of a pattern and its meaning.
const GUTTER: usize = 3;

/// An exact translation is very long if it has this many characters more than the idiomatic one.
const VERY_MUCH_LONGER: usize = 80;

pub fn explain(args: &ExplainArgs) -> Result<(), Diagnostic> {
    let settings = settings(&Dirs::locate());
    let flavor = args.flavor.unwrap_or(settings.flavor);
    let hint = Hint::without_search(&args.pattern, args.template.as_deref(), flavor, "--flavor");
    print_explanation(args, flavor).map_err(|diagnostic| diagnostic.with_hint(hint.as_ref()))?;
    if settings.search_hints {
        output::tell_each(hint.as_ref().map(Hint::line));
    }
    Ok(())
}

fn print_explanation(args: &ExplainArgs, flavor: Flavor) -> Result<(), Diagnostic> {
    let pattern = &args.pattern;
    let bad_pattern = |error| diagnose("bad pattern", QueryPart::Pattern, pattern, &error);
    let explanation = lariat_engine::explain(pattern, flavor).map_err(bad_pattern)?;
    let mut text = table(pattern, &explanation);
    if let Some(template) = &args.template {
        let regex = RegexBuilder::new(pattern)
            .flavor(flavor)
            .build()
            .map_err(bad_pattern)?;
        let explanation = explain_template(template, &regex)
            .map_err(|error| diagnose("bad template", QueryPart::Template, template, &error))?;
        text += "\nEach match is replaced by:\n";
        text += &table(template, &explanation);
    }
    for warning in explanation.warnings() {
        let place = underlined(pattern, warning.span.clone());
        text += &format!("\nwarning: {}\n{place}\n", printable(&warning.text));
    }
    output::write(text.as_bytes());
    Ok(())
}

/// Each piece of `source` beside its meaning.
fn table(source: &str, explanation: &Explanation) -> String {
    let mut rows = Vec::new();
    for line in explanation.lines() {
        let indent = "  ".repeat(line.depth);
        let piece = format!("{indent}{}", start_of(&source[line.span.clone()]));
        let meaning = format!("{indent}{}", printable(&line.text));
        rows.push((piece, meaning));
    }
    let widest = rows.iter().map(|(piece, _)| width(piece, 1)).max();
    let mut text = String::new();
    for (piece, meaning) in rows {
        let gap = " ".repeat(widest.unwrap_or(0) - width(&piece, 1) + GUTTER);
        text += &format!("{piece}{gap}{meaning}\n");
    }
    text
}

pub fn translate(args: &TranslateArgs) -> Result<(), Diagnostic> {
    let TranslateArgs {
        pattern, from, to, ..
    } = args;
    let idiomatic = || Translation::idiomatic(pattern, *from, *to);
    let result = if args.idiomatic {
        idiomatic()
    } else {
        Translation::exact(pattern, *from, *to)
    };
    let mut translation = result.map_err(|error| {
        let mut error = QueryError::new(QueryPart::Pattern, &error);
        if !args.idiomatic && idiomatic().is_ok() {
            error.message += " (--idiomatic gives a pattern that comes close)";
        }
        let hint = Hint::without_search(pattern, None, *from, "--from");
        Diagnostic::new("cannot translate", pattern, error).with_hint(hint.as_ref())
    })?;
    if let Some(template) = &args.template {
        translation = translation.with_template(template).map_err(|error| {
            diagnose(
                "cannot translate the template",
                QueryPart::Template,
                template,
                &error,
            )
        })?;
    }

    let mut lines = format!("{}\n", translation.pattern());
    if let Some(template) = translation.template() {
        lines += &format!("{template}\n");
    }
    let mut bytes = Vec::new();
    Pen::new(ColorChoice::Never).text(&mut bytes, PLAIN, &lines);
    output::write(&bytes);

    output::tell_each(
        translation
            .notes()
            .iter()
            .map(|note| format!("note: {note}")),
    );
    let length = translation.pattern().chars().count();
    if !args.idiomatic
        && length > VERY_MUCH_LONGER
        && let Ok(shorter) = idiomatic()
        && let shorter_length = shorter.pattern().chars().count()
        && shorter_length + VERY_MUCH_LONGER <= length
    {
        output::tell(&format!(
            "note: the exact translation has {length} characters; --idiomatic gives one of {shorter_length} that comes close"
        ));
    }
    Ok(())
}

fn diagnose(heading: &'static str, part: QueryPart, source: &str, error: &Error) -> Diagnostic {
    Diagnostic::new(heading, source, QueryError::new(part, error))
}
