//! The simple tree that every flavor lowers to, and all that analysis and the matchers see.
//!
//! Options, names and shorthands are gone by now: ignoring case has become classes (or alternatives, for full
//! folding), `\R` an atomic alternation, and references are absolute group numbers.

mod preference;
mod walk;

use crate::charset::CharSet;
use crate::unicode::WordKind;

/// A whole pattern.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub root: Hir,
    /// The number of groups, group 0 included.
    pub group_count: usize,
    /// Names in order of appearance. One name may stand for several groups.
    pub names: Vec<(String, usize)>,
    pub policy: Policy,
    pub division: Division,
    pub empty_round: EmptyRound,
    pub look_behind: LookBehind,
    pub stepping: Stepping,
    /// The last group is not the user's. If it is set, the reported match ends there, as after Vim's `\ze`.
    pub has_end_group: bool,
    /// It was written with a `\z`.
    pub asks_for_text_end: bool,
    /// It names a CR other than as one way to write a line break.
    pub tells_cr_from_lf: bool,
    /// It names a character outside ASCII, or a property that only such characters have.
    pub names_non_ascii: bool,
}

impl Pattern {
    /// The number of groups that users see, group 0 included.
    #[inline]
    pub fn visible_group_count(&self) -> usize {
        self.group_count - usize::from(self.has_end_group)
    }
}

/// Which of the matches at the leftmost position wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Policy {
    /// The first in backtracking order.
    First,
    /// The longest.
    Longest,
    /// The shortest.
    Shortest,
}

/// How the longest or shortest match is divided among the groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Division {
    /// By the POSIX rules.
    Posix,
    /// As the first backtracking path to its end divides it.
    FirstPath,
}

/// In which order a look-behind is matched. That shows only in what its groups capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LookBehind {
    /// Left to right, from the nearest start that fits.
    Forwards,
    /// Right to left, from where it stands.
    Backwards,
}

/// How the search for all matches goes on after one. The tools differ only where a match is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stepping {
    /// The flavor's manual does not say. To list matches it is as `NextCharacter`, and to replace them as `ByLine`.
    Unspecified,
    /// As in sed: no empty match directly after a match, nor after the final line break.
    ByLine,
    /// As in Vim: the same, and a match may take the final line break but leaves it in place. Unless the pattern can
    /// match a line break, no search starts at the end of a line that has had a match.
    InBuffer { crosses_lines: bool },
    /// As in JavaScript: after an empty match, the search goes on at the next character.
    NextCharacter,
    /// As in Perl and Python: after an empty match, a longer one may start in the same place.
    RetryNonEmpty,
}

/// What a round of a repeat that consumed nothing does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EmptyRound {
    /// It ends the repeat.
    Ends,
    /// It ends the repeat unless it changed a group that is referred to from outside the repeat.
    EndsUnlessCaptured,
    /// It fails, unless the least count requires it. A repeat that can go round empty then has a least count of 0, or
    /// a fixed count.
    Fails,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Hir {
    Empty,
    /// One or more characters, matched exactly.
    Literal(String),
    /// One character of the set. An empty set never matches.
    Class(CharSet),
    Concat(Vec<Hir>),
    Alternation(Vec<Hir>),
    Repeat(Box<Repeat>),
    /// Several nodes share an index after a branch reset; a call goes to the first.
    Capture {
        index: usize,
        body: Box<Hir>,
    },
    Atomic(Box<Hir>),
    Assertion(Assertion),
    Look {
        behind: bool,
        negated: bool,
        body: Box<Hir>,
    },
    BackReference(BackReference),
    /// Runs a group's body; 0 is the whole pattern. Unless `keeps_captures`, groups revert on return.
    Call {
        group: usize,
        keeps_captures: bool,
    },
    Conditional {
        condition: Condition,
        yes: Box<Hir>,
        no: Box<Hir>,
    },
    /// `\K`: the reported match starts here.
    KeepOut,
    /// `\X`: one extended grapheme cluster, never given back.
    Grapheme,
    Verb(Verb),
}

impl Hir {
    /// One character of a set, as a literal if there is no choice.
    pub fn class(chars: CharSet) -> Self {
        chars
            .as_single()
            .map_or(Self::Class(chars), |c| Self::Literal(c.into()))
    }

    /// One node for any number of parts in a row.
    pub fn concat(mut parts: Vec<Self>) -> Self {
        if parts.len() > 1 {
            Self::Concat(parts)
        } else {
            parts.pop().unwrap_or(Self::Empty)
        }
    }

    /// `body*`.
    pub fn star(body: Self) -> Self {
        Self::Repeat(Box::new(Repeat {
            body,
            min: 0,
            max: None,
            greedy: true,
            exact: false,
        }))
    }

    /// A group that captures nothing but its position.
    pub fn empty_capture(index: usize) -> Self {
        Self::Capture {
            index,
            body: Box::new(Self::Empty),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Repeat {
    pub body: Hir,
    pub min: u32,
    pub max: Option<u32>,
    /// A possessive repeat is a greedy one inside [`Hir::Atomic`].
    pub greedy: bool,
    /// Written `{n}`: under the POSIX policies it has its body's preference, not one of its own.
    pub exact: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assertion {
    TextStart,
    TextEnd,
    /// At the end, or before a final LF.
    TextEndOrFinalBreak,
    /// At the start or after any LF.
    LineStart,
    /// As `LineStart`, but not after an LF that ends the text.
    LineStartNotAtEnd,
    /// As `LineStart`, but only where a character follows: not even in an empty text.
    LineStartBeforeText,
    LineEnd,
    /// `\G`.
    SearchStart,
    Word(WordEdge, WordKind),
    /// Between two extended grapheme clusters or at an end of the text; or, negated, inside a cluster.
    GraphemeEdge {
        negated: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WordEdge {
    Either,
    Neither,
    Start,
    End,
    /// No word character directly before.
    NoneBefore,
    /// No word character directly after.
    NoneAfter,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BackReference {
    /// Tried in this order. With none, the reference fails.
    pub groups: Vec<usize>,
    /// Whether only the first group that is set is tried, rather than each until one matches.
    pub first_set_only: bool,
    pub fold: Fold,
    /// Use the capture made this many call levels deeper or shallower.
    pub level: Option<i32>,
}

/// How characters are compared: exactly, or under which kind of case folding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fold {
    Exact,
    Ascii,
    Simple,
    /// As `Simple`, and the Turkish `İ` and `ı` are cases of `i`.
    WithTurkish,
    Full,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// Any of these groups is set. With none it is false, as for `DEFINE`.
    GroupSet(Vec<usize>),
    /// Inside any call, or with the innermost call being to one of these groups.
    InCall(Option<Vec<usize>>),
    /// This matches here, atomically; what it consumes stays consumed. Normally a [`Hir::Look`].
    Matches(Box<Hir>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verb {
    Fail,
    Accept,
    Commit,
    Prune,
    Then,
    /// Skips to here, or to the latest mark of this name.
    Skip(Option<String>),
    Mark(String),
    /// No pattern can write this. It is added for tracing.
    Probe(Probe),
}

/// One end of an item of a traced pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Probe {
    pub item: u32,
    pub side: Side,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Before,
    After,
}
