//! Lowers the tree as written to the simple one that the matchers see.

use super::absent::confined;
use super::ast::{Ast, Conditional, Greed, Group, Kind, Node, Quantifier, Reference, Set, Test};
use super::flavors::{self, Semantics};
use super::hir::{
    Assertion, BackReference, Condition, Fold, Hir, Pattern, Policy, Repeat, WordEdge,
};
use super::line_breaks::{self, CrLfRewriter, LineBreak};
use super::{ParseOptions, canonical, caseless};
use crate::charset::CharSet;
use crate::unicode::WordKind;

pub(crate) fn lower(mut ast: Ast, semantics: &Semantics, options: &ParseOptions) -> Pattern {
    let tells_cr_from_lf = line_breaks::tells_cr_from_lf(&ast.root);
    let names_non_ascii = ast.root.names_non_ascii();
    if options.normalize {
        canonical::compose(&mut ast.root);
    }
    match options.line_break {
        LineBreak::Lf => {}
        LineBreak::Swapped => line_breaks::swap(&mut ast.root),
        LineBreak::CrLf => {
            let rewriter = CrLfRewriter {
                snippet: flavors::snippet,
                may_add_alternatives: !semantics.is_posix,
            };
            rewriter.apply(&mut ast.root);
        }
    }
    let calls_whole = (ast.references.iter()).any(|reference| reference.groups == [0]);
    let mut lowering = Lowering {
        references: ast.references,
        semantics,
    };
    let mut root = lowering.node(ast.root);
    let policy = if semantics.is_posix {
        root.preference().unwrap_or(Policy::Longest)
    } else {
        Policy::First
    };
    if options.normalize {
        canonical::take_accents(&mut root);
        root = lowering.between(canonical::cluster_edge(), root, canonical::cluster_edge());
    }
    if options.whole_word {
        let before = word_guard(WordEdge::NoneBefore, calls_whole);
        let after = word_guard(WordEdge::NoneAfter, calls_whole);
        root = lowering.between(before, root, after);
    }
    Pattern {
        root,
        group_count: ast.group_count,
        names: ast.names,
        policy,
        empty_round: semantics.empty_round,
        tells_cr_from_lf,
        names_non_ascii,
    }
}

/// One end of a whole-word match. When the pattern calls itself, only the outermost level has to be a word.
fn word_guard(edge: WordEdge, calls_whole: bool) -> Hir {
    let guard = Hir::Assertion(Assertion::Word(edge, WordKind::Unicode));
    if !calls_whole {
        return guard;
    }
    Hir::Conditional {
        condition: Condition::InCall(None),
        yes: Box::new(Hir::Empty),
        no: Box::new(guard),
    }
}

struct Lowering<'a> {
    references: Vec<Reference>,
    semantics: &'a Semantics,
}

impl Lowering<'_> {
    fn node(&mut self, node: Node) -> Hir {
        match node.kind {
            Kind::Empty | Kind::Setting(_) => Hir::Empty,
            Kind::Text {
                text,
                fold: Fold::Exact,
            } => Hir::Literal(text),
            Kind::Text { text, fold } => caseless::text(&text, fold),
            Kind::Set(set) => lower_set(&set),
            Kind::Concat(parts) => self.concat(parts),
            Kind::Alternation(branches) => self.alternation(branches),
            Kind::Repeat(quantifier, body) => self.repeat(quantifier, *body),
            Kind::Group(group, body) => self.group(group, *body),
            Kind::Abbreviation(_, body) => self.node(*body),
            Kind::Assertion(assertion) => Hir::Assertion(assertion),
            Kind::BackReference { to, fold, level } => Hir::BackReference(BackReference {
                groups: self.groups(to),
                first_set_only: !self.semantics.tries_all_namesakes,
                fold,
                level,
            }),
            Kind::Call(to) => {
                let group = self.groups(to).first().copied().unwrap_or(0);
                Hir::Call {
                    group,
                    keeps_captures: self.semantics.calls_keep_captures,
                }
            }
            Kind::Conditional(conditional) => self.conditional(*conditional),
            Kind::KeepOut => Hir::KeepOut,
            Kind::Grapheme => Hir::Grapheme,
            Kind::Verb(verb) => Hir::Verb(verb),
        }
    }

    fn between(&self, before: Hir, body: Hir, after: Hir) -> Hir {
        let mut parts = vec![before];
        self.append(&mut parts, body);
        parts.push(after);
        Hir::Concat(parts)
    }

    fn groups(&mut self, reference: usize) -> Vec<usize> {
        std::mem::take(&mut self.references[reference].groups)
    }

    fn concat(&mut self, nodes: Vec<Node>) -> Hir {
        let mut parts = Vec::with_capacity(nodes.len());
        let mut absent = None;
        for node in nodes {
            match (node.kind, &absent) {
                (Kind::Group(Group::Stopper, body), _) => {
                    absent = (!matches!(body.kind, Kind::Empty)).then(|| self.node(*body))
                }
                (kind, absent) => {
                    let part = absent
                        .iter()
                        .fold(self.node(Node { kind, ..node }), confined);
                    self.append(&mut parts, part);
                }
            }
        }
        Hir::concat(parts)
    }

    /// Keeps a sequence flat, except under the POSIX rules, where its shape decides how a match is divided.
    fn append(&self, parts: &mut Vec<Hir>, part: Hir) {
        match (parts.last_mut(), part) {
            (_, Hir::Empty) => {}
            (Some(Hir::Literal(text)), Hir::Literal(more)) => text.push_str(&more),
            (_, Hir::Concat(inner)) if !self.semantics.is_posix || inner.iter().all(is_text) => {
                inner.into_iter().for_each(|part| self.append(parts, part));
            }
            (_, part) => parts.push(part),
        }
    }

    fn alternation(&mut self, nodes: Vec<Node>) -> Hir {
        let mut branches = Vec::with_capacity(nodes.len());
        for node in nodes {
            match self.node(node) {
                // `(*THEN)` goes on with the next branch of the innermost alternation, so that one has to stay.
                Hir::Alternation(inner) if inner.iter().all(is_text) => branches.extend(inner),
                branch => branches.push(branch),
            }
        }
        Hir::Alternation(branches)
    }

    fn repeat(
        &mut self,
        Quantifier {
            min,
            max,
            greed,
            exact,
        }: Quantifier,
        body: Node,
    ) -> Hir {
        let body = self.node(body);
        let repeat = Hir::Repeat(Box::new(Repeat {
            body,
            min,
            max,
            greedy: greed != Greed::Lazy,
            exact,
        }));
        if greed == Greed::Possessive {
            Hir::Atomic(Box::new(repeat))
        } else {
            repeat
        }
    }

    fn group(&mut self, group: Group, body: Node) -> Hir {
        let body = match body.kind {
            Kind::Alternation(mut branches) if group == Group::AbsentIn => {
                let absent = self.node(branches.remove(0));
                confined(self.alternation(branches), &absent)
            }
            _ => self.node(body),
        };
        match group {
            Group::Plain(_) | Group::BranchReset | Group::AbsentIn => body,
            Group::Capture(index) => Hir::Capture {
                index,
                body: Box::new(body),
            },
            Group::Atomic => Hir::Atomic(Box::new(body)),
            Group::Look { behind, negated } => Hir::Look {
                behind,
                negated,
                body: Box::new(body),
            },
            Group::Absent => Hir::star(confined(Hir::Class(CharSet::any()), &body)),
            // A stopper with nothing after it.
            Group::Stopper => Hir::Empty,
        }
    }

    fn conditional(&mut self, Conditional { test, yes, no }: Conditional) -> Hir {
        let condition = match test {
            Test::GroupSet(reference) => Condition::GroupSet(self.groups(reference)),
            Test::InCall(reference) => {
                Condition::InCall(reference.map(|reference| self.groups(reference)))
            }
            Test::Define => Condition::GroupSet(Vec::new()),
            Test::Matches(test) => Condition::Matches(Box::new(self.node(test))),
        };
        let yes = Box::new(self.node(yes));
        Hir::Conditional {
            condition,
            yes,
            no: Box::new(no.map_or(Hir::Empty, |no| self.node(no))),
        }
    }
}

fn is_text(hir: &Hir) -> bool {
    matches!(hir, Hir::Literal(_) | Hir::Class(_))
}

pub(super) fn lower_set(set: &Set) -> Hir {
    let class = Hir::class(set.chars.clone());
    if set.sequences.is_empty() {
        return class;
    }
    let fold = if set.fold == Fold::Full {
        Fold::Simple
    } else {
        set.fold
    };
    let longer = set.sequences.iter().map(|text| caseless::text(text, fold));
    Hir::Alternation(std::iter::once(class).chain(longer).collect())
}
