//! Skips what stands between items and matches nothing: comments, free spacing, and the ends of quotations.

use super::{Mode, Parser, Result};
use crate::syntax::flags::Flags;
use crate::syntax::token::TokenKind;

impl Parser<'_> {
    #[inline]
    pub fn skip_trivia(&mut self) -> Result<()> {
        let is_plain = self.mode == Mode::Syntax && !self.flags.has(Flags::EXTENDED);
        if is_plain && !matches!(self.input.byte(), Some(b'(' | b'\\')) {
            return Ok(());
        }
        while self.skip_one()? {}
        Ok(())
    }

    fn skip_one(&mut self) -> Result<bool> {
        let start = self.input.at;
        if let Some(mode) = self.mode_change() {
            self.mode = mode;
            self.mark_outside_class(start, TokenKind::Operator);
            return Ok(true);
        }
        if self.mode != Mode::Syntax {
            return Ok(false);
        }
        if let Some(skip_comment) = self.dialect.comment
            && !self.in_class
            && self.input.eat("(?#")
        {
            if !skip_comment(self) {
                self.start = start;
                self.input.at = self.input.source.len();
                self.mark(start, TokenKind::Comment);
                return self.fail("this comment lacks its `)`");
            }
            self.mark(start, TokenKind::Comment);
        }
        self.skip_spacing();
        Ok(self.input.at > start)
    }

    /// Reads what begins or ends a [`Mode`].
    fn mode_change(&mut self) -> Option<Mode> {
        match self.mode {
            Mode::Syntax => self.input.eat_any(self.dialect.quotes),
            Mode::Quoted => self.input.eat(r"\E").then_some(Mode::Syntax),
            Mode::CodePoints(_) => {
                self.input.take_while(|c| c == ' ' || c == '\n');
                self.input.eat("}").then_some(Mode::Syntax)
            }
            Mode::Verbatim => None,
        }
    }

    /// Skips white space and `#` comments, if the options drop them here.
    pub fn skip_spacing(&mut self) {
        if !self.flags.has(Flags::EXTENDED) {
            return;
        }
        if self.in_class && !self.dialect.class.is_extended {
            if self.flags.has(Flags::EXTENDED_CLASSES) {
                self.input.take_while(|c| c == ' ' || c == '\t');
            }
            return;
        }
        loop {
            self.input.take_while(self.dialect.is_space);
            let start = self.input.at;
            if !self.input.eat("#") {
                return;
            }
            let other_end = self.dialect.line_comment_end;
            while !other_end.is_some_and(|end| self.input.eat(end))
                && self.input.bump().is_some_and(|c| c != '\n')
            {}
            self.mark_outside_class(start, TokenKind::Comment);
        }
    }

    fn mark_outside_class(&mut self, start: usize, kind: TokenKind) {
        if !self.in_class {
            self.mark(start, kind);
        }
    }
}
