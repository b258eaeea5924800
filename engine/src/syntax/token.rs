//! The pieces of a pattern or template, for colouring it as it is typed.

use std::ops::Range;

use super::{Flavor, parser};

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

/// Splits a pattern into tokens that are in order and cover all of it.
///
/// It never fails: what cannot be read, as in a half-typed pattern, is [`TokenKind::Literal`].
///
/// ```
/// use lariat_engine::{Flavor, TokenKind::*, pattern_tokens};
///
/// let kinds: Vec<_> = pattern_tokens(r"(ab\d+", Flavor::Pcre).iter().map(|token| token.kind).collect();
/// assert_eq!(kinds, [Group(1), Literal, Class, Quantifier]);
/// ```
pub fn pattern_tokens(pattern: &str, flavor: Flavor) -> Vec<Token> {
    cover(parser(pattern, &flavor.into()).tokens(), pattern.len())
}

/// Puts tokens in order, drops those that overlap an earlier one, and makes the gaps literal.
pub(crate) fn cover(mut marked: Vec<Token>, len: usize) -> Vec<Token> {
    marked.sort_by_key(|token| token.span.start);
    let mut tokens = Vec::with_capacity(marked.len() + 1);
    let mut at = 0;
    for token in marked {
        if token.span.start < at || token.span.is_empty() {
            continue;
        }
        if at < token.span.start {
            tokens.push(Token {
                span: at..token.span.start,
                kind: TokenKind::Literal,
            });
        }
        at = token.span.end;
        tokens.push(token);
    }
    if at < len {
        tokens.push(Token {
            span: at..len,
            kind: TokenKind::Literal,
        });
    }
    tokens
}
