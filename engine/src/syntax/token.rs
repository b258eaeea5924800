//! The pieces of a pattern or template, for colouring it as it is typed.

use std::ops::Range;

/// A piece of a pattern or template.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// Its bytes in the source.
    pub span: Range<usize>,
    /// The part it plays.
    pub kind: TokenKind,
}

/// The part that a [`Token`] plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TokenKind {
    /// Text that stands for itself.
    Literal,
    /// One character, written with a backslash.
    Escape,
    /// One character of several: `.`, `\d`, `[a-z]`.
    Class,
    /// `*`, `+?`, `{2,3}`.
    Quantifier,
    /// A test that consumes nothing: `^`, `\b`.
    Anchor,
    /// `|`, options, the brackets of a group that does not capture, a change of case.
    Operator,
    /// Text that is ignored.
    Comment,
    /// The brackets of the capturing group with this number, or a reference to it.
    Group(usize),
}

/// Makes tokens that cover `len` bytes in order: drops those that overlap an earlier one, and makes the gaps literal.
pub(crate) fn fill_gaps(mut marked: Vec<Token>, len: usize) -> Vec<Token> {
    let literal = |span| Token {
        span,
        kind: TokenKind::Literal,
    };
    marked.sort_by_key(|token| token.span.start);
    let mut tokens = Vec::with_capacity(marked.len() + 1);
    let mut covered = 0;
    for token in marked {
        if token.span.start < covered || token.span.is_empty() {
            continue;
        }
        if covered < token.span.start {
            tokens.push(literal(covered..token.span.start));
        }
        covered = token.span.end;
        tokens.push(token);
    }
    if covered < len {
        tokens.push(literal(covered..len));
    }
    tokens
}
