//! Which way a pattern is followed, and which way a look-around looks.

use crate::syntax::hir::Hir;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Direction {
    #[default]
    Forward,
    Backward,
}

impl Direction {
    pub fn reversed(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}

/// One of the four kinds of look-around.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LookKind {
    pub behind: bool,
    pub negated: bool,
}

impl LookKind {
    pub const AHEAD: Self = Self {
        behind: false,
        negated: false,
    };
    pub const NOT_AHEAD: Self = Self {
        behind: false,
        negated: true,
    };
    pub const BEHIND: Self = Self {
        behind: true,
        negated: false,
    };
    pub const NOT_BEHIND: Self = Self {
        behind: true,
        negated: true,
    };

    /// The kind and the body of a node that is a look-around.
    pub fn of(hir: &Hir) -> Option<(Self, &Hir)> {
        match *hir {
            Hir::Look {
                behind,
                negated,
                ref body,
            } => Some((Self { behind, negated }, body)),
            _ => None,
        }
    }

    pub fn direction(self) -> Direction {
        if self.behind {
            Direction::Backward
        } else {
            Direction::Forward
        }
    }
}
