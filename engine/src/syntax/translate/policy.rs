//! Decides whether the POSIX rules and backtracking order are sure to choose the same match and the same groups.
//!
//! They do in two cases. One is where the text leaves no choice: at every alternation and repeat, the next
//! characters rule out all ways but one. The other is a sequence of fixed-length parts and repeats of one character,
//! all greedy or all lazy. There the later of two matches' boundaries, taken one by one, make a match too, so the first
//! that backtracking finds is also the longest. A pattern may be a stretch of the first kind and then one of the
//! second.
//!
//! The test is cautious: it may see a disagreement where there is none, but never the reverse.

use crate::syntax::ast::{Ast, Greed, GroupKind, Node, NodeKind, Span};
use crate::syntax::hir::Policy;
use crate::syntax::measure::{EdgeChars, FixedPrefix, Width, Widths, may_skip_group};

/// Alternatives are compared in pairs, so more would take too long.
const MAX_BRANCHES: usize = 2_000;

/// Given a pattern that runs under a POSIX policy, finds the part on which backtracking might disagree.
pub(super) fn disagreement(ast: &Ast, policy: Policy) -> Option<Span> {
    let greed = if policy == Policy::Shortest {
        Greed::Lazy
    } else {
        Greed::Greedy
    };
    let finder = ChoiceFinder {
        widths: Widths::of(ast),
        greed,
    };
    let parts = flatten(&ast.root);
    let choice = finder.first_choice(&parts, &EdgeChars::EMPTY)?;
    let has_other_preference = ast.root.has(|kind| match kind {
        NodeKind::Repeat(quantifier, _) => !quantifier.exact && quantifier.greed != greed,
        NodeKind::Alternation(_) => greed == Greed::Lazy,
        _ => false,
    });
    let rest_is_simple = parts[choice.part..]
        .iter()
        .all(|part| finder.is_fixed_or_run(part));
    (has_other_preference || !rest_is_simple).then_some(choice.span)
}

/// The parts of a sequence, through the groups around them.
fn flatten(node: &Node) -> Vec<&Node> {
    fn append<'a>(node: &'a Node, parts: &mut Vec<&'a Node>) {
        match &node.kind {
            NodeKind::Concat(inner) => inner.iter().for_each(|part| append(part, parts)),
            NodeKind::Group(GroupKind::Capture(_) | GroupKind::NonCapturing(_), body) => {
                append(body, parts);
            }
            _ => parts.push(node),
        }
    }
    let mut parts = Vec::new();
    append(node, &mut parts);
    parts
}

/// An alternation or a repeat that some text lets go on in more than one way.
struct Choice {
    /// The index of the part of the sequence that it is in.
    part: usize,
    span: Span,
}

/// What is compared of two alternatives.
struct Branch {
    prefix: FixedPrefix,
    width: Width,
}

/// In its methods, `after` is what follows a part. If that may be empty, the match may end there.
struct ChoiceFinder<'a> {
    widths: Widths<'a>,
    /// The kind of repeat that agrees with the policy.
    greed: Greed,
}

impl ChoiceFinder<'_> {
    fn first_choice(&self, parts: &[&Node], after: &EdgeChars) -> Option<Choice> {
        let mut after = after.clone();
        let mut first = None;
        for (part, node) in parts.iter().enumerate().rev() {
            if let Some(span) = self.choice_in_part(node, &after) {
                first = Some(Choice { part, span });
            }
            after = EdgeChars::first_of(node).then(&after);
        }
        first
    }

    fn choice_inside(&self, node: &Node, after: &EdgeChars) -> Option<Span> {
        Some(self.first_choice(&flatten(node), after)?.span)
    }

    fn choice_in_part(&self, node: &Node, after: &EdgeChars) -> Option<Span> {
        match &node.kind {
            NodeKind::Alternation(branches) if !self.are_distinct(branches, after) => {
                Some(node.span.clone())
            }
            NodeKind::Alternation(branches) => branches
                .iter()
                .find_map(|branch| self.choice_inside(branch, after)),
            NodeKind::Repeat(quantifier, body) => {
                let round = EdgeChars::first_of(body);
                let may_stop_or_go_on = round.chars.intersects(&after.chars)
                    || (after.may_be_empty && quantifier.greed != self.greed);
                let has_choice = quantifier.is_variable() && may_stop_or_go_on;
                if has_choice || round.may_be_empty || may_skip_group(*quantifier, body) {
                    Some(node.span.clone())
                } else if quantifier.max == Some(1) {
                    self.choice_inside(body, after)
                } else {
                    self.choice_inside(body, &after.or(&round))
                }
            }
            _ => None,
        }
    }

    /// Whether at most one branch can lead to a match, or else the first is sure to be the one preferred.
    fn are_distinct(&self, nodes: &[Node], after: &EdgeChars) -> bool {
        if nodes.len() > MAX_BRANCHES {
            return false;
        }
        let branches: Vec<_> = nodes.iter().map(|node| self.branch(node, after)).collect();
        let ends_the_match = after.may_be_empty && after.chars.is_empty();
        branches.iter().enumerate().all(|(index, later)| {
            branches[..index].iter().all(|earlier| {
                earlier.prefix.excludes(&later.prefix)
                    || (ends_the_match && self.is_preferred(earlier.width, later.width))
            })
        })
    }

    fn branch(&self, node: &Node, after: &EdgeChars) -> Branch {
        let mut prefix = FixedPrefix::of(node);
        if prefix.is_whole && !after.may_be_empty {
            prefix.sets.push(after.chars.clone());
        }
        Branch {
            prefix,
            width: self.widths.of_node(node),
        }
    }

    /// Whether the policy likes every match of width `ours` at least as well as any of width `theirs`.
    fn is_preferred(&self, ours: Width, theirs: Width) -> bool {
        match self.greed {
            Greed::Lazy => ours.max.is_some_and(|max| max <= theirs.min),
            _ => theirs.max.is_some_and(|max| max <= ours.min),
        }
    }

    /// Whether a part has a fixed length, or repeats one character.
    fn is_fixed_or_run(&self, node: &Node) -> bool {
        match &node.kind {
            NodeKind::Repeat(quantifier, body) if self.widths.of_node(body).min == 1 => {
                self.is_fixed(body) && !may_skip_group(*quantifier, body)
            }
            _ => self.is_fixed(node),
        }
    }

    fn is_fixed(&self, node: &Node) -> bool {
        let may_capture_differently = |kind: &NodeKind| match kind {
            NodeKind::Repeat(quantifier, body) => {
                self.widths.of_node(body).min == 0 || may_skip_group(*quantifier, body)
            }
            _ => kind.is_back_reference(),
        };
        node.kind.is_look_around()
            || (self.widths.of_node(node).is_fixed() && !node.has(may_capture_differently))
    }
}
