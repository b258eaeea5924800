//! The tree that the parser builds: the pattern as it was written, with spans, but in no flavor's terms.
//!
//! Options are already applied to the nodes they affect, so that lowering, explaining and translating keep no
//! state of their own.

use std::borrow::Cow;
use std::ops::Range;

use super::flags::Setting;
use super::hir::{Assertion, Fold, Verb};
use crate::charset::CharSet;

pub(crate) type Span = Range<usize>;

pub(crate) struct Ast {
    pub root: Node,
    /// The number of groups, group 0 included.
    pub group_count: usize,
    pub names: Vec<(String, usize)>,
    /// Nodes refer to groups through this table, which is filled in once all groups are known.
    pub references: Vec<Reference>,
}

/// An index into [`Ast::references`].
pub(crate) type ReferenceId = usize;

#[derive(Clone)]
pub(crate) struct Reference {
    pub span: Span,
    pub name: Option<String>,
    pub groups: Vec<usize>,
}

pub(crate) struct Node {
    pub span: Span,
    pub kind: Kind,
}

pub(crate) enum Kind {
    Empty,
    /// Options that hold from here on.
    Setting(Setting),
    Text {
        text: String,
        fold: Fold,
    },
    Set(Box<Set>),
    Concat(Vec<Node>),
    Alternation(Vec<Node>),
    Repeat(Quantifier, Box<Node>),
    Group(Group, Box<Node>),
    Assertion(Assertion),
    BackReference {
        to: ReferenceId,
        fold: Fold,
        level: Option<i32>,
    },
    Call(ReferenceId),
    Conditional(Box<Conditional>),
    KeepOut,
    Grapheme,
    Verb(Verb),
    /// Something like `\R` that stands for a longer pattern, and its meaning in words. The spans inside are
    /// not the user's.
    Abbreviation(&'static str, Box<Node>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Capture(usize),
    /// Only groups, perhaps with options of its own.
    Plain(Setting),
    /// Each branch numbers its groups from the same start.
    BranchReset,
    Atomic,
    Look {
        behind: bool,
        negated: bool,
    },
    /// `(?~a)`: any text in which `a` starts nowhere.
    Absent,
    /// `(?~|a|b)`: the later branches, but they cannot pass a place where the first matches.
    AbsentIn,
    /// `(?~|a)`: the same for the rest of the sequence. An empty one lifts that again.
    Stopper,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Quantifier {
    pub min: u32,
    pub max: Option<u32>,
    pub greed: Greed,
    /// Written `{n}`.
    pub exact: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

pub(crate) struct Conditional {
    pub test: Test,
    pub yes: Node,
    pub no: Option<Node>,
}

pub(crate) enum Test {
    GroupSet(ReferenceId),
    InCall(Option<ReferenceId>),
    /// Never true: the branch only defines groups to call.
    Define,
    Matches(Node),
}

/// Anything that matches one character of several.
pub(crate) struct Set {
    /// Negation and case are accounted for.
    pub chars: CharSet,
    /// Longer texts that match as well: `ss` for `[ß]` under full case folding, or a letter with its accents.
    pub sequences: Vec<String>,
    pub written: Member,
    pub fold: Fold,
}

/// A class, or a part of one, as written.
pub(crate) enum Member {
    /// Code points, which may lie outside Unicode or among the surrogates.
    Range(u32, u32),
    Named(Named),
    Bracket {
        negated: bool,
        members: Vec<Member>,
    },
    /// `&&`, between the members of a bracket.
    And,
}

impl Member {
    fn names_non_ascii(&self) -> bool {
        match self {
            Self::Range(_, last) => *last > 0x7F,
            Self::Named(named) => !('\0'..='\x7F').any(|c| named.chars.contains(c)),
            Self::Bracket { members, .. } => members.iter().any(Self::names_non_ascii),
            Self::And => false,
        }
    }
}

/// A shorthand, a POSIX class or a property.
pub(crate) struct Named {
    /// Negation is accounted for.
    pub chars: CharSet,
    /// What a member of the plain set is, in words: "a digit".
    pub what: Cow<'static, str>,
    pub negated: bool,
}

impl Named {
    pub fn new(what: impl Into<Cow<'static, str>>, chars: CharSet) -> Self {
        Self {
            chars,
            what: what.into(),
            negated: false,
        }
    }

    pub fn negated_if(self, negate: bool) -> Self {
        if negate {
            Self {
                chars: self.chars.negate(),
                negated: !self.negated,
                ..self
            }
        } else {
            self
        }
    }

    pub fn without_line_feed(self) -> Self {
        Self {
            chars: self.chars.without(&CharSet::single('\n')),
            ..self
        }
    }
}

impl Member {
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
            Self::Bracket { members, .. } => members.iter().any(|member| member.lists(c)),
            Self::Named(_) | Self::And => false,
        }
    }

    /// Whether `c` is written out here, or belongs to a named class that is.
    pub fn includes(&self, c: char) -> bool {
        match self {
            Self::Named(named) => named.chars.contains(c),
            Self::Bracket { members, .. } => members.iter().any(|member| member.includes(c)),
            Self::Range(..) | Self::And => self.lists(c),
        }
    }
}

impl Kind {
    pub fn is_capture(&self) -> bool {
        matches!(self, Self::Group(Group::Capture(_), _))
    }
}

impl Node {
    /// Whether it names a character outside ASCII, or a property that only such characters have.
    pub fn names_non_ascii(&self) -> bool {
        let mut found = false;
        self.visit(&mut |node| match &node.kind {
            Kind::Text { text, .. } => found |= !text.is_ascii(),
            Kind::Set(set) => found |= set.written.names_non_ascii(),
            _ => {}
        });
        found
    }

    /// The nodes directly inside this one, in the order of the pattern.
    pub fn children(&self) -> impl Iterator<Item = &Node> {
        let (list, others): (&[Node], _) = match &self.kind {
            Kind::Concat(nodes) | Kind::Alternation(nodes) => (nodes, [None; 3]),
            Kind::Repeat(_, body) | Kind::Group(_, body) => (std::slice::from_ref(body), [None; 3]),
            Kind::Conditional(conditional) => {
                let test = if let Test::Matches(test) = &conditional.test {
                    Some(test)
                } else {
                    None
                };
                (&[], [test, Some(&conditional.yes), conditional.no.as_ref()])
            }
            _ => (&[], [None; 3]),
        };
        list.iter().chain(others.into_iter().flatten())
    }

    /// As [`Self::children`], to change them.
    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Node> {
        let children = match &mut self.kind {
            Kind::Concat(nodes) | Kind::Alternation(nodes) => nodes.iter_mut().collect(),
            Kind::Repeat(_, body) | Kind::Group(_, body) => vec![&mut **body],
            Kind::Conditional(conditional) => {
                let Conditional { test, yes, no } = &mut **conditional;
                let test = match test {
                    Test::Matches(test) => Some(test),
                    _ => None,
                };
                test.into_iter().chain([yes]).chain(no).collect()
            }
            _ => Vec::new(),
        };
        children.into_iter()
    }

    /// The first answer that `test` gives for this node or one inside it, outer and earlier ones first.
    pub fn find_map<'a, T>(&'a self, test: &mut impl FnMut(&'a Node) -> Option<T>) -> Option<T> {
        test(self).or_else(|| self.children().find_map(|child| child.find_map(test)))
    }

    pub fn find(&self, test: impl Fn(&Kind) -> bool) -> Option<&Node> {
        self.find_map(&mut |node| test(&node.kind).then_some(node))
    }

    /// Visits this node and all inside it, outer and earlier ones first.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Node)) {
        visitor(self);
        self.children().for_each(|child| child.visit(visitor));
    }

    /// The alternatives of an alternation, or else this node alone.
    pub fn branches(&self) -> &[Node] {
        if let Kind::Alternation(branches) = &self.kind {
            branches
        } else {
            std::slice::from_ref(self)
        }
    }
}

impl Ast {
    pub fn groups(&self, reference: ReferenceId) -> &[usize] {
        &self.references[reference].groups
    }
}
