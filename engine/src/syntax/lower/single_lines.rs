//! Makes a pattern see each line as a text of its own, as sed does.
//!
//! Nothing can take a line break any more, and the ends of the text become the ends of the line. One search of the
//! whole text then finds what a search of each line would, and keeps every fast path.

use std::mem;

use crate::charset::CharSet;
use crate::syntax::ast::Look;
use crate::syntax::hir::{Assertion, Hir};
use crate::syntax::options::LineBreak;

pub(super) fn confine(hir: &mut Hir, line_break: LineBreak) {
    // The anchors for CRLF text look ahead for the line's own break, and must go on finding it.
    if line_break == LineBreak::CrLf
        && let Hir::Look {
            behind: false,
            body,
            ..
        } = hir
    {
        breaks_to_line_ends(body);
    }
    for part in hir.parts_mut() {
        confine(part, line_break);
    }
    match hir {
        Hir::Literal(text) if text.contains('\n') => *hir = Hir::Class(CharSet::empty()),
        Hir::Class(set) => *set = set.without(&CharSet::single('\n')),
        Hir::Assertion(anchor @ Assertion::TextStart) => *anchor = Assertion::LineStart,
        Hir::Assertion(anchor @ (Assertion::TextEnd | Assertion::TextEndOrFinalBreak)) => {
            *anchor = Assertion::LineEnd;
        }
        Hir::Assertion(Assertion::SearchStart) => {
            let search_start = mem::replace(hir, Hir::Empty);
            *hir = Hir::Alternation(vec![search_start, Hir::Assertion(Assertion::LineStart)]);
        }
        Hir::Grapheme => {
            let inside_line = Look::NotAhead.around(Hir::Assertion(Assertion::LineEnd));
            *hir = Hir::Concat(vec![inside_line, Hir::Grapheme]);
        }
        _ => {}
    }
}

fn breaks_to_line_ends(hir: &mut Hir) {
    let Hir::Literal(text) = hir else {
        return hir.parts_mut().for_each(breaks_to_line_ends);
    };
    match text.strip_suffix('\n') {
        Some("") => *hir = Hir::Assertion(Assertion::LineEnd),
        Some(before) => {
            let before = Hir::Literal(before.to_owned());
            *hir = Hir::Concat(vec![before, Hir::Assertion(Assertion::LineEnd)]);
        }
        None => {}
    }
}
