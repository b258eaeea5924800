//! The panel that explains the pattern or the template, and shows what the current match's groups hold.

use lariat_engine::ExplainLine;
use ratatui::layout::Rect;

use super::field::one_row;
use crate::config::theme::Style;
use crate::editor::decorations::group_style;
use crate::editor::screen::SIDE_BY_SIDE_WIDTH;
use crate::editor::search::{Form, Search, Standing};
use crate::editor::{Editor, Spot};
use crate::ui::canvas::{Canvas, take_bottom, take_left, take_right, take_top, width};

/// No more of a group's text is read than could be shown.
const MAX_VALUE_BYTES: usize = 512;
const MAX_LABEL_WIDTH: usize = 12;
const MAX_NOTE_ROWS: usize = 3;

/// A row about the current match.
struct Detail {
    label: String,
    value: String,
    style: Style,
}

/// Takes its rows from the bottom of `area`.
pub fn draw(canvas: &mut Canvas, area: &mut Rect, editor: &Editor) {
    let mut block = take_bottom(area, editor.screen().explanation.height);
    if block.is_empty() {
        return;
    }
    let panel = canvas.style("panel");
    let border = canvas.style("panel.border");
    canvas.fill(block, panel);
    canvas.button(block, Spot::Nothing);
    if block.height > 1 {
        canvas.rule(take_top(&mut block, 1), border);
    }
    let search = editor.search();
    let warning = search
        .form()
        .compiled()
        .explanation
        .as_ref()
        .and_then(|explanation| explanation.warnings().first());
    // Notes come and go, so they stand above the panel and leave its size alone.
    for note in dead_end(search)
        .iter()
        .chain(warning.map(|warning| &warning.text))
    {
        canvas.prose(area, note, MAX_NOTE_ROWS, canvas.on("warning", panel));
    }

    let details = match_details(canvas, editor, block.height.into());
    let side = if usize::from(block.width) >= SIDE_BY_SIDE_WIDTH {
        let mut side = take_right(&mut block, usize::from(area.width) / 3);
        for mut cell in take_left(&mut side, 1).rows() {
            canvas.put(&mut cell, "│", border);
        }
        side
    } else {
        let explained = search.form().explained();
        let lines = explained.map_or(1, |(_, _, explanation)| explanation.lines().len());
        let height = usize::from(block.height);
        let rows = details
            .len()
            .min(height.saturating_sub(lines).max(height / 2));
        take_bottom(&mut block, rows)
    };
    let label_width = details
        .iter()
        .map(|detail| width(&detail.label))
        .max()
        .unwrap_or(0)
        .min(MAX_LABEL_WIDTH)
        + 2;
    for (mut row, detail) in side.rows().zip(details) {
        canvas.put(
            &mut take_left(&mut row, label_width),
            &format!(" {}", detail.label),
            canvas.on("panel.dim", panel),
        );
        canvas.put_clipped(&mut row, &one_row(&detail.value), detail.style.over(panel));
    }
    draw_tree(canvas, block, search.form());
}

/// Where a pattern that finds nothing goes wrong.
fn dead_end(search: &Search) -> Option<String> {
    let is_known = matches!(search.standing(), Standing::NotFound(_)) && !search.is_working();
    if !is_known || search.form().compiled().error.is_some() {
        return None;
    }
    let pattern = search.form().pattern().value();
    Some(
        match pattern.split_at_checked(search.tracker()?.matching_prefix().unwrap_or(0))? {
            ("", _) => "Nothing matches, not even the pattern's first part".to_owned(),
            (good, bad) => format!(
                "Matches as far as  {}  and fails at  {}",
                one_row(good),
                one_row(bad)
            ),
        },
    )
}

/// The match, what it becomes, and its groups.
fn match_details(canvas: &Canvas, editor: &Editor, most: usize) -> Vec<Detail> {
    let Some(found) = editor
        .search()
        .tracker()
        .and_then(|tracker| tracker.current())
    else {
        return Vec::new();
    };
    let text = editor.workspace().document().text();
    let mut details = Vec::new();
    for (index, group) in found.groups.iter().enumerate().take(most) {
        let label = match editor.search().form().compiled().group_name(index) {
            _ if index == 0 => "match".to_owned(),
            Some(name) => format!("{index} {name}"),
            None => index.to_string(),
        };
        let (value, style) = match group {
            None => ("(unset)".into(), canvas.style("panel.dim")),
            Some(span) if span.is_empty() => ("(empty)".into(), canvas.style("panel.dim")),
            Some(span) => (
                text.slice(span.start..span.end.min(span.start + MAX_VALUE_BYTES)),
                group_style(&canvas.theme, index),
            ),
        };
        details.push(Detail {
            label,
            value: value.into_owned(),
            style,
        });
        if let (0, Some(replacement)) = (index, &found.replacement) {
            details.push(Detail {
                label: "becomes".to_owned(),
                value: one_row(replacement),
                style: canvas.style("preview.new"),
            });
        }
    }
    details
}

/// The explanation, scrolled to the part that the cursor is in.
fn draw_tree(canvas: &mut Canvas, mut block: Rect, form: &Form) {
    let panel = canvas.style("panel");
    let Some((part, field, explanation)) = form.explained() else {
        let note = if form.options().literal {
            " The text is taken literally."
        } else {
            " A complete pattern is explained here."
        };
        canvas.put(
            &mut take_top(&mut block, 1),
            note,
            canvas.on("panel.dim", panel),
        );
        return;
    };
    let lines = explanation.lines();
    let text = field.value();
    let cursor = field.cursor().min(text.len().saturating_sub(1));
    let current = if form.focus() == part {
        lines.iter().rposition(|line| line.span.contains(&cursor))
    } else {
        None
    };
    let height = usize::from(block.height);
    let first = current
        .unwrap_or(0)
        .saturating_sub(height / 2)
        .min(lines.len().saturating_sub(height));
    let source = |line: &ExplainLine| {
        format!(
            " {}{}",
            " ".repeat(line.depth),
            one_row(text.get(line.span.clone()).unwrap_or_default())
        )
    };
    let widest_source = lines
        .iter()
        .skip(first)
        .take(height)
        .map(|line| width(&source(line)))
        .max();
    let source_width = widest_source.unwrap_or(0).min(usize::from(block.width) / 3);
    for (mut row, (index, line)) in block.rows().zip(lines.iter().enumerate().skip(first)) {
        let base = if Some(index) == current {
            canvas.style("panel.selected")
        } else {
            panel
        };
        canvas.fill(row, base);
        let tint = line
            .group
            .map(|group| group_style(&canvas.theme, group))
            .unwrap_or_default()
            .over(base);
        canvas.put_clipped(
            &mut take_left(&mut row, source_width),
            &source(line),
            Style { bold: true, ..tint },
        );
        canvas.put_clipped(
            &mut row,
            &format!("  {}{}", " ".repeat(line.depth), line.text),
            tint,
        );
    }
}
