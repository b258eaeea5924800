//! The commands that edit at the cursors. Undo, changes of case and the filter are here; the rest have
//! files of their own.

use std::ops::Range;

use super::search::project_undo;
use super::table::{Command, command};
use super::{clipboard, completing, files, snippets, typing};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::Prompt;
use crate::editor::edit::{Edit, Placement};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::{Anywhere, Buffer, Page, Text as InText};
use crate::editor::input::{INSERT_TEXT, PASTE};
use crate::file::{self, ShellError};
use crate::text::{Bias, Change, Direction, Selection, Selections, Text, measure, words};

pub const COMMANDS: &[Command] = &[
    command("undo", InText, "Undo", undo),
    command("redo", InText, "Redo", redo),
    command(
        "cut",
        InText,
        "Cut the selection, or else the line",
        clipboard::cut,
    ),
    command(
        "copy",
        InText,
        "Copy the selection, or else the line",
        clipboard::copy,
    ),
    command(PASTE, InText, "Paste", clipboard::paste).with_argument(),
    command(
        "cut-to-line-end",
        InText,
        "Cut the rest of the line",
        clipboard::cut_to_line_end,
    ),
    command(
        "new-line",
        Buffer,
        "Break the line, and indent",
        typing::new_line,
    ),
    command(
        "tab",
        Buffer,
        "Indent, expand a snippet, or go to its next stop",
        typing::tab,
    ),
    command(
        "back-tab",
        Buffer,
        "Outdent, or go to a snippet's previous stop",
        typing::back_tab,
    ),
    command(
        "delete-left",
        InText,
        "Delete leftwards",
        typing::delete_left,
    ),
    command("delete-right", InText, "Delete rightwards", |context, _| {
        typing::delete(context, Text::next_boundary)
    }),
    command(
        "delete-word-left",
        InText,
        "Delete a word leftwards",
        |context, _| typing::delete(context, words::previous_start),
    ),
    command(
        "delete-word-right",
        InText,
        "Delete a word rightwards",
        |context, _| typing::delete(context, words::next_end),
    ),
    command(
        "upper-case",
        InText,
        "Change to UPPER CASE",
        |context, _| change_case(context, str::to_uppercase),
    ),
    command(
        "lower-case",
        InText,
        "Change to lower case",
        |context, _| change_case(context, str::to_lowercase),
    ),
    command(
        "title-case",
        InText,
        "Change to Title Case",
        |context, _| change_case(context, title_case),
    ),
    command(INSERT_TEXT, Anywhere, "Type a text", typing::insert_text).with_argument(),
    command(
        "complete-word",
        Buffer,
        "Complete the word, snippet or path at the cursor",
        completing::complete_word,
    ),
    command(
        "insert-snippet",
        Buffer,
        "Insert one of the language's snippets",
        snippets::choose,
    )
    .with_argument(),
    command(
        "filter",
        Page,
        "Filter the selection, or all, through a shell command",
        filter,
    )
    .with_argument(),
];

fn undo(context: &mut Context, _: &Action) -> CommandResult {
    if context.dialogs.is_empty() && context.search.undo_replacement(&mut context.workspace) {
        return Ok(());
    }
    if let Some(field) = context.field_mut() {
        field.undo();
        return Ok(());
    }
    if project_undo::offer(context) {
        return Ok(());
    }
    retrace(context, Direction::Backward)
}

fn redo(context: &mut Context, _: &Action) -> CommandResult {
    if let Some(field) = context.field_mut() {
        field.redo();
        return Ok(());
    }
    retrace(context, Direction::Forward)
}

/// Undoes or redoes a step of the document. With none left, it looks for those of an earlier process.
fn retrace(context: &mut Context, direction: Direction) -> CommandResult {
    context.check_writable()?;
    let step = move |context: &mut Context| match direction {
        Direction::Backward => context
            .workspace
            .undo()
            .then_some(())
            .ok_or(CommandError::NothingToUndo),
        Direction::Forward => context
            .workspace
            .redo()
            .then_some(())
            .ok_or(CommandError::NothingToRedo),
    };
    if context.document().has_step(direction) {
        return step(context);
    }
    files::recall_history_then(context, move |context| {
        step(context)?;
        context
            .messages
            .inform("This step is from before the file was opened");
        Ok(())
    })
}

fn change_case(context: &mut Context, convert: fn(&str) -> String) -> CommandResult {
    context.edit_weighed(0, move |text, selections| {
        with_case(text, selections, convert)
    })
}

/// Converts each selection, or the word at each cursor.
fn with_case(text: &Text, selections: &Selections, convert: fn(&str) -> String) -> Edit {
    let mut change = Change::default();
    let mut starts = Vec::new();
    // Two cursors may be in one word, which is converted once.
    let mut converted_to = 0;
    for selection in selections.all() {
        let range = if selection.is_empty() {
            words::around(text, selection.head)
        } else {
            selection.range()
        };
        let range = range.start.max(converted_to)..range.end.max(converted_to);
        converted_to = range.end;
        starts.push(range.start);
        change.replace(range.clone(), &convert(&text.slice(range)));
    }
    // A cursor inside a word stays where it is in the word.
    let mut mapper = change.shape().mapper();
    let place = |(selection, start): (&Selection, usize)| {
        let moved = mapper.map(start, Bias::Before);
        if selection.is_empty() {
            Selection::cursor(moved + selection.head.saturating_sub(start))
        } else {
            selection.with_range(moved..mapper.map(selection.end().max(start), Bias::Before))
        }
    };
    let placed = selections.all().iter().zip(starts).map(place).collect();
    Edit::new(change, Placement::At(placed))
}

fn title_case(text: &str) -> String {
    let mut titled = String::with_capacity(text.len());
    let mut is_in_word = false;
    for grapheme in measure::graphemes(text) {
        titled += &if is_in_word {
            grapheme.to_lowercase()
        } else {
            grapheme.to_uppercase()
        };
        is_in_word = grapheme.starts_with(char::is_alphanumeric)
            || (is_in_word && matches!(grapheme, "'" | "’"));
    }
    titled
}

fn filter(context: &mut Context, action: &Action) -> CommandResult {
    context.search.close(&mut context.workspace);
    context.check_writable()?;
    context.ask_text(
        action,
        Prompt::new("Filter through", ""),
        |context, command| {
            if command.trim().is_empty() {
                return Ok(());
            }
            let before = context.workspace.snapshot();
            let ending = context.line_ending();
            let folder = context.setup.folder().to_owned();
            let work = move |progress: &_| {
                let ranges: Vec<Range<usize>> = if before.selections.is_lone_cursor() {
                    std::iter::once(0..before.text.len()).collect()
                } else {
                    before
                        .selections
                        .all()
                        .iter()
                        .map(Selection::range)
                        .collect()
                };
                let mut change = Change::default();
                let mut room = Text::MAX_EDIT_BYTES;
                for range in ranges {
                    let input = before.text.slice_with_lf(range.clone());
                    let output =
                        file::pipe_through(&command, &folder, input.clone(), room, progress)?;
                    room = room.saturating_sub(output.len());
                    // Most programs end their output with a line break, whether or not the input had one.
                    let output = if input.ends_with('\n') {
                        &output
                    } else {
                        output.strip_suffix('\n').unwrap_or(&output)
                    };
                    if input != output {
                        change.replace(range, &ending.restyle(output));
                    }
                }
                Ok(Edit::of(change).prepare(&before))
            };
            context.run_job(
                "Filtering",
                work,
                |context, result: Result<_, ShellError>| context.commit_to_document(result?),
            )
        },
    )
}
