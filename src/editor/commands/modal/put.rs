//! Putting a register's text: at the cursor, or in place of the visual area.

use std::ops::Range;

use super::change::{self, Outcome, Rest};
use super::edits::check_size;
use super::operators::{self, Order};
use super::region::Region;
use super::visual::{self, LastBreak};
use super::{CHAR_RIGHT, INSERT, NORMAL_MODE, insert, insert_keys, registers};
use crate::config::Action;
use crate::editor::clipboard::{Clip, ClipKind};
use crate::editor::commands::columns;
use crate::editor::commands::page::Page;
use crate::editor::context::Context;
use crate::editor::edit::LineRule;
use crate::editor::error::{CommandError, CommandResult, ViError};
use crate::editor::input::{AreaKind, Operator};
use crate::editor::modal::Marks;
use crate::editor::playback::Cue;
use crate::text::{Change, Column, Direction, Line, Selection, measure};

/// Where the cursor goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cursor {
    OnText,
    AfterText,
}

/// Where a clip goes.
#[derive(Clone, Copy)]
pub enum Place {
    /// Before or after the character at an offset, or for whole lines before or after its line.
    Beside(usize, Direction),
    /// As whole lines, whatever it is, before this line.
    BeforeLine(Line),
    /// At an offset. Whole lines divide the line there.
    Into(usize),
    /// As whole lines, in place of a text that has become empty.
    AllLines,
}

#[derive(Clone)]
pub struct Putting {
    pub clip: Clip,
    pub place: Place,
    pub times: usize,
    pub cursor: Cursor,
}

impl Putting {
    pub fn plan(&self, page: &Page) -> Result<Outcome, CommandError> {
        check_size([self.clip.bytes() + page.line_break().len(), self.times])?;
        let (offset, direction) = match self.place {
            Place::BeforeLine(line) => {
                let start = page.text.line_start(line);
                return Ok(self.lines(page, start..start, line));
            }
            Place::AllLines => return Ok(self.lines(page, 0..page.text.len(), Line(0))),
            Place::Into(offset) => (offset, Direction::Backward),
            Place::Beside(offset, direction) => (offset, direction),
        };
        let line = page.line_of(offset);
        let at = match direction {
            Direction::Backward => offset,
            Direction::Forward => page.after(offset),
        };
        Ok(match (self.clip.kind(), self.place) {
            (ClipKind::Selections, _) if self.clip.bytes() == 0 && self.clip.is_within_line() => {
                Outcome {
                    bounds: Some([offset; 2]),
                    ..Outcome::new(Change::default(), Rest::At(offset))
                }
            }
            (ClipKind::Selections, _) => self.characters(page, at),
            (ClipKind::Column { width }, _) => self.column(page, at, width),
            (ClipKind::Lines, Place::Into(_)) => self.lines(page, at..at, line.next()),
            (ClipKind::Lines, _) => {
                let line = if direction == Direction::Forward {
                    page.folds.end_of_body(&page.text, line).next()
                } else {
                    line
                };
                let start = page.text.line_start(line);
                self.lines(page, start..start, line)
            }
        })
    }

    fn characters(&self, page: &Page, at: usize) -> Outcome {
        let text = self.clip.in_style(page.ending).repeat(self.times);
        let last_length = measure::graphemes(&text).last().map_or(0, str::len);
        let end = at + text.len();
        let rest = match self.cursor {
            Cursor::AfterText => end,
            Cursor::OnText if text.contains('\n') => at,
            Cursor::OnText => end - last_length,
        };
        Outcome {
            line_rule: LineRule::Joined,
            ..Outcome::new(Change::single(at..at, &text), Rest::At(rest))
        }
    }

    /// The first of the lines will be `first`. If that is not where `range` starts, a line is divided.
    fn lines(&self, page: &Page, range: Range<usize>, first: Line) -> Outcome {
        let mut text = self.clip.in_style(page.ending);
        if self.clip.kind() != ClipKind::Lines {
            text += page.line_break();
        }
        let text = text.repeat(self.times);
        let divides = page.text.line_of(range.start) != first;
        let divider = if divides { page.line_break() } else { "" };
        let start = range.start + divider.len();
        let last = Line(first.0 + text.matches('\n').count() - 1);
        let rest = match self.cursor {
            Cursor::OnText => Rest::FirstNonBlank(first),
            Cursor::AfterText => Rest::Column(last.next(), Column(0)),
        };
        let content = text.strip_suffix(page.line_break()).unwrap_or(&text);
        let last_length = content
            .chars()
            .next_back()
            .filter(|&ch| ch != '\n')
            .map_or(0, char::len_utf8);
        Outcome {
            line_rule: if divides {
                LineRule::Joined
            } else {
                LineRule::ByText
            },
            bounds: Some([start, start + content.len() - last_length]),
            ..Outcome::new(Change::single(range, &(divider.to_owned() + &text)), rest)
        }
    }

    fn column(&self, page: &Page, at: usize, width: usize) -> Outcome {
        // As in Vim, a tab counts in full, wherever it stands in its row.
        let lacking = |row: &str| {
            let tab_width = page.unit.tab_width;
            let cells: usize = row
                .split('\t')
                .map(|part| measure::width(part, tab_width))
                .sum();
            width.saturating_sub(cells + row.matches('\t').count() * tab_width)
        };
        let (change, placed) = columns::put(page, at, self.clip.pieces(), lacking, self.times);
        let rest = if self.cursor == Cursor::OnText {
            placed.start
        } else {
            placed.end
        };
        Outcome::new(change, Rest::At(rest)).placed_at(page.text.line_start(page.line_of(at)))
    }

    pub fn run(
        self,
        context: &mut Context,
        then: impl FnOnce(&mut Context) + 'static,
    ) -> CommandResult {
        let bytes = self.clip.bytes().saturating_mul(self.times);
        change::edit_then(
            context,
            bytes,
            move |page| self.plan(page),
            |context, _| {
                then(context);
                Ok(())
            },
        )
    }
}

pub fn put(
    context: &mut Context,
    action: &Action,
    direction: Direction,
    cursor: Cursor,
) -> CommandResult {
    let name = action.register.unwrap_or(registers::UNNAMED);
    let has_typed = !context.modal.last_typed.is_empty();
    if name == registers::LAST_INSERTED && has_typed && visual::anchor(context).is_none() {
        return type_again(context, action, direction, cursor);
    }
    let action = action.clone();
    registers::read(context, name, move |context, clip| {
        let putting = Putting {
            clip,
            place: Place::Beside(change::cursor(context), direction),
            times: action.times(),
            cursor,
        };
        if let Some((region, size)) = visual::take_region(context, LastBreak::Taken) {
            // As in Vim, `.` then repeats only the deletion.
            let deletion = Action::with_argument(super::OPERATOR, "delete");
            change::remember(context, Some(size), vec![deletion]);
            return replace(context, region, putting, direction, name);
        }
        change::remember(context, None, vec![action]);
        if putting.clip.is_nothing() {
            return put_nothing(context, name);
        }
        if putting.clip.kind() == ClipKind::Lines {
            // The one line of an empty text needs its break, for its marks to move down with it.
            insert::prepare_text(context)?;
        }
        putting.run(context, |_| {})
    })
}

/// The register `.` is put by typing its keys again.
fn type_again(
    context: &mut Context,
    action: &Action,
    direction: Direction,
    cursor: Cursor,
) -> CommandResult {
    let opening = match direction {
        Direction::Backward => "before",
        Direction::Forward => "after",
    };
    let mut actions = vec![Action {
        count: action.count,
        ..Action::with_argument(INSERT, opening)
    }];
    actions.extend(insert_keys::last_typed(context));
    actions.push(Action::new(NORMAL_MODE));
    if cursor == Cursor::AfterText {
        actions.push(Action::new(CHAR_RIGHT));
    }
    context.play(actions.into_iter().map(Cue::Action))
}

/// A put from an empty register fails, but it is a step to undo and sets the marks `[` and `]`.
pub fn put_nothing(context: &mut Context, register: char) -> CommandResult {
    change::begin(context)?;
    change::set_bounds(context, [change::cursor(context); 2]);
    Err(ViError::EmptyRegister(register).into())
}

/// `P` leaves the registers alone, and `p` fills them with what it replaces.
fn replace(
    context: &mut Context,
    region: Region,
    mut putting: Putting,
    direction: Direction,
    name: char,
) -> CommandResult {
    let cursor_line = Page::of(context).line_of(change::cursor(context));
    let mut order = Order::new(context, Operator::Delete, region);
    order.register = (direction == Direction::Backward).then_some(registers::BLACK_HOLE);
    order.goal = Some(Column(0));
    change::rest_at(context, Rest::At(region.start));
    operators::delete(context, &order, move |context| {
        if putting.clip.is_nothing() {
            let cursor = Page::of(context).on_character(change::cursor(context));
            visual::remember_area(context, region.kind(), cursor, Selection::cursor(cursor));
            return put_nothing(context, name);
        }
        let is_emptied = context.document().text().is_empty();
        let cursor = change::cursor(context);
        let is_lines = putting.clip.kind() == ClipKind::Lines;
        putting.place = match region.kind() {
            AreaKind::Lines if is_emptied => Place::AllLines,
            AreaKind::Lines => Place::BeforeLine(region.lines.first),
            AreaKind::Characters if is_emptied && is_lines => Place::BeforeLine(Line(1)),
            AreaKind::Characters => Place::Into(cursor),
            AreaKind::Block if is_lines && direction == Direction::Forward => {
                Place::BeforeLine(cursor_line.next())
            }
            AreaKind::Block => Place::Beside(cursor, Direction::Backward),
        };
        if region.kind() == AreaKind::Block && putting.clip.is_within_line() {
            let row = putting.clip.joined().repeat(putting.times);
            return put_in_each_line(context, region, row);
        }
        putting.run(context, move |context| {
            let bounds = change::with_marks(context, |marks, text| {
                [Marks::CHANGE_START, Marks::CHANGE_END].map(|name| marks.offset_of(name, text))
            });
            if let [Some(start), Some(end)] = bounds {
                visual::remember_area(context, region.kind(), start, Selection::cursor(end));
            }
        })
    })
}

/// A part of one line goes into each line of a block that is long enough.
fn put_in_each_line(context: &mut Context, region: Region, row: String) -> CommandResult {
    check_size([row.len(), region.lines.count()])?;
    let start = change::cursor(context);
    change::edit(context, row.len() * region.lines.count(), move |page| {
        let column = Column(page.column(start));
        let mut change = Change::default();
        for line in region.lines.lines() {
            if page.column(page.text.line_end(line)) >= column.0 {
                change.insert(page.offset_at(line, column), &row);
            }
        }
        let last_length = measure::graphemes(&row).last().map_or(0, str::len);
        Ok(Outcome::new(
            change,
            Rest::At(start + row.len() - last_length),
        ))
    })
}
