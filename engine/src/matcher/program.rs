//! The instructions that the backtracker runs.
//!
//! A program is written last instruction first, because what may follow a node decides how the node is best
//! compiled. It is left in that order, so it runs from high addresses to low.

use std::fmt;

use super::class::Class;
use super::tuning::TINY;
use crate::analysis::byteset::ByteSet;
use crate::analysis::direction::LookKind;
use crate::analysis::first::First;
use crate::charset::CharSet;
use crate::syntax::hir::{Assertion, BackReference, Condition, Policy, Probe};

/// The address of an instruction.
pub(crate) type Pc = u32;
/// An index into the slots: two for each group, then registers.
pub(crate) type Slot = u32;
/// An index into one of a program's tables.
pub(crate) type Id = u32;

/// Where to go in order to fail. Every program has [`Inst::Fail`] there.
pub(crate) const FAIL: Pc = 0;
/// A count without a bound.
pub(crate) const UNBOUNDED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Inst {
    Fail,
    /// The pattern has matched.
    Match,
    Byte(u8),
    /// The next `len` bytes, read as a little-endian number, equal `value` in the bits of `mask`.
    Bytes {
        len: u8,
        value: u64,
        mask: u64,
    },
    Class(Id),
    Run(Run),
    /// Passes over the bytes of a set, for good.
    Skip(Id),
    Split(Split),
    /// Goes where a table says for the next byte.
    Switch(Id),
    Jump(Pc),
    /// Counts a round of a lazy loop, which no split does: a split counts only when it takes its first way.
    Round,
    Assert(Assertion),
    Peek(Peek),
    /// Notes the position in a slot.
    Save(Slot),
    /// The same, never undone: every match passes here, so no failed path can leave a wrong value.
    SaveWithoutUndo(Slot),
    /// Ends the loop by going to `exit` if nothing was consumed since `start` was saved.
    IfEmpty {
        start: Slot,
        exit: Pc,
    },
    /// A back reference to one group, without a level.
    BackReference(Id),
    /// Steps back over one character of a class.
    ClassBefore(Id),
    /// Starts a part that is never backtracked into. If the part fails, goes to `otherwise`.
    Enter {
        otherwise: Pc,
        reach: Reach,
    },
    /// Ends that part.
    Leave(Leave),
    Rare(Rare),
}

/// Instructions that are seldom on a hot path, kept out of the main loop.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Rare {
    /// Copies one slot to another.
    Copy {
        from: Slot,
        to: Slot,
    },
    /// Goes to `target` if two slots differ.
    IfChanged {
        slot: Slot,
        copy: Slot,
        target: Pc,
    },
    /// Resets a counter.
    Zero(Slot),
    /// Counts a round, but not beyond `most`.
    Count {
        counter: Slot,
        most: u32,
    },
    /// Goes to `body` while the count is below `min`, and to `exit` when it is `max`.
    Gate {
        counter: Slot,
        min: u32,
        max: u32,
        body: Pc,
        exit: Pc,
    },
    /// Holds where nothing more may be consumed.
    AtReach,
    /// Any back reference.
    BackReference(Id),
    /// Steps back over the text that a group has captured.
    BackReferenceBefore(Id),
    Grapheme,
    GraphemeEdge {
        negated: bool,
    },
    /// Goes to `otherwise` unless a condition on groups or calls holds.
    Unless {
        condition: Id,
        otherwise: Pc,
    },
    Call(CallSite),
    Return,
    /// Adds a group's capture to the log that references by level read.
    Log(u32),
    /// Notes the height of the stack, for [`Cut::To`].
    SaveHeight(Slot),
    /// Does nothing until it is backtracked into.
    Cut(Cut),
    /// Notes the position under a name, for [`Cut::SkipToMark`].
    Mark(Id),
    /// Reports to the tracer.
    Probe(Probe),
    /// Fails or skips ahead if the outcome from this point and position is known.
    Memo(Id),
    /// A greedy loop over a class whose head is a memo point.
    MemoRun {
        point: Id,
        class: Id,
    },
}

/// Goes to `first`, and to `second` if that fails; to each only if the next byte is in its set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    pub first: Pc,
    pub first_if: Id,
    pub second: Pc,
    pub second_if: Id,
}

/// Look-around for one character.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Peek {
    pub class: Id,
    pub kind: LookKind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CallSite {
    pub group: u32,
    /// If not, the groups are put back when the call returns.
    pub keeps_captures: bool,
}

/// A greedy repeat of one character.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub class: Id,
    pub min: u32,
    pub max: u32,
    /// The bytes with which what follows can start.
    pub follow: Id,
    /// The most bytes that the inner loop scans before it leaves the run to a slower path.
    pub stride: u16,
    pub gives_back: GivesBack,
    /// The pattern starts with it, so if the attempt fails, so does every other from inside the run.
    pub is_leading: bool,
}

impl Run {
    /// The most bytes that are scanned without counting them.
    pub const STRIDE: u16 = if TINY { 37 } else { u16::MAX };

    /// A run that takes any characters, and any number, needs no scan at all.
    pub fn stride_for(set: &CharSet, min: u32, max: u32) -> u16 {
        if max == UNBOUNDED && min <= 1 && *set == CharSet::any() {
            return 0;
        }
        max.min(Self::STRIDE.into()) as u16
    }
}

/// When a shorter run could succeed where the longest failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GivesBack {
    Never,
    BeyondAscii,
    Always,
}

/// How far a part may consume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    Unchanged,
    /// Look-around sees beyond the searched range.
    WholeText,
    /// A look-behind that is matched forwards stops where it stands.
    Here,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Leave {
    /// Go on from where the part ended.
    Advance,
    /// Go on from where it started.
    Rewind,
    /// Undo it and fail.
    Reject,
}

/// What a backtracking verb does.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cut {
    /// Drops the choices made since the stack had the height in this slot.
    To(Slot),
    Prune,
    Skip,
    SkipToMark(Id),
    Commit,
}

/// A place where the outcome of matching on is remembered, and what besides the position it depends on.
#[derive(Debug)]
pub(crate) struct MemoPoint {
    /// The first of its columns in the memo, of which it has one more than `round_starts`.
    pub column: u32,
    /// For the loops around it that can go round empty: it matters only whether the round has consumed anything.
    pub round_starts: Vec<Slot>,
    /// Slots whose whole value matters, besides [`Program::memo_keys`].
    pub keys: Vec<Slot>,
}

/// The registers that every program with calls has, counted from the last group's slots.
pub(crate) mod call_slots {
    /// How many calls are on record.
    pub const COUNT: usize = 0;
    /// How long the log of captures is.
    pub const LOGGED: usize = 1;
    /// The record of the innermost call. From here on, slots are put back when a call returns.
    pub const CURRENT: usize = 2;
    /// A number that no other call has.
    pub const SERIAL: usize = 3;
    pub const LEN: usize = 4;
}

pub(crate) struct Program {
    pub code: Vec<Inst>,
    pub entry: Pc,
    pub first: First,
    /// The bytes that are not in `first`.
    pub non_starters: ByteSet,
    pub policy: Policy,
    pub group_slots: usize,
    pub slot_count: usize,
    /// Whether slots must be unset after a match, for the next attempt.
    pub needs_unset_slots: bool,
    /// Whether subroutines set groups.
    pub calls_capture: bool,
    /// How many steps for each byte of text are normal. Beyond that the memo pays.
    pub steps_per_byte: usize,
    pub sets: Vec<ByteSet>,
    pub classes: Vec<Class>,
    pub switches: Vec<[Pc; 256]>,
    pub references: Vec<BackReference>,
    pub conditions: Vec<Condition>,
    /// By group: where a call to it goes.
    pub subroutines: Vec<Pc>,
    pub memo_points: Vec<MemoPoint>,
    /// The slots on which every memo point depends.
    pub memo_keys: Vec<Slot>,
    pub memo_columns: u32,
}

impl Program {
    /// What the meter is charged for an attempt, besides its choices: it may run much of the code without one.
    #[inline(always)]
    pub fn steps_per_attempt(&self) -> usize {
        const SETUP_STEPS: usize = 4;
        const INSTRUCTIONS_PER_STEP: usize = 8;
        SETUP_STEPS + self.code.len() / INSTRUCTIONS_PER_STEP
    }
}

impl fmt::Debug for Program {
    /// A listing in running order.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "entry {}", self.entry)?;
        for (pc, inst) in self.code.iter().enumerate().rev() {
            writeln!(f, "{pc:4} {inst:?}")?;
        }
        for (id, set) in self.sets.iter().enumerate() {
            writeln!(f, "set {id} {set:?}")?;
        }
        for (id, class) in self.classes.iter().enumerate() {
            writeln!(f, "class {id} {:?}", class.set)?;
        }
        Ok(())
    }
}
