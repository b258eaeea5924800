//! The keys of insert and replace mode that vi treats in its own way.
//!
//! With several cursors, a selection or a snippet, and for a language with rules of indentation, the
//! usual commands do the work.

use std::ops::Range;

use lariat_engine::Cancel;
use strum::{EnumString, VariantNames};

use super::change::{self, Rest};
use super::insert::{self, note_typing, with_insertion};
use super::{INSERT_LINE_BREAK, INSERT_TAB, edits, registers, variant};
use crate::config::Action;
use crate::editor::commands::block::spaces;
use crate::editor::commands::page::Page;
use crate::editor::commands::{completing, pairs, typing};
use crate::editor::context::Context;
use crate::editor::edit::{Edit, LineRule, Placement};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Focus;
use crate::editor::input::{CANCEL, INSERT_TEXT, Mode, OVERTYPE};
use crate::editor::playback::Cue;
use crate::text::motions::{Walker, word};
use crate::text::{Change, Column, Direction, LineEnding, Selection, Text, words};

fn is_plain(context: &Context) -> bool {
    context.workspace.selections().is_lone_cursor() && !context.workspace.has_snippet()
}

fn is_replacing(context: &Context) -> bool {
    context.focus() == Focus::Buffer && context.input.mode() == Some(Mode::Replace)
}

/// Puts a text in place of a range, with the cursor behind it.
fn replace(context: &mut Context, range: Range<usize>, text: &str) -> CommandResult {
    let cursor = Selection::cursor(range.start + text.len());
    let edit = Edit::new(Change::single(range, text), Placement::At(vec![cursor]));
    let mut transaction = edit.prepare(&context.workspace.snapshot());
    transaction.line_rule = LineRule::Joined;
    context.commit_to_document(transaction)
}

fn forget_indent(context: &mut Context) {
    with_insertion(context, |insertion| insertion.has_bare_indent = false);
}

fn forget_space(context: &mut Context) {
    with_insertion(context, |insertion| insertion.has_typed_space = false);
}

/// Comes before `insert-text`.
pub fn note_text(context: &mut Context, action: &Action, text: &str) -> CommandResult {
    note_typing(context, action, text)?;
    forget_indent(context);
    Ok(())
}

pub fn overtype(context: &mut Context, action: &Action) -> CommandResult {
    let text = action.argument.as_deref().unwrap_or_default();
    note_text(context, action, text)?;
    text.chars()
        .try_for_each(|ch| write_over(context, &ch.to_string()))
}

/// Backspace brings back what was there, in as many steps as the text has characters.
fn write_over(context: &mut Context, text: &str) -> CommandResult {
    let page = Page::of(context);
    let cursor = change::cursor(context);
    let old = cursor..page.after(cursor);
    with_insertion(context, |insertion| {
        insertion
            .replaced
            .push(page.text.slice(old.clone()).into_owned());
        insertion
            .replaced
            .extend(text.chars().skip(1).map(|_| String::new()));
    });
    replace(context, old, text)
}

pub fn line_break(context: &mut Context, action: &Action) -> CommandResult {
    if let Some(result) = completing::accept(context) {
        return result;
    }
    note_typing(context, action, "\n")?;
    forget_space(context);
    with_insertion(context, |insertion| insertion.replaced.clear());
    let has_rules = context
        .document()
        .language()
        .is_some_and(|language| language.has_indent_rules());
    if is_plain(context) && !has_rules && pairs::in_force(context).is_empty() {
        break_plain_line(context)?;
    } else {
        typing::new_line(context, action)?;
    }
    insert::note_indented(context);
    Ok(())
}

/// The new line is indented as the old one is before the cursor.
pub fn break_plain_line(context: &mut Context) -> CommandResult {
    let page = Page::of(context);
    let cursor = change::cursor(context);
    if !context.document().editing().auto_indent {
        return replace(context, cursor..cursor, page.line_break());
    }
    let blanks = words::indentation(&page.text, page.text.line_of(cursor));
    let indent = page.unit.fill(page.column(blanks.end.min(cursor)));
    let is_bare = context
        .modal
        .insertion
        .as_ref()
        .is_some_and(|it| it.has_bare_indent);
    let start = if is_bare && cursor <= blanks.end {
        blanks.start
    } else {
        cursor
    };
    let end = words::blanks_from(&page.text, cursor).end;
    replace(
        context,
        start..end,
        &(page.line_break().to_owned() + &indent),
    )
}

pub fn tab(context: &mut Context, action: &Action) -> CommandResult {
    if let Some(result) = completing::accept(context) {
        return result;
    }
    note_text(context, action, "\t")?;
    forget_space(context);
    if !is_replacing(context) {
        return typing::tab(context, action);
    }
    let page = Page::of(context);
    let column = page.column(change::cursor(context));
    let blanks = if page.unit.tabs {
        "\t".to_owned()
    } else {
        spaces(page.unit.next_stop(column) - column)
    };
    write_over(context, &blanks)
}

#[derive(Clone, Copy, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Erased {
    Character,
    Word,
    Line,
    NextCharacter,
}

/// In an input field too. Erasing in an empty command line or search line closes it.
pub fn erase(context: &mut Context, action: &Action) -> CommandResult {
    let erased: Erased = variant(action)?;
    if let Some(field) = context.field() {
        if field.is_empty() && erased == Erased::Character && super::is_in_line(context) {
            context.input.forget_running_action();
            context.input.run_next(Action::new(CANCEL));
            return Ok(());
        }
        return erase_as_usual(context, action, erased);
    }
    let cursor = change::cursor(context);
    if !is_plain(context) {
        note_typing(context, action, "")?;
        return erase_as_usual(context, action, erased);
    }
    let page = Page::of(context);
    let range = match erased {
        Erased::NextCharacter => cursor..page.in_text(page.text.next_boundary(cursor)).max(cursor),
        _ if page.is_line_start(cursor) => page.text.previous_boundary(cursor)..cursor,
        _ => start_of_erased(context, erased)..cursor,
    };
    // This is no failure, which would end a macro or a repeat in the middle of its typing.
    if range.is_empty() {
        return Ok(());
    }
    note_typing(context, action, "")?;
    if is_replacing(context) && erased != Erased::NextCharacter {
        return restore(context, range);
    }
    if erased == Erased::Character && !page.is_line_start(cursor) && erase_level(context)? {
        return Ok(());
    }
    if range.start <= page.text.line_start(page.line_of(cursor)) + 1 {
        forget_indent(context);
    }
    let joins_lines = page.is_line_end(range.start);
    if erased == Erased::Character
        && !joins_lines
        && range.len() == 1
        && !words::blanks_from(&page.text, range.start).contains(&range.start)
    {
        // It knows of pairs, and of the pop-up of completions.
        return typing::delete_left(context, action);
    }
    let place = edits::line_after_joint(&page, range.start, range.end);
    replace(context, range, "")?;
    if joins_lines {
        change::with_marks(context, |marks, text| marks.place_change(text, place));
    }
    Ok(())
}

fn erase_as_usual(context: &mut Context, action: &Action, erased: Erased) -> CommandResult {
    match erased {
        Erased::Character => typing::delete_left(context, action),
        Erased::Word => typing::delete(context, words::previous_start),
        Erased::Line => typing::delete(context, |text, at| text.line_start(text.line_of(at))),
        Erased::NextCharacter => typing::delete(context, Text::next_boundary),
    }
}

/// A word or a line is erased only as far as the start of the typing, and then the indentation.
fn start_of_erased(context: &Context, erased: Erased) -> usize {
    let page = Page::of(context);
    let cursor = change::cursor(context);
    let blanks = words::indentation(&page.text, page.text.line_of(cursor));
    let start = match erased {
        Erased::Word => word::start_before(Walker::new(&page.text, 0, &Cancel::new()).to(cursor)),
        Erased::Line if blanks.end < cursor && context.document().editing().auto_indent => {
            blanks.end
        }
        Erased::Line => blanks.start,
        Erased::Character | Erased::NextCharacter => return page.before(cursor),
    };
    let insertion = context.modal.insertion.as_ref().filter(|it| !it.has_moved);
    let typed_from = insertion.map(|insertion| insertion.start.get());
    typed_from
        .filter(|from| (start..cursor).contains(from))
        .unwrap_or(start)
}

/// Where levels are made of spaces, Backspace after blanks goes back to the previous level. Says
/// whether it did.
fn erase_level(context: &mut Context) -> Result<bool, CommandError> {
    let page = Page::of(context);
    let cursor = change::cursor(context);
    let has_typed_space = context
        .modal
        .insertion
        .as_ref()
        .is_some_and(|it| it.has_typed_space);
    let applies = match page.text.byte(cursor - 1) {
        Some(b'\t') => true,
        Some(b' ') => !has_typed_space,
        _ => false,
    };
    if !applies || (page.unit.tabs && !page.unit.is_mixed()) {
        return Ok(false);
    }
    forget_space(context);
    let goal = page.unit.previous_stop(page.column(cursor));
    let mut start = cursor;
    while page.column(start) > goal && matches!(page.text.byte(start - 1), Some(b' ' | b'\t')) {
        start -= 1;
    }
    if goal <= 1 {
        forget_indent(context);
    }
    replace(
        context,
        start..cursor,
        &spaces(goal.saturating_sub(page.column(start))),
    )?;
    Ok(true)
}

/// In replace mode, erasing brings back what was typed over. Before that, it only moves the cursor.
fn restore(context: &mut Context, range: Range<usize>) -> CommandResult {
    let text = context.document().text().clone();
    let mut cursor = range.end;
    while cursor > range.start {
        let before = text.previous_boundary(cursor);
        if let Some(Some(old)) = with_insertion(context, |insertion| insertion.replaced.pop()) {
            replace(context, before..cursor, &old)?;
        }
        cursor = before;
    }
    change::rest_at(context, Rest::At(range.start));
    Ok(())
}

/// Moves the cursor's line to the next level of indentation. After a typed `0`, it removes all of it.
pub fn shift_line(context: &mut Context, action: &Action, direction: Direction) -> CommandResult {
    let ends_in_zero = |typed: &Action| typed.argument.as_deref() == Some("0");
    let typed = context
        .modal
        .insertion
        .as_ref()
        .and_then(|it| it.typed.last());
    let removes_all = direction == Direction::Backward && typed.is_some_and(ends_in_zero);
    note_typing(context, action, "")?;
    forget_space(context);
    if removes_all {
        let cursor = change::cursor(context);
        replace(context, cursor.saturating_sub(1)..cursor, "")?;
    }
    let page = Page::of(context);
    let cursor = change::cursor(context);
    let line = page.text.line_of(cursor);
    let blanks = words::indentation(&page.text, line);
    let old = page.indent_width(line);
    let new = match direction {
        _ if removes_all => 0,
        Direction::Backward => page.unit.previous_stop(old),
        Direction::Forward => page.unit.next_stop(old),
    };
    let mut change = Change::default();
    edits::set_indent(&page, line, new, &mut change);
    let after = page.with_text(page.text.apply(&change));
    // The cursor keeps its distance from the line's text.
    let carried = |offset: usize| match offset.checked_sub(blanks.end) {
        Some(distance) => words::indentation(&after.text, line).end + distance,
        None => after.offset_at(
            line,
            Column((page.column(offset) + new).saturating_sub(old)),
        ),
    };
    let typed_from = with_insertion(context, |insertion| insertion.start.get());
    let placed = Placement::At(vec![Selection::cursor(carried(cursor))]);
    context.edit(|_, _| Edit::new(change, placed))?;
    if let Some(from) = typed_from.filter(|from| (blanks.start + 1..=cursor).contains(from)) {
        with_insertion(context, |insertion| insertion.start.set(carried(from)));
    }
    if !page.is_line_end(blanks.end) {
        forget_indent(context);
    }
    Ok(())
}

fn typing_command(context: &Context) -> &'static str {
    if is_replacing(context) {
        OVERTYPE
    } else {
        INSERT_TEXT
    }
}

/// The keys that the register `.` stands for, such as a Backspace, as the present mode takes them.
pub fn last_typed(context: &Context) -> Vec<Action> {
    let mut actions = context.modal.last_typed.clone();
    for action in &mut actions {
        if matches!(action.command, INSERT_TEXT | OVERTYPE) {
            action.command = typing_command(context);
        }
    }
    actions
}

/// Types a text, with the keys that its line breaks and tabs stand for.
fn type_out(context: &mut Context, text: &str) -> CommandResult {
    if context.field().is_some() {
        let inline = text.strip_suffix('\n').unwrap_or(text);
        return context.edit(|_, selections| Edit::insert(selections, inline));
    }
    let command = typing_command(context);
    let mut actions = Vec::new();
    for piece in text.split_inclusive(['\n', '\t']) {
        let plain = piece.trim_end_matches(['\n', '\t']);
        actions.extend((!plain.is_empty()).then(|| Action::with_argument(command, plain)));
        actions.extend(
            piece
                .ends_with('\n')
                .then(|| Action::new(INSERT_LINE_BREAK)),
        );
        actions.extend(piece.ends_with('\t').then(|| Action::new(INSERT_TAB)));
    }
    context.play(actions.into_iter().map(Cue::Action))
}

/// In an input field, Ctrl+W stands for the word at the buffer's cursor.
pub fn insert_register(context: &mut Context, action: &Action) -> CommandResult {
    const CTRL_W: char = '\x17';
    match context.input.character_for(action) {
        Some(CTRL_W) if context.field().is_some() => {
            let text = context.document().text();
            let name = word::name_near(Walker::new(text, change::cursor(context), &Cancel::new()));
            let name = name.map(|name| text.slice(name).into_owned());
            type_out(context, &name.unwrap_or_default())
        }
        Some(registers::LAST_INSERTED) if context.field().is_none() => {
            context.play(last_typed(context).into_iter().map(Cue::Action))
        }
        Some(name) => registers::read(context, name, |context, clip| {
            type_out(context, &clip.in_style(LineEnding::Lf))
        }),
        None => Ok(()),
    }
}

/// Types the next key's own character, such as a real tab or an Esc.
pub fn insert_literal(context: &mut Context, action: &Action) -> CommandResult {
    let Some(ch) = context.input.character_for(action) else {
        return Ok(());
    };
    let text = ch.to_string();
    if context.field().is_none() {
        note_text(context, action, &text)?;
    }
    if is_replacing(context) {
        return write_over(context, &text);
    }
    context.edit(|_, selections| Edit::insert(selections, &text))
}

/// Types the character that stands above or below the cursor. A tab stays one.
pub fn copy_neighbour(context: &mut Context, direction: Direction) -> CommandResult {
    let page = Page::of(context);
    let cursor = change::cursor(context);
    let line = page.step_lines(page.line_of(cursor), direction, 1);
    let offset = line.map(|line| page.offset_at(line, Column(page.column(cursor))));
    let Some(offset) = offset.filter(|&offset| !page.is_line_end(offset)) else {
        return Ok(());
    };
    let character = page.text.slice(offset..page.after(offset));
    let action = Action::with_argument(typing_command(context), character);
    context.play([Cue::Action(action)])
}
