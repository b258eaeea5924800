//! Reads an atom: the part of an item that a quantifier would repeat.

use super::state::{Atom, Parser, Quoting};
use crate::syntax::ast::{ClassItem, NodeKind};
use crate::syntax::flags::Flags;
use crate::syntax::hir::Assertion;
use crate::syntax::named_classes;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::token::TokenKind;

impl Parser<'_> {
    /// Reads an atom in the syntax that the flavors share.
    pub fn atom(&mut self) -> Result<Atom> {
        if matches!(self.input.peek_byte(), Some(b'*' | b'+' | b'?' | b'{'))
            && (self.dialect.quantifier)(self)?.is_some()
        {
            return self.fail(ErrorKind::NothingToRepeat);
        }
        let is_multiline = self.flags.has(Flags::MULTILINE);
        Ok(match self.input.bump().unwrap_or_default() {
            '(' => (self.dialect.group)(self)?.into(),
            ')' if !self.dialect.stray_close_is_literal => {
                return self.fail(ErrorKind::UnopenedGroup);
            }
            '[' => self.class()?.into(),
            '\\' => self.escape()?,
            '.' if self.flags.has(Flags::DOT_ALL) => named_classes::any_character().into(),
            '.' => named_classes::any_but_line_feed().into(),
            '^' if is_multiline => self.dialect.line_start.into(),
            '^' => Assertion::TextStart.into(),
            '$' if is_multiline => Assertion::LineEnd.into(),
            '$' => self.dialect.text_end.into(),
            c => self.literal(c),
        })
    }

    /// A character that was written as itself.
    pub fn literal(&mut self, c: char) -> Atom {
        if let Some(outline) = &mut self.outline {
            outline.has_capital |= c.is_uppercase();
        }
        c.into()
    }

    /// Takes the next character as itself, or the next number in a list of code points.
    pub fn quoted_atom(&mut self) -> Atom {
        if let Quoting::CodePoints { radix } = self.quoting
            && let Some(point) = self.input.number(radix)
        {
            return Atom::CodePoint(point);
        }
        let c = self.input.bump().unwrap_or_default();
        self.literal(c)
    }

    /// The node for an atom, under the options in force.
    pub fn atom_node(&mut self, atom: Atom) -> Result<NodeKind> {
        match atom {
            Atom::CodePoint(point) => match char::from_u32(point) {
                Some(c) => Ok(NodeKind::Text {
                    text: c.into(),
                    fold: self.fold(),
                }),
                None => self.class_node(ClassItem::Range(point, point)),
            },
            Atom::Class(class) => self.class_node(ClassItem::Named(class)),
            Atom::Node(kind) => Ok(kind),
        }
    }

    /// Notes the token for an atom. Groups and references note their own.
    pub fn mark_atom(&mut self, start: usize, atom: &Atom) {
        if self.outline.is_none() {
            return;
        }
        let kind = match atom {
            Atom::CodePoint(_) if self.input.since(start).chars().count() > 1 => TokenKind::Escape,
            Atom::Class(_)
            | Atom::Node(NodeKind::Class(_) | NodeKind::Grapheme | NodeKind::Abbreviation { .. }) => {
                TokenKind::Class
            }
            Atom::Node(NodeKind::Assertion(_) | NodeKind::KeepOut | NodeKind::MatchEnd) => {
                TokenKind::Anchor
            }
            Atom::Node(NodeKind::Flags(_) | NodeKind::Verb(_)) => TokenKind::Operator,
            Atom::Node(NodeKind::Empty) => TokenKind::Comment,
            Atom::CodePoint(_) | Atom::Node(_) => return,
        };
        self.mark(start, kind);
    }
}
