//! vi's commands that depend on the screen: scrolling, motions by rows, folds and panes.

use strum::{EnumString, VariantNames};

use super::change::{self, Rest};
use super::motions::{self, Arrival};
use super::{moving, variant};
use crate::config::Action;
use crate::editor::commands::folding::toggle_fold_at;
use crate::editor::commands::page::Page;
use crate::editor::commands::views;
use crate::editor::context::Context;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::view::{Area, Reveal, Row, Split};
use crate::text::motions::Reach;
use crate::text::{Column, Direction, Line};

/// A page keeps this many rows of the last one in sight.
const PAGE_OVERLAP: usize = 2;

#[derive(Clone, Copy, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Height {
    Top,
    Middle,
    Bottom,
}

fn margin(context: &Context) -> usize {
    let most = context.workspace.view().height().saturating_sub(1) / 2;
    context.setup.settings().scroll_margin.min(most)
}

/// The rows on screen where the cursor may stand without a scroll. There is always one.
fn free_rows(context: &Context) -> Vec<Row> {
    let layout = context.workspace.layout();
    let view = context.workspace.view();
    let bottom = layout.text.bottom_line();
    let first = view.first_row(&layout);
    let above = if first.range.start == 0 {
        0
    } else {
        margin(context)
    };
    let rows = layout.rows_from(first.clone()).take(view.height() + 1);
    let mut rows: Vec<Row> = rows.take_while(|row| row.line <= bottom).collect();
    if rows.len() > view.height() {
        rows.truncate(view.height() - margin(context));
    }
    rows.drain(..above.min(rows.len().saturating_sub(1)));
    if rows.is_empty() {
        rows.push(first);
    }
    rows
}

pub fn to_screen_line(context: &mut Context, action: &Action) -> CommandResult {
    let rows = free_rows(context);
    let last = rows.len() - 1;
    let away = moving::count_of(context, action).map_or(0, |count| count - 1);
    let line = match variant(action)? {
        Height::Top => rows[away.min(last)].line,
        Height::Middle => rows[last / 2].line,
        Height::Bottom => rows[last.saturating_sub(away)].line,
    };
    moving::travel(context, action, move |start| start.to_line(line).jump())
}

/// With soft wrap, by rows of the screen and not by lines.
pub fn by_rows(context: &mut Context, action: &Action, direction: Direction) -> CommandResult {
    let layout = context.workspace.layout();
    if !layout.wrap {
        return moving::travel(context, action, move |start| Arrival {
            reach: Reach::Exclusive,
            ..motions::vertically(start, direction)
        });
    }
    let cursor = change::cursor(context);
    let row = layout.row_at(cursor);
    let count = moving::count_of(context, action).unwrap_or(1).min(MAX_ROWS);
    let target = layout.step(row.clone(), direction.signed(count));
    if target == row || target.line > layout.text.bottom_line() {
        return Err(CommandError::CannotMove);
    }
    let offset = layout.offset_at(&target, layout.column(&row, cursor), 0);
    moving::travel(context, action, move |_| {
        Arrival::new(offset, Reach::Exclusive)
    })
}

/// Rows are counted one by one, so a larger count is cut to this.
const MAX_ROWS: usize = 10_000;

pub fn to_row_edge(context: &mut Context, action: &Action, direction: Direction) -> CommandResult {
    let layout = context.workspace.layout();
    let row = layout.row_at(change::cursor(context));
    let left = context.workspace.view().left();
    let arrival = match direction {
        Direction::Backward => Arrival::new(layout.offset_at(&row, left, 0), Reach::Exclusive),
        Direction::Forward => Arrival::new(
            layout.offset_at(&row, left, layout.width - 1),
            Reach::Inclusive,
        ),
    };
    moving::travel(context, action, move |_| arrival)
}

#[derive(Clone, Copy, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Stride {
    Row,
    HalfPage,
    Page,
}

/// The cursor stays on the screen. By half pages, it moves as far as the text does.
pub fn scroll(context: &mut Context, action: &Action, direction: Direction) -> CommandResult {
    let stride: Stride = variant(action)?;
    let height = context.workspace.view().height();
    let rows = match stride {
        Stride::Row => action.times(),
        Stride::HalfPage => action.count.map_or(height / 2, usize::from).max(1),
        Stride::Page => height
            .saturating_sub(PAGE_OVERLAP)
            .max(1)
            .saturating_mul(action.times()),
    };
    let rows = rows.min(MAX_ROWS);
    let page = Page::of(context);
    let goal = change::goal(context);
    let mut line = page.line_of(change::cursor(context));
    let layout = context.workspace.layout();
    let top = context.workspace.view().first_row(&layout);
    // No scrolling shows less than the last line, and half pages stop once that line is in sight.
    let kept = if matches!(stride, Stride::HalfPage) {
        height
    } else {
        1
    };
    let below = layout.rows_from(top.clone()).take(rows + kept);
    let below = below
        .take_while(|row| row.line <= page.text.bottom_line())
        .count();
    let distance = match direction {
        Direction::Backward if top.range.start == 0 => 0,
        Direction::Backward => rows,
        Direction::Forward => below.saturating_sub(kept),
    };
    if matches!(stride, Stride::HalfPage) {
        line = page
            .step_lines(line, direction, rows)
            .ok_or(CommandError::CannotMove)?;
    } else if distance == 0 {
        return Err(CommandError::CannotMove);
    }
    let pane = context.workspace.panes().active();
    context.workspace.scroll(pane, direction.signed(distance));
    let free = free_rows(context);
    let line = line.clamp(free[0].line, free[free.len() - 1].line);
    change::put_cursor(context, Rest::Goal(line, goal).cursor(&page), Reveal::Stay);
    Ok(())
}

/// Scrolls the cursor's row to a height on the screen. With a count, it goes to that line first.
pub fn place_row(context: &mut Context, action: &Action) -> CommandResult {
    let height: Height = variant(action)?;
    if let Some(number) = action.count {
        let goal: Column = change::goal(context);
        change::rest_at(context, Rest::Goal(Line::numbered(number.get()), goal));
    }
    let last_row = context.workspace.view().height().saturating_sub(1);
    let rows_above = match height {
        Height::Top => margin(context),
        Height::Middle => last_row / 2,
        Height::Bottom => last_row - margin(context),
    };
    context.workspace.scroll_cursor_to(rows_above);
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FoldState {
    Open,
    Closed,
}

pub fn set_fold(context: &mut Context, wanted: FoldState) -> CommandResult {
    let page = Page::of(context);
    let line = page.line_of(change::cursor(context));
    let below = page.text.line_start(line.next());
    let is_closed = line < page.text.last_line() && page.folds.covering(below).is_some();
    if is_closed == (wanted == FoldState::Closed) {
        return Ok(());
    }
    toggle_fold_at(context, line)
}

/// As in Vim, the cursor goes to the upper or left of the two panes.
pub fn split(context: &mut Context, split: Split) -> CommandResult {
    let pane = context.workspace.panes().active();
    views::split(context, split)?;
    context.workspace.activate_pane(pane);
    Ok(())
}

#[derive(Clone, Copy, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Towards {
    Left,
    Right,
    Up,
    Down,
    Previous,
}

/// Goes to the nearest pane on one side.
pub fn go_to_pane(context: &mut Context, action: &Action) -> CommandResult {
    let towards: Towards = variant(action)?;
    let active = context.workspace.panes().active();
    let areas = context
        .workspace
        .panes()
        .divide(context.screen.content)
        .panes;
    let own = areas[active];
    let shares_rows = |other: Area| other.y < own.y + own.height && own.y < other.y + other.height;
    let shares_columns = |other: Area| other.x < own.x + own.width && own.x < other.x + other.width;
    let gap = |(pane, &other): (usize, &Area)| {
        let gap = match towards {
            Towards::Left if shares_rows(other) => own.x.checked_sub(other.x + other.width),
            Towards::Right if shares_rows(other) => other.x.checked_sub(own.x + own.width),
            Towards::Up if shares_columns(other) => own.y.checked_sub(other.y + other.height),
            Towards::Down if shares_columns(other) => other.y.checked_sub(own.y + own.height),
            Towards::Previous => Some((active + areas.len() - pane - 1) % areas.len()),
            _ => None,
        };
        Some((gap?, pane))
    };
    let nearest = areas.iter().enumerate().filter_map(gap).min();
    let (_, pane) = nearest.ok_or(CommandError::CannotMove)?;
    context.workspace.activate_pane(pane);
    Ok(())
}
