//! What the settings and `.editorconfig` ask to be done to a text when it is saved. It is an edit like
//! any other: the buffer shows it, and undo takes it back.

use std::ops::Range;
use std::path::Path;

use crate::config::{Editing, FinalNewline};
use crate::editor::context::Context;
use crate::editor::document::Access;
use crate::editor::edit::{Edit, Placement, Snapshot, Transaction};
use crate::editor::error::CommandResult;
use crate::editor::view::Reveal;
use crate::file;
use crate::text::{Bias, Change, LineEnding, Selection, Text};

/// Tidies the active document for being saved at a path, and then runs `then`.
pub fn tidy_then(
    context: &mut Context,
    path: &Path,
    then: impl FnOnce(&mut Context) -> CommandResult + 'static,
) -> CommandResult {
    let document = context.document();
    let setup = &context.setup;
    let mut editing = *document.editing();
    let mut format = document.format().clone();
    if document.path() != Some(path) {
        editing = setup
            .conventions(
                Some(path),
                setup.languages().detect(Some(path), "").as_ref(),
            )
            .editing;
        // An unnamed text learns only now which conventions are its own. A format that it has been
        // given, or that it came with, stays.
        if document.path().is_none()
            && format == setup.settings().editing(None).format_of_new_file()
        {
            format = editing.format_of_new_file();
        }
    }
    let old_ending = document.format().ending;
    let is_asked_for = editing.trim_trailing_whitespace
        || editing.final_newline != FinalNewline::Keep
        || format != *document.format();
    if !is_asked_for || document.access() == Access::ReadOnly {
        return then(context);
    }
    let before = context.workspace.snapshot();
    let new_ending = format.ending;
    let work = move |_: &_| {
        let tidied = with_cursors_kept(tidy(&before.text, &editing, old_ending), &before);
        if new_ending == old_ending {
            tidied
        } else {
            with_endings(tidied, new_ending)
        }
    };
    context.run_job("Saving", work, move |context, transaction| {
        if !transaction.shape.is_empty() || format != *context.document().format() {
            context
                .workspace
                .commit_to(context.document().id(), &transaction, format)?;
            context
                .workspace
                .select(transaction.selections, Reveal::Stay);
        }
        then(context)
    })
}

/// A cursor at the end of the text stays before the line break that is added there.
fn with_cursors_kept(change: Change, before: &Snapshot) -> Transaction {
    let mut mapper = change.shape().mapper();
    let keep = |selection: &Selection| {
        selection.with_range(
            mapper.map(selection.start(), Bias::Before)..mapper.map(selection.end(), Bias::Before),
        )
    };
    let placed = before.selections.all().iter().map(keep).collect();
    Edit::new(change, Placement::At(placed)).prepare(before)
}

fn with_endings(first: Transaction, ending: LineEnding) -> Transaction {
    let between = Snapshot {
        text: first.text,
        selections: first.selections,
        version: first.base,
    };
    let second = Edit::of(file::convert_endings(&between.text, ending)).prepare(&between);
    Transaction {
        shape: first.shape.then(&second.shape),
        ..second
    }
}

fn tidy(text: &Text, editing: &Editing, ending: LineEnding) -> Change {
    let trims = editing.trim_trailing_whitespace;
    let is_blank = |byte| trims && matches!(byte, b' ' | b'\t');
    // What is removed from the end of the text starts here.
    let end = if editing.final_newline == FinalNewline::Remove {
        run_start(text, text.len(), |byte| {
            is_blank(byte) || matches!(byte, b'\r' | b'\n')
        })
    } else {
        run_start(text, text.len(), is_blank)
    };
    let mut change = Change::default();
    if trims {
        for blanks in blanks_before_breaks(text, end) {
            change.replace(blanks, "");
        }
    }
    let lacks_break = !text.is_line_start(end);
    let adds_break = editing.final_newline == FinalNewline::Add && lacks_break;
    change.replace(
        end..text.len(),
        if adds_break { ending.in_text() } else { "" },
    );
    change
}

/// The runs of spaces and tabs that end the lines before `end`.
fn blanks_before_breaks(text: &Text, end: usize) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut chunk_start = 0;
    for chunk in text.chunks(0..end) {
        for index in memchr::memchr_iter(b'\n', chunk.as_bytes()) {
            // Most lines end in something else, which the chunk alone can tell.
            let before = &chunk[..index];
            if before
                .strip_suffix('\r')
                .unwrap_or(before)
                .ends_with(|ch| !matches!(ch, ' ' | '\t'))
            {
                continue;
            }
            let line_end = text.line_break(chunk_start + index).start;
            runs.push(run_start(text, line_end, |byte| matches!(byte, b' ' | b'\t'))..line_end);
        }
        chunk_start += chunk.len();
    }
    runs
}

/// Where the run of such bytes starts that ends at `end`.
fn run_start(text: &Text, end: usize, belongs: impl Fn(u8) -> bool) -> usize {
    let mut start = end;
    while start > 0 && text.byte(start - 1).is_some_and(&belongs) {
        start -= 1;
    }
    start
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_asked_for_is_tidied() {
        use FinalNewline::{Add, Keep, Remove};
        let long = format!("{} \r\n", "x".repeat(333));
        for (trim_trailing_whitespace, final_newline, before, after) in [
            (true, Keep, "a \t\r\n \n\nb  c ", "a\r\n\n\nb  c"),
            (
                true,
                Keep,
                &long.repeat(40),
                &long.replace(' ', "").repeat(40)[..],
            ),
            (true, Add, "a ", "a\r\n"),
            (true, Add, "a\r\n  ", "a\r\n"),
            (false, Add, "a ", "a \r\n"),
            (false, Add, "", ""),
            (false, Remove, "a \r\n\n", "a "),
            (true, Remove, "a \n \n", "a"),
        ] {
            let editing = Editing {
                trim_trailing_whitespace,
                final_newline,
                ..Editing::default()
            };
            let text = Text::from(before);
            assert_eq!(
                text.apply(&tidy(&text, &editing, LineEnding::CrLf))
                    .to_string(),
                after,
                "{before:?}"
            );
        }
    }
}
