//! The places in a joint text where one excerpt of another text ends and the next begins.
//!
//! What is typed at a seam belongs to the excerpt that starts there. An edit that leaves it unclear which lines belong
//! where is noted, never guessed at.

use std::ops::Range;
use std::sync::Arc;

use super::{Bias, Line, Shape, Text};

/// Where each excerpt starts in the joint text. Clones are cheap.
#[derive(Clone, Default)]
pub struct Seams {
    starts: Arc<[usize]>,
    /// An edit has put other lines in the place of several excerpts, so it is not known which belong where.
    are_lost: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum SeamError {
    #[error(
        "one edit replaced the lines of several places, so it is not clear where they go; undo it"
    )]
    Lost,
    #[error("line {} joins lines from two places; split it, or undo", .0.number())]
    Joined(Line),
}

impl Seams {
    /// The offsets ascend, and the first is 0.
    pub fn at(starts: Vec<usize>) -> Seams {
        Seams {
            starts: starts.into(),
            are_lost: false,
        }
    }

    /// The index and the start of the excerpt that holds an offset.
    pub fn excerpt_at(&self, offset: usize) -> Option<(usize, usize)> {
        if self.are_lost {
            return None;
        }
        let index = self
            .starts
            .partition_point(|&start| start <= offset)
            .checked_sub(1)?;
        Some((index, self.starts[index]))
    }

    /// Where they are after a change from `old` to `new`.
    pub fn following(&self, shape: &Shape, old: &Text, new: &Text) -> Seams {
        if self.starts.is_empty() || self.are_lost {
            return self.clone();
        }
        let mut are_lost = false;
        let mut edits = shape.edits().peekable();
        let mut mapper = shape.mapper();
        let follow = |&start: &usize| {
            while edits.next_if(|edit| edit.old.end <= start).is_some() {}
            let across = edits
                .peek()
                .filter(|edit| edit.old.start < start && !edit.new.is_empty());
            let Some(edit) = across else {
                return mapper.map(start, Bias::Before);
            };
            // A filter that gives a line for each line leaves each in its place.
            let breaks_in = |text: &Text, range: &Range<usize>| {
                text.line_of(range.end).0 - text.line_of(range.start).0
            };
            are_lost |= breaks_in(old, &edit.old) != breaks_in(new, &edit.new);
            let lines_in = breaks_in(old, &(edit.old.start..start));
            new.line_start(Line(new.line_of(edit.new.start).0 + lines_in))
                .clamp(edit.new.start, edit.new.end)
        };
        let starts = self.starts.iter().map(follow).collect();
        Seams { starts, are_lost }
    }

    /// The part of the joint text that each excerpt has become.
    pub fn parts(&self, text: &Text) -> Result<Vec<Range<usize>>, SeamError> {
        if self.are_lost {
            return Err(SeamError::Lost);
        }
        let is_inside_line = |&&start: &&usize| start < text.len() && !text.is_line_start(start);
        if let Some(&start) = self.starts.iter().find(is_inside_line) {
            return Err(SeamError::Joined(text.line_of(start)));
        }
        let ends = self.starts.iter().skip(1).copied().chain([text.len()]);
        Ok(self
            .starts
            .iter()
            .zip(ends)
            .map(|(&start, end)| start..end)
            .collect())
    }
}
