//! What a modal keymap adds to the input: the mode, and the part of a command that has been typed so far.
//!
//! A command in vi is `["register] [count] operator [count] motion`. The register and the counts are
//! gathered here, and go into the next action. An operator's action waits here for its motion.

use std::num::NonZeroUsize;

use strum::{EnumString, VariantNames};

use crate::config::{Action, Key, KeyContext};

/// A larger count is cut to this, as in Vim.
const MAX_COUNT: usize = 999_999_999;

/// The shape of what lies between two places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum AreaKind {
    Characters,
    Lines,
    Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Normal,
    Insert,
    Replace,
    Visual(AreaKind),
}

impl Mode {
    /// Whether a key that nothing binds types its character.
    pub fn types(self) -> bool {
        matches!(self, Mode::Insert | Mode::Replace)
    }

    pub fn name(self) -> &'static str {
        match self {
            Mode::Normal => "NORMAL",
            Mode::Insert => "INSERT",
            Mode::Replace => "REPLACE",
            Mode::Visual(AreaKind::Characters) => "VISUAL",
            Mode::Visual(AreaKind::Lines) => "V-LINE",
            Mode::Visual(AreaKind::Block) => "V-BLOCK",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum Operator {
    Delete,
    Change,
    Yank,
    ShiftRight,
    ShiftLeft,
    Reindent,
    Filter,
    LowerCase,
    UpperCase,
    SwapCase,
    Rot13,
    Fill,
    /// The cursor stays with its word.
    FillInPlace,
    Comment,
}

impl Operator {
    /// Whether `.` does it again.
    pub fn is_repeatable(self) -> bool {
        !matches!(self, Operator::Yank | Operator::Filter)
    }
}

/// The kind of area that the user has asked an operator to take, whatever the motion's own.
pub struct Forced {
    pub kind: AreaKind,
    pub action: Action,
}

/// An operator that waits for its motion.
pub struct Operation {
    pub operator: Operator,
    pub action: Action,
    pub forced: Option<Forced>,
    /// What was pressed for it. The same again, or its last key, stands for whole lines.
    pub(super) keys: Vec<Key>,
}

pub struct Modes {
    pub(super) mode: Mode,
    pub(super) operation: Option<Operation>,
    /// The count being typed.
    digits: Option<NonZeroUsize>,
    /// The register, with the count that was typed before it.
    register: Option<(char, Option<NonZeroUsize>)>,
}

/// Two counts of one command, as in `2d3w`.
pub fn product(one: Option<NonZeroUsize>, other: Option<NonZeroUsize>) -> Option<NonZeroUsize> {
    match one.zip(other) {
        Some((one, other)) => NonZeroUsize::new(one.saturating_mul(other).get().min(MAX_COUNT)),
        None => one.or(other),
    }
}

impl Modes {
    pub(super) fn new(mode: Mode) -> Modes {
        Modes {
            mode,
            operation: None,
            digits: None,
            register: None,
        }
    }

    /// Where the buffer's keys are looked up, in order.
    pub(super) fn key_contexts(&self) -> &'static [KeyContext] {
        use KeyContext::{Editor, Insert, Motion, Normal, Object, Operator, Visual};
        match self.mode {
            _ if self.operation.is_some() => &[Operator, Object, Motion],
            Mode::Normal => &[Normal, Motion, Editor],
            Mode::Insert | Mode::Replace => &[Insert, Editor],
            Mode::Visual(_) => &[Visual, Object, Normal, Motion, Editor],
        }
    }

    /// Adds a key to the count, and says whether it is a digit of one.
    pub(super) fn take_digit(&mut self, key: Key) -> bool {
        let digit = key.typed().and_then(|ch| ch.to_digit(10));
        let Some(digit) = digit.filter(|_| !self.mode.types()) else {
            return false;
        };
        let so_far = self.digits.map_or(0, NonZeroUsize::get);
        self.digits =
            NonZeroUsize::new((so_far.saturating_mul(10) + digit as usize).min(MAX_COUNT));
        self.digits.is_some()
    }

    pub(super) fn hold_register(&mut self, name: char, count: Option<NonZeroUsize>) {
        self.register = Some((name, count));
    }

    /// Gives a key's actions the register that was typed before it, and the first of them the count.
    pub(super) fn complete(&mut self, actions: &mut [Action]) {
        let (register, earlier_count) = self.register.take().unzip();
        let mut count = product(earlier_count.flatten(), self.digits.take());
        for action in actions {
            action.count = product(count.take(), action.count);
            action.register = action.register.or(register);
        }
    }

    pub(super) fn is_mid_command(&self) -> bool {
        self.operation.is_some() || self.digits.is_some() || self.register.is_some()
    }

    pub(super) fn doubles_operator(&self, keys: &[Key]) -> bool {
        let operator = self.operation.as_ref().map(|operation| &operation.keys);
        operator.is_some_and(|operator| operator.ends_with(keys))
    }
}
