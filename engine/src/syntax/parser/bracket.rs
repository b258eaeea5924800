//! Reads a class in square brackets.

use super::state::{Atom, Parser, Quoting};
use crate::syntax::ast::{ClassItem, NamedClass, NodeKind, Polarity};
use crate::syntax::named_classes::PosixClass;
use crate::syntax::parse_error::{ErrorKind, Result};

/// What POSIX lets stand in brackets of its own inside a class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PosixTerm {
    /// `[:alpha:]`
    Class,
    /// `[.hyphen.]`
    Element,
    /// `[=a=]`
    Equivalents,
}

impl<'a> Parser<'a> {
    /// Reads a class after its `[`.
    pub fn class(&mut self) -> Result<NodeKind> {
        let start = self.start;
        self.inside.class = true;
        let bracket = self.bracket();
        self.inside.class = false;
        self.start = start;
        self.class_node(bracket?)
    }

    fn bracket(&mut self) -> Result<ClassItem> {
        let opener = self.input.offset - 1..self.input.offset;
        self.skip_trivia()?;
        let polarity = if self.eat_unquoted("^") {
            Polarity::Negative
        } else {
            Polarity::Positive
        };
        let mut items = Vec::new();
        loop {
            self.skip_trivia()?;
            if self.input.is_at_end() {
                return Err(ErrorKind::UnclosedClass.at(opener));
            }
            let may_end = !items.is_empty() || self.dialect.class.may_be_empty;
            if may_end && self.eat_unquoted("]") {
                return Ok(ClassItem::Bracket { polarity, items });
            }
            if self.dialect.class.nests && self.eat_unquoted("&&") {
                items.push(ClassItem::Intersection);
            } else {
                items.push(self.item_or_range()?);
            }
        }
    }

    fn eat_unquoted(&mut self, text: &str) -> bool {
        self.quoting == Quoting::None && self.input.eat(text)
    }

    fn item_or_range(&mut self) -> Result<ClassItem> {
        let start = self.input.offset;
        let rules = self.dialect.class;
        let item = self.single_item()?;
        let ClassItem::Range(first, _) = item else {
            if matches!(item, ClassItem::Named(_) | ClassItem::Sequence(_))
                && !rules.hyphen_after_class
                && self.eat_range_hyphen()?
            {
                self.start = start;
                return self.fail(ErrorKind::RangeStartsAtClass);
            }
            return Ok(item);
        };
        self.skip_trivia()?;
        if !self.eat_range_hyphen()? {
            return Ok(item);
        }
        let end = self.single_item()?;
        self.start = start;
        let ClassItem::Range(last, _) = end else {
            if !rules.hyphen_before_class {
                return self.fail(ErrorKind::RangeEndsAtClass);
            }
            return Ok(ClassItem::Bracket {
                polarity: Polarity::Positive,
                items: vec![item, ClassItem::from('-'), end],
            });
        };
        if last < first {
            return self.fail(ErrorKind::RangeBackwards);
        }
        if !rules.hyphen_after_range && self.eat_range_hyphen()? {
            return self.fail(ErrorKind::RangesShareEnd);
        }
        Ok(ClassItem::Range(first, last))
    }

    /// Takes a hyphen if something that could end a range follows it.
    fn eat_range_hyphen(&mut self) -> Result<bool> {
        let before = self.input;
        let quoting_before = self.quoting;
        if self.quoting == Quoting::UntilE || !self.input.eat("-") {
            return Ok(false);
        }
        self.skip_trivia()?;
        let opens_class = self.input.is_at("[") && !self.input.is_at("[:");
        let ends_operand = self.dialect.class.nests && (opens_class || self.input.is_at("&&"));
        let is_last = self.quoting == Quoting::None && (self.input.is_at("]") || ends_operand);
        if is_last || self.input.is_at_end() {
            self.input = before;
            self.quoting = quoting_before;
            return Ok(false);
        }
        Ok(true)
    }

    /// Reads a character, a named class or a nested bracket.
    fn single_item(&mut self) -> Result<ClassItem> {
        self.start = self.input.offset;
        let rules = self.dialect.class;
        let atom = if self.quoting != Quoting::None {
            self.quoted_atom()
        } else if self.input.is_at("[")
            && let Some(atom) = (rules.posix)(self)?
        {
            atom
        } else if rules.nests && self.input.eat("[") {
            return self.nested(Self::bracket);
        } else if rules.has_escapes && self.input.eat("\\") {
            self.escape()?
        } else {
            self.quoted_atom()
        };
        match atom {
            Atom::CodePoint(point) => Ok(ClassItem::Range(point, point)),
            Atom::Class(class) => {
                self.add_size(class.chars.ranges().len())?;
                Ok(ClassItem::Named(class))
            }
            Atom::Node(NodeKind::Text { text, .. }) => Ok(ClassItem::Sequence(text)),
            Atom::Node(_) => self.unknown_escape(),
        }
    }

    /// Reads such a term, if one starts here, and gives its name.
    pub fn posix_term(&mut self) -> Result<Option<(PosixTerm, &'a str)>> {
        let Some((term, close)) = self.input.eat_any(&[
            ("[:", (PosixTerm::Class, ":]")),
            ("[.", (PosixTerm::Element, ".]")),
            ("[=", (PosixTerm::Equivalents, "=]")),
        ]) else {
            return Ok(None);
        };
        let Some(name) = self.input.take_through(close) else {
            let error = self.error(ErrorKind::Unterminated(close));
            // An outline would otherwise look for the end again from each later `[`.
            self.input.skip_to_end();
            return Err(error);
        };
        Ok(Some((term, name)))
    }

    /// The POSIX class of this name, which may start with `^`, with the members that `define` gives it.
    pub fn posix_class(
        &self,
        name: &str,
        define: impl FnOnce(PosixClass) -> Option<NamedClass>,
    ) -> Result<Atom> {
        let (name, polarity) = match name.strip_prefix('^') {
            Some(name) => (name, Polarity::Negative),
            None => (name, Polarity::Positive),
        };
        match PosixClass::from_name(name).and_then(define) {
            Some(class) => Ok(class.with_polarity(polarity).into()),
            None => self.fail(ErrorKind::UnknownClass),
        }
    }
}
