//! The top dialog. Prompts and questions dock above the status line. Pickers and help float over the text.

use ratatui::layout::Rect;

use super::field::FieldView;
use super::{debugger, preview};
use crate::config::theme::Style;
use crate::editor::dialogs::{Dialog, Field, Help, HelpLine, Item, Picker, Prompt, Question};
use crate::editor::screen::PICKER_FRAME_ROWS;
use crate::editor::{Editor, Spot};
use crate::text::measure;
use crate::ui::canvas::{Canvas, take_bottom, take_left, take_right, take_top, width};

const MAX_PICKER_WIDTH: usize = 96;
/// A picker with fewer items is still this high, so that it does not look like a prompt.
const MIN_PICKER_ITEMS: usize = 3;
/// The details in a picker line up after the widest label, within these bounds.
const MIN_LABEL_WIDTH: usize = 12;
const MAX_LABEL_WIDTH: usize = 24;
const MAX_PROSE_ROWS: usize = 6;
/// More names than this could not fit in those rows.
const MAX_CANDIDATES: usize = 200;

/// Takes its rows from the bottom of `area`.
pub fn docked(canvas: &mut Canvas, area: &mut Rect, editor: &Editor) {
    match editor.dialog() {
        Some(Dialog::Prompt(prompt)) => draw_prompt(canvas, area, prompt),
        Some(Dialog::Question(question)) => draw_question(canvas, area, question),
        _ => {}
    }
}

pub fn floating(canvas: &mut Canvas, mut area: Rect, editor: &Editor) {
    match editor.dialog() {
        Some(Dialog::Picker(picker)) => {
            let has_preview = editor.screen().shows_preview_in(picker);
            let mut rows = editor.screen().picker_rows(picker);
            if !picker.is_growing() && !has_preview {
                rows = rows.min(picker.total().max(MIN_PICKER_ITEMS) + PICKER_FRAME_ROWS);
            }
            let columns = MAX_PICKER_WIDTH * if has_preview { 2 } else { 1 };
            let margin_above = usize::from(usize::from(area.height) > rows);
            let margin_left = usize::from(area.width).saturating_sub(columns) / 2;
            take_top(&mut area, margin_above);
            take_left(&mut area, margin_left);
            let mut inside = canvas.boxed(
                take_left(&mut take_top(&mut area, rows), columns),
                picker.title(),
            );
            if has_preview {
                let cells = usize::from(inside.width) / 2;
                preview::draw(canvas, take_right(&mut inside, cells), editor);
            }
            draw_picker(canvas, inside, picker);
        }
        Some(Dialog::Debugger(steps)) => {
            canvas.fill(area, canvas.style("panel"));
            canvas.button(area, Spot::Dialog);
            debugger::draw(canvas, area, steps);
        }
        Some(Dialog::Help(help)) => {
            canvas.fill(area, canvas.style("panel"));
            canvas.button(area, Spot::Dialog);
            draw_help(canvas, area, help);
        }
        _ => {}
    }
}

fn labelled_field(canvas: &mut Canvas, mut line: Rect, label: &str, field: &Field) {
    canvas.fill(line, canvas.style("panel"));
    canvas.put(
        &mut line,
        &format!(" {label} "),
        canvas.style("panel.title"),
    );
    take_right(&mut line, 1);
    FieldView {
        field,
        part: None,
        has_keyboard: true,
    }
    .draw(canvas, line, |_, _| Style::default());
}

fn draw_prompt(canvas: &mut Canvas, area: &mut Rect, prompt: &Prompt) {
    labelled_field(canvas, take_bottom(area, 1), prompt.label(), prompt.field());
    let candidates = prompt.candidates();
    let names = candidates[..candidates.len().min(MAX_CANDIDATES)].join("  ");
    canvas.prose(
        area,
        &names,
        MAX_PROSE_ROWS,
        canvas.on("panel.dim", canvas.style("panel")),
    );
}

fn draw_question(canvas: &mut Canvas, area: &mut Rect, question: &Question) {
    let panel = canvas.style("panel");
    let label = |index: usize| {
        let answer = &question.answers()[index];
        let letter = answer
            .letter
            .map(|letter| format!(" ({letter})"))
            .unwrap_or_default();
        let [open, close] = if index == question.selected() {
            ['[', ']']
        } else {
            [' ', ' ']
        };
        format!("{open}{}{letter}{close}", answer.label)
    };
    // The answers on each row, by index.
    let mut rows: Vec<Vec<usize>> = Vec::new();
    let mut used = 0;
    for index in 0..question.answers().len() {
        let cells = 1 + width(&label(index));
        match rows.last_mut() {
            Some(row) if used + cells <= usize::from(area.width) => row.push(index),
            _ => {
                rows.push(vec![index]);
                used = 0;
            }
        }
        used += cells;
    }
    let block = take_bottom(area, rows.len());
    canvas.fill(block, panel);
    for (mut line, row) in block.rows().zip(rows) {
        for index in row {
            take_left(&mut line, 1);
            let style = if index == question.selected() {
                canvas.style("toggle.on")
            } else {
                panel
            };
            let cells = canvas.put(&mut line, &label(index), style);
            canvas.button(cells, Spot::Item(index));
        }
    }
    canvas.prose(
        area,
        question.text(),
        MAX_PROSE_ROWS,
        canvas.on("warning", panel),
    );
}

/// What a picker says in place of its list.
fn picker_note(picker: &Picker) -> Option<&'static str> {
    if picker.insists_on_typed() {
        Some(" Enter opens this path, or starts a new file there")
    } else if picker.list().len() > 0 || picker.is_growing() {
        None
    } else if picker.takes_typed() {
        Some(" Not in this list; Enter opens it, or starts a new file")
    } else {
        Some(" Nothing matches")
    }
}

fn draw_picker(canvas: &mut Canvas, mut area: Rect, picker: &Picker) {
    let panel = canvas.style("panel");
    let mut top = take_top(&mut area, 1);
    let count = format!(
        "{}/{}{} ",
        picker.matching(),
        picker.total(),
        if picker.is_growing() { "…" } else { "" }
    );
    canvas.put_right(&mut top, &count, canvas.on("panel.dim", panel));
    labelled_field(canvas, top, "›", picker.field());
    if let Some(note) = picker_note(picker) {
        return canvas.put_clipped(
            &mut take_top(&mut area, 1),
            note,
            canvas.on("panel.dim", panel),
        );
    }
    let rows = picker.list().window(area.height.into());
    let items: Vec<(usize, &Item)> = rows
        .filter_map(|row| Some((row, picker.item(row)?)))
        .collect();
    let with_details = items.iter().filter(|(_, item)| !item.detail.is_empty());
    let label_width = with_details
        .map(|(_, item)| width(&item.label))
        .max()
        .unwrap_or(0)
        .clamp(MIN_LABEL_WIDTH, MAX_LABEL_WIDTH);
    let mut scorer = picker.scorer();
    for (mut line, (row, item)) in area.rows().zip(items) {
        let is_selected = row == picker.list().selected();
        let base = if is_selected {
            canvas.style("panel.selected")
        } else {
            panel
        };
        let accent = Style {
            bg: base.bg,
            ..canvas.on("hint.key", base)
        };
        canvas.fill(line, base);
        canvas.button(line, Spot::Item(row));
        canvas.put(&mut line, if is_selected { " ▸ " } else { "   " }, base);
        canvas.put_right(&mut line, &format!(" {} ", item.keys), accent);
        let label = measure::tail(&item.label, line.width.into());
        let cut_off = measure::graphemes(&item.label)
            .count()
            .saturating_sub(measure::graphemes(&label).count());
        let matched = scorer.matched_graphemes(&item.label);
        for (index, grapheme) in (cut_off..).zip(measure::graphemes(&label)) {
            let is_matched = u32::try_from(index).is_ok_and(|index| matched.contains(&index));
            canvas.put(&mut line, grapheme, if is_matched { accent } else { base });
        }
        take_left(&mut line, label_width.saturating_sub(width(&label)) + 1);
        canvas.put_clipped(&mut line, &item.detail, canvas.on("panel.dim", base));
    }
}

fn draw_help(canvas: &mut Canvas, mut area: Rect, help: &Help) {
    labelled_field(
        canvas,
        take_top(&mut area, 1),
        "Search the help",
        help.field(),
    );
    let panel = canvas.style("panel");
    for (mut line, row) in area.rows().zip(help.window(area.height.into())) {
        take_left(&mut line, 1);
        match help.line(row) {
            HelpLine::Heading(text) => {
                canvas.put_clipped(&mut line, text, canvas.style("panel.title"))
            }
            HelpLine::Prose(text) => canvas.put_clipped(&mut line, text, panel),
            HelpLine::Command { keys, help, name } => {
                canvas.put(
                    &mut line,
                    &format!("{keys} "),
                    Style {
                        bg: panel.bg,
                        ..canvas.on("hint.key", panel)
                    },
                );
                canvas.put_clipped(&mut line, help, panel);
                if name.len() + 2 <= line.width.into() {
                    canvas.put_right(
                        &mut line,
                        &format!("{name} "),
                        canvas.on("panel.dim", panel),
                    );
                }
            }
        }
    }
}
