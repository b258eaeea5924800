//! The names that `\p{…}` takes in the `java` flavor.

use crate::charset::CharSet;
use crate::syntax::ast::Named;
use crate::syntax::flags::Flags;
use crate::syntax::sets::{Posix, table, union};
use crate::unicode::property;
use crate::unicode::tables::{Table, binary, categories, unions};

const POSIX_NAMES: [&str; 12] = [
    "Alnum", "Alpha", "Blank", "Cntrl", "Digit", "Graph", "Lower", "Print", "Punct", "Space",
    "Upper", "XDigit",
];

pub(super) fn find(name: &str, flags: Flags) -> Option<CharSet> {
    let any_case = flags.has(Flags::IGNORE_CASE);
    if let Some((kind, value)) = name.split_once('=') {
        return match kind.to_ascii_lowercase().as_str() {
            "sc" | "script" => property::script(&property::loose(value)),
            "blk" | "block" => property::block(&property::loose(value)),
            "gc" | "general_category" => exact(value, any_case),
            _ => None,
        };
    }
    if let Some(block) = name.strip_prefix("In") {
        return property::block(&property::loose(block));
    }
    if let Some(name) = name.strip_prefix("Is") {
        let key = property::loose(name);
        return after_is(&key, any_case)
            .or_else(|| exact(name, any_case))
            .or_else(|| property::script(&key));
    }
    let posix =
        Posix::from_name(&name.to_ascii_lowercase()).filter(|_| !flags.has(Flags::ASCII_POSIX));
    posix
        .filter(|&posix| posix != Posix::Word)
        .map(|posix| unicode_posix(posix, any_case))
        .or_else(|| exact(name, any_case))
}

/// A POSIX class under `(?U)`.
pub(super) fn unicode(posix: Posix) -> Named {
    match posix {
        Posix::Word => posix.holding(union(&[unions::WORD_WITH_MARKS, binary::JOIN_CONTROL])),
        Posix::Xdigit => posix.holding(union(&[categories::ND, binary::HEX_DIGIT])),
        _ => posix.unicode(),
    }
}

fn unicode_posix(posix: Posix, any_case: bool) -> CharSet {
    if any_case && matches!(posix, Posix::Lower | Posix::Upper) {
        table(binary::CASED)
    } else {
        unicode(posix).chars
    }
}

/// The properties that need `Is`, in which case does not count.
fn after_is(key: &str, any_case: bool) -> Option<CharSet> {
    let posix = match key {
        "alphabetic" => Posix::Alpha,
        "control" => Posix::Cntrl,
        "hexdigit" => Posix::Xdigit,
        "lowercase" => Posix::Lower,
        "punctuation" => Posix::Punct,
        "uppercase" => Posix::Upper,
        "whitespace" => Posix::Space,
        "letter" => return Some(table(categories::L)),
        "titlecase" => {
            return Some(table(if any_case {
                binary::CASED
            } else {
                categories::LT
            }));
        }
        "assigned" | "ideographic" | "joincontrol" | "noncharactercodepoint" => {
            return property::binary(key);
        }
        _ => Posix::from_name(key)?,
    };
    Some(unicode_posix(posix, any_case))
}

/// The names that have to be spelled exactly: categories, ASCII classes, and methods of `Character`.
fn exact(name: &str, any_case: bool) -> Option<CharSet> {
    use categories::{CF, L, LC, MC, MN, ND, NL, PC, SC, Z};
    const IGNORABLE: Table = &[('\0', '\x08'), ('\x0e', '\x1b'), ('\x7f', '\u{9f}')];
    const NO_BREAK: Table = &[
        ('\u{a0}', '\u{a0}'),
        ('\u{2007}', '\u{2007}'),
        ('\u{202f}', '\u{202f}'),
    ];
    Some(match name {
        "Lu" | "Ll" | "Lt" if any_case => table(LC),
        "Lower" | "Upper" if any_case => Posix::Alpha.ascii().chars,
        "javaLowerCase" | "javaUpperCase" | "javaTitleCase" if any_case => table(binary::CASED),
        "LC" => table(LC),
        "LD" | "javaLetterOrDigit" => table(unions::LETTER_OR_DIGIT),
        "L1" => CharSet::range('\0', '\u{ff}'),
        "all" => CharSet::any(),
        "ASCII" => Posix::Ascii.ascii().chars,
        "javaLowerCase" => table(binary::LOWERCASE),
        "javaUpperCase" => table(binary::UPPERCASE),
        "javaTitleCase" => table(categories::LT),
        "javaAlphabetic" => table(binary::ALPHABETIC),
        "javaIdeographic" => table(binary::IDEOGRAPHIC),
        "javaDigit" => table(ND),
        "javaDefined" => property::binary("assigned")?,
        "javaLetter" => table(L),
        "javaSpaceChar" => table(Z),
        "javaWhitespace" => {
            union(&[Z, &[('\t', '\r'), ('\x1c', '\x1f')]]).without(&table(NO_BREAK))
        }
        "javaISOControl" => table(categories::CC),
        "javaMirrored" => table(binary::BIDI_MIRRORED),
        "javaIdentifierIgnorable" => union(&[IGNORABLE, CF]),
        "javaJavaIdentifierStart" => union(&[L, NL, SC, PC]),
        "javaJavaIdentifierPart" => union(&[L, NL, SC, PC, ND, MC, MN, IGNORABLE, CF]),
        "javaUnicodeIdentifierStart" => union(&[L, binary::ID_START]),
        "javaUnicodeIdentifierPart" => union(&[L, binary::ID_CONTINUE, IGNORABLE, CF]),
        _ if POSIX_NAMES.contains(&name) => {
            Posix::from_name(&name.to_ascii_lowercase())?.ascii().chars
        }
        _ if matches!(name.as_bytes(), [b'A'..=b'Z'] | [b'A'..=b'Z', b'a'..=b'z']) => {
            property::category(&name.to_ascii_lowercase())?
        }
        _ => return None,
    })
}
