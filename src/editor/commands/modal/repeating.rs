//! Doing things again, and taking them back: `.`, macros in registers, undo and redo.

use super::change::{self, Rest, with_marks};
use super::{COMMAND_LINE, moving, registers, visual};
use crate::config::Action;
use crate::editor::clipboard::Clip;
use crate::editor::commands::page::Page;
use crate::editor::commands::search::project_undo;
use crate::editor::context::Context;
use crate::editor::error::{CommandError, CommandResult, ViError};
use crate::editor::input::{keys_from_text, keys_to_text};
use crate::editor::modal::LastChange;
use crate::editor::playback::{Cue, LoopKind};
use crate::editor::view::Reveal;
use crate::text::{Direction, LineEnding, Selections, Text};

/// A count takes the place of the change's own, unless that was made on a visual area.
pub fn repeat_change(context: &mut Context, action: &Action) -> CommandResult {
    visual::refuse(context)?;
    let last = context.modal.last_change.clone();
    let LastChange { area, mut actions } = last.ok_or(ViError::NoPrevious("change"))?;
    if let Some(first) = actions.first_mut() {
        first.register = first.register.map(registers::after).or(action.register);
        if area.is_none() {
            first.count = action.count.or(first.count);
        }
    }
    if let Some(size) = area {
        visual::select_again(context, size);
    }
    context.play_rounds(
        LoopKind::Repeat,
        1,
        actions.into_iter().map(Cue::Action).collect(),
    )
}

pub fn record_keys(context: &mut Context, action: &Action) -> CommandResult {
    if context.is_played {
        return Ok(());
    }
    if let Some(recording) = context.input.take_key_recording() {
        let clip = Clip::verbatim(keys_to_text(&recording.keys));
        registers::write(context, recording.register, clip);
        return Ok(());
    }
    match context.input.character_for(action) {
        Some(name) if name.is_ascii_alphanumeric() || name == registers::UNNAMED => {
            context.input.record_keys(name);
            Ok(())
        }
        Some(name @ (':' | '/' | '?')) => {
            Err(ViError::Unsupported(format!("The window q{name}")).into())
        }
        Some(name) => Err(ViError::NoSuchRegister(name).into()),
        None => Ok(()),
    }
}

/// `@` plays the register that was played last, and `:` the last command line.
pub fn play_keys(context: &mut Context, action: &Action) -> CommandResult {
    let name = match context.input.character_for(action) {
        Some('@') => context
            .modal
            .last_played
            .ok_or(ViError::NoPrevious("macro"))?,
        Some(name) => name,
        None => return Ok(()),
    };
    let times = action.times();
    registers::read(context, name, move |context, clip| {
        context.modal.last_played = Some(name);
        if clip.is_nothing() {
            return Err(ViError::EmptyRegister(name).into());
        }
        let text = clip.in_style(LineEnding::Lf);
        let cues = if name == registers::LAST_COMMAND {
            vec![Cue::Action(Action::with_argument(COMMAND_LINE, text))]
        } else {
            keys_from_text(&text).into_iter().map(Cue::Key).collect()
        };
        context.play_times(times, cues)
    })
}

/// Undoes steps, going backwards, or makes them again.
pub fn travel_in_history(
    context: &mut Context,
    action: &Action,
    direction: Direction,
) -> CommandResult {
    visual::refuse(context)?;
    if direction == Direction::Backward && project_undo::offer(context) {
        return Ok(());
    }
    context.check_writable()?;
    (0..action.times())
        .try_for_each(|_| take_step(context, direction))
        .inspect_err(|_| change::drop_goal(context))
}

/// The cursor goes to where it was when the step began, if that is among the step's lines.
/// Otherwise it goes to the line of the first edit. The marks of the change go to the starts of lines.
fn take_step(context: &mut Context, direction: Direction) -> CommandResult {
    let place_of = |selections: &Selections, text: &Text| {
        let head = selections.primary().head;
        (
            text.line_of(head),
            head - text.line_start(text.line_of(head)),
        )
    };
    let goal = change::goal(context);
    let revision = context.document().revision();
    let document = context.document();
    let before_redo = document
        .selections_before_redo()
        .map(|it| place_of(it, document.text()));
    let is_possible = match direction {
        Direction::Backward => document.can_undo(),
        Direction::Forward => before_redo.is_some(),
    };
    match direction {
        _ if is_possible => moving::note_jump(context),
        Direction::Backward => return Err(CommandError::NothingToUndo),
        Direction::Forward => return Err(CommandError::NothingToRedo),
    }
    with_marks(context, |marks, _| marks.save(revision));
    let (line, column) = match before_redo.filter(|_| direction == Direction::Forward) {
        Some(place) => {
            context.workspace.redo();
            place
        }
        None => {
            context.workspace.undo();
            place_of(&context.workspace.selections(), context.document().text())
        }
    };
    let restored = context.document().revision();
    let step_start = match direction {
        Direction::Backward => restored,
        Direction::Forward => revision,
    };
    let (edit, top) = with_marks(context, |marks, _| {
        marks.restore(restored);
        (marks.last_extent(), marks.top_of_step(step_start))
    });
    let page = Page::of(context);
    let text = &page.text;
    let mut first_edited = None;
    if let Some(edited) = edit.map(|edit| text.lines_of(edit)) {
        let top = top.map_or(edited.first, |top| top.min(edited.first));
        let bounds = [top, edited.last].map(|line| text.line_start(line));
        change::set_bounds(context, bounds);
        with_marks(context, |marks, text| marks.place_change(text, bounds[0]));
        if line.next() < top || line > edited.last.next() {
            first_edited = Some(edited.first);
        }
    }
    let rest = match first_edited {
        Some(first) => Rest::Column(first, goal),
        None if line > text.bottom_line() => Rest::Column(text.bottom_line(), goal),
        None => Rest::At(page.byte_in(line, column)),
    };
    change::put_cursor(context, rest.cursor(&page), Reveal::Far);
    Ok(())
}
