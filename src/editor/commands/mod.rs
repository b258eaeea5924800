//! The command table, and running an action. Keymaps, the palette, the hint bar and the help page are
//! all derived from the table.
//!
//! A command is a function of the context and its action. It owns nothing, and does not know which
//! command ran before it.

mod arranging;
mod block;
mod bookmarks;
mod candidates;
mod changes;
mod clipboard;
mod columns;
mod completing;
mod cursors;
mod editing;
pub mod files;
mod folding;
mod general;
mod help;
mod line_edits;
mod lines;
mod lists;
mod macros;
pub mod modal;
mod motion;
mod narrowing;
mod page;
mod pairs;
mod pointer;
mod prose;
mod reload_setup;
mod running;
mod search;
mod settings;
mod snippets;
mod symbols;
mod table;
mod typing;
mod views;
mod waiting;
mod widening;

pub use pointer::point;
pub use search::{ProjectJob, ProjectWork};

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::context::Context;
use super::error::{CommandError, CommandResult};
use super::focus::{Availability, Focus};
use super::input::CommandInfo;
use crate::config::Action;
use table::Command;

const GROUPS: &[(&str, &[Command])] = &[
    ("Files", files::COMMANDS),
    ("Find and replace", search::COMMANDS),
    ("Editing", editing::COMMANDS),
    ("Lines", lines::COMMANDS),
    ("Sorting and aligning", arranging::COMMANDS),
    ("Paragraphs and numbers", prose::COMMANDS),
    ("Macros", macros::COMMANDS),
    ("Selections and cursors", cursors::COMMANDS),
    ("Selecting by pattern", narrowing::COMMANDS),
    ("Moving", motion::COMMANDS),
    ("Bookmarks", bookmarks::COMMANDS),
    ("Git", changes::COMMANDS),
    ("Builds and formatters", running::COMMANDS),
    ("Symbols", symbols::COMMANDS),
    ("Folding", folding::COMMANDS),
    ("Panes and display", views::COMMANDS),
    ("General", general::COMMANDS),
];

/// Every command with its group.
fn rows() -> impl Iterator<Item = (&'static str, &'static Command)> {
    let groups = GROUPS.iter().chain(modal::GROUPS);
    groups.flat_map(|&(group, commands)| commands.iter().map(move |command| (group, command)))
}

/// The same, by the command's name.
static BY_NAME: LazyLock<FxHashMap<&str, (&str, &Command)>> = LazyLock::new(|| {
    let entry = |(group, command): (_, &'static Command)| (command.name, (group, command));
    rows().map(entry).collect()
});

/// Every command, group by group.
pub fn all() -> Vec<CommandInfo> {
    let describe = |(group, command): (&'static str, &Command)| CommandInfo {
        name: command.name,
        availability: command.availability,
        help: command.help,
        takes_argument: command.takes_argument,
        takes_count: command.takes_count,
        takes_any_key: command.takes_any_key,
        is_vi: modal::has_group(group),
        group,
    };
    rows().map(describe).collect()
}

pub fn run(context: &mut Context, action: Action) -> CommandResult {
    // The argument may be the user's text, so only its length is logged.
    log::debug!(
        "{} under {:?}, with {} bytes",
        action.command,
        context.focus(),
        action.argument.as_ref().map_or(0, String::len)
    );
    let Some(&(group, command)) = BY_NAME.get(action.command) else {
        return Err(CommandError::DoesNothingHere(action.command.to_owned()));
    };
    if !modal::has_group(group) {
        modal::prepare_for(context, &action)?;
    } else if command.availability == Availability::Modal && context.input.mode().is_none() {
        return Err(CommandError::NeedsModes(command.name));
    }
    if command.waits_for_match && context.search.mode().is_some() {
        return waiting::for_match(context, move |context| {
            context.search.drop_outdated_match(&mut context.workspace);
            context.lay_out_again();
            run_in_place(context, command, &action)
        });
    }
    run_in_place(context, command, &action)
}

/// A command from the palette, a click or a list may need the search form opened or closed first.
fn run_in_place(context: &mut Context, command: &Command, action: &Action) -> CommandResult {
    let availability = command.availability;
    if !availability.covers(context.focus())
        && availability != Availability::Dialog
        && context.dialogs.is_empty()
    {
        match availability.home() {
            Focus::Buffer => context.search.close(&mut context.workspace),
            Focus::Search(mode) => context.search.open(mode, &mut context.workspace),
            _ => {}
        }
        context.lay_out_again();
    }
    if !availability.covers(context.focus()) {
        return Err(CommandError::DoesNothingHere(command.name.to_owned()));
    }
    (command.run)(context, action)
}
