//! Selecting, and several cursors at once.

use std::ops::Range;

use lariat_engine::SearchError;

use super::table::{Command, command};
use super::widening;
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::Field;
use crate::editor::edit::Snapshot;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::{Buffer, Text as InText};
use crate::editor::view::{Layout, Reveal};
use crate::editor::workspace::{Corner, Streak};
use crate::search::{Finder, Query, Subject};
use crate::text::Direction::{self, Backward, Forward};
use crate::text::{Column, Primary, Progress, Selection, Selections, words};

pub const MAX_CURSORS: usize = 100_000;
pub const TOO_MANY_CURSORS: CommandError = CommandError::TooMany {
    limit: MAX_CURSORS,
    things: "cursors",
};

pub const COMMANDS: &[Command] = &[
    command("select-all", InText, "Select everything", select_all),
    command(
        "select-line",
        Buffer,
        "Select the line, then the next",
        select_line,
    ),
    command(
        "widen-selection",
        Buffer,
        "Select the word, string, brackets or fold around",
        widening::widen,
    ),
    command(
        "narrow-selection",
        Buffer,
        "Go back to the selection before the last widening",
        widening::narrow,
    ),
    command(
        "set-mark",
        Buffer,
        "Start or stop selecting as the cursor moves",
        set_mark,
    ),
    command(
        "add-next-occurrence",
        Buffer,
        "Select the word, then add its next occurrence",
        add_next_occurrence,
    ),
    command(
        "add-cursor-above",
        Buffer,
        "Add a cursor on the row above",
        |context, _| add_cursor(context, Backward),
    ),
    command(
        "add-cursor-below",
        Buffer,
        "Add a cursor on the row below",
        |context, _| add_cursor(context, Forward),
    ),
    command(
        "split-into-lines",
        Buffer,
        "Put a cursor at the end of each selected line",
        split_into_lines,
    ),
    command(
        "column-up",
        Buffer,
        "Select a column upwards",
        |context, _| select_column(context, Axis::Lines, Backward),
    ),
    command(
        "column-down",
        Buffer,
        "Select a column downwards",
        |context, _| select_column(context, Axis::Lines, Forward),
    ),
    command(
        "column-left",
        Buffer,
        "Select a column leftwards",
        |context, _| select_column(context, Axis::Columns, Backward),
    ),
    command(
        "column-right",
        Buffer,
        "Select a column rightwards",
        |context, _| select_column(context, Axis::Columns, Forward),
    ),
];

#[derive(Clone, Copy)]
enum Axis {
    Lines,
    Columns,
}

fn select_all(context: &mut Context, _: &Action) -> CommandResult {
    if let Some(field) = context.field_mut() {
        field.select_all();
    } else {
        let text = context.document().text();
        context
            .workspace
            .select(Selections::one(0..text.len(), text), Reveal::Stay);
    }
    Ok(())
}

fn select_line(context: &mut Context, _: &Action) -> CommandResult {
    let folds = context.document().closed_folds();
    context.select_each(|text, selection| {
        let last = folds.end_of_body(text, text.line_of(selection.end()));
        Selection::new(
            text.line_start(text.line_of(selection.start())),
            text.line_start(last.next()),
        )
    });
    Ok(())
}

fn set_mark(context: &mut Context, _: &Action) -> CommandResult {
    context.select_each(|_, selection| Selection::cursor(selection.head));
    context.workspace.toggle_mark();
    context.messages.inform(if context.workspace.is_mark_set() {
        "Mark set"
    } else {
        "Mark unset"
    });
    Ok(())
}

fn add_next_occurrence(context: &mut Context, _: &Action) -> CommandResult {
    let Snapshot {
        text, selections, ..
    } = context.workspace.snapshot();
    let primary = selections.primary();
    if primary.is_empty() {
        context.select_each(|text, selection| words::around(text, selection.head).into());
        context.workspace.set_streak(Streak::WordOccurrences);
        return Ok(());
    }
    if primary.range().len() > Field::MAX_BYTES {
        return Err(CommandError::PatternTooLong {
            limit: Field::MAX_BYTES,
        });
    }
    let whole_word = matches!(
        context.workspace.take_streak(),
        Some(Streak::WordOccurrences)
    );
    let pattern = text.slice_with_lf(primary.range());
    let finder = Query {
        pattern,
        literal: true,
        whole_word,
        ..Query::default()
    }
    .compile()?;
    let subject = context.document().subject();
    let taken = selections.clone();
    let work = move |progress: &Progress| next_occurrence(&finder, &subject, &taken, progress);
    context.run_job("Searching", work, move |context, found| {
        let found = found?;
        if let Some(found) = found.clone() {
            context
                .workspace
                .select(selections.with(found.into(), &text), Reveal::Far);
        }
        if whole_word {
            context.workspace.set_streak(Streak::WordOccurrences);
        }
        if found.is_some() {
            Ok(())
        } else {
            Err(CommandError::NoMoreOccurrences)
        }
    })
}

/// The first match after the primary selection, or else before it, that is not selected yet.
fn next_occurrence(
    finder: &Finder,
    subject: &Subject,
    taken: &Selections,
    progress: &Progress,
) -> Result<Option<Range<usize>>, SearchError> {
    let primary = taken.primary();
    for range in [primary.end()..subject.text.len(), 0..primary.start()] {
        let mut matches = finder.matches(subject, range, progress.token());
        while let Some(found) = matches.next()? {
            let overlaps = |selection: &Selection| {
                selection.start() < found.end && found.start < selection.end()
            };
            if !taken.touching(found.clone()).iter().any(overlaps) {
                return Ok(Some(found));
            }
        }
    }
    Ok(None)
}

fn add_cursor(context: &mut Context, direction: Direction) -> CommandResult {
    let layout = context.workspace.layout();
    let selections = context.workspace.selections();
    let outermost = match direction {
        Backward => selections.first(),
        Forward => selections.last(),
    };
    let row = layout.row_at(outermost.head);
    let goal = outermost
        .goal
        .unwrap_or_else(|| layout.column(&row, outermost.head));
    let offset = layout.offset_at(&layout.step(row, direction.signed(1)), goal, 0);
    let added = Selection {
        goal: Some(goal),
        ..Selection::cursor(offset)
    };
    context.select(selections.with(added, layout.text));
    Ok(())
}

fn split_into_lines(context: &mut Context, _: &Action) -> CommandResult {
    let Snapshot {
        text, selections, ..
    } = &context.workspace.snapshot();
    let cursors = selections.all().iter().flat_map(|selection| {
        let lines = text.lines_of(selection.range()).lines();
        lines.map(|line| Selection::cursor(text.line_end(line).min(selection.end())))
    });
    let cursors: Vec<_> = cursors.take(MAX_CURSORS + 1).collect();
    if cursors.len() > MAX_CURSORS {
        return Err(TOO_MANY_CURSORS);
    }
    context.select(Selections::new(cursors, Primary::Last, text));
    Ok(())
}

fn select_column(context: &mut Context, axis: Axis, direction: Direction) -> CommandResult {
    let streak = context.workspace.take_streak();
    let layout = Layout {
        wrap: false,
        ..context.workspace.layout()
    };
    let text = layout.text;
    let corner_at = |offset| Corner {
        line: text.line_of(offset),
        column: layout.column(&layout.row_at(offset), offset),
    };
    let primary = context.workspace.selections().primary();
    let (fixed, mut moving) = match streak {
        Some(Streak::Column { fixed, moving }) => (fixed, moving),
        _ => (corner_at(primary.anchor), corner_at(primary.head)),
    };
    let row_of = |line| layout.row_at(text.line_start(line));
    match axis {
        Axis::Lines => moving.line = layout.step(row_of(moving.line), direction.signed(1)).line,
        Axis::Columns => {
            moving.column = Column(moving.column.0.saturating_add_signed(direction.signed(1)))
        }
    }
    if moving.line.0.abs_diff(fixed.line.0) >= MAX_CURSORS {
        return Err(TOO_MANY_CURSORS);
    }
    let rows = layout
        .rows_from(row_of(fixed.line.min(moving.line)))
        .take_while(|row| row.line <= fixed.line.max(moving.line));
    let all = rows
        .map(|row| {
            Selection::new(
                layout.seek(&row, fixed.column).0,
                layout.seek(&row, moving.column).0,
            )
        })
        .collect();
    let primary = if moving.line < fixed.line {
        Primary::First
    } else {
        Primary::Last
    };
    context.select(Selections::new(all, primary, text));
    context
        .workspace
        .set_streak(Streak::Column { fixed, moving });
    Ok(())
}
