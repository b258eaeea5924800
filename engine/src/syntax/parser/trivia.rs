//! Skips what stands between items and matches nothing: comments, free spacing, and the ends of quotations.

use super::state::{Parser, Quoting};
use crate::syntax::cursor::Cursor;
use crate::syntax::flags::Flags;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::token::TokenKind;

/// Skips the rest of a `(?#` comment, in a flavor where a backslash keeps a `)` from ending it.
pub(crate) fn skip_escapable_comment(input: &mut Cursor) -> Option<()> {
    while !input.eat(")") {
        input.eat("\\");
        input.bump()?;
    }
    Some(())
}

impl Parser<'_> {
    #[inline]
    pub fn skip_trivia(&mut self) -> Result<()> {
        // This runs twice for each item, so the usual case is ruled out first.
        let may_be_next = self.quoting != Quoting::None
            || self.flags.has(Flags::EXTENDED)
            || matches!(self.input.peek_byte(), Some(b'(' | b'\\'));
        while may_be_next && self.skip_one()? {}
        Ok(())
    }

    /// Tells whether there was anything to skip.
    fn skip_one(&mut self) -> Result<bool> {
        let start = self.input.offset;
        if let Some(quoting) = self.quoting_change() {
            self.quoting = quoting;
            self.mark_outside_class(start, TokenKind::Operator);
            return Ok(true);
        }
        if self.quoting == Quoting::None {
            self.skip_comment_group()?;
            self.skip_spacing();
            return Ok(self.input.offset > start);
        }
        Ok(false)
    }

    /// Reads what begins or ends a quotation.
    fn quoting_change(&mut self) -> Option<Quoting> {
        match self.quoting {
            Quoting::None if self.inside.class && !self.dialect.class.has_quotes => None,
            Quoting::None => self.input.eat_any(self.dialect.quotes),
            Quoting::UntilE => self.input.eat(r"\E").then_some(Quoting::None),
            Quoting::CodePoints { .. } => {
                self.input.take_while(|c| c == ' ' || c == '\n');
                self.input.eat("}").then_some(Quoting::None)
            }
            Quoting::UntilEnd => None,
        }
    }

    /// Skips `(?#…)`.
    fn skip_comment_group(&mut self) -> Result<()> {
        let start = self.input.offset;
        let Some(skip_rest) = self.dialect.comment else {
            return Ok(());
        };
        if self.inside.class || !self.input.eat("(?#") {
            return Ok(());
        }
        let is_closed = skip_rest(&mut self.input).is_some();
        if !is_closed {
            self.input.skip_to_end();
        }
        self.mark(start, TokenKind::Comment);
        if is_closed {
            Ok(())
        } else {
            Err(ErrorKind::UnclosedComment.at(start..self.input.offset))
        }
    }

    /// Skips white space and `#` comments, if the options drop them here.
    pub fn skip_spacing(&mut self) {
        if !self.flags.has(Flags::EXTENDED) {
            return;
        }
        if self.inside.class && !self.dialect.class.is_extended {
            if self.flags.has(Flags::EXTENDED_CLASSES) {
                self.input.take_while(|c| c == ' ' || c == '\t');
            }
            return;
        }
        self.input.take_while(self.dialect.is_space);
        while self.input.is_at("#") {
            self.skip_line_comment();
            self.input.take_while(self.dialect.is_space);
        }
    }

    fn skip_line_comment(&mut self) {
        let start = self.input.offset;
        let other_end = self.dialect.line_comment_end.unwrap_or("\n");
        while !self.input.is_at_end() && !self.input.eat("\n") && !self.input.eat(other_end) {
            self.input.bump();
        }
        self.mark_outside_class(start, TokenKind::Comment);
    }

    /// A class is one token, whatever it holds.
    fn mark_outside_class(&mut self, start: usize, kind: TokenKind) {
        if !self.inside.class {
            self.mark(start, kind);
        }
    }
}
