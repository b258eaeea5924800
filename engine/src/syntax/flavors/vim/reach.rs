//! The number in `\@123<=`, which says how many bytes a look-behind may reach back.
//!
//! Each part of the look-behind is cut down to what it could take if all the others took their least. That is exact
//! unless several parts can grow at once, or a class takes a character of several bytes.

use crate::charset::CharSet;
use crate::syntax::ast::{GroupKind, NamedClass, Node, NodeKind};

pub(super) fn limit(body: &mut Node, bytes: u32) {
    // In an earlier line, Vim counts from the end of that line.
    if !body.has(NodeKind::names_line_feed) {
        confine(body, bytes);
    }
}

fn confine(node: &mut Node, bytes: u32) {
    let Some(slack) = bytes.checked_sub(fewest_bytes(node)) else {
        let span = node.span.clone();
        let never = NodeKind::class(NamedClass::new(
            "nothing, since this is too long",
            CharSet::empty(),
        ));
        *node = NodeKind::Concat(vec![never.at(span.clone()), node.take()]).at(span);
        return;
    };
    match &mut node.kind {
        NodeKind::Alternation(branches) => {
            for branch in branches {
                confine(branch, bytes);
            }
        }
        NodeKind::Repeat(quantifier, round) => {
            let round_bytes = fewest_bytes(round);
            if let Some(most) = bytes.checked_div(round_bytes) {
                quantifier.max = Some(quantifier.max.map_or(most, |max| max.min(most)));
            }
            confine(round, round_bytes.saturating_add(slack).min(bytes));
        }
        NodeKind::Group(GroupKind::Look(_), _) => {}
        _ => {
            for part in node.children_mut() {
                confine(part, fewest_bytes(part) + slack);
            }
        }
    }
}

fn fewest_bytes(node: &Node) -> u32 {
    match &node.kind {
        NodeKind::Text { text, .. } => text.len() as u32,
        NodeKind::Class(_) => 1,
        NodeKind::Alternation(branches) => branches.iter().map(fewest_bytes).min().unwrap_or(0),
        NodeKind::Repeat(quantifier, round) => fewest_bytes(round).saturating_mul(quantifier.min),
        NodeKind::Group(GroupKind::Look(_), _) => 0,
        _ => node
            .children()
            .map(fewest_bytes)
            .fold(0, u32::saturating_add),
    }
}
