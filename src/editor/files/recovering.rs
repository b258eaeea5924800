//! Offering the work that an earlier process left unsaved. Esc keeps it for later.

use std::cell::Cell;
use std::rc::Rc;

use crate::editor::Editor;
use crate::editor::buffer::BufferId;
use crate::editor::dialogs::Choice;
use crate::editor::edit::{Edit, Outcome, Place};
use crate::editor::view::Reveal;
use crate::file::recovery::{self, Pending, Restored};
use crate::file::{self, Loaded};
use crate::text::{Change, Selection, Selections, Text};

impl Editor {
    /// Asks about the newest work left for the active buffer's file. False if there is none.
    pub(in crate::editor) fn offer_recovery(&mut self) -> bool {
        let buffer = self.buffer();
        let Some(path) = &buffer.path else {
            return false;
        };
        let Some(pending) = recovery::pending(self.setup.dirs.state.as_deref(), Some(path))
            .into_iter()
            .next()
        else {
            return false;
        };
        self.offer(
            format!(
                "Unsaved work on {} was left behind. Recover it?",
                buffer.name
            ),
            Some(buffer.id),
            pending,
        );
        true
    }

    pub(in crate::editor) fn offer_unnamed_recovery(&mut self) -> bool {
        let all = recovery::pending(self.setup.dirs.state.as_deref(), None);
        let found = !all.is_empty();
        for pending in all.into_iter().rev() {
            self.offer(
                "An unnamed buffer with unsaved work was left behind. Recover it?".into(),
                None,
                pending,
            );
        }
        found
    }

    /// Someone who came to edit a certain file is told, not asked.
    pub(super) fn mention_unnamed_recovery(&mut self) {
        if !recovery::pending(self.setup.dirs.state.as_deref(), None).is_empty() {
            self.warn("An unnamed buffer was left unsaved; lariat with no file offers it");
        }
    }

    fn offer(&mut self, text: String, buffer: Option<BufferId>, pending: Pending) {
        // Whichever choice is taken gets it.
        let shared = Rc::new(Cell::new(Some(pending)));
        let discarded = shared.clone();
        let choices = vec![
            Choice::new("Recover", None, move |editor| {
                if let Some(pending) = shared.take() {
                    editor.recover(buffer, pending);
                }
            }),
            Choice::nothing("Later"),
            Choice::new("Discard", None, move |_| {
                _ = discarded.take().map(Pending::discard)
            }),
        ];
        self.ask(text, choices);
    }

    fn recover(&mut self, buffer: Option<BufferId>, pending: Pending) {
        let index = buffer.and_then(|id| self.index_of(id));
        let current = index
            .map(|index| self.buffers[index].text.clone())
            .unwrap_or_default();
        let work = move |_: &_| {
            let restored = pending.restore(&current)?;
            let base = if restored.apart {
                Text::default()
            } else {
                current
            };
            let change = file::difference(&base, &restored.text);
            Ok((outcome_at_first_edit(change, &base), restored, pending))
        };
        self.run_job(
            "Recovering",
            work,
            move |editor, result: Result<_, String>| match result {
                Ok((outcome, restored, pending)) => editor.put_back(
                    index.filter(|_| !restored.apart),
                    outcome,
                    restored,
                    pending,
                ),
                Err(cause) => editor.complain(format!("Not recovered: {cause}")),
            },
        );
    }

    /// Makes the recovered work an edit of its buffer, or of a new one, that undo takes back.
    fn put_back(
        &mut self,
        index: Option<usize>,
        outcome: Outcome,
        restored: Restored,
        pending: Pending,
    ) {
        match index {
            Some(index) => self.show_buffer(index),
            None => self.new_buffer(None, Loaded::default()),
        }
        self.commit_to(self.active_index(), &outcome, restored.format);
        self.select_in_buffer(outcome.selections, Reveal::Far);
        self.buffer().recorder.adopt(pending);
        match restored.note {
            Some(note) => self.warn(note),
            None => self.inform(format!("Restored; {} keeps it", self.how_to("save"))),
        }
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
