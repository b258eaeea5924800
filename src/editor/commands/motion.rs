//! Moving the cursors, with or without selecting.

use lariat_engine::SearchError;

use super::lists::{self, Stride};
use super::table::{Command, command};
use super::{completing, waiting};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::Prompt;
use crate::editor::document::ClosedFolds;
use crate::editor::edit::Snapshot;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::{Anywhere, Buffer, Page, Text as InText};
use crate::editor::focus::Focus;
use crate::editor::view::Layout;
use crate::syntax::{Language, Literals};
use crate::text::Direction::{self, Backward, Forward};
use crate::text::{Line, Position, Progress, Selection, Selections, Text, brackets, words};
use Movement::{Extend, Move};

/// How far the jump to a bracket looks: first nearby, which is quick, and then further.
const BRACKET_REACHES: [usize; 2] = [16 << 10, 1 << 20];
/// In more text than this around the cursors, brackets in strings and comments count like any other.
const MAX_BRACKET_SCAN: usize = 4 << 20;

pub const COMMANDS: &[Command] = &[
    command(
        "go-to-line",
        Page,
        "Go to a line, or to LINE:COLUMN",
        go_to_line,
    )
    .with_argument(),
    command(
        "go-to-bracket",
        Buffer,
        "Go to the matching bracket",
        go_to_bracket,
    ),
    command(
        "jump-back",
        Buffer,
        "Go back to where you were",
        |context, _| retrace(context, Backward),
    ),
    command("jump-forward", Buffer, "Go forward again", |context, _| {
        retrace(context, Forward)
    }),
    command("left", Anywhere, "Move left", |context, _| {
        sideways(context, Backward)
    }),
    command("right", Anywhere, "Move right", |context, _| {
        sideways(context, Forward)
    }),
    command("up", Anywhere, "Move up a row", |context, _| {
        vertically(context, Backward, Stride::Rows(1), Move)
    }),
    command("down", Anywhere, "Move down a row", |context, _| {
        vertically(context, Forward, Stride::Rows(1), Move)
    }),
    command("word-left", InText, "Move left a word", |context, _| {
        go(context, words::previous_start, Move)
    }),
    command("word-right", InText, "Move right a word", |context, _| {
        go(context, words::next_end, Move)
    }),
    command(
        "line-start",
        InText,
        "Move to the indentation, then the line's start",
        |context, _| go(context, line_start, Move),
    ),
    command(
        "line-end",
        InText,
        "Move to the line's end",
        |context, _| go(context, line_end, Move),
    ),
    command("page-up", Anywhere, "Move up a page", |context, _| {
        vertically(context, Backward, Stride::Page, Move)
    }),
    command("page-down", Anywhere, "Move down a page", |context, _| {
        vertically(context, Forward, Stride::Page, Move)
    }),
    command("file-start", Anywhere, "Move to the start", |context, _| {
        to_the_end(context, Backward, Move)
    }),
    command("file-end", Anywhere, "Move to the end", |context, _| {
        to_the_end(context, Forward, Move)
    }),
    command("select-left", InText, "Select leftwards", |context, _| {
        go(context, Text::previous_boundary, Extend)
    }),
    command("select-right", InText, "Select rightwards", |context, _| {
        go(context, Text::next_boundary, Extend)
    }),
    command("select-up", Buffer, "Select a row upwards", |context, _| {
        vertically(context, Backward, Stride::Rows(1), Extend)
    }),
    command(
        "select-down",
        Buffer,
        "Select a row downwards",
        |context, _| vertically(context, Forward, Stride::Rows(1), Extend),
    ),
    command(
        "select-word-left",
        InText,
        "Select a word leftwards",
        |context, _| go(context, words::previous_start, Extend),
    ),
    command(
        "select-word-right",
        InText,
        "Select a word rightwards",
        |context, _| go(context, words::next_end, Extend),
    ),
    command(
        "select-line-start",
        InText,
        "Select to the line's start",
        |context, _| go(context, line_start, Extend),
    ),
    command(
        "select-line-end",
        InText,
        "Select to the line's end",
        |context, _| go(context, line_end, Extend),
    ),
    command(
        "select-page-up",
        Buffer,
        "Select a page upwards",
        |context, _| vertically(context, Backward, Stride::Page, Extend),
    ),
    command(
        "select-page-down",
        Buffer,
        "Select a page downwards",
        |context, _| vertically(context, Forward, Stride::Page, Extend),
    ),
    command(
        "select-file-start",
        InText,
        "Select to the start",
        |context, _| to_the_end(context, Backward, Extend),
    ),
    command(
        "select-file-end",
        InText,
        "Select to the end",
        |context, _| to_the_end(context, Forward, Extend),
    ),
];

/// Where a cursor at an offset goes.
type Motion = fn(&Text, usize) -> usize;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Movement {
    Move,
    /// The other end of each selection stays.
    Extend,
}

impl Movement {
    /// With the mark set, every motion in the buffer selects.
    fn heeding_mark(self, context: &Context) -> Movement {
        if context.workspace.is_mark_set() && context.field().is_none() {
            Extend
        } else {
            self
        }
    }

    fn apply(self, selection: Selection, head: usize) -> Selection {
        match self {
            Move => Selection::cursor(head),
            Extend => Selection::new(selection.anchor, head),
        }
    }
}

fn line_start(text: &Text, offset: usize) -> usize {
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

/// A motion that would end in a closed fold steps over it.
fn past_folds(text: &Text, folds: &ClosedFolds, from: usize, to: usize) -> usize {
    match folds.covering(to) {
        None => to,
        Some(fold) if to > from && fold.end < text.len() => text.next_boundary(fold.end),
        Some(fold) if to <= from && fold.start > 0 => text.previous_boundary(fold.start),
        Some(_) => from,
    }
}

fn go(context: &mut Context, motion: Motion, movement: Movement) -> CommandResult {
    let movement = movement.heeding_mark(context);
    let folds = if context.field().is_some() {
        ClosedFolds::default()
    } else {
        context.document().closed_folds()
    };
    context.select_each(|text, selection| {
        movement.apply(
            selection,
            past_folds(text, &folds, selection.head, motion(text, selection.head)),
        )
    });
    Ok(())
}

fn sideways(context: &mut Context, direction: Direction) -> CommandResult {
    if !context.focus().takes_text() {
        return lists::step(context, direction, Stride::Rows(1));
    }
    let before = context.snapshot().selections;
    if before.are_cursors() || Move.heeding_mark(context) == Extend {
        let motion = match direction {
            Backward => Text::previous_boundary,
            Forward => Text::next_boundary,
        };
        go(context, motion, Move)?;
    } else {
        context.select_each(|_, selection| match direction {
            Backward => Selection::cursor(selection.start()),
            Forward => Selection::cursor(selection.end()),
        });
    }
    let is_unmoved = context.snapshot().selections.primary().range() == before.primary().range();
    if is_unmoved {
        Err(CommandError::CannotMove)
    } else {
        Ok(())
    }
}

fn vertically(
    context: &mut Context,
    direction: Direction,
    stride: Stride,
    movement: Movement,
) -> CommandResult {
    if lists::has_keyboard(context) {
        return lists::step(context, direction, stride);
    }
    if movement == Move && matches!(stride, Stride::Rows(_)) && completing::step(context, direction)
    {
        return Ok(());
    }
    let height = context.workspace.view().height();
    let rows = direction.signed(stride.rows(height));
    let pane = context.workspace.panes().active();
    if context.focus() != Focus::Buffer {
        return waiting::for_match(context, move |context| {
            context.workspace.scroll(pane, rows);
            Ok(())
        });
    }
    let movement = movement.heeding_mark(context);
    let layout = context.workspace.layout();
    let before = context.workspace.selections();
    let after = before.transformed(layout.text, |selection| {
        by_rows(&layout, selection, rows, movement)
    });
    let shows_end = layout
        .rows_from(context.workspace.view().first_row(&layout))
        .nth(height)
        .is_none();
    let is_stuck = layout.row_at(after.primary().head) == layout.row_at(before.primary().head);
    if matches!(stride, Stride::Page) && (direction == Backward || !shows_end) {
        context.workspace.scroll(pane, rows);
    }
    context.select(after);
    if is_stuck {
        Err(CommandError::CannotMove)
    } else {
        Ok(())
    }
}

/// Keeps to the column that the cursor aims for. In the first or last row, goes to that row's end.
fn by_rows(layout: &Layout, selection: Selection, rows: isize, movement: Movement) -> Selection {
    let row = layout.row_at(selection.head);
    let goal = selection
        .goal
        .unwrap_or_else(|| layout.column(&row, selection.head));
    let target = layout.step(row.clone(), rows);
    let head = if target != row {
        layout.offset_at(&target, goal, 0)
    } else if rows < 0 {
        row.range.start
    } else {
        row.range.end
    };
    Selection {
        goal: Some(goal),
        ..movement.apply(selection, head)
    }
}

fn to_the_end(context: &mut Context, direction: Direction, movement: Movement) -> CommandResult {
    if movement == Move && lists::has_keyboard(context) {
        return lists::step(context, direction, Stride::ToTheEnd);
    }
    if context.focus() == Focus::Buffer {
        context.workspace.remember_jump();
    }
    let Snapshot {
        text, selections, ..
    } = context.snapshot();
    let head = if direction == Forward { text.len() } else { 0 };
    let moved = movement
        .heeding_mark(context)
        .apply(selections.primary(), head);
    context.select(Selections::one(moved, &text));
    Ok(())
}

fn retrace(context: &mut Context, direction: Direction) -> CommandResult {
    if context.workspace.retrace(direction) {
        Ok(())
    } else {
        Err(CommandError::NoJump)
    }
}

fn go_to_line(context: &mut Context, action: &Action) -> CommandResult {
    context.search.close(&mut context.workspace);
    context.ask_text(action, Prompt::new("Go to line", ""), |context, typed| {
        if !typed.trim().is_empty() {
            let position = parse_position(&typed).ok_or(CommandError::BadLineNumber(typed))?;
            context.workspace.remember_jump();
            context.workspace.go_to(position);
        }
        Ok(())
    })
}

fn parse_position(typed: &str) -> Option<Position> {
    let (line, character) = typed.split_once([':', ',']).unwrap_or((typed, "1"));
    Some(Position {
        line: Line::numbered(line.trim().parse().ok()?),
        character: character.trim().parse().ok()?,
    })
}

fn go_to_bracket(context: &mut Context, _: &Action) -> CommandResult {
    let Snapshot {
        text, selections, ..
    } = context.workspace.snapshot();
    let language = context.document().language().cloned();
    let work =
        move |progress: &Progress| at_partners(&text, &selections, language.as_ref(), progress);
    context.run_job("Searching", work, |context, moved| {
        let moved = moved?.ok_or(CommandError::NoBracket)?;
        context.workspace.remember_jump();
        context.select(moved);
        Ok(())
    })
}

/// The selections with each cursor at the partner of its bracket. `None` if none has one.
///
/// The grammar is asked afresh, since the highlighter knows only the lines that have been drawn.
fn at_partners(
    text: &Text,
    selections: &Selections,
    language: Option<&Language>,
    progress: &Progress,
) -> Result<Option<Selections>, SearchError> {
    let [near, far] = BRACKET_REACHES;
    let at_brackets = selections
        .all()
        .iter()
        .filter(|selection| brackets::at(text, selection.head).is_some())
        .count();
    if at_brackets == 0 {
        return Ok(None);
    }
    let first_line = text.line_of(selections.first().start().saturating_sub(far));
    // Many cursors share the far reach, so that their cost together stays bounded.
    for reach in [near, far / at_brackets] {
        let reach = reach.max(near);
        let last = text.line_end(text.line_of(selections.last().end() + reach));
        let language = language.filter(|_| last - text.line_start(first_line) <= MAX_BRACKET_SCAN);
        let literals = Literals::find(text, language, first_line, last, progress.token())?;
        let mut found = 0;
        let moved = selections.transformed(text, |selection| {
            let within = selection.head.saturating_sub(reach)..selection.head + reach;
            let pair = brackets::pair(text, selection.head, within, |offset| {
                literals.is_code(offset)
            });
            found += usize::from(pair.is_some());
            pair.map_or(selection, |pair| Selection::cursor(pair.partner))
        });
        if found == at_brackets || (found > 0 && reach >= far / at_brackets) {
            return Ok(Some(moved));
        }
    }
    Ok(None)
}
