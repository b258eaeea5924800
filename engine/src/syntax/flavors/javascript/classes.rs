//! The shorthands and properties of the `javascript` flavor.

use crate::charset::CharSet;
use crate::syntax::ast::{NamedClass, Polarity};
use crate::syntax::flags::Flags;
use crate::syntax::named_classes::{self, PosixClass, union};
use crate::unicode::tables::categories;
use crate::unicode::{WordKind, close_over_case, property};

/// The names of properties that start with a small letter.
const LOWER_CASE_NAMES: [&str; 4] = ["cntrl", "digit", "punct", "space"];

pub(super) fn space() -> NamedClass {
    let others = &[
        ('\t', '\r'),
        ('\u{2028}', '\u{2029}'),
        ('\u{feff}', '\u{feff}'),
    ];
    PosixClass::Space.with_chars(union(&[categories::ZS, others]))
}

/// With both `u` and `i`, the long s and the Kelvin sign are word characters, since they fold to `s` and `k`.
pub(super) fn word(polarity: Polarity, flags: Flags) -> NamedClass {
    if flags.has(Flags::STRICT) && flags.has(Flags::IGNORE_CASE) {
        let chars = close_over_case(&PosixClass::Word.ascii().chars);
        return PosixClass::Word.with_chars(chars).with_polarity(polarity);
    }
    named_classes::word(WordKind::Ascii, polarity)
}

/// The characters of `\p{name}`. A script needs its `Script=`.
pub(super) fn property(name: &str) -> Option<CharSet> {
    let (kind, value) = name.split_once('=').unwrap_or(("", name));
    // JavaScript wants the names exactly as Unicode writes them. The tables have them without case, so only their shape
    // is checked.
    let is_capitalized =
        value.starts_with(|c: char| c.is_ascii_uppercase()) || LOWER_CASE_NAMES.contains(&value);
    if !is_capitalized
        || name.starts_with('=')
        || !value.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    {
        return None;
    }
    let key = property::loose(value);
    match kind {
        "" => property::category(&key).or_else(|| property::binary(&key)),
        "General_Category" | "gc" => property::category(&key),
        "Script" | "sc" => property::script(&key),
        "Script_Extensions" | "scx" => property::extended_script(&key),
        _ => None,
    }
}
