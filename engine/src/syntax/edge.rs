//! The characters with which a part of a pattern can start or end.

use super::ast::{Group, Kind, Node};
use super::caseless;
use super::hir::Fold;
use crate::charset::CharSet;
use crate::unicode::{full_fold, long_folds};

const MAX_RANGES: usize = 2_000;

/// One end of a part's matches. It may promise less than is true, never more.
#[derive(Clone, Default)]
pub(crate) struct Edge {
    pub chars: CharSet,
    /// A match may have no characters at all.
    pub may_be_empty: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Start,
    End,
}

impl Edge {
    pub const EMPTY: Self = Self {
        chars: CharSet::empty(),
        may_be_empty: true,
    };
    pub const UNKNOWN: Self = Self {
        chars: CharSet::any(),
        may_be_empty: true,
    };

    pub fn of(node: &Node, side: Side) -> Self {
        match &node.kind {
            Kind::Empty
            | Kind::Setting(_)
            | Kind::Assertion(_)
            | Kind::KeepOut
            | Kind::Group(Group::Look { .. }, _) => Self::EMPTY,
            Kind::Text { text, fold } => Self {
                chars: text_edge(text, *fold, side),
                may_be_empty: false,
            },
            Kind::Set(set) if set.sequences.is_empty() => Self {
                chars: set.chars.clone(),
                may_be_empty: false,
            },
            Kind::Set(_) | Kind::Grapheme => Self {
                chars: CharSet::any(),
                may_be_empty: false,
            },
            Kind::Concat(parts) if side == Side::Start => Self::of_row(parts.iter(), side),
            Kind::Concat(parts) => Self::of_row(parts.iter().rev(), side),
            Kind::Alternation(branches) => {
                let edges: Vec<_> = branches
                    .iter()
                    .map(|branch| Self::of(branch, side))
                    .collect();
                Self {
                    may_be_empty: edges.iter().any(|edge| edge.may_be_empty),
                    chars: CharSet::union_of(edges.into_iter().map(|edge| edge.chars)),
                }
            }
            Kind::Repeat(quantifier, body) => {
                let body = Self::of(body, side);
                Self {
                    may_be_empty: body.may_be_empty || quantifier.min == 0,
                    ..body
                }
            }
            Kind::Group(Group::Absent | Group::AbsentIn | Group::Stopper, _)
            | Kind::BackReference { .. }
            | Kind::Call(_)
            | Kind::Conditional(_)
            | Kind::Verb(_) => Self::UNKNOWN,
            Kind::Group(_, body) | Kind::Abbreviation(_, body) => Self::of(body, side),
        }
    }

    fn of_row<'a>(parts: impl Iterator<Item = &'a Node>, side: Side) -> Self {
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
        // A long row of optional parts would otherwise take quadratic time and memory.
        let chars =
            Some(self.chars.union(&inner.chars)).filter(|chars| chars.ranges().len() <= MAX_RANGES);
        Self {
            chars: chars.unwrap_or(CharSet::any()),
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

fn text_edge(text: &str, fold: Fold, side: Side) -> CharSet {
    let outermost = |chars: &mut dyn Iterator<Item = char>| {
        if side == Side::Start {
            chars.next()
        } else {
            chars.last()
        }
    };
    if fold != Fold::Full {
        return outermost(&mut text.chars())
            .map_or_else(CharSet::empty, |c| caseless::cases(c, fold));
    }
    let Some(c) = outermost(&mut text.chars().flat_map(full_fold)) else {
        return CharSet::empty();
    };
    let stand_ins = long_folds()
        .iter()
        .filter(|(_, folding)| outermost(&mut folding.chars()) == Some(c));
    caseless::cases(c, fold).union(&CharSet::from_ranges(stand_ins.map(|&(c, _)| (c, c))))
}

/// The sets that the first characters of every match of `node` come from, one for each. Tells whether that is
/// all of the match.
pub(crate) fn fixed_start(node: &Node, sets: &mut Vec<CharSet>) -> bool {
    match &node.kind {
        Kind::Text { text, fold } if *fold != Fold::Full => {
            sets.extend(text.chars().map(|c| caseless::cases(c, *fold)))
        }
        Kind::Set(set) if set.sequences.is_empty() => sets.push(set.chars.clone()),
        Kind::Concat(parts) => return parts.iter().all(|part| fixed_start(part, sets)),
        Kind::Group(Group::Capture(_) | Group::Plain(_), body) => return fixed_start(body, sets),
        _ => {
            let edge = Edge::of(node, Side::Start);
            let is_empty = edge.may_be_empty && edge.chars.is_empty();
            sets.extend((!edge.may_be_empty).then_some(edge.chars));
            return is_empty;
        }
    }
    true
}

/// Whether no text can start in both of these ways, as [`fixed_start`] gives them.
pub(crate) fn diverge(a: &[CharSet], b: &[CharSet]) -> bool {
    a.iter().zip(b).any(|(a, b)| !a.intersects(b))
}
