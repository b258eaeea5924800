//! Where the GNU C library divides a match otherwise than the first backtracking path does. These rewrites change what
//! the groups capture, but never what is matched.

use crate::syntax::ast::{Node, NodeKind};
use crate::syntax::hir::EmptyRound;

/// Rewrites the tree, and returns the rule on empty rounds that goes with it.
pub(super) fn adapt(root: &mut Node) -> EmptyRound {
    try_empty_branches_second(root);
    // To a back reference, a group that is empty differs from one that is not set.
    if root.has(NodeKind::is_back_reference) {
        return EmptyRound::Ends;
    }
    // An empty round leaves a group as the round before it did, which is as if it had not run.
    require_no_empty_rounds(root);
    EmptyRound::Fails
}

/// `(|a)` prefers `a`.
fn try_empty_branches_second(node: &mut Node) {
    if let NodeKind::Alternation(branches) = &mut node.kind
        && let [first, second, ..] = &mut branches[..]
        && first.is_empty()
    {
        std::mem::swap(first, second);
    }
    node.children_mut().for_each(try_empty_branches_second);
}

/// Turns `(a*)+` into `(a*)*`. Returns whether `node` can match the empty string wherever it stands.
fn require_no_empty_rounds(node: &mut Node) -> bool {
    let empty_children: Vec<bool> = node.children_mut().map(require_no_empty_rounds).collect();
    match &mut node.kind {
        NodeKind::Repeat(quantifier, _) => {
            if empty_children == [true] && quantifier.is_variable() {
                quantifier.min = 0;
            }
            quantifier.min == 0 || empty_children == [true]
        }
        NodeKind::Alternation(_) => empty_children.contains(&true),
        NodeKind::Empty | NodeKind::Concat(_) | NodeKind::Group(..) => {
            !empty_children.contains(&false)
        }
        _ => false,
    }
}
