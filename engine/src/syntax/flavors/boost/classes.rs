//! The named classes of the `boost` flavor. Each has one name for `[[:name:]]` and `\p{name}`, and those of one letter
//! are shorthands as well.

use crate::charset::CharSet;
use crate::syntax::ast::{NamedClass, NodeKind, Polarity};
use crate::syntax::caseless;
use crate::syntax::flags::Flags;
use crate::syntax::flavors::{libc_classes, posix_names};
use crate::syntax::hir::Fold;
use crate::syntax::named_classes::{self, PosixClass};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, Parser, PosixTerm};
use crate::unicode::WordKind;

pub(super) const WORD: WordKind = WordKind::Alphabetic;

const LINE_BREAKS: &str = "\n\r\x0c\u{85}\u{2028}\u{2029}";

/// The pairs of letters that `[.ch.]` may name.
const DIGRAPHS: &str = "ae Ae AE ch Ch CH ll Ll LL ss Ss SS nj Nj NJ dz Dz DZ lj Lj LJ";

pub(super) fn dot(flags: Flags) -> NamedClass {
    if flags.has(Flags::DOT_ALL) {
        return named_classes::any_character();
    }
    NamedClass::new(
        "any character but a line break",
        CharSet::of(LINE_BREAKS).negate(),
    )
}

/// Case does not count in the name.
pub(super) fn named(name: &str, flags: Flags) -> Option<NamedClass> {
    let space = || libc_classes::class(PosixClass::Space, flags).chars;
    let vertical = named_classes::vertical_space;
    let class = match name.to_ascii_lowercase().as_str() {
        "d" => PosixClass::Digit,
        "l" => PosixClass::Lower,
        "s" => PosixClass::Space,
        "u" => PosixClass::Upper,
        "w" => PosixClass::Word,
        "v" => return Some(vertical()),
        "h" => {
            return Some(NamedClass::new(
                "horizontal white space",
                space().without(&vertical().chars),
            ));
        }
        "blank" => {
            return Some(PosixClass::Blank.with_chars(space().without(&CharSet::of(LINE_BREAKS))));
        }
        "unicode" => {
            return Some(NamedClass::new(
                "a character beyond Latin-1",
                CharSet::range('\u{100}', char::MAX),
            ));
        }
        "ascii" => return None,
        name => PosixClass::from_name(name)?,
    };
    Some(libc_classes::class(class, flags))
}

/// Reads `[:class:]`, `[.element.]` or `[=equivalent=]`.
pub(super) fn posix_bracket(parser: &mut Parser) -> Result<Option<Atom>> {
    let Some((term, name)) = parser.posix_term()? else {
        return Ok(None);
    };
    if term == PosixTerm::Class {
        let (name, polarity) = match name.strip_prefix('^') {
            Some(name) => (name, Polarity::Negative),
            None => (name, Polarity::Positive),
        };
        return match named(name, parser.flags) {
            Some(class) => Ok(Some(class.with_polarity(polarity).into())),
            None => parser.fail(ErrorKind::UnknownClass),
        };
    }
    if DIGRAPHS.split(' ').any(|digraph| digraph == name) {
        let text = name.to_owned();
        return Ok(Some(
            NodeKind::Text {
                text,
                fold: parser.fold(),
            }
            .into(),
        ));
    }
    let Some(c) = posix_names::character(name) else {
        return parser.fail(ErrorKind::UnknownCharacterName);
    };
    if term == PosixTerm::Element {
        return Ok(Some(c.into()));
    }
    // In a locale without rules for sorting, the equivalents of a character are its other cases.
    let description = format!("\"{}\" in any case", c.escape_debug());
    Ok(Some(
        NamedClass::new(description, caseless::cases(c, Fold::Simple)).into(),
    ))
}
