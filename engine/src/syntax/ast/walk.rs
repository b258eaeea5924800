//! Traversal of the tree as written. None of it enters an abbreviation, whose inside is not the user's.

use std::slice;

use super::{Condition, Conditional, Node, NodeKind};

impl Node {
    /// The nodes directly inside this one, in the order of the pattern.
    pub fn children(&self) -> impl Iterator<Item = &Node> {
        let (first, later): (&[Node], _) = match &self.kind {
            NodeKind::Concat(nodes) | NodeKind::Alternation(nodes) => (nodes, [None, None]),
            NodeKind::Repeat(_, body) | NodeKind::Group(_, body) => {
                (slice::from_ref(body), [None, None])
            }
            NodeKind::Conditional(conditional) => {
                let Conditional { condition, yes, no } = &**conditional;
                let branches = [Some(yes), no.as_ref()];
                match condition {
                    Condition::Matches(test) => (slice::from_ref(test), branches),
                    _ => (&[], branches),
                }
            }
            _ => (&[], [None, None]),
        };
        first.iter().chain(later.into_iter().flatten())
    }

    /// As [`Self::children`], to change them.
    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Node> {
        let (first, later): (&mut [Node], _) = match &mut self.kind {
            NodeKind::Concat(nodes) | NodeKind::Alternation(nodes) => (nodes, [None, None]),
            NodeKind::Repeat(_, body) | NodeKind::Group(_, body) => {
                (slice::from_mut(body), [None, None])
            }
            NodeKind::Conditional(conditional) => {
                let Conditional { condition, yes, no } = &mut **conditional;
                let branches = [Some(yes), no.as_mut()];
                match condition {
                    Condition::Matches(test) => (slice::from_mut(test), branches),
                    _ => (&mut [], branches),
                }
            }
            _ => (&mut [], [None, None]),
        };
        first.iter_mut().chain(later.into_iter().flatten())
    }

    /// The first answer that `test` gives for this node or one inside it, outer and earlier ones first.
    pub fn find_map<'a, T>(&'a self, test: &mut impl FnMut(&'a Node) -> Option<T>) -> Option<T> {
        test(self).or_else(|| self.children().find_map(|child| child.find_map(test)))
    }

    /// The first node that passes `test`, outer and earlier ones first.
    pub fn find(&self, test: impl Fn(&NodeKind) -> bool) -> Option<&Node> {
        self.find_map(&mut |node| test(&node.kind).then_some(node))
    }

    /// Whether this node or one inside it passes `test`.
    pub fn has(&self, test: impl Fn(&NodeKind) -> bool) -> bool {
        self.find(test).is_some()
    }

    /// Visits this node and all inside it, outer and earlier ones first.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Node)) {
        visitor(self);
        self.children().for_each(|child| child.visit(visitor));
    }

    /// The alternatives of an alternation, or else this node alone.
    pub fn branches(&self) -> &[Node] {
        match &self.kind {
            NodeKind::Alternation(branches) => branches,
            _ => slice::from_ref(self),
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.kind, NodeKind::Empty)
    }
}
