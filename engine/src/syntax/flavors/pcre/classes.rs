//! The POSIX classes and the properties of the `pcre` flavor.

use crate::charset::CharSet;
use crate::syntax::ast::NamedClass;
use crate::syntax::cursor::Cursor;
use crate::syntax::named_classes::{self, PosixClass, table, union};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, Parser};
use crate::unicode::property;
use crate::unicode::tables::{Table, categories, unions};

/// Horizontal and vertical space together.
static SPACE: Table = &[
    ('\t', '\r'),
    (' ', ' '),
    ('\u{85}', '\u{85}'),
    ('\u{a0}', '\u{a0}'),
    ('\u{1680}', '\u{1680}'),
    ('\u{180e}', '\u{180e}'),
    ('\u{2000}', '\u{200a}'),
    ('\u{2028}', '\u{2029}'),
    ('\u{202f}', '\u{202f}'),
    ('\u{205f}', '\u{205f}'),
    ('\u{3000}', '\u{3000}'),
];

/// The format characters that `[:graph:]` leaves out.
static INVISIBLE: Table = &[
    ('\u{61c}', '\u{61c}'),
    ('\u{180e}', '\u{180e}'),
    ('\u{2066}', '\u{2069}'),
];

/// `\p{Xuc}`: the characters that C++ lets a universal character name stand for.
static UNIVERSAL: Table = &[('$', '$'), ('@', '@'), ('`', '`'), ('\u{a0}', char::MAX)];

/// Reads `[:name:]`, and refuses `[.a.]` and `[=a=]`.
pub(super) fn posix_bracket(parser: &mut Parser) -> Result<Option<Atom>> {
    if let Some(name) = parser.input.attempt(|input| delimited(input, "[:", ":]")) {
        return parser
            .posix_class(name, |class| Some(posix(class)))
            .map(Some);
    }
    for (open, close) in [("[.", ".]"), ("[=", "=]")] {
        if parser
            .input
            .attempt(|input| delimited(input, open, close))
            .is_some()
        {
            return parser.fail(ErrorKind::CollatingElement);
        }
    }
    Ok(None)
}

/// Reads the text between `open` and `close`. If another `]` or `open` comes first, the `[` is just a character.
fn delimited<'a>(input: &mut Cursor<'a>, open: &str, close: &str) -> Option<&'a str> {
    input.require(open)?;
    let start = input.offset;
    while !input.is_at(close) {
        if input.is_at("]") || input.is_at(open) {
            return None;
        }
        if !input.eat(r"\]") && !input.eat(r"\\") {
            input.bump()?;
        }
    }
    let text = input.since(start);
    input.require(close)?;
    Some(text)
}

pub(super) fn posix(class: PosixClass) -> NamedClass {
    use categories::{CF, L, LL, LU, M, N, P, S, ZS};
    let visible = || union(&[L, M, N, P, S, CF]).without(&table(INVISIBLE));
    class.with_chars(match class {
        PosixClass::Alnum => table(unions::LETTER_OR_NUMBER),
        PosixClass::Alpha => table(L),
        PosixClass::Blank => named_classes::horizontal_space().chars,
        PosixClass::Graph => visible(),
        PosixClass::Lower => table(LL),
        PosixClass::Print => visible()
            .union(&table(ZS))
            .union(&CharSet::single('\u{180e}')),
        PosixClass::Punct => table(P).union(&class.ascii().chars),
        PosixClass::Space => table(SPACE),
        PosixClass::Upper => table(LU),
        PosixClass::Word => table(unions::WORD),
        PosixClass::Ascii | PosixClass::Cntrl | PosixClass::Digit | PosixClass::Xdigit => {
            return class.unicode();
        }
    })
}

/// The characters of `\p{name}`. A bare script takes in the characters that it shares with others.
pub(super) fn property(name: &str) -> Option<CharSet> {
    let key = property::loose(&name.replace(|c| matches!(c, '\t'..='\r'), ""));
    if let Some((kind, value)) = key.split_once([':', '=']) {
        return match kind {
            "sc" | "script" => property::script(value),
            "scx" | "scriptextensions" => property::extended_script(value),
            "bc" | "bidiclass" => property::bidi_class(value),
            _ => None,
        };
    }
    match key.as_str() {
        "l&" => Some(table(categories::LC)),
        "xan" => Some(posix(PosixClass::Alnum).chars),
        "xsp" | "xps" => Some(table(SPACE)),
        "xwd" => Some(posix(PosixClass::Word).chars),
        "xuc" => Some(table(UNIVERSAL)),
        key => property::category(key)
            .or_else(|| property::extended_script(key))
            .or_else(|| property::binary(key))
            .or_else(|| property::bidi_class(key.strip_prefix("bidi")?)),
    }
}
