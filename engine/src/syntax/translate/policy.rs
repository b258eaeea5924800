//! Decides whether the POSIX rules and backtracking order are sure to choose the same match and the same groups.
//!
//! They do in two cases. One is where the text leaves no choice: at every alternation and repeat, the next
//! characters rule out all ways but one. The other is a row of fixed-length parts and repeats of one character, all
//! greedy or all lazy. There the later of two matches' boundaries, taken one by one, make a match too, so the first
//! that backtracking finds is also the longest. A pattern may be a stretch of the first kind and then one of the
//! second.

use crate::charset::CharSet;
use crate::syntax::ast::{Ast, Greed, Group, Kind, Node, Quantifier, Span};
use crate::syntax::edge::{Edge, Side, diverge, fixed_start};
use crate::syntax::hir::Policy;
use crate::syntax::width::{Width, Widths};

pub(super) const REASON: &str =
    "`are` picks the longest or shortest match, other flavors the first, and here those may differ";

/// Alternatives are compared in pairs.
const MAX_BRANCHES: usize = 2_000;

/// Given a pattern in `are` and its policy, finds the part on which backtracking might disagree.
pub(super) fn check(ast: &Ast, policy: Policy) -> Result<(), Span> {
    let greed = if policy == Policy::Shortest {
        Greed::Lazy
    } else {
        Greed::Greedy
    };
    let judge = Judge {
        widths: Widths::of(ast),
        greed,
    };
    let mut row = Vec::new();
    flatten(&ast.root, &mut row);
    let Some((first_open, open)) = judge.first_open(&row, &Edge::EMPTY) else {
        return Ok(());
    };
    let has_other_preference = |kind: &Kind| match kind {
        Kind::Repeat(quantifier, _) => !quantifier.exact && quantifier.greed != greed,
        Kind::Alternation(_) => greed == Greed::Lazy,
        _ => false,
    };
    let is_flat = row[first_open..].iter().all(|part| judge.is_flat(part));
    if is_flat && ast.root.find(has_other_preference).is_none() {
        Ok(())
    } else {
        Err(open)
    }
}

/// Lists the parts of a sequence, through the groups around them.
fn flatten<'a>(node: &'a Node, row: &mut Vec<&'a Node>) {
    match &node.kind {
        Kind::Concat(parts) => parts.iter().for_each(|part| flatten(part, row)),
        Kind::Group(Group::Capture(_) | Group::Plain(_), body) => flatten(body, row),
        _ => row.push(node),
    }
}

struct Judge<'a> {
    widths: Widths<'a>,
    /// The kind of repeat that agrees with the policy.
    greed: Greed,
}

impl Judge<'_> {
    /// The first part of a row that the text can leave a choice in, and the place of that choice. `after` is what
    /// follows the row; if that may be empty, the match may end there.
    fn first_open(&self, row: &[&Node], after: &Edge) -> Option<(usize, Span)> {
        let (mut after, mut first) = (after.clone(), None);
        for (index, part) in row.iter().enumerate().rev() {
            first = self
                .open_choice(part, &after)
                .map(|span| (index, span))
                .or(first);
            after = Edge::of(part, Side::Start).then(&after);
        }
        first
    }

    fn open_inside(&self, node: &Node, after: &Edge) -> Option<Span> {
        let mut row = Vec::new();
        flatten(node, &mut row);
        self.first_open(&row, after).map(|(_, span)| span)
    }

    fn open_choice(&self, node: &Node, after: &Edge) -> Option<Span> {
        match &node.kind {
            Kind::Alternation(branches) if !self.are_distinct(branches, after) => {
                Some(node.span.clone())
            }
            Kind::Alternation(branches) => branches
                .iter()
                .find_map(|branch| self.open_inside(branch, after)),
            Kind::Repeat(quantifier, body) => {
                let round = Edge::of(body, Side::Start);
                let has_choice = quantifier.max != Some(quantifier.min);
                let is_open = round.chars.intersects(&after.chars)
                    || (after.may_be_empty && quantifier.greed != self.greed);
                if round.may_be_empty || (has_choice && is_open) || forgets_groups(quantifier, body)
                {
                    return Some(node.span.clone());
                }
                self.open_inside(
                    body,
                    &if quantifier.max == Some(1) {
                        after.clone()
                    } else {
                        after.or(&round)
                    },
                )
            }
            _ => None,
        }
    }

    /// Whether at most one branch can lead to a match, or else the first is sure to be the one preferred.
    fn are_distinct(&self, branches: &[Node], after: &Edge) -> bool {
        let start = |branch| {
            let mut sets: Vec<CharSet> = Vec::new();
            if fixed_start(branch, &mut sets) && !after.may_be_empty {
                sets.push(after.chars.clone());
            }
            (sets, self.widths.node(branch))
        };
        let starts: Vec<_> = branches.iter().map(start).collect();
        let is_last = after.may_be_empty && after.chars.is_empty();
        let is_distinct = |(n, (later, later_width)): (usize, &(Vec<CharSet>, Width))| {
            starts[..n].iter().all(|(earlier, width)| {
                let (long, short) = if self.greed == Greed::Greedy {
                    (width, later_width)
                } else {
                    (later_width, width)
                };
                diverge(earlier, later) || (is_last && short.max.is_some_and(|max| max <= long.min))
            })
        };
        branches.len() <= MAX_BRANCHES && starts.iter().enumerate().all(is_distinct)
    }

    fn is_flat(&self, node: &Node) -> bool {
        let is_fixed = |node: &Node| {
            let is_unsure = |kind: &Kind| match kind {
                Kind::Repeat(quantifier, body) => {
                    self.widths.node(body).min == 0 || forgets_groups(quantifier, body)
                }
                kind => matches!(kind, Kind::BackReference { .. }),
            };
            matches!(node.kind, Kind::Group(Group::Look { .. }, _))
                || (self.widths.node(node).is_fixed() && node.find(is_unsure).is_none())
        };
        match &node.kind {
            Kind::Repeat(quantifier, body) if self.widths.node(body).min == 1 => {
                is_fixed(body) && !forgets_groups(quantifier, body)
            }
            _ => is_fixed(node),
        }
    }
}

/// Whether a round can skip a group, which backtracking leaves as it was and the POSIX rules unset.
fn forgets_groups(quantifier: &Quantifier, body: &Node) -> bool {
    let skips = |node: &Node| {
        matches!(
            node.kind,
            Kind::Alternation(_) | Kind::Repeat(Quantifier { min: 0, .. }, _)
        ) && node.find(Kind::is_capture).is_some()
    };
    quantifier.max != Some(1)
        && body
            .find_map(&mut |node| skips(node).then_some(()))
            .is_some()
}
