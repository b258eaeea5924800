//! Recipes: several steps that change a text, kept in a TOML file. No step runs a program or writes a file.
//!
//! Each step works on what the one before it has made. docs/recipes.md describes the format.

mod append;
mod project;
mod read;

use std::path::Path;

use lariat_engine::{SearchError, Variable};
use serde::Deserialize;

pub use append::append_step;
pub use project::{Plan, PlanError};
pub use read::RecipeError;

use super::lines::LineTransform;
use super::walk::FileProblem;
use super::{Finder, LineFilter, Regions, ReplaceError, Subject};
use crate::config::Charset;
use crate::file::{Format, convert_endings, decode};
use crate::syntax::Language;
use crate::text::{Change, Line, LineEnding, LineSpan, Progress, Text};

pub struct Recipe {
    file_name: String,
    steps: Vec<Step>,
    examples: Vec<Example>,
}

enum Step {
    Replace(Finder),
    Filter(Finder, LineFilter),
    Extract(Finder),
    Lines(LineTransform),
    LineEndings(LineEnding),
    Encoding(Charset),
}

/// A `[[test]]` of a recipe.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Example {
    pub name: Option<String>,
    pub input: String,
    pub output: String,
    /// The file that the input stands for. It gives `$path` and the language.
    #[serde(default)]
    pub path: String,
}

/// How many matches each step has had in the texts so far, for `$serial`.
#[derive(Clone, Default)]
pub struct Serials(Vec<usize>);

/// What a recipe makes of a text.
pub struct Outcome {
    pub text: Text,
    pub format: Format,
    /// How many matches and lines the steps have acted on.
    pub changes: usize,
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("step {step}: {error}")]
pub struct StepError {
    /// From 1.
    step: usize,
    /// Its line is one of the text as that step got it.
    pub error: ReplaceError,
}

impl StepError {
    pub fn in_file(self, path: &Path) -> FileProblem {
        FileProblem {
            cause: format!("step {}: {}", self.step, self.error.cause),
            ..self.error.in_file(path)
        }
    }
}

impl Recipe {
    pub fn description(&self) -> String {
        format!("the recipe {}", self.file_name)
    }

    pub fn examples(&self) -> &[Example] {
        &self.examples
    }

    pub fn finders(&self) -> impl Iterator<Item = &Finder> {
        self.steps.iter().filter_map(|step| match step {
            Step::Replace(finder) | Step::Filter(finder, _) | Step::Extract(finder) => Some(finder),
            _ => None,
        })
    }

    /// If so, a text must come with its language.
    pub fn is_scoped(&self) -> bool {
        self.finders().any(Finder::is_scoped)
    }

    /// Whether some step is about how the whole text is stored.
    pub fn converts(&self) -> bool {
        self.steps
            .iter()
            .any(|step| matches!(step, Step::LineEndings(_) | Step::Encoding(_)))
    }

    /// If so, the texts must be given to `run` one after another.
    pub fn uses_serials(&self) -> bool {
        self.finders().any(|finder| finder.uses(Variable::Serial))
    }

    pub fn run(
        &self,
        mut subject: Subject,
        mut format: Format,
        serials: &mut Serials,
        progress: &Progress,
    ) -> Result<Outcome, StepError> {
        serials.0.resize(self.steps.len(), 0);
        let mut changes = 0;
        for (index, (step, serial)) in self.steps.iter().zip(&mut serials.0).enumerate() {
            subject.origin.matches_in_earlier_files = *serial;
            let count = step
                .run(&mut subject, &mut format, progress)
                .map_err(|error| StepError {
                    step: index + 1,
                    error,
                })?;
            *serial += count;
            changes += count;
        }
        format.ending = subject.ending;
        format.mixed = subject.mixed;
        Ok(Outcome {
            text: subject.text,
            format,
            changes,
        })
    }

    /// What the recipe makes of an example's input.
    pub fn try_on(
        &self,
        example: &Example,
        language: Option<Language>,
    ) -> Result<String, StepError> {
        let decoded = decode(example.input.as_bytes(), None);
        let subject = Subject::new(
            Text::from(&*decoded.text),
            &decoded.format,
            language,
            &example.path,
        );
        let outcome = self.run(
            subject,
            decoded.format,
            &mut Serials::default(),
            &Progress::default(),
        )?;
        let as_utf8 = Format {
            ending: outcome.format.ending,
            ..Format::default()
        };
        // UTF-8 holds every character.
        let bytes = as_utf8.encode(outcome.text.to_string()).unwrap_or_default();
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}

impl Step {
    /// Gives the number of matches or lines that it has acted on.
    fn run(
        &self,
        subject: &mut Subject,
        format: &mut Format,
        progress: &Progress,
    ) -> Result<usize, ReplaceError> {
        if progress.is_cancelled() {
            return Err(SearchError::Cancelled.into());
        }
        let all = Regions::whole(&subject.text);
        match self {
            Step::Replace(finder) => {
                let replaced = finder.replace(subject, &all, progress)?;
                apply(subject, &replaced.change);
                if finder.tells_cr_from_lf() {
                    subject.recount_endings();
                }
                Ok(replaced.count)
            }
            Step::Filter(finder, filter) => {
                let removed = finder.filter_lines(subject, &all, *filter, progress)?;
                apply(subject, &removed.change);
                Ok(removed.count)
            }
            Step::Extract(finder) => {
                let count = finder.count(subject, &all, 0, progress)?.total;
                subject.text = finder.extract(subject, &all, progress)?;
                set_endings(subject, subject.ending);
                Ok(count)
            }
            Step::Lines(transform) => {
                let lines = LineSpan::new(Line(0), subject.text.bottom_line());
                let change = transform.change(&subject.text, &[lines], progress.token())?;
                Ok(apply(subject, &change))
            }
            Step::LineEndings(ending) => Ok(set_endings(subject, *ending)),
            Step::Encoding(Charset { encoding, bom }) => {
                let has_changed = (format.encoding, format.bom) != (*encoding, *bom);
                format.encoding = *encoding;
                format.bom = *bom;
                Ok(usize::from(has_changed))
            }
        }
    }
}

/// Gives the number of edits.
fn apply(subject: &mut Subject, change: &Change) -> usize {
    subject.text = subject.text.apply(change);
    change.shape().edit_count()
}

/// Gives the number of line breaks that have changed.
fn set_endings(subject: &mut Subject, ending: LineEnding) -> usize {
    let edits = apply(subject, &convert_endings(&subject.text, ending));
    // A CR is held as an LF, so the text does not show that change.
    let changes_all = (subject.ending == LineEnding::Cr) != (ending == LineEnding::Cr);
    subject.ending = ending;
    subject.mixed = false;
    if changes_all {
        subject.text.last_line().0
    } else {
        edits
    }
}
