//! Opening a file at the user's word: from the project by fuzzy search, or by its path.

use std::path::Path;
use std::time::{Duration, Instant};

use super::opening::{Arrival, FileArgument, OpenOptions, open_file};
use super::recovering;
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::{Item, Pick, Picker};
use crate::editor::error::CommandResult;
use crate::search::walk::Walk;
use crate::text::Progress;

/// The walk hands over what it has found this often.
const BATCH_TIME: Duration = Duration::from_millis(30);

/// Opens a file, offers any work that was left on it, and then runs `then`.
pub fn visit_then(
    context: &mut Context,
    file: FileArgument,
    then: impl FnOnce(&mut Context) -> CommandResult + 'static,
) -> CommandResult {
    open_file(context, file, OpenOptions::default(), |context, arrival| {
        if arrival == Arrival::JustRead {
            recovering::offer_for_active(context);
        }
        then(context)
    })
}

pub fn pick_file(context: &mut Context) -> CommandResult {
    context.search.close(&mut context.workspace);
    let walk = context.setup.walk(Vec::new());
    let folder = context.setup.folder().to_owned();
    let picker = Picker::growing("Open", &context.waker, move |progress, hand_over| {
        list_files(&walk, &folder, progress, hand_over)
    });
    let is_path = |typed: &str| {
        Path::new(typed).is_absolute()
            || ["~", "./", "../"]
                .iter()
                .any(|start| typed.starts_with(start))
    };
    context
        .dialogs
        .pick(picker.taking_typed(is_path), |context, pick| {
            let path = match pick {
                Pick::Item { item, .. } => item
                    .path
                    .unwrap_or_else(|| context.setup.folder().join(item.label)),
                Pick::Typed(typed) => context.setup.typed_path(&typed),
            };
            open_or_list(context, &path)
        });
    Ok(())
}

fn list_files(walk: &Walk, folder: &Path, progress: &Progress, hand_over: &dyn Fn(Vec<Item>)) {
    let mut items = Vec::new();
    let mut batch_started = Instant::now();
    for found in walk
        .files()
        .into_iter()
        .flatten()
        .flatten()
        .take_while(|_| !progress.is_cancelled())
    {
        let inside = found.path.strip_prefix(folder).unwrap_or(&found.path);
        let path = inside.to_str().is_none().then(|| found.path.clone());
        items.push(Item {
            path,
            ..Item::new(inside.to_string_lossy(), "")
        });
        if batch_started.elapsed() > BATCH_TIME {
            hand_over(std::mem::take(&mut items));
            batch_started = Instant::now();
        }
    }
    hand_over(items);
}

/// Asks for a path, starting from the active file's folder.
pub fn open_path(context: &mut Context, action: &Action) -> CommandResult {
    context.search.close(&mut context.workspace);
    let folder = context
        .document()
        .path()
        .and_then(Path::parent)
        .unwrap_or(context.setup.folder())
        .to_owned();
    ask_in_folder(context, action, &folder)
}

/// Opens a file. For a folder, asks for a path in it.
fn open_or_list(context: &mut Context, path: &Path) -> CommandResult {
    if path.is_dir() {
        return ask_in_folder(context, &Action::new("open-path"), path);
    }
    visit_then(context, FileArgument::at_path(path.to_owned()), |_| Ok(()))
}

fn ask_in_folder(context: &mut Context, action: &Action, folder: &Path) -> CommandResult {
    let mut start = context.setup.short_name(folder);
    if !start.is_empty() && !start.ends_with('/') {
        start.push('/');
    }
    context.ask_path(action, "Open", &start, |context, path| {
        open_or_list(context, &path)
    })
}
