//! Notes on what no spelling can mend: the habits of the two tools, and what has become of the groups.

use std::mem::discriminant;

use super::facts::TranslatedGroup;
use super::printer::Printer;
use crate::syntax::ast::NodeKind;
use crate::syntax::semantics::Semantics;

pub(super) fn note(printer: &mut Printer, groups: &[TranslatedGroup]) {
    let (from, to) = (printer.from, printer.target.flavor);
    let (ours, theirs) = (Semantics::of(from), Semantics::of(to));
    let takes_line_break = printer.ast.root.has(|kind| match kind {
        NodeKind::Text { text, .. } => text.contains('\n'),
        NodeKind::Class(class) => class.chars.contains('\n'),
        kind => matches!(kind, NodeKind::Abbreviation { .. } | NodeKind::Grapheme),
    });
    if takes_line_break && ours.is_by_line != theirs.is_by_line {
        let by_line = if ours.is_by_line { from } else { to };
        printer.notes.add(format!(
            "{by_line} sees one line at a time, so it never matches a line break"
        ));
    } else if takes_line_break && ours.is_vim_buffer != theirs.is_vim_buffer {
        printer
            .notes
            .add("vim always keeps the line break at the end of the text");
    }
    if groups[0].may_be_empty && discriminant(&ours.stepping) != discriminant(&theirs.stepping) {
        printer.notes.add(format!(
            "{from} and {to} differ on empty matches, right after another match or at the end of the text"
        ));
    }
    let moved = groups
        .iter()
        .enumerate()
        .filter(|(number, group)| group.number != *number);
    let moves: Vec<_> = moved
        .map(|(number, group)| format!("group {number} is now {}", group.number))
        .collect();
    if !moves.is_empty() {
        printer.notes.add(format!(
            "every group captures in {to}, so {}",
            moves.join(", ")
        ));
    }
}
