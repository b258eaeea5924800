//! The characters with which a part of a pattern can start or end.

use crate::charset::CharSet;
use crate::syntax::ast::{GroupKind, Node, NodeKind};
use crate::syntax::caseless;
use crate::syntax::hir::Fold;
use crate::unicode::{full_fold, multi_char_folds};

/// A larger set is taken for any character. A long row of optional parts would otherwise take quadratic time.
const MAX_RANGES: usize = 2_000;

/// The first or the last characters of a part's matches. It may allow more than can occur, but never less.
#[derive(Clone, Default)]
pub(crate) struct EdgeChars {
    pub chars: CharSet,
    /// A match may have no characters at all.
    pub may_be_empty: bool,
}

#[derive(Clone, Copy)]
enum Side {
    First,
    Last,
}

impl Side {
    fn pick(self, mut chars: impl Iterator<Item = char>) -> Option<char> {
        match self {
            Self::First => chars.next(),
            Self::Last => chars.last(),
        }
    }
}

impl EdgeChars {
    /// Of a part that never consumes anything.
    pub const EMPTY: Self = Self {
        chars: CharSet::empty(),
        may_be_empty: true,
    };
    pub const UNKNOWN: Self = Self {
        chars: CharSet::any(),
        may_be_empty: true,
    };

    pub fn first_of(node: &Node) -> Self {
        Self::of(node, Side::First)
    }

    pub fn last_of(node: &Node) -> Self {
        Self::of(node, Side::Last)
    }

    fn one_of(chars: CharSet) -> Self {
        Self {
            chars,
            may_be_empty: false,
        }
    }

    fn of(node: &Node, side: Side) -> Self {
        match &node.kind {
            NodeKind::Empty
            | NodeKind::Flags(_)
            | NodeKind::Assertion(_)
            | NodeKind::KeepOut
            | NodeKind::MatchEnd
            | NodeKind::Group(GroupKind::Look(_), _) => Self::EMPTY,
            NodeKind::Text { text, fold } => Self::one_of(edge_of_text(text, *fold, side)),
            NodeKind::Class(class) if class.sequences.is_empty() => {
                Self::one_of(class.chars.clone())
            }
            NodeKind::Class(_) | NodeKind::Grapheme => Self::one_of(CharSet::any()),
            NodeKind::Concat(parts) => match side {
                Side::First => Self::of_sequence(parts.iter(), side),
                Side::Last => Self::of_sequence(parts.iter().rev(), side),
            },
            NodeKind::Alternation(branches) => {
                let edges: Vec<_> = branches
                    .iter()
                    .map(|branch| Self::of(branch, side))
                    .collect();
                Self {
                    may_be_empty: edges.iter().any(|edge| edge.may_be_empty),
                    chars: CharSet::union_of(edges.into_iter().map(|edge| edge.chars)),
                }
            }
            NodeKind::Repeat(quantifier, body) => {
                let mut edge = Self::of(body, side);
                edge.may_be_empty |= quantifier.min == 0;
                edge
            }
            NodeKind::Group(
                GroupKind::Absent | GroupKind::AbsentExpression | GroupKind::AbsentStopper,
                _,
            )
            | NodeKind::BackReference { .. }
            | NodeKind::Call(_)
            | NodeKind::Conditional(_)
            | NodeKind::Verb(_) => Self::UNKNOWN,
            NodeKind::Group(_, body) => Self::of(body, side),
            NodeKind::Abbreviation { expansion, .. } => Self::of(expansion, side),
        }
    }

    /// The parts come from the outside in.
    fn of_sequence<'a>(parts: impl Iterator<Item = &'a Node>, side: Side) -> Self {
        let mut edge = Self::EMPTY;
        for part in parts {
            edge = edge.then(&Self::of(part, side));
            if !edge.may_be_empty {
                break;
            }
        }
        edge
    }

    /// The edge of this part together with one that lies further in.
    pub fn then(&self, inner: &Self) -> Self {
        if !self.may_be_empty {
            return self.clone();
        }
        let mut chars = self.chars.union(&inner.chars);
        if chars.ranges().len() > MAX_RANGES {
            chars = CharSet::any();
        }
        Self {
            chars,
            may_be_empty: inner.may_be_empty,
        }
    }

    pub fn or(&self, other: &Self) -> Self {
        Self {
            chars: self.chars.union(&other.chars),
            may_be_empty: self.may_be_empty || other.may_be_empty,
        }
    }
}

fn edge_of_text(text: &str, fold: Fold, side: Side) -> CharSet {
    let outermost = match fold {
        Fold::Full => side.pick(text.chars().flat_map(full_fold)),
        _ => side.pick(text.chars()),
    };
    let Some(outermost) = outermost else {
        return CharSet::empty();
    };
    let cases = caseless::cases(outermost, fold);
    if fold != Fold::Full {
        return cases;
    }
    // A text that starts with `s` may be matched by a `ß`.
    let folding_alike = multi_char_folds()
        .iter()
        .filter(|(_, folding)| side.pick(folding.chars()) == Some(outermost));
    cases.union(&folding_alike.map(|&(c, _)| c).collect())
}

/// What every match of a part starts with: a set for each of its first characters.
pub(crate) struct FixedPrefix {
    pub sets: Vec<CharSet>,
    /// The prefix is all of the match.
    pub is_whole: bool,
}

impl FixedPrefix {
    pub fn of(node: &Node) -> Self {
        let mut prefix = Self {
            sets: Vec::new(),
            is_whole: true,
        };
        prefix.append(node);
        prefix
    }

    fn append(&mut self, node: &Node) {
        if !self.is_whole {
            return;
        }
        match &node.kind {
            NodeKind::Text { text, fold } if *fold != Fold::Full => {
                self.sets
                    .extend(text.chars().map(|c| caseless::cases(c, *fold)));
            }
            NodeKind::Class(class) if class.sequences.is_empty() => {
                self.sets.push(class.chars.clone());
            }
            NodeKind::Concat(parts) => parts.iter().for_each(|part| self.append(part)),
            NodeKind::Group(GroupKind::Capture(_) | GroupKind::NonCapturing(_), body) => {
                self.append(body);
            }
            _ => {
                let first = EdgeChars::first_of(node);
                let consumes_nothing = first.may_be_empty && first.chars.is_empty();
                self.is_whole = consumes_nothing;
                if !first.may_be_empty {
                    self.sets.push(first.chars);
                }
            }
        }
    }

    /// Whether no text can start with both.
    pub fn excludes(&self, other: &Self) -> bool {
        self.sets
            .iter()
            .zip(&other.sets)
            .any(|(ours, theirs)| !ours.intersects(theirs))
    }
}
