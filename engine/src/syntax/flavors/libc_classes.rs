//! The POSIX classes as the GNU C library has them in a UTF-8 locale. Both sed and Boost ask it.

use crate::charset::CharSet;
use crate::syntax::ast::NamedClass;
use crate::syntax::flags::Flags;
use crate::syntax::named_classes::{PosixClass, table, union};
use crate::unicode::tables::{Table, binary, categories, unions};

/// The spaces at which a line may be broken, other than the separators of lines.
static BLANK: Table = &[
    ('\t', '\t'),
    (' ', ' '),
    ('\u{1680}', '\u{1680}'),
    ('\u{2000}', '\u{2006}'),
    ('\u{2008}', '\u{200a}'),
    ('\u{205f}', '\u{205f}'),
    ('\u{3000}', '\u{3000}'),
];

static SEPARATORS: Table = &[('\u{2028}', '\u{2029}')];

/// The letters such as `ǅ`, which have both an upper and a lower case.
const DIGRAPHS: &str = "\u{1c5}\u{1c8}\u{1cb}\u{1f2}";

/// When case is ignored, the classes of one case take every letter.
pub(super) fn class(class: PosixClass, flags: Flags) -> NamedClass {
    let space = || union(&[BLANK, SEPARATORS, &[('\n', '\r')]]);
    let print = || union(&[categories::CC, categories::CN, SEPARATORS]).negate();
    // Digits other than ASCII's count as letters, since `[:digit:]` may not have them.
    let alpha = || table(unions::ALPHABETIC_OR_DIGIT).without(&CharSet::range('0', '9'));
    class.with_chars(match class {
        PosixClass::Lower | PosixClass::Upper if flags.has(Flags::IGNORE_CASE) => alpha(),
        PosixClass::Alnum => table(unions::ALPHABETIC_OR_DIGIT),
        PosixClass::Alpha => alpha(),
        PosixClass::Blank => table(BLANK),
        PosixClass::Cntrl => union(&[categories::CC, SEPARATORS]),
        PosixClass::Graph => print().without(&space()),
        PosixClass::Lower => table(binary::LOWERCASE).union(&CharSet::of(DIGRAPHS)),
        PosixClass::Print => print(),
        PosixClass::Punct => print()
            .without(&space())
            .without(&table(unions::ALPHABETIC_OR_DIGIT)),
        PosixClass::Space => space(),
        PosixClass::Upper => union(&[binary::UPPERCASE, categories::LT]),
        PosixClass::Word => table(unions::ALPHABETIC_DIGIT_OR_UNDERSCORE),
        PosixClass::Ascii | PosixClass::Digit | PosixClass::Xdigit => return class.ascii(),
    })
}
