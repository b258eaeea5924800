//! Case folding: which characters are the same when case is ignored.
//!
//! The characters that fold alike, such as `k`, `K` and the Kelvin sign, form a ring in the table. Following it from
//! any of them gives all the others, so one sorted table serves both for folding and for listing cases.

use super::tables::binary::CASED;
use super::tables::folding::{FULL, SIMPLE};
use crate::charset::CharSet;

/// No ring is longer than this.
const MAX_CASES: usize = 4;

/// A row of the table of simple foldings.
#[derive(Clone, Copy)]
struct Folding {
    folded: char,
    next_in_ring: char,
}

fn folding(c: char) -> Option<Folding> {
    // The table starts with the 52 ASCII letters.
    let index = match c {
        'A'..='Z' => c as usize - 'A' as usize,
        'a'..='z' => c as usize - 'a' as usize + 26,
        '\0'..='\x7f' => return None,
        _ => SIMPLE.binary_search_by_key(&c, |&(key, ..)| key).ok()?,
    };
    let (key, folded, next_in_ring) = SIMPLE[index];
    debug_assert_eq!(key, c);
    Some(Folding {
        folded,
        next_in_ring,
    })
}

/// The one character that stands for all the cases of `c`.
#[inline]
pub(crate) fn simple_fold(c: char) -> char {
    folding(c).map_or(c, |folding| folding.folded)
}

/// The one to three characters that stand for `c` under full folding: `ß` gives `ss`.
pub(crate) fn full_fold(c: char) -> impl Iterator<Item = char> + Clone {
    match multi_char_fold(c) {
        Some(several) => several.chars().chain(None),
        None => "".chars().chain(Some(simple_fold(c))),
    }
}

/// The full folding of `c`, if that is more than one character.
fn multi_char_fold(c: char) -> Option<&'static str> {
    if c.is_ascii() {
        return None;
    }
    let index = FULL.binary_search_by_key(&c, |&(key, _)| key).ok()?;
    let (_, several) = FULL[index];
    Some(several)
}

/// Every character that folds to several, with its folding.
pub(crate) fn multi_char_folds() -> &'static [(char, &'static str)] {
    FULL
}

/// The characters other than `c` that have its simple folding.
fn other_cases(c: char) -> impl Iterator<Item = char> {
    let next = |&c: &char| Some(folding(c)?.next_in_ring);
    std::iter::successors(next(&c), next).take_while(move |&other| other != c)
}

/// `c` in all its cases.
pub(crate) fn all_cases(c: char) -> CharSet {
    // An array, because this runs for each letter of a pattern that ignores case.
    let mut cases = [(c, c); MAX_CASES];
    for (slot, other) in cases[1..].iter_mut().zip(other_cases(c)) {
        *slot = (other, other);
    }
    CharSet::from_unsorted(&mut cases)
}

/// `set` with the other cases of all its members.
pub(crate) fn close_over_case(set: &CharSet) -> CharSet {
    // This spares `\w` and its like a walk through the whole table.
    if set.includes(&CharSet::from_table(CASED)) {
        return set.clone();
    }
    let mut others = Vec::new();
    for &(first, last) in set.ranges() {
        let start = SIMPLE.partition_point(|&(c, ..)| c < first);
        for &(c, _, next_in_ring) in SIMPLE[start..].iter().take_while(|&&(c, ..)| c <= last) {
            // A ring that leaves the range does so by one of its links.
            if !(first..=last).contains(&next_in_ring) {
                others.extend(other_cases(c));
            }
        }
    }
    set.union(&others.into_iter().collect())
}

/// `set` with the other case of its ASCII letters.
pub(crate) fn close_over_ascii_case(set: &CharSet) -> CharSet {
    let pairs = ('A'..='Z').zip('a'..='z');
    let present = pairs.filter(|&(upper, lower)| set.contains(upper) || set.contains(lower));
    set.union(&present.flat_map(<[char; 2]>::from).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_case_of_a_character_folds_alike() {
        for &(c, folded, _) in SIMPLE {
            assert_eq!(simple_fold(c), folded);
            assert!(CharSet::from_table(CASED).contains(c));
            assert!(
                other_cases(c)
                    .all(|other| simple_fold(other) == folded && all_cases(c).contains(other))
            );
            assert_eq!(close_over_case(&CharSet::single(c)), all_cases(c));
        }
    }

    #[test]
    fn full_folding_may_lengthen() {
        assert_eq!(
            "Straẞe".chars().flat_map(full_fold).collect::<String>(),
            "strasse"
        );
    }
}
