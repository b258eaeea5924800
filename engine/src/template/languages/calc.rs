//! Reads what stands between the brackets of `$calc(…)`.
//!
//! ```text
//! calculation = sum [ "," format ]
//! sum         = product { ("+" | "-") product }
//! product     = factor { ("*" | "/" | "%") factor }
//! factor      = ("+" | "-") factor | number | insertion | "(" sum ")" | name "(" sum { "," sum } ")"
//! ```

use super::textmate::FormatParser;
use crate::syntax::cursor::Cursor;
use crate::syntax::parse_error::{ErrorKind, ParseError, Result};
use crate::syntax::token::TokenKind;
use crate::template::calc::{Calculation, Format, Function, Operator, Term, read_number};

const SUM_OPERATORS: [(&str, Operator); 2] = [("+", Operator::Add), ("-", Operator::Subtract)];
const PRODUCT_OPERATORS: [(&str, Operator); 3] = [
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
    ("%", Operator::Remainder),
];

impl FormatParser<'_, '_> {
    /// Reads from after `$calc(`, which began at `start`, through the closing bracket.
    pub(super) fn calculation(&mut self, start: usize) -> Result<Calculation> {
        self.base.mark(start, TokenKind::Operator);
        let term = self.sum()?;
        let format = if self.symbol(",") {
            self.format()?
        } else {
            Format::default()
        };
        self.close()?;
        Ok(Calculation { term, format })
    }

    /// Reads a format, bare or in quotes. Only in quotes can it hold a `)` or end in a space.
    fn format(&mut self) -> Result<Format> {
        let start = self.skip_blanks();
        let in_quotes = |quote| {
            move |input: &mut Cursor| {
                input.require(quote)?;
                input.take_through(quote).map(str::to_owned)
            }
        };
        let input = self.input();
        let source = input
            .attempt(in_quotes("\""))
            .or_else(|| input.attempt(in_quotes("'")))
            .unwrap_or_else(|| input.take_while(|c| c != ')').trim_end().to_owned());
        self.base.mark(start, TokenKind::Escape);
        Format::parse(&source).map_err(|kind| self.base.error(start, kind))
    }

    fn sum(&mut self) -> Result<Term> {
        self.chain(&SUM_OPERATORS, |parser| {
            parser.chain(&PRODUCT_OPERATORS, Self::factor)
        })
    }

    fn chain(
        &mut self,
        operators: &[(&str, Operator)],
        operand: fn(&mut Self) -> Result<Term>,
    ) -> Result<Term> {
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(&(_, operator)) = operators.iter().find(|(text, _)| self.symbol(text)) {
            rest.push((operator, operand(self)?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(Term::Chain(Box::new(first), rest))
    }

    fn factor(&mut self) -> Result<Term> {
        let start = self.skip_blanks();
        self.descend(start)?;
        let term = self.factor_at(start);
        self.ascend();
        term
    }

    fn factor_at(&mut self, start: usize) -> Result<Term> {
        if self.symbol("-") {
            return Ok(Term::Negated(Box::new(self.factor()?)));
        }
        if self.symbol("+") {
            return self.factor();
        }
        if self.symbol("(") {
            let term = self.sum()?;
            self.close()?;
            return Ok(term);
        }
        match self.input().peek() {
            Some('0'..='9' | '.') => self.constant(start),
            Some(c) if c.is_alphabetic() => self.call(start),
            _ => match self.insertion_here()? {
                Some(part) => Ok(Term::Text(part)),
                None => Err(self.expected("a number, a group such as `$1`, or a function")),
            },
        }
    }

    fn constant(&mut self, start: usize) -> Result<Term> {
        let input = self.input();
        let word = input.take_while(|c| c.is_ascii_alphanumeric() || c == '.');
        let has_signed_exponent = word.ends_with(['e', 'E'])
            && !word.contains(['x', 'X'])
            && (input.eat("-") || input.eat("+"));
        if has_signed_exponent {
            input.take_while(|c| c.is_ascii_digit());
        }
        let number = read_number(input.since(start)).map_err(|_| {
            let kind = ErrorKind::Forbidden("this is not a number of up to 28 digits");
            self.base.error(start, kind)
        })?;
        Ok(Term::Constant(number))
    }

    fn call(&mut self, start: usize) -> Result<Term> {
        let name = self.input().take_while(|c| c.is_alphanumeric() || c == '_');
        let function = Function::named(name);
        if function.is_none() && name != "len" {
            let kind = ErrorKind::Forbidden(
                "`$calc` has round, floor, ceil, abs, min, max and len; a group or a variable starts with `$`",
            );
            return Err(self.base.error(start, kind));
        }
        self.base.mark(start, TokenKind::Operator);
        if !self.symbol("(") {
            return Err(self.expected("`(`"));
        }
        let Some(function) = function else {
            return self.length();
        };
        let mut arguments = vec![self.sum()?];
        while self.symbol(",") {
            arguments.push(self.sum()?);
        }
        self.close()?;
        if arguments.len() > function.most_arguments() {
            return Err(self.base.error(start, ErrorKind::WrongArgumentCount));
        }
        Ok(Term::Call(function, arguments))
    }

    /// Reads from after `len(`.
    fn length(&mut self) -> Result<Term> {
        self.skip_blanks();
        let Some(part) = self.insertion_here()? else {
            return Err(self.expected("a group such as `$1`"));
        };
        self.close()?;
        Ok(Term::Length(part))
    }

    fn close(&mut self) -> Result<()> {
        if self.symbol(")") {
            Ok(())
        } else {
            Err(self.expected("an operator or `)`"))
        }
    }

    /// Takes `text` if it comes next, after any blanks.
    fn symbol(&mut self, text: &str) -> bool {
        let start = self.skip_blanks();
        let is_next = self.input().eat(text);
        if is_next {
            self.base.mark(start, TokenKind::Operator);
        }
        is_next
    }

    /// Gives the offset after them.
    fn skip_blanks(&mut self) -> usize {
        self.input().take_while(char::is_whitespace);
        self.input().offset
    }

    /// An error that marks the next character.
    fn expected(&mut self, what: &'static str) -> ParseError {
        let start = self.input().offset;
        self.input().bump();
        self.base.error(start, ErrorKind::Expected(what))
    }
}
