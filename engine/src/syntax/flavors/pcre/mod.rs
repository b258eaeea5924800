//! The `pcre` flavor. It is also the one in which the engine writes patterns of its own.

mod classes;
mod escapes;
pub(super) mod groups;

use crate::syntax::ast::{Node, NodeKind, Quantifier};
use crate::syntax::hir::Verb;
use crate::syntax::options::ParseOptions;
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, Braces, ClassRules, Dialect, Parser, Quoting};
use crate::unicode::WordKind;

pub(super) const DIALECT: Dialect = Dialect {
    prefix: groups::prefix,
    atom,
    escape,
    group: groups::group,
    quantifier: |parser| quantifier(parser, Braces::has_number),
    can_repeat,
    quotes: &[(r"\Q", Quoting::UntilE), (r"\E", Quoting::None)],
    is_space: |c| {
        matches!(
            c,
            '\t'..='\r' | ' ' | '\u{85}' | '\u{200e}' | '\u{200f}' | '\u{2028}' | '\u{2029}'
        )
    },
    class: ClassRules {
        posix: classes::posix_bracket,
        ..Dialect::COMMON.class
    },
    ..Dialect::COMMON
};

const LARGEST_COUNT: u32 = 65_535;

fn atom(parser: &mut Parser) -> Result<Atom> {
    if parser.input.is_at("[") {
        if let Some(edge) = parser.bracketed_word_edge(WordKind::Unicode) {
            return Ok(edge);
        }
        if classes::posix_bracket(parser)?.is_some() {
            return parser.fail(ErrorKind::ClassOutsideBrackets);
        }
    }
    parser.atom()
}

pub(super) fn escape(parser: &mut Parser, c: char) -> Result<Atom> {
    if c == 'R' && !parser.inside.class {
        return atomic_line_break(parser);
    }
    escapes::escape(parser, c)
}

/// Braces that `is_count` does not take are plain text.
pub(super) fn quantifier(
    parser: &mut Parser,
    is_count: fn(&Braces) -> bool,
) -> Result<Option<Quantifier>> {
    match parser.sign_or_braces(is_count, LARGEST_COUNT)? {
        Some(quantifier) => parser.spaced_greed_suffix(quantifier).map(Some),
        None => Ok(None),
    }
}

fn can_repeat(node: &Node) -> bool {
    match &node.kind {
        NodeKind::Verb(verb) => *verb == Verb::Accept,
        NodeKind::Repeat(..)
        | NodeKind::Flags(_)
        | NodeKind::Assertion(_)
        | NodeKind::KeepOut
        | NodeKind::Empty => false,
        _ => true,
    }
}

/// The tree of one of the engine's own patterns.
pub(crate) fn snippet(pattern: &str) -> NodeKind {
    let parser = Parser::new(pattern, &DIALECT, &ParseOptions::default());
    let ast = parser.parse().expect("the engine's own patterns are valid");
    ast.root.kind
}

/// A construct of any flavor that stands for `pattern` in this one. `meaning` says what that is, in words.
pub(super) fn abbreviation(
    parser: &mut Parser,
    meaning: &'static str,
    pattern: &str,
) -> Result<Atom> {
    parser.add_size(pattern.len())?;
    let expansion = Box::new(snippet(pattern).at(0..0));
    Ok(NodeKind::Abbreviation { meaning, expansion }.into())
}

/// What `\R` means.
pub(super) const ANY_LINE_BREAK: &str = "a line break of any kind";

/// `\R`, which never gives back the LF of a CRLF.
pub(super) fn atomic_line_break(parser: &mut Parser) -> Result<Atom> {
    abbreviation(parser, ANY_LINE_BREAK, r"(?>\r\n|\v)")
}
