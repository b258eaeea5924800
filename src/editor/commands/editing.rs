//! Typing, deleting, the clipboard, undo and changes of case.

use std::ops::Range;

use super::Scope::{Buffer, Page, Text as InText};
use super::{Command, command, lines, shell, snippets};
use crate::editor::edit::{Edit, Place};
use crate::editor::{Editor, Focus};
use crate::syntax::indent::Indenter;
use crate::text::{Bias, Change, Grouping, Selection, Selections, Text, measure, words};

/// With no more cursors than this, indenting at each takes too little time to be felt.
const FEW_CURSORS: usize = 200;

pub const COMMANDS: &[Command] = &[
    command("undo", InText, "Undo", |editor| {
        if !editor.undo_replacement() && !editor.offer_project_undo() {
            editor.travel(true);
        }
    }),
    command("redo", InText, "Redo", |editor| editor.travel(false)),
    command(
        "cut",
        InText,
        "Cut the selection, or else the line",
        |editor| editor.copy(true),
    ),
    command(
        "copy",
        InText,
        "Copy the selection, or else the line",
        |editor| editor.copy(false),
    ),
    command("paste", InText, "Paste", Editor::paste),
    command(
        "cut-to-line-end",
        InText,
        "Cut the rest of the line",
        Editor::cut_to_line_end,
    ),
    command("new-line", Buffer, "Break the line, and indent", new_line),
    command(
        "tab",
        Buffer,
        "Indent, expand a snippet, or go to its next stop",
        tab,
    ),
    command(
        "back-tab",
        Buffer,
        "Outdent, or go to a snippet's previous stop",
        |editor| {
            if !snippets::previous_stop(editor) {
                lines::outdent(editor);
            }
        },
    ),
    command("delete-left", InText, "Delete leftwards", delete_left),
    command("delete-right", InText, "Delete rightwards", |editor| {
        delete(editor, Text::next_boundary)
    }),
    command(
        "delete-word-left",
        InText,
        "Delete a word leftwards",
        |editor| delete(editor, words::previous_start),
    ),
    command(
        "delete-word-right",
        InText,
        "Delete a word rightwards",
        |editor| delete(editor, words::next_end),
    ),
    command("upper-case", InText, "Change to UPPER CASE", |editor| {
        change_case(editor, str::to_uppercase)
    }),
    command("lower-case", InText, "Change to lower case", |editor| {
        change_case(editor, str::to_lowercase)
    }),
    command("title-case", InText, "Change to Title Case", |editor| {
        change_case(editor, title_case)
    }),
    command(
        "insert-snippet",
        Buffer,
        "Insert one of the language's snippets",
        snippets::choose,
    ),
    command(
        "filter",
        Page,
        "Filter the selection, or all, through a shell command",
        shell::ask,
    ),
];

pub fn type_character(editor: &mut Editor, ch: char) {
    let typed = ch.to_string();
    let grouping = if ch.is_whitespace() {
        Grouping::Blank
    } else {
        Grouping::Word
    };
    editor.apply(
        Edit::each(editor.selections(), |selection| (selection.range(), &typed)).grouped(grouping),
    );
    let buffer = editor.buffer();
    if editor.focus() == Focus::Buffer
        && buffer.editing.auto_indent
        && !buffer.read_only
        && editor.cursors.snippet.is_none()
    {
        indent_as_typed(editor);
    }
}

/// Moves the lines that have just become, or ceased to be, a closer or a label.
fn indent_as_typed(editor: &mut Editor) {
    let (language, unit) = (editor.buffer().language.clone(), editor.buffer().indent);
    let correction = move |text: &Text, cursor: Selection| {
        Indenter::new(text, language.as_ref(), unit).on_typed(cursor.head)
    };
    // Asking at each of thousands of cursors would slow every key, so the primary one speaks for them.
    let selections = editor.selections();
    if selections.all().len() > FEW_CURSORS
        && correction(editor.text(), selections.primary()).is_none()
    {
        return;
    }
    apply_indenting(editor, move |text, selections| {
        let mut change = Change::default();
        for (range, indentation) in selections
            .all()
            .iter()
            .filter_map(|&cursor| correction(text, cursor))
        {
            change.replace(range, &indentation);
        }
        Edit::new(change, Place::Follow).grouped(Grouping::Joined)
    });
}

/// Applies an edit that runs the language's rules at each cursor, as a job if there are many.
fn apply_indenting(
    editor: &mut Editor,
    plan: impl FnOnce(&Text, &Selections) -> Edit + Send + 'static,
) {
    if editor.selections().all().len() > FEW_CURSORS {
        editor.apply_as_job(plan);
    } else {
        editor.apply(plan(editor.text(), editor.selections()));
    }
}

fn new_line(editor: &mut Editor) {
    let (buffer, line_break) = (editor.buffer(), editor.ending().in_text());
    if !buffer.editing.auto_indent {
        let edit = Edit::each(editor.selections(), |selection| {
            (selection.range(), line_break)
        });
        return editor.apply(edit.grouped(Grouping::Blank));
    }
    let (language, unit) = (buffer.language.clone(), buffer.indent);
    apply_indenting(editor, move |text, selections| {
        // How far before the end of its new text each cursor stays.
        let mut tails = Vec::new();
        let mut indenter = Indenter::new(text, language.as_ref(), unit);
        let edit = Edit::each(selections, |selection| {
            let enter = indenter.on_enter(selection.start());
            let tail = enter
                .closer_indent
                .map(|indent| format!("{line_break}{indent}"))
                .unwrap_or_default();
            let range = with_blanks(text, selection.range());
            tails.push((range.end, tail.len()));
            (range, format!("{line_break}{}{tail}", enter.indent))
        });
        let mut mapper = edit.change.shape().mapper();
        let cursors = tails
            .iter()
            .map(|&(end, tail)| {
                Selection::cursor(mapper.map(end, Bias::After).saturating_sub(tail))
            })
            .collect();
        Edit {
            place: Place::At(cursors),
            ..edit
        }
        .grouped(Grouping::Blank)
    });
}

/// What a line break replaces: the blanks that would start the new line, and those that would be all of the old.
fn with_blanks(text: &Text, range: Range<usize>) -> Range<usize> {
    let indentation = words::indentation(text, text.line_of(range.start));
    let end = words::blanks_from(text, range.end).end;
    match range.start {
        start if start < indentation.end => range,
        start if start == indentation.end => indentation.start..end,
        start => start..end,
    }
}

fn tab(editor: &mut Editor) {
    if snippets::next_stop(editor) || snippets::expand(editor) {
        return;
    }
    let text = editor.text();
    let unit = editor.buffer().indent;
    if editor
        .selections()
        .all()
        .iter()
        .any(|selection| text.line_of(selection.start()) != text.line_of(selection.end()))
    {
        return lines::indent(editor);
    }
    let edit = Edit::each(editor.selections(), |selection| {
        let before = text
            .line_start(text.line_of(selection.start()))
            .max(selection.start().saturating_sub(4096))..selection.start();
        let column = measure::width(&text.slice(before.clone()), unit.tab_width);
        let spaces = unit.next_stop(column) - column;
        if unit.is_mixed() && text.slice(before.clone()).trim().is_empty() {
            return (before.start..selection.end(), unit.fill(column + spaces));
        }
        (
            selection.range(),
            if unit.tabs {
                "\t".to_owned()
            } else {
                " ".repeat(spaces)
            },
        )
    });
    editor.apply(edit.grouped(Grouping::Blank));
}

/// Inside an indentation of spaces, goes back to the last stop.
fn delete_left(editor: &mut Editor) {
    let unit = editor.buffer().indent;
    let stop = if editor.focus() == Focus::Buffer && !unit.tabs {
        unit.width
    } else {
        1
    };
    delete(editor, |text, at| {
        let indentation = words::indentation(text, text.line_of(at));
        let in_spaces = indentation.start < at
            && at <= indentation.end
            && !text.slice(indentation.start..at).contains('\t');
        if in_spaces {
            at - ((at - indentation.start - 1) % stop + 1)
        } else {
            text.previous_boundary(at)
        }
    });
}

/// Deletes each selection, or from each cursor to where `target` says.
fn delete(editor: &mut Editor, target: impl Fn(&Text, usize) -> usize) {
    let text = editor.text();
    let plain = editor.selections().all().iter().all(Selection::is_empty);
    let edit = Edit::each(editor.selections(), |selection| {
        (
            if plain {
                Selection::new(selection.head, target(text, selection.head))
            } else {
                selection
            }
            .range(),
            "",
        )
    });
    editor.apply(edit.grouped(if plain {
        Grouping::Deleting
    } else {
        Grouping::Alone
    }));
}

/// Changes each selection, or the word at each cursor.
fn change_case(editor: &mut Editor, convert: fn(&str) -> String) {
    editor.apply_planned(0, move |text, selections| {
        let (mut done, mut starts) = (0, Vec::new());
        let edit = Edit::each(selections, |selection| {
            let range = if selection.is_empty() {
                words::around(text, selection.head)
            } else {
                selection.range()
            };
            let range = range.start.max(done)..range.end.max(done);
            done = range.end;
            starts.push(range.start);
            (range.clone(), convert(&text.slice(range)))
        });
        // A cursor inside a word stays where it is in the word.
        let mut mapper = edit.change.shape().mapper();
        let placed = selections
            .all()
            .iter()
            .zip(starts)
            .map(|(selection, start)| {
                let moved = mapper.map(start, Bias::Before);
                match selection.is_empty() {
                    true => Selection::cursor(moved + selection.head.saturating_sub(start)),
                    false => selection
                        .with_range(moved..mapper.map(selection.end().max(start), Bias::Before)),
                }
            });
        Edit {
            place: Place::At(placed.collect()),
            ..edit
        }
    });
}

fn title_case(text: &str) -> String {
    let mut titled = String::with_capacity(text.len());
    let mut in_word = false;
    for grapheme in measure::graphemes(text) {
        titled += &if in_word {
            grapheme.to_lowercase()
        } else {
            grapheme.to_uppercase()
        };
        in_word = grapheme.starts_with(char::is_alphanumeric)
            || (in_word && matches!(grapheme, "'" | "’"));
    }
    titled
}
