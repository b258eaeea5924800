//! Replacing in the active buffer, one match at a time or all at once.
//!
//! Stepping must give what replace-all gives, so it does not search its own output: a pass keeps the text as it was
//! at the first replacement, finds its matches there, and carries their offsets over.

use std::ops::Range;

use super::marks::Mark;
use super::seek::Seek;
use super::{Found, Mode};
use crate::editor::edit::{Edit, Place};
use crate::editor::{Editor, Focus};
use crate::text::{Bias, Change, Progress, Selection, Shape, counted};

pub struct Pass {
    /// Finds the next match in the pass's own text.
    seek: Seek,
    /// From that text to the buffer's.
    shape: Shape,
    /// The current match, in that text.
    current: Range<usize>,
    /// Where the pass began. After wrapping around, it ends there.
    start: usize,
    wrapped: bool,
    replaced: usize,
}

impl Pass {
    /// Whether a match lies in what the pass has not been through. `wraps` says that the search wrapped to find it.
    fn has_yet_to_see(&self, found: &Range<usize>, wraps: bool) -> bool {
        !(self.wrapped || wraps) || (found.start < self.start && found.end <= self.start)
    }

    fn carried(&self, mark: Mark) -> Mark {
        let start = self.shape.map(mark.range.start, Bias::After);
        let moved = |offset: usize| (offset + start).saturating_sub(mark.range.start);
        let groups = mark
            .groups
            .iter()
            .map(|group| {
                group
                    .as_ref()
                    .map(|span| moved(span.start)..moved(span.end))
            })
            .collect();
        Mark {
            range: start..moved(mark.range.end),
            groups,
            replacement: mark.replacement,
        }
    }
}

impl Editor {
    pub(in crate::editor) fn replace_one(&mut self) {
        if self.ready_finder().is_some() && self.is_writable() {
            self.once_sought(Editor::replace_current);
        }
    }

    fn replace_current(&mut self) {
        let (
            Some(finder),
            Some(Mark {
                range,
                replacement: Some(replacement),
                ..
            }),
        ) = (
            self.search.compiled.finder.clone(),
            self.search.found.current.clone(),
        )
        else {
            (self.search.unsought, self.search.from) = (true, self.view().cursor());
            return;
        };
        let mut pass = self.search.pass.take().unwrap_or_else(|| Pass {
            seek: self.seek_from(finder, range.start),
            shape: Shape::default(),
            current: range.clone(),
            start: range.start,
            wrapped: false,
            replaced: 0,
        });
        let cursor = Selection::cursor(range.start + replacement.len());
        let edit = Edit::new(Change::single(range, &replacement), Place::At(vec![cursor]));
        pass.shape = pass.shape.then(edit.change.shape());
        pass.replaced += 1;
        self.search.undoable += usize::from(!edit.change.is_empty());
        self.commit(edit.outcome(&self.buffer().text, &self.view().selections));
        self.search.pass = Some(pass);
        self.continue_pass();
    }

    /// Goes to the pass's next match. False if there is no pass.
    pub(super) fn continue_pass(&mut self) -> bool {
        let Some(pass) = &self.search.pass else {
            return false;
        };
        let wrap_until = if pass.wrapped { 0 } else { pass.start };
        let seek = Seek {
            from: pass.current.end,
            after_match: true,
            wrap_until,
            ..pass.seek.clone()
        };
        self.search.unsought = false;
        self.search.found.seeking = self.attempt(
            move |progress| seek.run(progress.token()),
            |editor, result| {
                let Some(mut pass) = editor.search.pass.take() else {
                    return;
                };
                match result {
                    Ok(Some((mark, wrapped))) if pass.has_yet_to_see(&mark.range, wrapped) => {
                        pass.current = mark.range.clone();
                        pass.wrapped = pass.wrapped || wrapped;
                        let mark = pass.carried(mark);
                        editor.search.from = mark.range.start;
                        editor.arrive(Ok(Some((mark, wrapped))));
                        editor.search.pass = Some(pass);
                        editor.count();
                    }
                    Ok(_) => {
                        editor.search.found = Found::default();
                        editor.inform(format!(
                            "Replaced {}; that was the last",
                            counted(pass.replaced, "match")
                        ));
                    }
                    Err(error) => editor.arrive(Err(error)),
                }
            },
        );
        self.once_sought(|_| {});
        true
    }

    /// Undo in the dialog takes back a replacement, if that was the last thing done, and shows its match again.
    pub(in crate::editor) fn undo_replacement(&mut self) -> bool {
        let applies = self.focus() == Focus::Search(Mode::Replace) && self.search.undoable > 0;
        if applies {
            self.search.undoable -= 1;
            self.travel_in_buffer(true);
            self.search.from = self.view().selections.primary().start();
        }
        applies
    }

    pub(in crate::editor) fn replace_all(&mut self) {
        let Some(finder) = self.ready_finder().filter(|_| self.is_writable()) else {
            return;
        };
        let subject = self.buffer().subject();
        let range = self.searched_range();
        self.return_to_origin();
        self.close_search();
        let selections = self.view().selections.clone();
        let work = move |progress: &Progress| {
            let (change, count) = finder
                .change(&subject, range, progress)
                .map_err(|error| format!("Nothing replaced: {error}"))?;
            if count == 0 {
                return Err(finder
                    .why_nothing(&subject)
                    .map_or_else(|| "No matches".into(), |hint| format!("No matches: {hint}")));
            }
            Ok((
                Edit::new(change, Place::Follow).outcome(&subject.text, &selections),
                count,
            ))
        };
        self.run_job("Replacing", work, |editor, result| match result {
            Ok((outcome, count)) => {
                editor.commit(outcome);
                editor.inform(format!("Replaced {}", counted(count, "match")));
            }
            Err(cause) => editor.warn(cause),
        });
    }
}
