//! What is said beside the text: how much a fold hides, where lines should end, and the pop-up.

use super::layers::{Attachment, Decorations, Pane, Popup, Span, VirtualText};
use crate::config::theme::Style;
use crate::text::{Column, counted};

pub fn fold_labels(pane: &Pane, decorations: &mut Decorations) {
    let folds = pane.document.closed_folds();
    if folds.is_empty() {
        return;
    }
    for row in pane
        .rows
        .iter()
        .map(|visible| &visible.row)
        .filter(|row| row.is_last())
    {
        if let Some(hidden) = folds.covering(row.next_line) {
            let lines = pane.document.text().line_of(hidden.end).0 - row.line.0;
            decorations.labels.push(VirtualText {
                attachment: Attachment::After(row.range.end),
                text: format!(" … {} ", counted(lines, "line")),
                style: pane.style("fold"),
            });
        }
    }
}

/// A line after `max_line_length` columns. Where text covers it, the first character too many is marked.
pub fn ruler(pane: &Pane, decorations: &mut Decorations) {
    let Some(limit) = pane.document.editing().max_line_length else {
        return;
    };
    let layout = pane.view.layout(pane.document);
    let style = Style {
        underline: true,
        ..pane.style("warning")
    };
    let first_rows = pane
        .rows
        .iter()
        .map(|visible| &visible.row)
        .filter(|row| row.is_first());
    let overflows = first_rows.filter_map(|row| {
        Some(layout.seek(row, Column(limit)).0).filter(|&offset| offset < row.range.end)
    });
    decorations.layers.push(
        overflows
            .map(|offset| Span {
                range: offset..offset + 1,
                style,
            })
            .collect(),
    );
    decorations.ruler = Some(limit);
}

pub fn popup(pane: &Pane, decorations: &mut Decorations) {
    let lines = pane.context.messages.popup();
    if pane.is_active && !lines.is_empty() {
        decorations.popup = Some(Popup {
            offset: pane.view.cursor(),
            lines: lines.to_vec(),
        });
    }
}
