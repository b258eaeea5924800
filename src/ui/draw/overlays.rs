//! The top dialog. Prompts and questions dock above the status line; pickers and help float over the text.

use ratatui::layout::Rect;

use super::{bars, field};
use crate::config::theme::Style;
use crate::editor::dialogs::{Field, Help, HelpKind, Overlay, Picker, Prompt, Question};
use crate::editor::{Editor, Spot};
use crate::text::measure;
use crate::ui::canvas::{Canvas, take_bottom, take_left, take_right, take_top, width};

const PICKER_SIZE: (u16, u16) = (96, 19);
const MAX_PROSE_ROWS: usize = 6;

/// Takes its rows from the bottom of `area`.
pub fn docked(canvas: &mut Canvas, area: &mut Rect, editor: &Editor) {
    match editor.overlays.last() {
        Some(Overlay::Prompt(prompt)) => draw_prompt(canvas, area, prompt),
        Some(Overlay::Question(question)) => draw_question(canvas, area, question),
        _ => {}
    }
}

pub fn floating(canvas: &mut Canvas, area: Rect, editor: &mut Editor) {
    match editor.overlays.last_mut() {
        Some(Overlay::Picker(picker)) => {
            let rows = if picker.is_growing() {
                usize::MAX
            } else {
                picker.total().max(3) + 3
            };
            let width = PICKER_SIZE.0.min(area.width);
            let height = PICKER_SIZE.1.min(area.height).min(rows.min(999) as u16);
            let place = Rect {
                x: area.x + (area.width - width) / 2,
                y: area.y + (area.height - height).min(1),
                width,
                height,
            };
            let inside = canvas.boxed(place, picker.title);
            draw_picker(canvas, inside, picker);
        }
        Some(Overlay::Help(help)) => {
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
    field::draw(canvas, line, field, None, true, |_, _| Style::default());
}

fn draw_prompt(canvas: &mut Canvas, area: &mut Rect, prompt: &Prompt) {
    labelled_field(canvas, take_bottom(area, 1), prompt.label, &prompt.field);
    let names = prompt
        .candidates
        .iter()
        .take(200)
        .map(String::as_str)
        .collect::<Vec<_>>()
        .join("  ");
    canvas.prose(
        area,
        &names,
        MAX_PROSE_ROWS,
        canvas.on("panel.dim", canvas.style("panel")),
    );
}

fn draw_question(canvas: &mut Canvas, area: &mut Rect, question: &Question) {
    let panel = canvas.style("panel");
    let labels = question.choices.iter().enumerate().map(|(index, choice)| {
        let letter = choice
            .letter
            .map(|letter| format!(" ({letter})"))
            .unwrap_or_default();
        let [open, close] = if index == question.list.selected {
            ['[', ']']
        } else {
            [' ', ' ']
        };
        format!("{open}{}{letter}{close}", choice.label)
    });
    let mut rows: Vec<Vec<(usize, String)>> = Vec::new();
    for (index, label) in labels.enumerate() {
        match rows.last_mut() {
            Some(row)
                if row.iter().map(|(_, label)| width(label) + 1).sum::<usize>() + width(&label)
                    < area.width.into() =>
            {
                row.push((index, label))
            }
            _ => rows.push(vec![(index, label)]),
        }
    }
    let block = take_bottom(area, rows.len());
    canvas.fill(block, panel);
    for (mut line, row) in block.rows().zip(rows) {
        for (index, label) in row {
            take_left(&mut line, 1);
            let cells = canvas.put(
                &mut line,
                &label,
                if index == question.list.selected {
                    canvas.style("toggle.on")
                } else {
                    panel
                },
            );
            canvas.button(cells, Spot::Item(index));
        }
    }
    canvas.prose(
        area,
        &question.text,
        MAX_PROSE_ROWS,
        canvas.on("warning", panel),
    );
}

fn draw_picker(canvas: &mut Canvas, mut area: Rect, picker: &mut Picker) {
    let mut top = take_top(&mut area, 1);
    let panel = canvas.style("panel");
    let count = format!(
        "{}/{}{} ",
        picker.matching,
        picker.total(),
        if picker.is_growing() { "…" } else { "" }
    );
    canvas.put_right(&mut top, &count, canvas.on("panel.dim", panel));
    labelled_field(canvas, top, "›", &picker.field);
    let rows = picker.list.window(area.height.into());
    let note = match (
        rows.is_empty() && !picker.is_growing(),
        picker.opens_typed(),
    ) {
        _ if picker.insists_on_typed() => {
            Some(" Enter opens this path, or starts a new file there")
        }
        (true, true) => Some(" Not in the project; Enter opens it, or starts a new file"),
        (true, false) => Some(" Nothing matches"),
        (false, _) => None,
    };
    if let Some(note) = note {
        return canvas.put_clipped(
            &mut take_top(&mut area, 1),
            note,
            canvas.on("panel.dim", panel),
        );
    }
    let items: Vec<_> = rows.clone().filter_map(|row| picker.item(row)).collect();
    let column = items
        .iter()
        .filter(|item| !item.detail.is_empty())
        .map(|item| width(&item.label))
        .max()
        .unwrap_or(0)
        .clamp(12, 24);
    for (((mut line, row), item), places) in area
        .rows()
        .zip(rows.clone())
        .zip(items)
        .zip(picker.matched_places(rows))
    {
        let base = if row == picker.list.selected {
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
        canvas.put(
            &mut line,
            if row == picker.list.selected {
                " ▸ "
            } else {
                "   "
            },
            base,
        );
        canvas.put_right(&mut line, &format!(" {} ", item.keys), accent);
        let label = bars::tail(&item.label, line.width.into());
        let dropped = measure::graphemes(&item.label).count() - measure::graphemes(&label).count();
        for (index, grapheme) in measure::graphemes(&label).enumerate() {
            canvas.put(
                &mut line,
                grapheme,
                if places.contains(&((index + dropped) as u32)) {
                    accent
                } else {
                    base
                },
            );
        }
        take_left(&mut line, column.saturating_sub(width(&label)) + 1);
        canvas.put_clipped(&mut line, &item.detail, canvas.on("panel.dim", base));
    }
}

fn draw_help(canvas: &mut Canvas, mut area: Rect, help: &mut Help) {
    labelled_field(
        canvas,
        take_top(&mut area, 1),
        "Search the help",
        &help.field,
    );
    let panel = canvas.style("panel");
    for (mut line, row) in area.rows().zip(help.list.window(area.height.into())) {
        take_left(&mut line, 1);
        match help.line(row) {
            (HelpKind::Heading, text) => {
                canvas.put_clipped(&mut line, text, canvas.style("panel.title"))
            }
            (HelpKind::Prose, text) => canvas.put_clipped(&mut line, text, panel),
            (HelpKind::Keys(length), text) => {
                canvas.put(
                    &mut line,
                    &text[..*length],
                    Style {
                        bg: panel.bg,
                        ..canvas.on("hint.key", panel)
                    },
                );
                let (help, name) = text[*length..].rsplit_once(" · ").unwrap_or((text, ""));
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
