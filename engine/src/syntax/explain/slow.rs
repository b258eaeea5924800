//! Finds the places where a pattern can be slow.
//!
//! The matchers take linear time unless a pattern has back references, group conditions or recursion. A repeat
//! that can divide a text in many ways is reported in either case, but only with those is it dangerous here.

use super::Warning;
use crate::charset::CharSet;
use crate::syntax::ast::{Ast, Greed, Group, Kind, Node, Quantifier, Test};
use crate::syntax::edge::{Edge, Side, diverge, fixed_start};
use crate::syntax::width::Widths;

/// Past this many rounds, counted repeats can make much work at each position.
const MANY_ROUNDS: u64 = 10_000;

/// Alternatives are compared in pairs; a longer list is a list of keywords.
const MAX_COMPARED_BRANCHES: usize = 64;

pub(super) fn warnings(ast: &Ast) -> Vec<Warning> {
    let remembers = |kind: &Kind| match kind {
        Kind::Conditional(conditional) => matches!(conditional.test, Test::GroupSet(_)),
        kind => matches!(kind, Kind::BackReference { .. }),
    };
    let has_memory = ast.root.find(remembers).is_some();
    let mut review = Review {
        ast,
        widths: Widths::of(ast),
        has_memory,
        warnings: Vec::new(),
    };
    review.node(&ast.root, 1);
    review.rescanned_start();
    review.warnings
}

struct Review<'a> {
    ast: &'a Ast,
    widths: Widths<'a>,
    /// What matches depends on earlier captures, so failures cannot be remembered by position alone.
    has_memory: bool,
    warnings: Vec<Warning>,
}

impl Review<'_> {
    fn warn(&mut self, node: &Node, text: impl Into<String>) {
        self.warnings.push(Warning {
            span: node.span.clone(),
            text: text.into(),
        });
    }

    /// `rounds` is the product of the counts around `node`.
    fn node(&mut self, node: &Node, mut rounds: u64) {
        if let Kind::Repeat(quantifier, body) = &node.kind {
            rounds *= u64::from(quantifier.max.unwrap_or(quantifier.min).max(1));
            if rounds > MANY_ROUNDS {
                return self.warn(
                    node,
                    format!(
                        "the counts come to {rounds} rounds, each of which may be tried at every position"
                    ),
                );
            }
            if gives_back_without_bound(quantifier)
                && is_ambiguous(body, &[Edge::of(body, Side::Start).chars])
            {
                let cost = match self.has_memory {
                    true => {
                        "with the pattern's references to groups, a failing search can be very slow"
                    }
                    false => "that is slow here, and takes exponential time in most other engines",
                };
                let advice = "make the inner part possessive or atomic";
                return self.warn(
                    node,
                    format!("this repeat can divide the same text in many ways: {cost}; {advice}"),
                );
            }
        }
        node.children().for_each(|child| self.node(child, rounds));
    }

    /// A reference to a group that can run to the end of the line, from any start.
    fn rescanned_start(&mut self) {
        const WARNING: &str = "the group can have any length and start anywhere, so long lines are slow to search; \
            anchor the pattern or bound the group";
        let is_open = |&group: &usize| self.widths.group(group).max.is_none();
        let reads_open = |kind: &Kind| matches!(kind, Kind::BackReference { to, .. } if self.ast.groups(*to).iter().any(is_open));
        if !is_anchored(&self.ast.root)
            && let Some(reference) = self.ast.root.find(reads_open)
        {
            self.warn(reference, WARNING);
        }
    }
}

fn gives_back_without_bound(quantifier: &Quantifier) -> bool {
    quantifier.max.is_none() && quantifier.greed != Greed::Possessive
}

/// Whether a round of a repeat, which ends in `node`, may as well take a member of each set that comes `next`.
fn is_ambiguous(node: &Node, next: &[CharSet]) -> bool {
    match &node.kind {
        Kind::Repeat(quantifier, body) if quantifier.greed != Greed::Possessive => {
            let may_go_on = quantifier.max != Some(quantifier.min) && quantifier.max != Some(1);
            let takes_each = |starts: CharSet| next.iter().all(|set| starts.intersects(set));
            (may_go_on && takes_each(Edge::of(body, Side::Start).chars)) || is_ambiguous(body, next)
        }
        Kind::Group(Group::Capture(_) | Group::Plain(_) | Group::BranchReset, body) => {
            is_ambiguous(body, next)
        }
        Kind::Concat(parts) => {
            // An earlier part counts if it can also take the last thing that the round requires, as in `(.*,)*`.
            let mut required = parts
                .iter()
                .enumerate()
                .rev()
                .map(|(n, part)| (n, Edge::of(part, Side::Start)));
            let (last, edge) = required
                .find(|(_, edge)| !edge.may_be_empty)
                .unwrap_or_default();
            let overruns = |part| is_ambiguous(part, &[next, &[edge.chars]].concat());
            parts[last..].iter().any(|part| is_ambiguous(part, next))
                || parts[..last].last().is_some_and(overruns)
        }
        Kind::Alternation(branches) => {
            have_common_text(branches) || branches.iter().any(|branch| is_ambiguous(branch, next))
        }
        _ => false,
    }
}

fn have_common_text(branches: &[Node]) -> bool {
    let whole = |branch| {
        let mut sets = Vec::new();
        fixed_start(branch, &mut sets)
            .then_some(sets)
            .filter(|sets| !sets.is_empty())
    };
    let texts: Vec<_> = branches
        .iter()
        .take(MAX_COMPARED_BRANCHES)
        .filter_map(whole)
        .collect();
    texts.iter().enumerate().any(|(n, a)| {
        texts[..n]
            .iter()
            .any(|b| a.len() == b.len() && !diverge(a, b))
    })
}

/// Whether a match can start only at some kind of place or with some text, rather than inside any run.
fn is_anchored(node: &Node) -> bool {
    match &node.kind {
        Kind::Repeat(quantifier, _) => quantifier.max.is_some(),
        Kind::Group(Group::Look { .. }, _) => true,
        Kind::Group(_, body) => is_anchored(body),
        Kind::Concat(parts) => parts
            .iter()
            .find(|part| !matches!(part.kind, Kind::Setting(_)))
            .is_none_or(is_anchored),
        Kind::Alternation(branches) => branches.iter().all(is_anchored),
        _ => true,
    }
}
