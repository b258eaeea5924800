//! The sets of word characters, as ranges for the compilers and as bitmaps for the matchers' inner loops.

use super::tables::{Table, unions};
use crate::charset::{Bitmap, CharSet, bitmap};

/// Which characters make words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WordKind {
    Ascii,
    /// Letters, numbers, non-spacing marks and connector punctuation.
    Unicode,
    /// Letters, all marks, decimal digits and connector punctuation.
    UnicodeMarks,
    /// Letters, decimal digits and the underscore.
    Alphanumeric,
    /// Letters, decimal digits and connector punctuation.
    Connected,
    /// Everything but white space and ASCII punctuation other than `$ ~ _`.
    Undelimited,
    /// Letters, numbers and the underscore, as in Python.
    LettersAndNumbers,
    /// Alphabetic characters, decimal digits and the underscore, as in the GNU C library.
    Alphabetic,
    /// Everything but white space and punctuation, as in Vim.
    Keyword,
}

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

impl WordKind {
    /// In the order of their declaration.
    const ALL: [Self; 9] = [
        Self::Ascii,
        Self::Unicode,
        Self::UnicodeMarks,
        Self::Alphanumeric,
        Self::Connected,
        Self::Undelimited,
        Self::LettersAndNumbers,
        Self::Alphabetic,
        Self::Keyword,
    ];

    const fn table(self) -> Table {
        match self {
            Self::Ascii => ASCII,
            Self::Unicode => unions::WORD,
            Self::UnicodeMarks => unions::WORD_WITH_MARKS,
            Self::Alphanumeric => unions::ALPHANUMERIC,
            Self::Connected => unions::CONNECTED,
            Self::Undelimited => UNDELIMITED,
            Self::LettersAndNumbers => unions::LETTER_NUMBER_OR_UNDERSCORE,
            Self::Alphabetic => unions::ALPHABETIC_DIGIT_OR_UNDERSCORE,
            Self::Keyword => unions::VIM_KEYWORD,
        }
    }
}

/// Indexed by [`WordKind`].
static BITMAPS: [Bitmap; WordKind::ALL.len()] = {
    let mut bitmaps = [[0; _]; _];
    let mut index = 0;
    while index < WordKind::ALL.len() {
        assert!(WordKind::ALL[index] as usize == index);
        bitmaps[index] = bitmap(WordKind::ALL[index].table());
        index += 1;
    }
    bitmaps
};

pub(crate) fn word_set(kind: WordKind) -> CharSet {
    CharSet::from_table(kind.table())
}

pub(crate) fn non_word_set(kind: WordKind) -> CharSet {
    match kind {
        WordKind::Unicode => CharSet::from_table(unions::NOT_WORD),
        WordKind::UnicodeMarks => CharSet::from_table(unions::NOT_WORD_WITH_MARKS),
        WordKind::Connected => CharSet::from_table(unions::NOT_CONNECTED),
        _ => word_set(kind).negate(),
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
        for kind in WordKind::ALL {
            let set = word_set(kind);
            assert_eq!(non_word_set(kind), set.negate());
            assert!(
                ('\0'..'\u{10400}').all(|c| is_word(kind, c) == set.contains(c)),
                "{kind:?}"
            );
        }
    }
}
