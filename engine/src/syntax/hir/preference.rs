//! Whether a part of a pattern prefers long or short matches under the POSIX rules.

use super::{Hir, Policy};

impl Hir {
    /// [`Policy::Longest`], [`Policy::Shortest`], or nothing for a part that has no say.
    pub fn preference(&self) -> Option<Policy> {
        match self {
            Self::Alternation(_) => Some(Policy::Longest),
            Self::Concat(parts) => parts.iter().find_map(Self::preference),
            Self::Capture { body, .. } => body.preference(),
            Self::Repeat(repeat) if repeat.max == Some(0) => None,
            Self::Repeat(repeat) if repeat.exact => repeat.body.preference(),
            Self::Repeat(repeat) => Some(if repeat.greedy {
                Policy::Longest
            } else {
                Policy::Shortest
            }),
            _ => None,
        }
    }
}
