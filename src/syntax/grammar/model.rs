//! A grammar as its file states it. Includes are still names here: the tokenizer resolves them when it first needs them.

use std::fmt::Display;
use std::sync::Arc;

use lariat_engine::LazyRegex;
use rustc_hash::FxHashMap;

use super::preprocess;
use crate::config::Problem;
use crate::config::theme::Selector;
use crate::syntax::document::Document;

/// The scope of text that has no language.
pub const PLAIN_SCOPE: &str = "text.plain";

pub type Repository = FxHashMap<String, Arc<Rule>>;

#[derive(Clone, Default)]
pub struct Grammar {
    pub scope: String,
    /// The top-level patterns, as one group.
    pub root: Arc<Rule>,
    pub repository: Repository,
    /// Whether any rule has a repository of its own.
    pub has_inner_repositories: bool,
    pub injections: Vec<(Selector, Arc<Rule>)>,
    /// Where this grammar applies when it is injected into another.
    pub injection_selector: Option<Selector>,
}

#[derive(Default)]
pub struct Rule {
    pub kind: RuleKind,
    pub name: Option<String>,
    pub content_name: Option<String>,
    pub patterns: Vec<Entry>,
    /// Whether `patterns` was written at all: for a capture, even an empty list makes a difference.
    pub has_patterns: bool,
    pub repository: Repository,
    /// Our one addition to the model: the language whose patterns also apply inside, by a name such as `$2`.
    pub embed: Option<String>,
}

#[derive(Default)]
pub enum RuleKind {
    /// Only a list of patterns.
    #[default]
    Group,
    Match(RulePattern),
    BeginEnd {
        begin: RulePattern,
        end: RulePattern,
        /// `applyEndPatternLast`: the patterns inside win a tie with `end`.
        applies_end_last: bool,
    },
    BeginWhile {
        begin: RulePattern,
        condition: RulePattern,
    },
}

/// An item in a list of patterns.
#[derive(Clone)]
pub enum Entry {
    Include(String),
    Rule(Arc<Rule>),
}

/// A rule's `match`, `begin`, `end` or `while`: the regex, and what its groups stand for.
pub struct RulePattern {
    pub source: String,
    pub regex: LazyRegex,
    /// By ascending group number. A capture is a group rule, tokenized again if it has patterns.
    pub captures: Vec<(usize, Arc<Rule>)>,
    /// Where it is written, for messages.
    pub(super) document: Arc<Document>,
    pub(super) offset: Option<usize>,
}

impl RulePattern {
    /// Whether it refers to groups of `begin`, as an `end` or `while` may.
    pub fn has_back_references(&self) -> bool {
        preprocess::find_back_reference(&self.source).is_some()
    }

    /// The source with each `\1` replaced by what `group` gives for it, taken literally.
    pub fn with_back_references<'a>(&self, group: impl Fn(usize) -> &'a str) -> String {
        preprocess::fill_back_references(&self.source, group)
    }

    pub(super) fn problem(&self, cause: impl Display) -> Problem {
        self.document.problem_with(self.offset, &self.source, cause)
    }
}

impl Rule {
    /// Its `match` or `begin`.
    pub fn opener(&self) -> Option<&RulePattern> {
        match &self.kind {
            RuleKind::Group => None,
            RuleKind::Match(pattern) => Some(pattern),
            RuleKind::BeginEnd { begin, .. } | RuleKind::BeginWhile { begin, .. } => Some(begin),
        }
    }

    /// Its `end` or `while`.
    pub fn closer(&self) -> Option<&RulePattern> {
        match &self.kind {
            RuleKind::Group | RuleKind::Match(_) => None,
            RuleKind::BeginEnd { end, .. } => Some(end),
            RuleKind::BeginWhile { condition, .. } => Some(condition),
        }
    }

    /// Where the rule is written and what it matches, for a person to read.
    pub fn describe(&self) -> String {
        let Some(opener) = self.opener() else {
            return "no rule".into();
        };
        let key = match self.kind {
            RuleKind::Match(_) => "match",
            _ => "begin",
        };
        let description = opener.problem(format!("{key} = {}", opener.source));
        description.to_string()
    }

    /// The captures of its opener and of its closer.
    pub fn captures(&self) -> impl DoubleEndedIterator<Item = &Arc<Rule>> {
        let patterns = self.opener().into_iter().chain(self.closer());
        patterns
            .flat_map(|pattern| &pattern.captures)
            .map(|(_, rule)| rule)
    }

    fn visit(&self, visitor: &mut impl FnMut(&Rule)) {
        visitor(self);
        for rule in self.captures().chain(self.repository.values()) {
            rule.visit(visitor);
        }
        for entry in &self.patterns {
            if let Entry::Rule(rule) = entry {
                rule.visit(visitor);
            }
        }
    }
}

impl Grammar {
    /// The grammar of text that has no language.
    pub fn plain() -> Grammar {
        Grammar {
            scope: PLAIN_SCOPE.into(),
            ..Grammar::default()
        }
    }

    /// Calls `visitor` on every rule, however deeply nested.
    pub fn visit(&self, mut visitor: impl FnMut(&Rule)) {
        self.root.visit(&mut visitor);
        let injected = self.injections.iter().map(|(_, rule)| rule);
        for rule in self.repository.values().chain(injected) {
            rule.visit(&mut visitor);
        }
    }
}
