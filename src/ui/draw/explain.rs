//! The panel that explains the pattern, and shows what the current match's groups hold.

use lariat_engine::ExplainLine;
use ratatui::layout::Rect;

use super::field::one_row;
use super::group_style;
use crate::config::theme::Style;
use crate::editor::find::{Part, Search};
use crate::editor::{Editor, Spot};
use crate::ui::canvas::{Canvas, take_bottom, take_left, take_right, take_top, width};

const MAX_ROWS: usize = 12;
/// No more of a group's text is read than could be shown.
const MAX_VALUE_BYTES: usize = 512;

/// A label and a value, in a style.
type Entry = (String, String, Style);

/// Takes its rows from the bottom of `area`: a fixed share, so that the text above it stays still.
pub fn draw(canvas: &mut Canvas, area: &mut Rect, editor: &Editor) {
    let mut block = take_bottom(area, (usize::from(area.height) * 3 / 5).min(MAX_ROWS));
    let (panel, border) = (canvas.style("panel"), canvas.style("panel.border"));
    canvas.fill(block, panel);
    canvas.button(block, Spot::Nothing);
    if block.height > 3 {
        canvas.rule(take_top(&mut block, 1), border);
    }
    let search = &editor.search;
    let warnings = search
        .compiled
        .explanation
        .iter()
        .flat_map(|explanation| explanation.warnings());
    for note in dead_end(search)
        .into_iter()
        .chain(warnings.take(1).map(|warning| warning.text.clone()))
    {
        canvas.prose(&mut block, &note, 3, canvas.on("warning", panel));
    }
    let entries = match_entries(canvas, editor);
    let half = usize::from(block.height) / 2;
    let mut side = match block.width >= 70 {
        true => take_right(&mut block, usize::from(area.width) / 3),
        false => take_bottom(&mut block, entries.len().min(half)),
    };
    if side.x > block.x {
        take_left(&mut side, 1)
            .rows()
            .for_each(|mut row| _ = canvas.put(&mut row, "│", border));
    }
    let label_width = entries
        .iter()
        .map(|(label, ..)| width(label))
        .max()
        .unwrap_or(0)
        .min(12)
        + 2;
    for (mut row, (label, value, style)) in side.rows().zip(entries) {
        canvas.put(
            &mut take_left(&mut row, label_width),
            &format!(" {label}"),
            canvas.on("panel.dim", panel),
        );
        canvas.put_clipped(&mut row, &one_row(&value), style.over(panel));
    }
    draw_tree(canvas, block, search);
}

/// Where a pattern that finds nothing goes wrong.
fn dead_end(search: &Search) -> Option<String> {
    let pattern = search.pattern.value();
    let (good, bad) = pattern.split_at_checked(search.found.prefix.unwrap_or(0))?;
    let note = match good {
        "" => "Nothing matches, not even the pattern's first part".to_owned(),
        _ => format!(
            "Matches as far as  {}  and fails at  {}",
            one_row(good),
            one_row(bad)
        ),
    };
    (search.found.tally == Some((0, 0)) && !search.is_working() && search.compiled.error.is_none())
        .then_some(note)
}

fn match_entries(canvas: &Canvas, editor: &Editor) -> Vec<Entry> {
    let Some(mark) = &editor.search.found.current else {
        return Vec::new();
    };
    let text = &editor.buffer().text;
    let mut entries: Vec<Entry> = Vec::new();
    for (index, group) in mark.groups.iter().enumerate().take(MAX_ROWS) {
        let name = editor
            .search
            .group_name(index)
            .map(|name| format!(" {name}"))
            .unwrap_or_default();
        let label = if index == 0 {
            "match".to_owned()
        } else {
            format!("{index}{name}")
        };
        entries.push(match group {
            Some(span) if !span.is_empty() => (
                label,
                text.slice(span.start..span.end.min(span.start + MAX_VALUE_BYTES))
                    .into(),
                group_style(canvas, index),
            ),
            _ => (
                label,
                if group.is_some() {
                    "(empty)"
                } else {
                    "(unset)"
                }
                .into(),
                canvas.style("panel.dim"),
            ),
        });
    }
    let becomes = mark.replacement.as_ref().map(|text| {
        (
            "becomes".to_owned(),
            one_row(text),
            canvas.style("preview.new"),
        )
    });
    entries.splice(entries.len().min(1)..entries.len().min(1), becomes);
    entries
}

/// The explanation, scrolled to the part that the cursor is in.
fn draw_tree(canvas: &mut Canvas, mut block: Rect, search: &Search) {
    let panel = canvas.style("panel");
    let pattern = search.pattern.value();
    let Some(lines) = search
        .compiled
        .explanation
        .as_ref()
        .map(|explanation| explanation.lines())
        .filter(|_| !pattern.is_empty())
    else {
        let note = if search.options.literal {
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
    let at = search.pattern.cursor().min(pattern.len() - 1);
    let current = lines
        .iter()
        .rposition(|line| line.span.contains(&at))
        .filter(|_| search.focus == Part::Pattern);
    let height = usize::from(block.height);
    let first = current
        .unwrap_or(0)
        .saturating_sub(height / 2)
        .min(lines.len().saturating_sub(height));
    let piece = |line: &ExplainLine| {
        format!(
            " {}{}",
            " ".repeat(line.depth),
            one_row(pattern.get(line.span.clone()).unwrap_or_default())
        )
    };
    let piece_width = lines
        .iter()
        .skip(first)
        .take(height)
        .map(|line| width(&piece(line)))
        .max()
        .unwrap_or(0)
        .min(usize::from(block.width) / 3);
    for (mut row, (index, line)) in block.rows().zip(lines.iter().enumerate().skip(first)) {
        let base = if Some(index) == current {
            canvas.style("panel.selected")
        } else {
            panel
        };
        canvas.fill(row, base);
        let tint = line
            .group
            .map(|group| group_style(canvas, group))
            .unwrap_or_default()
            .over(base);
        canvas.put_clipped(
            &mut take_left(&mut row, piece_width),
            &piece(line),
            Style { bold: true, ..tint },
        );
        canvas.put_clipped(
            &mut row,
            &format!("  {}{}", " ".repeat(line.depth), line.text),
            tint,
        );
    }
}
