//! Which bytes can stand directly before a match.
//!
//! A tokenizer tries hundreds of patterns at each token and nearly all fail. This test costs a few instructions and
//! spares many of those attempts. It does not hold for a pattern with verbs.

use super::byteset::{ByteSet, END};
use super::direction::LookKind;
use crate::syntax::hir::{Assertion, Hir};

/// What can stand directly before a position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Before {
    /// [`END`] stands for the start of the text.
    pub bytes: ByteSet,
    /// Whether anything else will do where `\G` holds.
    pub or_search_start: bool,
}

impl Before {
    pub const ANY: Self = Self::of_bytes(ByteSet::ALL);
    const NONE: Self = Self::of_bytes(ByteSet::EMPTY);

    const fn of_bytes(bytes: ByteSet) -> Self {
        Self {
            bytes,
            or_search_start: false,
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            bytes: self.bytes | other.bytes,
            or_search_start: self.or_search_start || other.or_search_start,
        }
    }

    fn and(self, other: Self) -> Self {
        Self {
            bytes: self.bytes & other.bytes,
            ..self.or(other)
        }
    }

    /// Before the start of a match of `hir`.
    pub fn start_of(hir: &Hir) -> Self {
        match hir {
            Hir::Assertion(assertion) => Self::assertion(*assertion),
            Hir::Concat(parts) => {
                let tests = parts.iter().take_while(|part| is_test(part)).count();
                parts
                    .iter()
                    .take(tests + 1)
                    .map(Self::start_of)
                    .fold(Self::ANY, Self::and)
            }
            Hir::Alternation(branches) => branches
                .iter()
                .map(Self::start_of)
                .fold(Self::NONE, Self::or),
            Hir::Repeat(repeat) if repeat.min > 0 => Self::start_of(&repeat.body),
            Hir::Capture { body, .. } | Hir::Atomic(body) => Self::start_of(body),
            _ => match LookKind::of(hir) {
                Some((LookKind::AHEAD, body)) => Self::start_of(body),
                Some((LookKind::BEHIND, body)) => Self::end_of(body),
                Some((LookKind::NOT_BEHIND, body)) if let Some(set) = body.one_character() => {
                    Self::of_bytes(ByteSet::ALL - ByteSet::ascii_of(&set))
                }
                _ => Self::ANY,
            },
        }
    }

    /// Before the end of a match of `hir`.
    fn end_of(hir: &Hir) -> Self {
        match hir {
            Hir::Literal(text) => Self::of_bytes(
                text.bytes()
                    .next_back()
                    .map_or(ByteSet::ALL, ByteSet::single),
            ),
            Hir::Class(set) => Self::of_bytes(ByteSet::ascii_of(set) | ByteSet::CONTINUATIONS),
            Hir::Assertion(assertion) => Self::assertion(*assertion),
            Hir::Concat(parts) => {
                let tests = parts.iter().rev().take_while(|part| is_test(part)).count();
                parts
                    .iter()
                    .rev()
                    .take(tests + 1)
                    .map(Self::end_of)
                    .fold(Self::ANY, Self::and)
            }
            Hir::Alternation(branches) => {
                branches.iter().map(Self::end_of).fold(Self::NONE, Self::or)
            }
            Hir::Repeat(repeat) if repeat.min > 0 => Self::end_of(&repeat.body),
            Hir::Capture { body, .. } | Hir::Atomic(body) => Self::end_of(body),
            _ => Self::ANY,
        }
    }

    fn assertion(assertion: Assertion) -> Self {
        use Assertion::{
            LineStart, LineStartBeforeText, LineStartNotAtEnd, SearchStart, TextStart,
        };
        match assertion {
            TextStart => Self::of_bytes(ByteSet::single(END)),
            LineStart | LineStartNotAtEnd | LineStartBeforeText => {
                Self::of_bytes([b'\n', END].into_iter().collect())
            }
            SearchStart => Self {
                or_search_start: true,
                ..Self::NONE
            },
            _ => Self::ANY,
        }
    }
}

fn is_test(hir: &Hir) -> bool {
    matches!(hir, Hir::Assertion(_) | Hir::Look { .. })
}
