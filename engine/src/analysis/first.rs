//! Which bytes can come next at a point of a pattern.
//!
//! This one fact lets the backtracker skip alternatives, never give back what could not help, and pass over
//! positions where no match starts. Every set here may be too large, never too small.

use super::byteset::{ByteSet, END, is_word_byte};
use super::direction::LookKind;
use super::facts::{Facts, call_targets};
use crate::charset::CharSet;
use crate::syntax::hir::{Assertion, BackReference, Fold, Hir, Pattern, Verb, WordEdge};
use crate::unicode::{WordKind, word_set};

const LINE_END: [u8; 2] = [b'\n', END];

/// The bytes with which matching can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct First {
    pub bytes: ByteSet,
    /// The same, if the previous byte is in [`ByteSet::WORD`].
    pub after_word: ByteSet,
    /// Nothing is left to do but to succeed, and for good.
    pub accepts: bool,
}

impl First {
    pub const NONE: Self = Self::of_bytes(ByteSet::EMPTY);
    pub const ANY: Self = Self::of_bytes(ByteSet::ANY);
    pub const ACCEPT: Self = Self {
        accepts: true,
        ..Self::ANY
    };

    pub const fn of_bytes(bytes: ByteSet) -> Self {
        Self {
            bytes,
            after_word: bytes,
            accepts: false,
        }
    }

    /// For a choice between two ways. Since the other may be taken, it never counts as accepting.
    pub fn or(&self, other: &Self) -> Self {
        Self {
            bytes: self.bytes | other.bytes,
            after_word: self.after_word | other.after_word,
            accepts: false,
        }
    }

    fn and(&self, other: &Self) -> Self {
        Self {
            bytes: self.bytes & other.bytes,
            after_word: self.after_word & other.after_word,
            accepts: false,
        }
    }

    /// Whether matching can go on at `at`.
    #[inline(always)]
    pub fn allows(&self, text: &[u8], at: usize) -> bool {
        let after_word = text
            .get(at.wrapping_sub(1))
            .is_some_and(|&byte| is_word_byte(byte));
        let set = if after_word {
            &self.after_word
        } else {
            &self.bytes
        };
        set.contains(text.get(at).copied().unwrap_or(END))
    }
}

/// Works out [`First`] for the nodes of one pattern.
pub(crate) struct FirstSets {
    /// By group, where the pattern has calls.
    of_calls: Vec<First>,
    /// By group, where the pattern has back references: the bytes with which its captures start.
    of_captures: Vec<ByteSet>,
    verbs: bool,
}

impl FirstSets {
    pub fn new(pattern: &Pattern, facts: &Facts) -> Self {
        let mut sets = Self {
            of_calls: Vec::new(),
            of_captures: Vec::new(),
            verbs: facts.verbs,
        };
        if facts.calls {
            // Starting from "anything" keeps every step true, so recursion needs no fixed point.
            sets.of_calls = vec![First::ANY; pattern.group_count];
            for (group, target) in call_targets(pattern).into_iter().enumerate().rev() {
                if facts.groups[group].called
                    && let Some(target) = target
                {
                    sets.of_calls[group] = sets.of(target, &First::ANY);
                }
            }
        }
        if facts.reads_groups && !facts.verbs {
            let mut of_captures = vec![ByteSet::EMPTY; pattern.group_count];
            of_captures[0] = ByteSet::ANY;
            pattern.root.visit(&mut |hir| match hir {
                Hir::Capture { index, body } if facts.groups[*index].readers > 0 => {
                    of_captures[*index] |= if always_consumes(body) {
                        sets.of(body, &First::ANY).bytes
                    } else {
                        ByteSet::ANY
                    };
                }
                _ => {}
            });
            sets.of_captures = of_captures;
        }
        sets
    }

    fn of_reference(&self, reference: &BackReference) -> First {
        let of_group = |group: &usize| {
            self.of_captures
                .get(*group)
                .copied()
                .unwrap_or(ByteSet::ANY)
        };
        let bytes = reference
            .groups
            .iter()
            .map(of_group)
            .fold(ByteSet::EMPTY, |all, bytes| all | bytes);
        let cased = ByteSet::range(b'A', b'Z') | ByteSet::range(b'a', b'z') | ByteSet::LEADS;
        if reference.fold != Fold::Exact && bytes.intersects(cased) {
            return First::of_bytes(bytes | cased);
        }
        First::of_bytes(bytes)
    }

    /// What `hir` can start with when `follow` comes after it.
    pub fn of(&self, hir: &Hir, follow: &First) -> First {
        match hir {
            Hir::Empty | Hir::KeepOut => *follow,
            Hir::Literal(text) => text
                .bytes()
                .next()
                .map_or(*follow, |byte| First::of_bytes(ByteSet::single(byte))),
            Hir::Class(set) => First::of_bytes(ByteSet::first_bytes_of(set)),
            Hir::Concat(parts) => self.of_sequence(parts, follow),
            Hir::Alternation(branches) => branches
                .iter()
                .fold(First::NONE, |all, branch| all.or(&self.of(branch, follow))),
            Hir::Repeat(repeat) if repeat.max == Some(0) => *follow,
            Hir::Repeat(repeat) if repeat.max == Some(1) && repeat.min == 1 => {
                self.of(&repeat.body, follow)
            }
            Hir::Repeat(repeat) => {
                let once = self.of(&repeat.body, follow);
                once.or(if repeat.min == 0 {
                    follow
                } else {
                    &First::NONE
                })
            }
            Hir::Capture { body, .. } => self.of(body, follow),
            // The union with nothing only clears `accepts`.
            Hir::Atomic(body) => self.of(body, follow).or(&First::NONE),
            Hir::Assertion(assertion) => follow.and(&of_assertion(*assertion)),
            Hir::Look { body, .. }
                if self.verbs && body.has(&|hir| matches!(hir, Hir::Verb(_))) =>
            {
                First::ANY
            }
            Hir::Look {
                behind,
                negated,
                body,
            } => follow.and(&self.of_look(
                LookKind {
                    behind: *behind,
                    negated: *negated,
                },
                body,
            )),
            Hir::Call { group, .. } => self.of_calls[*group],
            Hir::Conditional { condition, .. } if condition.consumes() => First::ANY,
            Hir::Conditional { yes, no, .. } => self.of(yes, follow).or(&self.of(no, follow)),
            Hir::Verb(Verb::Fail) => First::NONE,
            Hir::BackReference(reference) => self.of_reference(reference),
            Hir::Grapheme | Hir::Verb(_) => First::ANY,
        }
    }

    pub fn of_sequence(&self, parts: &[Hir], follow: &First) -> First {
        let needed = parts
            .iter()
            .position(always_consumes)
            .map_or(parts.len(), |at| at + 1);
        parts[..needed]
            .iter()
            .rev()
            .fold(*follow, |follow, part| self.of(part, &follow))
    }

    fn of_look(&self, kind: LookKind, body: &Hir) -> First {
        let ruled_out_after_word = match kind {
            LookKind::AHEAD => return self.of(body, &First::ANY),
            LookKind::NOT_AHEAD => {
                return First::of_bytes(ByteSet::ANY - single_byte_matches(body));
            }
            LookKind::NOT_BEHIND => ByteSet::WORD.is_subset(single_byte_matches(body)),
            LookKind::BEHIND => !may_end_in_word(body),
        };
        First {
            after_word: if ruled_out_after_word {
                ByteSet::EMPTY
            } else {
                ByteSet::ANY
            },
            ..First::ANY
        }
    }
}

/// Whether every match of `hir` has a character. It may say no where that is true.
fn always_consumes(hir: &Hir) -> bool {
    match hir {
        Hir::Literal(_) | Hir::Class(_) => true,
        Hir::Concat(parts) => parts.iter().any(always_consumes),
        Hir::Alternation(branches) => branches.iter().all(always_consumes),
        Hir::Repeat(repeat) => repeat.min > 0 && always_consumes(&repeat.body),
        Hir::Capture { body, .. } | Hir::Atomic(body) => always_consumes(body),
        _ => false,
    }
}

/// ASCII characters that are each a whole match of `hir`.
fn single_byte_matches(hir: &Hir) -> ByteSet {
    match hir {
        Hir::Alternation(branches) => branches.iter().fold(ByteSet::EMPTY, |all, branch| {
            all | single_byte_matches(branch)
        }),
        _ => hir
            .one_character()
            .as_ref()
            .map_or(ByteSet::EMPTY, ByteSet::ascii_of),
    }
}

/// Whether a match of `hir` can have a byte of [`ByteSet::WORD`] directly before its end.
fn may_end_in_word(hir: &Hir) -> bool {
    match hir {
        Hir::Literal(text) => text
            .bytes()
            .next_back()
            .is_none_or(|byte| ByteSet::WORD.contains(byte)),
        Hir::Class(set) => ByteSet::ascii_of(set).intersects(ByteSet::WORD),
        Hir::Assertion(assertion) => !of_assertion(*assertion).after_word.is_empty(),
        Hir::Concat(parts) => parts.last().is_none_or(may_end_in_word),
        Hir::Alternation(branches) => branches.iter().any(may_end_in_word),
        Hir::Repeat(repeat) => repeat.min == 0 || may_end_in_word(&repeat.body),
        Hir::Capture { body, .. } => may_end_in_word(body),
        _ => true,
    }
}

fn of_assertion(assertion: Assertion) -> First {
    match assertion {
        Assertion::TextStart
        | Assertion::LineStart
        | Assertion::LineStartNotAtEnd
        | Assertion::LineStartBeforeText => First {
            after_word: ByteSet::EMPTY,
            ..First::ANY
        },
        Assertion::TextEnd => First::of_bytes(ByteSet::single(END)),
        Assertion::TextEndOrFinalBreak | Assertion::LineEnd => {
            First::of_bytes(LINE_END.into_iter().collect())
        }
        Assertion::Word(edge, kind) => of_word_edge(edge, kind),
        _ => First::ANY,
    }
}

fn of_word_edge(edge: WordEdge, kind: WordKind) -> First {
    let set: CharSet = word_set(kind);
    let ascii = ByteSet::ascii_of(&set);
    let word = ascii | ByteSet::LEADS;
    let other = ByteSet::ANY - ascii;
    let (bytes, after_word) = match edge {
        WordEdge::Either => (ByteSet::ANY, other),
        WordEdge::Neither => (ByteSet::ANY, word),
        WordEdge::Start => (word, ByteSet::EMPTY),
        WordEdge::End | WordEdge::NoneAfter => (other, other),
        WordEdge::NoneBefore => (ByteSet::ANY, ByteSet::EMPTY),
    };
    First {
        bytes,
        after_word,
        accepts: false,
    }
}
