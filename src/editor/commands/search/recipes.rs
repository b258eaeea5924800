//! Running a recipe, with its diff shown first, and adding a search to one.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::applying::{self, Batch};
use super::form::ready_finder;
use super::project::conclude;
use crate::config::Action;
use crate::editor::commands::files::{self, AfterSave, FileArgument};
use crate::editor::context::Context;
use crate::editor::dialogs::Prompt;
use crate::editor::document::{
    Access, Document, DocumentId, LanguageChoice, PlannedEdits, Proposal,
};
use crate::editor::edit::Edit;
use crate::editor::error::{CommandError, CommandResult};
use crate::file::Format;
use crate::file::diff::Sides;
use crate::search::recipe::{Plan, PlanError, Recipe, Serials, append_step};
use crate::search::{Regions, Subject};
use crate::text::{Change, Progress, Seams, Selection, Text, counted};

/// Asks for a recipe's file, offering the one that was named last.
fn ask_for_file(
    context: &mut Context,
    action: &Action,
    then: impl FnOnce(&mut Context, PathBuf) -> CommandResult + 'static,
) -> CommandResult {
    let last = context
        .search
        .last_recipe()
        .map(|path| context.setup.short_name(path));
    context.ask_path(
        action,
        Prompt::for_path("Recipe", &last.unwrap_or_default()).with_text_selected(),
        |context, path| {
            context.search.set_last_recipe(&path);
            then(context, path)
        },
    )
}

/// Reads the recipe as a job, since it may name large tables.
fn with_recipe(
    context: &mut Context,
    action: &Action,
    then: fn(&mut Context, Recipe) -> CommandResult,
) -> CommandResult {
    ask_for_file(context, action, move |context, path| {
        let name = context.setup.short_name(&path);
        context.run_job(
            "Reading",
            move |_| Recipe::read(&path),
            move |context, recipe| then(context, recipe.map_err(|error| error.named(name))?),
        )
    })
}

/// Runs it on each selection by itself, or else on the whole buffer.
pub fn run(context: &mut Context, action: &Action) -> CommandResult {
    context.check_writable()?;
    with_recipe(context, action, |context, recipe| {
        let document = context.document();
        let subject = document.subject();
        let format = document.format().clone();
        let path = document
            .path()
            .map_or_else(|| document.name().into(), Path::to_owned);
        let unnamed = document.path().is_none().then(|| document.id());
        let selected = Regions::of(
            context
                .workspace
                .selections()
                .all()
                .iter()
                .map(Selection::range),
        );
        let description = recipe.description();
        let work = move |progress: &Progress| {
            let (text, new_format) = if selected.all().is_empty() {
                let outcome = recipe.run(
                    subject.clone(),
                    format.clone(),
                    &mut Serials::default(),
                    progress,
                )?;
                (outcome.text, outcome.format)
            } else {
                (
                    run_on_regions(&recipe, &subject, &format, &selected, progress)?,
                    format.clone(),
                )
            };
            let mut plan = Plan::default();
            let formats = Sides {
                old: &format,
                new: &new_format,
            };
            plan.add(&path, &subject, &text, formats);
            Ok(Preview::of(plan))
        };
        context.run_job(
            "Working out",
            work,
            move |context, preview: Result<_, CommandError>| {
                preview?.show(context, description, unnamed)
            },
        )
    })
}

fn run_on_regions(
    recipe: &Recipe,
    subject: &Subject,
    format: &Format,
    regions: &Regions,
    progress: &Progress,
) -> Result<Text, CommandError> {
    if recipe.converts() {
        return Err(CommandError::ConvertsSelection);
    }
    if recipe.is_scoped() {
        return Err(CommandError::ScopesInSelection);
    }
    let mut change = Change::default();
    let mut serials = Serials::default();
    for region in regions.all() {
        let mut part = subject.clone();
        part.text = Text::from(&*subject.text.slice(region.clone()));
        part.origin.first_line = subject.text.line_of(region.start);
        let outcome = recipe.run(part, format.clone(), &mut serials, progress)?;
        change.replace(region.clone(), &outcome.text.to_string());
    }
    Ok(subject.text.apply(&change))
}

pub fn ask_to_run_on_project(context: &mut Context, action: &Action) -> CommandResult {
    with_recipe(context, action, run_on_project)
}

pub fn run_on_project(context: &mut Context, recipe: Recipe) -> CommandResult {
    let files = context
        .search
        .project_files(&context.workspace, &context.setup);
    let format_of =
        |document: &Document| Some((document.path()?.to_owned(), document.format().clone()));
    let formats = context
        .workspace
        .documents()
        .filter_map(format_of)
        .collect();
    let description = recipe.description();
    let work = move |progress: &Progress| recipe.plan(&files, &formats, progress).map(Preview::of);
    context.run_job(
        "Working out",
        work,
        move |context, preview: Result<_, PlanError>| preview?.show(context, description, None),
    )
}

/// A plan, with the text that shows it.
struct Preview {
    plan: Plan,
    text: Text,
}

impl Preview {
    fn of(mut plan: Plan) -> Preview {
        let problems = plan
            .problems
            .iter()
            .map(|problem| format!("# left alone: {problem}\n"));
        let skipped = plan
            .caveats
            .describe_skipped()
            .map(|skipped| format!("# {skipped}\n"));
        let notes: String = problems.chain(skipped).collect();
        let text = Text::from(&*(notes + &std::mem::take(&mut plan.diff)));
        Preview { plan, text }
    }

    fn show(
        self,
        context: &mut Context,
        description: String,
        unnamed: Option<DocumentId>,
    ) -> CommandResult {
        let Plan {
            edits, problems, ..
        } = self.plan;
        if edits.is_empty() && problems.is_empty() {
            return Err(CommandError::RecipeChangesNothing);
        }
        let message = format!(
            "{} applies this to {}; {} drops it",
            context.how_to("save"),
            counted(edits.len(), "file"),
            context.how_to("close")
        );
        let planned = PlannedEdits {
            edits,
            unnamed,
            asked_from: context.document().id(),
            description,
        };
        context.open_generated(
            "recipe preview",
            self.text,
            LanguageChoice::Named("diff".to_owned()),
        );
        let document = context.workspace.document_mut();
        document.set_access(Access::ReadOnly);
        document.propose(Proposal::Edits(Arc::new(planned)), Seams::default());
        context.messages.inform(message);
        Ok(())
    }
}

/// Applies what the active buffer shows, and closes it.
pub fn apply(context: &mut Context, planned: Arc<PlannedEdits>, then: AfterSave) -> CommandResult {
    let batch = Batch {
        description: planned.description.clone(),
        unnamed: planned.unnamed,
    };
    let asked_from = planned.asked_from;
    context.search.close(&mut context.workspace);
    let plan = move || Ok((planned.edits.clone(), ()));
    applying::apply(context, batch, plan, move |context, applied, ()| {
        context.discard_generated(context.document().id(), asked_from);
        conclude(
            context,
            &format!("Changed {}", applied.where_and_how_to_undo()),
            applied.problems,
        );
        then(context)
    })
}

/// The recipe is changed in a buffer and saved from there, so undo takes the step out again.
pub fn add_search(context: &mut Context, action: &Action) -> CommandResult {
    ready_finder(context)?;
    let search = context.search.form().entry();
    ask_for_file(context, action, move |context, path| {
        context.search.close(&mut context.workspace);
        let asked_from = context.document().id();
        files::visit_then(context, FileArgument::at_path(path), move |context| {
            let document = context.document();
            let name = document.name().to_owned();
            let source = document.text().to_string();
            let change = append_step(Path::new(&name), &source, document.format().ending, &search)?;
            context.commit_to_document(Edit::of(change).prepare(&context.workspace.snapshot()))?;
            let go_back = move |context: &mut Context| {
                context.workspace.show(asked_from);
                context
                    .messages
                    .inform(format!("Added the search to {name}"));
                Ok(())
            };
            files::save(context, Rc::new(go_back))
        })
    })
}
