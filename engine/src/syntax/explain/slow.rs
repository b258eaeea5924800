//! Finds the places where a pattern can be slow.
//!
//! The matchers take linear time unless a pattern has back references, group conditions or recursion. A repeat
//! that can divide a text in many ways is reported in either case, but only with those is it dangerous here.

use std::ops::Range;

use crate::charset::CharSet;
use crate::syntax::ast::{Ast, Condition, Greed, GroupKind, Node, NodeKind, Quantifier};
use crate::syntax::measure::{EdgeChars, FixedPrefix, Widths};

/// Past this many rounds, counted repeats can make much work at each position.
const MANY_ROUNDS: u64 = 10_000;

/// Alternatives are compared in pairs; a longer list is a list of keywords.
const MAX_COMPARED_BRANCHES: usize = 64;

/// A piece of a pattern that can make searching slow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The bytes of the pattern that it is about.
    pub span: Range<usize>,
    /// Why, and what to do, in one line.
    pub text: String,
}

impl Warning {
    fn new(node: &Node, text: impl Into<String>) -> Self {
        Self {
            span: node.span.clone(),
            text: text.into(),
        }
    }
}

pub(super) fn warnings(ast: &Ast) -> Vec<Warning> {
    let reads_captures = |kind: &NodeKind| match kind {
        NodeKind::Conditional(conditional) => {
            matches!(conditional.condition, Condition::GroupSet(_))
        }
        _ => kind.is_back_reference(),
    };
    // If what matches depends on earlier captures, failures cannot be remembered by position alone.
    let cost_of_ambiguity = if ast.root.has(reads_captures) {
        "with the pattern's references to groups, a failing search can be very slow"
    } else {
        "that is slow here, and takes exponential time in most other engines"
    };
    let mut warnings = Vec::new();
    check_repeats(&ast.root, 1, cost_of_ambiguity, &mut warnings);
    warnings.extend(check_unanchored_reference(ast));
    warnings
}

/// `rounds` is the product of the counts around `node`. Nothing inside a slow repeat gets a warning of its own.
fn check_repeats(
    node: &Node,
    mut rounds: u64,
    cost_of_ambiguity: &str,
    warnings: &mut Vec<Warning>,
) {
    if let NodeKind::Repeat(quantifier, body) = &node.kind {
        rounds *= u64::from(quantifier.max.unwrap_or(quantifier.min).max(1));
        if rounds > MANY_ROUNDS {
            let text = format!(
                "the counts come to {rounds} rounds, each of which may be tried at every position"
            );
            warnings.push(Warning::new(node, text));
            return;
        }
        if gives_back_without_bound(*quantifier)
            && is_ambiguous(body, &[EdgeChars::first_of(body).chars])
        {
            let text = format!(
                "this repeat can divide the same text in many ways: {cost_of_ambiguity}; \
                 make the inner part possessive or atomic"
            );
            warnings.push(Warning::new(node, text));
            return;
        }
    }
    for child in node.children() {
        check_repeats(child, rounds, cost_of_ambiguity, warnings);
    }
}

/// A reference to a group that can run to the end of the line, from any start.
fn check_unanchored_reference(ast: &Ast) -> Option<Warning> {
    const TEXT: &str = "the group can have any length and start anywhere, so long lines are slow to search; \
        anchor the pattern or bound the group";
    if is_anchored(&ast.root) {
        return None;
    }
    let widths = Widths::of(ast);
    let is_unbounded = |&group: &usize| widths.of_group(group).max.is_none();
    let reference = ast.root.find(|kind| match kind {
        NodeKind::BackReference { to, .. } => ast.groups(*to).iter().any(is_unbounded),
        _ => false,
    })?;
    Some(Warning::new(reference, TEXT))
}

fn gives_back_without_bound(quantifier: Quantifier) -> bool {
    quantifier.max.is_none() && quantifier.greed != Greed::Possessive
}

/// Whether a round of a repeat, which ends in `node`, may as well take a member of each set that comes `next`.
fn is_ambiguous(node: &Node, next: &[CharSet]) -> bool {
    match &node.kind {
        NodeKind::Repeat(quantifier, body) if quantifier.greed != Greed::Possessive => {
            let may_go_on = quantifier.is_variable() && quantifier.max != Some(1);
            let takes_each = || {
                let starts = EdgeChars::first_of(body).chars;
                next.iter().all(|set| starts.intersects(set))
            };
            (may_go_on && takes_each()) || is_ambiguous(body, next)
        }
        NodeKind::Group(
            GroupKind::Capture(_) | GroupKind::NonCapturing(_) | GroupKind::BranchReset,
            body,
        ) => is_ambiguous(body, next),
        NodeKind::Concat(parts) => is_ambiguous_sequence(parts, next),
        NodeKind::Alternation(branches) => {
            share_a_text(branches) || branches.iter().any(|branch| is_ambiguous(branch, next))
        }
        _ => false,
    }
}

fn is_ambiguous_sequence(parts: &[Node], next: &[CharSet]) -> bool {
    // The round may end in the last part that it requires, or in any after that.
    let is_required = |part: &Node| !EdgeChars::first_of(part).may_be_empty;
    let last_required = parts.iter().rposition(is_required).unwrap_or(0);
    if parts[last_required..]
        .iter()
        .any(|part| is_ambiguous(part, next))
    {
        return true;
    }
    // The part before counts too if it can run over the required one, as in `(.*,)*`.
    let Some(before) = parts[..last_required].last() else {
        return false;
    };
    let mut next = next.to_vec();
    next.push(EdgeChars::first_of(&parts[last_required]).chars);
    is_ambiguous(before, &next)
}

/// Whether two of the branches can match the very same text.
fn share_a_text(branches: &[Node]) -> bool {
    let texts: Vec<_> = branches
        .iter()
        .take(MAX_COMPARED_BRANCHES)
        .map(FixedPrefix::of)
        .filter(|prefix| prefix.is_whole && !prefix.sets.is_empty())
        .collect();
    texts.iter().enumerate().any(|(index, later)| {
        let overlaps = |earlier: &FixedPrefix| {
            earlier.sets.len() == later.sets.len() && !earlier.excludes(later)
        };
        texts[..index].iter().any(overlaps)
    })
}

/// Whether a match can start only at some kind of place or with some text, rather than inside any run.
fn is_anchored(node: &Node) -> bool {
    match &node.kind {
        NodeKind::Repeat(quantifier, _) => quantifier.max.is_some(),
        NodeKind::Group(GroupKind::Look(_), _) => true,
        NodeKind::Group(_, body) => is_anchored(body),
        NodeKind::Concat(parts) => {
            let first = parts
                .iter()
                .find(|part| !matches!(part.kind, NodeKind::Flags(_)));
            first.is_none_or(is_anchored)
        }
        NodeKind::Alternation(branches) => branches.iter().all(is_anchored),
        _ => true,
    }
}
