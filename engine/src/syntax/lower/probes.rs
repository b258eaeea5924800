//! Probes: marks that a traced pattern has on both sides of each item, so that the backtracker can report passing them.

use crate::syntax::ast::{GroupKind, NodeKind, Span};
use crate::syntax::hir::{Hir, Probe, Side, Verb};

/// A part of a pattern that matches or fails as a whole.
pub(crate) struct Item {
    pub span: Span,
    pub kind: ItemKind,
    /// It is in a look-behind, so its probes may be passed in either order.
    pub is_behind: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ItemKind {
    /// It has no parts that the user wrote.
    Atom,
    /// The items of its body lie between its probes.
    LookAround,
    /// The end of a pattern in which every way to match is tried.
    End,
}

impl ItemKind {
    pub(super) fn of(node: &NodeKind) -> Option<Self> {
        match node {
            NodeKind::Group(GroupKind::Look(_), _) => Some(Self::LookAround),
            // These are lowered by rewriting their bodies, which probes would spoil.
            NodeKind::Group(GroupKind::Absent | GroupKind::AbsentExpression, _)
            | NodeKind::Text { .. }
            | NodeKind::Class(_)
            | NodeKind::Assertion(_)
            | NodeKind::BackReference { .. }
            | NodeKind::Grapheme
            | NodeKind::Verb(_)
            | NodeKind::Abbreviation { .. } => Some(Self::Atom),
            _ => None,
        }
    }
}

/// Adds an item, and gives the probes that go before and after it.
pub(super) fn add(items: &mut Vec<Item>, item: Item) -> [Hir; 2] {
    let index = items.len() as u32;
    items.push(item);
    [Side::Before, Side::After].map(|side| Hir::Verb(Verb::Probe(Probe { item: index, side })))
}
