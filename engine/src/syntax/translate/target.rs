//! The flavor being translated to: which constructs it has, how it punctuates them, and what a spelling means in it.

use crate::charset::CharSet;
use crate::syntax::ast::{Greed, Look, Quantifier};
use crate::syntax::flavor::Flavor;
use crate::syntax::hir::Hir;
use crate::syntax::lower::lower_nodes;
use crate::syntax::read;
use crate::syntax::semantics::Semantics;

#[derive(Clone, Copy)]
pub(super) struct TargetFlavor {
    pub flavor: Flavor,
    pub frame: CaseFrame,
    pub dot: DotFrame,
}

/// Whether the whole translation stands under the option to ignore case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CaseFrame {
    None,
    IgnoresCase,
}

/// Whether the whole translation stands under the option that lets a dot match a line break.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DotFrame {
    None,
    MatchesAll,
}

/// What goes before and after a part of a pattern.
#[derive(Clone, Copy)]
pub(super) struct Brackets<'a> {
    pub open: &'a str,
    pub close: &'a str,
}

impl<'a> Brackets<'a> {
    const NONE: Self = Self {
        open: "",
        close: "",
    };

    /// `open`, with a plain `)`.
    pub const fn opened_by(open: &'a str) -> Self {
        Self { open, close: ")" }
    }

    /// A group of Vim's that does not capture. What kind it is, is said at its `close`.
    const fn vim(close: &'a str) -> Self {
        Self {
            open: r"\%(",
            close,
        }
    }

    /// `prefix`, with nothing after.
    const fn prefix(prefix: &'a str) -> Self {
        Self {
            open: prefix,
            close: "",
        }
    }

    pub fn around(self, inside: &str) -> String {
        [self.open, inside, self.close].concat()
    }
}

/// The tree of a pattern, without the rules that its flavor applies to whole patterns.
pub(super) fn meaning_in(flavor: Flavor, pattern: &str) -> Option<Hir> {
    let ast = read::strict_ast(pattern, &flavor.into()).ok()?;
    Some(lower_nodes(ast, Semantics::of(flavor)))
}

impl TargetFlavor {
    pub fn semantics(&self) -> &'static Semantics {
        Semantics::of(self.flavor)
    }

    /// Whether a pattern can ask to ignore case.
    pub fn has_case_option(&self) -> bool {
        !matches!(self.flavor, Flavor::Sed | Flavor::Ere | Flavor::JavaScript)
    }

    /// Whether a pattern can ask that its dots match line breaks.
    pub fn has_dot_option(&self) -> bool {
        self.has_case_option() && self.flavor != Flavor::Vim
    }

    /// The characters of a class that it can match. sed never sees a line break.
    pub fn matchable(&self, chars: &CharSet) -> CharSet {
        if self.semantics().is_by_line {
            chars.without(&CharSet::single('\n'))
        } else {
            chars.clone()
        }
    }

    /// What `spelling` means at the top of the translation, if it is valid.
    pub fn meaning(&self, spelling: &str) -> Option<Hir> {
        meaning_in(self.flavor, &self.frame_brackets().around(spelling))
    }

    /// The first of the spellings that means `wanted`.
    pub fn choose<S: Into<String>>(
        &self,
        spellings: impl IntoIterator<Item = S>,
        wanted: &Hir,
    ) -> Option<String> {
        let mut spellings = spellings.into_iter().map(S::into);
        spellings.find(|spelling| self.meaning(spelling).as_ref() == Some(wanted))
    }

    /// What goes before and after the whole translation.
    pub fn frame_brackets(&self) -> Brackets<'static> {
        if self.dot == DotFrame::MatchesAll {
            return self.dot_frame_brackets();
        }
        match (self.frame, self.flavor) {
            (CaseFrame::None, _) => Brackets::NONE,
            (_, Flavor::NEdit) => Brackets::opened_by("(?i"),
            (_, Flavor::Java) => Brackets::prefix("(?iu)"),
            (_, Flavor::Vim) => Brackets::prefix(r"\c"),
            _ => Brackets::prefix("(?i)"),
        }
    }

    fn dot_frame_brackets(&self) -> Brackets<'static> {
        match (self.frame, self.flavor) {
            (CaseFrame::None, Flavor::NEdit) => Brackets::opened_by("(?n"),
            (CaseFrame::None, Flavor::TextMate) => Brackets::prefix("(?m)"),
            (CaseFrame::None, Flavor::Are) => Brackets::prefix("(?w)"),
            (CaseFrame::None, _) => Brackets::prefix("(?s)"),
            (_, Flavor::NEdit) => Brackets {
                open: "(?i(?n",
                close: "))",
            },
            (_, Flavor::TextMate) => Brackets::prefix("(?im)"),
            (_, Flavor::Are) => Brackets::prefix("(?iw)"),
            (_, Flavor::Java) => Brackets::prefix("(?isu)"),
            _ => Brackets::prefix("(?is)"),
        }
    }

    /// `spelling` as it is, and then inside each group that changes how case is treated.
    pub fn in_each_case(&self, spelling: &str) -> Vec<String> {
        let openers: &[&str] = match self.flavor {
            Flavor::Are | Flavor::Vim | Flavor::Sed | Flavor::Ere | Flavor::JavaScript => &[],
            Flavor::Python => &["(?i:", "(?ai:", "(?-i:"],
            Flavor::NEdit => &["(?i", "(?I"],
            _ => &["(?i:", "(?iu:", "(?i-u:", "(?-i:"],
        };
        let mut spellings = vec![spelling.to_owned()];
        spellings.extend(
            openers
                .iter()
                .map(|open| Brackets::opened_by(open).around(spelling)),
        );
        spellings
    }

    /// Whether its operators for groups and alternatives have a backslash.
    fn escapes_operators(&self) -> bool {
        matches!(self.flavor, Flavor::Vim | Flavor::Sed)
    }

    /// What stands between alternatives.
    pub fn or(&self) -> &'static str {
        if self.escapes_operators() { r"\|" } else { "|" }
    }

    pub fn capturing_group(&self) -> Brackets<'static> {
        if self.escapes_operators() {
            Brackets {
                open: r"\(",
                close: r"\)",
            }
        } else {
            Brackets::opened_by("(")
        }
    }

    /// What opens a group of this name, if the flavor can give it.
    pub fn named_group_opener(&self, name: &str) -> Option<String> {
        let opener = match self.flavor {
            Flavor::Python => format!("(?P<{name}>"),
            _ => format!("(?<{name}>"),
        };
        let ast = read::ast(&format!("{opener})"), &self.flavor.into()).ok()?;
        // In `boost` a name may hold anything, even the start of a look-behind.
        matches!(&ast.names[..], [(given, _)] if given == name).then_some(opener)
    }

    pub fn named_reference(&self, name: &str) -> String {
        match self.flavor {
            Flavor::Python => format!("(?P={name})"),
            _ => format!(r"\k<{name}>"),
        }
    }

    pub fn plain_group(&self) -> Option<Brackets<'static>> {
        match self.flavor {
            Flavor::Sed | Flavor::Ere => None,
            Flavor::Vim => Some(Brackets::vim(r"\)")),
            _ => Some(Brackets::opened_by("(?:")),
        }
    }

    pub fn atomic_group(&self) -> Option<Brackets<'static>> {
        match self.flavor {
            Flavor::NEdit | Flavor::Are | Flavor::Sed | Flavor::Ere | Flavor::JavaScript => None,
            Flavor::Vim => Some(Brackets::vim(r"\)\@>")),
            _ => Some(Brackets::opened_by("(?>")),
        }
    }

    pub fn look_around(&self, look: Look) -> Option<Brackets<'static>> {
        let (opener, vim_closer) = match look {
            Look::Ahead => ("(?=", r"\)\@="),
            Look::NotAhead => ("(?!", r"\)\@!"),
            Look::Behind => ("(?<=", r"\)\@<="),
            Look::NotBehind => ("(?<!", r"\)\@<!"),
        };
        match self.flavor {
            Flavor::Sed | Flavor::Ere => None,
            Flavor::Vim => Some(Brackets::vim(vim_closer)),
            _ => Some(Brackets::opened_by(opener)),
        }
    }

    /// Whether a quantifier may directly follow a look-around or an atomic group.
    pub fn can_repeat_special_groups(&self) -> bool {
        !matches!(self.flavor, Flavor::Vim | Flavor::JavaScript)
    }

    /// Something that never matches.
    pub fn failure(&self) -> Option<String> {
        Some(self.look_around(Look::NotAhead)?.around(""))
    }

    /// The quantifier, if the flavor has a way to write its greed into it.
    pub fn quantifier(&self, quantifier: Quantifier) -> Option<String> {
        let counts = match (quantifier.min, quantifier.max) {
            (min, None) => format!("{min},"),
            (min, Some(max)) if min == max => format!("{min}"),
            (min, Some(max)) => format!("{min},{max}"),
        };
        let backslash = if self.escapes_operators() { "\\" } else { "" };
        let greedy = match (quantifier.min, quantifier.max) {
            (0, None) => "*".into(),
            (1, None) => format!("{backslash}+"),
            (0, Some(1)) => format!("{backslash}?"),
            _ if self.flavor == Flavor::Sed => format!(r"\{{{counts}\}}"),
            _ => format!("{backslash}{{{counts}}}"),
        };
        match (quantifier.greed, self.flavor) {
            (Greed::Greedy, _) => Some(greedy),
            (Greed::Lazy, _) if !quantifier.is_variable() => Some(greedy),
            (_, Flavor::Sed | Flavor::Ere) => None,
            (Greed::Lazy, Flavor::Vim) if greedy == "*" => Some(r"\{-}".into()),
            (Greed::Lazy, Flavor::Vim) => Some(format!(r"\{{-{counts}}}")),
            (Greed::Lazy, _) => Some(greedy + "?"),
            (Greed::Possessive, Flavor::Vim) => None,
            // There a `+` after braces is a second quantifier.
            (Greed::Possessive, Flavor::TextMate) if greedy.len() > 1 => None,
            (Greed::Possessive, _) => self.atomic_group().and(Some(greedy + "+")),
        }
    }

    /// Whether it has what Perl added last: verbs, branch reset and most conditions.
    pub fn has_perl_extensions(&self) -> bool {
        matches!(self.flavor, Flavor::Pcre | Flavor::BBEdit | Flavor::Boost)
    }

    pub fn has_calls(&self) -> bool {
        self.has_perl_extensions() || self.flavor == Flavor::TextMate
    }
}
