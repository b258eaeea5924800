//! The tree that the parser builds: the pattern as it was written, with spans, but in no flavor's terms.
//!
//! Options are already applied to the nodes they affect, so that lowering, explaining and translating keep no
//! state of their own.

mod class;
mod walk;

use std::ops::Range;

pub(crate) use class::{Class, ClassItem, NamedClass, Polarity};

use super::flags::FlagChange;
use super::hir::{Assertion, Fold, Hir, Verb};

/// Bytes of the pattern.
pub(crate) type Span = Range<usize>;

pub(crate) struct Ast {
    pub root: Node,
    /// The number of groups, group 0 included.
    pub group_count: usize,
    /// Each name and its group's number, in the order of the pattern.
    pub names: Vec<(String, usize)>,
    /// Nodes refer to groups through this table, which is filled in once all groups are known.
    pub references: Vec<Reference>,
}

impl Ast {
    /// The groups that a reference means. There are none if the flavor lets it name a missing group.
    pub fn groups(&self, reference: ReferenceId) -> &[usize] {
        &self.references[reference].groups
    }
}

/// An index into [`Ast::references`].
pub(crate) type ReferenceId = usize;

/// The part of a back reference, a call or a condition that says which group is meant.
#[derive(Clone)]
pub(crate) struct Reference {
    pub span: Span,
    pub name: Option<String>,
    /// Several, if they share the name.
    pub groups: Vec<usize>,
}

pub(crate) struct Node {
    pub span: Span,
    pub kind: NodeKind,
}

pub(crate) enum NodeKind {
    Empty,
    /// Options that hold from here on.
    Flags(FlagChange),
    /// One or more characters that stand for themselves.
    Text {
        text: String,
        fold: Fold,
    },
    Class(Box<Class>),
    Concat(Vec<Node>),
    Alternation(Vec<Node>),
    Repeat(Quantifier, Box<Node>),
    Group(GroupKind, Box<Node>),
    Assertion(Assertion),
    BackReference {
        to: ReferenceId,
        fold: Fold,
        /// Use the capture made this many call levels deeper or shallower.
        level: Option<i32>,
    },
    Call(ReferenceId),
    Conditional(Box<Conditional>),
    /// `\K`: the reported match starts here.
    KeepOut,
    /// Vim's `\ze`: the reported match ends here.
    MatchEnd,
    /// `\X`.
    Grapheme,
    Verb(Verb),
    /// Something like `\R` that stands for a longer pattern.
    Abbreviation {
        /// In words: "a line break of any kind".
        meaning: &'static str,
        /// Its spans are not the user's.
        expansion: Box<Node>,
    },
}

impl Node {
    /// This node inside a group that has no brackets of its own in the pattern.
    pub fn inside(self, kind: GroupKind) -> Self {
        let span = self.span.clone();
        NodeKind::Group(kind, Box::new(self)).at(span)
    }

    /// This node with a quantifier that is not written in the pattern.
    pub fn repeated(self, quantifier: Quantifier) -> Self {
        let span = self.span.clone();
        NodeKind::Repeat(quantifier, Box::new(self)).at(span)
    }

    /// Takes this node out of its tree, and leaves an empty one in its place.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, NodeKind::Empty.at(self.span.clone()))
    }
}

impl NodeKind {
    pub fn at(self, span: Span) -> Node {
        Node { span, kind: self }
    }

    /// A class that the engine adds itself.
    pub fn class(class: NamedClass) -> Self {
        Self::Class(Box::new(Class {
            chars: class.chars.clone(),
            sequences: Vec::new(),
            written: ClassItem::Named(class),
            fold: Fold::Exact,
        }))
    }

    pub fn is_capture(&self) -> bool {
        matches!(self, Self::Group(GroupKind::Capture(_), _))
    }

    pub fn is_look_around(&self) -> bool {
        matches!(self, Self::Group(GroupKind::Look(_), _))
    }

    pub fn is_back_reference(&self) -> bool {
        matches!(self, Self::BackReference { .. })
    }

    /// Whether it is a text or a class that has an LF.
    pub fn names_line_feed(&self) -> bool {
        match self {
            Self::Text { text, .. } => text.contains('\n'),
            Self::Class(class) => class.chars.contains('\n'),
            _ => false,
        }
    }

    pub fn names_non_ascii(&self) -> bool {
        match self {
            Self::Text { text, .. } => !text.is_ascii(),
            Self::Class(class) => class.written.names_non_ascii(),
            _ => false,
        }
    }

    /// The body, if this is a look-behind.
    pub fn look_behind_body(&self) -> Option<&Node> {
        match self {
            Self::Group(GroupKind::Look(look), body) if look.is_behind() => Some(body),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GroupKind {
    Capture(usize),
    /// It may have options of its own.
    NonCapturing(FlagChange),
    /// Each branch numbers its groups from the same start.
    BranchReset,
    Atomic,
    Look(Look),
    /// `(?~a)`: any text in which `a` starts nowhere.
    Absent,
    /// `(?~|a|b)`: the later branches, but they cannot pass a place where the first matches.
    AbsentExpression,
    /// `(?~|a)`: the same for the rest of the sequence. An empty one lifts that again.
    AbsentStopper,
}

impl GroupKind {
    /// `(?:…)`.
    pub const PLAIN: Self = Self::NonCapturing(FlagChange::NONE);
}

/// The kinds of look-around.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    Ahead,
    NotAhead,
    Behind,
    NotBehind,
}

impl Look {
    pub fn is_behind(self) -> bool {
        matches!(self, Self::Behind | Self::NotBehind)
    }

    pub fn is_negative(self) -> bool {
        matches!(self, Self::NotAhead | Self::NotBehind)
    }

    /// The lowered form of this look-around at `body`.
    pub fn around(self, body: Hir) -> Hir {
        Hir::Look {
            behind: self.is_behind(),
            negated: self.is_negative(),
            body: Box::new(body),
        }
    }

    /// The one that holds exactly where this one does not.
    pub fn opposite(self) -> Self {
        match self {
            Self::Ahead => Self::NotAhead,
            Self::NotAhead => Self::Ahead,
            Self::Behind => Self::NotBehind,
            Self::NotBehind => Self::Behind,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Quantifier {
    pub min: u32,
    pub max: Option<u32>,
    pub greed: Greed,
    /// Written `{n}`.
    pub exact: bool,
}

impl Quantifier {
    pub const STAR: Self = Self::greedy(0, None);
    pub const PLUS: Self = Self::greedy(1, None);
    pub const OPTIONAL: Self = Self::greedy(0, Some(1));

    pub const fn greedy(min: u32, max: Option<u32>) -> Self {
        Self {
            min,
            max,
            greed: Greed::Greedy,
            exact: false,
        }
    }

    pub const fn with_greed(self, greed: Greed) -> Self {
        Self { greed, ..self }
    }

    /// Whether there is a choice in the number of rounds.
    pub fn is_variable(self) -> bool {
        self.max != Some(self.min)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

pub(crate) struct Conditional {
    pub condition: Condition,
    pub yes: Node,
    pub no: Option<Node>,
}

pub(crate) enum Condition {
    GroupSet(ReferenceId),
    /// Inside a call to this group, or to any.
    InCall(Option<ReferenceId>),
    /// Never true: the branch only defines groups to call.
    Define,
    Matches(Node),
}
