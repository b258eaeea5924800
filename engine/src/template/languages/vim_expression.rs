//! Reads the expression after Vim's `\=`, by recursive descent.

use crate::syntax::cursor::Cursor;
use crate::syntax::limits::MAX_DEPTH;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::token::TokenKind;
use crate::template::expression::{Expression, Format, Function, Operator, Value, read_magnitude};
use crate::template::parser::TemplateParser;

/// Joining binds no tighter than adding, so `1 . 2 + 3` is 15.
const ADDITIVE: &[(&str, Operator)] = &[
    ("+", Operator::Add),
    ("-", Operator::Subtract),
    ("..", Operator::Join),
    (".", Operator::Join),
];
const MULTIPLICATIVE: &[(&str, Operator)] = &[
    ("*", Operator::Multiply),
    ("/", Operator::Divide),
    ("%", Operator::Remainder),
];

/// Reads the rest of the template after its `\=`.
pub(super) fn parse(parser: &mut TemplateParser) -> Result<Expression> {
    let mut reader = ExpressionParser {
        base: parser,
        depth: 0,
    };
    let expression = reader.sum()?;
    if !reader.base.input.is_at_end() {
        return reader.expected("one of `+ - * / % .`, or its end,");
    }
    Ok(expression)
}

/// Each method leaves the cursor after any space that follows what it has read.
struct ExpressionParser<'p, 'a> {
    base: &'p mut TemplateParser<'a>,
    depth: usize,
}

impl<'a> ExpressionParser<'_, 'a> {
    fn input(&mut self) -> &mut Cursor<'a> {
        &mut self.base.input
    }

    fn skip_space(&mut self) {
        self.input().take_while(|c| c == ' ' || c == '\t');
    }

    /// An error that marks the next character.
    fn expected<T>(&mut self, what: &'static str) -> Result<T> {
        let start = self.input().offset;
        self.input().bump();
        Err(self.base.error(start, ErrorKind::Expected(what)))
    }

    fn sum(&mut self) -> Result<Expression> {
        self.chain(ADDITIVE, |parser| {
            parser.chain(MULTIPLICATIVE, Self::operand)
        })
    }

    fn chain(
        &mut self,
        operators: &[(&str, Operator)],
        operand: fn(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        let first = operand(self)?;
        let mut rest = Vec::new();
        let mut start = self.input().offset;
        while let Some(operator) = self.input().eat_any(operators) {
            self.base.mark(start, TokenKind::Operator);
            rest.push((operator, operand(self)?));
            start = self.input().offset;
        }
        Ok(if rest.is_empty() {
            first
        } else {
            Expression::Chain(Box::new(first), rest)
        })
    }

    fn operand(&mut self) -> Result<Expression> {
        self.skip_space();
        if self.depth == MAX_DEPTH {
            let start = self.input().offset;
            self.input().bump();
            return Err(self.base.error(start, ErrorKind::TooDeep("template")));
        }
        self.depth += 1;
        let operand = self.bare_operand()?;
        self.depth -= 1;
        self.skip_space();
        Ok(operand)
    }

    fn bare_operand(&mut self) -> Result<Expression> {
        let start = self.input().offset;
        if self.input().eat("-") {
            return Ok(Expression::Negated(Box::new(self.operand()?)));
        }
        if self.input().eat("+") {
            // It makes a number of a text.
            let zero = Expression::Constant(Value::Number(0));
            return Ok(Expression::Chain(
                Box::new(zero),
                vec![(Operator::Add, self.operand()?)],
            ));
        }
        if self.input().eat("(") {
            let inside = self.sum()?;
            return if self.input().eat(")") {
                Ok(inside)
            } else {
                self.expected("a `)`")
            };
        }
        match self.input().peek() {
            Some('0'..='9') => self.number(start),
            Some(quote @ ('\'' | '"')) => {
                let text = self.input().attempt(|input| read_string(input, quote));
                let unterminated = ErrorKind::Unterminated(if quote == '"' { "\"" } else { "'" });
                let text = text.ok_or_else(|| unterminated.at(start..start + 1))?;
                Ok(Expression::Constant(Value::Text(text)))
            }
            Some(letter) if letter.is_ascii_alphabetic() => self.call(start),
            _ => self.expected("a number, a string or a function"),
        }
    }

    fn number(&mut self, start: usize) -> Result<Expression> {
        let magnitude = read_magnitude(self.input()).unwrap_or(0);
        let mut ahead = *self.input();
        // After a joining dot Vim reads no fraction, so `'v'.1.2` is a text.
        let follows_dot = ahead.source[..start].trim_end().ends_with('.');
        if ahead.eat(".") && ahead.number(10).is_some() && !ahead.is_at(".") && !follows_dot {
            return Err(ErrorKind::Forbidden(
                "an expression can calculate only with whole numbers",
            )
            .at(start..ahead.offset));
        }
        Ok(Expression::Constant(Value::Number(
            magnitude.try_into().unwrap_or(i64::MAX),
        )))
    }

    fn call(&mut self, start: usize) -> Result<Expression> {
        let name = self
            .input()
            .take_while(|c| c.is_ascii_alphanumeric() || c == '_' || c == ':');
        let (function, count) = match name {
            "submatch" => (Function::Submatch, 1),
            "toupper" => (Function::ToUpper, 1),
            "tolower" => (Function::ToLower, 1),
            "strlen" => (Function::StrLen, 1),
            "repeat" => (Function::Repeat, 2),
            "line" => return self.line(start),
            "printf" => return self.printf(start),
            _ => return Err(self.base.error(start, ErrorKind::UnknownFunction)),
        };
        let arguments = self.arguments()?;
        if arguments.len() != count {
            return Err(self.base.error(start, ErrorKind::WrongArgumentCount));
        }
        if let (Function::Submatch, [Expression::Constant(group)]) = (function, &arguments[..]) {
            let number @ 0..=9 = group.to_number() else {
                return Err(self.base.error(
                    start,
                    ErrorKind::Forbidden("`submatch` takes a number from 0 to 9"),
                ));
            };
            self.base.mark(start, TokenKind::Group(number as usize));
        }
        Ok(Expression::Call(function, arguments))
    }

    fn line(&mut self, start: usize) -> Result<Expression> {
        match &self.arguments()?[..] {
            [Expression::Constant(Value::Text(place))] if place == "." => {
                Ok(Expression::LineNumber)
            }
            _ => Err(self.base.error(
                start,
                ErrorKind::Forbidden("`line` takes only '.', the line of the match"),
            )),
        }
    }

    fn printf(&mut self, start: usize) -> Result<Expression> {
        let mut arguments = self.arguments()?;
        let format = match arguments.first() {
            Some(Expression::Constant(Value::Text(format))) => Format::parse(format),
            _ => Err(ErrorKind::Forbidden(
                "the format of `printf` must be a string in quotes",
            )),
        };
        let format = format.map_err(|kind| self.base.error(start, kind))?;
        arguments.remove(0);
        if arguments.len() != format.argument_count() {
            return Err(self.base.error(start, ErrorKind::WrongArgumentCount));
        }
        Ok(Expression::Printf(format, arguments))
    }

    /// Reads the parentheses after a function's name.
    fn arguments(&mut self) -> Result<Vec<Expression>> {
        self.skip_space();
        if !self.input().eat("(") {
            return self.expected("a `(`");
        }
        let mut arguments = Vec::new();
        self.skip_space();
        while !self.input().eat(")") {
            arguments.push(self.sum()?);
            if !self.input().eat(",") && !self.input().is_at(")") {
                return self.expected("a `,` or a `)`");
            }
            self.skip_space();
        }
        Ok(arguments)
    }
}

/// In single quotes only `''` is special. In double quotes there are escapes.
fn read_string(input: &mut Cursor, quote: char) -> Option<String> {
    input.bump();
    let mut text = String::new();
    loop {
        match input.bump()? {
            '\'' if quote == '\'' && input.eat("'") => text.push('\''),
            c if c == quote => return Some(text),
            '\\' if quote == '"' => text.push(read_escape(input)?),
            c => text.push(c),
        }
    }
}

fn read_escape(input: &mut Cursor) -> Option<char> {
    if let Some(point) = input.digits(8, 3) {
        return char::from_u32(point);
    }
    let letter = input.bump()?;
    let max_digits = match letter {
        'b' => return Some('\x08'),
        'e' => return Some('\x1b'),
        'f' => return Some('\x0c'),
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        'x' | 'X' => 2,
        'u' => 4,
        'U' => 8,
        _ => return Some(letter),
    };
    let point = input.digits(16, max_digits);
    Some(point.map_or(letter, |point| {
        char::from_u32(point).unwrap_or(char::REPLACEMENT_CHARACTER)
    }))
}
