//! The changes that take no motion: joining lines, replacing characters, swapping their case and
//! adding to numbers. Each acts on the visual area if there is one.

use super::change::{self, Outcome, Rest};
use super::edits::{self, Joint, Progression};
use super::region::{Extent, Region};
use super::visual::{self, LastBreak};
use super::{INSERT_LINE_BREAK, NORMAL_MODE, insert, insert_keys};
use crate::config::Action;
use crate::editor::commands::page::Page;
use crate::editor::context::Context;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::input::INSERT_TEXT;
use crate::text::{Bias, Change, Direction, Line, LineSpan, number};

/// Takes the visual area, if there is one, and makes an action on it what `.` repeats.
fn take_area(context: &mut Context, action: &Action, last_break: LastBreak) -> Option<Region> {
    let (region, size) = visual::take_region(context, last_break)?;
    change::remember(context, Some(size), vec![action.clone()]);
    change::rest_at(context, Rest::At(region.start));
    Some(region)
}

fn edit_region(
    context: &mut Context,
    region: Region,
    plan: impl FnOnce(&Page) -> Outcome + Send + 'static,
) -> CommandResult {
    let bytes = region.bytes(&Page::of(context)).len();
    change::edit(context, bytes, |page| Ok(plan(page)))
}

pub fn join(context: &mut Context, action: &Action, joint: Joint) -> CommandResult {
    let page = Page::of(context);
    let bottom = page.text.bottom_line();
    let area = take_area(context, action, LastBreak::Left);
    let first = page.line_of(change::cursor(context));
    let count = area.map_or(action.times(), |region| region.lines.count());
    if first == bottom && count <= 2 {
        return Err(CommandError::CannotMove);
    }
    let lines = LineSpan::new(first, Line(first.0 + count.max(2) - 1).min(bottom));
    if area.is_none() {
        let mut repeat = action.clone();
        repeat.count = action.count.and(lines.count().try_into().ok());
        change::remember(context, None, vec![repeat]);
    }
    join_lines(context, lines, joint, None)
}

pub fn join_lines(
    context: &mut Context,
    lines: LineSpan,
    joint: Joint,
    rest: Option<Rest>,
) -> CommandResult {
    let bytes = Page::of(context).range(lines).len();
    change::edit(context, bytes, move |page| {
        let joined = edits::join(page, lines, joint);
        let rest = rest.unwrap_or(joined.rest);
        Ok(Outcome { rest, ..joined })
    })
}

/// So many characters from the cursor on, as far as its line has them, and how many those are.
fn characters_ahead(context: &Context, wanted: usize) -> (Region, usize) {
    let text = context.document().text();
    let start = change::cursor(context);
    let line = text.line_of(start);
    let mut count = 0;
    let end = text.walk(start..text.line_end(line), |_, _| {
        count += 1;
        count <= wanted
    });
    let region = Region {
        start,
        lines: LineSpan::new(line, line),
        extent: Extent::Characters(end),
    };
    (region, count.min(wanted))
}

pub fn replace_characters(context: &mut Context, action: &Action) -> CommandResult {
    let Some(ch) = context.input.character_for(action) else {
        return Ok(());
    };
    if let Some(region) = take_area(context, action, LastBreak::Left) {
        return edit_region(context, region, move |page| {
            edits::overwrite(page, region, ch)
        });
    }
    let (region, count) = characters_ahead(context, action.times());
    if count < action.times() {
        return Err(CommandError::CannotMove);
    }
    change::remember(context, None, vec![action.clone()]);
    let typed = ch.to_string();
    insert::remember_typed(
        context,
        vec![Action::with_argument(INSERT_TEXT, ch)],
        &typed,
    );
    if ch == '\t' && !context.document().indent().tabs {
        return replace_with_tabs(context, region, count);
    }
    let replaced = region.bytes(&Page::of(context));
    if matches!(ch, '\r' | '\n') {
        let plan = move |_: &Page| {
            Ok(Outcome::new(
                Change::single(replaced.clone(), ""),
                Rest::At(replaced.start),
            ))
        };
        return change::edit_then(context, 0, plan, |context, _| {
            insert::begin(context)?;
            insert_keys::break_plain_line(context)?;
            insert::note_indented(context);
            insert::leave(context, &Action::new(NORMAL_MODE))?;
            insert::remember_typed(context, vec![Action::new(INSERT_LINE_BREAK)], "\n");
            Ok(())
        });
    }
    edit_region(context, region, move |page| {
        let last = replaced.start + (count - 1) * ch.len_utf8();
        Outcome {
            rest: Rest::At(last),
            ..edits::overwrite(page, region, ch).placed_at(last)
        }
    })
}

/// Where tabs are written as spaces, each reaches the next stop, as it does when typed.
fn replace_with_tabs(context: &mut Context, region: Region, count: usize) -> CommandResult {
    edit_region(context, region, move |page| {
        let column = page.column(region.start);
        let width = page.unit.next_stop(column) - column + (count - 1) * page.unit.width;
        let change = Change::single(region.bytes(page), &" ".repeat(width));
        Outcome::new(change, Rest::At(region.start + width - 1))
    })
}

pub fn swap_case(context: &mut Context, action: &Action) -> CommandResult {
    let (region, count) = characters_ahead(context, action.times());
    if count == 0 {
        return Err(CommandError::CannotMove);
    }
    change::remember(context, None, vec![action.clone()]);
    edit_region(context, region, move |page| {
        let swapped = edits::convert(page, region, edits::swap_case);
        let end = swapped
            .change
            .shape()
            .map(region.bytes(page).end, Bias::After);
        Outcome {
            rest: Rest::At(end),
            bounds: swapped.bounds.filter(|_| !swapped.change.is_empty()),
            ..swapped
        }
    })
}

pub fn add(
    context: &mut Context,
    action: &Action,
    direction: Direction,
    progression: Progression,
) -> CommandResult {
    let amount = direction.signed(action.times()) as i128;
    if let Some(region) = take_area(context, action, LastBreak::Left) {
        return edit_region(context, region, move |page| {
            edits::add(page, region, amount, progression)
        });
    }
    change::remember(context, None, vec![action.clone()]);
    change::begin(context)?;
    let text = context.document().text();
    let cursor = change::cursor(context);
    let line = text.line_range(text.line_of(cursor));
    if line.is_empty() {
        return Ok(());
    }
    let sum = number::add(&text.slice(line.clone()), cursor - line.start, amount);
    let sum = sum.ok_or(CommandError::NoNumber)?;
    let range = line.start + sum.range.start..line.start + sum.range.end;
    let rest = Rest::At(range.start + sum.text.len() - 1);
    change::edit(context, 0, move |_| {
        Ok(Outcome::new(Change::single(range, &sum.text), rest).placed_at(line.start))
    })
}
