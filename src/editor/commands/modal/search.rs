//! Searching as a motion. The pattern is the search form's, and the matches are those that a
//! replacement would change.

use std::ops::Range;

use lariat_engine::{Cancel, Flavor, SearchError, Translation, escape};
use strum::{EnumString, VariantNames};

use super::motions::Arrival;
use super::{change, moving, variant, visual};
use crate::config::Action;
use crate::editor::commands::page::Page;
use crate::editor::commands::search::buffer::tell_of_wrap;
use crate::editor::commands::search::form::ready_finder;
use crate::editor::context::Context;
use crate::editor::error::{CommandError, CommandResult, ViError};
use crate::editor::modal::{LastSearch, SearchLine, SearchOffset};
use crate::editor::playback::Cue;
use crate::editor::search::{CaseRule, Sighting};
use crate::search::{MatchIndex, Query, cut_at_delimiter};
use crate::text::Direction::{self, Backward, Forward};
use crate::text::motions::{Object, Reach, Step, Walker, word};
use crate::text::{Line, Progress};

/// A pattern with the flavor and the rule on case that are in force, and no other option of the form.
pub fn query_for(context: &Context, pattern: &str) -> Query {
    let form = context.search.form();
    let mut query = Query {
        pattern: pattern.to_owned(),
        flavor: form.options().flavor,
        ..Query::default()
    };
    query.ignore_case = match form.case_for_finding() {
        CaseRule::Smart => !query.has_capital(),
        CaseRule::Heed => false,
        CaseRule::Ignore => true,
    };
    query
}

/// Makes a pattern the one that `n` looks for, and gives it. An empty one stands for the last.
pub fn use_pattern(context: &mut Context, pattern: &str) -> Result<String, ViError> {
    if !pattern.is_empty() {
        context.search.form_mut().find_plainly(pattern);
    }
    Some(context.search.form().pattern().value())
        .filter(|pattern| !pattern.is_empty())
        .ok_or(ViError::NoPrevious("pattern"))
}

fn delimiter_of(direction: Direction) -> char {
    match direction {
        Backward => '?',
        Forward => '/',
    }
}

/// Opens the find bar. With an argument, it goes to that pattern, which may have an offset after it.
pub fn search(context: &mut Context, action: &Action, direction: Direction) -> CommandResult {
    let Some(typed) = &action.argument else {
        context.modal.search_line = Some(SearchLine {
            action: action.clone(),
            earlier_pattern: context.search.form().pattern().value(),
        });
        context
            .search
            .open_line(delimiter_of(direction), direction, &mut context.workspace);
        return Ok(());
    };
    let flavor = context.search.form().options().flavor;
    let (pattern, offset) = cut_at_delimiter(typed, delimiter_of(direction), flavor);
    let offset = match offset {
        None if pattern.is_empty() => context.modal.last_search.offset,
        offset => parse_offset(offset.unwrap_or_default())?,
    };
    if !pattern.is_empty() {
        context.search.form_mut().set_pattern(&pattern);
    }
    context.modal.last_search = LastSearch { direction, offset };
    go(
        context,
        action,
        direction,
        change::cursor(context),
        AtCursor::Stay,
    )
}

fn parse_offset(typed: &str) -> Result<SearchOffset, ViError> {
    let (kind, number): (fn(isize) -> SearchOffset, &str) = match typed.split_at_checked(1) {
        Some(("e", number)) => (SearchOffset::End, number),
        Some(("s" | "b", number)) => (SearchOffset::Start, number),
        None if typed.is_empty() => (SearchOffset::Start, typed),
        _ => (SearchOffset::Lines, typed),
    };
    let distance: Result<i32, _> = match number {
        "" => Ok(0),
        "+" => Ok(1),
        "-" => Ok(-1),
        _ => number.parse(),
    };
    let distance = distance.map_err(|_| ViError::Trailing(typed.to_owned()))?;
    Ok(kind(distance as isize))
}

/// Enter in the find bar.
pub fn accept(context: &mut Context) -> CommandResult {
    let typed = context.search.form().pattern().value();
    let stepped_to = context.search.stepped_to();
    let Some(mut action) = close_line(context) else {
        return Ok(());
    };
    // After the user has stepped to another match, the search starts beside that one.
    if let Some(start) = stepped_to.filter(|_| context.input.operation().is_none()) {
        context.search.form_mut().set_pattern(&typed);
        ready_finder(context)?;
        return moving::arrive(
            context,
            &action,
            Arrival::new(start, Reach::Exclusive).jump(),
        );
    }
    action.argument = Some(typed);
    context.play([Cue::Action(action)])
}

/// Closes the find bar as if it had not been opened, and gives the action that opened it.
pub fn close_line(context: &mut Context) -> Option<Action> {
    let line = context.modal.search_line.take()?;
    context
        .search
        .close_line(&line.earlier_pattern, &mut context.workspace);
    Some(line.action)
}

/// `Backward` goes the other way from the last search.
pub fn again(context: &mut Context, action: &Action, way: Direction) -> CommandResult {
    let direction = context.modal.last_search.direction.times(way);
    go(
        context,
        action,
        direction,
        change::cursor(context),
        AtCursor::GoOn,
    )
}

#[derive(Clone, Copy, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Edges {
    Whole,
    Part,
}

pub fn for_word(context: &mut Context, action: &Action, direction: Direction) -> CommandResult {
    let edges: Edges = variant(action)?;
    let text = context.document().text();
    let name = word::name_near(Walker::new(text, change::cursor(context), &Cancel::new()));
    let name = name.ok_or(ViError::NoWord)?;
    let spelt = text.slice(name.clone());
    let flavor = context.search.form().options().flavor;
    let mut pattern = escape(&spelt, flavor);
    if edges == Edges::Whole && spelt.starts_with(word::is_keyword) {
        let in_vim = format!("\\<{}\\>", escape(&spelt, Flavor::Vim));
        pattern = match Translation::idiomatic(&in_vim, Flavor::Vim, flavor) {
            _ if flavor == Flavor::Vim => in_vim,
            Ok(translation) => translation.pattern().to_owned(),
            Err(error) => return Err(CommandError::NotConverted(error)),
        };
    }
    use_pattern(context, &pattern)?;
    context.modal.last_search = LastSearch {
        direction,
        ..LastSearch::default()
    };
    go(context, action, direction, name.start, AtCursor::Stay)
}

/// What becomes of a match whose offset leads back to where the cursor is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum AtCursor {
    Stay,
    /// Otherwise `n` would be stuck there.
    GoOn,
}

/// The last search, in one text.
struct Seeker {
    page: Page,
    index: MatchIndex,
    direction: Direction,
    offset: SearchOffset,
}

impl Seeker {
    fn new(context: &mut Context, direction: Direction) -> Result<Seeker, CommandError> {
        if context.search.form().pattern().is_empty() {
            return Err(ViError::NoPrevious("pattern").into());
        }
        context.search.form_mut().turn_to_finding();
        let finder = ready_finder(context)?;
        Ok(Seeker {
            page: Page::of(context),
            index: context.search.index_for(finder, &context.workspace),
            direction,
            offset: context.modal.last_search.offset,
        })
    }

    /// The character of a match that the offset is counted from.
    fn origin_of(&self, found: &Range<usize>) -> usize {
        match self.offset {
            SearchOffset::End(_) => self.page.text.previous_boundary(found.end).max(found.start),
            _ => found.start,
        }
    }

    /// If the text ends too soon, the error is the offset at which it does.
    fn stepped(&self, from: usize, characters: isize, cancel: &Cancel) -> Result<usize, usize> {
        let mut walker = Walker::new(&self.page.text, from, cancel);
        let direction = if characters < 0 { Backward } else { Forward };
        if (0..characters.unsigned_abs()).all(|_| walker.stride(direction) != Step::Stuck) {
            Ok(walker.at)
        } else {
            Err(walker.at)
        }
    }

    /// The nearest match beyond a character, around the end of the text if need be.
    fn next(&self, from: usize, cancel: &Cancel) -> Result<Option<Sighting>, SearchError> {
        let text = &self.page.text;
        let line_start = text.line_start(text.line_of(from));
        let beyond = text.len() + 1;
        // The cursor cannot stand at a line's end, so a match there counts as being on the last character.
        let is_after = |found: &Range<usize>| self.page.on_character(self.origin_of(found)) > from;
        let is_before = |found: &Range<usize>| self.origin_of(found) < from;
        let ahead = match self.direction {
            Forward if matches!(self.offset, SearchOffset::End(_)) => {
                self.index.first(line_start..beyond, is_after, cancel)?
            }
            Forward => self.index.first(from..beyond, is_after, cancel)?,
            Backward => self.index.last(0..from, is_before, cancel)?,
        };
        match ahead {
            Some(found) => Ok(Some(Sighting {
                found,
                wrapped: false,
            })),
            None => self.outermost(cancel),
        }
    }

    /// The match that comes first after going around the end of the text.
    fn outermost(&self, cancel: &Cancel) -> Result<Option<Sighting>, SearchError> {
        let all = 0..self.page.text.len() + 1;
        let found = match self.direction {
            Forward => self.index.first(all, |_| true, cancel)?,
            Backward => self.index.last(all, |_| true, cancel)?,
        };
        Ok(found.map(|found| Sighting {
            found,
            wrapped: true,
        }))
    }

    fn arrival(&self, found: &Range<usize>, cancel: &Cancel) -> Arrival {
        let origin = self.origin_of(found);
        let stepped = |distance| {
            self.stepped(origin, distance, cancel)
                .unwrap_or_else(|end| end)
        };
        let (offset, reach) = match self.offset {
            SearchOffset::Start(distance) => (stepped(distance), Reach::Exclusive),
            SearchOffset::End(distance) => (stepped(distance), Reach::Inclusive),
            SearchOffset::Lines(distance) => {
                let line = Line(self.page.line_of(origin).0.saturating_add_signed(distance));
                (
                    self.page
                        .text
                        .line_start(line.min(self.page.text.bottom_line())),
                    Reach::Lines,
                )
            }
        };
        Arrival::new(offset, reach).jump()
    }

    /// The match `count` on from an offset.
    fn find(
        &self,
        cursor: usize,
        count: usize,
        at_cursor: AtCursor,
        cancel: &Cancel,
    ) -> Result<Option<(Sighting, Arrival)>, SearchError> {
        let mut from = match self.offset {
            SearchOffset::Start(distance) | SearchOffset::End(distance) => {
                self.stepped(cursor, -distance, cancel).ok()
            }
            SearchOffset::Lines(_) => Some(cursor),
        };
        let mut has_wrapped = false;
        for done in 1.. {
            let sighting = match from {
                Some(from) => self.next(from, cancel)?,
                None => self.outermost(cancel)?,
            };
            let Some(mut sighting) = sighting else {
                break;
            };
            has_wrapped |= sighting.wrapped && from.is_some();
            sighting.wrapped = has_wrapped;
            let arrival = self.arrival(&sighting.found.range, cancel);
            let is_stuck = at_cursor == AtCursor::GoOn && !has_wrapped && arrival.offset == cursor;
            if done > count || (done == count && !is_stuck) {
                return Ok(Some((sighting, arrival)));
            }
            from = Some(self.origin_of(&sighting.found.range));
        }
        Ok(None)
    }
}

fn not_found(context: &Context) -> CommandError {
    ViError::NotFound(context.search.form().pattern().value()).into()
}

fn go(
    context: &mut Context,
    action: &Action,
    direction: Direction,
    from: usize,
    at_cursor: AtCursor,
) -> CommandResult {
    if context.input.operation().is_none() {
        change::drop_goal(context);
    } else {
        // The operator still needs the goal.
        context.modal.drops_goal = true;
    }
    let seeker = Seeker::new(context, direction)?;
    let index = seeker.index.clone();
    let count = moving::count_of(context, action).unwrap_or(1);
    let action = action.clone();
    let work = move |progress: &Progress| seeker.find(from, count, at_cursor, progress.token());
    context.attempt("Searching", work, move |context, found| {
        let (sighting, mut arrival) = found.ok_or_else(|| not_found(context))?;
        if sighting.wrapped {
            tell_of_wrap(context)?;
        }
        if visual::anchor(context).is_none() {
            arrival.offset = Page::of(context).on_character(arrival.offset);
        }
        context
            .search
            .show_match(index, sighting, &context.workspace);
        moving::arrive(context, &action, arrival)
    })
}

/// The match at the cursor, or else the next one, as an object. A visual area grows to take it in.
pub fn match_object(context: &mut Context, action: &Action, direction: Direction) -> CommandResult {
    let seeker = Seeker {
        offset: match direction {
            Forward => SearchOffset::End(0),
            Backward => SearchOffset::Start(0),
        },
        ..Seeker::new(context, direction)?
    };
    let cursor = change::cursor(context);
    let anchor = visual::anchor(context);
    let count = moving::count_of(context, action).unwrap_or(1);
    let work = move |progress: &Progress| {
        let cancel = progress.token();
        let line_start = seeker.page.text.line_start(seeker.page.line_of(cursor));
        let holds_cursor = |found: &Range<usize>| anchor.is_none() && found.end > cursor;
        let mut found = seeker
            .index
            .first(line_start..cursor + 1, holds_cursor, cancel)?;
        for _ in usize::from(found.is_some())..count {
            let from = found.map_or(cursor, |found| seeker.origin_of(&found.range));
            found = seeker.next(from, cancel)?.map(|sighting| sighting.found);
        }
        Ok(found.map(|found| found.range))
    };
    let action = action.clone();
    context.attempt("Searching", work, move |context, found| {
        let found = found.ok_or_else(|| not_found(context))?;
        let last = context
            .document()
            .text()
            .previous_boundary(found.end)
            .max(found.start);
        let [start, head] = match direction {
            Forward => [found.start, last],
            Backward => [last, found.start],
        };
        let object = Object::new(anchor.unwrap_or(start), head, Reach::Inclusive);
        moving::take_object(context, &action, Ok(object))
    })
}
