//! Classes in the tree: which characters they match, and how they were written.

use std::borrow::Cow;

use crate::charset::CharSet;
use crate::syntax::hir::Fold;

/// Anything that matches one character of several: a dot, a shorthand, a property or a class in brackets.
pub(crate) struct Class {
    /// Negation and case are accounted for.
    pub chars: CharSet,
    /// Longer texts that match as well: `ss` for `[ß]` under full case folding, or a letter with its accents.
    pub sequences: Vec<String>,
    pub written: ClassItem,
    pub fold: Fold,
}

/// A class, or a part of one, as written.
pub(crate) enum ClassItem {
    /// The first and last code point, which may lie outside Unicode or among the surrogates.
    Range(u32, u32),
    Named(NamedClass),
    /// Several characters that count as one, as `[.ch.]` does.
    Sequence(String),
    Bracket {
        polarity: Polarity,
        items: Vec<ClassItem>,
    },
    /// `&&`, between the items of a bracket.
    Intersection,
}

impl ClassItem {
    /// The character, if this is a single one.
    pub fn as_char(&self) -> Option<char> {
        match *self {
            Self::Range(first, last) if first == last => char::from_u32(first),
            _ => None,
        }
    }

    /// Whether `c` is written out here, by itself or in a range.
    pub fn lists(&self, c: char) -> bool {
        match self {
            Self::Range(first, last) => (*first..=*last).contains(&c.into()),
            Self::Bracket { items, .. } => items.iter().any(|item| item.lists(c)),
            Self::Named(_) | Self::Sequence(_) | Self::Intersection => false,
        }
    }

    /// Whether `c` is written out here, or belongs to a named class that is.
    pub fn includes(&self, c: char) -> bool {
        match self {
            Self::Named(named) => named.chars.contains(c),
            Self::Bracket { items, .. } => items.iter().any(|item| item.includes(c)),
            Self::Range(..) | Self::Sequence(_) | Self::Intersection => self.lists(c),
        }
    }

    /// Whether it lists a character outside ASCII, or has a named class that only such characters belong to.
    pub fn names_non_ascii(&self) -> bool {
        match self {
            Self::Range(_, last) => *last > 0x7f,
            Self::Named(named) => named.chars.ascii() == 0,
            Self::Bracket { items, .. } => items.iter().any(Self::names_non_ascii),
            Self::Sequence(text) => !text.is_ascii(),
            Self::Intersection => false,
        }
    }

    pub fn is_intersection(&self) -> bool {
        matches!(self, Self::Intersection)
    }
}

impl From<char> for ClassItem {
    fn from(c: char) -> Self {
        Self::Range(c.into(), c.into())
    }
}

/// Whether a class matches what it names, as `\d` and `[a]` do, or everything else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Polarity {
    Positive,
    Negative,
}

impl Polarity {
    /// That of a shorthand, whose capital letter negates it.
    pub fn of_letter(letter: char) -> Self {
        if letter.is_ascii_uppercase() {
            Self::Negative
        } else {
            Self::Positive
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Positive => Self::Negative,
            Self::Negative => Self::Positive,
        }
    }

    pub fn apply(self, chars: CharSet) -> CharSet {
        match self {
            Self::Positive => chars,
            Self::Negative => chars.negate(),
        }
    }
}

/// A dot, a shorthand, a POSIX class or a property.
pub(crate) struct NamedClass {
    /// The polarity is accounted for.
    pub chars: CharSet,
    /// What a member of the positive class is, in words: "a digit".
    pub description: Cow<'static, str>,
    pub polarity: Polarity,
}

impl NamedClass {
    pub fn new(description: impl Into<Cow<'static, str>>, chars: CharSet) -> Self {
        Self {
            chars,
            description: description.into(),
            polarity: Polarity::Positive,
        }
    }

    pub fn negated(self) -> Self {
        Self {
            chars: self.chars.negate(),
            polarity: self.polarity.opposite(),
            ..self
        }
    }

    pub fn with_polarity(self, polarity: Polarity) -> Self {
        if polarity == self.polarity {
            self
        } else {
            self.negated()
        }
    }

    pub fn without_line_feed(self) -> Self {
        Self {
            chars: self.chars.without(&CharSet::single('\n')),
            ..self
        }
    }
}
