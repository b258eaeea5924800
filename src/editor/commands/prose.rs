//! Filling paragraphs, and adding to numbers.

use super::line_edits::Merging;
use super::lines::lines_of;
use super::table::{Command, command};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::edit::{Edit, Placement};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::Buffer;
use crate::text::fill::Filler;
use crate::text::{Bias, Change, Direction, LineSpan, Selection, number};

/// Where no `max_line_length` is set, lines are filled to fit a terminal of 80 columns.
const USUAL_WIDTH: usize = 79;

pub const COMMANDS: &[Command] = &[
    command(
        "fill-paragraph",
        Buffer,
        "Wrap the paragraph, or the selected lines, to the line length",
        fill,
    ),
    command(
        "increment",
        Buffer,
        "Add 1 to the number at or after the cursor",
        |context, action| add(context, action, Direction::Forward),
    )
    .with_count(),
    command(
        "decrement",
        Buffer,
        "Subtract 1 from the number at or after the cursor",
        |context, action| add(context, action, Direction::Backward),
    )
    .with_count(),
];

/// What fills the paragraphs of the active document.
pub fn filler(context: &Context) -> Filler {
    let document = context.document();
    let comment_marks = document.language().map(|language| {
        let line = language.line_comment().map(str::trim);
        let has_stars = language
            .block_comment()
            .is_some_and(|(open, _)| open.trim() == "/*");
        let stars = has_stars.then_some(["/*", "*"]).into_iter().flatten();
        line.into_iter().chain(stars).map(str::to_owned).collect()
    });
    Filler {
        text: document.text().clone(),
        width: document.editing().max_line_length.unwrap_or(USUAL_WIDTH),
        tab_width: document.indent().tab_width,
        ending: context.line_ending(),
        comment_marks,
    }
}

fn fill(context: &mut Context, _: &Action) -> CommandResult {
    let filler = filler(context);
    let lines = lines_of(context);
    // A paragraph may be the whole text.
    context.edit_weighed(lines.text.len(), move |_, selections| {
        let mut spans = lines.spans(Merging::Overlapping);
        if selections.are_cursors() {
            let whole = |span: LineSpan| filler.paragraph_at(span.first);
            spans = spans.into_iter().map(whole).collect();
            spans.dedup();
        }
        let mut change = Change::default();
        for span in spans {
            filler.fill(span, &mut change);
        }
        Edit::of(change)
    })
}

/// Each cursor ends up behind its number. A selection changes the first number in it.
fn add(context: &mut Context, action: &Action, direction: Direction) -> CommandResult {
    let amount = direction.signed(action.times()) as i128;
    let before = context.workspace.snapshot();
    let text = &before.text;
    let mut change = Change::default();
    let mut ends: Vec<usize> = Vec::new();
    let mut changed_to = 0;
    for selection in before.selections.all() {
        let within = if selection.is_empty() {
            text.line_range(text.line_of(selection.head))
        } else {
            selection.range()
        };
        let content = text.slice(within.clone());
        // A cursor right behind a number is at that number.
        let cursor = selection.start() - within.start;
        let follows_digit = content[..cursor].ends_with(|ch: char| ch.is_ascii_hexdigit());
        let sum = number::add(&content, cursor - usize::from(follows_digit), amount);
        ends.push(
            sum.as_ref()
                .map_or(selection.head, |sum| within.start + sum.range.end),
        );
        // Two cursors may be at one number.
        if let Some(sum) = sum.filter(|sum| within.start + sum.range.start >= changed_to) {
            changed_to = within.start + sum.range.end;
            change.replace(within.start + sum.range.start..changed_to, &sum.text);
        }
    }
    if change.is_empty() {
        return Err(CommandError::NoNumber);
    }
    let cursor = |&end: &usize| Selection::cursor(change.shape().map(end, Bias::Before));
    let placement = Placement::At(ends.iter().map(cursor).collect());
    context.edit(|_, _| Edit::new(change, placement))
}
