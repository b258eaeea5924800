//! Selecting, several cursors at once, and the trail of jumps.

use super::Scope::{Buffer, Text as InText};
use super::{Command, command};
use crate::editor::Editor;
use crate::editor::buffer::BufferId;
use crate::editor::dialogs::Field;
use crate::editor::view::{Layout, Reveal};
use crate::search::Query;
use crate::syntax::snippet::Session;
use crate::text::{Bias, Column, Line, Progress, Selection, Selections, Shape, words};

const MAX_JUMPS: usize = 100;

pub const COMMANDS: &[Command] = &[
    command("select-all", InText, "Select everything", |editor| {
        editor.select(Selections::one(0..editor.text().len(), editor.text()));
        editor.view_mut().reveal = Reveal::Stay;
    }),
    command(
        "select-line",
        Buffer,
        "Select the line, then the next",
        select_line,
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
        |editor| add_cursor(editor, -1),
    ),
    command(
        "add-cursor-below",
        Buffer,
        "Add a cursor on the row below",
        |editor| add_cursor(editor, 1),
    ),
    command(
        "split-into-lines",
        Buffer,
        "Put a cursor at the end of each selected line",
        split_into_lines,
    ),
    command("column-up", Buffer, "Select a column upwards", |editor| {
        select_column(editor, -1, 0)
    }),
    command(
        "column-down",
        Buffer,
        "Select a column downwards",
        |editor| select_column(editor, 1, 0),
    ),
    command(
        "column-left",
        Buffer,
        "Select a column leftwards",
        |editor| select_column(editor, 0, -1),
    ),
    command(
        "column-right",
        Buffer,
        "Select a column rightwards",
        |editor| select_column(editor, 0, 1),
    ),
];

/// What one cursor command leaves for the next.
#[derive(Default)]
pub struct CursorState {
    /// Motion extends the selections.
    pub marking: bool,
    pub snippet: Option<Session>,
    /// The fixed and the moving corner of a column selection.
    corners: [(Line, Column); 2],
    /// The occurrences being added began as a word under the cursor.
    whole_words: bool,
    behind: Vec<(BufferId, usize)>,
    ahead: Vec<(BufferId, usize)>,
}

impl CursorState {
    pub fn follow(&mut self, buffer: BufferId, shape: &Shape) {
        let mut offsets: Vec<_> = self
            .behind
            .iter_mut()
            .chain(&mut self.ahead)
            .filter(|(id, _)| *id == buffer)
            .collect();
        offsets.sort_by_key(|(_, offset)| *offset);
        let mut mapper = shape.mapper();
        offsets
            .into_iter()
            .for_each(|(_, offset)| *offset = mapper.map(*offset, Bias::Before));
    }
}

impl Editor {
    pub(in crate::editor) const MAX_CURSORS: usize = 100_000;

    pub(in crate::editor) fn refuse_cursors(&mut self) {
        self.complain(format!(
            "That would be more than the limit of {} cursors",
            Editor::MAX_CURSORS
        ));
    }

    /// Notes the cursor's place, for `jump-back`.
    pub(in crate::editor) fn remember_jump(&mut self) {
        self.remember_jump_from(self.view().cursor());
    }

    pub(in crate::editor) fn remember_jump_from(&mut self, offset: usize) {
        let place = (self.view().buffer, offset);
        self.cursors.ahead.clear();
        self.cursors.behind.retain(|known| *known != place);
        self.cursors.behind.push(place);
        self.cursors
            .behind
            .drain(..self.cursors.behind.len().saturating_sub(MAX_JUMPS));
    }

    pub(super) fn retrace(&mut self, back: bool) {
        let here = (self.view().buffer, self.view().cursor());
        while let Some(place) = if back {
            self.cursors.behind.pop()
        } else {
            self.cursors.ahead.pop()
        } {
            let Some(index) = self.index_of(place.0).filter(|_| place != here) else {
                continue;
            };
            if back {
                &mut self.cursors.ahead
            } else {
                &mut self.cursors.behind
            }
            .push(here);
            self.show_buffer(index);
            return self.select_in_buffer(
                Selections::one(Selection::cursor(place.1), self.text()),
                Reveal::Far,
            );
        }
        self.inform("No further place to go to");
    }
}

fn select_line(editor: &mut Editor) {
    editor.select_each(|text, selection| {
        (text.line_start(text.line_of(selection.start()))
            ..text.line_start(text.line_of(selection.end()).next()))
            .into()
    });
}

fn set_mark(editor: &mut Editor) {
    editor.select_each(|_, selection| Selection::cursor(selection.head));
    editor.cursors.marking ^= true;
    editor.inform(if editor.cursors.marking {
        "Mark set"
    } else {
        "Mark unset"
    });
}

fn add_next_occurrence(editor: &mut Editor) {
    let primary = editor.selections().primary();
    editor.cursors.whole_words &= editor.last_command == "add-next-occurrence";
    if primary.is_empty() {
        editor.cursors.whole_words = true;
        return editor.select_each(|text, selection| words::around(text, selection.head).into());
    }
    if primary.range().len() > Field::MAX_BYTES {
        return editor.complain(format!(
            "A pattern is at most {} MiB",
            Field::MAX_BYTES >> 20
        ));
    }
    let pattern = editor.text().slice_with_lf(primary.range());
    let query = Query {
        pattern,
        literal: true,
        whole_word: editor.cursors.whole_words,
        ..Query::default()
    };
    let finder = match query.compile() {
        Ok(finder) => finder,
        Err(error) => return editor.complain(error.message),
    };
    let subject = editor.buffer().subject();
    let taken = editor.selections().clone();
    let search = move |progress: &Progress| {
        for range in [primary.end()..subject.text.len(), 0..primary.start()] {
            let mut matches = finder.matches(&subject, range, progress.token());
            while let Some(found) = matches.next().ok()? {
                if taken.touching(found.start + 1..found.end - 1).is_empty() {
                    return Some(found);
                }
            }
        }
        None
    };
    editor.run_job("Searching", search, |editor, found| match found {
        Some(found) => editor.select_in_buffer(
            editor.selections().with([found.into()], editor.text()),
            Reveal::Far,
        ),
        None => editor.inform("No more occurrences"),
    });
}

fn add_cursor(editor: &mut Editor, rows: isize) {
    let layout = editor.view().layout(editor.buffer());
    let all = editor.selections().all();
    let from = all[if rows < 0 { 0 } else { all.len() - 1 }];
    let row = layout.row_at(from.head);
    let goal = from.goal.unwrap_or_else(|| layout.column(&row, from.head));
    let added = Selection {
        goal: Some(goal),
        ..Selection::cursor(layout.offset_at(&layout.step(row, rows), goal, 0))
    };
    editor.select(editor.selections().with([added], layout.text));
}

fn split_into_lines(editor: &mut Editor) {
    let text = editor.text();
    let cursors = editor.selections().all().iter().flat_map(|selection| {
        let (first, last) = text.lines_of(selection.range());
        first
            .through(last)
            .map(|line| Selection::cursor(text.line_end(line).min(selection.end())))
    });
    let cursors: Vec<_> = cursors.take(Editor::MAX_CURSORS + 1).collect();
    if cursors.len() > Editor::MAX_CURSORS {
        return editor.refuse_cursors();
    }
    editor.select(Selections::new(cursors, usize::MAX, text));
}

fn select_column(editor: &mut Editor, lines: isize, columns: isize) {
    let layout = Layout {
        wrap: false,
        ..editor.view().layout(editor.buffer())
    };
    let text = layout.text;
    let corner = |offset: usize| {
        (
            text.line_of(offset),
            layout.column(&layout.row_at(offset), offset),
        )
    };
    let primary = editor.selections().primary();
    let going_on = editor.last_command.starts_with("column-");
    let [fixed, moving] = if going_on {
        editor.cursors.corners
    } else {
        [corner(primary.anchor), corner(primary.head)]
    };
    let line = layout
        .step(layout.row_at(text.line_start(moving.0)), lines)
        .line;
    let moving = (line, Column(moving.1.0.saturating_add_signed(columns)));
    if line.0.abs_diff(fixed.0.0) >= Editor::MAX_CURSORS {
        return editor.refuse_cursors();
    }
    let rows = layout.rows_from(layout.row_at(text.line_start(fixed.0.min(line))));
    let rows = rows.take_while(|row| row.line <= fixed.0.max(line));
    let all: Vec<_> = rows
        .map(|row| Selection::new(layout.seek(&row, fixed.1).0, layout.seek(&row, moving.1).0))
        .collect();
    let selections = Selections::new(all, if line < fixed.0 { 0 } else { usize::MAX }, text);
    editor.cursors.corners = [fixed, moving];
    editor.select(selections);
}
