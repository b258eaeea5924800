//! Canonical equivalence: `é` as one character is the same text as `e` with a combining accent.

use std::iter::once;
use std::ops::{Range, RangeInclusive};

use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::tables::unions;
use crate::charset::CharSet;

/// No character before this one is changed by composing, or combines with the one before it.
const FIRST_COMBINING: char = '\u{300}';

/// The blocks with characters that only duplicate another, as the angstrom sign does `Å`.
const BLOCKS_WITH_DUPLICATES: [RangeInclusive<char>; 4] = [
    '\u{340}'..='\u{3ff}',
    '\u{1f00}'..='\u{23ff}',
    '\u{f900}'..='\u{faff}',
    '\u{2f800}'..='\u{2fa1f}',
];

/// The accents and other marks that attach to the character before them.
pub(crate) fn non_starters() -> CharSet {
    CharSet::from_table(unions::NON_STARTER)
}

/// `text` in Normalization Form C.
pub(crate) fn composed(text: &str) -> String {
    text.nfc().collect()
}

/// `c` in Normalization Form D.
pub(crate) fn decomposed(c: char) -> impl Iterator<Item = char> {
    once(c).nfd()
}

/// Whether `c` can combine or trade places with the character before it. A cluster is a character with all those
/// that continue it, and each cluster is normalized by itself.
pub(crate) fn continues_cluster(c: char) -> bool {
    let attaches =
        |c| canonical_combining_class(c) != 0 || is_nfc_quick(once(c)) == IsNormalized::Maybe;
    c >= FIRST_COMBINING
        && (attaches(c) || (is_replaced(c) && decomposed(c).next().is_some_and(attaches)))
}

/// Whether composed text never holds `c`.
fn is_replaced(c: char) -> bool {
    c >= FIRST_COMBINING && is_nfc_quick(once(c)) == IsNormalized::No
}

/// The first cluster at or after `from` that composing may change.
pub(crate) fn next_unsettled_cluster(text: &str, from: usize) -> Option<Range<usize>> {
    let rest = &text[from..];
    let (at, c) = rest
        .char_indices()
        .find(|&(_, c)| continues_cluster(c) || is_replaced(c))?;
    // Accents at the start of a line have no letter, and a match can start before them.
    let start = if continues_cluster(c) && !rest[..at].ends_with('\n') {
        rest.floor_char_boundary(at.saturating_sub(1))
    } else {
        at
    };
    let from_start = &rest[start..];
    let mut later = from_start.char_indices().skip(1);
    let length = later.find(|&(at, c)| !continues_cluster(c) || stays_apart(&from_start[..at], c));
    let length = length.map_or(from_start.len(), |(at, _)| at);
    Some(from + start..from + start + length)
}

/// Whether `c` is a letter that can be joined to some others, as a Hangul vowel can, but not to `cluster`.
fn stays_apart(cluster: &str, c: char) -> bool {
    let is_letter = decomposed(c).all(|part| canonical_combining_class(part) == 0);
    is_letter
        && cluster
            .nfc()
            .chain(once(c).nfc())
            .eq(cluster.chars().chain(once(c)).nfc())
}

/// The characters that composing replaces with one of `letters`.
pub(crate) fn duplicates_of(letters: &CharSet) -> impl Iterator<Item = char> {
    BLOCKS_WITH_DUPLICATES
        .into_iter()
        .flatten()
        .filter(|&c| is_replaced(c) && once(c).nfc().all(|same| letters.contains(same)))
}
