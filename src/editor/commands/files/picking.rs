//! Opening a file at the user's word: from the project by fuzzy search, from a folder, from the recent files, or by
//! its path.

use std::path::{Path, PathBuf};

use super::opening::{Arrival, FileArgument, OpenOptions, open_file};
use super::{places, recovering};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::{Feed, Item, Location, Pick, Picker, Prompt};
use crate::editor::error::{CommandError, CommandResult};
use crate::file::{self, FolderEntry};
use crate::search::walk::Walk;
use crate::text::Progress;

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
    let walk = context.setup.walk(Vec::new());
    let folder = context.setup.folder().to_owned();
    let top = folder.clone();
    let picker = Picker::growing("Open", &context.waker, move |progress, feed| {
        list_files(&walk, &top, progress, feed);
    });
    offer_files(context, picker.taking_typed(is_path), folder);
    Ok(())
}

fn list_files(walk: &Walk, folder: &Path, progress: &Progress, feed: &mut Feed) {
    let files = walk.files().into_iter().flatten().flatten();
    for found in files.take_while(|_| !progress.is_cancelled()) {
        let inside = found.path.strip_prefix(folder).unwrap_or(&found.path);
        let path = inside.to_str().is_none().then(|| found.path.clone());
        feed.add(Item {
            path,
            ..Item::new(inside.to_string_lossy(), "")
        });
    }
}

/// Whether what is typed in a picker of files is meant as it is.
fn is_path(typed: &str) -> bool {
    let starts = ["~", "./", "../"];
    Path::new(typed).is_absolute() || starts.iter().any(|start| typed.starts_with(start))
}

/// Opens a picker whose labels, and whatever is typed in it, are paths from `folder`.
fn offer_files(context: &mut Context, picker: Picker, folder: PathBuf) {
    let path_of = |folder: &Path, item: &Item| {
        let named = || folder.join(&item.label);
        item.path.clone().unwrap_or_else(named)
    };
    let base = folder.clone();
    let picker = picker.previewing(move |item| Location {
        path: Some(path_of(&base, item)),
        line: None,
    });
    context.search.close(&mut context.workspace);
    context.dialogs.pick(picker, move |context, pick| {
        let path = match pick {
            Pick::Item { item, .. } => path_of(&folder, &item),
            Pick::Typed(typed) if typed.starts_with('~') => context.setup.typed_path(&typed),
            Pick::Typed(typed) => folder.join(typed),
        };
        open_or_browse(context, path)
    });
}

/// The buffer in sight is left out, so that Enter alone goes somewhere else.
pub fn open_recent(context: &mut Context, _: &Action) -> CommandResult {
    let list = places::recent_files(&context.setup);
    context.run_job(
        "Looking",
        |_| list(),
        |context, paths| {
            let others = paths.into_iter();
            let items = others
                .filter(|path| context.document().path() != Some(path))
                .map(|path| Item {
                    label: context.setup.short_name(&path),
                    path: Some(path),
                    ..Item::default()
                });
            let picker = Picker::new("Recent files", items.collect());
            offer_files(context, picker, context.setup.folder().to_owned());
            Ok(())
        },
    )
}

/// The active file's folder, or else the project.
fn folder_here(context: &Context) -> PathBuf {
    let beside_file = context.document().path().and_then(Path::parent);
    beside_file.unwrap_or(context.setup.folder()).to_owned()
}

pub fn browse_here(context: &mut Context, _: &Action) -> CommandResult {
    let here = folder_here(context);
    // A new file may be in a folder that saving has yet to make.
    let existing = here.ancestors().find(|folder| folder.is_dir());
    browse(context, existing.unwrap_or(&here))
}

fn browse(context: &mut Context, folder: &Path) -> CommandResult {
    let folder = file::resolve(folder);
    let listed = folder.clone();
    let work = move |progress: &Progress| {
        let item = |entry: FolderEntry| Item {
            label: entry.label(),
            path: Some(listed.join(entry.name)),
            ..Item::default()
        };
        let up = listed.parent().map(|_| Item::new("../", ""));
        let entries = file::list_folder(&listed, progress)?.into_iter().map(item);
        Ok(up.into_iter().chain(entries).collect())
    };
    context.run_job("Looking", work, |context, items| {
        let name = match folder_name(context, &folder) {
            name if name.is_empty() => "./".to_owned(),
            name => name,
        };
        let picker = match items {
            Ok(items) => Picker::new(name, items),
            Err(cause) => return Err(CommandError::NotOpened { name, cause }),
        };
        let names_another_folder = |typed: &str| is_path(typed) || typed.contains('/');
        offer_files(context, picker.taking_typed(names_another_folder), folder);
        Ok(())
    })
}

/// Asks for a path, starting from the active file's folder.
pub fn open_path(context: &mut Context, action: &Action) -> CommandResult {
    context.search.close(&mut context.workspace);
    let start = folder_name(context, &folder_here(context));
    context.ask_path(action, Prompt::for_path("Open", &start), open_or_browse)
}

fn open_or_browse(context: &mut Context, path: PathBuf) -> CommandResult {
    if path.is_dir() {
        return browse(context, &path);
    }
    visit_then(context, FileArgument::at_path(path), |_| Ok(()))
}

/// With a `/` at its end. The project's own name is empty.
fn folder_name(context: &Context, folder: &Path) -> String {
    let mut name = context.setup.short_name(folder);
    if !name.is_empty() && !name.ends_with('/') {
        name.push('/');
    }
    name
}
