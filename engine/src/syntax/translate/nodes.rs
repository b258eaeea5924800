//! Walks the source pattern's tree, and writes its sequences, alternatives, repeats and groups.

use std::mem;

use super::leaves::ONE_LINE_AT_A_TIME;
use super::printer::{Neighbours, Precedence, Printer};
use super::target::{Brackets, meaning_in};
use crate::syntax::ast::{Greed, GroupKind, Look, Node, NodeKind, Quantifier};
use crate::syntax::flavor::Flavor;
use crate::syntax::hir::Fold;
use crate::syntax::measure::EdgeChars;
use crate::syntax::parse_error::Result;
use crate::syntax::semantics::Semantics;

impl<'a> Printer<'a> {
    pub fn pattern(&mut self) -> Result<()> {
        let root = &self.ast.root;
        self.enclosed(self.target.frame_brackets(), |printer| {
            printer.alone(root, Precedence::Alternation)
        })
    }

    /// Writes `node` in a place that needs this precedence.
    pub fn node(
        &mut self,
        node: &'a Node,
        needed: Precedence,
        neighbours: &Neighbours,
    ) -> Result<()> {
        self.track(node, |printer| printer.write(node, needed, neighbours))
    }

    /// As [`Self::node`], where nothing is known of what stands around it.
    pub fn alone(&mut self, node: &'a Node, needed: Precedence) -> Result<()> {
        self.node(node, needed, &Neighbours::UNKNOWN)
    }

    fn write(&mut self, node: &'a Node, needed: Precedence, neighbours: &Neighbours) -> Result<()> {
        if self.is_idiomatic()
            && let Some(spelling) = self.idiom(node, neighbours)
        {
            return self.spelled(node, spelling, needed);
        }
        match &node.kind {
            NodeKind::Concat(_) | NodeKind::Repeat(..) if needed > Precedence::Sequence => self
                .grouped(node, |printer| {
                    printer.write(node, Precedence::Sequence, neighbours)
                }),
            NodeKind::Alternation(_) if needed > Precedence::Alternation => self
                .grouped(node, |printer| {
                    printer.write(node, Precedence::Alternation, neighbours)
                }),
            NodeKind::Concat(parts) => self.sequence(parts, neighbours),
            NodeKind::Alternation(branches) => self.branches(branches, neighbours),
            NodeKind::Repeat(quantifier, body)
                if self.is_idiomatic()
                    && quantifier.greed == Greed::Lazy
                    && self.target.quantifier(*quantifier).is_none() =>
            {
                self.run_up_to(node, *quantifier, body, &neighbours.after)
            }
            NodeKind::Repeat(quantifier, body) => self.repeat(node, *quantifier, body),
            NodeKind::Group(kind, body) => match kind {
                GroupKind::NonCapturing(_) => self.node(body, needed, neighbours),
                GroupKind::Capture(_) | GroupKind::BranchReset if self.is_copying => {
                    self.node(body, needed, neighbours)
                }
                GroupKind::BranchReset if !body.has(NodeKind::is_capture) => {
                    self.node(body, needed, neighbours)
                }
                GroupKind::Capture(number) => self.capture(node, *number, body, neighbours),
                _ if needed == Precedence::Atom && !self.target.can_repeat_special_groups() => {
                    self.grouped(node, |printer| printer.special_group(node, *kind, body))
                }
                _ => self.special_group(node, *kind, body),
            },
            NodeKind::Abbreviation { expansion, .. } => {
                self.abbreviation(node, expansion, needed, neighbours)
            }
            NodeKind::BackReference { to, fold, level } => {
                self.back_reference(node, *to, *fold, *level)
            }
            NodeKind::Call(to) => self.call(node, *to, needed),
            NodeKind::Conditional(conditional) => self.conditional(node, conditional),
            _ => self.leaf(node, needed, neighbours),
        }
    }

    fn sequence(&mut self, parts: &'a [Node], neighbours: &Neighbours) -> Result<()> {
        // What follows each part, from the last part to the first.
        let mut following = Vec::with_capacity(parts.len());
        let mut after = neighbours.after.clone();
        for part in parts.iter().rev() {
            let with_part = EdgeChars::first_of(self.likeness(part)).then(&after);
            following.push(mem::replace(&mut after, with_part));
        }
        let mut before = neighbours.before.clone();
        for (part, after) in parts.iter().zip(following.into_iter().rev()) {
            let neighbours = Neighbours { before, after };
            self.node(part, Precedence::Sequence, &neighbours)?;
            before = EdgeChars::last_of(self.likeness(part)).then(&neighbours.before);
        }
        Ok(())
    }

    fn branches(&mut self, branches: &'a [Node], neighbours: &Neighbours) -> Result<()> {
        for (index, branch) in branches.iter().enumerate() {
            if index > 0 {
                self.out.push_str(self.target.or());
            }
            self.node(branch, Precedence::Sequence, neighbours)?;
        }
        Ok(())
    }

    fn repeat(&mut self, node: &Node, quantifier: Quantifier, body: &'a Node) -> Result<()> {
        self.check_rounds(node, quantifier, body)?;
        if let Some(suffix) = self.target.quantifier(quantifier) {
            self.alone(body, Precedence::Atom)?;
            self.out.push_str(&suffix);
            return Ok(());
        }
        if quantifier.greed != Greed::Possessive {
            return self.refuse(node, "it has no lazy repeats");
        }
        let greedy = quantifier.with_greed(Greed::Greedy);
        if let Some(brackets) = self.target.atomic_group() {
            return self.enclosed(brackets, |printer| printer.repeat(node, greedy, body));
        }
        // `a*+` is `a*(?!a)`. But in a look-behind the run stops where that stands, and the look-ahead would see further.
        let is_behind = self.look.is_some_and(Look::is_behind);
        if is_one_character(body) && quantifier.max.is_none() && !is_behind {
            self.repeat(node, greedy, body)?;
            return self.look_around(node, Look::NotAhead, body);
        }
        self.refuse(node, "it has no possessive repeats")
    }

    fn capture(
        &mut self,
        node: &Node,
        number: usize,
        body: &'a Node,
        neighbours: &Neighbours,
    ) -> Result<()> {
        if self.look.is_some() && self.target.flavor == Flavor::Are {
            return self.refuse(node, "groups inside a look-around do not capture there");
        }
        let named_opener = self.groups.open(number);
        let brackets = match &named_opener {
            Some(opener) => Brackets::opened_by(opener),
            None => self.target.capturing_group(),
        };
        // A call runs the group among other neighbours.
        let neighbours = if self.groups.get(number).is_called {
            &Neighbours::UNKNOWN
        } else {
            neighbours
        };
        self.enclosed(brackets, |printer| {
            printer.node(body, Precedence::Alternation, neighbours)
        })
    }

    /// A group that changes how its body is matched.
    fn special_group(&mut self, node: &Node, kind: GroupKind, body: &'a Node) -> Result<()> {
        let brackets = match kind {
            GroupKind::Look(look) => return self.look_around(node, look, body),
            GroupKind::BranchReset if self.target.has_perl_extensions() => {
                Brackets::opened_by("(?|")
            }
            GroupKind::BranchReset => return self.refuse(node, "its groups cannot share a number"),
            GroupKind::Atomic if let Some(brackets) = self.target.atomic_group() => brackets,
            GroupKind::Atomic => return self.refuse(node, "it has no atomic groups"),
            _ => return self.refuse(node, "it has no absent operator"),
        };
        self.enclosed(brackets, |printer| {
            printer.alone(body, Precedence::Alternation)
        })
    }

    pub fn look_around(&mut self, node: &Node, look: Look, body: &'a Node) -> Result<()> {
        let Some(brackets) = self.target.look_around(look) else {
            return self.refuse(node, "it has no look-around");
        };
        // Where the length varies, the direction in which it is matched decides what its groups capture.
        if look.is_behind()
            && Semantics::of(self.from).look_behind != self.target.semantics().look_behind
            && body.has(|kind| kind.is_capture() || kind.is_back_reference())
            && body.has(|kind| {
                matches!(
                    kind,
                    NodeKind::Repeat(..)
                        | NodeKind::Alternation(_)
                        | NodeKind::BackReference { .. }
                )
            })
        {
            return self.refuse(node, "it matches a look-behind in the other direction");
        }
        let outer = self.look.replace(look);
        // Vim's operator follows any atom, so `\d\@<=` needs no group.
        if self.is_idiomatic()
            && let Some(operator) = brackets.close.strip_prefix(r"\)")
        {
            self.alone(body, Precedence::Atom)?;
            self.out.push_str(operator);
        } else {
            self.enclosed(brackets, |printer| {
                printer.alone(body, Precedence::Alternation)
            })?;
        }
        self.look = outer;
        Ok(())
    }

    fn abbreviation(
        &mut self,
        node: &Node,
        expansion: &'a Node,
        needed: Precedence,
        neighbours: &Neighbours,
    ) -> Result<()> {
        let written = &self.source[node.span.clone()];
        if written == r"\R" && self.target.semantics().is_by_line {
            return self.refuse(node, ONE_LINE_AT_A_TIME);
        }
        if written == r"\R"
            && let Some(wanted) = meaning_in(self.from, written)
            && self.target.meaning(written) == Some(wanted)
        {
            self.push_text(written);
            return Ok(());
        }
        self.abbreviation = Some(node.span.clone());
        self.node(expansion, needed, neighbours)?;
        self.abbreviation = None;
        Ok(())
    }
}

/// Given the body of a repeat, which is never a longer text.
fn is_one_character(body: &Node) -> bool {
    match &body.kind {
        NodeKind::Class(class) => class.sequences.is_empty(),
        NodeKind::Text { fold, .. } => *fold != Fold::Full,
        _ => false,
    }
}
