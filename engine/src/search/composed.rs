//! The composed (NFC) view of a window, for matching canonical equivalents, and the way back to the text as it is.

use std::ops::Range;

use crate::cancel::SearchError;
use crate::matcher::meter::Meter;
use crate::unicode::normalization::{composed, continues_cluster, next_unsettled_cluster};

/// The places where a composed text differs from its original, in order.
#[derive(Clone, Debug, Default)]
pub(super) struct Differences(Vec<Difference>);

#[derive(Clone, Debug)]
struct Difference {
    original: Range<usize>,
    composed: Range<usize>,
}

/// Which way to move a position that has no counterpart, because it lies inside something that was joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rounding {
    Down,
    Up,
}

impl Differences {
    pub const NONE: Self = Self(Vec::new());

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Writes the composed form of `original` to the empty `out`, and notes where they differ.
    pub fn compose(
        &mut self,
        original: &str,
        out: &mut String,
        meter: &mut Meter,
    ) -> Result<(), SearchError> {
        /// How much is scanned between two looks at the cancel handle.
        const STRIDE: usize = 1 << 16;
        debug_assert!(self.0.is_empty() && out.is_empty());
        let mut copied = 0;
        let mut scanned = 0;
        while scanned < original.len() {
            let end = cluster_start_from(original, scanned + STRIDE);
            meter.spend(end - scanned)?;
            while let Some(cluster) = next_unsettled_cluster(&original[..end], scanned) {
                scanned = cluster.end;
                let replacement = composed(&original[cluster.clone()]);
                if replacement != original[cluster.clone()] {
                    out.push_str(&original[copied..cluster.start]);
                    copied = cluster.end;
                    self.0.push(Difference {
                        original: cluster,
                        composed: out.len()..out.len() + replacement.len(),
                    });
                    out.push_str(&replacement);
                }
            }
            scanned = end;
        }
        out.push_str(&original[copied..]);
        Ok(())
    }

    /// A position inside a changed cluster becomes the end of that cluster.
    #[inline]
    pub fn to_original(&self, at: usize) -> usize {
        let earlier = self.0.partition_point(|change| change.composed.start < at);
        match self.0[..earlier].last() {
            Some(change) => change.original.end + at.saturating_sub(change.composed.end),
            None => at,
        }
    }

    #[inline]
    pub fn to_composed(&self, at: usize, rounding: Rounding) -> usize {
        let earlier = self.0.partition_point(|change| change.original.start < at);
        match self.0[..earlier].last() {
            Some(change) if at < change.original.end && rounding == Rounding::Down => {
                change.composed.start
            }
            Some(change) => change.composed.end + at.saturating_sub(change.original.end),
            None => at,
        }
    }
}

/// The first start of a cluster at or after `at`, or else the end of the text.
pub(super) fn cluster_start_from(text: &str, at: usize) -> usize {
    let at = text.ceil_char_boundary(at);
    text[at..]
        .find(starts_cluster)
        .map_or(text.len(), |distance| at + distance)
}

/// The start of the last cluster, or else the start of the text.
pub(super) fn last_cluster_start(text: &str) -> usize {
    text.rfind(starts_cluster).unwrap_or(0)
}

fn starts_cluster(c: char) -> bool {
    !continues_cluster(c)
}
