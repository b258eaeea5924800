//! Keeps the scopes that were worked out for the last text, so that each frame need not tokenize it from the top.
//!
//! A search borrows the scopes for as long as it runs, and gives them back when it is dropped. A second search of
//! the same text meanwhile starts afresh, and of the two the one that came further is kept.

use std::ops::Range;
use std::sync::Arc;

use lariat_engine::{Cancel, SearchError};
use parking_lot::Mutex;

use crate::syntax::{Language, ScopeFilter, ScopeRanges};
use crate::text::Text;

/// Clones share what is kept.
#[derive(Clone)]
pub struct ScopeCache {
    filter: ScopeFilter,
    kept: Arc<Mutex<Option<TextScopes>>>,
}

/// Which parts of one text the filter allows.
struct TextScopes {
    text: Text,
    language: Option<String>,
    ranges: ScopeRanges,
    /// How far `ranges` has been asked, and so has tokenized.
    reach: usize,
}

impl TextScopes {
    fn is_for(&self, text: &Text, language: Option<&str>) -> bool {
        self.text.is_same(text) && self.language.as_deref() == language
    }
}

impl ScopeCache {
    pub fn new(filter: ScopeFilter) -> ScopeCache {
        ScopeCache {
            filter,
            kept: Arc::default(),
        }
    }

    /// The kept scopes if they are of this very text, and else new ones.
    pub fn lend(&self, text: &Text, language: Option<&Language>) -> BorrowedScopes<'_> {
        let fits = |kept: &mut TextScopes| kept.is_for(text, language.map(Language::name));
        let kept = self.kept.lock().take_if(fits);
        let scopes = kept.unwrap_or_else(|| TextScopes {
            text: text.clone(),
            language: language.map(|language| language.name().to_owned()),
            ranges: ScopeRanges::new(text, language, &self.filter),
            reach: 0,
        });
        BorrowedScopes {
            cache: self,
            scopes: Some(scopes),
        }
    }
}

pub struct BorrowedScopes<'a> {
    cache: &'a ScopeCache,
    /// `None` only once they have been given back.
    scopes: Option<TextScopes>,
}

impl BorrowedScopes<'_> {
    pub fn allow(&mut self, range: Range<usize>, cancel: &Cancel) -> Result<bool, SearchError> {
        let scopes = self
            .scopes
            .as_mut()
            .expect("they are given back only on drop");
        let is_allowed = scopes.ranges.allows(range.clone(), cancel)?;
        scopes.reach = scopes.reach.max(range.end);
        Ok(is_allowed)
    }
}

impl Drop for BorrowedScopes<'_> {
    fn drop(&mut self) {
        let Some(scopes) = self.scopes.take() else {
            return;
        };
        let knows_more = |kept: &TextScopes| {
            kept.is_for(&scopes.text, scopes.language.as_deref()) && kept.reach > scopes.reach
        };
        let mut kept = self.cache.kept.lock();
        if !kept.as_ref().is_some_and(knows_more) {
            *kept = Some(scopes);
        }
    }
}
