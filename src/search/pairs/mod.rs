//! Several patterns with their templates, searched for in one pass. No replacement is searched again, so swaps work.
//!
//! The leftmost match wins. Of those that start together, the first pair's does, or in a literal search the longest.
//!
//! A query's own pattern is its first pair, and `Pairs` are the rest. Those that are plain text share one trie, so
//! their number hardly matters. Each of the others has a searcher of its own.

mod plain;
mod search;
mod table;
mod trie;

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use lariat_engine::{LineBreak, Regex, RegexBuilder, Template, TokenKind, pattern_tokens};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

pub(super) use search::{PairPosition, PairSearch};
pub use table::{GuessedTable, TableError, TableRow, read_table};

use super::programs::Programs;
use super::query::Syntax;
use super::{QueryError, QueryPart};
use crate::text::measure::graphemes;
use plain::{PlainPair, PlainPairs};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pair {
    pub pattern: String,
    pub template: String,
}

/// The pairs after a query's first. Clones are cheap, and share what has been compiled: a form is compiled at every
/// key, and a large table takes too long for that.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(from = "Vec<Pair>", into = "Vec<Pair>")]
pub struct Pairs {
    all: Arc<[Pair]>,
    compiled: Arc<Mutex<Option<Arc<PairSet>>>>,
}

/// `Pairs`, compiled.
pub(super) struct PairSet {
    syntax: Syntax,
    /// Each with its index among the `Pairs`.
    regexes: Vec<(usize, Programs)>,
    plain: Option<PlainPairs>,
    /// Names the letters outside ASCII that the plain pairs have, to be asked about encodings and accents.
    letters: Option<Regex>,
}

impl Pairs {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub(super) fn compile(&self, syntax: Syntax) -> Result<Option<Arc<PairSet>>, QueryError> {
        if self.is_empty() {
            return Ok(None);
        }
        let mut compiled = self.compiled.lock();
        if compiled.as_ref().is_none_or(|set| set.syntax != syntax) {
            *compiled = Some(Arc::new(PairSet::new(self, syntax)?));
        }
        Ok(compiled.clone())
    }
}

impl PairSet {
    fn new(pairs: &[Pair], syntax: Syntax) -> Result<PairSet, QueryError> {
        let any_text = syntax.regex("x", LineBreak::Lf).ok();
        let mut regexes = Vec::new();
        let mut plain = Vec::new();
        for (index, pair) in pairs.iter().enumerate() {
            if is_plain(&pair.pattern, syntax)
                && let Some(any_text) = &any_text
                && let Some(replacement) = constant(&pair.template, syntax, any_text)
            {
                plain.push(PlainPair {
                    index,
                    text: pair.pattern.clone(),
                    replacement,
                });
                continue;
            }
            let mut programs = syntax.compile(&pair.pattern, QueryPart::PairPattern(index))?;
            programs
                .set_template(&pair.template, syntax)
                .map_err(|error| QueryError::new(QueryPart::PairTemplate(index), &error))?;
            regexes.push((index, programs));
        }
        Ok(PairSet {
            syntax,
            regexes,
            letters: letters_of(&plain),
            plain: PlainPairs::new(plain, syntax)?,
        })
    }

    pub fn programs(&self) -> impl Iterator<Item = &Programs> {
        self.regexes.iter().map(|(_, programs)| programs)
    }

    pub fn letters(&self) -> Option<&Regex> {
        self.letters.as_ref()
    }
}

/// Whether the pattern matches just its own text, or that text in another case.
fn is_plain(pattern: &str, syntax: Syntax) -> bool {
    let is_text = || {
        let tokens = pattern_tokens(pattern, syntax.flavor);
        // A mistake, such as a bracket that closes nothing, has no token of its own.
        !pattern.contains(['\\', ')', '(', '[', '{', '*', '+', '?'])
            && tokens.iter().all(|token| token.kind == TokenKind::Literal)
    };
    let has_other_forms = syntax.normalize || syntax.any_naming || pattern.contains(['\r', '\n']);
    !pattern.is_empty() && !has_other_forms && (syntax.literal || is_text())
}

/// The template's text, if that is the same for every match. `any_text` matches `x`, and has no groups.
fn constant(template: &str, syntax: Syntax, any_text: &Regex) -> Option<String> {
    if syntax.literal {
        return Some(template.to_owned());
    }
    let parsed = Template::new(template, any_text).ok()?;
    if parsed.uses_groups() {
        return None;
    }
    any_text.replace_all("x", &parsed).ok()
}

fn letters_of(pairs: &[PlainPair]) -> Option<Regex> {
    let texts = pairs.iter().filter(|pair| !pair.text.is_ascii());
    let all = texts.flat_map(|pair| graphemes(&pair.text));
    let letters: BTreeSet<&str> = all.filter(|letter| !letter.is_ascii()).collect();
    if letters.is_empty() {
        return None;
    }
    RegexBuilder::new(&String::from_iter(letters))
        .literal(true)
        .build()
        .ok()
}

impl Deref for Pairs {
    type Target = [Pair];

    fn deref(&self) -> &[Pair] {
        &self.all
    }
}

impl From<Vec<Pair>> for Pairs {
    fn from(all: Vec<Pair>) -> Pairs {
        Pairs {
            all: all.into(),
            compiled: Arc::default(),
        }
    }
}

impl From<Pairs> for Vec<Pair> {
    fn from(pairs: Pairs) -> Vec<Pair> {
        pairs.to_vec()
    }
}

impl PartialEq for Pairs {
    fn eq(&self, other: &Pairs) -> bool {
        Arc::ptr_eq(&self.all, &other.all) || self.all == other.all
    }
}

impl Eq for Pairs {}

impl fmt::Debug for Pairs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.all.fmt(formatter)
    }
}
