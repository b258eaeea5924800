//! Panes, scrolling, and how a buffer is shown.

use super::Scope::{Buffer, Page};
use super::{Command, command};
use crate::config::Editing;
use crate::config::theme::Theme;
use crate::editor::dialogs::Item;
use crate::editor::view::{PaneId, Panes, Reveal};
use crate::editor::{Editor, Request};

const PLAIN: &str = "plain text";

pub const COMMANDS: &[Command] = &[
    command(
        "split-right",
        Buffer,
        "Split the pane side by side",
        |editor| split(editor, true),
    ),
    command(
        "split-down",
        Buffer,
        "Split the pane one above the other",
        |editor| split(editor, false),
    ),
    command("next-pane", Buffer, "Move to the next pane", |editor| {
        editor.activate_pane((editor.panes.active + 1) % editor.panes.views.len());
    }),
    command("close-pane", Buffer, "Close this pane", |editor| {
        editor.leave_view();
        editor.panes.close();
    }),
    command(
        "close-other-panes",
        Buffer,
        "Close the other panes",
        |editor| editor.panes = Panes::new(editor.view().clone()),
    ),
    command("scroll-up", Page, "Scroll up a row", |editor| {
        editor.scroll_pane(editor.panes.active, -1)
    }),
    command("scroll-down", Page, "Scroll down a row", |editor| {
        editor.scroll_pane(editor.panes.active, 1)
    }),
    command(
        "centre",
        Page,
        "Scroll the cursor to the middle, and repaint",
        |editor| {
            editor.view_mut().reveal = Reveal::Centre;
            editor.requests.push(Request::Repaint);
        },
    ),
    command("toggle-wrap", Page, "Wrap long lines, or not", |editor| {
        toggle(editor, |editing| &mut editing.soft_wrap)
    }),
    command(
        "toggle-whitespace",
        Page,
        "Show spaces and tabs, or not",
        |editor| toggle(editor, |editing| &mut editing.show_whitespace),
    ),
    command(
        "toggle-line-numbers",
        Page,
        "Show line numbers, or not",
        |editor| toggle(editor, |editing| &mut editing.line_numbers),
    ),
    command(
        "toggle-mouse",
        Page,
        "Use the mouse, or leave it to the terminal",
        |editor| {
            editor.setup.settings.mouse ^= true;
            editor.inform(if editor.setup.settings.mouse {
                "Mouse on"
            } else {
                "Mouse off"
            });
        },
    ),
    command(
        "choose-language",
        Page,
        "Set this buffer's language",
        choose_language,
    ),
    command("choose-theme", Page, "Try another theme", choose_theme),
    command(
        "show-scopes",
        Page,
        "Show the scopes and the grammar rule at the cursor",
        show_scopes,
    ),
];

impl Editor {
    pub(in crate::editor) fn activate_pane(&mut self, pane: PaneId) {
        if pane != self.panes.active {
            self.leave_view();
            self.panes.active = pane;
        }
    }
}

fn split(editor: &mut Editor, side_by_side: bool) {
    editor.view_mut().reveal = Reveal::Near;
    if !editor.panes.split(side_by_side) {
        editor.complain(format!("There can be at most {} panes", Panes::MAX));
    }
}

fn toggle(editor: &mut Editor, switch: fn(&mut Editing) -> &mut bool) {
    *switch(&mut editor.buffer_mut().editing) ^= true;
    editor.view_mut().reveal = Reveal::Near;
}

fn choose_language(editor: &mut Editor) {
    let names = std::iter::once(PLAIN.to_owned()).chain(editor.setup.languages.names());
    editor.pick(
        "Language",
        names.map(|name| Item::new(&name, "")).collect(),
        |editor, name| {
            let index = editor.active_index();
            let buffer = &mut editor.buffers[index];
            buffer.language = editor.setup.languages.by_name(&name.to_string_lossy());
            buffer.language_pinned = true;
            buffer.configure(&editor.setup);
        },
    );
}

fn choose_theme(editor: &mut Editor) {
    let names = Theme::names(editor.setup.dirs.config.as_deref());
    editor.pick(
        "Theme",
        names.iter().map(|name| Item::new(name, "")).collect(),
        |editor, name| {
            let name = name.to_string_lossy();
            let (theme, problems) = Theme::load(&name, editor.setup.dirs.config.as_deref());
            editor.setup.theme = theme.fitted(editor.setup.depth).into();
            editor.report_problems(&problems);
            editor.inform(format!(
                "To keep it, put theme = \"{name}\" in the settings"
            ));
        },
    );
}

fn show_scopes(editor: &mut Editor) {
    match editor
        .buffer()
        .highlighter
        .scopes_at(editor.view().cursor())
    {
        Some((scopes, rule)) => editor.inform(format!("{} · rule: {rule}", scopes.join(" "))),
        None => editor.inform("No scopes here"),
    }
}
