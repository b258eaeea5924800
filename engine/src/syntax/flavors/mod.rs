//! Each flavor's own syntax, one to a file, and the few ways in which the same tree runs differently.

mod abbreviations;
mod are;
mod are_names;
mod bbedit;
mod java;
mod java_properties;
mod nedit;
mod pcre;
mod pcre_groups;
mod textmate;
mod textmate_checks;
mod textmate_escapes;

pub(super) use abbreviations::snippet;
pub(crate) use nedit::character_escape as nedit_character_escape;

use super::Flavor;
use super::hir::EmptyRound;
use super::parser::Dialect;

pub(crate) fn dialect(flavor: Flavor) -> &'static Dialect {
    match flavor {
        Flavor::Pcre => &pcre::DIALECT,
        Flavor::TextMate => &textmate::DIALECT,
        Flavor::BBEdit => &bbedit::DIALECT,
        Flavor::NEdit => &nedit::DIALECT,
        Flavor::Are => &are::DIALECT,
        Flavor::Java => &java::DIALECT,
    }
}

pub(crate) fn semantics(flavor: Flavor) -> &'static Semantics {
    match flavor {
        Flavor::TextMate => &textmate::SEMANTICS,
        Flavor::Are => &are::SEMANTICS,
        Flavor::Pcre | Flavor::BBEdit | Flavor::NEdit | Flavor::Java => &Semantics::PERL,
    }
}

/// How a flavor runs a pattern.
pub(crate) struct Semantics {
    /// The longest or shortest match wins, not the first found.
    pub is_posix: bool,
    pub empty_round: EmptyRound,
    /// What a called group captures outlives the call.
    pub calls_keep_captures: bool,
    /// A back reference to a shared name tries each of its groups, not just the first that is set.
    pub tries_all_namesakes: bool,
}

impl Semantics {
    const PERL: Self = Self {
        is_posix: false,
        empty_round: EmptyRound::Ends,
        calls_keep_captures: false,
        tries_all_namesakes: false,
    };
}
