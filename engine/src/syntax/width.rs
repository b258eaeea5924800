//! How many characters a part of a pattern can match. The flavors' rules for look-behind, repeats and recursion
//! are stated in these terms.

use super::ast::{Ast, Group, Kind, Node, Test};
use super::hir::Fold;

/// The least and the greatest number of characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Width {
    pub min: u64,
    pub max: Option<u64>,
}

impl Width {
    const ZERO: Self = Self::exactly(0);
    const ANY: Self = Self { min: 0, max: None };
    /// Of a group that calls itself whichever way it goes.
    const ENDLESS: Self = Self {
        min: u64::MAX,
        max: None,
    };

    const fn exactly(count: u64) -> Self {
        Self {
            min: count,
            max: Some(count),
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
}

/// The widths of a pattern's groups, from which that of any node follows.
pub(crate) struct Widths<'a> {
    ast: &'a Ast,
    groups: Vec<Width>,
    /// Whether references were followed to their ends. If not, some groups seem wider than they are.
    pub is_exact: bool,
}

impl<'a> Widths<'a> {
    /// A round settles each group that refers only to settled ones. Following references instead
    /// would recurse as deeply as their chains are long.
    const MAX_ROUNDS: usize = 32;

    pub fn of(ast: &'a Ast) -> Self {
        let mut widths = Self {
            ast,
            groups: Vec::new(),
            is_exact: ast.references.is_empty(),
        };
        for _ in 0..Self::MAX_ROUNDS {
            if widths.is_exact {
                break;
            }
            widths.groups.resize(ast.group_count, Width::ENDLESS);
            let before = widths.groups.clone();
            widths.settle();
            widths.is_exact = widths.groups == before;
        }
        widths
    }

    fn settle(&mut self) {
        let mut found = vec![None; self.groups.len()];
        found[0] = Some(self.each(&self.ast.root, &mut |node, width| {
            if let Kind::Group(Group::Capture(index), _) = node.kind {
                found[index].get_or_insert(width);
            }
        }));
        for (known, found) in self.groups.iter_mut().zip(found) {
            *known = found.unwrap_or(*known);
        }
    }

    /// The width of a group, in a pattern that has references.
    pub fn group(&self, index: usize) -> Width {
        self.groups[index]
    }

    pub fn node(&self, node: &Node) -> Width {
        self.each(node, &mut |_, _| {})
    }

    /// Measures `node`, and tells `seen` the width of every node inside it as well, inner ones first.
    pub fn each<'n>(&self, node: &'n Node, seen: &mut dyn FnMut(&'n Node, Width)) -> Width {
        let width = self.combine(node, &mut |child| self.each(child, seen));
        seen(node, width);
        width
    }

    fn combine<'n>(&self, node: &'n Node, inner: &mut dyn FnMut(&'n Node) -> Width) -> Width {
        match &node.kind {
            Kind::Empty | Kind::Setting(_) | Kind::Assertion(_) | Kind::KeepOut | Kind::Verb(_) => {
                Width::ZERO
            }
            Kind::Text {
                fold: Fold::Full,
                text,
            } => Width {
                min: 1,
                max: Some(3 * text.chars().count() as u64),
            },
            Kind::Text { text, .. } => Width::exactly(text.chars().count() as u64),
            Kind::Set(set) => Width {
                min: 1,
                max: Some(if set.sequences.is_empty() { 1 } else { 3 }),
            },
            Kind::Grapheme => Width { min: 1, max: None },
            Kind::Concat(parts) => parts.iter().map(inner).fold(Width::ZERO, Width::then),
            Kind::Alternation(branches) => branches
                .iter()
                .map(inner)
                .reduce(Width::or)
                .unwrap_or(Width::ZERO),
            Kind::Repeat(quantifier, body) => {
                let body = inner(body);
                let max = match (body.max, quantifier.max) {
                    (Some(0), _) | (_, Some(0)) => Some(0),
                    (width, count) => width
                        .zip(count)
                        .map(|(width, count)| width.saturating_mul(count.into())),
                };
                Width {
                    min: body.min.saturating_mul(quantifier.min.into()),
                    max,
                }
            }
            Kind::Group(group, body) => match (group, inner(body)) {
                (Group::Look { .. } | Group::Stopper, _) => Width::ZERO,
                (Group::Absent | Group::AbsentIn, _) => Width::ANY,
                (_, width) => width,
            },
            Kind::Abbreviation(_, body) => self.node(body),
            Kind::BackReference { to, .. } => {
                let width = self
                    .ast
                    .groups(*to)
                    .iter()
                    .map(|&group| self.groups[group])
                    .reduce(Width::or);
                width
                    .filter(|width| !width.is_endless())
                    .unwrap_or(Width::ANY)
            }
            Kind::Call(to) => self
                .ast
                .groups(*to)
                .first()
                .map_or(Width::ANY, |&group| self.groups[group]),
            Kind::Conditional(conditional) => {
                let test = if let Test::Matches(test) = &conditional.test {
                    inner(test)
                } else {
                    Width::ZERO
                };
                let yes = test.then(inner(&conditional.yes));
                let no = conditional.no.as_ref().map_or(Width::ZERO, inner);
                if matches!(conditional.test, Test::Define) {
                    Width::ZERO
                } else {
                    yes.or(no)
                }
            }
        }
    }
}
