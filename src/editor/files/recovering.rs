//! Offering the work that an earlier process left unsaved. Esc keeps it for later.

use std::cell::Cell;
use std::rc::Rc;

use super::Target;
use crate::editor::Editor;
use crate::editor::buffer::BufferId;
use crate::editor::dialogs::{Choice, Item};
use crate::editor::edit::{Edit, Outcome, Place};
use crate::editor::view::Reveal;
use crate::file::recovery::{Abandoned, Pending, RestoreError, Restored};
use crate::file::{self, Loaded};
use crate::text::{Change, Selection, Selections, Text, ago, counted};

/// With work left on more files than this, one question covers them all.
const MOST_QUESTIONS: usize = 3;

/// Work, and the buffer that it is to go into. Without one it gets a new buffer.
struct Offer {
    buffer: Option<BufferId>,
    work: Pending,
}

/// Work made into an edit.
struct Recovered {
    offer: Offer,
    restored: Restored,
    outcome: Outcome,
}

impl Editor {
    fn abandoned(&self) -> Abandoned {
        Abandoned::find(self.setup.dirs.state.as_deref())
    }

    /// The newest work left for a buffer's file.
    fn offer_for(&self, index: usize, abandoned: &mut Abandoned) -> Option<Offer> {
        let buffer = &self.buffers[index];
        let path = buffer.path.as_deref()?;
        Some(Offer {
            buffer: Some(buffer.id),
            work: abandoned.take(Some(path)).into_iter().next()?,
        })
    }

    /// Asks about the newest work left for the active buffer's file. False if there is none.
    pub(super) fn offer_recovery(&mut self) -> bool {
        let offer = self.offer_for(self.active_index(), &mut self.abandoned());
        let is_found = offer.is_some();
        self.offer_each(offer.into_iter().collect());
        is_found
    }

    /// Asks about the work left on the files that the editor started with, and mentions work that no opening of a
    /// file would bring up.
    pub(super) fn offer_recovery_at_launch(&mut self, has_named_files: bool) {
        let mut abandoned = self.abandoned();
        let mut offers: Vec<Offer> = (0..self.buffers.len())
            .filter_map(|index| self.offer_for(index, &mut abandoned))
            .collect();
        let unnamed = abandoned.take(None);
        if !has_named_files {
            offers.extend(unnamed.into_iter().map(|work| Offer { buffer: None, work }));
        } else if !unnamed.is_empty() {
            // Someone who came to edit a certain file is told, not asked.
            self.warn("An unnamed buffer was left unsaved; lariat with no file offers it");
        }
        let rest = abandoned.take_rest();
        if let Some(orphan) = rest.iter().find(|work| work.is_orphaned()) {
            self.warn(format!(
                "{} is gone, with unsaved work left on it; {} lists it",
                self.name_of(orphan),
                self.how_to("recover")
            ));
        }
        if offers.len() <= MOST_QUESTIONS {
            self.offer_each(offers);
        } else {
            let files = counted(offers.len(), "file");
            let text = format!("Unsaved work on {files} was left behind. Recover it?");
            self.offer(text, offers);
        }
    }

    /// The `recover` command: the work on this buffer's file, or else all that was left.
    pub(in crate::editor) fn look_for_recovery(&mut self) {
        if self.offer_recovery() {
            return;
        }
        let mut all = self.abandoned().take_rest();
        if all.is_empty() {
            return self.inform("There is no work to recover");
        }
        if all.iter().all(|work| work.path().is_none()) {
            let offers = all.into_iter().map(|work| Offer { buffer: None, work });
            return self.offer_each(offers.collect());
        }
        let item = |(index, work): (usize, &Pending)| {
            let fate = if work.is_orphaned() {
                ", moved or deleted since"
            } else {
                ""
            };
            let detail = format!("{}{fate}", ago(work.age()));
            Item::new(&self.name_of(work), &detail).valued(index.to_string())
        };
        let items = all.iter().enumerate().map(item).collect();
        self.pick("Recover", items, move |editor, chosen| {
            let index = chosen.to_str().and_then(|index| index.parse().ok());
            if let Some(index) = index.filter(|&index: &usize| index < all.len()) {
                let work = all.swap_remove(index);
                drop(all);
                editor.offer_chosen(work);
            }
        });
    }

    /// Finds the work a buffer: the active one if that is its file under a new name, or else one for its own path.
    fn offer_chosen(&mut self, work: Pending) {
        let offer_here = |editor: &mut Editor, work| {
            let buffer = Some(editor.buffer().id);
            editor.offer_each(vec![Offer { buffer, work }]);
        };
        let text = &self.buffer().text;
        match work.path().map(ToOwned::to_owned) {
            None => self.offer_each(vec![Offer { buffer: None, work }]),
            Some(_) if work.is_orphaned() && !text.is_empty() && work.was_made_on(text) => {
                offer_here(self, work);
            }
            Some(path) => {
                self.open_then(Target::file(path), move |editor| offer_here(editor, work))
            }
        }
    }

    fn name_of(&self, work: &Pending) -> String {
        match work.path() {
            Some(path) => self.setup.short_name(path),
            None => "an unnamed buffer".to_owned(),
        }
    }

    /// One question for each, the first on top.
    fn offer_each(&mut self, offers: Vec<Offer>) {
        for offer in offers.into_iter().rev() {
            let text = match offer.work.path() {
                Some(_) => format!(
                    "Unsaved work on {} was left behind. Recover it?",
                    self.name_of(&offer.work)
                ),
                None => "An unnamed buffer with unsaved work was left behind. Recover it?".into(),
            };
            self.offer(text, vec![offer]);
        }
    }

    fn offer(&mut self, text: String, offers: Vec<Offer>) {
        let are_several = offers.len() > 1;
        // Whichever choice is taken gets them.
        let offers = Rc::new(Cell::new(offers));
        let choice = |label, act: fn(&mut Editor, Vec<Offer>)| {
            let offers = Rc::clone(&offers);
            Choice::new(label, None, move |editor| act(editor, offers.take()))
        };
        let last = if are_several {
            choice("One by one", Editor::offer_each)
        } else {
            choice("Discard", |_, offers| {
                for offer in offers {
                    offer.work.discard();
                }
            })
        };
        let choices = vec![
            choice("Recover", Editor::recover),
            Choice::nothing("Later"),
            last,
        ];
        self.ask(text, choices);
    }

    fn recover(&mut self, offers: Vec<Offer>) {
        let with_text = |offer: Offer| {
            let index = offer.buffer.and_then(|id| self.index_of(id));
            let text = index.map(|index| self.buffers[index].text.clone());
            (offer, text.unwrap_or_default())
        };
        let offers: Vec<(Offer, Text)> = offers.into_iter().map(with_text).collect();
        let work = move |_: &_| -> Vec<_> {
            let restore = |(offer, current)| Recovered::of(offer, current);
            offers.into_iter().map(restore).collect()
        };
        self.run_job("Recovering", work, |editor, results| {
            // Backwards, so that the first buffer is the one left showing.
            for result in results.into_iter().rev() {
                match result {
                    Ok(recovered) => editor.put_back(recovered),
                    Err(error) => editor.complain(format!("Not recovered: {error}")),
                }
            }
        });
    }

    /// Makes the recovered work an edit of its buffer, or of a new one, that undo takes back.
    fn put_back(&mut self, recovered: Recovered) {
        let Recovered {
            offer,
            restored,
            outcome,
        } = recovered;
        match offer.buffer.and_then(|id| self.index_of(id)) {
            Some(index) if !restored.apart => self.show_buffer(index),
            _ => self.new_buffer(None, Loaded::default()),
        }
        self.commit_to(self.active_index(), &outcome, restored.format);
        self.select_in_buffer(outcome.selections, Reveal::Far);
        if !restored.is_partial {
            self.buffer().recorder.adopt(offer.work);
        }
        match restored.note {
            Some(note) => self.warn(note),
            None => self.inform(format!("Restored; {} keeps it", self.how_to("save"))),
        }
    }
}

impl Recovered {
    /// `current` is the text of the offer's buffer.
    fn of(offer: Offer, current: Text) -> Result<Recovered, RestoreError> {
        let restored = offer.work.restore(&current)?;
        let base = if restored.apart {
            Text::default()
        } else {
            current
        };
        let change = file::difference(&base, &restored.text);
        Ok(Recovered {
            offer,
            restored,
            outcome: outcome_at_first_edit(change, &base),
        })
    }
}

fn outcome_at_first_edit(change: Change, base: &Text) -> Outcome {
    let first = change
        .shape()
        .edits()
        .next()
        .map_or(0, |edit| edit.new.start);
    Edit::new(change, Place::At(vec![Selection::cursor(first)]))
        .outcome(base, &Selections::default())
}
