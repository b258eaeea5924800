//! How large a pattern becomes when its counted repeats are written out, and when that is too large.

use crate::syntax::hir::{Hir, Repeat};

/// A counted repeat is written out if that takes no more nodes than this.
pub(crate) const UNROLL_LIMIT: usize = 100;
/// A literal takes one instruction for this many bytes.
pub(super) const BYTES_PER_INSTRUCTION: usize = 8;

/// How many copies of its body a repeat takes when written out.
pub(super) fn copies(repeat: &Repeat) -> usize {
    repeat.max.unwrap_or(repeat.min).max(1) as usize
}

/// Whether a repeat is too large to write out, given the [`compiled_size`] of its body.
pub(super) fn needs_counter(repeat: &Repeat, body_size: usize) -> bool {
    copies(repeat) > 1 && copies(repeat).saturating_mul(body_size) > UNROLL_LIMIT
}

/// The number of nodes once those counted repeats are written out that need no counter.
pub(super) fn compiled_size(hir: &Hir) -> usize {
    let parts: usize = hir.parts().map(compiled_size).sum();
    let is_one_character = |branch: &Hir| branch.one_character().is_some();
    match hir {
        Hir::Repeat(repeat) if !needs_counter(repeat, parts) => 1 + parts * copies(repeat),
        Hir::Literal(text) => 1 + text.len() / BYTES_PER_INSTRUCTION,
        // It counts the same whether or not it has been rewritten into a class.
        Hir::Alternation(branches) if branches.iter().all(is_one_character) => 1,
        _ => 1 + parts,
    }
}

/// The number of nodes if all counted repeats were written out, as they are for the POSIX matcher.
pub(super) fn written_out_size(hir: &Hir) -> usize {
    let parts = hir
        .parts()
        .map(written_out_size)
        .fold(1, usize::saturating_add);
    match hir {
        Hir::Repeat(repeat) => parts.saturating_mul(copies(repeat)),
        Hir::Literal(text) => text.len(),
        _ => parts,
    }
}
