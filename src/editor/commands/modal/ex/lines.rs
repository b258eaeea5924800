//! The Ex commands on whole lines.

use super::parse::{take_number, take_range};
use super::{Call, range};
use crate::editor::clipboard::Clip;
use crate::editor::commands::modal::change::{self, Outcome, Rest};
use crate::editor::commands::modal::edits::Joint;
use crate::editor::commands::modal::operators::{self, Order};
use crate::editor::commands::modal::put::{Cursor, Place, Putting, put_nothing};
use crate::editor::commands::modal::region::{Extent, Region};
use crate::editor::commands::modal::{moving, places, registers, small_edits};
use crate::editor::commands::page::Page;
use crate::editor::context::Context;
use crate::editor::error::{CommandError, CommandResult, ViError};
use crate::editor::input::Operator;
use crate::text::{Change, Column, Direction, Line, LineSpan};

/// Takes the name of a register from the start of an argument. A digit would be a count.
fn take_register(text: &mut &str) -> Option<char> {
    let mut chars = text.chars();
    let name = chars
        .next()
        .filter(|&name| registers::is_name(name) && !name.is_ascii_digit())?;
    *text = chars.as_str();
    Some(name)
}

/// The lines of a command whose argument ends in an optional count. That counts from the range's last line.
pub fn counted_lines(context: &Context, call: &Call, rest: &str) -> Result<LineSpan, ViError> {
    let text = context.document().text();
    let lines = call.numbers.lines(text)?;
    let mut rest = rest.trim_start();
    let count = take_number(&mut rest);
    Call::end(rest)?;
    match count {
        None => Ok(lines),
        Some(0) => Err(call.lacks("a count above 0")),
        Some(count) => Ok(LineSpan::new(
            lines.last,
            Line(lines.last.0 + count - 1).min(text.bottom_line()),
        )),
    }
}

fn region_of(context: &Context, lines: LineSpan) -> Region {
    Region {
        start: context.document().text().line_start(lines.first),
        lines,
        extent: Extent::Lines,
    }
}

/// Most commands jump to their first line before they change anything. Undo comes back there.
fn go_to_first(context: &mut Context, lines: LineSpan) {
    moving::note_jump(context);
    change::rest_at(context, Rest::Goal(lines.first, change::goal(context)));
}

/// Goes to another line as some commands do, with the cursor as many bytes into it.
pub fn keep_byte_in(context: &mut Context, line: Line) {
    let text = context.document().text();
    let length = text.line_range(line.min(text.bottom_line())).len();
    let bytes = change::cursor_byte(context).min(length);
    change::rest_at(context, Rest::Byte(line, bytes, change::goal(context)));
}

pub fn delete(context: &mut Context, call: &Call) -> CommandResult {
    let mut rest = call.argument.as_str();
    let register = take_register(&mut rest);
    let lines = counted_lines(context, call, rest)?;
    go_to_first(context, lines);
    let order = Order {
        register,
        goal: None,
        ..Order::new(context, Operator::Delete, region_of(context, lines))
    };
    operators::delete(context, &order, |_| Ok(()))
}

pub fn yank(context: &mut Context, call: &Call) -> CommandResult {
    let mut rest = call.argument.as_str();
    let register = take_register(&mut rest);
    let lines = counted_lines(context, call, rest)?;
    operators::yank(context, region_of(context, lines), register)
}

/// The line before which something goes that is to follow the line of a number.
pub fn line_after(context: &Context, number: usize) -> Result<Line, ViError> {
    let is_in_text = number <= context.document().text().bottom_line().number();
    is_in_text.then_some(Line(number)).ok_or(ViError::BadRange)
}

/// Puts a clip before a line as whole lines, and rests on the line that `choose` picks of them.
pub fn put_lines(
    context: &mut Context,
    clip: Clip,
    line: Line,
    choose: impl FnOnce(LineSpan) -> Rest + Send + 'static,
) -> CommandResult {
    change::edit(context, clip.bytes(), move |page| {
        let putting = Putting {
            clip,
            place: Place::BeforeLine(line),
            times: 1,
            cursor: Cursor::OnText,
        };
        let outcome = putting.plan(page)?;
        let count = outcome.change.inserted().matches('\n').count();
        let rest = choose(LineSpan::new(line, Line(line.0 + count - 1)));
        Ok(Outcome { rest, ..outcome })
    })
}

pub fn put(context: &mut Context, call: &Call) -> CommandResult {
    let mut chars = call.argument.chars();
    let name = chars.next().unwrap_or(registers::UNNAMED);
    if name == '=' {
        return Err(ViError::Unsupported("The register =".to_owned()).into());
    }
    Call::end(chars.as_str())?;
    let line = line_after(context, call.numbers.last)?;
    keep_byte_in(context, Line::numbered(call.numbers.last));
    let line = if call.is_forced {
        line.previous().unwrap_or(line)
    } else {
        line
    };
    registers::read(context, name, move |context, clip| {
        if clip.is_nothing() {
            return put_nothing(context, name);
        }
        put_lines(context, clip, line, |lines| Rest::FirstNonBlank(lines.last))
    })
}

/// Calls `then` with a command's lines, and the line before which its argument says that they go.
fn with_target(
    context: &mut Context,
    call: &Call,
    then: fn(&mut Context, LineSpan, Line) -> CommandResult,
) -> CommandResult {
    let lines = call.numbers.lines(context.document().text())?;
    let mut rest = call.argument.as_str();
    let target = take_range(&mut rest, context.search.form().options().flavor)?;
    Call::end(rest)?;
    if target.is_empty() {
        return Err(call.lacks("a line to put them after").into());
    }
    range::resolve(context, &target, move |context, target| {
        then(context, lines, line_after(context, target.last)?)
    })
}

pub fn copy(context: &mut Context, call: &Call) -> CommandResult {
    with_target(context, call, |context, lines, target| {
        let page = Page::of(context);
        let goal = change::goal(context);
        let bytes = page.range(lines).len();
        let take = move || page.clip_of_lines(lines);
        context.run_weighed("Copying", bytes, take, move |context, clip| {
            put_lines(context, clip, target, move |copies| {
                Rest::Goal(copies.last, goal)
            })
        })
    })
}

pub fn move_lines(context: &mut Context, call: &Call) -> CommandResult {
    with_target(context, call, |context, lines, target| {
        let goal = change::goal(context);
        if lines.first < target && target <= lines.last {
            return Err(ViError::MoveIntoItself.into());
        }
        if target == lines.first || target == lines.last.next() {
            change::rest_at(context, Rest::Goal(lines.last, goal));
            return Ok(());
        }
        let page = Page::of(context);
        let first = if target < lines.first {
            target
        } else {
            Line(target.0 - lines.count())
        };
        change::edit(context, page.range(lines).len(), move |page| {
            Ok(moved(page, lines, target, first, goal))
        })
    })
}

/// `first` is the line that the first of them will be.
fn moved(page: &Page, lines: LineSpan, target: Line, first: Line, goal: Column) -> Outcome {
    let old = page.range(lines);
    let content = page.text.slice(old.clone());
    let at = page.text.line_start(target);
    let start = if at < old.start { at } else { at - old.len() };
    let bounds = [
        start,
        start + (page.text.line_start(lines.last) - old.start),
    ];
    let mut change = Change::default();
    if at < old.start {
        change.insert(at, &content);
        change.replace(old, "");
    } else {
        change.replace(old, "");
        change.insert(at, &content);
    }
    Outcome {
        bounds: Some(bounds),
        ..Outcome::new(change, Rest::Goal(Line(first.0 + lines.count() - 1), goal))
    }
}

pub fn join(context: &mut Context, call: &Call) -> CommandResult {
    let mut lines = counted_lines(context, call, &call.argument)?;
    let unjoined = Rest::Byte(
        lines.first,
        change::cursor_byte(context),
        change::goal(context),
    );
    keep_byte_in(context, lines.first);
    if lines.count() == 1 {
        let has_end = call.numbers.written + usize::from(!call.argument.is_empty()) >= 2;
        if has_end {
            change::rest_at(context, unjoined);
            return Ok(());
        }
        if lines.last == context.document().text().bottom_line() {
            change::rest_at(context, unjoined);
            return Err(CommandError::CannotMove);
        }
        lines.last = lines.last.next();
    }
    let joint = if call.is_forced {
        Joint::Nothing
    } else {
        Joint::Space
    };
    small_edits::join_lines(
        context,
        lines,
        joint,
        Some(Rest::FirstNonBlank(lines.first)),
    )
}

/// Each further `>` or `<` is one more level.
pub fn shift(context: &mut Context, call: &Call, direction: Direction) -> CommandResult {
    let rest = call.argument.trim_start_matches(call.name);
    let levels = 1 + call.argument.len() - rest.len();
    let lines = counted_lines(context, call, rest)?;
    go_to_first(context, lines);
    let goal = change::goal(context);
    let page = Page::of(context);
    let own = page.on_character(change::cursor(context)) - page.text.line_start(lines.first);
    // As in Vim, the cursor is as far into the last line as the last indentation that changed is long.
    // An empty line after that one takes it to the start.
    let rest = move |page: &Page, change: &Change| {
        let (changed, bytes) = match change.edits().last() {
            Some((edit, indentation)) => (page.line_of(edit.old.start), indentation.len()),
            None => (lines.first, own),
        };
        let mut passed = changed.through(lines.last);
        let has_empty_line = passed.any(|line| page.text.line_range(line).is_empty());
        Rest::Byte(lines.last, if has_empty_line { 0 } else { bytes }, goal)
    };
    operators::shift_then_rest(context, region_of(context, lines), direction, levels, rest)
}

pub fn mark(context: &mut Context, call: &Call) -> CommandResult {
    let name = call.argument.trim().parse().map_err(|_| ViError::BadMark)?;
    let page = Page::of(context);
    let line = call.numbers.lines(&page.text)?.last;
    places::set_mark_at(context, name, page.first_non_blank(line))
}

/// The lines are on the screen already, so it only goes to the last of them.
pub fn print(context: &mut Context, call: &Call) -> CommandResult {
    let line = call.numbers.lines(context.document().text())?.last;
    change::rest_at(context, Rest::Goal(line, change::goal(context)));
    Ok(())
}

pub fn tell_number(context: &mut Context, call: &Call) -> CommandResult {
    let line = call.numbers.lines_or_all(context.document().text())?.last;
    context.messages.inform(line.number().to_string());
    Ok(())
}
