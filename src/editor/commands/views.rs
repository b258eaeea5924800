//! Panes, scrolling, and how a buffer is shown.

use super::table::{Command, command};
use crate::config::theme::Theme;
use crate::config::{Action, Editing};
use crate::editor::context::{Context, Request};
use crate::editor::dialogs::Item;
use crate::editor::document::LanguageChoice;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::{Buffer, Page};
use crate::editor::view::{Panes, Reveal, Split};

pub const COMMANDS: &[Command] = &[
    command(
        "split-right",
        Buffer,
        "Split the pane side by side",
        |context, _| split(context, Split::SideBySide),
    ),
    command(
        "split-down",
        Buffer,
        "Split the pane one above the other",
        |context, _| split(context, Split::Stacked),
    ),
    command("next-pane", Buffer, "Move to the next pane", next_pane),
    command("close-pane", Buffer, "Close this pane", close_pane),
    command(
        "close-other-panes",
        Buffer,
        "Close the other panes",
        close_other_panes,
    ),
    command("scroll-up", Page, "Scroll up a row", |context, _| {
        scroll(context, -1)
    }),
    command("scroll-down", Page, "Scroll down a row", |context, _| {
        scroll(context, 1)
    }),
    command(
        "centre",
        Page,
        "Scroll the cursor to the middle, and repaint",
        centre,
    ),
    command(
        "toggle-wrap",
        Page,
        "Wrap long lines, or not",
        |context, _| toggle(context, |editing| &mut editing.soft_wrap),
    ),
    command(
        "toggle-whitespace",
        Page,
        "Show spaces and tabs, or not",
        |context, _| toggle(context, |editing| &mut editing.show_whitespace),
    ),
    command(
        "toggle-line-numbers",
        Page,
        "Show line numbers, or not",
        |context, _| toggle(context, |editing| &mut editing.line_numbers),
    ),
    command(
        "toggle-mouse",
        Page,
        "Use the mouse, or leave it to the terminal",
        toggle_mouse,
    ),
    command(
        "choose-language",
        Page,
        "Set this buffer's language",
        choose_language,
    )
    .with_argument(),
    command("choose-theme", Page, "Try another theme", choose_theme).with_argument(),
    command(
        "show-scopes",
        Page,
        "Show the scopes and the grammar rule at the cursor",
        show_scopes,
    ),
];

pub fn split(context: &mut Context, split: Split) -> CommandResult {
    if context.workspace.panes().views().len() >= Panes::MAX {
        return Err(CommandError::TooManyPanes { limit: Panes::MAX });
    }
    context.workspace.split_pane(split);
    Ok(())
}

fn next_pane(context: &mut Context, _: &Action) -> CommandResult {
    let panes = context.workspace.panes();
    context
        .workspace
        .activate_pane((panes.active() + 1) % panes.views().len());
    Ok(())
}

fn close_pane(context: &mut Context, _: &Action) -> CommandResult {
    context.workspace.close_pane();
    Ok(())
}

fn close_other_panes(context: &mut Context, _: &Action) -> CommandResult {
    context.workspace.close_other_panes();
    Ok(())
}

fn scroll(context: &mut Context, rows: isize) -> CommandResult {
    context
        .workspace
        .scroll(context.workspace.panes().active(), rows);
    Ok(())
}

fn centre(context: &mut Context, _: &Action) -> CommandResult {
    context.workspace.view_mut().reveal(Reveal::Centre);
    context.requests.push(Request::Repaint);
    Ok(())
}

fn toggle(context: &mut Context, setting: fn(&mut Editing) -> &mut bool) -> CommandResult {
    let is_on = setting(context.workspace.document_mut().editing_mut());
    *is_on = !*is_on;
    context.workspace.view_mut().reveal(Reveal::Near);
    Ok(())
}

fn toggle_mouse(context: &mut Context, _: &Action) -> CommandResult {
    let settings = context.setup.settings_mut();
    settings.mouse = !settings.mouse;
    context.messages.inform(if settings.mouse {
        "Mouse on"
    } else {
        "Mouse off"
    });
    Ok(())
}

fn choose_language(context: &mut Context, action: &Action) -> CommandResult {
    let named = context
        .setup
        .languages()
        .names()
        .into_iter()
        .map(|name| (Item::new(&name, ""), LanguageChoice::Named(name)));
    let options =
        std::iter::once((Item::new("plain text", ""), LanguageChoice::PlainText)).chain(named);
    context.ask_choice(action, "Language", options.collect(), |context, choice| {
        context
            .workspace
            .document_mut()
            .choose_language(choice, &context.setup);
        context.search.language_changed();
        Ok(())
    })
}

fn choose_theme(context: &mut Context, action: &Action) -> CommandResult {
    let names = Theme::names(context.setup.dirs().config.as_deref());
    let options = names.into_iter().map(|name| (Item::new(&name, ""), name));
    context.ask_choice(action, "Theme", options.collect(), |context, name| {
        let problems = context.setup.try_theme(&name);
        context.report_problems(&problems);
        context.messages.inform(format!(
            "To keep it, put theme = \"{name}\" in the settings"
        ));
        Ok(())
    })
}

fn show_scopes(context: &mut Context, _: &Action) -> CommandResult {
    let cursor = context.workspace.view().cursor();
    let (scopes, rule) = context
        .document()
        .highlighter()
        .scopes_at(cursor)
        .ok_or(CommandError::NoScopes)?;
    context.messages.pop_up(scopes);
    context.messages.inform(format!("rule: {rule}"));
    Ok(())
}
