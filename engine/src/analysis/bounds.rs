//! What a pattern's anchors and lengths say about where its matches can lie.

use super::before::Before;
use super::byteset::{ByteSet, END};
use super::facts::Facts;
use super::length::Length;
use super::pivot::consumed_bytes;
use crate::syntax::hir::{Assertion, Hir};

#[derive(Clone, Debug)]
pub(crate) struct Bounds {
    /// The fewest bytes in a match.
    pub min_len: usize,
    /// Whether the pattern matches at every position of every text, as `a*` does.
    pub always_matches: bool,
    start: Start,
    /// The stretches of the pattern from the last to the first, if every match ends at the end of the text or before
    /// a line break that ends it. Otherwise empty.
    pub tail: Vec<Stretch>,
}

#[derive(Clone, Copy, Debug)]
enum Start {
    Anywhere,
    /// At the start of the text.
    Text,
    /// There, or where `\G` holds.
    TextOrSearch,
}

/// Some parts of a pattern in a row, and how far back from their end they can reach. In `\w+\W*\z` each run is a
/// stretch of its own, because together they would take every byte.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub max_len: usize,
    /// The bytes that none of the parts takes.
    pub stop_bytes: ByteSet,
}

impl Bounds {
    pub const NONE: Self = Self {
        min_len: 0,
        always_matches: false,
        start: Start::Anywhere,
        tail: Vec::new(),
    };

    pub fn of(root: &Hir, facts: &Facts) -> Self {
        // An attempt that fails has effects, and one that succeeds need not come to the end of the pattern.
        if facts.verbs {
            return Self::NONE;
        }
        let length = Length::in_bytes(root);
        let before = Before::start_of(root);
        Self {
            min_len: length.min,
            always_matches: always_matches(root),
            start: if !before.bytes.is_subset(ByteSet::single(END)) {
                Start::Anywhere
            } else if before.or_search_start {
                Start::TextOrSearch
            } else {
                Start::Text
            },
            tail: tail_of(root),
        }
    }

    /// Whether every match starts at the start of the text.
    #[inline(always)]
    pub fn starts_with_text(&self) -> bool {
        matches!(self.start, Start::Text)
    }

    /// No match starts after this, if `\G` holds at `search_start`. That is `usize::MAX` if it holds nowhere.
    #[inline(always)]
    pub fn last_start(&self, search_start: usize) -> usize {
        match self.start {
            Start::Anywhere => usize::MAX,
            Start::TextOrSearch if search_start != usize::MAX => search_start,
            Start::Text | Start::TextOrSearch => 0,
        }
    }
}

fn always_matches(hir: &Hir) -> bool {
    match hir {
        Hir::Empty => true,
        Hir::Repeat(repeat) => repeat.min == 0,
        Hir::Concat(parts) => parts.iter().all(always_matches),
        Hir::Alternation(branches) => branches.iter().any(always_matches),
        Hir::Capture { body, .. } => always_matches(body),
        _ => false,
    }
}

fn tail_of(root: &Hir) -> Vec<Stretch> {
    let mut tail = Vec::new();
    if ends_with_text(root) {
        add_stretches(root, &mut tail);
    }
    tail
}

/// Neighbours of bounded length share a stretch, so a long pattern still has few.
fn add_stretches(hir: &Hir, tail: &mut Vec<Stretch>) {
    match hir {
        Hir::Concat(parts) => {
            for part in parts.iter().rev() {
                add_stretches(part, tail);
            }
        }
        Hir::Capture { body, .. } | Hir::Atomic(body) => add_stretches(body, tail),
        _ => {
            let max_len = Length::in_bytes(hir).max;
            let consumed = consumed_bytes(hir);
            match tail.last_mut() {
                Some(later) if later.max_len.saturating_add(max_len) < usize::MAX => {
                    later.max_len += max_len;
                    later.stop_bytes = later.stop_bytes - consumed;
                }
                _ => tail.push(Stretch {
                    max_len,
                    stop_bytes: ByteSet::ALL - consumed,
                }),
            }
        }
    }
}

fn ends_with_text(hir: &Hir) -> bool {
    match hir {
        Hir::Assertion(Assertion::TextEnd | Assertion::TextEndOrFinalBreak) => true,
        // After the end of the text there is at most a line break left to consume.
        Hir::Concat(parts) => parts.iter().any(ends_with_text),
        Hir::Alternation(branches) => branches.iter().all(ends_with_text),
        Hir::Repeat(repeat) => repeat.min > 0 && ends_with_text(&repeat.body),
        Hir::Capture { body, .. } | Hir::Atomic(body) => ends_with_text(body),
        _ => false,
    }
}
