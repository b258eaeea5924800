//! Bookmarks: lines that the user marks, by hand or by a search, to come back to.

use super::search::with_matches;
use super::table::{Command, command};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::Item;
use crate::editor::document::{Document, Mark, Marks, offsets_of};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::{Buffer, Page};
use crate::editor::view::Reveal;
use crate::search::{Finder, Regions, Subject};
use crate::text::{Direction, Line, Position, Primary, Progress, Selections, counted, words};

/// Each is moved at every edit.
const MAX_BOOKMARKS: usize = if cfg!(test) { 50 } else { 100_000 };
/// So much of a line stands for it in the list.
const EXCERPT_BYTES: usize = 200;

pub const COMMANDS: &[Command] = &[
    command(
        "toggle-bookmark",
        Buffer,
        "Bookmark this line, or remove its bookmark",
        toggle,
    ),
    command(
        "next-bookmark",
        Buffer,
        "Go to the next bookmark",
        |context, _| step(context, Direction::Forward),
    ),
    command(
        "previous-bookmark",
        Buffer,
        "Go to the previous bookmark",
        |context, _| step(context, Direction::Backward),
    ),
    command(
        "list-bookmarks",
        Buffer,
        "Choose among the bookmarks of all buffers",
        list,
    ),
    command(
        "bookmark-matches",
        Page,
        "Bookmark each line that has a match",
        bookmark_matches,
    ),
    command(
        "select-bookmarks",
        Buffer,
        "Select the bookmarked lines",
        select,
    ),
    command(
        "clear-bookmarks",
        Buffer,
        "Remove this buffer's bookmarks",
        clear,
    ),
];

fn bookmarked_lines(document: &Document) -> Vec<Line> {
    document.marks().bookmarks.borrow().lines(document.text())
}

fn is_bookmarked(document: &Document, line: Line) -> bool {
    let bookmarks = document.marks().bookmarks.borrow();
    !bookmarks
        .within(offsets_of(document.text(), line))
        .is_empty()
}

/// Bookmarks those of some lines that have no bookmark yet.
pub fn add(document: &mut Document, mut lines: Vec<Line>) -> CommandResult {
    lines.retain(|&line| !is_bookmarked(document, line));
    if document.marks().bookmarks.borrow().all().len() + lines.len() > MAX_BOOKMARKS {
        return Err(CommandError::TooMany {
            limit: MAX_BOOKMARKS,
            things: "bookmarks",
        });
    }
    let text = document.text().clone();
    let marks = lines.into_iter().map(|line| Mark {
        offset: text.line_start(line),
        value: (),
    });
    document.marks_mut().bookmarks.update(|all| all.add(marks));
    Ok(())
}

/// With several cursors, it removes bookmarks only if each of their lines has one.
fn toggle(context: &mut Context, _: &Action) -> CommandResult {
    let selections = context.workspace.selections();
    let document = context.workspace.document_mut();
    let text = document.text();
    let cursors = selections.all().iter();
    let mut lines: Vec<Line> = cursors.map(|cursor| text.line_of(cursor.head)).collect();
    lines.dedup();
    if !lines.iter().all(|&line| is_bookmarked(document, line)) {
        return add(document, lines);
    }
    let ranges: Vec<_> = lines.iter().map(|&line| offsets_of(text, line)).collect();
    document
        .marks_mut()
        .bookmarks
        .update(|all| all.remove_within(&ranges));
    Ok(())
}

fn step(context: &mut Context, direction: Direction) -> CommandResult {
    let document = context.document();
    let text = document.text();
    let here = offsets_of(text, text.line_of(context.workspace.view().cursor()));
    let bookmarks = document.marks().bookmarks.borrow();
    let next = bookmarks.beyond(here, direction).map(|mark| mark.offset);
    drop(bookmarks);
    let line = text.line_of(next.ok_or(CommandError::NoBookmarks)?);
    context.workspace.remember_jump();
    context.workspace.go_to(Position::start_of(line));
    Ok(())
}

fn list(context: &mut Context, _: &Action) -> CommandResult {
    let mut options = Vec::new();
    for document in context.workspace.documents() {
        let text = document.text();
        for line in bookmarked_lines(document) {
            let start = words::indentation(text, line).end;
            let excerpt = text.slice(start..text.line_end(line).min(start + EXCERPT_BYTES));
            let place = format!("{}:{}", document.name(), line.number());
            options.push((Item::new(place, excerpt), (document.id(), line)));
        }
    }
    if options.is_empty() {
        return Err(CommandError::NoBookmarks);
    }
    context.pick("Bookmark", options, |context, (id, line)| {
        context.workspace.remember_jump();
        context.workspace.show(id);
        context.workspace.go_to(Position::start_of(line));
        Ok(())
    });
    Ok(())
}

fn bookmark_matches(context: &mut Context, _: &Action) -> CommandResult {
    let gather = |finder: &Finder, subject: &Subject, regions: &Regions, progress: &Progress| {
        let mut lines = Vec::new();
        for region in regions.all() {
            let mut matches = finder.matches(subject, region.clone(), progress.token());
            while lines.len() <= MAX_BOOKMARKS
                && let Some(found) = matches.next()?
            {
                let line = subject.text.line_of(found.start);
                if lines.last() != Some(&line) {
                    lines.push(line);
                }
            }
        }
        Ok(lines)
    };
    with_matches(context, gather, |context, lines| {
        let count = lines.len();
        if count == 0 {
            return Err(CommandError::NoMatches(None));
        }
        add(context.workspace.document_mut(), lines)?;
        let lines = counted(count, "line");
        context.messages.inform(format!("Bookmarked {lines}"));
        Ok(())
    })
}

fn select(context: &mut Context, _: &Action) -> CommandResult {
    let text = context.document().text();
    let lines = bookmarked_lines(context.document());
    if lines.is_empty() {
        return Err(CommandError::NoBookmarks);
    }
    let whole = |line: Line| (text.line_start(line)..text.line_start(line.next())).into();
    let selections = Selections::new(lines.into_iter().map(whole).collect(), Primary::First, text);
    context.workspace.select(selections, Reveal::Far);
    Ok(())
}

fn clear(context: &mut Context, _: &Action) -> CommandResult {
    let marks = context.workspace.document_mut().marks_mut();
    marks.bookmarks.set(Marks::default());
    Ok(())
}
