//! The commands that every dialog shares, and the ways in to everything else: palette, help and settings.

use super::help::toggle_help;
use super::reload_setup::reload_setup;
use super::table::{Command, command};
use super::{files, search, settings, waiting};
use crate::config::Action;
use crate::editor::context::{Context, Request};
use crate::editor::dialogs::{Dialog, Item};
use crate::editor::error::CommandResult;
use crate::editor::focus::Availability::{self, Anywhere, Page, Prompt};
use crate::editor::focus::{Focus, SearchMode};
use crate::editor::input::{CANCEL, CommandInfo};
use crate::editor::task::Activity;
use crate::text::Selections;

pub const ACCEPT: &str = "accept";

pub const COMMANDS: &[Command] = &[
    command("palette", Anywhere, "Run any command by name", palette),
    command(
        "help",
        Anywhere,
        "Show the keys and the reference, or a field's cheat sheet",
        toggle_help,
    ),
    command(
        "tutor",
        Page,
        "Open the five-minute tutorial",
        |context, _| files::open_tutor(context),
    ),
    command(
        "open-settings",
        Page,
        "Open your settings file",
        settings::open_settings,
    ),
    command(
        "open-language",
        Page,
        "Add a language, or change one",
        settings::open_language,
    )
    .with_argument(),
    command(
        "reload-settings",
        Page,
        "Read settings, themes and languages again",
        reload_settings,
    ),
    command(
        "suspend",
        Anywhere,
        "Go back to the shell until fg",
        suspend,
    ),
    command(
        CANCEL,
        Anywhere,
        "Close the dialog, stop the work, or drop the selection",
        cancel,
    ),
    command(ACCEPT, Availability::Dialog, "Accept the dialog", accept),
    command(
        "complete",
        Prompt,
        "Complete the path or the command",
        complete,
    ),
];

fn reload_settings(context: &mut Context, _: &Action) -> CommandResult {
    reload_setup(context);
    Ok(())
}

fn suspend(context: &mut Context, _: &Action) -> CommandResult {
    context.requests.push(Request::Suspend);
    Ok(())
}

fn accept(context: &mut Context, _: &Action) -> CommandResult {
    if context.dialogs.is_empty() {
        return search::accept(context);
    }
    waiting::for_dialog(context, |context| {
        context
            .dialogs
            .accept()
            .map_or(Ok(()), |then| then(context))
    })
}

/// Ends the topmost of: a dialog, a running project search, the search form, and the selections.
fn cancel(context: &mut Context, _: &Action) -> CommandResult {
    if !context.dialogs.is_empty() {
        context.dialogs.close();
    } else if let Some(mode) = context.search.mode() {
        let running = context.search.project().activity();
        if mode == SearchMode::Project && running.is_some_and(Activity::can_be_cancelled) {
            context.search.project_mut().stop();
        } else {
            context.search.cancel(&mut context.workspace);
        }
    } else {
        context.workspace.disengage();
        context.search.clear_marks();
        if !context.workspace.selections().is_lone_cursor() {
            context.select(Selections::cursor(
                context.workspace.view().cursor(),
                context.document().text(),
            ));
        }
    }
    Ok(())
}

fn complete(context: &mut Context, _: &Action) -> CommandResult {
    let Some(Dialog::Prompt(prompt)) = context.dialogs.top_mut() else {
        return Ok(());
    };
    if prompt.takes_command() {
        return super::modal::complete_command(context);
    }
    prompt.complete(|folder| context.setup.typed_path(folder))
}

/// Lists every command. Those that apply here come first: the ones last chosen, and in a dialog its own before the
/// buffer's.
fn palette(context: &mut Context, _: &Action) -> CommandResult {
    let focus = context.focus();
    if focus == Focus::Question || context.dialogs.has_picker() {
        return Ok(());
    }
    if let Some(recording) = context.input.action_recording() {
        recording.note_asking();
    }
    let bindings = context.input.bindings();
    let mut commands = bindings.commands().to_vec();
    commands.sort_by_key(|command| {
        let is_the_buffers = focus != Focus::Buffer && command.availability.covers(Focus::Buffer);
        (!command.availability.covers(focus), is_the_buffers)
    });
    let option = |command: CommandInfo| {
        let listed_under = if command.availability.covers(focus) {
            focus
        } else {
            command.availability.home()
        };
        let keys = bindings
            .label_for(command.name, listed_under)
            .unwrap_or_default();
        (
            Item {
                keys,
                recency: context
                    .chosen_commands
                    .iter()
                    .position(|&name| name == command.name)
                    .filter(|_| command.availability.covers(focus)),
                ..Item::new(command.name, command.help)
            },
            command.name,
        )
    };
    let options = commands.into_iter().map(option).collect();
    context.pick("Command", options, |context, name| {
        context.chosen_commands.retain(|&known| known != name);
        context.chosen_commands.push(name);
        if let Some(recording) = context.input.action_recording() {
            recording.forget_asking();
        }
        context.input.run_next(Action::new(name));
        Ok(())
    });
    Ok(())
}
