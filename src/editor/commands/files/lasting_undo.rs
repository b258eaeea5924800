//! Undo that outlives the process. Each save also writes the document's history. Opening a file reads
//! none: that waits until undo has nothing else to take back, or until the next save.

use std::path::Path;

use crate::editor::context::Context;
use crate::editor::document::Document;
use crate::editor::error::CommandResult;
use crate::editor::jobs::{Job, OnCancel};
use crate::editor::setup::Setup;
use crate::editor::task::Task;
use crate::file::{self, TextIdentity, UndoFile};

/// Password managers put their secrets here for editing, so that they never reach a disk.
const MEMORY_FOLDER: &str = "/dev/shm";
const GIT_LANGUAGES: [&str; 2] = ["git-commit", "git-rebase"];

/// Whether a document's file is there only for the moment: a secret, or one of git's messages, each of
/// which is a new text under an old name.
pub fn is_passing(document: &Document) -> bool {
    let is_passing = |path: &Path| {
        let is_in_memory = path.starts_with(MEMORY_FOLDER)
            || path.starts_with(file::resolve(Path::new(MEMORY_FOLDER)));
        is_in_memory || path.iter().any(|part| part == ".git")
    };
    document.path().is_some_and(is_passing)
        || document
            .language()
            .is_some_and(|language| GIT_LANGUAGES.contains(&language.name()))
}

fn is_kept(document: &Document, path: &Path, setup: &Setup) -> bool {
    let settings = setup.settings();
    let name = path
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/");
    // A pattern that cannot give an answer counts as a match.
    let mut excluded = settings.lasting_undo_exclude.iter();
    settings.lasting_undo
        && !is_passing(document)
        && !excluded.any(|pattern| pattern.is_match(&name).unwrap_or(true))
}

/// Puts the history that was kept for the active document underneath its own, unless that has been
/// tried before. Then runs `then`.
pub fn recall_then(
    context: &mut Context,
    then: impl FnOnce(&mut Context) -> CommandResult + 'static,
) -> CommandResult {
    let Some(origin) = context.workspace.document_mut().take_origin() else {
        return then(context);
    };
    let file = context
        .setup
        .state_folder()
        .map(|state| UndoFile::of(&origin.path, state));
    let is_wanted = is_kept(context.document(), &origin.path, &context.setup);
    let Some(file) = file.filter(|file| is_wanted && file.exists()) else {
        return then(context);
    };
    let work = move |_: &_| {
        let mut earlier = file.read(&origin.text)?;
        // The file may have been read in another encoding than it was saved in, if it is plain ASCII.
        if let Some(nearest) = earlier.done.first_mut() {
            nearest.after.format = origin.format.clone();
        }
        if let Some(nearest) = earlier.undone.first_mut() {
            nearest.before.format = origin.format;
        }
        Some(earlier)
    };
    context.run_job_with("Loading", OnCancel::Await, work, |context, earlier| {
        if let Some(earlier) = earlier {
            context.workspace.document_mut().prepend_history(earlier);
        }
        then(context)
    })
}

/// Starts hashing the active document's text, so that this runs while the text is being saved.
pub fn identify(context: &Context) -> Task<TextIdentity> {
    let text = context.document().text().clone();
    Task::spawn(&context.waker, move |_| TextIdentity::of(&text))
}

/// Writes the history of the active document, which has just been saved. Then runs `then`.
pub fn keep_then(
    context: &mut Context,
    identity: Task<TextIdentity>,
    then: impl FnOnce(&mut Context) -> CommandResult + 'static,
) -> CommandResult {
    recall_then(context, |context| {
        let document = context.document();
        let Some((path, state)) = document.path().zip(context.setup.state_folder()) else {
            return then(context);
        };
        let file = UndoFile::of(path, state);
        if !is_kept(document, path, &context.setup) {
            file.remove();
            return then(context);
        }
        let history = document.export_history();
        let write = |context: &mut Context, identity| {
            let work = move |_: &_| file.write(identity, history);
            context.run_job_with("Saving", OnCancel::Await, work, |context, written| {
                if let Err(error) = written {
                    log::warn!("cannot keep the undo history: {}", error.kind());
                }
                then(context)
            })
        };
        let hashing = Job::of_task(identity, "Saving", OnCancel::Await, write);
        context.jobs.add(hashing);
        Ok(())
    })
}
