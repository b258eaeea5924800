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
    /// Vim's `:s` command, with `magic` on.
    Vim,
    /// GNU sed's `s` command, with basic regular expressions.
    Sed,
    /// GNU sed's `s` command, with the extended regular expressions of `sed -E`.
    Ere,
    /// JavaScript, and the find widget of VS Code.
    JavaScript,
    /// Python's `re.sub`.
    Python,
    /// Boost.Regex, as in Notepad++ and Sublime Text.
    Boost,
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
        Self::Vim,
        Self::Sed,
        Self::Ere,
        Self::JavaScript,
        Self::Python,
        Self::Boost,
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
            Self::Vim => "vim",
            Self::Sed => "sed",
            Self::Ere => "ere",
            Self::JavaScript => "javascript",
            Self::Python => "python",
            Self::Boost => "boost",
        }
    }

    /// The other names that `parse` takes for it: those of programs that use it.
    pub const fn aliases(self) -> &'static [&'static str] {
        match self {
            Self::JavaScript => &["vscode"],
            Self::Boost => &["notepad++", "sublime"],
            _ => &[],
        }
    }

    pub(super) fn from_name(name: &str) -> Option<Self> {
        let is_name = |known: &&str| known.eq_ignore_ascii_case(name);
        let mut all = Self::ALL.iter().copied();
        all.find(|flavor| is_name(&flavor.name()) || flavor.aliases().iter().any(is_name))
    }
}

impl fmt::Display for Flavor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
