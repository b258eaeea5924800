//! Offering the work that an earlier process left unsaved. Esc keeps it for later.

use std::cell::Cell;
use std::rc::Rc;

use super::opening::{FileArgument, OpenOptions, open_file};
use crate::editor::context::{Context, blank_document};
use crate::editor::dialogs::{Choice, Item};
use crate::editor::document::{Document, DocumentId};
use crate::editor::edit::{Edit, Placement, Snapshot, Transaction, Version};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::view::Reveal;
use crate::file;
use crate::file::recovery::{Abandoned, Pending, RestoreError, Restored};
use crate::text::{Selection, Selections, Text, ago, counted};

/// With work left on more files than this, one question covers them all.
const MOST_QUESTIONS: usize = 3;

/// Work, and the document that it is to go into. Without one it gets a new document.
struct Offer {
    document: Option<DocumentId>,
    work: Pending,
}

/// Work made into an edit.
struct Recovered {
    /// `None` if the edit is for a new document.
    document: Option<DocumentId>,
    work: Pending,
    restored: Restored,
    transaction: Transaction,
}

/// What becomes of the work on unnamed documents at the start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnnamedWork {
    Offer,
    /// Someone who came to edit a certain file is told, not asked.
    Mention,
}

fn abandoned(context: &Context) -> Abandoned {
    Abandoned::find(context.setup.state_folder())
}

/// The newest work left for a document's file.
fn offer_for(document: &Document, abandoned: &mut Abandoned) -> Option<Offer> {
    let work = abandoned.take(Some(document.path()?)).into_iter().next()?;
    Some(Offer {
        document: Some(document.id()),
        work,
    })
}

fn in_new_documents(all: Vec<Pending>) -> Vec<Offer> {
    all.into_iter()
        .map(|work| Offer {
            document: None,
            work,
        })
        .collect()
}

/// Asks about the newest work left for the active document's file, and says whether there is any.
pub fn offer_for_active(context: &mut Context) -> bool {
    let Some(offer) = offer_for(context.document(), &mut abandoned(context)) else {
        return false;
    };
    ask_about_each(context, vec![offer]);
    true
}

/// Asks about the work left on the files that the editor started with, and mentions work that no
/// opening of a file would bring up.
pub fn offer_at_launch(context: &mut Context, unnamed_work: UnnamedWork) {
    let mut abandoned = abandoned(context);
    let mut offers: Vec<Offer> = context
        .workspace
        .documents()
        .filter_map(|document| offer_for(document, &mut abandoned))
        .collect();
    let unnamed = abandoned.take(None);
    if unnamed_work == UnnamedWork::Offer {
        offers.extend(in_new_documents(unnamed));
    } else if !unnamed.is_empty() {
        context
            .messages
            .warn("An unnamed buffer was left unsaved; lariat with no file offers it");
    }
    if let Some(orphan) = abandoned.take_rest().iter().find(|work| work.is_orphaned()) {
        let name = name_of(context, orphan);
        context.messages.warn(format!(
            "{name} is gone, with unsaved work left on it; {} lists it",
            context.how_to("recover")
        ));
    }
    if offers.len() <= MOST_QUESTIONS {
        ask_about_each(context, offers);
    } else {
        let files = counted(offers.len(), "file");
        ask(
            context,
            format!("Unsaved work on {files} was left behind. Recover it?"),
            offers,
        );
    }
}

/// The `recover` command: the work on this document's file, or else all that was left.
pub fn look_for_work(context: &mut Context) -> CommandResult {
    if offer_for_active(context) {
        return Ok(());
    }
    let all = abandoned(context).take_rest();
    if all.is_empty() {
        return Err(CommandError::NothingToRecover);
    }
    if all.iter().all(|work| work.path().is_none()) {
        ask_about_each(context, in_new_documents(all));
        return Ok(());
    }
    let option = |work: Pending| {
        let fate = if work.is_orphaned() {
            ", moved or deleted since"
        } else {
            ""
        };
        (
            Item::new(
                name_of(context, &work),
                format!("{}{fate}", ago(work.age())),
            ),
            work,
        )
    };
    let options = all.into_iter().map(option).collect();
    context.pick("Recover", options, offer_chosen);
    Ok(())
}

/// Finds the work a document: the active one if that is its file under a new name, or else one for
/// its own path.
fn offer_chosen(context: &mut Context, work: Pending) -> CommandResult {
    let offer_here = |context: &mut Context, work| {
        ask_about_each(
            context,
            vec![Offer {
                document: Some(context.document().id()),
                work,
            }],
        );
        Ok(())
    };
    let text = context.document().text();
    match work.path().map(ToOwned::to_owned) {
        None => {
            ask_about_each(context, in_new_documents(vec![work]));
            Ok(())
        }
        Some(_) if work.is_orphaned() && !text.is_empty() && work.was_made_on(text) => {
            offer_here(context, work)
        }
        Some(path) => open_file(
            context,
            FileArgument::at_path(path),
            OpenOptions::default(),
            move |context, _| offer_here(context, work),
        ),
    }
}

fn name_of(context: &Context, work: &Pending) -> String {
    work.path().map_or_else(
        || "an unnamed buffer".to_owned(),
        |path| context.setup.short_name(path),
    )
}

/// One question for each, the first on top.
fn ask_about_each(context: &mut Context, offers: Vec<Offer>) {
    for offer in offers.into_iter().rev() {
        let text = match offer.work.path() {
            Some(_) => format!(
                "Unsaved work on {} was left behind. Recover it?",
                name_of(context, &offer.work)
            ),
            None => "An unnamed buffer with unsaved work was left behind. Recover it?".to_owned(),
        };
        ask(context, text, vec![offer]);
    }
}

fn ask(context: &mut Context, text: String, offers: Vec<Offer>) {
    let are_several = offers.len() > 1;
    // Whichever choice is taken gets them.
    let offers = Rc::new(Cell::new(offers));
    let choice = |label, act: fn(&mut Context, Vec<Offer>) -> CommandResult| {
        let offers = Rc::clone(&offers);
        Choice::new(label, move |context| act(context, offers.take()))
    };
    let last = if are_several {
        choice("One by one", |context, offers| {
            ask_about_each(context, offers);
            Ok(())
        })
    } else {
        choice("Discard", |_, offers| {
            for offer in offers {
                offer.work.discard();
            }
            Ok(())
        })
    };
    context.dialogs.ask(
        text,
        vec![choice("Recover", recover), Choice::nothing("Later"), last],
    );
}

fn recover(context: &mut Context, offers: Vec<Offer>) -> CommandResult {
    let with_snapshot = |offer: Offer| {
        let snapshot = offer
            .document
            .and_then(|id| context.workspace.snapshot_of(id));
        (offer, snapshot)
    };
    let offers: Vec<_> = offers.into_iter().map(with_snapshot).collect();
    let work = move |_: &_| -> Vec<_> {
        offers
            .into_iter()
            .map(|(offer, current)| Recovered::of(offer, current))
            .collect()
    };
    context.run_job("Recovering", work, |context, results| {
        // Backwards, so that the first document is the one left showing.
        for result in results.into_iter().rev() {
            if let Err(error) = result
                .map_err(CommandError::from)
                .and_then(|recovered| put_back(context, recovered))
            {
                context.report(&error);
            }
        }
        Ok(())
    })
}

/// Makes the recovered work an edit of its document, or of a new one, that undo takes back.
fn put_back(context: &mut Context, recovered: Recovered) -> CommandResult {
    let Recovered {
        document,
        work,
        restored,
        mut transaction,
    } = recovered;
    if let Some(id) = document {
        context.workspace.show(id);
    } else {
        context
            .workspace
            .add(blank_document(&context.setup, &context.waker));
        // It was worked out for an empty text, which is what a blank document has.
        transaction.base = context.document().version();
    }
    context
        .workspace
        .commit_to(context.document().id(), &transaction, restored.format)?;
    context
        .workspace
        .select(transaction.selections, Reveal::Far);
    if !restored.is_partial {
        context.document().recorder().adopt(work);
    }
    match restored.note {
        Some(note) => context.messages.warn(note),
        None => context
            .messages
            .inform(format!("Restored; {} keeps it", context.how_to("save"))),
    }
    Ok(())
}

impl Recovered {
    /// `current` is the offer's document, if it has one.
    fn of(offer: Offer, current: Option<Snapshot>) -> Result<Recovered, RestoreError> {
        let empty = Snapshot {
            text: Text::default(),
            selections: Selections::default(),
            version: Version::fresh(),
        };
        let restored = offer
            .work
            .restore(&current.as_ref().unwrap_or(&empty).text)?;
        let (document, before) = match current {
            Some(current) if !restored.apart => (offer.document, current),
            _ => (None, empty),
        };
        let change = file::difference(&before.text, &restored.text);
        let first_edit = change
            .shape()
            .edits()
            .next()
            .map_or(0, |edit| edit.new.start);
        let transaction =
            Edit::new(change, Placement::At(vec![Selection::cursor(first_edit)])).prepare(&before);
        Ok(Recovered {
            document,
            work: offer.work,
            restored,
            transaction,
        })
    }
}
