//! Going to a match: as the pattern is typed, and at next and previous. Counting follows in the background.

use std::ops::Range;

use lariat_engine::{Cancel, SearchError};

use super::marks::{Mark, phase_start};
use super::{Found, Mode};
use crate::editor::Editor;
use crate::editor::view::Reveal;
use crate::search::{Finder, QueryPart, Subject};
use crate::text::{Progress, Selections};

/// A larger text is not even tried on the interface thread.
const QUICK_COUNT_BYTES: usize = 64 << 10;

/// One search for one match.
#[derive(Clone)]
pub struct Seek {
    pub finder: Finder,
    pub subject: Subject,
    pub region: Range<usize>,
    pub from: usize,
    /// `from` is the end of a match, where an empty one does not count.
    pub after_match: bool,
    pub backwards: bool,
    /// Going forwards, the search wraps around to the matches that start before this.
    pub wrap_until: usize,
}

impl Seek {
    /// The match, and whether the search wrapped around to it.
    pub fn run(&self, cancel: &Cancel) -> Result<Option<(Mark, bool)>, SearchError> {
        let Seek { region, from, .. } = self;
        let from = (*from).clamp(region.start, region.end);
        if self.backwards {
            for (range, wrapped) in [(region.start..from, false), (from..region.end + 1, true)] {
                if let Some(found) = self
                    .finder
                    .previous(&self.subject, range, cancel)?
                    .filter(|found| found.end <= region.end)
                {
                    let mark = self.first(found.start..found.start + 1, false, cancel)?;
                    return Ok(Some((
                        mark.unwrap_or(Mark {
                            range: found,
                            ..Mark::default()
                        }),
                        wrapped,
                    )));
                }
            }
            return Ok(None);
        }
        if let Some(mark) = self.first(from..usize::MAX, self.after_match, cancel)? {
            return Ok(Some((mark, false)));
        }
        Ok(self
            .first(region.start..self.wrap_until, false, cancel)?
            .map(|mark| (mark, true)))
    }

    /// The first match that starts in a range.
    fn first(
        &self,
        starts: Range<usize>,
        after_match: bool,
        cancel: &Cancel,
    ) -> Result<Option<Mark>, SearchError> {
        if starts.is_empty() {
            return Ok(None);
        }
        let start = phase_start(
            &self.finder,
            &self.subject.text,
            self.region.start,
            starts.start,
        );
        let mut matches = match self.region.end < self.subject.text.len() {
            true => self
                .finder
                .matches(&self.subject, start..self.region.end, cancel),
            false => self
                .finder
                .matches_starting_in(&self.subject, start..starts.end, cancel),
        };
        while let Some(found) = matches.next()?.filter(|found| found.start < starts.end) {
            if found.start >= starts.start && !(after_match && found.end == starts.start) {
                return Mark::of(found, &self.finder, &mut matches).map(Some);
            }
        }
        Ok(None)
    }
}

impl Editor {
    pub(super) fn searched_range(&self) -> Range<usize> {
        self.search.region().unwrap_or(0..self.buffer().text.len())
    }

    pub(super) fn seek_from(&self, finder: Finder, from: usize) -> Seek {
        let subject = self.buffer().subject();
        let region = self.searched_range();
        Seek {
            finder,
            subject,
            region,
            from,
            after_match: false,
            backwards: false,
            wrap_until: from,
        }
    }

    /// Searches for the form as it now stands.
    pub(in crate::editor) fn refresh_search(&mut self) {
        let Some(mode) = self.search.mode else { return };
        self.search.compile();
        if mode == Mode::Project {
            return self.refresh_project();
        }
        if !std::mem::take(&mut self.search.unsought) {
            return;
        }
        if self
            .search
            .compiled
            .error
            .as_ref()
            .is_some_and(|error| error.part != QueryPart::Template)
        {
            (self.search.found.seeking, self.search.found.counting) = (None, None);
            return;
        }
        self.search.found = Found::default();
        match self.search.compiled.finder.clone() {
            Some(finder) => self.start_seek(self.seek_from(finder, self.search.from), |_| {}),
            None => {
                let origin = self.search.origin.clone();
                self.return_to_origin();
                self.search.origin = origin;
            }
        }
    }

    /// `prepare` runs first when the answer has come.
    fn start_seek(&mut self, seek: Seek, prepare: impl FnOnce(&mut Editor) + Send + 'static) {
        self.search.found.seeking = self.attempt(
            move |progress| seek.run(progress.token()),
            |editor, result| {
                editor.search.found.seeking = None;
                editor.arrive(result);
                prepare(editor);
                editor.count();
            },
        );
    }

    pub(super) fn arrive(&mut self, result: Result<Option<(Mark, bool)>, SearchError>) {
        self.search.found = match result {
            Ok(Some((mark, wrapped))) => {
                let text = &self.buffer().text;
                let selections = Selections::one(mark.range.clone(), text);
                let start = mark.range.start;
                let buffer = self.buffer_mut();
                buffer.hidden.reveal(&[start], &buffer.text);
                self.select_in_buffer(selections, Reveal::Far);
                Found {
                    current: Some(mark),
                    wrapped,
                    ..Found::default()
                }
            }
            Ok(None) => Found {
                tally: Some((0, 0)),
                ..Found::default()
            },
            Err(error) => Found {
                hint: Some(error.to_string()),
                ..Found::default()
            },
        };
    }

    /// Numbers the current match; with none, looks for the reason.
    pub(super) fn count(&mut self) {
        let (Some(finder), subject) =
            (self.search.compiled.finder.clone(), self.buffer().subject())
        else {
            return;
        };
        let region = self.searched_range();
        let found = &self.search.found;
        self.search.found.counting = match (
            found.current.as_ref().map(|mark| mark.range.start),
            found.tally,
        ) {
            (Some(start), None) => {
                let is_small = region.len() <= QUICK_COUNT_BYTES;
                let work = move |progress: &Progress| {
                    finder.count(&subject, region.clone(), start, progress)
                };
                let done = |editor: &mut Editor, tally: Result<_, _>| {
                    editor.search.found.tally = tally.ok();
                    editor.search.found.counting = None;
                };
                if is_small {
                    self.attempt(work, done)
                } else {
                    Some(self.spawn(move |reporter| work(&reporter.progress), done))
                }
            }
            (None, Some(_)) => {
                self.search.found.hint = finder.why_nothing(&subject);
                let query = Some(self.search.compiled.entry.query.clone())
                    .filter(|_| self.search.explaining && self.search.mode.is_some());
                let work = move |progress: &Progress| {
                    let prefix = query.as_ref().and_then(|query| {
                        query.longest_matching_prefix(&subject, progress.token())
                    });
                    if progress.is_cancelled() {
                        Err(SearchError::Cancelled)
                    } else {
                        Ok(prefix)
                    }
                };
                self.attempt(work, |editor, prefix| {
                    (editor.search.found.prefix, editor.search.found.counting) =
                        (prefix.ok().flatten(), None)
                })
            }
            _ => None,
        };
    }

    /// Runs `then` once the search for the current match has ended, holding up later keys until then.
    pub(super) fn once_sought(&mut self, then: fn(&mut Editor)) {
        self.refresh_search();
        match &self.search.found.seeking {
            Some(task) => self.jobs.push(task.awaited("Searching", then, |editor| {
                editor.search.found.seeking = None
            })),
            None => then(self),
        }
    }

    /// Enter in the find bar, or in project search.
    pub(in crate::editor) fn accept_search(&mut self) {
        if self.search.mode == Some(Mode::Project) {
            return self.accept_project();
        }
        if self.search.pattern.text.is_empty() {
            return self.cancel_search();
        }
        if self.ready_finder().is_some() {
            self.once_sought(|editor| {
                let found = std::mem::take(&mut editor.search.found);
                if found.current.is_none() {
                    editor.return_to_origin();
                }
                editor.close_search();
                (editor.search.found, editor.search.marking) = (found, true);
                editor.tell_outcome();
            });
        }
    }

    pub(in crate::editor) fn step_match(&mut self, backwards: bool) {
        if self.search.mode == Some(Mode::Project) {
            self.search.focus = super::Part::Results;
            return self
                .search
                .project
                .list
                .step(if backwards { -1 } else { 1 });
        }
        if self.search.mode.is_none() && self.search.pattern.text.is_empty() {
            return self.open_search(Mode::Find);
        }
        if self.ready_finder().is_some() {
            self.once_sought(if backwards {
                |editor| editor.seek_beside(true)
            } else {
                |editor| editor.seek_beside(false)
            });
        }
    }

    fn seek_beside(&mut self, backwards: bool) {
        if !backwards && self.continue_pass() {
            return;
        }
        let Some(finder) = self.search.compiled.finder.clone() else {
            return;
        };
        let selection = self.view().selections.primary();
        let current = self
            .search
            .found
            .current
            .as_ref()
            .map(|mark| mark.range.clone());
        let current = current.filter(|range| {
            Selections::one(range.clone(), &self.buffer().text)
                .primary()
                .range()
                == selection.range()
        });
        let tally = self.search.found.tally.filter(|_| current.is_some());
        let after_match = current.is_some();
        let here = current.unwrap_or(selection.range());
        let from = if backwards { here.start } else { here.end };
        let seek = Seek {
            after_match,
            backwards,
            wrap_until: from + 1,
            ..self.seek_from(finder, from)
        };
        if self.search.mode.is_none() {
            self.remember_jump();
        }
        (self.search.marking, self.search.pass) = (true, None);
        self.start_seek(seek, move |editor| {
            let search = &mut editor.search;
            let Some(mark) = &search.found.current else {
                return;
            };
            search.from = mark.range.start;
            // One step changes the number by one, which spares counting a large text again.
            search.found.tally = tally
                .filter(|&(_, all)| all > 0)
                .map(|(index, all)| ((index + if backwards { all - 1 } else { 1 }) % all, all));
        });
        self.search.unsought = false;
        self.once_sought(Editor::tell_outcome);
    }

    /// With the form closed, a message says what it would have shown.
    fn tell_outcome(&mut self) {
        match &self.search.found {
            _ if self.search.mode.is_some() => {}
            Found {
                current: None,
                hint: Some(hint),
                ..
            } => self.warn(format!("No matches: {hint}")),
            Found { current: None, .. } => self.warn("No matches"),
            Found { wrapped: true, .. } => self.inform("Search wrapped"),
            _ => {}
        }
    }
}
