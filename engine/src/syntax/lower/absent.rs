//! The absent operators, which keep a part of a pattern from passing any place where another part matches.
//!
//! They become a negative look-ahead before each character of the confined part. Finding the place first, as Oniguruma
//! does, would read the whole text whenever there is none; this way they cost only what they match, and stay linear.

use std::mem;

use crate::syntax::ast::Look;
use crate::syntax::hir::Hir;

/// `hir`, unable to consume a character at which `absent` matches.
pub(super) fn confine(mut hir: Hir, absent: &Hir) -> Hir {
    guard_each_character(&mut hir, &Look::NotAhead.around(absent.clone()));
    hir
}

fn guard_each_character(hir: &mut Hir, guard: &Hir) {
    match hir {
        Hir::Literal(text) => {
            let guarded = text
                .chars()
                .flat_map(|c| [guard.clone(), Hir::Literal(c.into())]);
            *hir = Hir::Concat(guarded.collect());
        }
        Hir::Class(_) => *hir = Hir::Concat(vec![guard.clone(), mem::replace(hir, Hir::Empty)]),
        Hir::Look { behind: true, .. } => {}
        _ => hir
            .parts_mut()
            .for_each(|part| guard_each_character(part, guard)),
    }
}
