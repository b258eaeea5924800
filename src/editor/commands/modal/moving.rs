//! Running a motion or a text object: it moves the cursor, shapes the visual area, or gives a waiting
//! operator its text. Under a keymap without modes, it moves or selects at every cursor.

use std::num::NonZeroUsize;

use lariat_engine::SearchError;
use strum::{EnumString, VariantNames};

use super::change::{self, with_marks};
use super::motions::{self, Arrival, Purpose, Start};
use super::region::Span;
use super::{operators, variant, visual};
use crate::config::Action;
use crate::editor::commands::completing;
use crate::editor::commands::page::Page;
use crate::editor::context::Context;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::input::{AreaKind, Mode, product};
use crate::editor::playback::LoopKind;
use crate::editor::view::Reveal;
use crate::editor::workspace::MAX_JUMPS;
use crate::text::motions::enclosure::{self, Brackets};
use crate::text::motions::in_line::{CharacterSearch, Landing};
use crate::text::motions::word::WordKind;
use crate::text::motions::{Found, Reach, Side, Walker, Wanted, paragraph, quote, sentence, tag};
use crate::text::{Column, Direction, Progress, Selection};

/// The action's count, times that of a waiting operator.
pub fn count_of(context: &Context, action: &Action) -> Option<usize> {
    let operation = context.input.operation();
    let earlier = operation.and_then(|operation| operation.action.count);
    product(earlier, action.count).map(NonZeroUsize::get)
}

fn purpose(context: &Context) -> Purpose {
    match (context.input.operation(), context.input.mode()) {
        (Some(operation), _) => Purpose::Operate(operation.operator),
        (None, Some(Mode::Normal)) => Purpose::Move,
        (None, _) => Purpose::Select,
    }
}

/// Runs `work` at each cursor, as a job if that takes long.
fn at_each_cursor<T: Send + 'static>(
    context: &mut Context,
    action: &Action,
    work: impl Fn(&Start) -> T + Send + 'static,
    then: impl FnOnce(&mut Context, Vec<T>) -> CommandResult + 'static,
) -> CommandResult {
    let page = Page::of(context);
    let selections = context.workspace.selections();
    let count = count_of(context, action);
    let purpose = purpose(context);
    let operation = context.input.operation();
    let forced = operation.and_then(|it| Some(it.forced.as_ref()?.kind));
    let anchor = visual::anchor(context);
    let is_typing = context.input.mode().is_none_or(Mode::types);
    let work = move |progress: &Progress| {
        let from = |selection: &Selection| {
            let goal = match selection.goal {
                None if is_typing => Column(page.column(selection.head)),
                _ => page.goal_of(*selection, anchor),
            };
            work(&Start {
                page: &page,
                walker: Walker::new(&page.text, selection.head, progress.token()),
                goal,
                count,
                purpose,
                forced,
            })
        };
        let results = selections.all().iter().map(from).collect();
        if progress.is_cancelled() {
            return Err(SearchError::Cancelled);
        }
        Ok(results)
    };
    context.attempt("Moving", work, then)
}

/// While the pop-up of completions is open, it goes through that.
pub fn vertically(context: &mut Context, action: &Action, direction: Direction) -> CommandResult {
    if completing::step(context, direction) {
        return Ok(());
    }
    travel(context, action, move |start| {
        motions::vertically(start, direction)
    })
}

pub fn travel(
    context: &mut Context,
    action: &Action,
    motion: impl Fn(&Start) -> Arrival + Send + 'static,
) -> CommandResult {
    let own = action.clone();
    at_each_cursor(context, action, motion, move |context, arrivals| {
        if context.input.mode().is_some_and(|mode| !mode.types()) {
            return arrive(context, &own, arrivals[0]);
        }
        let extends = context.workspace.is_mark_set();
        let mut each = arrivals.iter();
        context.select_each(|_, old| {
            let Some(arrival) = each.next() else {
                return old;
            };
            Selection {
                anchor: if extends { old.anchor } else { arrival.offset },
                head: arrival.offset,
                goal: arrival.goal,
            }
        });
        if arrivals.iter().all(|arrival| arrival.has_failed) {
            return Err(CommandError::CannotMove);
        }
        Ok(())
    })
}

/// Remembers the cursor's place for `''` and the trail of jumps. `:global` does so only once.
pub fn note_jump(context: &mut Context) {
    note_jump_from(context, change::cursor(context));
}

fn note_jump_from(context: &mut Context, offset: usize) {
    if !context.playback.is_inside(LoopKind::Global) {
        with_marks(context, |marks, text| marks.note_jump(text, offset));
        context.workspace.append_jump(offset);
    }
}

/// Ends a motion. `action` is what `.` runs to make it again.
pub fn arrive(context: &mut Context, action: &Action, arrival: Arrival) -> CommandResult {
    if arrival.is_jump && !arrival.has_failed {
        note_jump(context);
    }
    if !arrival.has_failed
        && let Some(operation) = context.input.take_operation()
    {
        let span = Span {
            anchor: change::cursor(context),
            head: arrival.offset,
            reach: arrival.reach,
        };
        return operators::complete(context, operation, action, span, arrival);
    }
    let cursor = Selection {
        goal: arrival.goal,
        ..Selection::cursor(arrival.offset)
    };
    let reveal = if arrival.is_jump {
        Reveal::Far
    } else {
        Reveal::Near
    };
    change::put_cursor(context, cursor, reveal);
    if arrival.has_failed {
        return Err(CommandError::CannotMove);
    }
    Ok(())
}

fn to_character(start: &Start, search: CharacterSearch, found: Option<usize>) -> Arrival {
    let reach = match search.direction {
        Direction::Forward => Reach::Inclusive,
        Direction::Backward => Reach::Exclusive,
    };
    found.map_or(start.stuck(), |offset| Arrival::new(offset, reach))
}

pub fn find_character(
    context: &mut Context,
    action: &Action,
    direction: Direction,
    landing: Landing,
) -> CommandResult {
    let Some(wanted) = context.input.character_for(action) else {
        return Ok(());
    };
    let search = CharacterSearch {
        wanted,
        direction,
        landing,
    };
    if !context.playback.is_inside(LoopKind::Repeat) {
        context.modal.last_find = Some(search);
    }
    travel(context, action, move |start| {
        to_character(start, search, search.find(start.walker, start.times()))
    })
}

/// `Backward` goes the other way from the last search for a character.
pub fn find_character_again(
    context: &mut Context,
    action: &Action,
    way: Direction,
) -> CommandResult {
    let mut search = context.modal.last_find.ok_or(CommandError::CannotMove)?;
    search.direction = search.direction.times(way);
    travel(context, action, move |start| {
        to_character(
            start,
            search,
            search.find_again(start.walker, start.times()),
        )
    })
}

#[derive(Clone, Copy, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum ObjectKind {
    Word,
    BigWord,
    Sentence,
    Paragraph,
    Parentheses,
    SquareBrackets,
    Braces,
    AngleBrackets,
    DoubleQuotes,
    SingleQuotes,
    Backticks,
    Tag,
}

impl ObjectKind {
    /// As in Vim, looking for some objects leaves places to come back to. They are added to `jumps`.
    fn find(self, walker: Walker, wanted: Wanted, jumps: &mut Vec<usize>) -> Found {
        use ObjectKind::{AngleBrackets, Braces, Parentheses, SquareBrackets, Tag};
        let is_enclosure = matches!(
            self,
            Parentheses | SquareBrackets | Braces | AngleBrackets | Tag
        );
        if is_enclosure && wanted.anchor_apart_from(walker.at).is_none() {
            jumps.push(walker.at);
        }
        match self {
            ObjectKind::Word => WordKind::Plain.object(walker, wanted),
            ObjectKind::BigWord => WordKind::Big.object(walker, wanted),
            ObjectKind::Sentence => sentence::object(walker, wanted, jumps),
            ObjectKind::Paragraph => paragraph::object(walker, wanted),
            ObjectKind::Parentheses => enclosure::object(walker, wanted, Brackets::ROUND),
            ObjectKind::SquareBrackets => enclosure::object(walker, wanted, Brackets::SQUARE),
            ObjectKind::Braces => enclosure::object(walker, wanted, Brackets::CURLY),
            ObjectKind::AngleBrackets => enclosure::object(walker, wanted, Brackets::ANGLE),
            ObjectKind::DoubleQuotes => quote::object(walker, wanted, b'"'),
            ObjectKind::SingleQuotes => quote::object(walker, wanted, b'\''),
            ObjectKind::Backticks => quote::object(walker, wanted, b'`'),
            ObjectKind::Tag => tag::object(walker, wanted),
        }
    }
}

pub fn object(context: &mut Context, action: &Action, side: Side) -> CommandResult {
    let kind: ObjectKind = variant(action)?;
    let anchor = visual::anchor(context);
    let has_lines = context.input.mode() == Some(Mode::Visual(AreaKind::Lines));
    let find = move |start: &Start| {
        let count = start.times();
        let wanted = Wanted {
            side,
            count,
            anchor,
        };
        let mut jumps = Vec::new();
        let found = match (kind.find(start.walker, wanted, &mut jumps), anchor) {
            // A selection of lines that starts with its paragraph already can only grow.
            (Ok(object), Some(anchor))
                if has_lines && object.reach == Reach::Lines && object.anchor == anchor =>
            {
                paragraph::extend(start.walker, anchor, wanted)
            }
            (found, _) => found,
        };
        jumps.drain(..jumps.len().saturating_sub(MAX_JUMPS));
        (found, jumps)
    };
    let own = action.clone();
    at_each_cursor(context, action, find, move |context, results| {
        let (found, jumps): (Vec<Found>, Vec<Vec<usize>>) = results.into_iter().unzip();
        if context.input.mode().is_some_and(|mode| !mode.types()) {
            for &offset in &jumps[0] {
                note_jump_from(context, offset);
            }
            return take_object(context, &own, found[0]);
        }
        let page = Page::of(context);
        let mut each = found.iter();
        context.select_each(|_, old| match each.next() {
            Some(Ok(object)) => Span::from(*object).bytes(&page).into(),
            _ => old,
        });
        if found.iter().all(Result::is_err) {
            return Err(CommandError::CannotMove);
        }
        Ok(())
    })
}

pub fn take_object(context: &mut Context, action: &Action, found: Found) -> CommandResult {
    let object = match found {
        Ok(object) => object,
        Err(missing) => {
            let cursor = Selection::cursor(missing.cursor);
            match (context.input.mode(), missing.anchor) {
                (Some(Mode::Visual(kind)), Some(anchor)) => {
                    visual::select(context, kind, anchor, cursor)
                }
                _ => change::put_cursor(context, cursor, Reveal::Near),
            }
            return Err(CommandError::CannotMove);
        }
    };
    if let Some(operation) = context.input.take_operation() {
        let arrival = Arrival {
            takes_break: object.takes_break,
            ..Arrival::new(object.head, object.reach)
        };
        return operators::complete(context, operation, action, object.into(), arrival);
    }
    let kind = match (object.reach, context.input.mode()) {
        (Reach::Lines, _) => AreaKind::Lines,
        (_, Some(Mode::Visual(AreaKind::Block))) => AreaKind::Block,
        _ => AreaKind::Characters,
    };
    visual::select(context, kind, object.anchor, Selection::cursor(object.head));
    Ok(())
}
