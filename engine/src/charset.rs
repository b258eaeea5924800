//! Sets of characters as sorted ranges: what every class, shorthand and property becomes.
//!
//! A pattern is compiled at every key, and a grammar has thousands of classes, so making a set has to be cheap. Most
//! are a built-in table or a few ranges, and neither allocates. Every set is kept in one canonical form, which makes
//! equality a comparison of ranges and lets each operation be a single merge.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The first and last character of a run.
pub(crate) type CharRange = (char, char);

const INLINE_RANGES: usize = 3;

/// A set of characters. Cloning is O(1), and neither built-in tables nor small sets allocate.
#[derive(Clone)]
pub(crate) struct CharSet(Storage);

/// Ranges are sorted and neither overlap nor touch, so equal sets have equal ranges. A range may span the
/// surrogates, which are not characters.
#[derive(Clone)]
enum Storage {
    Table(&'static [CharRange]),
    Inline {
        len: u8,
        ranges: [CharRange; INLINE_RANGES],
    },
    Shared(Arc<[CharRange]>),
}

impl CharSet {
    /// A set over ranges that are already sorted and apart.
    pub const fn from_table(table: &'static [CharRange]) -> Self {
        Self(Storage::Table(table))
    }

    pub const fn empty() -> Self {
        Self::from_table(&[])
    }

    pub const fn any() -> Self {
        Self::range('\0', char::MAX)
    }

    pub const fn single(c: char) -> Self {
        Self::range(c, c)
    }

    pub const fn range(first: char, last: char) -> Self {
        Self(Storage::Inline {
            len: 1,
            ranges: [(first, last); INLINE_RANGES],
        })
    }

    /// The characters of `text`.
    pub fn of(text: &str) -> Self {
        text.chars().collect()
    }

    /// The union of ranges in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = CharRange>) -> Self {
        Self::from_unsorted(&mut ranges.into_iter().collect::<Vec<_>>())
    }

    /// As [`Self::from_ranges`], using the slice as scratch space.
    pub fn from_unsorted(ranges: &mut [CharRange]) -> Self {
        ranges.sort_unstable_by_key(|&(first, _)| first);
        let mut kept = 0;
        for index in 0..ranges.len() {
            let range = ranges[index];
            if kept > 0 && !is_apart(ranges[kept - 1], range) {
                ranges[kept - 1] = hull(ranges[kept - 1], range);
            } else {
                ranges[kept] = range;
                kept += 1;
            }
        }
        Self::from_sorted(&ranges[..kept])
    }

    fn from_sorted(ranges: &[CharRange]) -> Self {
        debug_assert!(ranges.iter().all(|(first, last)| first <= last));
        debug_assert!(ranges.is_sorted_by(|&earlier, &later| is_apart(earlier, later)));
        if ranges.len() > INLINE_RANGES {
            return Self(Storage::Shared(ranges.into()));
        }
        let mut inline = [('\0', '\0'); INLINE_RANGES];
        inline[..ranges.len()].copy_from_slice(ranges);
        Self(Storage::Inline {
            len: ranges.len() as u8,
            ranges: inline,
        })
    }

    #[inline]
    pub fn ranges(&self) -> &[CharRange] {
        match &self.0 {
            Storage::Table(ranges) => ranges,
            Storage::Inline { len, ranges } => &ranges[..usize::from(*len)],
            Storage::Shared(ranges) => ranges,
        }
    }

    /// Every member, in order.
    pub fn chars(&self) -> impl Iterator<Item = char> {
        self.ranges().iter().flat_map(|&(first, last)| first..=last)
    }

    /// Whether the ranges are a static table, which costs no memory.
    pub fn is_built_in(&self) -> bool {
        matches!(self.0, Storage::Table(_))
    }

    pub fn is_empty(&self) -> bool {
        self.ranges().is_empty()
    }

    /// The set's member, if it has exactly one.
    pub fn as_single(&self) -> Option<char> {
        match *self.ranges() {
            [(first, last)] if first == last => Some(first),
            _ => None,
        }
    }

    #[inline]
    pub fn contains(&self, c: char) -> bool {
        let ranges = self.ranges();
        let index = ranges.partition_point(|&(_, last)| last < c);
        ranges.get(index).is_some_and(|&(first, _)| first <= c)
    }

    /// The ASCII members: bit `n` stands for the character `n`.
    pub fn ascii(&self) -> u128 {
        let mut bits = 0;
        for &(first, last) in self
            .ranges()
            .iter()
            .take_while(|(first, _)| first.is_ascii())
        {
            let from_first = u128::MAX << first as u32;
            let up_to_last = u128::MAX >> 127_u32.saturating_sub(last as u32);
            bits |= from_first & up_to_last;
        }
        bits
    }

    pub fn union(&self, other: &Self) -> Self {
        if self.ranges().len() < other.ranges().len() {
            return other.union(self);
        }
        if other.is_empty() || other == self {
            return self.clone();
        }
        // Most unions add a few characters to a table, as `[\w-]` does, so the table is copied in long stretches.
        let mut rest = self.ranges();
        let mut merged = Vec::with_capacity(rest.len() + other.ranges().len());
        for &added in other.ranges() {
            let earlier = rest.partition_point(|&range| is_apart(range, added));
            merged.extend_from_slice(&rest[..earlier]);
            rest = &rest[earlier..];
            let mut joined = added;
            if let Some(previous) = merged.pop_if(|previous| !is_apart(*previous, added)) {
                joined = hull(previous, added);
            }
            while let [next, later @ ..] = rest
                && !is_apart(joined, *next)
            {
                joined = hull(joined, *next);
                rest = later;
            }
            merged.push(joined);
        }
        merged.extend_from_slice(rest);
        Self::from_sorted(&merged)
    }

    /// The union of any number of sets.
    pub fn union_of(sets: impl IntoIterator<Item = Self>) -> Self {
        /// Beyond this many, joining them one by one would take quadratic time, and they are sorted together instead.
        const JOINED_ONE_BY_ONE: usize = 4;
        let mut joined = Self::empty();
        let mut unsorted = Vec::new();
        for (index, set) in sets.into_iter().enumerate() {
            if index < JOINED_ONE_BY_ONE {
                joined = joined.union(&set);
            } else {
                unsorted.extend_from_slice(set.ranges());
            }
        }
        joined.union(&Self::from_unsorted(&mut unsorted))
    }

    pub fn intersect(&self, other: &Self) -> Self {
        Self::from_sorted(&self.overlaps(other).collect::<Vec<_>>())
    }

    /// Whether every member of `other` is one of these.
    pub fn includes(&self, other: &Self) -> bool {
        self.overlaps(other).eq(other.ranges().iter().copied())
    }

    /// Whether the sets have a member in common.
    pub fn intersects(&self, other: &Self) -> bool {
        self.overlaps(other).next().is_some()
    }

    /// The ranges of the intersection, in order.
    fn overlaps<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = CharRange> + 'a {
        let mut ours = self.ranges();
        let mut theirs = other.ranges();
        std::iter::from_fn(move || {
            loop {
                let &(our_first, our_last) = ours.first()?;
                let &(their_first, their_last) = theirs.first()?;
                // The range that ends first can overlap no later one of the other set.
                if our_last < their_last {
                    ours = &ours[1..];
                } else {
                    theirs = &theirs[1..];
                }
                let first = our_first.max(their_first);
                let last = our_last.min(their_last);
                if first <= last {
                    return Some((first, last));
                }
            }
        })
    }

    /// The members that are not in `other`.
    pub fn without(&self, other: &Self) -> Self {
        self.intersect(&other.negate())
    }

    pub fn negate(&self) -> Self {
        let ranges = self.ranges();
        let mut gaps = Vec::with_capacity(ranges.len() + 1);
        let mut gap_start = Some('\0');
        for &(first, last) in ranges {
            gaps.extend(gap_start.zip(char_before(first)));
            gap_start = char_after(last);
        }
        gaps.extend(gap_start.zip(Some(char::MAX)));
        Self::from_sorted(&gaps)
    }
}

/// One bit for each character of the Basic Multilingual Plane.
pub(crate) type Bitmap = [u64; 0x1_0000 / 64];

/// The members of `ranges` that lie in the Basic Multilingual Plane.
pub(crate) const fn bitmap(mut ranges: &[CharRange]) -> Bitmap {
    let mut words = [0; _];
    while let [(first, last), rest @ ..] = ranges {
        let last = *last as usize;
        let mut start = *first as usize;
        // One word at a time, since this runs in the compiler, which allows only so many steps.
        while start <= last && start / 64 < words.len() {
            let word_end = start | 63;
            let end = if last < word_end { last } else { word_end };
            words[start / 64] |= (u64::MAX << (start % 64)) & (u64::MAX >> (63 - end % 64));
            start = end + 1;
        }
        ranges = rest;
    }
    words
}

/// Whether the first range lies before the second with a gap between them.
fn is_apart((_, earlier_last): CharRange, (later_first, _): CharRange) -> bool {
    char_after(earlier_last).is_some_and(|next| next < later_first)
}

/// The smallest range that holds both.
fn hull((first, last): CharRange, (other_first, other_last): CharRange) -> CharRange {
    (first.min(other_first), last.max(other_last))
}

const LAST_BEFORE_SURROGATES: char = '\u{d7ff}';
const FIRST_AFTER_SURROGATES: char = '\u{e000}';

fn char_after(c: char) -> Option<char> {
    match c {
        LAST_BEFORE_SURROGATES => Some(FIRST_AFTER_SURROGATES),
        _ => char::from_u32(c as u32 + 1),
    }
}

fn char_before(c: char) -> Option<char> {
    match c {
        FIRST_AFTER_SURROGATES => Some(LAST_BEFORE_SURROGATES),
        _ => char::from_u32((c as u32).checked_sub(1)?),
    }
}

impl FromIterator<char> for CharSet {
    fn from_iter<I: IntoIterator<Item = char>>(chars: I) -> Self {
        Self::from_ranges(chars.into_iter().map(|c| (c, c)))
    }
}

impl Default for CharSet {
    fn default() -> Self {
        Self::empty()
    }
}

impl PartialEq for CharSet {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.ranges(), other.ranges()) || self.ranges() == other.ranges()
    }
}

impl Eq for CharSet {}

impl Hash for CharSet {
    /// Hashes only the start of a long set: sets are looked up while compiling, and `\w` has 800 ranges.
    fn hash<H: Hasher>(&self, state: &mut H) {
        const HASHED_RANGES: usize = 8;
        let ranges = self.ranges();
        ranges.len().hash(state);
        ranges[..ranges.len().min(HASHED_RANGES)].hash(state);
    }
}

impl fmt::Debug for CharSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 8;
        f.write_str("[")?;
        for &(first, last) in self.ranges().iter().take(SHOWN) {
            write!(f, "{}", first.escape_debug())?;
            if first != last {
                write!(f, "-{}", last.escape_debug())?;
            }
        }
        f.write_str(if self.ranges().len() > SHOWN {
            "…]"
        } else {
            "]"
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fastrand::Rng;

    const POINTS: [char; 10] = [
        '\0',
        '\x01',
        'a',
        'b',
        'c',
        '\x7f',
        '\u{80}',
        '\u{d7ff}',
        '\u{e000}',
        char::MAX,
    ];

    fn random_set(random: &mut Rng) -> CharSet {
        let count = random.usize(..6);
        let mut point = || POINTS[random.usize(..POINTS.len())];
        let ends = (0..count).map(|_| (point(), point()));
        CharSet::from_ranges(ends.map(|(a, b)| (a.min(b), a.max(b))))
    }

    fn for_random_pairs(check: impl Fn(&CharSet, &CharSet)) {
        let random = &mut Rng::with_seed(1);
        for _ in 0..500 {
            check(&random_set(random), &random_set(random));
        }
    }

    #[test]
    fn operations_follow_membership() {
        for_random_pairs(|a, b| {
            for c in POINTS {
                assert_eq!(a.union(b).contains(c), a.contains(c) || b.contains(c));
                assert_eq!(a.intersect(b).contains(c), a.contains(c) && b.contains(c));
                assert_eq!(a.without(b).contains(c), a.contains(c) && !b.contains(c));
            }
        });
    }

    #[test]
    fn equal_sets_compare_equal_however_they_were_made() {
        for_random_pairs(|a, b| {
            assert_eq!(a.intersect(b), a.negate().union(&b.negate()).negate());
            assert_eq!(a.includes(b), a.union(b) == *a, "{a:?} {b:?}");
            assert_eq!(a.union(&a.negate()), CharSet::any());
        });
    }

    #[test]
    fn bit_sets_have_the_same_members() {
        for_random_pairs(|set, _| {
            let words = bitmap(set.ranges());
            for c in POINTS {
                if c.is_ascii() {
                    assert_eq!(set.ascii() >> c as u32 & 1 == 1, set.contains(c), "{set:?}");
                }
                if let Some(word) = words.get(c as usize / 64) {
                    assert_eq!(
                        word >> (c as usize % 64) & 1 == 1,
                        set.contains(c),
                        "{set:?}"
                    );
                }
            }
        });
    }
}
