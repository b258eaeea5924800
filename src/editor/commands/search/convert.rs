//! Rewrites the search form's pattern and template in another flavor.

use lariat_engine::{Error, Flavor, Translation, escape};

use crate::editor::context::Context;
use crate::editor::error::{CommandError, CommandResult};

/// Both fields are converted, or neither.
pub fn convert_form(context: &mut Context, to: Flavor) -> CommandResult {
    let form = context.search.form_mut();
    let pattern = form.pattern().value();
    let template = form.template().value();
    let from = form.options().flavor;
    let mut notes = Vec::new();

    let (pattern, translated) = if form.options().literal {
        (escape(&pattern, to), literal_template(&template, to))
    } else {
        let translation =
            Translation::idiomatic(&pattern, from, to).map_err(CommandError::NotConverted)?;
        notes = translation.notes().to_vec();
        let pattern = translation.pattern().to_owned();
        let translated = translation.with_template(&template);
        if let Ok(translated) = &translated {
            notes = translated.notes().to_vec();
        }
        (pattern, translated)
    };
    match translated {
        Ok(translated) => form.set_template(translated.template().unwrap_or_default()),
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
            context
                .messages
                .warn(format!("Converted, with {} differences", notes.len()));
            context
                .messages
                .pop_up(notes.iter().map(|note| format!("- {note}")).collect());
        }
    }
    Ok(())
}

/// A translation whose template inserts `text` as it is.
fn literal_template(text: &str, to: Flavor) -> Result<Translation, Error> {
    // Only the backslash is special in Python's templates. The pattern plays no part, since no group is named.
    Translation::exact("x", Flavor::Python, to)?.with_template(&text.replace('\\', r"\\"))
}
