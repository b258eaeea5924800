//! The names of the flavors.

use std::fmt;

/// A dialect of regular expressions, with its own language of replacement templates.
///
/// ```
/// use lariat_engine::Flavor;
///
/// assert_eq!("textmate".parse(), Ok(Flavor::TextMate));
/// assert_eq!(Flavor::default().name(), "pcre");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flavor {
    /// Perl-compatible expressions, as in PCRE2.
    #[default]
    Pcre,
    /// Oniguruma, as used by TextMate and its grammars.
    TextMate,
    /// The grep patterns of BBEdit.
    BBEdit,
    /// The expressions of NEdit.
    NEdit,
    /// The advanced regular expressions of Tcl and PostgreSQL, where the longest match wins.
    Are,
    /// `java.util.regex`.
    Java,
}

impl Flavor {
    /// Every flavor, the default first.
    pub const ALL: &'static [Self] = &[
        Self::Pcre,
        Self::TextMate,
        Self::BBEdit,
        Self::NEdit,
        Self::Are,
        Self::Java,
    ];

    /// The lower-case name, which `parse` reads back.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Pcre => "pcre",
            Self::TextMate => "textmate",
            Self::BBEdit => "bbedit",
            Self::NEdit => "nedit",
            Self::Are => "are",
            Self::Java => "java",
        }
    }

    pub(super) fn from_name(name: &str) -> Option<Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|flavor| flavor.name().eq_ignore_ascii_case(name))
    }
}

impl fmt::Display for Flavor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
