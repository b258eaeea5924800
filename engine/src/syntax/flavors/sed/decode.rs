//! The escapes that sed replaces before its regex library sees the pattern.
//!
//! What they give is then read as syntax: `\x5e` is the anchor `^`, and `[\t]` holds a tab although a backslash in
//! brackets is otherwise itself. So they are replaced here first too, and spans are mapped back afterwards.

use crate::syntax::ast::{Ast, Node, Span};
use crate::syntax::cursor::Cursor;
use crate::syntax::parse_error::{ErrorKind, Result, check_pattern_length};
use crate::syntax::parser::Outline;
use crate::syntax::token::{Token, TokenKind};

pub(crate) struct Decoded {
    pub text: String,
    /// In order.
    escapes: Vec<Replaced>,
}

/// Where one escape is in the source, and where its character ends in the decoded text.
struct Replaced {
    source: Span,
    decoded_end: usize,
}

impl Decoded {
    /// `None` if the pattern has no such escape.
    pub(in crate::syntax) fn new(pattern: &str) -> Result<Option<Self>> {
        check_pattern_length(pattern)?;
        let mut input = Cursor::new(pattern);
        let mut text = String::with_capacity(pattern.len());
        let mut escapes = Vec::new();
        while let Some(c) = input.bump() {
            let start = input.offset - c.len_utf8();
            if c != '\\' {
                text.push(c);
            } else if let Some(meaning) = character_escape(&mut input)? {
                text.push(meaning);
                escapes.push(Replaced {
                    source: start..input.offset,
                    decoded_end: text.len(),
                });
            } else {
                text.push(c);
                text.extend(input.bump());
            }
        }
        Ok((!escapes.is_empty()).then_some(Self { text, escapes }))
    }

    fn offset_in_source(&self, offset: usize) -> usize {
        let earlier = self
            .escapes
            .partition_point(|escape| escape.decoded_end <= offset);
        match self.escapes[..earlier].last() {
            Some(escape) => escape.source.end + (offset - escape.decoded_end),
            None => offset,
        }
    }

    pub fn span_in_source(&self, span: &Span) -> Span {
        self.offset_in_source(span.start)..self.offset_in_source(span.end)
    }

    pub(in crate::syntax) fn ast_in_source(&self, mut ast: Ast) -> Ast {
        self.move_spans(&mut ast.root);
        for reference in &mut ast.references {
            reference.span = self.span_in_source(&reference.span);
        }
        ast
    }

    fn move_spans(&self, node: &mut Node) {
        node.span = self.span_in_source(&node.span);
        node.children_mut().for_each(|child| self.move_spans(child));
    }

    pub(in crate::syntax) fn outline_in_source(&self, mut outline: Outline) -> Outline {
        for token in &mut outline.tokens {
            token.span = self.span_in_source(&token.span);
        }
        for cut in &mut outline.cuts {
            cut.offset = self.offset_in_source(cut.offset);
        }
        // These come last, so they are dropped where an escape has become part of another token.
        outline
            .tokens
            .extend(self.escapes.iter().map(|escape| Token {
                span: escape.source.clone(),
                kind: TokenKind::Escape,
            }));
        outline
    }
}

/// Reads an escape for one character after its backslash, or stays put if it is another kind. Templates have them too.
pub(crate) fn character_escape(input: &mut Cursor) -> Result<Option<char>> {
    let start = input.offset - 1;
    if let Some(first_byte) = input.attempt(numbered_byte) {
        return match rest_of_character(input, first_byte) {
            Some(c) => Ok(Some(c)),
            None => Err(ErrorKind::Forbidden(
                "sed's escapes are bytes, and these are not a whole UTF-8 character",
            )
            .at(start..input.offset)),
        };
    }
    Ok(input.attempt(|input| {
        Some(match input.bump()? {
            'a' => '\x07',
            'f' => '\x0c',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'v' => '\x0b',
            'c' => control(input)?,
            // Without digits they lose their backslash, in brackets too.
            letter @ ('d' | 'o' | 'x') => letter,
            _ => return None,
        })
    }))
}

fn control(input: &mut Cursor) -> Option<char> {
    let operand = input.bump().filter(char::is_ascii)?;
    if operand == '\\' {
        input.require("\\")?;
    }
    Some(char::from(operand.to_ascii_uppercase() as u8 ^ 0x40))
}

/// Reads `d065`, `o101` or `x41`. Only the low eight bits count.
fn numbered_byte(input: &mut Cursor) -> Option<u8> {
    let number = match input.bump()? {
        'd' => input.digits(10, 3),
        'o' => input.digits(8, 3),
        'x' => input.digits(16, 2),
        _ => None,
    };
    Some(number? as u8)
}

/// The character whose UTF-8 encoding starts with `first_byte` and goes on in the next escapes.
fn rest_of_character(input: &mut Cursor, first_byte: u8) -> Option<char> {
    let mut bytes = vec![first_byte];
    // The first byte has as many leading ones as the character has bytes.
    for _ in 1..first_byte.leading_ones() {
        bytes.push(input.attempt(|input| {
            input.require("\\")?;
            numbered_byte(input)
        })?);
    }
    str::from_utf8(&bytes).ok()?.parse().ok()
}
