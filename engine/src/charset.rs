//! Sets of characters as sorted ranges: what every class, shorthand and property becomes.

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
    Inline(u8, [CharRange; INLINE_RANGES]),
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
        Self(Storage::Inline(1, [(first, last); INLINE_RANGES]))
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
        ranges.sort_unstable_by_key(|range| range.0);
        let mut kept = 0;
        for at in 0..ranges.len() {
            let (first, last) = ranges[at];
            if kept > 0 && !is_apart(ranges[kept - 1], ranges[at]) {
                ranges[kept - 1].1 = ranges[kept - 1].1.max(last);
            } else {
                ranges[kept] = (first, last);
                kept += 1;
            }
        }
        Self::from_sorted(&ranges[..kept])
    }

    fn from_sorted(ranges: &[CharRange]) -> Self {
        if ranges.len() > INLINE_RANGES {
            return Self(Storage::Shared(ranges.into()));
        }
        let mut inline = [('\0', '\0'); INLINE_RANGES];
        inline[..ranges.len()].copy_from_slice(ranges);
        Self(Storage::Inline(ranges.len() as u8, inline))
    }

    #[inline]
    pub fn ranges(&self) -> &[CharRange] {
        match &self.0 {
            Storage::Table(ranges) => ranges,
            Storage::Inline(len, ranges) => &ranges[..usize::from(*len)],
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
        ranges
            .get(ranges.partition_point(|range| range.1 < c))
            .is_some_and(|range| range.0 <= c)
    }

    /// The ASCII members: bit `n` stands for the character `n`.
    pub fn ascii(&self) -> u128 {
        let bits = |&(first, last): &CharRange| {
            (u128::MAX << first as u32) & (u128::MAX >> (127 - (last as u32).min(127)))
        };
        self.ranges()
            .iter()
            .take_while(|range| range.0.is_ascii())
            .map(bits)
            .fold(0, |all, bits| all | bits)
    }

    pub fn union(&self, other: &Self) -> Self {
        let (small, large) = if self.ranges().len() < other.ranges().len() {
            (self, other)
        } else {
            (other, self)
        };
        if small.is_empty() || small == large {
            return large.clone();
        }
        // Most unions add a few characters to a table, as `[\w-]` does, so the table is copied in long stretches.
        let mut rest = large.ranges();
        let mut all = Vec::with_capacity(rest.len() + small.ranges().len());
        for &range in small.ranges() {
            let earlier;
            (earlier, rest) = rest.split_at(rest.partition_point(|&other| is_apart(other, range)));
            all.extend_from_slice(earlier);
            let mut joined = range;
            if let Some(last) = all.pop_if(|last| !is_apart(*last, range)) {
                joined = (last.0, last.1.max(range.1));
            }
            while let Some((&next, later)) = rest
                .split_first()
                .filter(|(next, _)| !is_apart(joined, **next))
            {
                joined = (joined.0.min(next.0), joined.1.max(next.1));
                rest = later;
            }
            all.push(joined);
        }
        all.extend_from_slice(rest);
        Self::from_sorted(&all)
    }

    /// The union of any number of sets.
    pub fn union_of(sets: impl IntoIterator<Item = Self>) -> Self {
        // Beyond a few, joining them one by one would take quadratic time.
        let mut sets = sets.into_iter();
        let first = sets
            .by_ref()
            .take(4)
            .fold(Self::empty(), |all, set| all.union(&set));
        let mut others = Vec::new();
        sets.for_each(|set| others.extend_from_slice(set.ranges()));
        first.union(&Self::from_unsorted(&mut others))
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

    fn overlaps<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = CharRange> + 'a {
        let (mut ours, mut theirs) = (self.ranges(), other.ranges());
        std::iter::from_fn(move || {
            loop {
                let (&a, &b) = (ours.first()?, theirs.first()?);
                let finished = if a.1 < b.1 { &mut ours } else { &mut theirs };
                *finished = &finished[1..];
                let (first, last) = (a.0.max(b.0), a.1.min(b.1));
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
        let mut start = Some('\0');
        for &(first, last) in ranges {
            gaps.extend(start.zip(before(first)));
            start = after(last);
        }
        gaps.extend(start.map(|start| (start, char::MAX)));
        Self::from_sorted(&gaps)
    }
}

/// One bit for each character of the Basic Multilingual Plane.
pub(crate) type Bitmap = [u64; 0x1_0000 / 64];

pub(crate) const fn bitmap(mut ranges: &[CharRange]) -> Bitmap {
    let mut bits = [0; _];
    while let [(first, last), rest @ ..] = ranges {
        let (mut at, last) = (*first as usize, *last as usize);
        while at <= last && at / 64 < bits.len() {
            let end = if last < at | 63 { last } else { at | 63 };
            bits[at / 64] |= (u64::MAX << (at % 64)) & (u64::MAX >> (63 - end % 64));
            at = end + 1;
        }
        ranges = rest;
    }
    bits
}

/// Whether `a` lies before `b` with a gap between them.
fn is_apart(a: CharRange, b: CharRange) -> bool {
    after(a.1).is_some_and(|next| next < b.0)
}

fn after(c: char) -> Option<char> {
    if c == '\u{d7ff}' {
        Some('\u{e000}')
    } else {
        char::from_u32(c as u32 + 1)
    }
}

fn before(c: char) -> Option<char> {
    if c == '\u{e000}' {
        Some('\u{d7ff}')
    } else {
        char::from_u32((c as u32).checked_sub(1)?)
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
        let ranges = self.ranges();
        (ranges.len(), &ranges[..ranges.len().min(8)]).hash(state);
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
        let ends =
            (0..random.usize(..6)).map(|_| [(); 2].map(|()| POINTS[random.usize(..POINTS.len())]));
        CharSet::from_ranges(ends.map(|[a, b]| (a.min(b), a.max(b))))
    }

    #[test]
    fn operations_follow_membership() {
        let random = &mut Rng::with_seed(1);
        for _ in 0..500 {
            let (a, b) = (random_set(random), random_set(random));
            let bits = bitmap(a.ranges());
            for c in POINTS {
                assert_eq!(
                    a.union(&b).contains(c),
                    a.contains(c) || b.contains(c),
                    "{a:?} {b:?}"
                );
                assert_eq!(
                    a.without(&b).contains(c),
                    a.contains(c) && !b.contains(c),
                    "{a:?} {b:?}"
                );
                assert!(
                    !c.is_ascii() || (a.ascii() >> c as u32 & 1 == 1) == a.contains(c),
                    "{a:?}"
                );
                let bit = bits
                    .get(c as usize / 64)
                    .map(|bits| bits >> (c as usize % 64) & 1 == 1);
                assert!(bit.is_none_or(|bit| bit == a.contains(c)), "{a:?}");
            }
            assert_eq!(a.intersect(&b), a.negate().union(&b.negate()).negate());
            assert_eq!(a.includes(&b), a.union(&b) == a, "{a:?} {b:?}");
            assert_eq!(a.union(&a.negate()), CharSet::any());
        }
    }
}
