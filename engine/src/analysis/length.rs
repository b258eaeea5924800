//! How much text a node can consume, and which characters.

use crate::charset::CharSet;
use crate::syntax::hir::{Condition, Hir, Verb};

/// Bounds on a length. A `max` of `usize::MAX` means none. An `(*ACCEPT)` in a branch can undercut the `min`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Length {
    pub min: usize,
    pub max: usize,
}

impl Length {
    pub const ZERO: Self = Self::exactly(0);
    const UNKNOWN: Self = Self {
        min: 0,
        max: usize::MAX,
    };

    const fn exactly(length: usize) -> Self {
        Self {
            min: length,
            max: length,
        }
    }

    pub fn in_bytes(hir: &Hir) -> Self {
        Self::of(hir, char::len_utf8)
    }

    pub fn in_chars(hir: &Hir) -> Self {
        Self::of(hir, |_| 1)
    }

    pub fn is_fixed(self) -> bool {
        self.min == self.max
    }

    /// Of this followed by `next`.
    pub fn then(self, next: Self) -> Self {
        Self {
            min: self.min.saturating_add(next.min),
            max: self.max.saturating_add(next.max),
        }
    }

    /// Of this repeated.
    pub fn times(self, min: u32, max: Option<u32>) -> Self {
        let most = max.map_or(usize::MAX, |max| max as usize);
        Self {
            min: self.min.saturating_mul(min as usize),
            max: self.max.saturating_mul(most),
        }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }

    fn of(hir: &Hir, width: impl Fn(char) -> usize + Copy) -> Self {
        let of = |hir| Self::of(hir, width);
        match hir {
            Hir::Literal(text) => Self::exactly(text.chars().map(width).sum()),
            Hir::Class(set) => match (set.ranges().first(), set.ranges().last()) {
                (Some(first), Some(last)) => Self {
                    min: width(first.0),
                    max: width(last.1),
                },
                _ => Self::exactly(1),
            },
            Hir::Concat(parts) => {
                let reached = parts
                    .iter()
                    .position(always_accepts)
                    .map_or(parts.len(), |last| last + 1);
                parts[..reached].iter().map(of).fold(Self::ZERO, Self::then)
            }
            Hir::Alternation(branches) => branches
                .iter()
                .map(of)
                .reduce(Self::or)
                .unwrap_or(Self::ZERO),
            Hir::Repeat(repeat) => of(&repeat.body).times(repeat.min, repeat.max),
            Hir::Capture { body, .. } | Hir::Atomic(body) => of(body),
            Hir::Conditional {
                condition: Condition::Matches(test),
                yes,
                no,
            } => of(test).then(of(yes)).or(of(no)),
            Hir::Conditional { yes, no, .. } => of(yes).or(of(no)),
            Hir::Grapheme => Self {
                min: 1,
                max: usize::MAX,
            },
            Hir::BackReference(_) | Hir::Call { .. } => Self::UNKNOWN,
            Hir::Empty | Hir::Assertion(_) | Hir::Look { .. } | Hir::KeepOut | Hir::Verb(_) => {
                Self::ZERO
            }
        }
    }
}

fn always_accepts(hir: &Hir) -> bool {
    match hir {
        Hir::Capture { body, .. } => {
            is_accept(body) || matches!(&**body, Hir::Concat(parts) if parts.iter().any(is_accept))
        }
        _ => is_accept(hir),
    }
}

fn is_accept(hir: &Hir) -> bool {
    matches!(hir, Hir::Verb(Verb::Accept))
}

/// At least the characters that `hir` can consume.
pub(crate) fn alphabet(hir: &Hir) -> CharSet {
    fn gather(hir: &Hir, ranges: &mut Vec<(char, char)>) {
        match hir {
            Hir::Literal(text) => ranges.extend(text.chars().map(|c| (c, c))),
            Hir::Class(set) => ranges.extend(set.ranges()),
            Hir::Look { .. } => {}
            Hir::Grapheme | Hir::BackReference(_) | Hir::Call { .. } => {
                ranges.push(('\0', char::MAX));
            }
            _ => hir.parts().for_each(|part| gather(part, ranges)),
        }
    }
    let mut ranges = Vec::new();
    gather(hir, &mut ranges);
    CharSet::from_unsorted(&mut ranges)
}
