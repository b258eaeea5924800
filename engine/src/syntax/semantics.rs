//! The ways in which the same tree runs differently from flavor to flavor.

use super::flavor::Flavor;
use super::hir::{Division, EmptyRound, LookBehind, Stepping};

pub(crate) struct Semantics {
    /// The longest or shortest match wins, not the first found.
    pub is_posix: bool,
    pub division: Division,
    pub empty_round: EmptyRound,
    pub look_behind: LookBehind,
    pub stepping: Stepping,
    /// What a called group captures outlives the call.
    pub calls_keep_captures: bool,
    /// A back reference to a shared name tries each of its groups, not just the first that is set.
    pub tries_all_namesakes: bool,
    /// A back reference to a group that is not set matches the empty string, rather than failing.
    pub unset_group_is_empty: bool,
    /// Each round of a repeat starts with its groups empty.
    pub rounds_clear_groups: bool,
    /// The characters besides LF at which `^` and `$` match.
    pub other_line_breaks: &'static str,
    /// Each line is matched alone, without its line break.
    pub is_by_line: bool,
    /// The text is a Vim buffer, with its rules for accents, words and the last line.
    pub is_vim_buffer: bool,
}

const PERL: Semantics = Semantics {
    is_posix: false,
    division: Division::Posix,
    empty_round: EmptyRound::Ends,
    look_behind: LookBehind::Forwards,
    stepping: Stepping::Unspecified,
    calls_keep_captures: false,
    tries_all_namesakes: false,
    unset_group_is_empty: false,
    rounds_clear_groups: false,
    other_line_breaks: "",
    is_by_line: false,
    is_vim_buffer: false,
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

const VIM: Semantics = Semantics {
    // Lowering finds out whether the pattern crosses lines.
    stepping: Stepping::InBuffer {
        crosses_lines: false,
    },
    unset_group_is_empty: true,
    is_vim_buffer: true,
    ..PERL
};

const SED: Semantics = Semantics {
    is_posix: true,
    // The GNU C library finds the longest match, but does not divide it as POSIX says.
    division: Division::FirstPath,
    stepping: Stepping::ByLine,
    is_by_line: true,
    ..PERL
};

const JAVASCRIPT: Semantics = Semantics {
    empty_round: EmptyRound::Fails,
    look_behind: LookBehind::Backwards,
    stepping: Stepping::NextCharacter,
    unset_group_is_empty: true,
    rounds_clear_groups: true,
    other_line_breaks: "\r\u{2028}\u{2029}",
    ..PERL
};

const PYTHON: Semantics = Semantics {
    stepping: Stepping::RetryNonEmpty,
    ..PERL
};

const BOOST: Semantics = Semantics {
    stepping: Stepping::RetryNonEmpty,
    other_line_breaks: "\r\x0c\u{85}\u{2028}\u{2029}",
    ..PERL
};

impl Semantics {
    pub fn of(flavor: Flavor) -> &'static Self {
        match flavor {
            Flavor::Pcre | Flavor::BBEdit | Flavor::NEdit | Flavor::Java => &PERL,
            Flavor::TextMate => &ONIGURUMA,
            Flavor::Are => &TCL,
            Flavor::Vim => &VIM,
            Flavor::Sed | Flavor::Ere => &SED,
            Flavor::JavaScript => &JAVASCRIPT,
            Flavor::Python => &PYTHON,
            Flavor::Boost => &BOOST,
        }
    }
}
