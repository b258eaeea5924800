//! Which groups are sure to be set where. The flavors differ only where that is in doubt.

use crate::syntax::ast::{Ast, GroupKind, Node, NodeKind, Quantifier};

/// The state of the group that a back reference means, when the reference is reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Referent {
    /// Every way there passes through the group first, in the same round of each repeat around both.
    Set,
    MaybeUnset,
    /// The reference stands inside the group.
    Open,
}

/// For each of the tree's references, what is known of its group.
pub(crate) fn referents(ast: &Ast) -> Vec<Referent> {
    let mut walk = Walk {
        ast,
        states: vec![Referent::MaybeUnset; ast.group_count],
        set_groups: Vec::new(),
        referents: vec![Referent::MaybeUnset; ast.references.len()],
    };
    walk.node(&ast.root);
    walk.referents
}

struct Walk<'a> {
    ast: &'a Ast,
    /// By group, at the node being visited.
    states: Vec<Referent>,
    /// The groups that are set, in the order in which they became so.
    set_groups: Vec<usize>,
    referents: Vec<Referent>,
}

impl Walk<'_> {
    fn node(&mut self, node: &Node) {
        match &node.kind {
            NodeKind::BackReference { to, .. } => {
                if let [group] = *self.ast.groups(*to) {
                    self.referents[*to] = self.states[group];
                }
            }
            NodeKind::Group(GroupKind::Capture(number), body) => {
                self.states[*number] = Referent::Open;
                self.node(body);
                self.states[*number] = Referent::Set;
                self.set_groups.push(*number);
            }
            // It may be matched from right to left, so none of its parts can count on another.
            NodeKind::Group(GroupKind::Look(look), body) if look.is_behind() => {
                self.unordered(body);
            }
            NodeKind::Group(GroupKind::Look(look), body) if look.is_negative() => {
                self.optional(body);
            }
            NodeKind::Repeat(quantifier, body) if quantifier.min == 0 => self.optional(body),
            NodeKind::Alternation(_) | NodeKind::Conditional(_) => {
                node.children().for_each(|child| self.optional(child));
            }
            _ => node.children().for_each(|child| self.node(child)),
        }
    }

    /// Visits a node that some matches pass by.
    fn optional(&mut self, node: &Node) {
        let set_before = self.set_groups.len();
        self.node(node);
        for group in self.set_groups.drain(set_before..) {
            self.states[group] = Referent::MaybeUnset;
        }
    }

    fn unordered(&mut self, node: &Node) {
        match &node.kind {
            NodeKind::BackReference { .. } => self.node(node),
            NodeKind::Group(GroupKind::Capture(number), body) => {
                self.states[*number] = Referent::Open;
                self.unordered(body);
                self.states[*number] = Referent::MaybeUnset;
            }
            _ => node.children().for_each(|child| self.unordered(child)),
        }
    }
}

/// Whether a later round of a repeat can skip a group. Most flavors leave it as it was then, but not all.
pub(crate) fn may_skip_group(quantifier: Quantifier, body: &Node) -> bool {
    let skips_group = |kind: &NodeKind| match kind {
        NodeKind::Alternation(branches) => branches
            .iter()
            .any(|branch| branch.has(NodeKind::is_capture)),
        NodeKind::Repeat(inner, body) => inner.min == 0 && body.has(NodeKind::is_capture),
        _ => false,
    };
    quantifier.max != Some(1) && body.has(skips_group)
}
