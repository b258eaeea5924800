//! The step debugger. Each row has the pattern and the text, with the parts that the step compares in ‹ ›.

use std::ops::Range;

use lariat_engine::{Step, StepKind};
use ratatui::layout::Rect;

use super::field::one_row;
use crate::config::theme::Style;
use crate::editor::Spot;
use crate::editor::dialogs::Debugger;
use crate::text::measure::tail;
use crate::text::{Position, Text, counted};
use crate::ui::canvas::{Canvas, take_left, take_right, take_top, width};

/// No more is read on either side of a marked part than could be shown.
const CONTEXT_BYTES: usize = 200;
/// The cells that stay in sight after a marked part.
const LOOK_AHEAD: usize = 3;
/// On a row at least this wide, a step's result is spelt out.
const ROOMY_WIDTH: u16 = 60;
const RESULT_WIDTH: usize = 22;

/// A part of a pattern or a text, with what stands around it. All are ready to be shown.
struct Excerpt {
    before: String,
    marked: String,
    after: String,
}

impl Excerpt {
    fn of_pattern(pattern: &str, span: &Range<usize>) -> Excerpt {
        let first = pattern.ceil_char_boundary(span.start.saturating_sub(CONTEXT_BYTES));
        let part = |range: Range<usize>| one_row(pattern.get(range).unwrap_or_default());
        Excerpt {
            before: part(first..span.start),
            marked: part(span.clone()),
            after: part(span.end..pattern.len()),
        }
    }

    /// It begins where the attempt does, unless the marked part lies before that or far beyond.
    fn of_text(text: &Text, start: usize, range: &Range<usize>) -> Excerpt {
        let first = start.clamp(range.start.saturating_sub(CONTEXT_BYTES), range.start);
        let part = |from: usize, to: usize| {
            let end = to.min(from + CONTEXT_BYTES).min(text.len());
            one_row(&text.slice_with_lf(text.floor_char(from)..text.floor_char(end)))
        };
        Excerpt {
            before: part(first, range.start),
            marked: part(range.start, range.end),
            after: part(range.end, text.len()),
        }
    }

    fn draw(&self, canvas: &mut Canvas, mut line: Rect, styles: Styles) {
        take_right(&mut line, 1);
        let marked = format!("‹{}›", self.marked);
        let kept = width(&marked) + width(&self.after).min(LOOK_AHEAD);
        let room = usize::from(line.width).saturating_sub(kept).max(1);
        canvas.put(&mut line, &tail(&self.before, room), styles.before);
        canvas.put_clipped(&mut line, &marked, styles.marked);
        canvas.put_clipped(&mut line, &self.after, styles.after);
    }
}

#[derive(Clone, Copy)]
struct Styles {
    before: Style,
    marked: Style,
    after: Style,
}

pub fn draw(canvas: &mut Canvas, mut area: Rect, debugger: &Debugger) {
    let panel = canvas.style("panel");
    let steps = debugger.trace().steps().len();
    let Position { line, character } = debugger.text().position_of(debugger.start());
    let title = format!(
        " Attempt at {}:{character}, {}",
        line.number(),
        counted(steps, "step")
    );
    canvas.put_clipped(
        &mut take_top(&mut area, 1),
        &title,
        canvas.style("panel.title"),
    );

    let number_width = steps.to_string().len();
    for (mut line, row) in area.rows().zip(debugger.list().window(area.height.into())) {
        let is_selected = row == debugger.list().selected();
        let base = if is_selected {
            canvas.style("panel.selected")
        } else {
            panel
        };
        canvas.fill(line, base);
        canvas.button(line, Spot::Item(row));
        canvas.put(&mut line, if is_selected { "▸" } else { " " }, base);
        if let Some(step) = debugger.step(row) {
            let arrow = if step.backtracks { "↩" } else { " " };
            canvas.put(
                &mut line,
                &format!("{:>number_width$} ", row + 1),
                canvas.on("panel.dim", base),
            );
            canvas.put(&mut line, &format!("{arrow} "), canvas.on("warning", base));
            draw_step(canvas, line, debugger, step, base);
        } else {
            canvas.put_clipped(&mut line, &verdict(debugger), Style { bold: true, ..base });
        }
    }
}

fn draw_step(canvas: &mut Canvas, mut line: Rect, debugger: &Debugger, step: &Step, base: Style) {
    let (sign, words, tint) = match step.kind {
        StepKind::Fails => ("✗", "fails", "error"),
        StepKind::Ends => ("✓", "ends; tries other ways", "match.current"),
        _ => ("✓", "matches", "match.current"),
    };
    let marked = canvas.on(tint, base);
    let dim = canvas.on("panel.dim", base);
    if line.width >= ROOMY_WIDTH {
        canvas.put(&mut take_right(&mut line, RESULT_WIDTH + 1), words, dim);
    } else {
        canvas.put(&mut take_right(&mut line, 2), sign, dim);
    }
    let pattern_width = (width(&one_row(debugger.pattern())) + 4).min(usize::from(line.width) / 2);
    let in_pattern = Styles {
        before: base,
        marked,
        after: base,
    };
    Excerpt::of_pattern(debugger.pattern(), &step.pattern).draw(
        canvas,
        take_left(&mut line, pattern_width),
        in_pattern,
    );
    let in_text = Styles {
        before: canvas.on("match", base),
        marked,
        after: dim,
    };
    Excerpt::of_text(debugger.text(), debugger.start(), &step.text).draw(canvas, line, in_text);
}

fn verdict(debugger: &Debugger) -> String {
    let trace = debugger.trace();
    let result = match trace.found() {
        Some(found) if found.is_empty() => "Matches no text".to_owned(),
        Some(found) => format!(
            "Matches ‹{}›",
            Excerpt::of_text(debugger.text(), found.start, &found).marked
        ),
        None if trace.is_cut_short() => "The attempt goes on".to_owned(),
        None => "No match starts here".to_owned(),
    };
    if trace.is_cut_short() {
        format!("Later steps are not shown. {result}")
    } else {
        result
    }
}
