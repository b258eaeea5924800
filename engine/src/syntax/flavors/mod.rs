//! Each flavor's own syntax, as a [`Dialect`] for the one parser.
//!
//! A flavor follows its original's manual, errors included. Where the manual is silent, it follows what the original
//! does; a comment says so wherever that is surprising.

mod are;
mod bbedit;
mod boost;
mod java;
mod javascript;
mod libc_classes;
mod nedit;
mod pcre;
mod posix_names;
mod python;
mod sed;
mod textmate;
mod vim;

pub(crate) use nedit::character_escape as nedit_character_escape;
pub(super) use pcre::snippet;
pub(crate) use sed::character_escape as sed_character_escape;

use super::flavor::Flavor;
use super::options::ParseOptions;
use super::parse_error::Result;
use super::parser::Dialect;

pub(super) fn dialect(flavor: Flavor) -> &'static Dialect {
    match flavor {
        Flavor::Pcre => &pcre::DIALECT,
        Flavor::TextMate => &textmate::DIALECT,
        Flavor::BBEdit => &bbedit::DIALECT,
        Flavor::NEdit => &nedit::DIALECT,
        Flavor::Are => &are::DIALECT,
        Flavor::Java => &java::DIALECT,
        Flavor::Vim => &vim::DIALECT,
        Flavor::Sed => &sed::BASIC,
        Flavor::Ere => &sed::EXTENDED,
        Flavor::JavaScript => &javascript::STRICT,
        Flavor::Python => &python::DIALECT,
        Flavor::Boost => &boost::DIALECT,
    }
}

/// The syntax in which a pattern is read if it is not valid in that of [`dialect`].
pub(super) fn fallback(flavor: Flavor) -> Option<&'static Dialect> {
    (flavor == Flavor::JavaScript).then_some(&javascript::LEGACY)
}

/// The pattern with the escapes replaced that the flavor replaces before it parses, if there are any.
pub(super) fn decode(pattern: &str, options: &ParseOptions) -> Result<Option<sed::Decoded>> {
    match options.flavor {
        Flavor::Sed | Flavor::Ere if !options.literal => sed::Decoded::new(pattern),
        _ => Ok(None),
    }
}
