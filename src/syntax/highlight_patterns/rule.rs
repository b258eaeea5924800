//! One `[[highlight]]` entry of the settings: as it is written, and compiled.

use std::collections::BTreeMap;

use lariat_engine::{Flavor, Regex, RegexBuilder};
use serde::{Deserialize, Serialize};

use crate::config::theme::{Selector, SelectorError, Style};
use crate::syntax::bad_pattern::BadPattern;
use crate::syntax::time_limit::short_deadline;

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct HighlightRule {
    pub pattern: String,
    #[serde(default)]
    pub style: Style,
    pub flavor: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ignore_case: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub whole_word: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub literal: bool,
    /// A regex on the file's path.
    pub files: Option<String>,
    /// A scope selector.
    #[serde(rename = "in")]
    pub only_in: Option<String>,
    /// By group number or name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub captures: BTreeMap<String, Style>,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum RuleError {
    #[error("{}", .0.message())]
    Keys(#[from] toml::de::Error),
    #[error("flavor: {0}")]
    Flavor(<Flavor as std::str::FromStr>::Err),
    #[error(transparent)]
    Pattern(BadPattern),
    #[error("captures: the pattern has no group {0}")]
    NoSuchGroup(String),
    #[error(transparent)]
    Selector(#[from] SelectorError),
    #[error("files: {0}")]
    Files(BadPattern),
}

pub(super) struct CompiledRule {
    pub regex: Regex,
    pub style: Style,
    /// By ascending group number, so that an inner group is painted over an outer one.
    pub captures: Vec<(usize, Style)>,
    pub only_in: Option<Selector>,
    files: Option<Regex>,
}

impl HighlightRule {
    pub(super) fn compile(&self) -> Result<CompiledRule, RuleError> {
        let flavor = match &self.flavor {
            Some(name) => name.parse().map_err(RuleError::Flavor)?,
            None => Flavor::default(),
        };
        let regex = RegexBuilder::new(&self.pattern)
            .flavor(flavor)
            .ignore_case(self.ignore_case)
            .whole_word(self.whole_word)
            .literal(self.literal)
            .build()
            .map_err(|error| RuleError::Pattern(BadPattern::new(&self.pattern, &error)))?;
        let compile_files = |files| {
            Regex::new(files).map_err(|error| RuleError::Files(BadPattern::new(files, &error)))
        };
        Ok(CompiledRule {
            captures: self.numbered_captures(&regex)?,
            only_in: self.only_in.as_deref().map(Selector::parse).transpose()?,
            files: self.files.as_deref().map(compile_files).transpose()?,
            style: self.style,
            regex,
        })
    }

    fn numbered_captures(&self, regex: &Regex) -> Result<Vec<(usize, Style)>, RuleError> {
        let mut captures = Vec::new();
        for (key, &style) in &self.captures {
            match key.parse().ok().or_else(|| regex.group_index(key)) {
                Some(group) if group < regex.captures_len() => captures.push((group, style)),
                _ => return Err(RuleError::NoSuchGroup(key.clone())),
            }
        }
        captures.sort_by_key(|&(group, _)| group);
        Ok(captures)
    }
}

impl CompiledRule {
    /// `path` has `/` between its folders. A buffer without one gets only the rules that are for all files.
    pub fn applies_to(&self, path: Option<&str>) -> bool {
        match (&self.files, path) {
            (None, _) => true,
            (Some(_), None) => false,
            (Some(files), Some(path)) => {
                let mut searcher = files.searcher(path).cancel_on(short_deadline());
                matches!(searcher.next_match(), Ok(Some(_)))
            }
        }
    }
}
