//! The names that `\p{…}` takes in the `java` flavor.
//!
//! When case is ignored, a property of one case takes letters of every case. That is why the flags are passed along.

use crate::charset::CharSet;
use crate::syntax::ast::NamedClass;
use crate::syntax::flags::Flags;
use crate::syntax::named_classes::{PosixClass, table, union};
use crate::unicode::property;
use crate::unicode::tables::{Table, binary, categories, unions};

const POSIX_NAMES: [&str; 12] = [
    "Alnum", "Alpha", "Blank", "Cntrl", "Digit", "Graph", "Lower", "Print", "Punct", "Space",
    "Upper", "XDigit",
];

pub(super) fn find(name: &str, flags: Flags) -> Option<CharSet> {
    if let Some((kind, value)) = name.split_once('=') {
        return match kind.to_ascii_lowercase().as_str() {
            "sc" | "script" => property::script(&property::loose(value)),
            "blk" | "block" => property::block(&property::loose(value)),
            "gc" | "general_category" => by_exact_name(value, flags),
            _ => None,
        };
    }
    if let Some(block) = name.strip_prefix("In") {
        return property::block(&property::loose(block));
    }
    if let Some(name) = name.strip_prefix("Is") {
        let key = property::loose(name);
        return binary_property(&key, flags)
            .or_else(|| by_exact_name(name, flags))
            .or_else(|| property::script(&key));
    }
    if !flags.has(Flags::ASCII_POSIX)
        && let Some(class) = PosixClass::from_name(&name.to_ascii_lowercase())
        && class != PosixClass::Word
    {
        return Some(unicode_chars(class, flags));
    }
    by_exact_name(name, flags)
}

/// A POSIX class under `(?U)`.
pub(super) fn unicode_class(class: PosixClass) -> NamedClass {
    match class {
        PosixClass::Word => {
            class.with_chars(union(&[unions::WORD_WITH_MARKS, binary::JOIN_CONTROL]))
        }
        PosixClass::Xdigit => class.with_chars(union(&[categories::ND, binary::HEX_DIGIT])),
        _ => class.unicode(),
    }
}

fn unicode_chars(class: PosixClass, flags: Flags) -> CharSet {
    match class {
        PosixClass::Lower | PosixClass::Upper if flags.has(Flags::IGNORE_CASE) => {
            table(binary::CASED)
        }
        _ => unicode_class(class).chars,
    }
}

/// The properties that need `Is`, by their loose names.
fn binary_property(key: &str, flags: Flags) -> Option<CharSet> {
    let class = match key {
        "alphabetic" => PosixClass::Alpha,
        "control" => PosixClass::Cntrl,
        "hexdigit" => PosixClass::Xdigit,
        "lowercase" => PosixClass::Lower,
        "punctuation" => PosixClass::Punct,
        "uppercase" => PosixClass::Upper,
        "whitespace" => PosixClass::Space,
        "letter" => return Some(table(categories::L)),
        "titlecase" if flags.has(Flags::IGNORE_CASE) => return Some(table(binary::CASED)),
        "titlecase" => return Some(table(categories::LT)),
        "assigned" | "ideographic" | "joincontrol" | "noncharactercodepoint" => {
            return property::binary(key);
        }
        _ => PosixClass::from_name(key)?,
    };
    Some(unicode_chars(class, flags))
}

/// The names that have to be spelled exactly: categories, ASCII classes, and methods of `Character`.
fn by_exact_name(name: &str, flags: Flags) -> Option<CharSet> {
    if let Some(method) = name.strip_prefix("java") {
        return character_method(method, flags);
    }
    let ignores_case = flags.has(Flags::IGNORE_CASE);
    let is_category = matches!(name.as_bytes(), [b'A'..=b'Z'] | [b'A'..=b'Z', b'a'..=b'z']);
    Some(match name {
        "Lu" | "Ll" | "Lt" if ignores_case => table(categories::LC),
        "Lower" | "Upper" if ignores_case => PosixClass::Alpha.ascii().chars,
        "LC" => table(categories::LC),
        "LD" => table(unions::LETTER_OR_DIGIT),
        "L1" => CharSet::range('\0', '\u{ff}'),
        "all" => CharSet::any(),
        "ASCII" => PosixClass::Ascii.ascii().chars,
        _ if POSIX_NAMES.contains(&name) => {
            PosixClass::from_name(&name.to_ascii_lowercase())?
                .ascii()
                .chars
        }
        _ if is_category => property::category(&name.to_ascii_lowercase())?,
        _ => return None,
    })
}

/// The characters for which `Character.is{method}` holds.
fn character_method(method: &str, flags: Flags) -> Option<CharSet> {
    use categories::{CF, L, MC, MN, ND, NL, PC, SC, Z};
    const IGNORABLE: Table = &[('\0', '\x08'), ('\x0e', '\x1b'), ('\x7f', '\u{9f}')];
    const CONTROL_SPACE: Table = &[('\t', '\r'), ('\x1c', '\x1f')];
    const NO_BREAK_SPACE: &str = "\u{a0}\u{2007}\u{202f}";
    Some(match method {
        "LowerCase" | "UpperCase" | "TitleCase" if flags.has(Flags::IGNORE_CASE) => {
            table(binary::CASED)
        }
        "LowerCase" => table(binary::LOWERCASE),
        "UpperCase" => table(binary::UPPERCASE),
        "TitleCase" => table(categories::LT),
        "Alphabetic" => table(binary::ALPHABETIC),
        "Ideographic" => table(binary::IDEOGRAPHIC),
        "Digit" => table(ND),
        "Defined" => property::binary("assigned")?,
        "Letter" => table(L),
        "LetterOrDigit" => table(unions::LETTER_OR_DIGIT),
        "SpaceChar" => table(Z),
        "Whitespace" => union(&[Z, CONTROL_SPACE]).without(&CharSet::of(NO_BREAK_SPACE)),
        "ISOControl" => table(categories::CC),
        "Mirrored" => table(binary::BIDI_MIRRORED),
        "IdentifierIgnorable" => union(&[IGNORABLE, CF]),
        "JavaIdentifierStart" => union(&[L, NL, SC, PC]),
        "JavaIdentifierPart" => union(&[L, NL, SC, PC, ND, MC, MN, IGNORABLE, CF]),
        "UnicodeIdentifierStart" => union(&[L, binary::ID_START]),
        "UnicodeIdentifierPart" => union(&[L, binary::ID_CONTINUE, IGNORABLE, CF]),
        _ => return None,
    })
}
