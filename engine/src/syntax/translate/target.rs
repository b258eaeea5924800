//! The flavor being translated to: which constructs it has, how it punctuates them, and what a spelling means in it.

use crate::syntax::ast::{Greed, Look, Quantifier};
use crate::syntax::flavor::Flavor;
use crate::syntax::hir::Hir;
use crate::syntax::read;

#[derive(Clone, Copy)]
pub(super) struct TargetFlavor {
    pub flavor: Flavor,
    pub frame: CaseFrame,
}

/// Whether the whole translation stands under the option to ignore case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CaseFrame {
    None,
    IgnoresCase,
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

impl TargetFlavor {
    /// What `spelling` means at the top of the translation, if it is valid.
    pub fn meaning(&self, spelling: &str) -> Option<Hir> {
        let pattern = self.frame_brackets().around(spelling);
        Some(read::hir(&pattern, &self.flavor.into()).ok()?.root)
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
        match (self.frame, self.flavor) {
            (CaseFrame::None, _) => Brackets::NONE,
            (_, Flavor::NEdit) => Brackets::opened_by("(?i"),
            (_, Flavor::Java) => Brackets::prefix("(?iu)"),
            _ => Brackets::prefix("(?i)"),
        }
    }

    /// `spelling` as it is, and then inside each group that changes how case is treated.
    pub fn in_each_case(&self, spelling: &str) -> Vec<String> {
        let openers: &[&str] = match self.flavor {
            Flavor::Are => &[],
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

    /// What stands between alternatives.
    pub fn or(&self) -> &'static str {
        "|"
    }

    pub fn capturing_group(&self) -> Brackets<'static> {
        Brackets::opened_by("(")
    }

    /// What opens a group of this name, if the flavor can give it.
    pub fn named_group_opener(&self, name: &str) -> Option<String> {
        let opener = format!("(?<{name}>");
        let ast = read::ast(&format!("{opener})"), &self.flavor.into()).ok()?;
        (!ast.names.is_empty()).then_some(opener)
    }

    pub fn plain_group(&self) -> Option<Brackets<'static>> {
        Some(Brackets::opened_by("(?:"))
    }

    pub fn atomic_group(&self) -> Option<Brackets<'static>> {
        match self.flavor {
            Flavor::NEdit | Flavor::Are => None,
            _ => Some(Brackets::opened_by("(?>")),
        }
    }

    pub fn look_around(&self, look: Look) -> Option<Brackets<'static>> {
        Some(Brackets::opened_by(match look {
            Look::Ahead => "(?=",
            Look::NotAhead => "(?!",
            Look::Behind => "(?<=",
            Look::NotBehind => "(?<!",
        }))
    }

    /// Something that never matches.
    pub fn failure(&self) -> Option<String> {
        Some(self.look_around(Look::NotAhead)?.around(""))
    }

    /// The quantifier, if the flavor has a suffix for its greed.
    pub fn quantifier(&self, quantifier: Quantifier) -> Option<String> {
        let counts = match (quantifier.min, quantifier.max) {
            (0, None) => "*".into(),
            (1, None) => "+".into(),
            (0, Some(1)) => "?".into(),
            (min, None) => format!("{{{min},}}"),
            (min, Some(max)) if min == max => format!("{{{min}}}"),
            (min, Some(max)) => format!("{{{min},{max}}}"),
        };
        match quantifier.greed {
            Greed::Lazy if quantifier.is_variable() => Some(counts + "?"),
            Greed::Lazy | Greed::Greedy => Some(counts),
            // There a `+` after braces is a second quantifier.
            Greed::Possessive if self.flavor == Flavor::TextMate && counts.len() > 1 => None,
            Greed::Possessive => self.atomic_group().and(Some(counts + "+")),
        }
    }

    /// Whether it has what Perl added last: verbs, branch reset and most conditions.
    pub fn has_perl_extensions(&self) -> bool {
        matches!(self.flavor, Flavor::Pcre | Flavor::BBEdit)
    }

    pub fn has_calls(&self) -> bool {
        self.has_perl_extensions() || self.flavor == Flavor::TextMate
    }
}
