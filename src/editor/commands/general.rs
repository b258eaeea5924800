//! The commands that every dialog shares, and the ways in to everything else: palette, help and settings.

use super::reload_setup::reload_setup;
use super::table::{Command, command};
use super::{files, search, settings, waiting};
use crate::config::{Action, spell};
use crate::editor::context::{Context, Request};
use crate::editor::dialogs::{Dialog, Help, HelpLine, Item};
use crate::editor::error::CommandResult;
use crate::editor::focus::Availability::{self, Anywhere, Page, Prompt};
use crate::editor::focus::{Focus, SearchMode};
use crate::editor::input::{Bindings, CANCEL, CommandInfo};
use crate::editor::task::Activity;
use crate::text::Selections;

pub const ACCEPT: &str = "accept";
/// The help page shows a command's second key too, if both fit in this many cells.
const HELP_KEYS_WIDTH: usize = 17;

pub const COMMANDS: &[Command] = &[
    command("palette", Anywhere, "Run any command by name", palette),
    command(
        "help",
        Anywhere,
        "Show the keys and the pattern reference",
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
    command("complete", Prompt, "Complete the path", complete),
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
    prompt.complete(|folder| context.setup.typed_path(folder))
}

/// Lists every command. Those that apply here come first, and in a dialog its own before the buffer's.
fn palette(context: &mut Context, _: &Action) -> CommandResult {
    let focus = context.focus();
    if focus == Focus::Question || context.dialogs.has_picker() {
        return Ok(());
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
                ..Item::new(command.name, command.help)
            },
            command.name,
        )
    };
    let options = commands.into_iter().map(option).collect();
    context.pick("Command", options, |context, name| {
        context.input.run_next(Action::new(name));
        Ok(())
    });
    Ok(())
}

/// In a search field the pattern reference comes first, and elsewhere the keys.
fn toggle_help(context: &mut Context, _: &Action) -> CommandResult {
    if context.focus() == Focus::Help {
        context.dialogs.close();
        return Ok(());
    }
    let keys = key_lines(context.input.bindings());
    let reference = HelpLine::reference(context.search.form().options().flavor);
    let sections = if matches!(context.focus(), Focus::Search(_)) {
        [reference, keys]
    } else {
        [keys, reference]
    };
    context
        .dialogs
        .show_help(Help::new(sections.into_iter().flatten().collect()));
    Ok(())
}

/// The commands by group, with the keys that they have now.
fn key_lines(bindings: &Bindings) -> Vec<HelpLine> {
    let mut lines = Vec::new();
    for group in bindings
        .commands()
        .chunk_by(|one, next| one.group == next.group)
    {
        lines.push(HelpLine::Heading(group[0].group.to_owned()));
        for command in group {
            let mut keys: Vec<String> = bindings
                .keys_for(command.name, command.availability.home())
                .take(2)
                .map(spell)
                .collect();
            if keys.join(", ").len() > HELP_KEYS_WIDTH {
                keys.truncate(1);
            }
            let keys = format!("{:<HELP_KEYS_WIDTH$}", keys.join(", "));
            lines.push(HelpLine::Command {
                keys,
                help: command.help,
                name: command.name,
            });
        }
        lines.push(HelpLine::Prose(String::new()));
    }
    lines
}
