//! The flavor being translated to: which constructs it has, and what a spelling means in it.

use crate::syntax::hir::Hir;
use crate::syntax::{Flavor, parse};

pub(super) struct Target {
    pub flavor: Flavor,
    /// Whether the whole translation stands under the option to ignore case.
    pub ignores_case: bool,
}

impl Target {
    /// What `spelling` means at the top of the translation, if it is valid.
    pub fn meaning(&self, spelling: &str) -> Option<Hir> {
        let (open, close) = self.frame();
        parse(&format!("{open}{spelling}{close}"), &self.flavor.into())
            .ok()
            .map(|pattern| pattern.root)
    }

    /// The first of the spellings that means `wanted`.
    pub fn choose<S: Into<String>>(
        &self,
        spellings: impl IntoIterator<Item = S>,
        wanted: &Hir,
    ) -> Option<String> {
        spellings
            .into_iter()
            .map(S::into)
            .find(|spelling| self.meaning(spelling).as_ref() == Some(wanted))
    }

    /// Whether the flavor takes this pattern at all.
    pub fn accepts(&self, pattern: &str) -> bool {
        parse(pattern, &self.flavor.into()).is_ok()
    }

    /// What goes before and after the whole translation.
    pub fn frame(&self) -> (&'static str, &'static str) {
        match self.flavor {
            _ if !self.ignores_case => ("", ""),
            Flavor::NEdit => ("(?i", ")"),
            Flavor::Java => ("(?iu)", ""),
            _ => ("(?i)", ""),
        }
    }

    /// `spelling` as it is, and then inside each group that changes how case is treated.
    pub fn in_each_case(&self, spelling: &str) -> Vec<String> {
        let openers: &[&str] = match self.flavor {
            Flavor::Are => &[],
            Flavor::NEdit => &["(?i", "(?I"],
            _ => &["(?i:", "(?iu:", "(?i-u:", "(?-i:"],
        };
        let grouped = openers.iter().map(|opener| format!("{opener}{spelling})"));
        std::iter::once(spelling.to_owned())
            .chain(grouped)
            .collect()
    }

    /// Whether it has what only PCRE2 has: verbs, branch reset and most conditions.
    pub fn is_pcre(&self) -> bool {
        matches!(self.flavor, Flavor::Pcre | Flavor::BBEdit)
    }

    pub fn has_calls(&self) -> bool {
        self.is_pcre() || self.flavor == Flavor::TextMate
    }

    pub fn has_atomic_groups(&self) -> bool {
        self.has_calls() || self.flavor == Flavor::Java
    }
}
