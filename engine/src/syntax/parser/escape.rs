//! Readers for the escapes that several flavors spell alike.

use super::state::{Atom, Parser};
use crate::charset::CharSet;
use crate::syntax::ast::Polarity;
use crate::syntax::hir::{Assertion, WordEdge};
use crate::syntax::named_classes;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::unicode::WordKind;

/// The control characters that have the same letter in most flavors.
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
            None => self.fail(ErrorKind::TrailingBackslash("pattern")),
        }
    }

    pub fn unknown_escape<T>(&self) -> Result<T> {
        if self.inside.class {
            self.fail(ErrorKind::UnknownEscapeInClass)
        } else {
            self.fail(ErrorKind::UnknownEscape)
        }
    }

    /// Reads one to `max_digits` digits as a code point.
    pub fn code_point(&mut self, radix: u32, max_digits: usize) -> Result<u32> {
        let point = self.input.digits(radix, max_digits);
        point.ok_or_else(|| self.error(ErrorKind::MissingDigits { radix }))
    }

    /// Reads a code point and its `}`.
    pub fn braced_code_point(&mut self, radix: u32) -> Result<u32> {
        let point = self.code_point(radix, usize::MAX)?;
        self.expect("}")?;
        if point > char::MAX.into() {
            return self.fail(ErrorKind::CodePointTooLarge);
        }
        Ok(point)
    }

    /// Reads the digits of an escape that takes exactly two, four or eight.
    pub fn fixed_hexadecimal(&mut self, count: usize) -> Result<u32> {
        let in_words = match count {
            2 => "two",
            4 => "four",
            _ => "eight",
        };
        let point = self.input.exact_digits(16, count);
        point.ok_or_else(|| self.error(ErrorKind::WrongDigitCount(in_words)))
    }

    /// Reads the four digits after `\u`, and a second such escape if that completes a surrogate pair.
    pub fn utf16_escape(&mut self) -> Result<u32> {
        let first = self.fixed_hexadecimal(4)?;
        let pair = self.input.attempt(|input| {
            input.require(r"\u")?;
            let second = input.exact_digits(16, 4)?;
            let c = char::decode_utf16([first as u16, second as u16])
                .next()?
                .ok()?;
            (c.len_utf16() == 2).then_some(c)
        });
        Ok(pair.map_or(first, u32::from))
    }

    /// Reads the Unicode name of a character, and the `}` after it.
    pub fn named_character(&mut self) -> Result<Atom> {
        let name = self.input.take_while(|c| c != '}');
        self.expect("}")?;
        let is_well_formed = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || c == ' ' || c == '-');
        match is_well_formed.then(|| unicode_names2::character(name)) {
            Some(Some(c)) => Ok(c.into()),
            _ => self.fail(ErrorKind::NoSuchCharacter),
        }
    }

    /// Reads the character after `\c`.
    pub fn control_operand(&mut self) -> Result<char> {
        self.input
            .bump()
            .ok_or_else(|| self.error(ErrorKind::MissingCharacter))
    }

    /// The anchors that Perl's descendants share. A class has none.
    pub fn perl_anchor(&self, letter: char, word: WordKind) -> Option<Assertion> {
        if self.inside.class {
            return None;
        }
        Some(match letter {
            'A' => Assertion::TextStart,
            'z' => Assertion::TextEnd,
            'Z' => Assertion::TextEndOrFinalBreak,
            'G' => Assertion::SearchStart,
            'b' => Assertion::Word(WordEdge::Either, word),
            'B' => Assertion::Word(WordEdge::Neither, word),
            _ => return None,
        })
    }

    /// Reads `[[:<:]]` or `[[:>:]]`, if one comes next.
    pub fn bracketed_word_edge(&mut self, word: WordKind) -> Option<Atom> {
        let spellings = [("[[:<:]]", WordEdge::Start), ("[[:>:]]", WordEdge::End)];
        let edge = self.input.eat_any(&spellings)?;
        Some(Assertion::Word(edge, word).into())
    }

    /// Reads the name after `\p`: one letter, or several in braces.
    pub fn property_name(&mut self) -> Result<&'a str> {
        if self.input.eat("{") {
            let name = self.input.take_while(|c| c != '}');
            self.expect("}")?;
            return Ok(name);
        }
        let start = self.input.offset;
        match self.input.bump() {
            Some(_) => Ok(self.input.since(start)),
            None => self.fail(ErrorKind::MissingPropertyName),
        }
    }

    /// Reads a property after `\p` or `\P`, in a flavor where a `^` before its name negates it too.
    pub fn caret_property(
        &mut self,
        polarity: Polarity,
        find: impl FnOnce(&str) -> Option<CharSet>,
    ) -> Result<Atom> {
        let name = self.property_name()?;
        match name.strip_prefix('^') {
            Some(name) => self.property(name, find(name), polarity.opposite()),
            None => self.property(name, find(name), polarity),
        }
    }

    /// The property `name`, if the flavor found its characters.
    pub fn property(&self, name: &str, chars: Option<CharSet>, polarity: Polarity) -> Result<Atom> {
        match chars {
            Some(chars) => Ok(named_classes::property(name, chars)
                .with_polarity(polarity)
                .into()),
            None => self.fail(ErrorKind::UnknownProperty),
        }
    }
}
