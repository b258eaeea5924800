//! Which characters must occur somewhere after the start of a match.
//!
//! A scanner notes what the rest of the line holds in one number, and so rules a pattern out in a few instructions.
//! This does not hold for a pattern with verbs.

use super::byteset::ByteSet;
use crate::syntax::hir::Hir;

/// A set of kinds of character, one bit each: a letter in either case, a punctuation mark, any digit, and so on.
pub(crate) type CharKinds = u64;

// The letters have the lowest bits, and the 32 punctuation marks the next.
const LETTER_COUNT: u32 = 26;
const LETTERS: CharKinds = (1 << LETTER_COUNT) - 1;
const DIGIT: CharKinds = 1 << 58;
const BLANK: CharKinds = 1 << 59;
const CONTROL: CharKinds = 1 << 60;
const NON_ASCII: CharKinds = 1 << 61;

/// The kinds that a byte of the text supplies. One beyond ASCII supplies them all, since it could be another case
/// of a letter, or a member of any class.
pub(crate) static KINDS: [CharKinds; 256] = {
    let mut table = [CharKinds::MAX; 256];
    let mut byte = 0_u8;
    let mut punctuation = LETTER_COUNT;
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
    /// Every one of these.
    all: CharKinds,
    /// At least one of these, unless there are none.
    any: CharKinds,
}

impl Required {
    pub const NOTHING: Self = Self { all: 0, any: 0 };

    #[inline(always)]
    pub fn is_met_by(self, present: CharKinds) -> bool {
        (self.all & !present == 0) & ((self.any & present != 0) | (self.any == 0))
    }

    pub fn of(hir: &Hir) -> Self {
        match hir {
            Hir::Literal(text) => {
                let kinds = text.bytes().map(|byte| {
                    if byte.is_ascii() {
                        KINDS[usize::from(byte)]
                    } else {
                        NON_ASCII
                    }
                });
                Self {
                    all: kinds.fold(0, |all, kind| all | kind),
                    any: 0,
                }
            }
            Hir::Class(set) if ByteSet::ascii_of(set).len() <= MAX_CLASS_MEMBERS => {
                let kinds = ByteSet::ascii_of(set)
                    .iter()
                    .map(|byte| KINDS[usize::from(byte)]);
                Self::one_of(kinds.reduce(|all, kind| all | kind).unwrap_or(NON_ASCII))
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

    fn one_of(kinds: CharKinds) -> Self {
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

    /// The most telling set of which one kind is required, leaving out those that are `known` to be.
    fn rarest_besides(self, known: CharKinds) -> CharKinds {
        let all = self.all & !known;
        let single = [all & !(LETTERS | BLANK | CONTROL), all & LETTERS]
            .into_iter()
            .find(|&kinds| kinds != 0);
        rarer(single.map_or(0, |kinds| 1 << kinds.ilog2()), self.any)
    }
}

/// A class with more ASCII members than this is taken to be met on every line.
const MAX_CLASS_MEMBERS: usize = 24;

/// Of two sets, the one that fewer lines of code would meet. An empty one is no requirement.
fn rarer(left: CharKinds, right: CharKinds) -> CharKinds {
    // How much more common than a punctuation mark each is.
    const LETTER_WEIGHT: u32 = 2;
    const BLANK_WEIGHT: u32 = 100;
    let commonness = |kinds: CharKinds| match kinds {
        0 => u32::MAX,
        _ => {
            kinds.count_ones()
                + LETTER_WEIGHT * (kinds & LETTERS).count_ones()
                + BLANK_WEIGHT * (kinds & (BLANK | CONTROL)).count_ones()
        }
    };
    if commonness(left) <= commonness(right) {
        left
    } else {
        right
    }
}
