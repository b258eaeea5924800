//! What is done when another program has changed a file. An unedited document is read again. For an
//! edited one, the user is asked.

use std::path::Path;
use std::time::{Duration, Instant};

use super::reading::Reading;
use super::rereading::{reload, rereader, take_reread};
use super::session;
use crate::editor::commands::reload_setup::reload_setup;
use crate::editor::context::Context;
use crate::editor::dialogs::Choice;
use crate::editor::disk::{Extent, Reread};
use crate::editor::document::{Document, DocumentId, LanguageChoice, Presence};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Focus;
use crate::editor::task::Task;
use crate::file::diff::{self, Sides};
use crate::file::{ReadError, Stamp};
use crate::text::{Progress, Text};

/// A question that nobody asked for waits until typing has paused this long, or it would swallow keys.
const TYPING_PAUSE: Duration = Duration::from_secs(1);

/// Looks at the files if that is due, and takes in the reloads that have ended. No job may be running.
pub fn check_disk(context: &mut Context) {
    for (id, result) in context.disk.take_reloads() {
        take_quiet_reload(context, id, result);
    }
    if context.disk.take_due() {
        let paths = context
            .workspace
            .documents()
            .flat_map(|document| [document.path(), document.comparison().index()])
            .flatten()
            .map(Path::to_owned);
        context.disk.watch(paths, &context.setup, &context.waker);
        if context.disk.take_config_change(&context.setup) {
            reload_setup(context);
        }
        let outdated = document_ids(context)
            .into_iter()
            .filter(|&id| check_document(context, id))
            .collect();
        context.disk.set_outdated(outdated);
        context
            .workspace
            .documents_mut()
            .for_each(Document::compare_again);
        session::remember(&context.setup, &context.workspace);
    }
    while let Some(id) = context.disk.next_outdated() {
        let document = context.workspace.get(id);
        let Some(document) = document.filter(|document| !document.is_modified()) else {
            continue;
        };
        let extent = if document.file().is_followed() {
            Extent::Growth
        } else {
            Extent::Whole
        };
        if let Some(work) = rereader(context, id, None, extent) {
            context
                .disk
                .add_reload(id, Task::spawn(&context.waker, work));
        }
    }
}

fn document_ids(context: &Context) -> Vec<DocumentId> {
    context.workspace.documents().map(Document::id).collect()
}

/// Looks now, since a notification may be late or never come.
pub fn notice_deleted_files(context: &mut Context) {
    for id in document_ids(context) {
        check_presence(context, id);
    }
}

/// Notes whether a document's file is there, and gives its stamp if so.
pub fn check_presence(context: &mut Context, id: DocumentId) -> Option<Stamp> {
    let document = context.workspace.get_mut(id)?;
    let stamp = Stamp::of(document.path()?).ok()?;
    let is_deleted = stamp.is_none() && document.file().stamp().is_some();
    if is_deleted && !document.file().is_deleted() {
        document.set_presence(Presence::Deleted);
        context.messages.warn(format!(
            "{} was deleted on disk; saving writes it again",
            document.name()
        ));
    } else if !is_deleted && document.file().is_deleted() {
        document.set_presence(Presence::OnDisk);
    }
    stamp
}

/// Says whether the document should be read again.
fn check_document(context: &mut Context, id: DocumentId) -> bool {
    if context.disk.is_reloading(id) {
        return false;
    }
    let Some(stamp) = check_presence(context, id) else {
        return false;
    };
    let Some(document) = context
        .workspace
        .get_mut(id)
        .filter(|document| document.file().is_news(&stamp))
    else {
        return false;
    };
    if !document.is_modified() {
        return true;
    }
    if !document.file().keeps_own_text() {
        document.mark_unsaved();
        ask_about_change(context, id);
    }
    false
}

/// Asks what is to become of a modified document whose file has changed, or notes that the question is
/// owed. It is asked once: a file that keeps growing would otherwise ask after every pause.
fn ask_about_change(context: &mut Context, id: DocumentId) {
    let pause_ends = context.input.last_input() + TYPING_PAUSE;
    let is_typing = pause_ends > Instant::now();
    if is_typing {
        context.disk.check_at(pause_ends);
    }
    if is_typing || context.focus() != Focus::Buffer || id != context.document().id() {
        return context.disk.owe_question();
    }
    context.workspace.document_mut().file_mut().keep_own_text();
    let name = context.document().name();
    let text = format!(
        "{name} has changed on disk, and you have unsaved changes. Undo takes a load back."
    );
    context.dialogs.ask(
        text,
        vec![
            Choice::nothing("Keep mine"),
            Choice::new("Load theirs", |context| reload(context, None)),
            Choice::new("Compare", diff_with_disk),
        ],
    );
}

/// Opens a diff from the active document's file, as it is on disk now, to its text.
pub fn diff_with_disk(context: &mut Context) -> CommandResult {
    let document = context.document();
    let path = document.path().ok_or(CommandError::NoFile)?.to_owned();
    let reading = Reading::new(path, document.file().chosen_encoding(), &context.setup);
    let name = document.name().to_owned();
    let text = document.text().clone();
    let work = move |progress: &Progress| {
        let old = format!("{name} (on disk)");
        let new = format!("{name} (in the editor)");
        let on_disk = reading
            .load(progress)
            .map_err(|cause| CommandError::NotOpened { name, cause })?;
        let diff = diff::unified(
            Sides {
                old: &old,
                new: &new,
            },
            &on_disk.text,
            &text,
        );
        if diff.is_empty() {
            return Err(CommandError::SameAsOnDisk);
        }
        Ok(Text::from(&*diff))
    };
    context.run_job("Comparing", work, |context, diff| {
        context.open_generated("diff", diff?, LanguageChoice::Named("diff".to_owned()));
        let close = context.how_to("close");
        context.messages.inform(format!(
            "Saving would make these changes; {close} goes back"
        ));
        Ok(())
    })
}

fn take_quiet_reload(context: &mut Context, id: DocumentId, result: Result<Reread, ReadError>) {
    // The file may have changed again while it was read.
    context.disk.check_soon();
    match take_reread(context, id, result) {
        // If the user has edited the text meanwhile, that check will ask what to do.
        Ok(()) | Err(CommandError::Stale(_)) => {}
        Err(error) => {
            context.report(&error);
            let stamp = check_presence(context, id);
            if let Some(document) = context.workspace.get_mut(id) {
                document.file_mut().note_unreadable(stamp);
            }
        }
    }
}
