//! Opening the user's configuration files, and reading them again.

use std::path::Path;

use super::files::{self, FileArgument};
use crate::config::{Action, Dirs, Settings};
use crate::editor::context::Context;
use crate::editor::dialogs::Prompt;
use crate::editor::edit::{Edit, Placement};
use crate::editor::error::{CommandError, CommandResult};
use crate::text::{Change, Selection};

const NEW_LANGUAGE: &str = include_str!("../../../config/new-language.toml");

pub fn open_settings(context: &mut Context, _: &Action) -> CommandResult {
    open_own_file(
        context,
        Path::new(Dirs::SETTINGS_FILE),
        Settings::template(),
    )
}

pub fn open_language(context: &mut Context, action: &Action) -> CommandResult {
    context.search.close(&mut context.workspace);
    let current = context
        .document()
        .language()
        .map_or("", |language| language.name());
    context.ask_text(
        action,
        Prompt::new("Language", current).with_text_selected(),
        |context, typed| {
            let name = typed.trim();
            if name.is_empty()
                || !name
                    .chars()
                    .all(|ch| ch.is_alphanumeric() || matches!(ch, '-' | '_'))
            {
                return Err(CommandError::BadName("language"));
            }
            let known = context.setup.languages().by_name(name);
            let name = known.as_ref().map_or(name, |known| known.name());
            let first_text = match known {
                Some(_) => format!("# Laid over the built-in {name}, key by key.\n"),
                None => NEW_LANGUAGE.replace("NAME", name),
            };
            open_own_file(
                context,
                &Path::new("languages").join(format!("{name}.toml")),
                first_text,
            )
        },
    )
}

/// Opens a file of the settings folder. A new one starts with a text, which is not saved yet.
fn open_own_file(context: &mut Context, name: &Path, first_text: String) -> CommandResult {
    let path = context
        .setup
        .dirs()
        .config
        .as_ref()
        .ok_or(CommandError::NoSettingsFolder)?
        .join(name);
    // If this fails, saving will say why.
    let _ = path.parent().map(std::fs::create_dir_all);
    context.search.close(&mut context.workspace);
    files::visit_then(context, FileArgument::at_path(path), move |context| {
        let document = context.document();
        if document.file().stamp().is_some() || !document.text().is_empty() {
            return Ok(());
        }
        let edit = Edit::new(
            Change::single(0..0, &first_text),
            Placement::At(vec![Selection::cursor(0)]),
        );
        context.commit_to_document(edit.prepare(&context.workspace.snapshot()))
    })
}
