//! Moving the cursors, with or without selecting.

use super::Scope::{Anywhere, Buffer, Page, Text as InText};
use super::{Command, brackets, command};
use crate::editor::view::{Hidden, Reveal};
use crate::editor::{Editor, Focus};
use crate::text::{Column, Line, Selection, Selections, Text, words};

pub const COMMANDS: &[Command] = &[
    command(
        "go-to-line",
        Page,
        "Go to a line, or to LINE:COLUMN",
        ask_for_line,
    ),
    command(
        "go-to-bracket",
        Buffer,
        "Go to the matching bracket",
        brackets::jump,
    ),
    command("jump-back", Buffer, "Go back to where you were", |editor| {
        editor.retrace(true)
    }),
    command("jump-forward", Buffer, "Go forward again", |editor| {
        editor.retrace(false)
    }),
    command("left", Anywhere, "Move left", |editor| {
        sideways(editor, false)
    }),
    command("right", Anywhere, "Move right", |editor| {
        sideways(editor, true)
    }),
    command("up", Anywhere, "Move up a row", |editor| {
        vertically(editor, -1, false)
    }),
    command("down", Anywhere, "Move down a row", |editor| {
        vertically(editor, 1, false)
    }),
    command("word-left", InText, "Move left a word", |editor| {
        go(editor, words::previous_start, false)
    }),
    command("word-right", InText, "Move right a word", |editor| {
        go(editor, words::next_end, false)
    }),
    command(
        "line-start",
        InText,
        "Move to the indentation, then the line's start",
        |editor| go(editor, home, false),
    ),
    command("line-end", InText, "Move to the line's end", |editor| {
        go(editor, line_end, false)
    }),
    command("page-up", Anywhere, "Move up a page", |editor| {
        page(editor, -1, false)
    }),
    command("page-down", Anywhere, "Move down a page", |editor| {
        page(editor, 1, false)
    }),
    command("file-start", Anywhere, "Move to the start", |editor| {
        extreme(editor, false, false)
    }),
    command("file-end", Anywhere, "Move to the end", |editor| {
        extreme(editor, true, false)
    }),
    command("select-left", InText, "Select leftwards", |editor| {
        go(editor, Text::previous_boundary, true)
    }),
    command("select-right", InText, "Select rightwards", |editor| {
        go(editor, Text::next_boundary, true)
    }),
    command("select-up", Buffer, "Select a row upwards", |editor| {
        vertically(editor, -1, true)
    }),
    command("select-down", Buffer, "Select a row downwards", |editor| {
        vertically(editor, 1, true)
    }),
    command(
        "select-word-left",
        InText,
        "Select a word leftwards",
        |editor| go(editor, words::previous_start, true),
    ),
    command(
        "select-word-right",
        InText,
        "Select a word rightwards",
        |editor| go(editor, words::next_end, true),
    ),
    command(
        "select-line-start",
        InText,
        "Select to the line's start",
        |editor| go(editor, home, true),
    ),
    command(
        "select-line-end",
        InText,
        "Select to the line's end",
        |editor| go(editor, line_end, true),
    ),
    command(
        "select-page-up",
        Buffer,
        "Select a page upwards",
        |editor| page(editor, -1, true),
    ),
    command(
        "select-page-down",
        Buffer,
        "Select a page downwards",
        |editor| page(editor, 1, true),
    ),
    command(
        "select-file-start",
        InText,
        "Select to the start",
        |editor| extreme(editor, false, true),
    ),
    command("select-file-end", InText, "Select to the end", |editor| {
        extreme(editor, true, true)
    }),
];

fn moved(selection: Selection, head: usize, extend: bool) -> Selection {
    Selection::new(if extend { selection.anchor } else { head }, head)
}

/// Moves each cursor to where `target` says, stepping over closed folds.
fn go(editor: &mut Editor, target: fn(&Text, usize) -> usize, extend: bool) {
    let extend = extend || editor.cursors.marking;
    let (text, none) = (editor.text(), Hidden::default());
    let hidden = if editor.field().is_some() {
        &none
    } else {
        &editor.buffer().hidden
    };
    let selections = editor.selections().transformed(text, |selection| {
        let mut head = target(text, selection.head);
        if let Some(fold) = hidden.covering(head) {
            head = match head > selection.head {
                true if fold.end < text.len() => text.next_boundary(fold.end),
                false if fold.start > 0 => text.previous_boundary(fold.start),
                _ => selection.head,
            };
        }
        moved(selection, head, extend)
    });
    editor.select(selections);
}

fn sideways(editor: &mut Editor, forward: bool) {
    if matches!(editor.focus(), Focus::Question | Focus::Results) {
        editor.step_list(if forward { 1 } else { -1 });
    } else if editor.cursors.marking || editor.selections().all().iter().all(Selection::is_empty) {
        go(
            editor,
            if forward {
                Text::next_boundary
            } else {
                Text::previous_boundary
            },
            false,
        );
    } else {
        editor.select_each(|_, selection| {
            Selection::cursor(if forward {
                selection.end()
            } else {
                selection.start()
            })
        });
    }
}

fn home(text: &Text, offset: usize) -> usize {
    let indentation = words::indentation(text, text.line_of(offset));
    if offset == indentation.end {
        indentation.start
    } else {
        indentation.end
    }
}

fn line_end(text: &Text, offset: usize) -> usize {
    text.line_end(text.line_of(offset))
}

fn vertically(editor: &mut Editor, rows: isize, extend: bool) {
    if editor.step_list(rows) {
        return;
    }
    if editor.focus() != Focus::Buffer {
        return editor.scroll_pane(editor.panes.active, rows);
    }
    let extend = extend || editor.cursors.marking;
    let layout = editor.view().layout(editor.buffer());
    let selections = editor.selections().transformed(layout.text, |selection| {
        let row = layout.row_at(selection.head);
        let goal = selection
            .goal
            .unwrap_or_else(|| layout.column(&row, selection.head));
        let target = layout.step(row.clone(), rows);
        let head = match target == row {
            true if rows < 0 => row.range.start,
            true => row.range.end,
            false => layout.offset_at(&target, goal, 0),
        };
        Selection {
            goal: Some(goal),
            ..moved(selection, head, extend)
        }
    });
    editor.select(selections);
}

fn page(editor: &mut Editor, direction: isize, extend: bool) {
    let height = editor.list_height().unwrap_or(editor.view().height);
    let rows = direction * height.saturating_sub(1).max(1) as isize;
    if editor.focus() == Focus::Buffer {
        let layout = editor.view().layout(editor.buffer());
        let top = layout.row_at(editor.view().top);
        if direction < 0 || layout.rows_from(top).nth(height).is_some() {
            editor.scroll_pane(editor.panes.active, rows);
        }
    }
    vertically(editor, rows, extend);
}

fn extreme(editor: &mut Editor, end: bool, extend: bool) {
    if !extend && editor.step_list(if end { isize::MAX } else { isize::MIN }) {
        return;
    }
    if editor.focus() == Focus::Buffer {
        editor.remember_jump();
    }
    let text = editor.text();
    let extend = extend || editor.cursors.marking;
    editor.select(Selections::one(
        moved(
            editor.selections().primary(),
            if end { text.len() } else { 0 },
            extend,
        ),
        text,
    ));
}

fn ask_for_line(editor: &mut Editor) {
    editor.close_search();
    editor.prompt("Go to line", "", |editor, typed| {
        let (line, column) = typed
            .trim()
            .split_once([':', ','])
            .unwrap_or((typed.trim(), "1"));
        match (line.trim().parse(), column.trim().parse()) {
            (Ok(line), Ok(column)) => {
                editor.remember_jump();
                editor.go_to(Line::numbered(line), column);
            }
            _ if typed.trim().is_empty() => {}
            _ => editor.complain(format!(
                "\"{typed}\" is not a line number, such as 12 or 12:5"
            )),
        }
    });
}

impl Editor {
    /// Puts the cursor at a character of a line, counted from 1. Both are clamped.
    pub(in crate::editor) fn go_to(&mut self, line: Line, character: usize) {
        let text = &self.buffer().text;
        let range = text.line_range(line.min(text.last_line()));
        let offset = text.floor_boundary(
            text.skip_chars(range.start, character.saturating_sub(1))
                .min(range.end),
        );
        self.view_mut().left = Column(0);
        self.select_in_buffer(
            Selections::one(Selection::cursor(offset), &self.buffer().text),
            Reveal::Far,
        );
    }
}
