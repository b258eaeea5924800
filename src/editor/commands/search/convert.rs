//! Rewrites the search form's pattern and template in another flavor.

use lariat_engine::{Error, Flavor, Translation, escape};

use crate::editor::context::Context;
use crate::editor::error::{CommandError, CommandResult};
use crate::search::Query;

struct Converted {
    pattern: String,
    template: Result<String, Error>,
    /// How the result differs from the original.
    notes: Vec<String>,
}

/// Both fields are converted, or neither. A long pattern takes a while, so this is a job.
pub fn convert_form(context: &mut Context, to: Flavor) -> CommandResult {
    let form = context.search.form();
    let query = form.entry().query;
    let template = form.template().value();
    context.run_job(
        "Converting",
        move |_| convert(&query, &template, to),
        move |context, converted| {
            fill_in(context, converted.map_err(CommandError::NotConverted)?, to)
        },
    )
}

fn convert(query: &Query, template: &str, to: Flavor) -> Result<Converted, Error> {
    let text_of = |translation: Translation| translation.template().unwrap_or_default().to_owned();
    if query.literal {
        return Ok(Converted {
            pattern: escape(&query.pattern, to),
            template: literal_template(template, to).map(text_of),
            notes: Vec::new(),
        });
    }
    let translation = Translation::idiomatic(&query.pattern, query.flavor, to)?;
    let pattern = translation.pattern().to_owned();
    let pattern_notes = translation.notes().to_vec();
    let with_template = translation.with_template(template);
    let notes = with_template
        .as_ref()
        .map_or(pattern_notes, |both| both.notes().to_vec());
    Ok(Converted {
        pattern,
        template: with_template.map(text_of),
        notes,
    })
}

fn fill_in(context: &mut Context, converted: Converted, to: Flavor) -> CommandResult {
    let Converted {
        pattern,
        template,
        mut notes,
    } = converted;
    let form = context.search.form_mut();
    match template {
        Ok(template) => form.set_template(&template),
        Err(error) if form.replaces() => return Err(CommandError::TemplateNotConverted(error)),
        // The find bar does not show the template, which may be left from another search.
        Err(_) => notes.push("the replace dialog's template is not converted".to_owned()),
    }
    form.set_pattern(&pattern);
    form.options_mut().flavor = to;
    form.options_mut().literal = false;
    match &notes[..] {
        [] => {}
        [note] => context.messages.warn(format!("Converted, but {note}")),
        _ => {
            let messages = &mut context.messages;
            messages.warn(format!("Converted, with {} differences", notes.len()));
            messages.pop_up(notes.iter().map(|note| format!("- {note}")).collect());
        }
    }
    Ok(())
}

/// A translation whose template inserts `text` as it is.
fn literal_template(text: &str, to: Flavor) -> Result<Translation, Error> {
    // Only the backslash is special in Python's templates. The pattern plays no part, since no group is named.
    Translation::exact("x", Flavor::Python, to)?.with_template(&text.replace('\\', r"\\"))
}
