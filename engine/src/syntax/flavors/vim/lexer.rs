//! Tells Vim's operators from its plain characters, at each level of magic.

use crate::syntax::cursor::Cursor;
use crate::syntax::flags::Flags;

/// The characters that are operators without a backslash only under `\v`.
const VERY_MAGIC: &str = "()|&+=?{@<>%";
/// Those that are so under `\m` too.
const MAGIC: &str = ".[~*";
/// The characters that are operators with a backslash, at every level.
const ESCAPED: &str = "123456789_ACDFHIKLMOPSUVWXZacdfhiklmnopsuvwxz";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lexeme {
    /// By the character in it, with or without a backslash.
    Operator(char),
    Plain(char),
    /// A backslash and a character that makes no operator with it.
    Escaped(char),
}

/// Reads the next lexeme. A bare `^` or `$` is given as an operator although its place may make it plain.
pub(super) fn next(input: &mut Cursor, flags: Flags) -> Option<Lexeme> {
    let first = input.bump()?;
    let escaped = if first == '\\' { input.bump() } else { None };
    let c = escaped.unwrap_or(first);
    let bare_levels = if VERY_MAGIC.contains(c) {
        Flags::VERY_MAGIC
    } else if MAGIC.contains(c) {
        Flags::VERY_MAGIC | Flags::MAGIC
    } else if c == '^' || c == '$' {
        Flags::VERY_MAGIC | Flags::MAGIC | Flags::NO_MAGIC
    } else {
        Flags::NONE
    };
    let is_bare_operator = flags.has(bare_levels);
    Some(match escaped {
        None if is_bare_operator => Lexeme::Operator(c),
        None => Lexeme::Plain(c),
        // A backslash turns an operator into a plain character, and the reverse.
        Some(_) if ESCAPED.contains(c) || (bare_levels != Flags::NONE && !is_bare_operator) => {
            Lexeme::Operator(c)
        }
        Some(_) => Lexeme::Escaped(c),
    })
}

/// Takes the operator with this character, if it comes next.
pub(super) fn eat_operator(input: &mut Cursor, flags: Flags, c: char) -> bool {
    let found =
        input.attempt(|input| next(input, flags).filter(|&lexeme| lexeme == Lexeme::Operator(c)));
    found.is_some()
}
