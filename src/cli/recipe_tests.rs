//! `lariat replace --recipe FILE --test`: runs the examples that a recipe carries.

use std::path::Path;

use super::output::{self, tell};
use super::status::Status;
use crate::file::diff::{Sides, unified};
use crate::search::recipe::{Example, Recipe};
use crate::syntax::Languages;
use crate::text::counted;

pub fn run(recipe: &Recipe, languages: &Languages) -> Status {
    let examples = recipe.examples();
    if examples.is_empty() {
        tell("the recipe has no [[test]]");
        return Status::Failed;
    }
    let mut failed = 0;
    for (index, example) in examples.iter().enumerate() {
        let Some(failure) = failure_of(example, recipe, languages) else {
            continue;
        };
        failed += 1;
        let name = example.name.as_ref().map(|name| format!(" ({name})"));
        output::write_line(&format!(
            "test {}{} failed",
            index + 1,
            name.unwrap_or_default()
        ));
        failure.lines().for_each(output::write_line);
    }
    if failed > 0 {
        tell(&format!(
            "{failed} of {} failed",
            counted(examples.len(), "test")
        ));
        return Status::Negative;
    }
    tell(&format!("{} passed", counted(examples.len(), "test")));
    Status::Done
}

/// An error, or the diff from what was expected to what came out.
fn failure_of(example: &Example, recipe: &Recipe, languages: &Languages) -> Option<String> {
    let language = languages.detect(Some(Path::new(&example.path)), &example.input);
    if recipe.is_scoped() && language.is_none() {
        return Some(
            "a step goes by scopes, so the test needs a `path` that gives its language".to_owned(),
        );
    }
    match recipe.try_on(example, language) {
        Ok(output) if output == example.output => None,
        Ok(output) => {
            let names = Sides {
                old: "expected",
                new: "got",
            };
            // A diff would hide a difference in the line endings.
            let [expected, got] = [&example.output, &output].map(|text| text.replace('\r', "^M"));
            Some(unified(
                names,
                &expected.as_str().into(),
                &got.as_str().into(),
            ))
        }
        Err(error) => Some(error.to_string()),
    }
}
