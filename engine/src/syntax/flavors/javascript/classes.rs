//! The shorthands and properties of the `javascript` flavor.

use crate::charset::CharSet;
use crate::syntax::ast::{NamedClass, Polarity};
use crate::syntax::flags::Flags;
use crate::syntax::named_classes::{self, PosixClass, union};
use crate::unicode::tables::{categories, spellings};
use crate::unicode::{WordKind, close_over_case, property};

/// The yes-or-no properties that the standard lists, but for `Changes_When_NFKC_Casefolded`.
const BINARY_PROPERTIES: &str = "Any ASCII Assigned ASCII_Hex_Digit AHex Alphabetic Alpha Bidi_Control Bidi_C \
    Bidi_Mirrored Bidi_M Case_Ignorable CI Cased Changes_When_Casefolded CWCF Changes_When_Casemapped CWCM \
    Changes_When_Lowercased CWL Changes_When_Titlecased CWT Changes_When_Uppercased CWU Dash \
    Default_Ignorable_Code_Point DI Deprecated Dep Diacritic Dia Emoji Emoji_Component EComp Emoji_Modifier EMod \
    Emoji_Modifier_Base EBase Emoji_Presentation EPres Extended_Pictographic ExtPict Extender Ext Grapheme_Base \
    Gr_Base Grapheme_Extend Gr_Ext Hex_Digit Hex IDS_Binary_Operator IDSB IDS_Trinary_Operator IDST ID_Continue IDC \
    ID_Start IDS Ideographic Ideo Join_Control Join_C Logical_Order_Exception LOE Lowercase Lower Math \
    Noncharacter_Code_Point NChar Pattern_Syntax Pat_Syn Pattern_White_Space Pat_WS Quotation_Mark QMark Radical \
    Regional_Indicator RI Sentence_Terminal STerm Soft_Dotted SD Terminal_Punctuation Term Unified_Ideograph UIdeo \
    Uppercase Upper Variation_Selector VS White_Space WSpace space XID_Continue XIDC XID_Start XIDS";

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

/// The characters of `\p{name}`. A name has to be spelled exactly, and a script needs its `Script=`.
pub(super) fn property(name: &str) -> Option<CharSet> {
    let (kind, value) = match name.split_once('=') {
        Some((kind, value)) => (Some(kind), value),
        None => (None, name),
    };
    let is_among = |names: &str| names.split(' ').any(|known| known == value);
    let key = property::loose(value);
    match kind {
        None if is_among(BINARY_PROPERTIES) => property::binary(&key),
        None | Some("General_Category" | "gc") if is_among(spellings::CATEGORIES) => {
            property::category(&key)
        }
        Some("Script" | "sc") if is_among(spellings::SCRIPTS) => property::script(&key),
        // A character that some scripts share belongs to those, and no longer to all.
        Some("Script_Extensions" | "scx") if is_among("Common Zyyy Inherited Zinh Qaai") => {
            Some(property::script(&key)?.without(&property::shared_by_scripts()))
        }
        Some("Script_Extensions" | "scx") if is_among(spellings::SCRIPTS) => {
            property::extended_script(&key)
        }
        _ => None,
    }
}
