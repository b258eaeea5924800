//! The POSIX classes and the properties of the `textmate` flavor.

use crate::charset::CharSet;
use crate::syntax::ast::NamedClass;
use crate::syntax::flags::Flags;
use crate::syntax::named_classes::PosixClass;
use crate::syntax::parse_error::Result;
use crate::syntax::parser::{Atom, Parser};
use crate::unicode::property;

/// Reads `[:name:]`. Anything else opens a nested class.
pub(super) fn posix_bracket(parser: &mut Parser) -> Result<Option<Atom>> {
    let name = parser.input.attempt(|input| {
        input.require("[:")?;
        let name = input.take_while(|c| c != ':' && c != ']');
        input.require(":]")?;
        Some(name)
    });
    let Some(name) = name else { return Ok(None) };
    parser
        .posix_class(name, |class| Some(posix(class, parser.flags)))
        .map(Some)
}

pub(super) fn posix(class: PosixClass, flags: Flags) -> NamedClass {
    let ascii_option = match class {
        PosixClass::Word => Flags::ASCII_WORD,
        PosixClass::Digit => Flags::ASCII_DIGIT,
        PosixClass::Space => Flags::ASCII_SPACE,
        _ => Flags::ASCII_POSIX,
    };
    if flags.has(ascii_option) {
        class.ascii()
    } else {
        class.unicode()
    }
}

/// The characters of `\p{name}`.
pub(super) fn property(name: &str, flags: Flags) -> Option<CharSet> {
    let key = property::loose(name);
    PosixClass::from_name(&key)
        .map(|class| posix(class, flags).chars)
        .or_else(|| property::category(&key))
        .or_else(|| property::script(&key))
        .or_else(|| property::binary(&key))
        .or_else(|| property::block(key.strip_prefix("in")?))
}
