//! Reading a document's file again, and taking in what differs. Of a file that is followed, only what has been added is
//! read.

use super::reading::Reading;
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::disk::{Extent, Reread};
use crate::editor::document::DocumentId;
use crate::editor::edit::Edit;
use crate::editor::error::{CommandError, CommandResult};
use crate::file::{self, Encoding, Loaded, ReadError};
use crate::search::Subject;
use crate::text::{Line, Progress};

/// The work of reading a document's file again, and of finding what differs. With `Extent::Growth` it first tries to
/// read only the end, which is right only for a document that has not been edited.
pub fn rereader(
    context: &Context,
    id: DocumentId,
    encoding: Option<Encoding>,
    extent: Extent,
) -> Option<impl FnOnce(&Progress) -> Result<Reread, ReadError> + use<>> {
    let document = context.workspace.get(id)?;
    let file = document.file();
    let path = file.path()?.to_owned();
    let encoding = encoding.or(file.chosen_encoding());
    let reading = Reading::new(path.clone(), encoding, &context.setup);
    let before = context.workspace.snapshot_of(id)?;
    let known = file.stamp().filter(|_| extent == Extent::Growth).cloned();
    let read_only = file.is_read_only();
    let mut format = document.format().clone();
    let filter = document.line_filter().cloned();
    let language = document.language().cloned();
    Some(move |progress: &Progress| {
        let growth = match known {
            Some(known) => file::read_growth(&path, &known, &before.text, &format)?,
            None => None,
        };
        let (extent, transaction, loaded) = if let Some(growth) = growth {
            let transaction = Edit::of(growth.change).prepare(&before);
            format.mixed |= growth.has_other_breaks;
            let loaded = Loaded {
                text: transaction.text.clone(),
                format,
                stamp: Some(growth.stamp),
                read_only,
                compression: None,
            };
            (Extent::Growth, transaction, loaded)
        } else {
            let loaded = reading.load(progress)?;
            let change = file::difference(&before.text, &loaded.text);
            (Extent::Whole, Edit::of(change).prepare(&before), loaded)
        };
        let subject = Subject::new(transaction.text.clone(), &loaded.format, language, "");
        let changed = match extent {
            Extent::Whole => Line(0),
            Extent::Growth => subject.text.line_of(transaction.shape.extent().start),
        };
        Ok(Reread {
            filtered: filter.map(|filter| filter.apply(&subject, changed, progress)),
            extent,
            loaded,
            transaction,
        })
    })
}

/// Reads the active document's file again, at the user's word.
pub fn reload(context: &mut Context, encoding: Option<Encoding>) -> CommandResult {
    let id = context.document().id();
    let work = rereader(context, id, encoding, Extent::Whole).ok_or(CommandError::NoFile)?;
    context.disk.cancel_reload(id);
    context.run_job("Loading", work, move |context, result| {
        take_reread(context, id, result)?;
        if encoding.is_some() {
            context
                .workspace
                .document_mut()
                .file_mut()
                .choose_encoding(encoding);
        }
        context.messages.inform("Reloaded");
        Ok(())
    })
}

/// Makes the file's text the document's, as a step that can be undone.
pub fn take_reread(
    context: &mut Context,
    id: DocumentId,
    result: Result<Reread, ReadError>,
) -> CommandResult {
    let Some(document) = context.workspace.get(id) else {
        return Ok(());
    };
    let name = document.name().to_owned();
    let Reread {
        loaded,
        transaction,
        extent,
        filtered,
    } = match result {
        Ok(reread) if reread.loaded.stamp.is_some() => reread,
        Ok(_) => return Err(CommandError::FileGone { name }),
        Err(cause) => return Err(CommandError::NotReloaded { name, cause }),
    };
    let followers = if document.file().is_followed() {
        context.workspace.views_at_end(id)
    } else {
        Vec::new()
    };
    let differs = !transaction.shape.is_empty() || loaded.format != *document.format();
    let is_stale = transaction.base != document.version();
    // A fold that the change cuts into would open altogether, also above the lines that are filtered anew.
    if let Some(Ok(filtered)) = filtered.as_ref().filter(|_| !is_stale)
        && let Some(document) = context.workspace.get_mut(id)
    {
        document.refilter(filtered.first, Vec::new());
    }
    // A transaction for an older version is refused, whether or not it changes anything.
    if differs || is_stale {
        context
            .workspace
            .commit_to(id, &transaction, loaded.format.clone())?;
        if extent == Extent::Whole {
            context
                .messages
                .inform(format!("{name} changed on disk and was reloaded"));
        }
    }
    let Some(document) = context.workspace.get_mut(id) else {
        return Ok(());
    };
    document.mark_read_again(&loaded);
    match filtered {
        Some(Ok(filtered)) => document.refilter(filtered.first, filtered.folds),
        Some(Err(cause)) => context
            .messages
            .warn(format!("The new lines of {name} are not filtered: {cause}")),
        None => {}
    }
    context.workspace.move_to_end(id, &followers);
    Ok(())
}

pub fn toggle_follow(context: &mut Context, _: &Action) -> CommandResult {
    let document = context.workspace.document_mut();
    if document.path().is_none() {
        return Err(CommandError::NoFile);
    }
    if document.file().is_followed() {
        document.file_mut().stop_following();
        context.messages.inform("No longer following");
        return Ok(());
    }
    if document.is_modified() && !document.file().is_deleted() {
        return Err(CommandError::FollowingUnsaved);
    }
    document.file_mut().follow();
    context.workspace.remember_jump();
    context.workspace.select_end();
    context.disk.check_soon();
    context
        .messages
        .inform("Following. Move up to pause, and to the end to go on");
    Ok(())
}
