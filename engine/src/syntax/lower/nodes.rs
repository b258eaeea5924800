//! Turns each kind of node into its simple form.

use std::collections::BTreeSet;
use std::mem;

use super::absent::confine;
use super::probes::{self, Item, ItemKind};
use crate::charset::CharSet;
use crate::syntax::ast::{
    self, Ast, Class, Conditional, Greed, GroupKind, Node, NodeKind, Quantifier, Reference,
    ReferenceId,
};
use crate::syntax::caseless;
use crate::syntax::hir::{self, BackReference, EmptyRound, Fold, Hir, LookBehind, Repeat};
use crate::syntax::measure::{Referent, may_skip_group, referents};
use crate::syntax::semantics::Semantics;

pub(super) struct Lowering<'a> {
    references: Vec<Reference>,
    /// By reference. Empty in a flavor where it makes no difference.
    referents: Vec<Referent>,
    semantics: &'a Semantics,
    /// The group after the user's, which holds the position of `\ze`.
    end_group: usize,
    /// Inside a look-behind that is matched from right to left.
    is_backwards: bool,
    /// Inside any look-behind.
    is_behind: bool,
    /// While the pattern is traced: the items that have been given probes.
    pub items: Option<Vec<Item>>,
}

impl<'a> Lowering<'a> {
    /// Takes the references out of `ast`.
    pub fn new(ast: &mut Ast, semantics: &'a Semantics) -> Self {
        Self {
            referents: if semantics.unset_group_is_empty {
                referents(ast)
            } else {
                Vec::new()
            },
            references: mem::take(&mut ast.references),
            semantics,
            end_group: ast.group_count,
            is_backwards: false,
            is_behind: false,
            items: None,
        }
    }

    pub fn node(&mut self, node: Node) -> Hir {
        let (Some(kind), Some(items)) = (ItemKind::of(&node.kind), &mut self.items) else {
            return self.bare_node(node);
        };
        if node.span.is_empty() {
            return self.without_probes(node);
        }
        let item = Item {
            span: node.span.clone(),
            kind,
            is_behind: self.is_behind,
        };
        let [before, after] = probes::add(items, item);
        let body = if kind == ItemKind::LookAround {
            self.bare_node(node)
        } else {
            self.without_probes(node)
        };
        self.between(before, body, after)
    }

    fn without_probes(&mut self, node: Node) -> Hir {
        let items = self.items.take();
        let hir = self.bare_node(node);
        self.items = items;
        hir
    }

    fn bare_node(&mut self, node: Node) -> Hir {
        match node.kind {
            NodeKind::Empty | NodeKind::Flags(_) => Hir::Empty,
            NodeKind::Text {
                text,
                fold: Fold::Exact,
            } => Hir::Literal(text),
            NodeKind::Text { text, fold } => caseless::text(&text, fold),
            NodeKind::Class(class) => lower_class(&class),
            NodeKind::Concat(parts) => self.concat(parts),
            NodeKind::Alternation(branches) => self.alternation(branches),
            NodeKind::Repeat(quantifier, body) => self.repeat(quantifier, *body),
            NodeKind::Group(kind, body) => self.group(kind, *body),
            NodeKind::Abbreviation { expansion, .. } => self.node(*expansion),
            NodeKind::Assertion(assertion) => Hir::Assertion(assertion),
            NodeKind::BackReference { to, fold, level } => self.back_reference(to, fold, level),
            NodeKind::Call(to) => Hir::Call {
                group: self.take_groups(to).first().copied().unwrap_or(0),
                keeps_captures: self.semantics.calls_keep_captures,
            },
            NodeKind::Conditional(conditional) => self.conditional(*conditional),
            NodeKind::KeepOut => Hir::KeepOut,
            NodeKind::MatchEnd => Hir::empty_capture(self.end_group),
            NodeKind::Grapheme => Hir::Grapheme,
            NodeKind::Verb(verb) => Hir::Verb(verb),
        }
    }

    /// `body` in a sequence with a test at each end.
    pub fn between(&self, before: Hir, body: Hir, after: Hir) -> Hir {
        let mut parts = Vec::new();
        for part in [before, body, after] {
            self.append(&mut parts, part);
        }
        Hir::concat(parts)
    }

    /// Each reference belongs to one node, so its list need not be copied.
    fn take_groups(&mut self, reference: ReferenceId) -> Vec<usize> {
        mem::take(&mut self.references[reference].groups)
    }

    fn back_reference(&mut self, to: ReferenceId, fold: Fold, level: Option<i32>) -> Hir {
        let groups = self.take_groups(to);
        let reference = |groups| {
            Hir::BackReference(BackReference {
                groups,
                first_set_only: !self.semantics.tries_all_namesakes,
                fold,
                level,
            })
        };
        match self.referents.get(to) {
            None | Some(Referent::Set) => reference(groups),
            Some(Referent::Open) => Hir::Empty,
            Some(Referent::MaybeUnset) => Hir::Conditional {
                condition: hir::Condition::GroupSet(groups.clone()),
                yes: Box::new(reference(groups)),
                no: Box::new(Hir::Empty),
            },
        }
    }

    fn concat(&mut self, nodes: Vec<Node>) -> Hir {
        let mut parts = Vec::with_capacity(nodes.len());
        let mut absent = None;
        for node in nodes {
            if let NodeKind::Group(GroupKind::AbsentStopper, body) = node.kind {
                absent = if body.is_empty() {
                    None
                } else {
                    Some(self.without_probes(*body))
                };
                continue;
            }
            let mut part = self.node(node);
            if let Some(absent) = &absent {
                part = confine(part, absent);
            }
            self.append(&mut parts, part);
        }
        Hir::concat(parts)
    }

    /// Keeps a sequence flat, except under the POSIX rules, where its shape decides how a match is divided.
    fn append(&self, parts: &mut Vec<Hir>, part: Hir) {
        match (parts.last_mut(), part) {
            (_, Hir::Empty) => {}
            (Some(Hir::Literal(text)), Hir::Literal(more)) => text.push_str(&more),
            (_, Hir::Concat(inner)) if !self.semantics.is_posix || inner.iter().all(is_text) => {
                for part in inner {
                    self.append(parts, part);
                }
            }
            (_, part) => parts.push(part),
        }
    }

    fn alternation(&mut self, nodes: Vec<Node>) -> Hir {
        let mut branches = Vec::with_capacity(nodes.len());
        for node in nodes {
            match self.node(node) {
                // `(*THEN)` goes on with the next branch of the innermost alternation, so one that could hold it stays.
                Hir::Alternation(inner) if inner.iter().all(is_text) => branches.extend(inner),
                branch => branches.push(branch),
            }
        }
        Hir::Alternation(branches)
    }

    fn repeat(&mut self, quantifier: Quantifier, body: Node) -> Hir {
        let clears_groups =
            self.semantics.rounds_clear_groups && self.may_see_earlier_round(quantifier, &body);
        let mut body = self.node(body);
        if clears_groups {
            body = self.in_order(clear_groups(&body), body);
        }
        let repeat = self.rounds(Repeat {
            body,
            min: quantifier.min,
            max: quantifier.max,
            greedy: quantifier.greed != Greed::Lazy,
            exact: quantifier.exact,
        });
        match quantifier.greed {
            Greed::Possessive => Hir::Atomic(Box::new(repeat)),
            Greed::Greedy | Greed::Lazy => repeat,
        }
    }

    /// Whether a capture from an earlier round could still show, after the repeat or in a back reference inside it.
    fn may_see_earlier_round(&self, quantifier: Quantifier, body: &Node) -> bool {
        let reads_early = |kind: &NodeKind| matches!(kind, NodeKind::BackReference { to, .. } if self.referents[*to] == Referent::MaybeUnset);
        may_skip_group(quantifier, body) || (quantifier.max != Some(1) && body.has(reads_early))
    }

    /// Under [`EmptyRound::Fails`] only the required rounds may be empty, so they become a repeat of their own.
    fn rounds(&self, repeat: Repeat) -> Hir {
        let has_both_kinds = repeat.min > 0 && repeat.max != Some(repeat.min);
        if !(self.semantics.empty_round == EmptyRound::Fails
            && has_both_kinds
            && repeat.body.may_be_empty())
        {
            return Hir::Repeat(Box::new(repeat));
        }
        let required = Repeat {
            max: Some(repeat.min),
            ..repeat.clone()
        };
        let optional = Repeat {
            min: 0,
            max: repeat.max.map(|max| max - repeat.min),
            ..repeat
        };
        self.in_order(
            Hir::Repeat(Box::new(required)),
            Hir::Repeat(Box::new(optional)),
        )
    }

    /// A sequence in which `first` is matched before `second`, whichever way matching goes.
    fn in_order(&self, first: Hir, second: Hir) -> Hir {
        let mut parts = Vec::new();
        let both = if self.is_backwards {
            [second, first]
        } else {
            [first, second]
        };
        for part in both {
            self.append(&mut parts, part);
        }
        Hir::concat(parts)
    }

    fn group(&mut self, kind: GroupKind, body: Node) -> Hir {
        let was_backwards = self.is_backwards;
        let was_behind = self.is_behind;
        if let GroupKind::Look(look) = kind {
            self.is_behind = look.is_behind();
            self.is_backwards =
                look.is_behind() && self.semantics.look_behind == LookBehind::Backwards;
        }
        let body = match body.kind {
            NodeKind::Alternation(mut branches) if kind == GroupKind::AbsentExpression => {
                let absent = self.node(branches.remove(0));
                confine(self.alternation(branches), &absent)
            }
            _ => self.node(body),
        };
        self.is_backwards = was_backwards;
        self.is_behind = was_behind;
        match kind {
            GroupKind::NonCapturing(_) | GroupKind::BranchReset | GroupKind::AbsentExpression => {
                body
            }
            GroupKind::Capture(index) => Hir::Capture {
                index,
                body: Box::new(body),
            },
            GroupKind::Atomic => Hir::Atomic(Box::new(body)),
            GroupKind::Look(look) => look.around(body),
            GroupKind::Absent => Hir::star(confine(Hir::Class(CharSet::any()), &body)),
            // In a sequence, `concat` has dealt with it. This one has nothing after it.
            GroupKind::AbsentStopper => Hir::Empty,
        }
    }

    fn conditional(&mut self, conditional: Conditional) -> Hir {
        let condition = match conditional.condition {
            ast::Condition::GroupSet(reference) => {
                hir::Condition::GroupSet(self.take_groups(reference))
            }
            ast::Condition::InCall(reference) => {
                hir::Condition::InCall(reference.map(|reference| self.take_groups(reference)))
            }
            ast::Condition::Define => hir::Condition::GroupSet(Vec::new()),
            ast::Condition::Matches(test) => hir::Condition::Matches(Box::new(self.node(test))),
        };
        Hir::Conditional {
            condition,
            yes: Box::new(self.node(conditional.yes)),
            no: Box::new(conditional.no.map_or(Hir::Empty, |no| self.node(no))),
        }
    }
}

/// Empties each group in `body`. To a back reference and to a template, that is the same as unsetting it.
fn clear_groups(body: &Hir) -> Hir {
    let mut groups = BTreeSet::new();
    body.visit(&mut |hir| {
        if let Hir::Capture { index, .. } = hir {
            groups.insert(*index);
        }
    });
    Hir::concat(groups.into_iter().map(Hir::empty_capture).collect())
}

fn is_text(hir: &Hir) -> bool {
    matches!(hir, Hir::Literal(_) | Hir::Class(_))
}

pub(crate) fn lower_class(class: &Class) -> Hir {
    let one_character = Hir::class(class.chars.clone());
    if class.sequences.is_empty() {
        return one_character;
    }
    // The sequences are what full folding has added, so they are not folded that way again.
    let fold = if class.fold == Fold::Full {
        Fold::Simple
    } else {
        class.fold
    };
    let mut branches = vec![one_character];
    branches.extend(
        class
            .sequences
            .iter()
            .map(|text| caseless::text(text, fold)),
    );
    Hir::Alternation(branches)
}
