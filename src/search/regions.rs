//! The parts of a text that a search covers.

use std::ops::Range;

use crate::text::Text;

/// Ascending ranges that do not touch. A match lies inside one of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Regions(Vec<Range<usize>>);

impl Regions {
    pub fn whole(text: &Text) -> Regions {
        Regions::single(0..text.len())
    }

    /// From ascending ranges. Empty ones are left out, and those that touch become one.
    pub fn of(ranges: impl IntoIterator<Item = Range<usize>>) -> Regions {
        let mut merged: Vec<Range<usize>> = Vec::new();
        for range in ranges.into_iter().filter(|range| !range.is_empty()) {
            match merged.last_mut() {
                Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
                _ => merged.push(range),
            }
        }
        Regions(merged)
    }

    /// One range, even an empty one.
    pub fn single(range: Range<usize>) -> Regions {
        Regions(vec![range])
    }

    pub fn all(&self) -> &[Range<usize>] {
        &self.0
    }

    /// Those that hold or touch some offset of a range, both of whose ends count.
    pub fn touching(&self, range: &Range<usize>) -> &[Range<usize>] {
        let rest = &self.0[self.0.partition_point(|region| region.end < range.start)..];
        &rest[..rest.partition_point(|region| region.start <= range.end)]
    }

    /// Their lengths together.
    pub fn bytes(&self) -> usize {
        self.0.iter().map(Range::len).sum()
    }
}
