//! The options that can change in the course of a pattern. Each flavor has its own letters for them.

use std::ops::BitOr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flags(u16);

impl Flags {
    pub const NONE: Self = Self(0);
    pub const IGNORE_CASE: Self = Self(1);
    pub const DOT_ALL: Self = Self(1 << 1);
    /// `^` and `$` work at every line.
    pub const MULTILINE: Self = Self(1 << 2);
    /// White space and `#` comments are dropped.
    pub const EXTENDED: Self = Self(1 << 3);
    /// White space is dropped inside classes too.
    pub const EXTENDED_CLASSES: Self = Self(1 << 4);
    pub const NO_AUTO_CAPTURE: Self = Self(1 << 5);
    pub const SHARED_NAMES: Self = Self(1 << 6);
    pub const UNGREEDY: Self = Self(1 << 7);
    /// Ignoring case covers only ASCII letters.
    pub const ASCII_CASE: Self = Self(1 << 8);
    pub const ASCII_WORD: Self = Self(1 << 9);
    pub const ASCII_DIGIT: Self = Self(1 << 10);
    pub const ASCII_SPACE: Self = Self(1 << 11);
    pub const ASCII_POSIX: Self = Self(1 << 12);
    /// CR, NEL and the Unicode separators end lines as LF does.
    pub const ALL_BREAKS: Self = Self(1 << 13);
    /// A negated class does not match LF.
    pub const CLASSES_IN_LINE: Self = Self(1 << 14);

    pub const ASCII_CLASSES: Self = Self::ASCII_WORD
        .and(Self::ASCII_DIGIT)
        .and(Self::ASCII_SPACE)
        .and(Self::ASCII_POSIX);

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether any of `other` is on.
    pub const fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub const fn with(self, other: Self, on: bool) -> Self {
        Self(if on {
            self.0 | other.0
        } else {
            self.0 & !other.0
        })
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.and(other)
    }
}

/// What an option setting such as `(?i-x)` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Setting {
    pub on: Flags,
    pub off: Flags,
}

impl Setting {
    pub const NONE: Self = Self {
        on: Flags::NONE,
        off: Flags::NONE,
    };

    /// This setting, followed by switching `flags`.
    pub const fn then(self, flags: Flags, on: bool) -> Self {
        Self {
            on: self.on.with(flags, on),
            off: self.off.with(flags, !on),
        }
    }

    pub const fn applied_to(self, flags: Flags) -> Flags {
        flags.with(self.off, false).and(self.on)
    }
}
