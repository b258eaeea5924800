//! The commands on what differs from git's index. Each compares the text afresh, so that none acts on
//! marks that are out of date.

use super::table::{Command, command};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::document::marked_lines;
use crate::editor::edit::{Edit, Placement};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::Buffer;
use crate::file::{Hunk, bytes_of};
use crate::text::{Bias, Change, Direction, Line, Position, Selection, Text, counted};

/// The pop-up shows so many old lines, and so much of each.
const MAX_SHOWN_LINES: usize = 10;
const MAX_SHOWN_BYTES: usize = 200;

pub const COMMANDS: &[Command] = &[
    command(
        "next-change",
        Buffer,
        "Go to the next lines that differ from git's index",
        |context, _| step(context, Direction::Forward),
    ),
    command(
        "previous-change",
        Buffer,
        "Go to the previous lines that differ from git's index",
        |context, _| step(context, Direction::Backward),
    ),
    command(
        "show-change",
        Buffer,
        "Show these lines as they are in git's index",
        show,
    ),
    command(
        "revert-change",
        Buffer,
        "Change these lines back to those in git's index",
        revert,
    ),
];

/// Runs `then` with the text in the index, and the hunks by which the active document differs from it.
fn with_hunks(
    context: &mut Context,
    then: impl FnOnce(&mut Context, &Text, &[Hunk]) -> CommandResult + 'static,
) -> CommandResult {
    context.run_job(
        "Comparing",
        context.document().comparer(),
        |context, compared| {
            let compared = compared.ok_or(CommandError::NotTracked)?;
            let staged = compared.staged().ok_or(CommandError::NotTracked)?;
            then(context, staged, &compared.hunks)
        },
    )
}

fn step(context: &mut Context, direction: Direction) -> CommandResult {
    with_hunks(context, move |context, _, hunks| {
        let last = hunks.len().checked_sub(1).ok_or(CommandError::NoChanges)?;
        let text = context.document().text();
        let here = text.line_of(context.workspace.view().cursor());
        let lines = |hunk: &Hunk| marked_lines(hunk, text);
        let mut all = hunks.iter();
        let index = match direction {
            Direction::Forward => all.position(|hunk| lines(hunk).first > here).unwrap_or(0),
            Direction::Backward => all
                .rposition(|hunk| lines(hunk).last < here)
                .unwrap_or(last),
        };
        let position = Position::start_of(lines(&hunks[index]).first);
        context.workspace.remember_jump();
        context.workspace.go_to(position);
        context
            .messages
            .inform(format!("Change {} of {}", index + 1, hunks.len()));
        Ok(())
    })
}

/// The hunks that a cursor is on, or that a selection reaches into.
fn selected<'a>(context: &Context, hunks: &'a [Hunk]) -> Result<Vec<&'a Hunk>, CommandError> {
    let text = context.document().text();
    let selections = context.workspace.selections();
    let is_selected = |hunk: &&Hunk| {
        let lines = marked_lines(hunk, text);
        let range = text.range_of_lines(lines);
        selections.touching(range).iter().any(|selection| {
            let touched = text.lines_of(selection.range());
            // After the last line break, the cursor stands where lines have been removed from the end.
            touched.first.min(text.bottom_line()) <= lines.last && lines.first <= touched.last
        })
    };
    let selected: Vec<&Hunk> = hunks.iter().filter(is_selected).collect();
    if selected.is_empty() {
        return Err(CommandError::NoChangeHere);
    }
    Ok(selected)
}

fn show(context: &mut Context, _: &Action) -> CommandResult {
    with_hunks(context, |context, staged, hunks| {
        let Hunk { old, new } = selected(context, hunks)?[0];
        let removed = old.end.0 - old.start.0;
        let shown = |line| {
            let range = staged.line_range(Line(line));
            let end = range.end.min(range.start + MAX_SHOWN_BYTES);
            format!("- {}", staged.slice(range.start..end))
        };
        let old_lines = (old.start.0..old.end.0).take(MAX_SHOWN_LINES);
        let mut lines: Vec<String> = old_lines.map(shown).collect();
        if removed > MAX_SHOWN_LINES {
            lines.push(format!("… and {} more", removed - MAX_SHOWN_LINES));
        }
        context.messages.pop_up(lines);
        let added = counted(new.end.0 - new.start.0, "line");
        context
            .messages
            .inform(format!("{added} added, {removed} removed"));
        Ok(())
    })
}

fn revert(context: &mut Context, _: &Action) -> CommandResult {
    context.check_writable()?;
    with_hunks(context, |context, staged, hunks| {
        let before = context.workspace.snapshot();
        let format = context.document().format();
        let mut change = Change::default();
        for hunk in selected(context, hunks)? {
            let old = staged.slice(bytes_of(staged, &hunk.old));
            // Git may have converted the line endings. A text that mixes them gets back the very bytes.
            let old = if format.mixed {
                old.as_ref().into()
            } else {
                format.ending.restyle(&old)
            };
            change.replace(bytes_of(&before.text, &hunk.new), &old);
        }
        let cursor = change
            .shape()
            .map(before.selections.primary().start(), Bias::Before);
        let edit = Edit::new(change, Placement::At(vec![Selection::cursor(cursor)]));
        context.commit_to_document(edit.prepare(&before))
    })
}
