//! The commands that every dialog shares, and the ways in to everything else: palette, help and settings.

use std::path::Path;

use super::Scope::{Anywhere, Dialog, Page, Prompt};
use super::{Command, command};
use crate::config::{Dirs, Settings, spell};
use crate::editor::dialogs::Item;
use crate::editor::edit::{Edit, Place};
use crate::editor::{Editor, Focus, Request, Target};
use crate::file;
use crate::text::{Change, Selection, Selections};

const NEW_LANGUAGE: &str = include_str!("../../../config/new-language.toml");

pub const COMMANDS: &[Command] = &[
    command("palette", Anywhere, "Run any command by name", palette),
    command(
        "help",
        Anywhere,
        "Show the keys and the pattern reference",
        Editor::toggle_help,
    ),
    command(
        "tutor",
        Page,
        "Open the five-minute tutorial",
        Editor::open_tutor,
    ),
    command(
        "open-settings",
        Page,
        "Open your settings file",
        open_settings,
    ),
    command(
        "open-language",
        Page,
        "Add a language, or change one",
        open_language,
    ),
    command(
        "reload-settings",
        Page,
        "Read settings, themes and languages again",
        Editor::reload_setup,
    ),
    command(
        "suspend",
        Anywhere,
        "Go back to the shell until fg",
        |editor| editor.requests.push(Request::Suspend),
    ),
    command(
        "cancel",
        Anywhere,
        "Close the dialog, stop the work, or drop the selection",
        cancel,
    ),
    command(
        "accept",
        Dialog,
        "Accept the dialog",
        |editor| match editor.overlays.is_empty() {
            true => editor.accept_search(),
            false => editor.accept_overlay(),
        },
    ),
    command(
        "complete",
        Prompt,
        "Complete the path",
        Editor::complete_path,
    ),
];

fn cancel(editor: &mut Editor) {
    if editor.overlays.pop().is_some() {
        return;
    }
    if editor.focus() != Focus::Buffer {
        return editor.cancel_search();
    }
    (editor.cursors.marking, editor.cursors.snippet) = (false, None);
    editor.search.hide_marks();
    let cursor = Selections::one(Selection::cursor(editor.view().cursor()), editor.text());
    if cursor.primary().range() != editor.selections().primary().range()
        || editor.selections().all().len() > 1
    {
        editor.select(cursor);
    }
}

/// Lists every command, those that apply here first.
fn palette(editor: &mut Editor) {
    let focus = editor.focus();
    if focus == Focus::Question || editor.picker_mut().is_some() {
        return;
    }
    let mut commands: Vec<&Command> = super::all().collect();
    commands.sort_by_key(|command| {
        (
            !command.scope.covers(focus),
            focus != Focus::Buffer && command.scope.covers(Focus::Buffer),
        )
    });
    let items = commands.into_iter().map(|command| {
        let keys = editor
            .keys_for(
                command.name,
                if command.scope.covers(focus) {
                    focus
                } else {
                    command.scope.home()
                },
            )
            .next();
        Item {
            keys: keys.map(spell).unwrap_or_default(),
            ..Item::new(command.name, command.help)
        }
    });
    editor.pick("Command", items.collect(), |editor, name| {
        editor.run_named(&name.to_string_lossy())
    });
}

fn open_settings(editor: &mut Editor) {
    open_own_file(
        editor,
        Path::new(Dirs::SETTINGS_FILE),
        &Settings::template(),
    );
}

fn open_language(editor: &mut Editor) {
    editor.close_search();
    let current = editor
        .buffer()
        .language
        .as_ref()
        .map_or("", |language| language.name())
        .to_owned();
    editor.prompt("Language", &current, |editor, typed| {
        let name = typed.trim();
        if name.is_empty()
            || !name
                .chars()
                .all(|ch| ch.is_alphanumeric() || matches!(ch, '-' | '_'))
        {
            return editor.complain("A language's name has only letters, digits, - and _");
        }
        let (name, start) = match editor.setup.languages.by_name(name) {
            Some(known) => (
                known.name().to_owned(),
                format!("# Laid over the built-in {}, key by key.\n", known.name()),
            ),
            None => (name.to_owned(), NEW_LANGUAGE.replace("NAME", name)),
        };
        open_own_file(
            editor,
            &Path::new("languages").join(format!("{name}.toml")),
            &start,
        );
    });
    if let Some(field) = editor.field_mut() {
        field.select_all();
    }
}

/// Opens a file of the settings folder. A new one starts with a text, which is not saved yet.
fn open_own_file(editor: &mut Editor, name: &Path, start: &str) {
    let Some(path) = editor
        .setup
        .dirs
        .config
        .as_ref()
        .map(|folder| folder.join(name))
    else {
        return editor.complain("There is no folder for settings: set HOME or XDG_CONFIG_HOME");
    };
    // If this fails, saving will say why.
    let _ = path.parent().map(std::fs::create_dir_all);
    editor.close_search();
    editor.open(Target::file(path.clone()));
    let buffer = editor.buffer();
    if buffer.path == Some(file::resolve(&path)) && buffer.stamp.is_none() && buffer.text.is_empty()
    {
        editor.apply(Edit::new(
            Change::single(0..0, start),
            Place::At(vec![Selection::cursor(0)]),
        ));
    }
}
