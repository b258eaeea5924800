//! The results of a project search: going to one, ticking them, and listing what a replacement left alone.

use super::form::ready_finder;
use crate::config::Action;
use crate::editor::commands::files::{self, FileArgument};
use crate::editor::commands::lists::{self, Stride};
use crate::editor::commands::waiting;
use crate::editor::context::Context;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::SearchMode;
use crate::editor::search::FormPart;
use crate::search::project::Hit;
use crate::search::walk::FileProblem;
use crate::text::{Direction, Position, counted};

/// Enter: from a field to the results, searching again if they may be old; from a result to its place.
pub fn accept(context: &mut Context) -> CommandResult {
    if context.search.form().focus() == FormPart::Results {
        return with_selected_row(context, go_to_result);
    }
    ready_finder(context)?;
    context.search.form_mut().set_focus(FormPart::Results);
    if !context.search.project().is_fresh() {
        context
            .search
            .search_project(&context.workspace, &context.setup);
    }
    Ok(())
}

pub fn step(context: &mut Context, direction: Direction) -> CommandResult {
    context.search.form_mut().set_focus(FormPart::Results);
    lists::step(context, direction, Stride::Rows(1))
}

/// Runs `then` once the selected row and the one after it are there.
fn with_selected_row(
    context: &mut Context,
    then: fn(&mut Context) -> CommandResult,
) -> CommandResult {
    waiting::for_results(
        context,
        context.search.project().results().list().selected() + 1,
        then,
    )
}

/// Opens the next or previous match of the last project search, from the list or from a buffer.
pub fn go_to_neighbour(context: &mut Context, direction: Direction) -> CommandResult {
    if context.search.mode() != Some(SearchMode::Project) && !context.search.project().is_followed()
    {
        return Err(CommandError::NoResults);
    }
    waiting::for_all_results(context, move |context| {
        if !context
            .search
            .project_mut()
            .results_mut()
            .select_hit(direction)
        {
            return Err(CommandError::NoMoreResults);
        }
        go_to_result(context)
    })
}

fn go_to_result(context: &mut Context) -> CommandResult {
    let Some((result, Hit { range, line, .. })) = context.search.project().results().selected_hit()
    else {
        return Ok(());
    };
    let file = FileArgument {
        path: result.path.clone(),
        position: Some(Position { line, character: 1 }),
    };
    context.search.close(&mut context.workspace);
    context.search.project_mut().follow();
    context.workspace.remember_jump();
    files::visit_then(context, file, move |context| {
        // The file may have changed since it was searched.
        let text = context.document().text();
        if text.line_of(range.start) == line && range.end <= text.len() {
            context.search.show_result(range, &mut context.workspace);
        }
        context.messages.inform(format!(
            "{} goes back to the results",
            context.how_to("project-search")
        ));
        Ok(())
    })
}

pub fn toggle_result(context: &mut Context, _: &Action) -> CommandResult {
    with_selected_row(context, |context| {
        context.search.project_mut().results_mut().toggle_selected();
        Ok(())
    })
}

pub fn toggle_all_results(context: &mut Context, _: &Action) -> CommandResult {
    waiting::for_all_results(context, |context| {
        context.search.project_mut().results_mut().toggle_all();
        Ok(())
    })
}

/// Tells how a replacement or its undoing went. Files that were left alone are listed in place of the results.
pub fn conclude(context: &mut Context, summary: &str, problems: Vec<FileProblem>) {
    context.disk.check_soon();
    if problems.is_empty() {
        context.search.close(&mut context.workspace);
        context.search.project_mut().forget();
        context.messages.inform(summary);
    } else {
        context.messages.warn(format!(
            "{summary}. Left alone: {}, listed above",
            counted(problems.len(), "file")
        ));
        context
            .search
            .show_problems(problems, &mut context.workspace);
    }
}
