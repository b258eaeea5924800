//! Ranking a picker's items by how well they match what was typed.

use std::cmp::Reverse;
use std::path::PathBuf;
use std::sync::Arc;

use lariat_engine::SearchError;
use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use crate::text::Progress;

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
    is_inexact: bool,
    score: Reverse<u32>,
    label_length: usize,
    id: ItemId,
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

    /// A match in the label counts half as much again as one in the detail.
    fn score(&mut self, item: &Item) -> Option<u32> {
        let mut score = |text| {
            self.pattern
                .score(Utf32Str::new(text, &mut self.scratch), &mut self.matcher)
        };
        let by_label = score(&item.label).map(|score| score + score / 2);
        by_label.max(score(&item.detail))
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

pub fn rank(batches: &[Batch], query: &str, progress: &Progress) -> Result<Ranking, SearchError> {
    let mut scorer = Scorer::new(query);
    let mut ranks = Vec::new();
    for (batch, items) in batches.iter().enumerate() {
        for (index, item) in items.iter().enumerate() {
            if index % ITEMS_BETWEEN_CANCEL_CHECKS == 0 && progress.is_cancelled() {
                return Err(SearchError::Cancelled);
            }
            if let Some(score) = scorer.score(item) {
                ranks.push(Rank {
                    is_inexact: item.label != query,
                    score: Reverse(score),
                    // With nothing typed, the items stay in their own order.
                    label_length: if query.is_empty() {
                        0
                    } else {
                        item.label.len()
                    },
                    id: ItemId { batch, index },
                });
            }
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
