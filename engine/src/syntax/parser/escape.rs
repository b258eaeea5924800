//! Readers for the escapes that several flavors spell alike.

use super::{Atom, Parser, Result};
use crate::charset::CharSet;
use crate::syntax::hir::{Assertion, WordEdge};
use crate::syntax::sets;
use crate::unicode::WordKind;

/// The control characters that have the same letter everywhere.
pub(crate) fn control_escape(letter: char) -> Option<char> {
    Some(match letter {
        'a' => '\x07',
        'e' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    /// Reads an escape after its backslash.
    pub fn escape(&mut self) -> Result<Atom> {
        match self.input.bump() {
            Some(c) => (self.dialect.escape)(self, c),
            None => self.fail(r"the pattern ends in a backslash; write `\\` to match one"),
        }
    }

    pub fn unknown_escape<T>(&self) -> Result<T> {
        let place = if self.in_class { " inside a class" } else { "" };
        self.fail(format!("`{}` has no meaning{place}", self.written()))
    }

    /// Goes back to the ASCII character that was just read, so that it can be read as part of a number.
    pub fn unread(&mut self) {
        self.input.at -= 1;
    }

    /// Reads up to `most` digits as a code point; none is NUL.
    pub fn code_point(&mut self, radix: u32, most: usize) -> Atom {
        Atom::Point(self.input.digits(radix, most).unwrap_or(0))
    }

    /// Reads a code point and its `}`.
    pub fn braced_code_point(&mut self, radix: u32) -> Result<u32> {
        let Some(point) = self.input.number(radix) else {
            return self.missing_digits(radix);
        };
        self.expect("}")?;
        if point > char::MAX.into() {
            return self.fail(format!(
                "`{}` is beyond the last character, U+10FFFF",
                self.written()
            ));
        }
        Ok(point)
    }

    pub fn missing_digits<T>(&self, radix: u32) -> Result<T> {
        let kind = if radix == 8 { "octal" } else { "hexadecimal" };
        self.fail(format!("`{}` lacks {kind} digits", self.written()))
    }

    /// Reads the four digits after `\u`.
    pub fn utf16_unit(&mut self) -> Result<u32> {
        self.input
            .exact_digits(16, 4)
            .ok_or_else(|| self.error(r"`\u` takes four hexadecimal digits"))
    }

    /// Reads the character after `\c`.
    pub fn control_operand(&mut self) -> Result<char> {
        self.input
            .bump()
            .ok_or_else(|| self.error(format!("`{}` lacks its character", self.written())))
    }

    /// The anchors that Perl's descendants share.
    pub fn perl_anchor(&self, letter: char, word: WordKind) -> Option<Assertion> {
        Some(match letter {
            _ if self.in_class => return None,
            'A' => Assertion::TextStart,
            'z' => Assertion::TextEnd,
            'Z' => Assertion::TextEndOrFinalBreak,
            'G' => Assertion::SearchStart,
            'b' => Assertion::Word(WordEdge::Either, word),
            'B' => Assertion::Word(WordEdge::Neither, word),
            _ => return None,
        })
    }

    /// Reads the name after `\p`: one letter, or several in braces.
    pub fn property_name(&mut self) -> Result<&'a str> {
        let start = self.input.at;
        if !self.input.eat("{") {
            self.input.bump().ok_or_else(|| {
                self.error(format!("`{}` lacks a property's name", self.written()))
            })?;
            return Ok(&self.input.source[start..self.input.at]);
        }
        let name = self.input.take_while(|c| c != '}');
        self.expect("}")?;
        Ok(name)
    }

    /// Reads a property after `\p` or `\P`, in a flavor where a `^` before its name negates it too.
    pub fn caret_property(
        &mut self,
        negated: bool,
        find: impl FnOnce(&str) -> Option<CharSet>,
    ) -> Result<Atom> {
        let name = self.property_name()?;
        let plain = name.strip_prefix('^').unwrap_or(name);
        self.property(plain, find(plain), negated != (plain != name))
    }

    /// The property `name`, if the flavor found its characters.
    pub fn property(&self, name: &str, chars: Option<CharSet>, negated: bool) -> Result<Atom> {
        match chars {
            Some(chars) => Ok(sets::property(name, chars).negated_if(negated).into()),
            None => self.fail(format!("`{}` is not a known property", self.written())),
        }
    }
}
