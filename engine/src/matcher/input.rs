//! What every matcher is given: one contiguous piece of the text, its edges, and a meter for long work.
//!
//! Where the piece stops short of the text's end, a margin of a few characters lies beyond the last position that a
//! matcher may stand on. So assertions never meet an edge; only consuming a character can.

use crate::analysis::byteset::is_word_byte;
use crate::cancel::{Cancel, SearchError};
use crate::syntax::hir::{Assertion, WordEdge};
use crate::unicode::{WordKind, is_word};
use unicode_segmentation::GraphemeCursor;

/// The value of a slot whose group took no part. Group `n` has slots `2n` and `2n + 1`.
pub(crate) const UNSET: usize = usize::MAX;

/// The most memory that one match attempt may use for its stack.
pub(crate) const STACK_LIMIT: usize = 512 << 20;

/// Why a matcher stopped without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// It needs text before the floor. The caller widens the piece and tries again.
    NeedBefore,
    /// It needs text after the ceiling.
    NeedAfter,
    Error(SearchError),
}

impl From<SearchError> for Stop {
    fn from(error: SearchError) -> Self {
        Self::Error(error)
    }
}

/// No match starts before `first`, and nothing is claimed about the positions after `last`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stretch {
    pub first: usize,
    pub last: usize,
}

/// A piece of the text. All positions are offsets into it, on character boundaries.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Input<'a> {
    pub text: &'a str,
    /// The lowest position to stand on; 0 only at the start of the whole text.
    pub floor: usize,
    /// The highest position to stand on; `text.len()` only at the end of the whole text.
    pub ceiling: usize,
    /// The match ends here at the latest. Look-ahead may go on to the ceiling.
    pub limit: usize,
    /// Where `\G` holds, or [`UNSET`].
    pub search_start: usize,
    /// Where `\A` holds: 0, or [`UNSET`].
    pub text_start: usize,
}

impl<'a> Input<'a> {
    /// A whole text, searched from its start.
    pub fn whole(text: &'a str) -> Self {
        Self {
            text,
            floor: 0,
            ceiling: text.len(),
            limit: text.len(),
            search_start: 0,
            text_start: 0,
        }
    }

    /// To be called when a matcher would consume past `end`, which is the limit or the ceiling.
    #[inline]
    pub fn blocked_at(&self, end: usize) -> Result<(), Stop> {
        if end == self.ceiling && end < self.text.len() {
            Err(Stop::NeedAfter)
        } else {
            Ok(())
        }
    }

    /// To be called when a matcher would step back past the floor.
    #[inline]
    pub fn blocked_at_floor(&self) -> Result<(), Stop> {
        if self.floor > 0 {
            Err(Stop::NeedBefore)
        } else {
            Ok(())
        }
    }

    /// The character to consume at `at`, if it lies before `end` (the limit, or the ceiling in a look-ahead).
    #[inline]
    pub fn next_char(&self, at: usize, end: usize) -> Result<Option<char>, Stop> {
        if at < end {
            Ok(self.char_at(at))
        } else {
            self.blocked_at(end).map(|()| None)
        }
    }

    /// The character at `at`, to look at only.
    #[inline(always)]
    pub fn char_at(&self, at: usize) -> Option<char> {
        self.text.get(at..)?.chars().next()
    }

    /// The character before `at`, to look at only.
    #[inline(always)]
    pub fn char_before(&self, at: usize) -> Option<char> {
        self.text.get(..at)?.chars().next_back()
    }

    #[inline(always)]
    pub fn holds(&self, assertion: Assertion, at: usize) -> bool {
        let bytes = self.text.as_bytes();
        match assertion {
            Assertion::TextStart => at == self.text_start,
            Assertion::TextEnd => at == bytes.len(),
            Assertion::TextEndOrFinalBreak => matches!(&bytes[at..], [] | [b'\n']),
            Assertion::LineStart => at == 0 || bytes[at - 1] == b'\n',
            Assertion::LineStartNotAtEnd => at == 0 || (bytes[at - 1] == b'\n' && at < bytes.len()),
            Assertion::LineStartBeforeText => {
                at < bytes.len() && (at == 0 || bytes[at - 1] == b'\n')
            }
            Assertion::GraphemeEdge { negated } => self.is_grapheme_edge(at) == Ok(!negated),
            Assertion::LineEnd => bytes.get(at).is_none_or(|&byte| byte == b'\n'),
            Assertion::SearchStart => at == self.search_start,
            Assertion::Word(edge, kind) => {
                let (before, after) = self.words_around(kind, at);
                edge_holds(edge, before, after)
            }
        }
    }

    /// The one assertion that can need more than the margin: a run of flags pairs up from its start.
    #[inline(never)]
    pub fn is_grapheme_edge(&self, at: usize) -> Result<bool, Stop> {
        let hidden = usize::from(self.floor > 0);
        let mut cursor = GraphemeCursor::new(hidden + at, hidden + self.text.len(), true);
        cursor
            .is_boundary(self.text, hidden)
            .map_err(|_| Stop::NeedBefore)
    }

    #[inline(always)]
    fn words_around(&self, kind: WordKind, at: usize) -> (bool, bool) {
        match self
            .text
            .as_bytes()
            .get(at.wrapping_sub(1)..)
            .and_then(<[u8]>::first_chunk)
        {
            Some(&[before, after]) if (before | after) < 0x80 && kind != WordKind::Undelimited => {
                (is_word_byte(before), is_word_byte(after))
            }
            _ => self.wide_words_around(kind, at),
        }
    }

    #[inline(never)]
    fn wide_words_around(&self, kind: WordKind, at: usize) -> (bool, bool) {
        let word = |c: Option<char>| c.is_some_and(|c| is_word(kind, c));
        (word(self.char_before(at)), word(self.char_at(at)))
    }
}

/// Whether `edge` holds between two characters, given which of them are word characters.
#[inline(always)]
pub(crate) fn edge_holds(edge: WordEdge, before: bool, after: bool) -> bool {
    let truth_table: u8 = match edge {
        WordEdge::Either => 0b0110,
        WordEdge::Neither => 0b1001,
        WordEdge::Start => 0b0010,
        WordEdge::End => 0b0100,
        WordEdge::NoneBefore => 0b0011,
        WordEdge::NoneAfter => 0b0101,
    };
    truth_table >> (u8::from(before) * 2 + u8::from(after)) & 1 != 0
}

/// Counts work, and looks at the cancel handle every so often.
#[derive(Debug, Default)]
pub(crate) struct Meter {
    pub cancel: Option<Cancel>,
    spent: usize,
}

impl Meter {
    /// Steps between two looks: well under a millisecond.
    const PERIOD: usize = 1 << 13;

    /// Accounts for `steps` of a few nanoseconds each.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), SearchError> {
        self.spent += steps;
        if self.spent < Self::PERIOD {
            Ok(())
        } else {
            self.check()
        }
    }

    #[cold]
    pub fn check(&mut self) -> Result<(), SearchError> {
        self.spent = 0;
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            Err(SearchError::Cancelled)
        } else {
            Ok(())
        }
    }
}
