//! Replacing the ticked matches of a project search.

use super::applying::{self, Batch};
use super::form::ready_finder;
use super::project::conclude;
use crate::config::Action;
use crate::editor::commands::waiting;
use crate::editor::context::Context;
use crate::editor::dialogs::Choice;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::search::Section;
use crate::search::walk::FileProblem;
use crate::text::counted;

pub fn ask_to_apply(context: &mut Context, _: &Action) -> CommandResult {
    ready_finder(context)?;
    waiting::for_all_results(context, |context| {
        let project = context.search.project();
        if let Some(failure) = project.results().template_failure() {
            return Err(CommandError::TemplateFailed(FileProblem {
                path: context.setup.short_name(&failure.path).into(),
                ..failure.clone()
            }));
        }
        let files = project.results().ticked_sections().count();
        if files == 0 {
            return Err(CommandError::NothingToReplace);
        }
        let verb = if context.search.form().template().is_empty() {
            "Delete"
        } else {
            "Replace"
        };
        let matches = counted(project.results().ticks(), "match");
        let warning = if project.was_stopped() {
            " The search was stopped before its end."
        } else {
            ""
        };
        let text = format!("{verb} {matches} in {}?{warning}", counted(files, "file"));
        context.dialogs.ask(
            text,
            vec![
                Choice::new(verb, apply).with_letter('y'),
                Choice::nothing("Cancel").with_letter('n'),
            ],
        );
        Ok(())
    })
}

fn apply(context: &mut Context) -> CommandResult {
    let results = context.search.project().results();
    let sections: Vec<Section> = results.ticked_sections().cloned().collect();
    let batch = Batch {
        description: context.search.form().entry().description(),
        unnamed: None,
    };
    context.search.note_replacing();
    let plan = move || {
        let edits = sections
            .iter()
            .map(|section| section.result().edit(section.ticked()));
        Ok((edits.collect(), ()))
    };
    applying::apply(context, batch, plan, |context, applied, ()| {
        let matches = counted(applied.count, "match");
        let summary = format!("Replaced {matches} in {}", applied.where_and_how_to_undo());
        conclude(context, &summary, applied.problems);
        Ok(())
    })
}
