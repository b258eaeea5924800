//! Doing what the search form's hint offers.

use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::SearchMode;
use crate::editor::search::CaseRule;
use crate::search::advice::{Fix, Substitution};

/// The fix depends on the form alone, so it need not wait for the search that decides whether its hint is shown.
pub fn apply(context: &mut Context, _: &Action) -> CommandResult {
    let fix = context.search.offered_fix(&context.workspace);
    let form = context.search.form_mut();
    match fix.ok_or(CommandError::NoHint)? {
        Fix::Flavor(flavor) => form.options_mut().flavor = flavor,
        Fix::Literal => form.options_mut().literal = true,
        Fix::Rewrite { pattern, template } => {
            if form.pattern().value() != pattern {
                form.set_pattern(&pattern);
            }
            if form.mode() != SearchMode::Find && form.template().value() != template {
                form.set_template(&template);
            }
        }
        Fix::Split(substitution) => split(context, &substitution),
    }
    Ok(())
}

fn split(context: &mut Context, substitution: &Substitution) {
    if context.search.mode() == Some(SearchMode::Find) {
        context
            .search
            .open(SearchMode::Replace, &mut context.workspace);
    }
    let form = context.search.form_mut();
    form.set_pattern(&substitution.pattern);
    form.set_template(&substitution.template);
    form.options_mut().flavor = substitution.flavor;
    form.set_case(if substitution.ignore_case {
        CaseRule::Ignore
    } else {
        CaseRule::Heed
    });
    if let Some(difference) = substitution.difference {
        context
            .messages
            .warn(format!("Replacing all works {difference}"));
    }
}
