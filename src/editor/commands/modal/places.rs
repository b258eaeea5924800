//! Marks, the trail of jumps and the list of changes.

use super::change::{self, with_marks};
use super::motions::Arrival;
use super::{moving, visual};
use crate::config::Action;
use crate::editor::commands::page::Page;
use crate::editor::context::Context;
use crate::editor::document::Landmark;
use crate::editor::error::{CommandError, CommandResult, ViError};
use crate::editor::modal::Marks;
use crate::editor::view::Reveal;
use crate::text::motions::Reach;
use crate::text::{Direction, Selection};

pub fn set_mark(context: &mut Context, action: &Action) -> CommandResult {
    match context.input.character_for(action) {
        Some(name) => set_mark_at(context, name, change::cursor(context)),
        None => Ok(()),
    }
}

pub fn set_mark_at(context: &mut Context, name: char, offset: usize) -> CommandResult {
    match name {
        '\'' | '`' => {
            with_marks(context, |marks, text| marks.set(Marks::JUMP, text, offset));
            context.workspace.append_jump(offset);
            return Ok(());
        }
        'A'..='Z' => context.modal.remove_mark_everywhere(name),
        'a'..='z' | Marks::CHANGE_START | Marks::CHANGE_END => {}
        _ => return Err(ViError::BadMark.into()),
    }
    with_marks(context, |marks, text| marks.set(name, text, offset));
    Ok(())
}

/// Where a mark of the active document is.
pub fn offset_of(context: &mut Context, name: char) -> Result<usize, ViError> {
    with_marks(context, |marks, text| {
        if marks.is_past_end(name, text) {
            return Err(ViError::PastEnd);
        }
        marks.offset_of(name, text).ok_or(ViError::MarkNotSet(name))
    })
}

/// Goes to a place of the trail of jumps, or of the list of changes.
fn revisit(context: &mut Context, place: Option<Landmark>) -> CommandResult {
    let place = place.ok_or(CommandError::NoJump)?;
    let text = context.document().text();
    if place.is_past_end(text) {
        return Err(ViError::PastEnd.into());
    }
    let cursor = Selection::cursor(place.in_line(text));
    change::put_cursor(context, cursor, Reveal::Far);
    Ok(())
}

/// A capital may lead to another document.
pub fn to_mark(context: &mut Context, action: &Action, reach: Reach) -> CommandResult {
    let Some(name) = context.input.character_for(action) else {
        return Ok(());
    };
    let mut all = context.modal.all_marks();
    let owner = all.find(|(_, marks)| {
        name.is_ascii_uppercase() && marks.borrow().names().any(|it| it == name)
    });
    let other = owner
        .map(|(id, _)| id)
        .filter(|&id| id != context.document().id());
    drop(all);
    let is_jump = other.is_none();
    if let Some(document) = other.filter(|_| context.input.operation().is_none()) {
        visual::leave(context);
        moving::note_jump(context);
        context.workspace.show(document);
    }
    let offset = offset_of(context, name)?;
    let page = Page::of(context);
    let offset = match reach {
        Reach::Lines => page.first_non_blank(page.line_of(offset)),
        _ if visual::anchor(context).is_some() => offset,
        _ => page.on_character(offset),
    };
    let arrival = Arrival {
        is_jump,
        ..Arrival::new(offset, reach)
    };
    moving::arrive(context, action, arrival)
}

pub fn retrace_jumps(
    context: &mut Context,
    action: &Action,
    direction: Direction,
) -> CommandResult {
    visual::refuse(context)?;
    let document = context.document().id();
    let cursor = change::cursor(context);
    let leaves_end = context.workspace.is_at_end_of_trail();
    let mark = context
        .workspace
        .retrace_lines(direction.signed(action.times()));
    if leaves_end && mark.is_some() && context.document().id() == document {
        with_marks(context, |marks, text| marks.note_jump(text, cursor));
    }
    revisit(context, mark)
}

pub fn retrace_changes(
    context: &mut Context,
    action: &Action,
    direction: Direction,
) -> CommandResult {
    let older = -direction.signed(action.times());
    let place = with_marks(context, |marks, _| marks.retrace_changes(older));
    revisit(context, place)
}

pub fn alternate_buffer(context: &mut Context, _: &Action) -> CommandResult {
    visual::leave(context);
    let other = context
        .modal
        .alternate()
        .filter(|&id| context.workspace.get(id).is_some());
    let other = other.ok_or(ViError::NoPrevious("buffer"))?;
    moving::note_jump(context);
    context.workspace.show(other);
    Ok(())
}
