//! Typing, Enter, Tab and Backspace, with the indentation that goes with them.

use std::ops::Range;

use lariat_engine::{Cancel, SearchError};

use super::line_edits::outdented;
use super::{completing, lines, pairs, snippets};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::{Dialog, Prompt};
use crate::editor::document::ClosedFolds;
use crate::editor::edit::Edit;
use crate::editor::error::CommandResult;
use crate::editor::focus::Focus;
use crate::syntax::indent::{Indenter, NewLine, Unit};
use crate::text::{Change, Direction, Grouping, Selection, Selections, Text, measure, words};

/// With no more cursors than this, indenting at each takes too little time to be felt.
const FEW_CURSORS: usize = if cfg!(test) { 2 } else { 200 };
/// Tab measures no more of a line than this to find its column.
const MAX_MEASURED_BYTES: usize = 4096;

/// Types the argument. In a question, a letter gives its answer.
pub fn insert_text(context: &mut Context, action: &Action) -> CommandResult {
    let takes_no_text = !context.focus().takes_text();
    match (context.dialogs.top_mut(), &action.argument) {
        (Some(Dialog::Question(question)), Some(typed)) => {
            let is_answered = typed
                .parse()
                .is_ok_and(|letter| question.select_by_letter(letter));
            if is_answered && let Some(answer) = context.dialogs.accept() {
                return answer(context);
            }
            Ok(())
        }
        _ if takes_no_text => Ok(()),
        (_, Some(typed)) => type_text(context, typed),
        (_, None) => context.ask_text(action, Prompt::new("Text", ""), |context, typed| {
            type_text(context, &typed)
        }),
    }
}

fn type_text(context: &mut Context, typed: &str) -> CommandResult {
    let typed = context.line_ending().restyle(typed);
    let grouping = if typed.ends_with(char::is_whitespace) {
        Grouping::Blank
    } else {
        Grouping::Word
    };
    let was_completing = completing::is_open(context);
    match typed.parse() {
        Ok(ch) if !pairs::in_force(context).is_empty() => pairs::type_char(context, ch, grouping)?,
        _ => context.edit(|_, selections| Edit::insert(selections, &typed).grouped(grouping))?,
    }
    let document = context.document();
    let may_indent = document.editing().auto_indent && document.language().is_some();
    if may_indent && context.focus() == Focus::Buffer && !context.workspace.has_snippet() {
        indent_as_typed(context)?;
    }
    if was_completing {
        return completing::narrow(context);
    }
    Ok(())
}

/// Applies an edit that runs the language's rules at each cursor, as a job if there are many.
fn edit_by_rules(
    context: &mut Context,
    plan: impl FnOnce(&Text, &Selections, &mut Indenter, &Cancel) -> Result<Edit, SearchError>
    + Send
    + 'static,
) -> CommandResult {
    let language = context.document().language().cloned();
    let unit = context.document().indent();
    let plan = move |text: &Text, selections: &Selections, cancel: &Cancel| {
        plan(
            text,
            selections,
            &mut Indenter::new(text, language.as_ref(), unit),
            cancel,
        )
    };
    let before = context.workspace.snapshot();
    if before.selections.count() > FEW_CURSORS {
        return context.edit_as_job(move |text, selections, progress| {
            plan(text, selections, progress.token())
        });
    }
    let edit = plan(&before.text, &before.selections, &Cancel::new())?;
    context.commit_to_document(edit.prepare(&before))
}

fn check(cancel: &Cancel) -> Result<(), SearchError> {
    if cancel.is_cancelled() {
        Err(SearchError::Cancelled)
    } else {
        Ok(())
    }
}

/// Moves the lines that have just become, or ceased to be, a closer or a label.
fn indent_as_typed(context: &mut Context) -> CommandResult {
    edit_by_rules(context, |_, selections, indenter, cancel| {
        let mut change = Change::default();
        let mut last_line_start = None;
        for cursor in selections.all() {
            check(cancel)?;
            // Two cursors on one line move it only once.
            if let Some((range, indentation)) = indenter.on_typed(cursor.head)
                && last_line_start.replace(range.start) != Some(range.start)
            {
                change.replace(range, &indentation);
            }
        }
        Ok(Edit::of(change).grouped(Grouping::Joined))
    })
}

pub fn new_line(context: &mut Context, _: &Action) -> CommandResult {
    if let Some(result) = completing::accept(context) {
        return result;
    }
    let pairs = pairs::in_force(context).to_vec();
    let unit = context.document().indent();
    let line_break = context.line_ending().in_text();
    let folds = context.document().closed_folds();
    let indents = context.document().editing().auto_indent;
    edit_by_rules(context, move |text, selections, indenter, cancel| {
        let mut change = Change::default();
        // For each cursor: where its replacement ends, and how many bytes of that come after the cursor.
        let mut ends = Vec::new();
        for &selection in selections.all() {
            check(cancel)?;
            let mut closer_line = String::new();
            let (range, indentation) = match end_of_closed_fold(text, &folds, selection) {
                Some(end) if indents => (
                    end..end,
                    text.slice(words::indentation(text, text.line_of(selection.head)))
                        .into(),
                ),
                Some(end) => (end..end, String::new()),
                None if indents => {
                    let mut new_line = indenter.on_enter(selection.start());
                    // The language's rules may not know these brackets.
                    if new_line.closer_indent.is_none()
                        && selection.is_empty()
                        && pairs::is_between_brackets(&pairs, text, selection.head)
                    {
                        new_line = between_brackets(text, selection.head, unit);
                    }
                    closer_line.extend(
                        new_line
                            .closer_indent
                            .map(|indent| format!("{line_break}{indent}")),
                    );
                    (with_blanks(text, selection.range()), new_line.indent)
                }
                None => (selection.range(), String::new()),
            };
            ends.push((range.end, closer_line.len()));
            change.replace(range, &format!("{line_break}{indentation}{closer_line}"));
        }
        Ok(Edit::with_cursors_inside(change, &ends).grouped(Grouping::Blank))
    })
}

/// One level in from the line that holds an offset, with the closer back at that line's level.
fn between_brackets(text: &Text, at: usize, unit: Unit) -> NewLine {
    let own = text.slice(words::indentation(text, text.line_of(at)));
    NewLine {
        indent: unit.fill(unit.next_stop(measure::width(&own, unit.tab_width))),
        closer_indent: Some(own.into_owned()),
    }
}

/// For a cursor at the end of a line with a closed fold under it: the end of that fold. The new line
/// goes there, not into the fold.
fn end_of_closed_fold(text: &Text, folds: &ClosedFolds, selection: Selection) -> Option<usize> {
    if folds.is_empty() || !selection.is_empty() {
        return None;
    }
    let line = text.line_of(selection.head);
    let last = folds.end_of_body(text, line);
    (last > line && selection.head == text.line_end(line)).then(|| text.line_end(last))
}

/// What a line break replaces: the blanks that would start the new line, and those that would be all
/// of the old.
fn with_blanks(text: &Text, range: Range<usize>) -> Range<usize> {
    let indentation = words::indentation(text, text.line_of(range.start));
    if range.start < indentation.end {
        return range;
    }
    let start = if range.start == indentation.end {
        indentation.start
    } else {
        range.start
    };
    start..words::blanks_from(text, range.end).end
}

pub fn tab(context: &mut Context, _: &Action) -> CommandResult {
    if let Some(result) = completing::accept(context) {
        return result;
    }
    if snippets::step(context, Direction::Forward) {
        return Ok(());
    }
    snippets::expand_or(context, |context| {
        let text = context.document().text();
        let spans_lines = |selection: &Selection| {
            text.line_of(selection.start()) != text.line_of(selection.end())
        };
        if context.workspace.selections().all().iter().any(spans_lines) {
            return lines::indent(context);
        }
        let unit = context.document().indent();
        context.edit(|text, selections| {
            Edit::each(selections, |selection| to_next_stop(text, selection, unit))
                .grouped(Grouping::Blank)
        })
    })
}

/// What Tab replaces, and with what.
fn to_next_stop(text: &Text, selection: Selection, unit: Unit) -> (Range<usize>, String) {
    let indentation = words::indentation(text, text.line_of(selection.start()));
    let measured = indentation
        .start
        .max(selection.start().saturating_sub(MAX_MEASURED_BYTES))
        ..selection.start();
    let column = measure::width(&text.slice(measured), unit.tab_width);
    if unit.is_mixed() && selection.start() <= indentation.end {
        (
            indentation.start..selection.end(),
            unit.fill(unit.next_stop(column)),
        )
    } else if unit.tabs {
        (selection.range(), "\t".to_owned())
    } else {
        (
            selection.range(),
            " ".repeat(unit.next_stop(column) - column),
        )
    }
}

pub fn back_tab(context: &mut Context, _: &Action) -> CommandResult {
    if completing::step(context, Direction::Backward)
        || snippets::step(context, Direction::Backward)
    {
        Ok(())
    } else {
        lines::outdent(context)
    }
}

/// Inside an indentation that has spaces for levels, it goes back to the previous level. Inside an empty
/// pair, it takes both characters.
pub fn delete_left(context: &mut Context, _: &Action) -> CommandResult {
    let unit = context.document().indent();
    let is_in_buffer = context.focus() == Focus::Buffer;
    let was_completing = completing::is_open(context);
    let empty_pairs = pairs::empty_at_cursors(context);
    delete_with(context, |text, at| {
        if let Some(pair) = empty_pairs
            .iter()
            .find(|pair| pair.start < at && at < pair.end)
        {
            return (pair.clone(), String::new());
        }
        let indentation = words::indentation(text, text.line_of(at));
        let blanks = indentation.start..at;
        if is_in_buffer && !blanks.is_empty() && at <= indentation.end {
            let is_in_spaces = !unit.tabs && !text.slice(blanks.clone()).contains('\t');
            if is_in_spaces || unit.is_mixed() {
                return outdented(text, blanks, unit);
            }
        }
        (text.previous_boundary(at)..at, String::new())
    })?;
    if was_completing {
        return completing::narrow(context);
    }
    Ok(())
}

/// Deletes each selection, or from each cursor to where a motion goes.
pub fn delete(context: &mut Context, motion: fn(&Text, usize) -> usize) -> CommandResult {
    delete_with(context, |text, at| {
        (Selection::new(at, motion(text, at)).range(), String::new())
    })
}

/// Deletes each selection. With none, `at_cursor` says what to replace at each cursor, and with what.
fn delete_with(
    context: &mut Context,
    at_cursor: impl Fn(&Text, usize) -> (Range<usize>, String),
) -> CommandResult {
    context.edit(|text, selections| {
        if selections.are_cursors() {
            Edit::each(selections, |cursor| at_cursor(text, cursor.head))
                .grouped(Grouping::Deleting)
        } else {
            Edit::insert(selections, "")
        }
    })
}
