//! The pairs whose closers the editor has typed, and the user has not yet. Only such a closer is typed
//! over, so a line that is typed in full comes out as it was typed.

use super::anchors::{Follow, Notice};
use crate::syntax::Pair;
use crate::text::{Bias, Selections};

#[derive(Clone, Copy)]
pub struct OpenPair {
    pub pair: Pair,
    /// The offsets of its two characters.
    pub opener: usize,
    pub closer: usize,
}

#[derive(Default)]
pub struct OpenPairs(Vec<OpenPair>);

impl OpenPairs {
    pub fn add(&mut self, pairs: impl IntoIterator<Item = OpenPair>) {
        self.0.extend(pairs);
    }

    /// Forgets the pairs that no cursor is inside of.
    pub fn keep_around(&mut self, selections: &Selections) {
        self.0
            .retain(|open| !selections.touching(open.opener + 1..open.closer).is_empty());
    }

    pub fn remove(&mut self, closed: OpenPair) {
        self.0.retain(|open| open.closer != closed.closer);
    }

    /// The innermost pair around an offset.
    pub fn around(&self, offset: usize) -> Option<OpenPair> {
        let around = self
            .0
            .iter()
            .filter(|open| open.opener < offset && offset <= open.closer);
        around.min_by_key(|open| open.closer).copied()
    }
}

/// A pair ends when either of its characters is deleted.
impl Follow for OpenPairs {
    fn follow(&mut self, notice: &Notice) {
        let moved = |offset: usize, ch: char| {
            let start = notice.shape.map(offset, Bias::After);
            let end = notice.shape.map(offset + ch.len_utf8(), Bias::Before);
            (start < end && notice.text.char_at(start) == Some(ch)).then_some(start)
        };
        self.0.retain_mut(|open| {
            let opener = moved(open.opener, open.pair.open);
            let Some((opener, closer)) = opener.zip(moved(open.closer, open.pair.close)) else {
                return false;
            };
            open.opener = opener;
            open.closer = closer;
            true
        });
    }
}
