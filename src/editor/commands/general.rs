//! The commands that every dialog shares, and the ways in to everything else: palette, help and settings.

use super::Scope::{Anywhere, Dialog, Page, Prompt};
use super::{Command, command};
use crate::config::{Settings, spell};
use crate::editor::dialogs::Item;
use crate::editor::edit::{Edit, Place};
use crate::editor::{Editor, Focus, Request, Target};
use crate::text::{Change, Selection, Selections};

pub const COMMANDS: &[Command] = &[
    command("palette", Anywhere, "Run any command by name", palette),
    command("help", Anywhere, "Show the keys and the pattern reference", Editor::toggle_help),
    command("tutor", Page, "Open the five-minute tutorial", Editor::open_tutor),
    command("open-settings", Page, "Open your settings file", open_settings),
    command("reload-settings", Page, "Read settings, themes and languages again", Editor::reload_setup),
    command("suspend", Anywhere, "Go back to the shell until fg", |editor| {
        editor.requests.push(Request::Suspend)
    }),
    command("cancel", Anywhere, "Close the dialog, stop the work, or drop the selection", cancel),
    command("accept", Dialog, "Accept the dialog", |editor| match editor.overlays.is_empty() {
        true => editor.accept_search(),
        false => editor.accept_overlay(),
    }),
    command("complete", Prompt, "Complete the path", Editor::complete_path),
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
        (!command.scope.covers(focus), focus != Focus::Buffer && command.scope.covers(Focus::Buffer))
    });
    let items = commands.into_iter().map(|command| {
        let keys = editor
            .keys_for(command.name, if command.scope.covers(focus) { focus } else { command.scope.home() })
            .next();
        Item { keys: keys.map(spell).unwrap_or_default(), ..Item::new(command.name, command.help) }
    });
    editor.pick("Command", items.collect(), |editor, name| editor.run_named(&name.to_string_lossy()));
}

fn open_settings(editor: &mut Editor) {
    let Some(path) = editor.setup.dirs.settings_file() else {
        return editor.complain("There is no folder for settings: set HOME or XDG_CONFIG_HOME");
    };
    // If this fails, saving will say why.
    let _ = path.parent().map(std::fs::create_dir_all);
    editor.close_search();
    editor.open(Target::file(path.clone()));
    if editor.buffer().path == Some(crate::file::resolve(&path))
        && editor.buffer().stamp.is_none()
        && editor.text().is_empty()
    {
        editor.apply(Edit::new(
            Change::single(0..0, &Settings::template()),
            Place::At(vec![Selection::cursor(0)]),
        ));
    }
}
