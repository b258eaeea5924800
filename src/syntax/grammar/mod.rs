//! The TextMate grammar model, as a file states it. Includes are still names here: the tokenizer
//! resolves them when it first needs them.

mod folder;
mod read;

use std::sync::Arc;

use lariat_engine::{Flavor, LazyRegex};
use rustc_hash::FxHashMap;

pub use folder::Folder;
pub use read::KEYS;

use super::document::Document;
use crate::config::Problem;
use crate::config::theme::Selector;

pub const PLAIN_SCOPE: &str = "text.plain";

/// Where a tokenizer finds the grammars that its own includes.
pub trait Library: Send + Sync {
    /// Cheaper than `grammar`: nothing is loaded.
    fn has(&self, scope: &str) -> bool;

    fn grammar(&self, scope: &str) -> Option<Arc<Grammar>>;

    /// The grammar of the language with this name or alias.
    fn named(&self, _name: &str) -> Option<Arc<Grammar>> {
        None
    }

    /// The grammars that ask to be injected into the one of this scope.
    fn injected_into(&self, _scope: &str) -> Vec<Arc<Grammar>> {
        Vec::new()
    }
}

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
    pub kind: Kind,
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
pub enum Kind {
    /// Only a list of patterns.
    #[default]
    Group,
    Match(Trigger),
    BeginEnd {
        begin: Trigger,
        end: Trigger,
        end_last: bool,
    },
    BeginWhile {
        begin: Trigger,
        sustain: Trigger,
    },
}

#[derive(Clone)]
pub enum Entry {
    Include(String),
    Rule(Arc<Rule>),
}

/// One of a rule's regexes, and what its groups stand for.
pub struct Trigger {
    pub source: String,
    pub regex: LazyRegex,
    /// By ascending group number. A capture is a group rule, tokenized again if it has patterns.
    pub captures: Vec<(usize, Arc<Rule>)>,
    document: Arc<Document>,
    offset: Option<usize>,
}

impl Trigger {
    /// The regex with each `\1` replaced by what `group` gives for it, taken literally.
    pub fn with_back_references<'a>(&self, group: impl Fn(usize) -> &'a str) -> String {
        let mut resolved = String::new();
        let mut rest = self.source.as_str();
        while let Some(at) = back_reference_in(rest) {
            let digits = rest[at + 1..]
                .bytes()
                .take_while(u8::is_ascii_digit)
                .count();
            resolved.push_str(&rest[..at]);
            // Exactly the characters that VS Code escapes: grammars count on the rest staying as they are.
            for c in rest[at + 1..][..digits].parse().map_or("", &group).chars() {
                resolved.extend(
                    r"\|([{}]).?*+^$"
                        .contains(c)
                        .then_some('\\')
                        .into_iter()
                        .chain([c]),
                );
            }
            rest = &rest[at + 1 + digits..];
        }
        resolved + rest
    }

    pub fn has_back_references(&self) -> bool {
        back_reference_in(&self.source).is_some()
    }

    fn problem(&self, cause: &str) -> Problem {
        self.document.problem_with(self.offset, &self.source, cause)
    }
}

fn back_reference_in(source: &str) -> Option<usize> {
    source
        .as_bytes()
        .windows(2)
        .position(|pair| pair[0] == b'\\' && pair[1].is_ascii_digit())
}

/// A grammar's regex. Lines are matched with a line break appended, so `\z` is made to mean what
/// it does in VS Code: the end of a text that has none, which only a capture can be.
pub fn compile(source: &str) -> LazyRegex {
    if !source.contains(r"\z") {
        return LazyRegex::new(source, Flavor::TextMate);
    }
    let pieces: Vec<String> = source
        .split(r"\\")
        .map(|piece| piece.replace(r"\z", r"$(?!\n)(?<!\n)"))
        .collect();
    LazyRegex::new(&pieces.join(r"\\"), Flavor::TextMate)
}

impl Rule {
    /// The regex that starts the rule, then the one that ends or sustains it.
    pub fn triggers(&self) -> (Option<&Trigger>, Option<&Trigger>) {
        match &self.kind {
            Kind::Group => (None, None),
            Kind::Match(only) => (Some(only), None),
            Kind::BeginEnd {
                begin, end: second, ..
            }
            | Kind::BeginWhile {
                begin,
                sustain: second,
            } => (Some(begin), Some(second)),
        }
    }

    /// Where the rule is written and what it matches, for a person to read.
    pub fn describe(&self) -> String {
        let Some(first) = self.triggers().0 else {
            return "no rule".into();
        };
        let key = if matches!(self.kind, Kind::Match(_)) {
            "match"
        } else {
            "begin"
        };
        first
            .problem(&format!("{key} = {}", first.source))
            .to_string()
    }

    /// The captures of both triggers.
    pub fn captures(&self) -> impl DoubleEndedIterator<Item = &Arc<Rule>> {
        let (first, second) = self.triggers();
        first
            .into_iter()
            .chain(second)
            .flat_map(|trigger| &trigger.captures)
            .map(|(_, rule)| rule)
    }

    fn visit(&self, visitor: &mut impl FnMut(&Rule)) {
        visitor(self);
        let inline = self.patterns.iter().filter_map(|entry| match entry {
            Entry::Rule(rule) => Some(rule),
            Entry::Include(_) => None,
        });
        self.captures()
            .chain(inline)
            .chain(self.repository.values())
            .for_each(|rule| rule.visit(visitor));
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
        let injected = self.injections.iter().map(|(_, rule)| rule);
        for rule in [&self.root]
            .into_iter()
            .chain(self.repository.values())
            .chain(injected)
        {
            rule.visit(&mut visitor);
        }
    }

    /// Compiles every regex. Gives their number, and a problem for each that is wrong.
    pub fn check(&self) -> (usize, Vec<Problem>) {
        let (mut count, mut problems) = (0, Vec::new());
        let mut check = |trigger: &Trigger, regex: &LazyRegex| {
            count += 1;
            problems.extend(
                regex
                    .get()
                    .err()
                    .map(|error| trigger.problem(&bad_pattern(&trigger.source, error))),
            );
        };
        self.visit(|rule| {
            let (first, second) = rule.triggers();
            first.inspect(|first| check(first, &first.regex));
            second.inspect(|second| check(second, &compile(&second.with_back_references(|_| "x"))));
        });
        problems.sort_by_key(|problem| problem.line);
        problems.dedup();
        (count, problems)
    }
}

/// The cause to report for a regex that does not compile.
pub fn bad_pattern(source: &str, error: &lariat_engine::Error) -> String {
    let start = source.floor_char_boundary(error.span().start);
    let near: String = source[start..].chars().take(24).collect();
    format!("bad pattern at `{near}`: {}", error.message())
}
