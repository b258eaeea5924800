//! Traversal of the simple tree.

use super::{Condition, Hir};
use crate::charset::CharSet;
use std::slice;

impl Hir {
    /// The direct children, in the order in which they are written.
    pub fn parts(&self) -> impl Iterator<Item = &Hir> {
        let (parts, branches): (&[Hir], _) = match self {
            Hir::Concat(parts) | Hir::Alternation(parts) => (parts, None),
            Hir::Repeat(repeat) => (slice::from_ref(&repeat.body), None),
            Hir::Capture { body, .. } | Hir::Atomic(body) | Hir::Look { body, .. } => {
                (slice::from_ref(body), None)
            }
            Hir::Conditional {
                condition: Condition::Matches(test),
                yes,
                no,
            } => (slice::from_ref(test), Some([&**yes, &**no])),
            Hir::Conditional { yes, no, .. } => (&[], Some([&**yes, &**no])),
            _ => (&[], None),
        };
        parts.iter().chain(branches.into_iter().flatten())
    }

    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut Hir> {
        let (parts, branches): (&mut [Hir], _) = match self {
            Hir::Concat(parts) | Hir::Alternation(parts) => (parts, None),
            Hir::Repeat(repeat) => (slice::from_mut(&mut repeat.body), None),
            Hir::Capture { body, .. } | Hir::Atomic(body) | Hir::Look { body, .. } => {
                (slice::from_mut(body), None)
            }
            Hir::Conditional {
                condition: Condition::Matches(test),
                yes,
                no,
            } => (slice::from_mut(test), Some([&mut **yes, &mut **no])),
            Hir::Conditional { yes, no, .. } => (&mut [], Some([&mut **yes, &mut **no])),
            _ => (&mut [], None),
        };
        parts.iter_mut().chain(branches.into_iter().flatten())
    }

    /// Whether this node or any below it passes `test`.
    pub fn has(&self, test: &impl Fn(&Hir) -> bool) -> bool {
        test(self) || self.parts().any(|part| part.has(test))
    }

    pub fn has_captures(&self) -> bool {
        self.has(&|hir| matches!(hir, Hir::Capture { .. }))
    }

    /// Whether this node may match without consuming anything. It errs towards yes.
    pub fn may_be_empty(&self) -> bool {
        match self {
            Hir::Literal(_) | Hir::Class(_) | Hir::Grapheme => false,
            Hir::Concat(parts) => parts.iter().all(Hir::may_be_empty),
            Hir::Alternation(branches) => branches.iter().any(Hir::may_be_empty),
            Hir::Repeat(repeat) => repeat.min == 0 || repeat.body.may_be_empty(),
            Hir::Capture { body, .. } | Hir::Atomic(body) => body.may_be_empty(),
            _ => true,
        }
    }

    /// Visits this node and all below it, parents first.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Hir)) {
        visitor(self);
        self.parts().for_each(|part| part.visit(visitor));
    }

    /// The set, if this node is exactly one character of a set.
    pub fn one_character(&self) -> Option<CharSet> {
        match self {
            Hir::Class(set) => Some(set.clone()),
            Hir::Literal(text) => {
                let mut chars = text.chars();
                chars
                    .next()
                    .filter(|_| chars.as_str().is_empty())
                    .map(CharSet::single)
            }
            _ => None,
        }
    }

    /// The groups whose captures this node itself reads.
    pub fn groups_read(&self) -> &[usize] {
        match self {
            Hir::BackReference(reference) => &reference.groups,
            Hir::Conditional {
                condition: Condition::GroupSet(groups),
                ..
            } => groups,
            _ => &[],
        }
    }
}

impl Condition {
    /// Whether the first branch starts after text that the condition has matched.
    pub fn consumes(&self) -> bool {
        matches!(self, Condition::Matches(test) if !matches!(**test, Hir::Look { .. }))
    }
}
