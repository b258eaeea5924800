//! The POSIX classes, collating elements and equivalence classes of the `are` flavor.

use crate::charset::CharSet;
use crate::syntax::ast::NamedClass;
use crate::syntax::flavors::posix_names;
use crate::syntax::named_classes::{PosixClass, table, union};
use crate::syntax::parse_error::{ErrorKind, Result};
use crate::syntax::parser::{Atom, Parser, PosixTerm};
use crate::unicode::tables::{Table, binary, categories, unions};

/// Characters without width that Tcl counts as space.
static INVISIBLE_SPACE: Table = &[
    ('\u{180e}', '\u{180e}'),
    ('\u{200b}', '\u{200b}'),
    ('\u{2060}', '\u{2060}'),
    ('\u{feff}', '\u{feff}'),
];

/// Reads `[:class:]`, `[.element.]` or `[=equivalent=]`.
pub(super) fn posix_bracket(parser: &mut Parser) -> Result<Option<Atom>> {
    let Some((term, name)) = parser.posix_term()? else {
        return Ok(None);
    };
    if term == PosixTerm::Class {
        let is_known = |class| class != PosixClass::Word && !name.starts_with('^');
        return parser
            .posix_class(name, |class| is_known(class).then(|| posix(class)))
            .map(Some);
    }
    let Some(c) = posix_names::character(name) else {
        return parser.fail(ErrorKind::UnknownCharacterName);
    };
    if term == PosixTerm::Element {
        return Ok(Some(c.into()));
    }
    // As a named class it cannot bound a range.
    let description = format!("\"{}\"", c.escape_debug());
    Ok(Some(
        NamedClass::new(description, CharSet::single(c)).into(),
    ))
}

pub(super) fn posix(class: PosixClass) -> NamedClass {
    use categories::{CC, CF, CO, L, LL, LU, M, N, P, S, Z};
    class.with_chars(match class {
        PosixClass::Alnum => table(unions::LETTER_OR_DIGIT),
        PosixClass::Alpha => table(L),
        PosixClass::Cntrl => union(&[CC, CF, CO]),
        PosixClass::Graph => union(&[L, M, N, P, S]),
        PosixClass::Lower => table(LL),
        PosixClass::Print => union(&[L, M, N, P, S, Z, INVISIBLE_SPACE, &[('\u{85}', '\u{85}')]]),
        PosixClass::Space => union(&[binary::WHITE_SPACE, INVISIBLE_SPACE]),
        PosixClass::Upper => table(LU),
        PosixClass::Blank => return class.ascii(),
        PosixClass::Ascii
        | PosixClass::Digit
        | PosixClass::Punct
        | PosixClass::Word
        | PosixClass::Xdigit => return class.unicode(),
    })
}
