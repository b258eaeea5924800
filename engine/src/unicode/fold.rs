//! Case folding: which characters are the same when case is ignored.

use super::tables::binary::CASED;
use super::tables::folding::{FULL, SIMPLE};
use crate::charset::CharSet;

fn link(c: char) -> Option<&'static (char, char, char)> {
    // The table starts with the 52 ASCII letters.
    match c {
        'A'..='Z' => Some(&SIMPLE[c as usize - 'A' as usize]),
        'a'..='z' => Some(&SIMPLE[c as usize - 'a' as usize + 26]),
        '\0'..='\x7f' => None,
        _ => SIMPLE
            .binary_search_by_key(&c, |link| link.0)
            .ok()
            .map(|at| &SIMPLE[at]),
    }
}

/// The one character that stands for all the cases of `c`.
#[inline]
pub(crate) fn simple_fold(c: char) -> char {
    link(c).map_or(c, |link| link.1)
}

/// The one to three characters that stand for `c` under full folding: `ß` gives `ss`.
pub(crate) fn full_fold(c: char) -> impl Iterator<Item = char> + Clone {
    let several = long_fold(c);
    several
        .unwrap_or("")
        .chars()
        .chain(several.is_none().then(|| simple_fold(c)))
}

/// The full folding of `c`, if that is more than one character.
fn long_fold(c: char) -> Option<&'static str> {
    if c.is_ascii() {
        return None;
    }
    FULL.binary_search_by_key(&c, |entry| entry.0)
        .ok()
        .map(|at| FULL[at].1)
}

/// Every character that folds to several, with its folding.
pub(crate) fn long_folds() -> &'static [(char, &'static str)] {
    FULL
}

/// The characters other than `c` that have its simple folding.
fn other_cases(c: char) -> impl Iterator<Item = char> {
    let next = |c: &char| link(*c).map(|link| link.2);
    std::iter::successors(next(&c), next).take_while(move |&other| other != c)
}

/// `c` in all its cases.
pub(crate) fn all_cases(c: char) -> CharSet {
    let mut cases = [(c, c); 4];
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
        let cased = &SIMPLE[SIMPLE.partition_point(|link| link.0 < first)..];
        // A ring that leaves the range does so by one of its links.
        let leaving = cased
            .iter()
            .take_while(|link| link.0 <= last)
            .filter(|link| link.2 < first || link.2 > last);
        others.extend(leaving.flat_map(|link| other_cases(link.0)).map(|c| (c, c)));
    }
    set.union(&CharSet::from_unsorted(&mut others))
}

/// `set` with the other case of its ASCII letters.
pub(crate) fn close_over_ascii_case(set: &CharSet) -> CharSet {
    let bits = set.ascii();
    let letters = ('A'..='Z')
        .chain('a'..='z')
        .filter(|&c| bits >> (c as u8 ^ 0x20) & 1 != 0);
    set.union(&CharSet::from_ranges(letters.map(|c| (c, c))))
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
