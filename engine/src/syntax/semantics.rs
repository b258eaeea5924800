//! The few ways in which the same tree runs differently from flavor to flavor.

use super::flavor::Flavor;
use super::hir::EmptyRound;

pub(crate) struct Semantics {
    /// The longest or shortest match wins, not the first found.
    pub is_posix: bool,
    pub empty_round: EmptyRound,
    /// What a called group captures outlives the call.
    pub calls_keep_captures: bool,
    /// A back reference to a shared name tries each of its groups, not just the first that is set.
    pub tries_all_namesakes: bool,
}

const PERL: Semantics = Semantics {
    is_posix: false,
    empty_round: EmptyRound::Ends,
    calls_keep_captures: false,
    tries_all_namesakes: false,
};

const ONIGURUMA: Semantics = Semantics {
    empty_round: EmptyRound::EndsUnlessCaptured,
    calls_keep_captures: true,
    tries_all_namesakes: true,
    ..PERL
};

const TCL: Semantics = Semantics {
    is_posix: true,
    ..PERL
};

impl Semantics {
    pub fn of(flavor: Flavor) -> &'static Self {
        match flavor {
            Flavor::Pcre | Flavor::BBEdit | Flavor::NEdit | Flavor::Java => &PERL,
            Flavor::TextMate => &ONIGURUMA,
            Flavor::Are => &TCL,
        }
    }
}
