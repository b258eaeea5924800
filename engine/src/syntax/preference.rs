//! Whether a part of a pattern prefers long or short matches under the POSIX rules.

use super::hir::{Hir, Policy};

/// [`Policy::Longest`], [`Policy::Shortest`], or nothing for a part that has no say.
pub(crate) fn of(hir: &Hir) -> Option<Policy> {
    match hir {
        Hir::Alternation(_) => Some(Policy::Longest),
        Hir::Concat(parts) => parts.iter().find_map(of),
        Hir::Capture { body, .. } => of(body),
        Hir::Repeat(repeat) if repeat.max == Some(0) => None,
        Hir::Repeat(repeat) if repeat.exact => of(&repeat.body),
        Hir::Repeat(repeat) => Some(if repeat.greedy { Policy::Longest } else { Policy::Shortest }),
        _ => None,
    }
}
