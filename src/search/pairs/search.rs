//! Steps through the matches of all pairs in one text.
//!
//! Each searcher looks ahead for its own next match, and keeps it until a winner has passed its start. So a pair that
//! seldom matches reads the text once, however often the others win.

use std::cmp::Reverse;
use std::ops::Range;

use lariat_engine::{Cancel, MatchCursor, ResumePoint, SearchError, Searcher};

use super::PairSet;
use super::plain::{PlainMatch, PlainSearcher};
use crate::search::candidates::Finding;
use crate::search::programs::{Endings, Program, Programs};
use crate::search::searchable::Searchable;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PairPosition {
    Start(usize),
    /// At the end of a match. As in sed, no empty match may follow there.
    AfterMatch(usize),
    AfterEmptyMatch(usize),
}

impl PairPosition {
    pub fn offset(self) -> usize {
        let (Self::Start(offset) | Self::AfterMatch(offset) | Self::AfterEmptyMatch(offset)) = self;
        offset
    }

    /// Where the next match may start. An offset inside a character stands for the end of that character.
    fn next_start(self) -> usize {
        self.offset() + usize::from(matches!(self, Self::AfterEmptyMatch(_)))
    }

    fn rules_out(self, found: &Range<usize>) -> bool {
        self == Self::AfterMatch(found.end)
    }
}

/// What one searcher found first.
struct Lookahead<T> {
    /// It is the answer for a search from any of these offsets.
    holds_from: Range<usize>,
    found: Option<T>,
}

impl<T> Lookahead<T> {
    const UNKNOWN: Self = Lookahead {
        holds_from: 0..0,
        found: None,
    };

    /// `found` comes with the offset at which its attempt began.
    fn new(from: usize, found: Option<(usize, T)>) -> Self {
        let end = found
            .as_ref()
            .map_or(usize::MAX, |(attempt, _)| attempt + 1);
        Lookahead {
            holds_from: from..end,
            found: found.map(|(_, found)| found),
        }
    }
}

struct Contender<'a, H: Searchable + ?Sized> {
    /// `None` for the query's own pattern, which comes first.
    index: Option<usize>,
    program: &'a Program,
    searcher: Searcher<'a, H>,
    ahead: Lookahead<Range<usize>>,
}

impl<H: Searchable + ?Sized> Contender<'_, H> {
    #[inline]
    fn look_ahead(
        &mut self,
        position: PairPosition,
        range: &Range<usize>,
    ) -> Result<(), SearchError> {
        let from = position.next_start();
        let is_ruled_out = |found| position.rules_out(found);
        if self.ahead.holds_from.contains(&from)
            && !self.ahead.found.as_ref().is_some_and(is_ruled_out)
        {
            return Ok(());
        }
        let mut cursor = MatchCursor::within(range.clone());
        cursor.resume_at(ResumePoint::at(from));
        let mut found = self.searcher.advance(&mut cursor)?;
        if found
            .as_ref()
            .is_some_and(|found| position.rules_out(found))
        {
            found = self.searcher.advance(&mut cursor)?;
        }
        let with_attempt = found.map(|found| (self.searcher.start_of_attempt(), found));
        self.ahead = Lookahead::new(from, with_attempt);
        if self.program.regex.depends_on_search_start() {
            self.ahead.holds_from = 0..0;
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Winner<'a> {
    Contender(usize),
    Plain { replacement: &'a str },
}

pub struct PairSearch<'a, H: Searchable + ?Sized> {
    pub position: PairPosition,
    range: Range<usize>,
    prefers_longest: bool,
    contenders: Vec<Contender<'a, H>>,
    plain: Option<PlainSearcher<'a, H>>,
    plain_ahead: Lookahead<PlainMatch<'a>>,
    winner: Winner<'a>,
}

impl<'a, H: Searchable + ?Sized> PairSearch<'a, H> {
    pub(in crate::search) fn new(
        first: &'a Programs,
        others: &'a PairSet,
        text: &'a H,
        range: Range<usize>,
        endings: Endings,
        cancel: &Cancel,
    ) -> Self {
        let contender = |(index, programs): (Option<usize>, &'a Programs)| {
            let program = programs.for_endings(endings);
            Contender {
                index,
                program,
                searcher: program.searcher(text, endings, cancel),
                ahead: Lookahead::UNKNOWN,
            }
        };
        let later = others
            .regexes
            .iter()
            .map(|(index, programs)| (Some(*index), programs));
        PairSearch {
            position: PairPosition::Start(range.start),
            range,
            prefers_longest: others.syntax.literal,
            contenders: std::iter::once((None, first))
                .chain(later)
                .map(contender)
                .collect(),
            plain: others
                .plain
                .as_ref()
                .map(|pairs| PlainSearcher::new(pairs, text, cancel)),
            plain_ahead: Lookahead::UNKNOWN,
            winner: Winner::Contender(0),
        }
    }

    pub fn restart(&mut self, range: Range<usize>) {
        self.position = PairPosition::Start(range.start);
        if range != self.range {
            self.range = range;
            self.plain_ahead = Lookahead::UNKNOWN;
            for contender in &mut self.contenders {
                contender.ahead = Lookahead::UNKNOWN;
            }
        }
    }

    pub fn next(&mut self) -> Result<Option<Range<usize>>, SearchError> {
        let from = self.position.next_start();
        for contender in &mut self.contenders {
            contender.look_ahead(self.position, &self.range)?;
        }
        if let Some(plain) = &mut self.plain
            && !self.plain_ahead.holds_from.contains(&from)
        {
            let found = plain.find(from..self.range.end)?;
            self.plain_ahead = Lookahead::new(from, found.map(|found| (found.range.start, found)));
        }
        let by_regex = self
            .contenders
            .iter()
            .enumerate()
            .filter_map(|(at, contender)| {
                Some((
                    contender.ahead.found.as_ref()?,
                    contender.index,
                    Winner::Contender(at),
                ))
            });
        let by_plain = self.plain_ahead.found.iter().map(|found| {
            let replacement = found.replacement;
            (
                &found.range,
                Some(found.index),
                Winner::Plain { replacement },
            )
        });
        let best = by_regex.chain(by_plain).min_by_key(|(found, index, _)| {
            let length = if self.prefers_longest { found.len() } else { 0 };
            (found.start, Reverse(length), *index)
        });
        let Some((found, _, winner)) = best else {
            return Ok(None);
        };
        self.winner = winner;
        self.position = if found.is_empty() {
            PairPosition::AfterEmptyMatch(found.end)
        } else {
            PairPosition::AfterMatch(found.end)
        };
        Ok(Some(found.clone()))
    }

    pub(in crate::search) fn finding(&mut self) -> Finding<'_, 'a, H> {
        match self.winner {
            Winner::Plain { replacement } => Finding::Plain { replacement },
            Winner::Contender(at) => {
                let contender = &mut self.contenders[at];
                Finding::Regex(contender.program, &mut contender.searcher)
            }
        }
    }
}
