//! The options that can change in the course of a pattern. Each flavor has its own letters for them.

use std::ops::{BitOr, Not};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flags(u32);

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
    /// JavaScript's `u` flag: only escapes and brackets that mean something are allowed.
    pub const STRICT: Self = Self(1 << 15);
    /// Vim's `\Z`: combining accents do not count.
    pub const IGNORE_ACCENTS: Self = Self(1 << 16);
    /// Vim's `\c` and `\C`, which decide `IGNORE_CASE` for the whole pattern.
    pub const FORCES_IGNORE_CASE: Self = Self(1 << 17);
    pub const FORCES_CASE: Self = Self(1 << 18);
    /// Vim's levels of magic, which say which characters are special without a backslash. Exactly one is on.
    pub const VERY_MAGIC: Self = Self(1 << 19);
    pub const MAGIC: Self = Self(1 << 20);
    pub const NO_MAGIC: Self = Self(1 << 21);
    pub const VERY_NO_MAGIC: Self = Self(1 << 22);

    pub const MAGIC_LEVELS: Self = Self::VERY_MAGIC
        .with(Self::MAGIC)
        .with(Self::NO_MAGIC)
        .with(Self::VERY_NO_MAGIC);

    pub const ASCII_CLASSES: Self = Self::ASCII_WORD
        .with(Self::ASCII_DIGIT)
        .with(Self::ASCII_SPACE)
        .with(Self::ASCII_POSIX);

    /// Whether any of `other` is on.
    pub const fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub const fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.with(other)
    }
}

/// Whether an option's letter stands before or after the `-` of `(?i-x)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Switch {
    On,
    Off,
}

impl Not for Switch {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::On => Self::Off,
            Self::Off => Self::On,
        }
    }
}

/// What a setting such as `(?i-x)` does. No flag is both on and off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FlagChange {
    pub on: Flags,
    pub off: Flags,
}

impl FlagChange {
    pub const NONE: Self = Self {
        on: Flags::NONE,
        off: Flags::NONE,
    };

    /// This change, followed by switching `flags` on.
    pub const fn on(self, flags: Flags) -> Self {
        Self {
            on: self.on.with(flags),
            off: self.off.without(flags),
        }
    }

    /// This change, followed by switching `flags` off.
    pub const fn off(self, flags: Flags) -> Self {
        Self {
            on: self.on.without(flags),
            off: self.off.with(flags),
        }
    }

    pub const fn switch(self, flags: Flags, switch: Switch) -> Self {
        match switch {
            Switch::On => self.on(flags),
            Switch::Off => self.off(flags),
        }
    }

    pub const fn applied_to(self, flags: Flags) -> Flags {
        flags.without(self.off).with(self.on)
    }
}
