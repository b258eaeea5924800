//! Going from one match to the next, around the ends of the text if need be. It is pure, and may run
//! on any thread.

use std::ops::Range;

use lariat_engine::{Cancel, SearchError};

use crate::search::{Match, MatchIndex};
use crate::text::Direction;

/// Where a seek starts.
#[derive(Clone)]
pub enum Start {
    /// Going forwards, a match right here counts.
    Offset(usize),
    /// A match, which is passed over.
    Match(Range<usize>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sighting {
    pub found: Match,
    /// The seek went around an end of the text to reach it.
    pub wrapped: bool,
}

/// Whether one match comes before another. An empty match and a longer one may start together.
pub fn precedes(earlier: &Range<usize>, later: &Range<usize>) -> bool {
    (earlier.start, earlier.end) < (later.start, later.end)
}

pub fn seek(
    index: &MatchIndex,
    start: &Start,
    direction: Direction,
    cancel: &Cancel,
) -> Result<Option<Sighting>, SearchError> {
    let beyond_end = index.subject().text.len() + 1;
    let any = |_: &Range<usize>| true;
    let ahead = match (direction, start) {
        (Direction::Forward, Start::Offset(offset)) => {
            index.first(*offset..beyond_end, any, cancel)?
        }
        (Direction::Forward, Start::Match(here)) => {
            index.first(here.end..beyond_end, |found| precedes(here, found), cancel)?
        }
        (Direction::Backward, Start::Offset(offset)) => index.last(0..*offset, any, cancel)?,
        (Direction::Backward, Start::Match(here)) => {
            index.last(0..here.start + 1, |found| precedes(found, here), cancel)?
        }
    };
    if let Some(found) = ahead {
        return Ok(Some(Sighting {
            found,
            wrapped: false,
        }));
    }
    let offset = match start {
        Start::Offset(offset) => *offset,
        Start::Match(here) => here.start,
    };
    let around = match direction {
        Direction::Forward => index.first(0..offset + 1, any, cancel)?,
        Direction::Backward => index.last(offset..beyond_end, any, cancel)?,
    };
    Ok(around.map(|found| Sighting {
        found,
        wrapped: true,
    }))
}
