//! Matches that a DFA has found ahead of being asked.
//!
//! Where matches are dense, most of the time goes into leaving the scan at each and coming back, and into the branch
//! that the processor fails to predict there. So the scan writes them down without a branch, and goes on.

use super::lazy::BLOCK;

/// A scan stops at the end of the block in which it has found this many.
pub(super) const FULL_BATCH: usize = BLOCK - 1;
pub(super) const CAPACITY: usize = 2 * BLOCK;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

/// Each is the first match from the end of the one before.
pub(crate) struct Batch {
    pub(super) spans: [Span; CAPACITY],
    pub(super) len: usize,
    /// How many have been taken.
    taken: usize,
    /// The end of the latest match of the search, with the limit under which it was found.
    latest_end: usize,
    limit: usize,
    /// No match starts between the last of `spans` and this.
    pub(super) next_start: usize,
}

impl Default for Batch {
    fn default() -> Self {
        Self {
            spans: [Span::default(); CAPACITY],
            len: 0,
            taken: 0,
            latest_end: usize::MAX,
            limit: 0,
            next_start: 0,
        }
    }
}

impl Batch {
    /// Forgets all matches.
    #[inline]
    pub fn clear(&mut self) {
        self.len = 0;
        self.taken = 0;
        self.next_start = 0;
        self.latest_end = usize::MAX;
    }

    /// Notes the match that a search has returned, which is the first of `spans` if there are any.
    #[inline]
    pub fn begin_with(&mut self, span: Span, limit: usize) {
        self.taken = self.len.min(1);
        self.latest_end = span.end;
        self.limit = limit;
    }

    /// Whether a search from `from` goes on where the latest one ended.
    #[inline(always)]
    pub fn is_continued_by(&self, from: usize, limit: usize) -> bool {
        from == self.latest_end && limit == self.limit
    }

    /// The next match, if it is known and starts at `last` or earlier.
    #[inline(always)]
    pub fn take(&mut self, last: usize) -> Option<Span> {
        let span = self.spans[self.taken % CAPACITY];
        if self.taken == self.len || span.start > last {
            return None;
        }
        self.taken += 1;
        self.latest_end = span.end;
        Some(span)
    }

    /// No match starts between the latest one and this.
    #[inline(always)]
    pub fn next_start(&self) -> usize {
        if self.taken == self.len {
            self.next_start
        } else {
            0
        }
    }
}
