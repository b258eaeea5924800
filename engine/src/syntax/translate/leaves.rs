//! Translates the nodes that have nothing inside them, by trying spellings until one means the same.

use super::printer::{Neighbours, Precedence, Printer, Spelling};
use super::target::CaseFrame;
use crate::syntax::ast::{Class, Node, NodeKind};
use crate::syntax::caseless;
use crate::syntax::escape::{EscapeContext, escape_in};
use crate::syntax::hir::{Fold, Hir, Verb};
use crate::syntax::lower::lower_class;
use crate::syntax::parse_error::Result;

pub(super) const ONE_LINE_AT_A_TIME: &str = "it sees one line at a time, without its line break";

impl<'a> Printer<'a> {
    pub fn leaf(&mut self, node: &Node, needed: Precedence, neighbours: &Neighbours) -> Result<()> {
        match self.spell(node, neighbours) {
            Some(spelling) => self.spelled(node, spelling, needed),
            None if self.target.semantics().is_by_line
                && matches!(&node.kind, NodeKind::Text { text, .. } if text.contains('\n')) =>
            {
                self.refuse(node, ONE_LINE_AT_A_TIME)
            }
            None => self.refuse(node, "it has nothing that means the same"),
        }
    }

    /// Writes the spelling that has been found for `node`.
    pub fn spelled(&mut self, node: &Node, spelling: Spelling, needed: Precedence) -> Result<()> {
        let Spelling { text, precedence } = spelling;
        let write = |printer: &mut Self| {
            if matches!(text.as_str(), "^" | "$") && matches!(node.kind, NodeKind::Assertion(_)) {
                printer.anchors.push(printer.out.len());
            }
            printer.push_text(&text);
            Ok(())
        };
        if precedence < needed {
            self.grouped(node, write)
        } else {
            write(self)
        }
    }

    fn spell(&mut self, node: &Node, neighbours: &Neighbours) -> Option<Spelling> {
        match &node.kind {
            NodeKind::Text { text, fold } => self.text(text, *fold),
            NodeKind::Class(class) => self.class(node, class),
            NodeKind::Assertion(assertion) => self.assertion(*assertion, neighbours),
            NodeKind::KeepOut => {
                Some(Precedence::Sequence.of(self.target.choose([r"\K", r"\zs"], &Hir::KeepOut)?))
            }
            NodeKind::Grapheme => {
                Some(Precedence::Atom.of(self.target.choose([r"\X"], &Hir::Grapheme)?))
            }
            NodeKind::Verb(verb) => {
                let same = self
                    .target
                    .choose(self.as_written(node), &Hir::Verb(verb.clone()));
                let text = match verb {
                    Verb::Fail => same.or_else(|| self.target.failure()),
                    _ => same,
                };
                Some(Precedence::Sequence.of(text?))
            }
            NodeKind::MatchEnd => None,
            // The options have been applied to the nodes that they affect.
            _ => Some(Precedence::Sequence.of("")),
        }
    }

    /// The node's own text, if it has any that can stand in a one-line pattern.
    pub fn as_written(&self, node: &Node) -> Option<&'a str> {
        let written = self.source.get(node.span.clone())?;
        (self.abbreviation.is_none() && !written.contains(['\n', '\0'])).then_some(written)
    }

    fn text(&mut self, text: &str, fold: Fold) -> Option<Spelling> {
        let plain = escape_in(text, self.target.flavor, EscapeContext::OutsideClass);
        let wanted = caseless::text(text, fold);
        match self
            .target
            .choose(self.target.in_each_case(&plain), &wanted)
        {
            Some(found) if found == plain && text.chars().count() > 1 => {
                Some(Precedence::Sequence.of(found))
            }
            Some(found) => Some(Precedence::Atom.of(found)),
            // The option to ignore case is of no use then, and the translation is tried again without it.
            None if self.target.frame == CaseFrame::IgnoresCase => None,
            None if matches!(wanted, Hir::Literal(_)) => None,
            None => self.spell_out(&wanted),
        }
    }

    fn class(&mut self, node: &Node, class: &Class) -> Option<Spelling> {
        let wanted = match lower_class(class) {
            Hir::Class(chars) => Hir::class(self.target.matchable(&chars)),
            other => other,
        };
        if let Some(written) = self.as_written(node)
            && let Some(found) = self
                .target
                .choose(self.target.in_each_case(written), &wanted)
        {
            return Some(Precedence::Atom.of(found));
        }
        self.spell_out(&wanted)
    }

    /// Writes the classes and alternatives that a text or a class has been lowered to.
    fn spell_out(&mut self, hir: &Hir) -> Option<Spelling> {
        match hir {
            Hir::Concat(parts) => Some(Precedence::Sequence.of(self.spell_parts(parts)?.concat())),
            Hir::Alternation(branches) => {
                Some(Precedence::Alternation.of(self.spell_parts(branches)?.join(self.target.or())))
            }
            Hir::Literal(text) => self.text(text, Fold::Exact),
            Hir::Class(chars) if chars.is_empty() => {
                Some(Precedence::Sequence.of(self.target.failure()?))
            }
            Hir::Class(chars) => Some(Precedence::Atom.of(self.classes.spell(chars)?)),
            _ => None,
        }
    }

    fn spell_parts(&mut self, parts: &[Hir]) -> Option<Vec<String>> {
        let spell_part = |part| {
            let Spelling { text, precedence } = self.spell_out(part)?;
            match precedence {
                Precedence::Alternation => Some(self.target.plain_group()?.around(&text)),
                _ => Some(text),
            }
        };
        parts.iter().map(spell_part).collect()
    }
}
