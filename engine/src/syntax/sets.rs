//! The named sets that more than one flavor has.

use super::ast::Named;
use crate::charset::CharSet;
use crate::unicode::tables::{Table, binary, categories, unions};
use crate::unicode::{WordKind, non_word_set, word_set};

static HORIZONTAL_SPACE: Table = &[
    ('\t', '\t'),
    (' ', ' '),
    ('\u{a0}', '\u{a0}'),
    ('\u{1680}', '\u{1680}'),
    ('\u{180e}', '\u{180e}'),
    ('\u{2000}', '\u{200a}'),
    ('\u{202f}', '\u{202f}'),
    ('\u{205f}', '\u{205f}'),
    ('\u{3000}', '\u{3000}'),
];
static VERTICAL_SPACE: Table = &[('\n', '\r'), ('\u{85}', '\u{85}'), ('\u{2028}', '\u{2029}')];

pub(crate) fn table(table: Table) -> CharSet {
    CharSet::from_table(table)
}

pub(crate) fn union(tables: &[Table]) -> CharSet {
    CharSet::union_of(tables.iter().copied().map(table))
}

pub(crate) fn dot(takes_line_feed: bool) -> Named {
    if takes_line_feed {
        Named::new("any character", CharSet::any())
    } else {
        Named::new(
            "any character but a line break",
            table(&[('\0', '\t'), ('\x0b', char::MAX)]),
        )
    }
}

pub(crate) fn word(kind: WordKind, negated: bool) -> Named {
    let what = if kind == WordKind::Ascii {
        "an ASCII word character"
    } else {
        "a word character"
    };
    Named {
        chars: if negated {
            non_word_set(kind)
        } else {
            word_set(kind)
        },
        what: what.into(),
        negated,
    }
}

pub(crate) fn horizontal_space() -> Named {
    Named::new("horizontal white space", table(HORIZONTAL_SPACE))
}

pub(crate) fn vertical_space() -> Named {
    Named::new("vertical white space", table(VERTICAL_SPACE))
}

pub(crate) fn property(name: &str, chars: CharSet) -> Named {
    Named::new(
        format!("a character of the class {}", name.escape_debug()),
        chars,
    )
}

/// The classes of POSIX, with `ascii` and `word`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Posix {
    Alnum,
    Alpha,
    Ascii,
    Blank,
    Cntrl,
    Digit,
    Graph,
    Lower,
    Print,
    Punct,
    Space,
    Upper,
    Word,
    Xdigit,
}

/// For each class in order: its name, what a member is, and its ASCII members.
static POSIX: [(Posix, &str, &str, Table); 14] = [
    (
        Posix::Alnum,
        "alnum",
        "a letter or digit",
        &[('0', '9'), ('A', 'Z'), ('a', 'z')],
    ),
    (Posix::Alpha, "alpha", "a letter", &[('A', 'Z'), ('a', 'z')]),
    (
        Posix::Ascii,
        "ascii",
        "an ASCII character",
        &[('\0', '\x7f')],
    ),
    (
        Posix::Blank,
        "blank",
        "a space or tab",
        &[('\t', '\t'), (' ', ' ')],
    ),
    (
        Posix::Cntrl,
        "cntrl",
        "a control character",
        &[('\0', '\x1f'), ('\x7f', '\x7f')],
    ),
    (Posix::Digit, "digit", "a digit", &[('0', '9')]),
    (Posix::Graph, "graph", "a visible character", &[('!', '~')]),
    (Posix::Lower, "lower", "a lower-case letter", &[('a', 'z')]),
    (
        Posix::Print,
        "print",
        "a printable character",
        &[(' ', '~')],
    ),
    (
        Posix::Punct,
        "punct",
        "a punctuation mark",
        &[('!', '/'), (':', '@'), ('[', '`'), ('{', '~')],
    ),
    (
        Posix::Space,
        "space",
        "white space",
        &[('\t', '\r'), (' ', ' ')],
    ),
    (Posix::Upper, "upper", "an upper-case letter", &[('A', 'Z')]),
    (
        Posix::Word,
        "word",
        "a word character",
        &[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')],
    ),
    (
        Posix::Xdigit,
        "xdigit",
        "a hexadecimal digit",
        &[('0', '9'), ('A', 'F'), ('a', 'f')],
    ),
];

impl Posix {
    pub fn from_name(name: &str) -> Option<Self> {
        POSIX
            .iter()
            .find(|entry| entry.1 == name)
            .map(|entry| entry.0)
    }

    /// This class, with the members that a flavor gives it.
    pub fn holding(self, chars: CharSet) -> Named {
        Named::new(POSIX[self as usize].2, chars)
    }

    pub fn ascii(self) -> Named {
        self.holding(table(POSIX[self as usize].3))
    }

    /// This class as Unicode's standard for regular expressions recommends it.
    pub fn unicode(self) -> Named {
        let graph = || union(&[binary::WHITE_SPACE, categories::CC, categories::CN]).negate();
        self.holding(match self {
            Self::Alnum => table(unions::ALPHABETIC_OR_DIGIT),
            Self::Alpha => table(binary::ALPHABETIC),
            Self::Blank => table(categories::ZS).union(&CharSet::single('\t')),
            Self::Cntrl => table(categories::CC),
            Self::Digit => table(categories::ND),
            Self::Graph => graph(),
            Self::Lower => table(binary::LOWERCASE),
            Self::Print => graph().union(&table(categories::ZS)),
            Self::Punct => table(categories::P),
            Self::Space => table(binary::WHITE_SPACE),
            Self::Upper => table(binary::UPPERCASE),
            Self::Word => table(unions::WORD_WITH_MARKS),
            Self::Ascii | Self::Xdigit => return self.ascii(),
        })
    }

    pub fn ascii_if(self, ascii: bool) -> Named {
        if ascii { self.ascii() } else { self.unicode() }
    }
}
