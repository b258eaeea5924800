//! Reads an atom: the part of an item that a quantifier would repeat.

use super::{Mode, Parser, Result};
use crate::syntax::ast::{Kind, Member, Named};
use crate::syntax::flags::Flags;
use crate::syntax::hir::Assertion;
use crate::syntax::sets;
use crate::syntax::token::TokenKind;

/// What an escape or a plain character turns out to be. Only the first two can stand in a class.
pub(crate) enum Atom {
    Point(u32),
    Named(Named),
    Other(Kind),
}

impl From<char> for Atom {
    fn from(c: char) -> Self {
        Self::Point(c.into())
    }
}

impl From<Named> for Atom {
    fn from(named: Named) -> Self {
        Self::Named(named)
    }
}

impl From<Kind> for Atom {
    fn from(kind: Kind) -> Self {
        Self::Other(kind)
    }
}

impl From<Assertion> for Atom {
    fn from(assertion: Assertion) -> Self {
        Self::Other(Kind::Assertion(assertion))
    }
}

impl Parser<'_> {
    /// The next character or code point, outside [`Mode::Syntax`].
    pub(super) fn unescaped_point(&mut self) -> Atom {
        let number = if let Mode::CodePoints(radix) = self.mode {
            self.input.number(radix)
        } else {
            None
        };
        Atom::Point(
            number
                .or_else(|| self.input.bump().map(u32::from))
                .unwrap_or(0),
        )
    }

    /// Reads an atom in the syntax that the flavors share.
    pub fn atom(&mut self) -> Result<Atom> {
        if matches!(self.input.byte(), Some(b'*' | b'+' | b'?' | b'{'))
            && (self.dialect.quantifier)(self)?.is_some()
        {
            return self.fail(format!(
                "`{}` has nothing before it to repeat",
                self.written()
            ));
        }
        Ok(match self.input.bump().unwrap_or_default() {
            '(' => (self.dialect.group)(self)?.into(),
            ')' if !self.dialect.stray_close_is_literal => {
                return self.fail("this `)` closes no group");
            }
            '[' => self.class()?.into(),
            '\\' => self.escape()?,
            '.' => sets::dot(self.flags.has(Flags::DOT_ALL)).into(),
            '^' if self.flags.has(Flags::MULTILINE) => self.dialect.line_start.into(),
            '^' => Assertion::TextStart.into(),
            '$' if self.flags.has(Flags::MULTILINE) => Assertion::LineEnd.into(),
            '$' => self.dialect.text_end.into(),
            c => c.into(),
        })
    }

    pub(super) fn kind_of(&mut self, atom: Atom) -> Result<Kind> {
        match atom {
            Atom::Point(point) => match char::from_u32(point) {
                Some(c) => Ok(Kind::Text {
                    text: c.into(),
                    fold: self.fold(),
                }),
                None => self.set(Member::Range(point, point)),
            },
            Atom::Named(named) => self.set(Member::Named(named)),
            Atom::Other(kind) => Ok(kind),
        }
    }

    pub(super) fn mark_atom(&mut self, start: usize, atom: &Atom) {
        if self.tokens.is_none() {
            return;
        }
        let kind = match atom {
            Atom::Point(_)
                if self.input.source[start..self.input.at]
                    .chars()
                    .nth(1)
                    .is_none() =>
            {
                return;
            }
            Atom::Point(_) => TokenKind::Escape,
            Atom::Named(_)
            | Atom::Other(Kind::Set(_) | Kind::Grapheme | Kind::Abbreviation(..)) => {
                TokenKind::Class
            }
            Atom::Other(Kind::Assertion(_) | Kind::KeepOut) => TokenKind::Anchor,
            Atom::Other(Kind::Setting(_) | Kind::Verb(_)) => TokenKind::Operator,
            Atom::Other(Kind::Empty) => TokenKind::Comment,
            Atom::Other(_) => return,
        };
        self.mark(start, kind);
    }
}
