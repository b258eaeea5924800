//! The matches of a query's pattern, or of all its pairs, before any choice is made among them.

use std::ops::Range;

use lariat_engine::{MatchCursor, ResumePoint, SearchError, Searcher};

use super::pairs::{PairPosition, PairSearch};
use super::programs::Program;
use super::searchable::Searchable;

#[expect(
    clippy::large_enum_variant,
    reason = "the common case takes no allocation"
)]
pub(super) enum Candidates<'a, H: Searchable + ?Sized> {
    Pattern {
        program: &'a Program,
        searcher: Searcher<'a, H>,
        cursor: MatchCursor,
    },
    Pairs(Box<PairSearch<'a, H>>),
}

/// How far `Candidates` have come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// Pairs take this for a search that starts at its offset.
    Pattern(ResumePoint),
    Pairs(PairPosition),
}

impl Position {
    /// No later match starts before this, and no earlier one ends after it.
    pub fn offset(self) -> usize {
        match self {
            Position::Pattern(point) => point.offset(),
            Position::Pairs(position) => position.offset(),
        }
    }
}

/// What found the latest match.
pub(super) enum Finding<'s, 'a, H: Searchable + ?Sized> {
    Regex(&'a Program, &'s mut Searcher<'a, H>),
    /// A pair of plain texts.
    Plain {
        replacement: &'a str,
    },
}

impl<'a, H: Searchable + ?Sized> Candidates<'a, H> {
    #[inline]
    pub fn next(&mut self) -> Result<Option<Range<usize>>, SearchError> {
        match self {
            Candidates::Pattern {
                searcher, cursor, ..
            } => searcher.advance(cursor),
            Candidates::Pairs(pairs) => pairs.next(),
        }
    }

    #[inline]
    pub fn finding(&mut self) -> Finding<'_, 'a, H> {
        match self {
            Candidates::Pattern {
                program, searcher, ..
            } => Finding::Regex(program, searcher),
            Candidates::Pairs(pairs) => pairs.finding(),
        }
    }

    /// Starts over, on the matches that lie inside a range.
    pub fn restart(&mut self, range: Range<usize>) {
        match self {
            Candidates::Pattern { cursor, .. } => *cursor = MatchCursor::within(range),
            Candidates::Pairs(pairs) => pairs.restart(range),
        }
    }

    pub fn position(&self) -> Position {
        match self {
            Candidates::Pattern { cursor, .. } => Position::Pattern(cursor.resume_point()),
            Candidates::Pairs(pairs) => Position::Pairs(pairs.position),
        }
    }

    /// `position` must be one of the same query and text.
    pub fn resume_at(&mut self, position: Position) {
        match (self, position) {
            (Candidates::Pattern { cursor, .. }, Position::Pattern(point)) => {
                cursor.resume_at(point)
            }
            (Candidates::Pairs(pairs), Position::Pairs(position)) => pairs.position = position,
            (Candidates::Pairs(pairs), start) => {
                pairs.position = PairPosition::Start(start.offset())
            }
            (Candidates::Pattern { .. }, Position::Pairs(_)) => {
                unreachable!("it is of another query")
            }
        }
    }
}
