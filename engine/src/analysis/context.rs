//! What a match needs around its start: which byte before it, and which characters somewhere after it.
//!
//! A tokenizer tries hundreds of patterns at each token and nearly all fail. These two tests cost a few instructions
//! and spare most of those attempts. Neither holds for a pattern with verbs.

use super::byteset::{ByteSet, END};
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
            Hir::Look {
                behind: false,
                negated: false,
                body,
            } => Self::start_of(body),
            Hir::Look {
                behind: true,
                negated: false,
                body,
            } => Self::end_of(body),
            Hir::Look {
                behind: true,
                negated: true,
                body,
            } => Self::of_bytes(
                ByteSet::ALL
                    - body
                        .one_character()
                        .as_ref()
                        .map_or(ByteSet::EMPTY, ByteSet::ascii_of),
            ),
            _ => Self::ANY,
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

/// A set of kinds of character, one bit each: a letter in either case, a punctuation mark, any digit, and so on.
pub(crate) type Kinds = u64;

const LETTERS: Kinds = (1 << 26) - 1;
const DIGIT: Kinds = 1 << 58;
const BLANK: Kinds = 1 << 59;
const CONTROL: Kinds = 1 << 60;
const WIDE: Kinds = 1 << 61;

/// The kinds that a byte of the text supplies. One beyond ASCII supplies them all, since it could be another case
/// of a letter, or a member of any class.
pub(crate) static KINDS: [Kinds; 256] = {
    let (mut table, mut byte, mut punctuation) = ([Kinds::MAX; 256], 0_u8, 26);
    while byte < 128 {
        table[byte as usize] = match byte {
            b'a'..=b'z' | b'A'..=b'Z' => 1 << (byte.to_ascii_lowercase() - b'a'),
            b'0'..=b'9' => DIGIT,
            b' ' | b'\t' => BLANK,
            ..b' ' | 0x7f => CONTROL,
            _ => {
                punctuation += 1;
                1 << (punctuation - 1)
            }
        };
        byte += 1;
    }
    table
};

/// Characters that must occur at or after the start of a match.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Required {
    all: Kinds,
    /// At least one of these, unless there are none.
    any: Kinds,
}

impl Required {
    pub const NOTHING: Self = Self { all: 0, any: 0 };

    #[inline(always)]
    pub fn is_met_by(self, present: Kinds) -> bool {
        (self.all & !present == 0) & ((self.any & present != 0) | (self.any == 0))
    }

    pub fn of(hir: &Hir) -> Self {
        match hir {
            Hir::Literal(text) => {
                let kinds = text.bytes().map(|byte| {
                    if byte.is_ascii() {
                        KINDS[usize::from(byte)]
                    } else {
                        WIDE
                    }
                });
                Self {
                    all: kinds.fold(0, |all, kind| all | kind),
                    any: 0,
                }
            }
            Hir::Class(set) if ByteSet::ascii_of(set).len() <= MANY => {
                let kinds = ByteSet::ascii_of(set)
                    .iter()
                    .map(|byte| KINDS[usize::from(byte)]);
                Self::one_of(kinds.reduce(|all, kind| all | kind).unwrap_or(WIDE))
            }
            Hir::Concat(parts) => parts.iter().map(Self::of).fold(Self::NOTHING, Self::and),
            Hir::Alternation(branches) => branches
                .iter()
                .map(Self::of)
                .reduce(Self::or)
                .unwrap_or(Self::NOTHING),
            Hir::Repeat(repeat) if repeat.min > 0 => Self::of(&repeat.body),
            Hir::Capture { body, .. } | Hir::Atomic(body) => Self::of(body),
            Hir::Look {
                behind: false,
                negated: false,
                body,
            } => Self::of(body),
            _ => Self::NOTHING,
        }
    }

    fn one_of(kinds: Kinds) -> Self {
        if kinds.is_power_of_two() {
            Self { all: kinds, any: 0 }
        } else {
            Self { all: 0, any: kinds }
        }
    }

    fn and(self, other: Self) -> Self {
        Self {
            all: self.all | other.all,
            any: rarer(self.any, other.any),
        }
    }

    fn or(self, other: Self) -> Self {
        let all = self.all & other.all;
        let ours = self.rarest_besides(all);
        let theirs = other.rarest_besides(all);
        Self {
            all,
            any: if ours == 0 || theirs == 0 {
                0
            } else {
                ours | theirs
            },
        }
    }

    fn rarest_besides(self, known: Kinds) -> Kinds {
        let all = self.all & !known;
        let single = [all & !(LETTERS | BLANK | CONTROL), all & LETTERS]
            .into_iter()
            .find(|&kinds| kinds != 0);
        rarer(single.map_or(0, |kinds| 1 << kinds.ilog2()), self.any)
    }
}

/// A class with more ASCII members than this is taken to be met on every line.
const MANY: usize = 24;

/// Of two sets, the one that fewer lines of code would meet. An empty one is no requirement.
fn rarer(a: Kinds, b: Kinds) -> Kinds {
    let commonness = |kinds: Kinds| match kinds {
        0 => u32::MAX,
        _ => {
            kinds.count_ones()
                + 2 * (kinds & LETTERS).count_ones()
                + 100 * (kinds & (BLANK | CONTROL)).count_ones()
        }
    };
    if commonness(a) <= commonness(b) { a } else { b }
}
