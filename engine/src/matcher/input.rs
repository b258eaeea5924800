//! What every matcher is given: one contiguous piece of the text, and its edges.
//!
//! Where the piece stops short of the text's end, a margin of a few characters lies beyond the last position that a
//! matcher may stand on. So assertions never meet an edge; only consuming a character can.

use unicode_segmentation::GraphemeCursor;

use crate::analysis::byteset::{END, is_word_byte};
use crate::cancel::SearchError;
use crate::syntax::hir::{Assertion, WordEdge};
use crate::unicode::{WordKind, is_word};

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

/// The positions `first..=last`, at which a match may start. None starts before them, and nothing is claimed about the positions after `last`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Candidates {
    pub first: usize,
    pub last: usize,
}

impl Candidates {
    pub fn only(start: usize) -> Self {
        Self {
            first: start,
            last: start,
        }
    }

    /// No match starts at `last` or before.
    pub fn none_up_to(last: usize) -> Self {
        Self {
            first: last + 1,
            last,
        }
    }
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
            Assertion::Word(edge, kind) => self.words_around(kind, at).make(edge),
        }
    }

    /// The one assertion that can need more than the margin: a run of flags pairs up from its start.
    #[inline(never)]
    pub fn is_grapheme_edge(&self, at: usize) -> Result<bool, Stop> {
        // Where text lies before this piece, the cursor is told of one byte of it, so that it asks rather than assumes.
        let hidden = usize::from(self.floor > 0);
        let mut cursor = GraphemeCursor::new(hidden + at, hidden + self.text.len(), true);
        cursor
            .is_boundary(self.text, hidden)
            .map_err(|_| Stop::NeedBefore)
    }

    #[inline(always)]
    fn words_around(&self, kind: WordKind, at: usize) -> WordSides {
        let from_before = self.text.as_bytes().get(at.wrapping_sub(1)..);
        match from_before.and_then(<[u8]>::first_chunk) {
            Some(&[before, after])
                if (before | after).is_ascii() && kind != WordKind::Undelimited =>
            {
                WordSides {
                    before: is_word_byte(before),
                    after: is_word_byte(after),
                }
            }
            _ => self.unicode_words_around(kind, at),
        }
    }

    #[inline(never)]
    fn unicode_words_around(&self, kind: WordKind, at: usize) -> WordSides {
        let is_word_char = |ch: char| is_word(kind, ch);
        WordSides {
            before: self.char_before(at).is_some_and(is_word_char),
            after: self.char_at(at).is_some_and(is_word_char),
        }
    }
}

/// Which of the two characters around a position are word characters.
#[derive(Clone, Copy)]
pub(crate) struct WordSides {
    pub before: bool,
    pub after: bool,
}

impl WordSides {
    /// Whether they make this kind of edge. A truth table spares a branch on the kind.
    #[inline(always)]
    pub fn make(self, edge: WordEdge) -> bool {
        // From the lowest bit: neither side is in a word, only after, only before, both.
        let truth_table: u8 = match edge {
            WordEdge::Either => 0b0110,
            WordEdge::Neither => 0b1001,
            WordEdge::Start => 0b0010,
            WordEdge::End => 0b0100,
            WordEdge::NoneBefore => 0b0011,
            WordEdge::NoneAfter => 0b0101,
        };
        truth_table >> (u8::from(self.before) * 2 + u8::from(self.after)) & 1 != 0
    }
}

/// The byte at `at`, or [`END`] outside the text.
#[inline(always)]
pub(crate) fn byte_at(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(END)
}

/// The bytes from `at` as a little-endian number, with zeros beyond the text.
#[inline(always)]
pub(crate) fn eight_bytes_at(text: &[u8], at: usize) -> u64 {
    #[cold]
    fn padded(rest: &[u8]) -> u64 {
        let last_first = rest.iter().rev();
        last_first.fold(0, |value, &byte| value << 8 | u64::from(byte))
    }
    let rest = &text[at..];
    match rest.first_chunk() {
        Some(bytes) => u64::from_le_bytes(*bytes),
        None => padded(rest),
    }
}
