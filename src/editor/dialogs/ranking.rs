//! Ranking a picker's items by how well they match what was typed.

use std::cmp::Reverse;
use std::path::PathBuf;
use std::sync::Arc;

use lariat_engine::SearchError;
use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use crate::text::{Position, Progress};

/// Only the best are kept in order; nobody scrolls further.
const MAX_RANKED: usize = 2000;
const MAX_QUERY_CHARS: usize = 256;
const ITEMS_BETWEEN_CANCEL_CHECKS: usize = 256;

#[derive(Clone, Default)]
pub struct Item {
    pub label: String,
    pub detail: String,
    pub keys: String,
    /// The file that it stands for, if its label does not spell that exactly.
    pub path: Option<PathBuf>,
    pub position: Option<Position>,
    /// Set if it has been chosen before. The greater, the more recently.
    pub recency: Option<usize>,
}

impl Item {
    pub fn new(label: impl Into<String>, detail: impl Into<String>) -> Item {
        Item {
            label: label.into(),
            detail: detail.into(),
            ..Item::default()
        }
    }
}

/// Items arrive in batches, which ranking shares with its thread.
pub type Batch = Arc<Vec<Item>>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ItemId {
    pub batch: usize,
    pub index: usize,
}

#[derive(Default)]
pub struct Ranking {
    pub best: Vec<ItemId>,
    /// How many items match at all.
    pub matching: usize,
}

/// The least comes first in the list.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    fit: Fit,
    recency: Reverse<Option<usize>>,
    score: Reverse<u32>,
    label_length: usize,
    id: ItemId,
}

/// What of an item the query matches, from the best to the worst.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    WholeLabel,
    Label,
    Detail,
}

pub struct Scorer {
    pattern: Pattern,
    matcher: Matcher,
    scratch: Vec<char>,
}

impl Scorer {
    pub fn new(query: &str) -> Scorer {
        let query: String = query.chars().take(MAX_QUERY_CHARS).collect();
        Scorer {
            pattern: Pattern::new(
                &query,
                CaseMatching::Smart,
                Normalization::Smart,
                AtomKind::Fuzzy,
            ),
            matcher: Matcher::new(Config::DEFAULT.match_paths()),
            scratch: Vec::new(),
        }
    }

    fn score(&mut self, text: &str) -> Option<u32> {
        self.pattern
            .score(Utf32Str::new(text, &mut self.scratch), &mut self.matcher)
    }

    /// Which graphemes of a text the query matches.
    pub fn matched_graphemes(&mut self, text: &str) -> Vec<u32> {
        let mut indexes = Vec::new();
        self.pattern.indices(
            Utf32Str::new(text, &mut self.scratch),
            &mut self.matcher,
            &mut indexes,
        );
        indexes
    }
}

impl Rank {
    /// `None` if the query does not match the item.
    fn of(item: &Item, id: ItemId, query: &str, scorer: &mut Scorer) -> Option<Rank> {
        let (fit, score) = match scorer.score(&item.label) {
            Some(score) if item.label == query => (Fit::WholeLabel, score),
            Some(score) => (Fit::Label, score),
            None => (Fit::Detail, scorer.score(&item.detail)?),
        };
        // Having been used does not lift an item that only has the letters somewhere.
        let is_spelled_out = |_: &usize| {
            query
                .split_whitespace()
                .all(|word| item.label.contains(word))
        };
        Some(Rank {
            fit,
            recency: Reverse(item.recency.filter(is_spelled_out)),
            score: Reverse(score),
            // With nothing typed, the items stay in their own order.
            label_length: if query.is_empty() {
                0
            } else {
                item.label.len()
            },
            id,
        })
    }
}

pub fn rank(batches: &[Batch], query: &str, progress: &Progress) -> Result<Ranking, SearchError> {
    let mut scorer = Scorer::new(query);
    let mut ranks = Vec::new();
    for (batch, items) in batches.iter().enumerate() {
        for (index, item) in items.iter().enumerate() {
            if index % ITEMS_BETWEEN_CANCEL_CHECKS == 0 && progress.is_cancelled() {
                return Err(SearchError::Cancelled);
            }
            ranks.extend(Rank::of(item, ItemId { batch, index }, query, &mut scorer));
        }
    }
    let matching = ranks.len();
    if matching > MAX_RANKED {
        ranks.select_nth_unstable(MAX_RANKED);
        ranks.truncate(MAX_RANKED);
    }
    ranks.sort_unstable();
    Ok(Ranking {
        best: ranks.into_iter().map(|rank| rank.id).collect(),
        matching,
    })
}
