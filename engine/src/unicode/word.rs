//! The sets of word characters, as ranges for the compilers and as bitmaps for the matchers' inner loops.

use super::tables::{Table, unions};
use crate::charset::CharSet;
use crate::syntax::hir::WordKind;

static ASCII: Table = &[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')];
static UNDELIMITED: Table = &[
    ('\0', '\x08'),
    ('\x0b', '\x1f'),
    ('$', '$'),
    ('0', '9'),
    ('A', 'Z'),
    ('_', '_'),
    ('a', 'z'),
    ('~', char::MAX),
];

/// One bit for each character of the Basic Multilingual Plane.
type Bitmap = [u64; 0x1_0000 / 64];

/// Both are indexed by [`WordKind`].
static TABLES: [Table; 6] =
    [ASCII, unions::WORD, unions::WORD_WITH_MARKS, unions::ALPHANUMERIC, unions::CONNECTED, UNDELIMITED];
static BITMAPS: [Bitmap; 6] = [
    bitmap(TABLES[0]),
    bitmap(TABLES[1]),
    bitmap(TABLES[2]),
    bitmap(TABLES[3]),
    bitmap(TABLES[4]),
    bitmap(TABLES[5]),
];

const fn bitmap(table: Table) -> Bitmap {
    let mut bits = [0; _];
    let mut row = 0;
    while row < table.len() {
        let (mut at, last) = (table[row].0 as usize, table[row].1 as usize);
        while at <= last && at / 64 < bits.len() {
            let whole_word = at % 64 == 0 && at + 63 <= last;
            bits[at / 64] |= if whole_word { u64::MAX } else { 1 << (at % 64) };
            at += if whole_word { 64 } else { 1 };
        }
        row += 1;
    }
    bits
}

pub(crate) fn word_set(kind: WordKind) -> CharSet {
    CharSet::from_table(TABLES[kind as usize])
}

pub(crate) fn non_word_set(kind: WordKind) -> CharSet {
    match kind {
        WordKind::Unicode => CharSet::from_table(unions::NOT_WORD),
        WordKind::UnicodeMarks => CharSet::from_table(unions::NOT_WORD_WITH_MARKS),
        WordKind::Connected => CharSet::from_table(unions::NOT_CONNECTED),
        WordKind::Ascii | WordKind::Alphanumeric | WordKind::Undelimited => word_set(kind).negate(),
    }
}

#[inline]
pub(crate) fn is_word(kind: WordKind, c: char) -> bool {
    match BITMAPS[kind as usize].get(c as usize / 64) {
        Some(bits) => bits >> (c as usize % 64) & 1 != 0,
        None => word_set(kind).contains(c),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bitmaps_agree_with_ranges() {
        use WordKind::*;
        for kind in [Ascii, Unicode, UnicodeMarks, Alphanumeric, Connected, Undelimited] {
            let set = word_set(kind);
            assert_eq!(non_word_set(kind), set.negate());
            assert!(('\0'..'\u{10400}').all(|c| is_word(kind, c) == set.contains(c)), "{kind:?}");
        }
    }
}
