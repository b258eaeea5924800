//! The named classes that more than one flavor has.

use super::ast::{NamedClass, Polarity};
use super::property_words;
use crate::charset::CharSet;
use crate::unicode::property::loose;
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

pub(crate) fn any_character() -> NamedClass {
    NamedClass::new("any character", CharSet::any())
}

pub(crate) fn any_but_line_feed() -> NamedClass {
    NamedClass::new(
        "any character but a line break",
        table(&[('\0', '\t'), ('\x0b', char::MAX)]),
    )
}

pub(crate) fn word(kind: WordKind, polarity: Polarity) -> NamedClass {
    let description = match kind {
        WordKind::Ascii => "an ASCII word character",
        WordKind::Undelimited => "any character but a word delimiter",
        _ => "a word character",
    };
    // Both sets are tables, which is much cheaper than negating one.
    let chars = match polarity {
        Polarity::Positive => word_set(kind),
        Polarity::Negative => non_word_set(kind),
    };
    NamedClass {
        chars,
        description: description.into(),
        polarity,
    }
}

pub(crate) fn horizontal_space() -> NamedClass {
    NamedClass::new("horizontal white space", table(HORIZONTAL_SPACE))
}

pub(crate) fn vertical_space() -> NamedClass {
    NamedClass::new("vertical white space", table(VERTICAL_SPACE))
}

pub(crate) fn property(name: &str, chars: CharSet) -> NamedClass {
    let key = loose(name);
    match PosixClass::from_name(key.strip_prefix("is").unwrap_or(&key)) {
        Some(class) => class.with_chars(chars),
        None => NamedClass::new(property_words::describe(name), chars),
    }
}

/// The classes of POSIX, with `ascii` and `word`. Each flavor has its own idea of their members beyond ASCII.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PosixClass {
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

impl PosixClass {
    pub fn from_name(name: &str) -> Option<Self> {
        Some(match name {
            "alnum" => Self::Alnum,
            "alpha" => Self::Alpha,
            "ascii" => Self::Ascii,
            "blank" => Self::Blank,
            "cntrl" => Self::Cntrl,
            "digit" => Self::Digit,
            "graph" => Self::Graph,
            "lower" => Self::Lower,
            "print" => Self::Print,
            "punct" => Self::Punct,
            "space" => Self::Space,
            "upper" => Self::Upper,
            "word" => Self::Word,
            "xdigit" => Self::Xdigit,
            _ => return None,
        })
    }

    /// This class, with the members that a flavor gives it.
    pub fn with_chars(self, chars: CharSet) -> NamedClass {
        let is_ascii = chars
            .ranges()
            .last()
            .is_some_and(|(_, last)| last.is_ascii());
        let description = match self {
            Self::Alnum if is_ascii => "an ASCII letter or digit",
            Self::Alpha if is_ascii => "an ASCII letter",
            Self::Graph if is_ascii => "a visible ASCII character",
            Self::Lower if is_ascii => "a lower-case ASCII letter",
            Self::Print if is_ascii => "a printable ASCII character",
            Self::Punct if is_ascii => "an ASCII punctuation mark or symbol",
            Self::Upper if is_ascii => "an upper-case ASCII letter",
            Self::Word if is_ascii => "an ASCII word character",
            Self::Alnum => "a letter or digit",
            Self::Alpha => "a letter",
            Self::Ascii => "an ASCII character",
            Self::Blank => "a space or tab",
            Self::Cntrl => "a control character",
            Self::Digit => "a digit",
            Self::Graph => "a visible character",
            Self::Lower => "a lower-case letter",
            Self::Print => "a printable character",
            Self::Punct => "a punctuation mark",
            Self::Space => "white space",
            Self::Upper => "an upper-case letter",
            Self::Word => "a word character",
            Self::Xdigit => "a hexadecimal digit",
        };
        NamedClass::new(description, chars)
    }

    /// This class as the C locale has it.
    pub fn ascii(self) -> NamedClass {
        self.with_chars(table(match self {
            Self::Alnum => &[('0', '9'), ('A', 'Z'), ('a', 'z')],
            Self::Alpha => &[('A', 'Z'), ('a', 'z')],
            Self::Ascii => &[('\0', '\x7f')],
            Self::Blank => &[('\t', '\t'), (' ', ' ')],
            Self::Cntrl => &[('\0', '\x1f'), ('\x7f', '\x7f')],
            Self::Digit => &[('0', '9')],
            Self::Graph => &[('!', '~')],
            Self::Lower => &[('a', 'z')],
            Self::Print => &[(' ', '~')],
            Self::Punct => &[('!', '/'), (':', '@'), ('[', '`'), ('{', '~')],
            Self::Space => &[('\t', '\r'), (' ', ' ')],
            Self::Upper => &[('A', 'Z')],
            Self::Word => &[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')],
            Self::Xdigit => &[('0', '9'), ('A', 'F'), ('a', 'f')],
        }))
    }

    /// This class as Unicode's standard for regular expressions recommends it.
    pub fn unicode(self) -> NamedClass {
        let graph = || union(&[binary::WHITE_SPACE, categories::CC, categories::CN]).negate();
        self.with_chars(match self {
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
}
