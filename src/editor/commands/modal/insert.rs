//! Entering and leaving insert mode, and keeping account of what is typed in it.

use strum::{EnumString, VariantNames};

use super::change::{self, Outcome, Rest, with_marks};
use super::edits::check_size;
use super::region::Extent;
use super::visual::{self, LastBreak};
use super::{INSERT, INSERT_LINE_BREAK, NORMAL_MODE, registers, variant};
use crate::config::Action;
use crate::editor::clipboard::Clip;
use crate::editor::commands::block::{insert_at, spaces};
use crate::editor::commands::page::{LINE_END, Page};
use crate::editor::context::Context;
use crate::editor::edit::{Edit, Placement};
use crate::editor::error::CommandResult;
use crate::editor::input::{INSERT_TEXT, Mode, PASTE};
use crate::editor::modal::{BlockInsertion, Insertion, Interruption, Marks, Whereabouts};
use crate::editor::playback::Cue;
use crate::editor::view::Reveal;
use crate::syntax::indent::Indenter;
use crate::text::{Change, Column, Direction, LineSpan, Selection, words};

#[derive(Clone, Copy, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Opening {
    Before,
    After,
    FirstNonBlank,
    LineStart,
    LineEnd,
    Above,
    Below,
    LastPlace,
    /// In replace mode.
    Over,
}

/// Starts insert mode at the cursor.
pub fn begin(context: &mut Context) -> CommandResult {
    let cursor = change::cursor(context);
    context.modal.interruption = None;
    context.modal.insertion = Some(Insertion::starting_at(
        context.workspace.document_mut(),
        cursor,
    ));
    context.input.set_mode(Mode::Insert);
    Ok(())
}

/// As `begin`, on a line that has just been indented for the user.
pub fn begin_indented(context: &mut Context) -> CommandResult {
    begin(context)?;
    note_indented(context);
    Ok(())
}

pub fn note_indented(context: &mut Context) {
    let indents = context.document().editing().auto_indent;
    with_insertion(context, |insertion| insertion.has_bare_indent = indents);
}

pub fn with_insertion<T>(
    context: &mut Context,
    work: impl FnOnce(&mut Insertion) -> T,
) -> Option<T> {
    context.modal.insertion.as_mut().map(work)
}

pub fn enter(context: &mut Context, action: &Action) -> CommandResult {
    let opening: Opening = variant(action)?;
    context.check_writable()?;
    if visual::anchor(context).is_some() {
        return enter_at_area(context, action, opening);
    }
    let page = Page::of(context);
    let cursor = change::cursor(context);
    let line = page.line_of(cursor);
    let mut repeat = action.clone();
    let offset = match opening {
        Opening::Before | Opening::Over | Opening::Above | Opening::Below => cursor,
        Opening::After => page.after(cursor),
        Opening::FirstNonBlank => words::indentation(&page.text, line).end,
        Opening::LineStart => page.text.line_start(line),
        Opening::LineEnd => page.text.line_end(line),
        Opening::LastPlace => {
            repeat.argument = Some("before".to_owned());
            let last = with_marks(context, |marks, text| {
                marks.offset_of(Marks::INSERTION_END, text)
            });
            last.unwrap_or(cursor)
        }
    };
    change::remember(context, None, vec![repeat]);
    change::rest_at(context, Rest::At(offset));
    match opening {
        Opening::Above => open_line(context, Direction::Backward)?,
        Opening::Below => open_line(context, Direction::Forward)?,
        _ => begin(context)?,
    }
    if opening == Opening::Over {
        context.input.set_mode(Mode::Replace);
    }
    let opens_line = matches!(opening, Opening::Above | Opening::Below);
    let text = context.document().text();
    let line_start = text.line_start(text.line_of(change::cursor(context)));
    with_insertion(context, |insertion| {
        if opens_line {
            insertion.start.set(line_start);
        }
        insertion.repeats = action.times() - 1;
        insertion.separator = opens_line.then(|| Action::new(INSERT_LINE_BREAK));
    });
    Ok(())
}

/// The new line is indented by the language's rules if it has any, and otherwise as the cursor's line is.
fn open_line(context: &mut Context, direction: Direction) -> CommandResult {
    let page = Page::of(context);
    let own = page.line_of(change::cursor(context));
    let line = match direction {
        Direction::Backward => own,
        Direction::Forward => page.folds.end_of_body(&page.text, own).next(),
    };
    let document = context.document();
    let language = document
        .language()
        .filter(|language| language.has_indent_rules());
    let indent = match line.previous() {
        _ if !document.editing().auto_indent => String::new(),
        Some(above) if language.is_some() => {
            let mut indenter = Indenter::new(&page.text, language, page.unit);
            indenter.on_enter(page.text.line_end(above)).indent
        }
        _ => page.unit.fill(page.indent_width(own)),
    };
    let plan = move |page: &Page| {
        let start = page.text.line_start(line);
        let change = Change::single(start..start, &(indent.clone() + page.line_break()));
        Ok(Outcome::new(change, Rest::At(start + indent.len())))
    };
    change::edit_then(context, 0, plan, |context, _| begin_indented(context))
}

/// Where the typing goes in each line of a block.
#[derive(Clone, Copy)]
pub enum BlockPlace {
    /// Before a column. Lines that end before it are left out.
    Before(Column),
    /// At a column, or at the end of each line. Short lines are filled up.
    Behind(Option<Column>),
    /// Where the block has just been deleted.
    Gap(Column),
}

fn enter_at_area(context: &mut Context, action: &Action, opening: Opening) -> CommandResult {
    let last = visual::anchor(context)
        .unwrap_or(0)
        .max(change::cursor(context));
    let Some((region, size)) = visual::take_region(context, LastBreak::Left) else {
        return Ok(());
    };
    change::remember(context, Some(size), vec![action.clone()]);
    let is_behind = matches!(opening, Opening::After | Opening::LineEnd);
    change::rest_at(context, Rest::At(region.start));
    let Extent::Block(block) = region.extent else {
        if is_behind {
            let behind = Page::of(context).after(last);
            change::rest_at(context, Rest::At(behind));
        }
        return begin(context);
    };
    let place = if is_behind {
        BlockPlace::Behind(block.right())
    } else {
        BlockPlace::Before(block.left())
    };
    begin_in_block(context, region.lines, place)?;
    with_insertion(context, |insertion| insertion.repeats = action.times() - 1);
    Ok(())
}

/// The cursor must be at the block's first corner.
pub fn begin_in_block(context: &mut Context, lines: LineSpan, place: BlockPlace) -> CommandResult {
    let corner = change::cursor(context);
    let (column, pads, home) = match place {
        BlockPlace::Before(column) => (Some(column), false, Some(corner)),
        BlockPlace::Behind(column) => (column, true, Some(corner)),
        BlockPlace::Gap(column) => (Some(column), false, None),
    };
    let page = Page::of(context);
    let mut offset = page.offset_at(lines.first, column.unwrap_or(LINE_END));
    let lacking = column
        .filter(|_| pads)
        .map_or(0, |column| column.0 - page.column(offset));
    if lacking > 0 {
        offset = page.after(offset);
    }
    change::rest_at(context, Rest::At(offset));
    if column.is_some_and(|column| pads && page.column(offset) < column.0) {
        prepare_text(context)?;
        context.edit(|_, selections| Edit::insert(selections, &spaces(lacking)))?;
    }
    let text = context.document().text();
    let line = text.line_range(text.line_of(change::cursor(context)));
    let block = BlockInsertion {
        lines,
        column,
        pads,
        start_in_line: change::cursor(context) - line.start,
        line_before: text.slice(line).into_owned(),
        home,
    };
    begin(context)?;
    with_insertion(context, |insertion| insertion.block = Some(block));
    Ok(())
}

/// Opens the undo step for some typing. The first line of a new text gets its line break, as in vi.
pub fn prepare_text(context: &mut Context) -> CommandResult {
    change::begin(context)?;
    if context.document().text().is_empty() {
        return end_line_at(context, 0);
    }
    Ok(())
}

fn end_line_at(context: &mut Context, cursor: usize) -> CommandResult {
    let change = Change::single(cursor..cursor, context.line_ending().in_text());
    context.edit(|_, _| Edit::new(change, Placement::At(vec![Selection::cursor(cursor)])))
}

/// Gets ready for an action that types or deletes, and notes it for `.`. `text` is what it types.
pub fn note_typing(context: &mut Context, action: &Action, text: &str) -> CommandResult {
    prepare_text(context)?;
    note_typed(context, action, text);
    Ok(())
}

fn note_typed(context: &mut Context, action: &Action, text: &str) {
    let cursor = change::cursor(context);
    if context
        .modal
        .insertion
        .as_ref()
        .is_some_and(|insertion| insertion.has_moved)
    {
        let is_replacing = context.input.mode() == Some(Mode::Replace);
        let opening = if is_replacing { "over" } else { "before" };
        change::remember(context, None, vec![Action::with_argument(INSERT, opening)]);
        context.modal.insertion = Some(Insertion::starting_at(
            context.workspace.document_mut(),
            cursor,
        ));
    }
    with_insertion(context, |insertion| {
        insertion.whereabouts = None;
        let is_plain = action.command == INSERT_TEXT && text.is_ascii();
        if insertion.is_repeating && insertion.typed.first() == Some(action) {
            insertion.run_start = None;
        }
        insertion.run_start = insertion.run_start.or(Some(cursor)).filter(|_| is_plain);
        insertion.has_typed_space |= text == " ";
        if !insertion.is_repeating {
            insertion.typed.push(action.clone());
            insertion.text += text;
        }
    });
}

/// Looks what the last command has done in insert mode, if it was none of those that type.
pub fn follow(context: &mut Context) {
    let now = Whereabouts {
        document: context.document().id(),
        version: context.document().version(),
        cursor: change::cursor(context),
    };
    let Some(Some(before)) = with_insertion(context, |insertion| insertion.whereabouts) else {
        with_insertion(context, |insertion| insertion.whereabouts = Some(now));
        if let Some(Some(start)) = with_insertion(context, |insertion| insertion.run_start) {
            with_marks(context, |marks, text| {
                marks.place_change(text, start.min(now.cursor))
            });
        }
        return;
    };
    let is_same_document = before.document == now.document;
    if is_same_document && before.version != now.version && before.cursor < now.cursor {
        // What a paste or a completion has put in is repeated as it stands.
        let text = context
            .document()
            .text()
            .slice_with_lf(before.cursor..now.cursor);
        note_typed(context, &Action::with_argument(PASTE, &text), &text);
        with_insertion(context, |insertion| insertion.has_bare_indent = false);
    } else if before != now {
        let text = context.document().text();
        let has_left_line = text.line_of(before.cursor) != text.line_of(now.cursor);
        if is_same_document && before.version == now.version && has_left_line {
            // It fails only in a read-only buffer, where nothing has been indented.
            let _ = drop_bare_indent(context, before.cursor);
        }
        end_typing(context);
    }
    let now = Whereabouts {
        version: context.document().version(),
        cursor: change::cursor(context),
        ..now
    };
    with_insertion(context, |insertion| insertion.whereabouts = Some(now));
}

/// Takes away the blanks before an offset, if the user has typed nothing after the indentation.
fn drop_bare_indent(context: &mut Context, offset: usize) -> CommandResult {
    let is_bare = with_insertion(context, |insertion| {
        std::mem::take(&mut insertion.has_bare_indent)
    });
    let page = Page::of(context);
    let blanks = words::indentation(&page.text, page.text.line_of(offset));
    if is_bare != Some(true) || blanks.is_empty() || !page.is_line_end(blanks.end) {
        return Ok(());
    }
    context.edit(|_, _| Edit::of(Change::single(blanks, "")))
}

/// Completes the change that `.` repeats. Whatever is typed after this is another.
fn end_typing(context: &mut Context) {
    let Some(insertion) = context.modal.insertion.as_mut().filter(|it| !it.has_moved) else {
        return;
    };
    insertion.has_moved = true;
    insertion.has_bare_indent = false;
    insertion.repeats = 0;
    insertion.block = None;
    insertion.replaced.clear();
    let typed = std::mem::take(&mut insertion.typed);
    let text = std::mem::take(&mut insertion.text);
    if let Some(last) = &mut context.modal.last_change {
        last.actions.extend_from_slice(&typed);
        last.actions.push(Action::new(NORMAL_MODE));
    }
    remember_typed(context, typed, &text);
}

/// Fills the register `.` with some keys, and with the text that shows for them.
pub fn remember_typed(context: &mut Context, typed: Vec<Action>, text: &str) {
    context.modal.last_typed = typed;
    context
        .clipboard
        .set(Some(registers::LAST_INSERTED), Clip::foreign(text));
}

/// Ends the typing, and the stay in insert mode. The cursor stays where it is.
fn finish(context: &mut Context) -> CommandResult {
    drop_bare_indent(context, change::cursor(context))?;
    let cursor = change::cursor(context);
    let text = context.document().text();
    let has_typed = context
        .modal
        .insertion
        .as_ref()
        .is_some_and(|it| !it.has_moved);
    if has_typed && text.line_of(cursor) > text.bottom_line() {
        // An empty last line is a line to vi only with its line break.
        end_line_at(context, cursor)?;
    }
    end_typing(context);
    if let Some(insertion) = context.modal.insertion.take().filter(|_| has_typed) {
        change::set_bounds(context, [insertion.start.get(), cursor]);
    }
    with_marks(context, |marks, text| {
        marks.set(Marks::INSERTION_END, text, cursor)
    });
    context.workspace.disengage();
    context.input.set_mode(Mode::Normal);
    Ok(())
}

/// Goes back to normal mode, once the typing has been repeated as often as its count says.
pub fn leave(context: &mut Context, action: &Action) -> CommandResult {
    let Some(insertion) = &mut context.modal.insertion else {
        context.input.set_mode(Mode::Normal);
        return Ok(());
    };
    let repeats = std::mem::take(&mut insertion.repeats);
    let round: Vec<Cue> = (insertion.separator.iter().chain(&insertion.typed))
        .map(|action| Cue::Action(action.clone()))
        .collect();
    if repeats > 0 && !round.is_empty() {
        insertion.is_repeating = true;
        context.play([Cue::Action(action.clone())])?;
        return context.play_times(repeats, round);
    }
    let block = insertion.block.take();
    let has_bare_indent = insertion.has_bare_indent;
    let typed_to = Page::of(context).column(change::cursor(context));
    let version = context.document().version();
    finish(context)?;
    let page = Page::of(context);
    let end = change::cursor(context);
    // After a new line's indentation, Vim stays on the next character if that is the line's last byte.
    let stays = has_bare_indent && !page.is_line_end(end) && page.is_line_end(end + 1);
    let mut cursor = Selection::cursor(if stays { end } else { page.before(end) });
    // After an indentation has been taken away, the cursor goes on aiming for where it ended.
    cursor.goal = (version != context.document().version()).then_some(Column(typed_to));
    change::put_cursor(context, cursor, Reveal::Near);
    block.map_or(Ok(()), |block| spread(context, block))
}

/// Copies what was typed in a block's first line to its other lines.
fn spread(context: &mut Context, block: BlockInsertion) -> CommandResult {
    let page = Page::of(context);
    let cursor = change::cursor(context);
    let line = page.text.slice(page.text.line_range(block.lines.first));
    let (head, tail) = block.line_before.split_at(block.start_in_line);
    let typed = line
        .strip_prefix(head)
        .and_then(|rest| rest.strip_suffix(tail));
    let typed =
        typed.filter(|typed| !typed.is_empty() && page.line_of(cursor) == block.lines.first);
    let Some(typed) = typed.map(str::to_owned) else {
        return Ok(());
    };
    if block.home.is_none() && block.lines.count() == 1 {
        return Ok(());
    }
    check_size([typed.len(), block.lines.count()])?;
    change::edit(context, page.range(block.lines).len(), move |page| {
        let mut change = Change::default();
        for line in block
            .lines
            .first
            .next()
            .through(block.lines.last.min(page.text.bottom_line()))
        {
            let end = page.text.line_end(line);
            match block.column {
                None => change.insert(end, &typed),
                Some(column) if block.pads || page.column(end) >= column.0 => {
                    insert_at(page, line, column, &typed, &mut change);
                }
                Some(_) => {}
            }
        }
        let second = page.text.line_start(block.lines.first.next());
        let start = page.text.line_start(block.lines.first) + block.start_in_line;
        // After `c`, the marks `[` and `]` stay around what was typed in the first line.
        Ok(Outcome {
            bounds: block.home.is_none().then_some([start, start + typed.len()]),
            ..Outcome::new(change, Rest::At(block.home.unwrap_or(cursor))).placed_at(second)
        })
    })
}

/// Leaves insert mode for one command.
pub fn interrupt(context: &mut Context, _: &Action) -> CommandResult {
    let Some(mode) = context.input.mode().filter(|mode| mode.types()) else {
        return Ok(());
    };
    let goal = context.workspace.selections().primary().goal;
    finish(context)?;
    let page = Page::of(context);
    let cursor = change::cursor(context);
    context.modal.interruption = Some(Interruption {
        mode,
        at_end_of: page.is_line_end(cursor).then(|| page.line_of(cursor)),
        depth: context.playback.depth(),
        has_begun: false,
    });
    let goal = goal.unwrap_or(Column(page.column(cursor)));
    let cursor = Selection {
        goal: Some(goal),
        ..Selection::cursor(page.on_character(cursor))
    };
    change::put_cursor(context, cursor, Reveal::Near);
    Ok(())
}

/// Goes back to insert mode after that command. A cursor that was at its line's end goes there again.
pub fn resume(context: &mut Context, interruption: &Interruption) {
    let page = Page::of(context);
    let mut cursor = context.workspace.selections().primary();
    let aims_further = cursor
        .goal
        .is_some_and(|goal| goal > page.goal_at(cursor.head));
    let was_at_end = interruption.at_end_of == Some(page.line_of(cursor.head))
        && !page.is_line_start(cursor.head);
    if (aims_further || was_at_end) && page.is_line_end(page.after(cursor.head)) {
        cursor = cursor.with_range(page.after(cursor.head)..page.after(cursor.head));
        change::put_cursor(context, cursor, Reveal::Near);
    }
    begin_after_moving(context, interruption.mode);
}

/// Starts a mode that types, with no change begun yet.
pub fn begin_after_moving(context: &mut Context, mode: Mode) {
    let cursor = change::cursor(context);
    context.modal.insertion = Some(Insertion {
        has_moved: true,
        ..Insertion::starting_at(context.workspace.document_mut(), cursor)
    });
    context.input.set_mode(mode);
}
