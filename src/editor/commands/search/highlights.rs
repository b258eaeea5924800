//! Keeping a search's matches coloured: until the editor exits, or in the settings.

use std::error::Error;
use std::path::Path;

use super::form::ready_finder;
use crate::config::Action;
use crate::editor::commands::reload_setup::reload_setup;
use crate::editor::context::Context;
use crate::editor::error::{CommandError, CommandResult};
use crate::file::{self, Loaded, Precondition};
use crate::syntax::HighlightRule;
use crate::text::{Change, Progress};

/// Themes have this many `pin.N` styles.
const PIN_COLOURS: usize = 6;

/// Closes the form, and gives the search as a highlight in the next colour. If the pattern is pinned
/// already, it gives that pin, and takes it out.
fn take_highlight(context: &mut Context) -> Result<HighlightRule, CommandError> {
    ready_finder(context)?;
    context.search.close(&mut context.workspace);
    context.search.clear_marks();
    let query = context.search.form().entry().query;
    let pins = context.setup.pins_mut();
    if let Some(index) = pins.iter().position(|pin| pin.pattern == query.pattern) {
        return Ok(pins.remove(index));
    }
    let colours_taken = pins.len() + context.setup.settings().highlights.len();
    Ok(HighlightRule {
        style: context
            .setup
            .theme()
            .ui(&format!("pin.{}", colours_taken % PIN_COLOURS + 1)),
        flavor: Some(query.flavor.name().to_owned()),
        only_in: (!query.only_in.is_empty()).then(|| query.only_in.join(", ")),
        pattern: query.pattern,
        ignore_case: query.ignore_case,
        whole_word: query.whole_word,
        literal: query.literal,
        ..HighlightRule::default()
    })
}

pub fn pin(context: &mut Context, _: &Action) -> CommandResult {
    let rule = take_highlight(context)?;
    context.setup.pins_mut().push(rule);
    recolour(context);
    context
        .messages
        .inform("Pinned; save-highlight keeps it in the settings");
    Ok(())
}

pub fn unpin_all(context: &mut Context, _: &Action) -> CommandResult {
    context.setup.pins_mut().clear();
    recolour(context);
    Ok(())
}

fn recolour(context: &mut Context) {
    for document in context.workspace.documents_mut() {
        document.update_highlight_patterns(&context.setup);
    }
}

pub fn save(context: &mut Context, _: &Action) -> CommandResult {
    let dirs = context.setup.dirs().clone();
    let path = dirs.settings_file().ok_or(CommandError::NoSettingsFolder)?;
    let rule = take_highlight(context)?;
    let work = move |progress: &Progress| {
        append_to_settings(&rule, &path, dirs.state.as_deref(), progress)
    };
    context.run_job("Saving", work, |context, result| {
        result.map_err(CommandError::HighlightNotSaved)?;
        reload_setup(context);
        context.messages.inform("The highlight is in your settings");
        Ok(())
    })
}

/// Every other byte of the file stays as it is.
fn append_to_settings(
    rule: &HighlightRule,
    path: &Path,
    state_folder: Option<&Path>,
    progress: &Progress,
) -> Result<(), Box<dyn Error + Send + Sync>> {
    let keys = toml::Table::try_from(rule)?;
    let lines: String = keys
        .iter()
        .map(|(key, value)| format!("{key} = {value}\n"))
        .collect();
    path.parent().map(std::fs::create_dir_all).transpose()?;
    let Loaded {
        text,
        format,
        stamp,
        ..
    } = file::load(path, None, progress)?;
    let entry = format!("\n[[highlight]]\n{lines}");
    let text = text.apply(&Change::single(
        text.len()..text.len(),
        &format.ending.restyle(&entry),
    ));
    file::save(
        path,
        &text,
        &format,
        Precondition::Unchanged(stamp),
        state_folder,
        progress,
    )?;
    Ok(())
}
