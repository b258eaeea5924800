//! Each flavor's own syntax, as a [`Dialect`] for the one parser.
//!
//! A flavor follows its original's manual, errors included. Where the manual is silent, it follows what the original
//! does; a comment says so wherever that is surprising.

mod are;
mod bbedit;
mod java;
mod nedit;
mod pcre;
mod posix_names;
mod textmate;

pub(crate) use nedit::character_escape as nedit_character_escape;
pub(super) use pcre::snippet;

use super::flavor::Flavor;
use super::parser::Dialect;

pub(super) fn dialect(flavor: Flavor) -> &'static Dialect {
    match flavor {
        Flavor::Pcre => &pcre::DIALECT,
        Flavor::TextMate => &textmate::DIALECT,
        Flavor::BBEdit => &bbedit::DIALECT,
        Flavor::NEdit => &nedit::DIALECT,
        Flavor::Are => &are::DIALECT,
        Flavor::Java => &java::DIALECT,
    }
}
