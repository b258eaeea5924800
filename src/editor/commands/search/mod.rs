//! The commands of find and replace.

mod applying;
pub mod buffer;
mod choosing;
mod convert;
mod debugging;
pub mod editing_results;
pub mod form;
mod highlights;
mod hints;
mod matches;
mod project;
mod project_job;
mod project_replace;
pub mod project_undo;
mod recipes;

pub use matches::with_matches;
pub use project_job::{ProjectJob, ProjectWork};

use super::files::AfterSave;
use super::table::{Command, command};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::document::Proposal;
use crate::editor::edit::Edit;
use crate::editor::error::CommandResult;
use crate::editor::focus::Availability::{
    Buffer, Debugger, Page, Project, Replace, Results, Search,
};
use crate::editor::focus::{Focus, SearchMode};
use crate::search::LineFilter;
use crate::text::Direction::{self, Backward, Forward};
use choosing::Choice;

pub const TOGGLE_RESULT: &str = "toggle-result";

pub const COMMANDS: &[Command] = &[
    command("find", Page, "Find as you type", |context, action| {
        form::open(context, action, SearchMode::Find)
    })
    .with_argument()
    .without_waiting(),
    command(
        "replace",
        Page,
        "Replace, with a live preview",
        |context, action| form::open(context, action, SearchMode::Replace),
    )
    .with_argument()
    .without_waiting(),
    command(
        "project-search",
        Page,
        "Find and replace in all the project's files",
        |context, action| form::open(context, action, SearchMode::Project),
    )
    .with_argument()
    .without_waiting(),
    command(
        "next-match",
        Page,
        "Go to the next match, or skip this one",
        |context, _| step(context, Forward),
    ),
    command(
        "previous-match",
        Page,
        "Go to the previous match",
        |context, _| step(context, Backward),
    ),
    command(
        "replace-one",
        Replace,
        "Replace this match and move on",
        buffer::replace_one,
    ),
    command(
        "replace-all",
        Replace,
        "Replace every match",
        buffer::replace_all,
    ),
    command(
        "replace-again",
        Buffer,
        "Make the last replacement in the selection, or the whole buffer",
        buffer::replace_again,
    ),
    command(
        "toggle-regex",
        Search,
        "Take the pattern as a regex, or literally",
        |context, _| form::toggle(context, |options| &mut options.literal),
    ),
    command(
        "toggle-case",
        Search,
        "Heed case, ignore it, or heed it only with a capital",
        form::toggle_case,
    ),
    command(
        "toggle-word",
        Search,
        "Match whole words only",
        |context, _| form::toggle(context, |options| &mut options.whole_word),
    ),
    command(
        "toggle-normalize",
        Search,
        "Match accented letters however they are composed",
        |context, _| form::toggle(context, |options| &mut options.normalize),
    ),
    command(
        "toggle-preserve-case",
        Search,
        "Give each replacement the case of its match",
        form::toggle_preserve_case,
    ),
    command(
        "toggle-preserve-naming",
        Search,
        "Rename old_name, OLD_NAME, oldName and old-name, each in its style",
        form::toggle_preserve_naming,
    ),
    command(
        "toggle-in-selection",
        Search,
        "Search only what was selected",
        |context, _| context.search.toggle_in_selection(),
    ),
    command(
        "toggle-explain",
        Search,
        "Explain the pattern and show the match's groups",
        form::toggle_explain,
    ),
    command(
        "debug-pattern",
        Search,
        "Step through what the pattern tries at the cursor",
        debugging::debug_pattern,
    ),
    command(
        "next-attempt",
        Debugger,
        "Debug the attempt one character further on",
        |context, _| debugging::move_attempt(context, Forward),
    ),
    command(
        "previous-attempt",
        Debugger,
        "Debug the attempt one character earlier",
        |context, _| debugging::move_attempt(context, Backward),
    ),
    command(
        "choose-flavor",
        Search,
        "Choose the dialect of the pattern",
        form::choose_flavor,
    )
    .with_argument(),
    command(
        "convert-pattern",
        Search,
        "Rewrite the pattern and the template in another flavor",
        form::convert_pattern,
    )
    .with_argument(),
    command(
        "apply-hint",
        Search,
        "Do what the hint offers, such as switching the flavor",
        hints::apply,
    ),
    command(
        "choose-scope",
        Search,
        "Choose where to match: by scope, line, region or number",
        form::choose_scope,
    )
    .with_argument(),
    command(
        "toggle-lines",
        Search,
        "Search each line on its own, as sed does",
        |context, action| Choice::Lines.ask(context, action),
    ),
    command(
        "match-where",
        Search,
        "Match only on lines that match a pattern",
        |context, action| Choice::Where.ask(context, action),
    )
    .with_argument(),
    command(
        "match-unless",
        Search,
        "Never match on lines that match a pattern",
        |context, action| Choice::Unless.ask(context, action),
    )
    .with_argument(),
    command(
        "match-within",
        Search,
        "Search only inside the matches of a pattern",
        |context, action| Choice::Within.ask(context, action),
    )
    .with_argument(),
    command(
        "match-nth",
        Search,
        "Take only the second match, the first three or the last",
        |context, action| Choice::Nth.ask(context, action),
    )
    .with_argument(),
    command(
        "add-pair",
        Search,
        "Add a pattern and a template to the same pass",
        choosing::add_pair,
    ),
    command(
        "load-pairs",
        Search,
        "Fill the form from a table of patterns and templates",
        choosing::load_pairs,
    )
    .with_argument(),
    command(
        "clear-pairs",
        Search,
        "Drop all pairs but the one in the fields",
        choosing::clear_pairs,
    ),
    command(
        "next-field",
        Search,
        "Go to the next field",
        |context, _| step_focus(context, Forward),
    ),
    command(
        "previous-field",
        Search,
        "Go to the previous field",
        |context, _| step_focus(context, Backward),
    ),
    command(
        "field-line-break",
        Search,
        "Put a line break in the field",
        break_line,
    ),
    command(
        "older-search",
        Search,
        "Bring back an older search",
        |context, _| browse(context, Backward),
    ),
    command(
        "newer-search",
        Search,
        "Bring back a newer search",
        |context, _| browse(context, Forward),
    ),
    command(
        "save-search",
        Search,
        "Save this search under a name",
        form::save_search,
    )
    .with_argument(),
    command(
        "saved-search",
        Page,
        "Run a saved search",
        form::recall_saved_search,
    )
    .with_argument()
    .without_waiting(),
    command(
        "select-matches",
        Page,
        "Put a cursor on each match",
        matches::select,
    ),
    command(
        "extract-matches",
        Page,
        "Copy the matches, through the template, to a new buffer",
        matches::extract,
    ),
    command(
        "copy-matching-lines",
        Page,
        "Copy the lines with a match to a new buffer",
        matches::copy_lines,
    ),
    command(
        "keep-matching-lines",
        Page,
        "Delete the lines without a match",
        |context, _| matches::filter_lines(context, LineFilter::KeepMatching),
    ),
    command(
        "delete-matching-lines",
        Page,
        "Delete the lines with a match",
        |context, _| matches::filter_lines(context, LineFilter::DeleteMatching),
    ),
    command(
        "pin-highlight",
        Page,
        "Keep the search's matches coloured",
        highlights::pin,
    ),
    command(
        "save-highlight",
        Page,
        "Add the search to the settings as a highlight",
        highlights::save,
    ),
    command(
        "unpin-highlights",
        Page,
        "Remove the pinned highlights",
        highlights::unpin_all,
    ),
    command(
        TOGGLE_RESULT,
        Results,
        "Tick or untick this match or file",
        project::toggle_result,
    ),
    command(
        "toggle-all-results",
        Results,
        "Tick or untick every match",
        project::toggle_all_results,
    ),
    command(
        "apply-replacements",
        Project,
        "Replace the ticked matches in the project",
        project_replace::ask_to_apply,
    ),
    command(
        "next-result",
        Page,
        "Go to the next match of the project search",
        |context, _| project::go_to_neighbour(context, Forward),
    ),
    command(
        "previous-result",
        Page,
        "Go to the previous match of the project search",
        |context, _| project::go_to_neighbour(context, Backward),
    ),
    command(
        "edit-results",
        Page,
        "Edit the matching lines in one buffer; saving it changes their files",
        editing_results::edit,
    ),
    command(
        "run-recipe",
        Buffer,
        "Preview a recipe's steps on the selection, or the whole buffer",
        recipes::run,
    )
    .with_argument(),
    command(
        "run-recipe-on-project",
        Page,
        "Preview a recipe's steps on all the project's files",
        recipes::ask_to_run_on_project,
    )
    .with_argument(),
    command(
        "add-to-recipe",
        Page,
        "Add the search to a recipe as its last step",
        recipes::add_search,
    )
    .with_argument(),
    command(
        "undo-project-replace",
        Page,
        "Take back the last replacement across files",
        |context, _| project_undo::undo(context),
    ),
];

/// Saving a document that stands for changes to other texts.
pub fn apply_proposal(context: &mut Context, proposal: Proposal, then: AfterSave) -> CommandResult {
    match proposal {
        Proposal::Results(results) => editing_results::save(context, results, then),
        Proposal::Edits(planned) => recipes::apply(context, planned, then),
    }
}

/// Enter in the find bar, or in project search.
pub fn accept(context: &mut Context) -> CommandResult {
    if context.search.mode() == Some(SearchMode::Project) {
        project::accept(context)
    } else if context.modal.search_line.is_some() {
        super::modal::accept_search(context)
    } else {
        buffer::accept(context)
    }
}

fn step(context: &mut Context, direction: Direction) -> CommandResult {
    if context.search.mode() == Some(SearchMode::Project) {
        project::step(context, direction)
    } else {
        buffer::step(context, direction)
    }
}

fn step_focus(context: &mut Context, direction: Direction) -> CommandResult {
    context.search.form_mut().step_focus(direction);
    Ok(())
}

fn break_line(context: &mut Context, _: &Action) -> CommandResult {
    if context.field().is_none() {
        return Ok(());
    }
    context.edit(|_, selections| Edit::insert(selections, "\n"))
}

/// In the results, the keys for the history move through the list.
fn browse(context: &mut Context, direction: Direction) -> CommandResult {
    if context.focus() == Focus::Results {
        return project::step(context, direction);
    }
    context.search.browse_history(direction);
    Ok(())
}
