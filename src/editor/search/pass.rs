//! A pass of replacing one match at a time.
//!
//! Stepping must give what replace-all gives, so it must not search its own output. A pass therefore
//! keeps the text as it was at the first replacement, finds its matches there, and carries their
//! offsets over to the text as it is now. It ends where it began.

use std::collections::HashSet;
use std::ops::Range;

use lariat_engine::{Cancel, SearchError};

use super::seek::{Sighting, Start, precedes, seek};
use crate::search::{CountedChange, Finder, Match, MatchIndex, ReplaceError};
use crate::text::{Bias, Change, Direction, Progress, Shape};

#[derive(Clone)]
pub struct Pass {
    /// Of the text as it was when the pass began. `first` and `current` are in that text.
    original: MatchIndex,
    /// From that text to the document's.
    shape: Shape,
    first: Range<usize>,
    current: Range<usize>,
    has_wrapped: bool,
    /// The matches that have been replaced, as they were.
    replaced: Vec<Range<usize>>,
}

impl Pass {
    pub fn starting_at(original: MatchIndex, first: Range<usize>) -> Pass {
        Pass {
            original,
            shape: Shape::default(),
            current: first.clone(),
            first,
            has_wrapped: false,
            replaced: Vec::new(),
        }
    }

    pub fn finder(&self) -> &Finder {
        self.original.finder()
    }

    /// The change to the document that replaces all the matches after the current one.
    pub fn replace_later(mut self, progress: &Progress) -> Result<CountedChange, ReplaceError> {
        let mut rest = CountedChange::default();
        while let Some(Sighting { found, .. }) = self.advance(progress.token())? {
            found.failure.map_or(Ok(()), Err)?;
            rest.change
                .replace(found.range, &found.replacement.unwrap_or_default());
            rest.count += 1;
        }
        Ok(rest)
    }

    pub fn replaced(&self) -> usize {
        self.replaced.len()
    }

    /// Notes that the current match has been replaced, by a change of this shape.
    pub fn note_replacement(&mut self, shape: &Shape) {
        self.shape = self.shape.then(shape);
        self.replaced.push(self.current.clone());
    }

    /// The change to the document that replaces all the matches that this pass has not, and their number. The text
    /// is then what replace-all would have made of the original.
    pub fn replace_rest(&self, progress: &Progress) -> Result<(Change, usize), ReplaceError> {
        let original = &self.original;
        let all = original
            .finder()
            .replace(original.subject(), original.regions(), progress)?;
        let replaced: HashSet<&Range<usize>> = self.replaced.iter().collect();
        let mut rest = Change::default();
        let mut growth = 0;
        for (edit, text) in all.change.edits() {
            if replaced.contains(&edit.old) {
                growth += text.len().cast_signed() - edit.old.len().cast_signed();
            } else {
                let start = edit.old.start.saturating_add_signed(growth);
                rest.replace(start..start + edit.old.len(), text);
            }
        }
        Ok((rest, all.count - self.replaced()))
    }

    /// Goes on to the next match, and gives it as it lies in the document now.
    pub fn advance(&mut self, cancel: &Cancel) -> Result<Option<Sighting>, SearchError> {
        let start = Start::Match(self.current.clone());
        let Some(Sighting { found, wrapped }) =
            seek(&self.original, &start, Direction::Forward, cancel)?
        else {
            return Ok(None);
        };
        let is_second_lap = self.has_wrapped && wrapped;
        self.has_wrapped |= wrapped;
        if is_second_lap || (self.has_wrapped && !precedes(&found.range, &self.first)) {
            return Ok(None);
        }
        self.current = found.range.clone();
        Ok(Some(Sighting {
            found: self.carried(found),
            wrapped,
        }))
    }

    fn carried(&self, found: Match) -> Match {
        // After a wrap, an empty match may stand right before text that the pass has replaced.
        let bias = if self.has_wrapped && found.range.start == self.first.start {
            Bias::Before
        } else {
            Bias::After
        };
        let start = self.shape.map(found.range.start, bias);
        let moved = |range: &Range<usize>| {
            let shift = |offset: usize| (offset + start).saturating_sub(found.range.start);
            shift(range.start)..shift(range.end)
        };
        Match {
            range: moved(&found.range),
            groups: found
                .groups
                .iter()
                .map(|group| group.as_ref().map(moved))
                .collect(),
            replacement: found.replacement,
            failure: found.failure,
        }
    }
}
