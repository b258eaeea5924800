//! What is said beside the text: how much a fold hides, where lines should end, and the pop-up.

use super::layers::{Attachment, Decorations, Pane, Popup, Span, VirtualText};
use crate::config::theme::Style;
use crate::editor::focus::Focus;
use crate::editor::workspace::Candidate;
use crate::text::{Column, counted};

const COMPLETION_ROWS: usize = 8;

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

pub fn rulers(pane: &Pane, decorations: &mut Decorations) {
    let editing = pane.document.editing();
    decorations.rulers = editing
        .rulers
        .columns()
        .chain(editing.max_line_length)
        .collect();
    decorations.rulers.sort_unstable();
}

/// Marks the first character past `max_line_length`.
pub fn overflow(pane: &Pane, decorations: &mut Decorations) {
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
}

pub fn popup(pane: &Pane, decorations: &mut Decorations) {
    let lines = pane.context.messages.popup();
    if pane.is_active && !lines.is_empty() {
        decorations.popup = Some(Popup {
            offset: pane.view.cursor(),
            lines: lines.to_vec(),
            selected: None,
        });
    }
}

/// The page of the completions that has the selected one.
pub fn completions(pane: &Pane, decorations: &mut Decorations) {
    let has_keyboard = pane.is_active && pane.context.focus() == Focus::Buffer;
    let Some(completion) = pane.context.workspace.completion().filter(|_| has_keyboard) else {
        return;
    };
    let describe = |candidate: &Candidate| match &candidate.snippet {
        Some(snippet) => format!("{}  ({})", candidate.label, snippet.description),
        None => candidate.label.clone(),
    };
    let row = completion.selected % COMPLETION_ROWS;
    let page = completion.candidates[completion.selected - row..].iter();
    decorations.popup = Some(Popup {
        offset: pane.view.cursor(),
        lines: page.take(COMPLETION_ROWS).map(describe).collect(),
        selected: Some(row),
    });
}
