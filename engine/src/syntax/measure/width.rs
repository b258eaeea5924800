//! How many characters a part of a pattern can match. The flavors' rules for look-behind, repeats and recursion
//! are stated in these terms.

use crate::syntax::ast::{Ast, Condition, Conditional, GroupKind, Node, NodeKind, Quantifier};
use crate::syntax::hir::Fold;

/// Under full case folding, one character stands for at most this many.
const LONGEST_FOLDING: u64 = 3;

/// The least and the greatest number of characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Width {
    pub min: u64,
    pub max: Option<u64>,
}

impl Width {
    pub const ANY: Self = Self { min: 0, max: None };
    const ZERO: Self = Self::between(0, 0);
    /// Of a group that calls itself whichever way it goes.
    const ENDLESS: Self = Self {
        min: u64::MAX,
        max: None,
    };

    const fn between(min: u64, max: u64) -> Self {
        Self {
            min,
            max: Some(max),
        }
    }

    pub fn is_fixed(self) -> bool {
        self.max == Some(self.min)
    }

    pub fn is_endless(self) -> bool {
        self == Self::ENDLESS
    }

    fn then(self, next: Self) -> Self {
        Self {
            min: self.min.saturating_add(next.min),
            max: self.max.zip(next.max).map(|(a, b)| a.saturating_add(b)),
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.zip(other.max).map(|(a, b)| a.max(b)),
        }
    }

    fn repeated(self, quantifier: Quantifier) -> Self {
        let max = match (self.max, quantifier.max) {
            (Some(0), _) | (_, Some(0)) => Some(0),
            (Some(width), Some(count)) => Some(width.saturating_mul(count.into())),
            _ => None,
        };
        Self {
            min: self.min.saturating_mul(quantifier.min.into()),
            max,
        }
    }
}

/// The widths of a pattern's groups, from which that of any node follows.
///
/// Groups refer to each other, so their widths are a fixed point. Every group starts out as endless, and each pass over
/// the tree settles those that refer only to settled ones. Following references instead would recurse as deeply as
/// their chains are long.
pub(crate) struct Widths<'a> {
    ast: &'a Ast,
    /// Empty if the pattern has no references, since nothing asks then.
    groups: Vec<Width>,
    is_exact: bool,
}

impl<'a> Widths<'a> {
    /// Keeps the time linear in the pattern.
    const MAX_PASSES: usize = 32;

    pub fn of(ast: &'a Ast) -> Self {
        let mut widths = Self {
            ast,
            groups: Vec::new(),
            is_exact: true,
        };
        if ast.references.is_empty() {
            return widths;
        }
        widths.groups = vec![Width::ENDLESS; ast.group_count];
        for _ in 0..Self::MAX_PASSES {
            let next = widths.measure_groups();
            widths.is_exact = next == widths.groups;
            widths.groups = next;
            if widths.is_exact {
                break;
            }
        }
        widths
    }

    /// After a branch reset several groups share a number, and a call goes to the first.
    fn measure_groups(&self) -> Vec<Width> {
        let mut found = vec![None; self.groups.len()];
        let whole = self.measure_each(&self.ast.root, &mut |node, width| {
            if let NodeKind::Group(GroupKind::Capture(number), _) = node.kind {
                found[number].get_or_insert(width);
            }
        });
        found[0] = Some(whole);
        found
            .into_iter()
            .map(|width| width.unwrap_or(Width::ENDLESS))
            .collect()
    }

    /// Whether references were followed to their ends. If not, some groups seem wider than they are.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// The width of a group, in a pattern that has references.
    pub fn of_group(&self, number: usize) -> Width {
        self.groups[number]
    }

    pub fn of_node(&self, node: &Node) -> Width {
        self.measure_each(node, &mut |_, _| {})
    }

    /// Measures `node`, and tells `report` the width of every node inside it as well, inner ones first.
    pub fn measure_each<'n>(
        &self,
        node: &'n Node,
        report: &mut dyn FnMut(&'n Node, Width),
    ) -> Width {
        let width = self.combine(node, &mut |child| self.measure_each(child, report));
        report(node, width);
        width
    }

    /// The width of `node`, given a way to measure its children.
    fn combine<'n>(&self, node: &'n Node, measure: &mut dyn FnMut(&'n Node) -> Width) -> Width {
        match &node.kind {
            NodeKind::Empty
            | NodeKind::Flags(_)
            | NodeKind::Assertion(_)
            | NodeKind::KeepOut
            | NodeKind::MatchEnd
            | NodeKind::Verb(_) => Width::ZERO,
            NodeKind::Text { text, fold } => {
                let count = text.chars().count() as u64;
                match fold {
                    Fold::Full => Width::between(1, LONGEST_FOLDING * count),
                    _ => Width::between(count, count),
                }
            }
            NodeKind::Class(class) if class.sequences.is_empty() => Width::between(1, 1),
            NodeKind::Class(_) => Width::between(1, LONGEST_FOLDING),
            NodeKind::Grapheme => Width { min: 1, max: None },
            NodeKind::Concat(parts) => parts.iter().map(measure).fold(Width::ZERO, Width::then),
            NodeKind::Alternation(branches) => branches
                .iter()
                .map(measure)
                .reduce(Width::or)
                .unwrap_or(Width::ZERO),
            NodeKind::Repeat(quantifier, body) => measure(body).repeated(*quantifier),
            NodeKind::Group(kind, body) => {
                let body = measure(body);
                match kind {
                    GroupKind::Look(_) | GroupKind::AbsentStopper => Width::ZERO,
                    GroupKind::Absent | GroupKind::AbsentExpression => Width::ANY,
                    _ => body,
                }
            }
            NodeKind::Abbreviation { expansion, .. } => self.of_node(expansion),
            NodeKind::BackReference { to, .. } => {
                let groups = self.ast.groups(*to).iter().map(|&group| self.groups[group]);
                match groups.reduce(Width::or) {
                    Some(width) if !width.is_endless() => width,
                    _ => Width::ANY,
                }
            }
            NodeKind::Call(to) => match self.ast.groups(*to).first() {
                Some(&group) => self.groups[group],
                None => Width::ANY,
            },
            NodeKind::Conditional(conditional) => {
                let Conditional { condition, yes, no } = &**conditional;
                let consumed_by_test = match condition {
                    Condition::Matches(test) => measure(test),
                    _ => Width::ZERO,
                };
                let yes = consumed_by_test.then(measure(yes));
                let no = no.as_ref().map_or(Width::ZERO, measure);
                match condition {
                    Condition::Define => Width::ZERO,
                    _ => yes.or(no),
                }
            }
        }
    }
}
