//! Visual mode. The view keeps a plain cursor, and the area's other end is an anchor of its own.

use std::ops::Range;

use strum::{EnumString, VariantNames};

use super::change::{self, Rest, with_marks};
use super::region::{Extent, Region, Span};
use super::variant;
use crate::config::Action;
use crate::editor::commands::block::Block;
use crate::editor::commands::cursors::{MAX_CURSORS, TOO_MANY_CURSORS};
use crate::editor::commands::page::{LINE_END, Page};
use crate::editor::context::Context;
use crate::editor::document::Landmark;
use crate::editor::error::{CommandError, CommandResult, ViError};
use crate::editor::input::{AreaKind, Forced, Mode};
use crate::editor::modal::{AreaSize, LastArea, Visual};
use crate::editor::view::Reveal;
use crate::text::motions::Reach;
use crate::text::{Column, Line, Primary, Selection, Selections};

/// Whether an area that ends at the end of a line takes that line's break.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LastBreak {
    Taken,
    Left,
}

/// The visual area as it stands.
#[derive(Clone, Copy)]
struct Area {
    kind: AreaKind,
    anchor: usize,
    cursor: Selection,
    repeated: Option<AreaSize>,
}

impl Area {
    fn of(context: &Context) -> Option<Area> {
        let Some(Mode::Visual(kind)) = context.input.mode() else {
            return None;
        };
        let visual = context.modal.visual.as_ref()?;
        let own = || context.workspace.selections().primary();
        Some(Area {
            kind,
            anchor: visual.anchor.get(),
            cursor: visual.lent.as_ref().map_or_else(own, |(_, cursor)| *cursor),
            repeated: visual.repeated,
        })
    }

    fn span(self) -> Span {
        Span {
            anchor: self.anchor,
            head: self.cursor.head,
            reach: Reach::Inclusive,
        }
    }

    fn reaches_line_end(self) -> bool {
        self.cursor.goal == Some(LINE_END)
    }

    fn region(self, page: &Page, last_break: LastBreak) -> Region {
        let mut span = self.span();
        match self.kind {
            AreaKind::Lines => {
                if self.repeated.is_none() {
                    span.anchor = page.text.line_start(page.line_of(span.anchor));
                }
                Region::of_lines(page, span.start(), span.lines(page))
            }
            AreaKind::Block => {
                let block = match self.repeated {
                    Some(size) => Block::new(page.column(span.start()), size.columns),
                    None if self.reaches_line_end() => {
                        Block::between(page, span.ends()).to_line_ends()
                    }
                    None => Block::between(page, span.ends()),
                };
                Region::of_block(page, span, block)
            }
            AreaKind::Characters => {
                let mut region = Region::of(page, span);
                let has_break = region.lines.last < page.text.bottom_line();
                if last_break == LastBreak::Taken && has_break && page.is_line_end(span.last()) {
                    region.lines.last = region.lines.last.next();
                    region.extent = Extent::Characters(page.text.line_start(region.lines.last));
                }
                region
            }
        }
    }

    fn size(self, page: &Page) -> AreaSize {
        let span = self.span();
        let more_lines = span.lines(page).count() - 1;
        let columns = match self.kind {
            _ if self.reaches_line_end() => None,
            AreaKind::Characters if more_lines > 0 => Some(page.cells(span.last()).end - 1),
            _ => Block::between(page, span.ends()).width(),
        };
        self.repeated.unwrap_or(AreaSize {
            kind: self.kind,
            more_lines,
            columns,
        })
    }
}

pub fn anchor(context: &Context) -> Option<usize> {
    Area::of(context).map(|area| area.anchor)
}

/// For the commands of normal mode that have no meaning for an area.
pub fn refuse(context: &Context) -> CommandResult {
    Area::of(context).map_or(Ok(()), |_| Err(CommandError::CannotMove))
}

pub fn select(context: &mut Context, kind: AreaKind, anchor: usize, cursor: Selection) {
    let document = context.workspace.document_mut();
    context.modal.visual = Some(Visual {
        document: document.id(),
        anchor: document.anchor(anchor),
        repeated: None,
        widened_from: None,
        lent: None,
    });
    context.input.set_mode(Mode::Visual(kind));
    change::put_cursor(context, cursor, Reveal::Near);
}

/// Makes an area the one that `gv` and the marks `<` and `>` stand for.
pub fn remember_area(context: &mut Context, kind: AreaKind, anchor: usize, cursor: Selection) {
    let goal = Page::of(context).goal_of(cursor, Some(anchor));
    with_marks(context, |marks, text| {
        marks.set_area(LastArea {
            kind,
            anchor: Landmark::at(text, anchor.min(text.len())),
            head: Landmark::at(text, cursor.head.min(text.len())),
            goal,
        });
    });
}

/// Goes to normal mode, if it is in visual mode.
pub fn leave(context: &mut Context) {
    let Some(area) = Area::of(context) else {
        return;
    };
    if area.repeated.is_none() {
        let widened_from = context.modal.visual.as_ref().and_then(|it| it.widened_from);
        remember_area(
            context,
            widened_from.unwrap_or(area.kind),
            area.anchor,
            area.cursor,
        );
    }
    drop_area(context);
}

fn drop_area(context: &mut Context) {
    context.modal.visual = None;
    context.input.set_mode(Mode::Normal);
}

/// Leaves visual mode, and gives what was selected.
pub fn take_region(context: &mut Context, last_break: LastBreak) -> Option<(Region, AreaSize)> {
    let area = Area::of(context)?;
    leave(context);
    let page = Page::of(context);
    Some((area.region(&page, last_break), area.size(&page)))
}

/// Selects as much from the cursor on as an earlier area took.
pub fn select_again(context: &mut Context, size: AreaSize) {
    let page = Page::of(context);
    let anchor = change::cursor(context);
    let line = Line(page.line_of(anchor).0 + size.more_lines).min(page.text.bottom_line());
    let head = match (size.kind, size.columns) {
        (AreaKind::Characters, None) => page.text.line_end(line),
        (AreaKind::Characters, Some(width)) if size.more_lines == 0 => {
            page.offset_at(line, Column(page.goal_at(anchor).0 + width - 1))
        }
        (AreaKind::Characters, Some(column)) => page.offset_at(line, Column(column)),
        _ => page.text.line_start(line).max(anchor),
    };
    let goal = Some(match size.columns {
        None => LINE_END,
        Some(_) if size.kind == AreaKind::Characters => page.goal_at(head),
        Some(_) => change::goal(context),
    });
    select(
        context,
        size.kind,
        anchor,
        Selection {
            goal,
            ..Selection::cursor(head)
        },
    );
    if let Some(visual) = &mut context.modal.visual {
        visual.repeated = Some(size);
    }
}

/// Starts visual mode, changes its kind, or ends it. After an operator, it sets what that takes.
pub fn toggle(context: &mut Context, action: &Action) -> CommandResult {
    let kind: AreaKind = variant(action)?;
    if let Some(operation) = context.input.operation_mut() {
        let action = action.clone();
        operation.forced = Some(Forced { kind, action });
        return Ok(());
    }
    let cursor = context.workspace.selections().primary();
    match Area::of(context) {
        Some(area) if area.kind == kind => leave(context),
        Some(_) => context.input.set_mode(Mode::Visual(kind)),
        None => select(context, kind, cursor.head, cursor),
    }
    Ok(())
}

/// In visual mode, the area and the last one trade places.
pub fn reselect(context: &mut Context, _: &Action) -> CommandResult {
    let last = with_marks(context, |marks, _| marks.area().cloned());
    let last = last.ok_or(ViError::NoPrevious("visual area"))?;
    if last.anchor.is_past_end(context.document().text()) {
        return Err(ViError::PastEnd.into());
    }
    leave(context);
    let text = context.document().text();
    let cursor = Selection {
        goal: Some(last.goal),
        ..Selection::cursor(last.head.in_line(text))
    };
    select(context, last.kind, last.anchor.in_line(text), cursor);
    Ok(())
}

pub fn swap_ends(context: &mut Context, _: &Action) -> CommandResult {
    if let Some(area) = Area::of(context) {
        select(
            context,
            area.kind,
            area.cursor.head,
            Selection::cursor(area.anchor),
        );
    }
    Ok(())
}

/// In a block, the cursor goes to the other corner of its own line.
pub fn swap_sides(context: &mut Context, action: &Action) -> CommandResult {
    let Some(area) = Area::of(context).filter(|area| area.kind == AreaKind::Block) else {
        return swap_ends(context, action);
    };
    let page = Page::of(context);
    let block = Block::between(&page, area.span().ends());
    let mut columns = [
        block.left(),
        Column(block.right().map_or(0, |right| right.0 - 1)),
    ];
    let [anchor_line, cursor_line] = [area.anchor, area.cursor.head].map(|end| page.line_of(end));
    if page.offset_at(cursor_line, columns[1]) == area.cursor.head {
        columns.reverse();
    }
    let cursor = Rest::Goal(cursor_line, columns[1]).cursor(&page);
    select(
        context,
        area.kind,
        page.offset_at(anchor_line, columns[0]),
        cursor,
    );
    Ok(())
}

/// What becomes of a block when the area is widened to whole lines.
#[derive(Clone, Copy, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum BlockRule {
    Keep,
    ToLineEnds,
    Lines,
}

pub fn widen(context: &mut Context, action: &Action) -> CommandResult {
    let rule: BlockRule = variant(action)?;
    match (Area::of(context), rule) {
        (None, _) => {}
        (Some(area), BlockRule::Keep) if area.kind == AreaKind::Block => {}
        (Some(area), BlockRule::ToLineEnds) if area.kind == AreaKind::Block => {
            let goal = Some(LINE_END);
            change::put_cursor(
                context,
                Selection {
                    goal,
                    ..area.cursor
                },
                Reveal::Near,
            );
        }
        (Some(area), _) => {
            if let Some(visual) = &mut context.modal.visual {
                visual.widened_from = Some(area.kind);
            }
            context.input.set_mode(Mode::Visual(AreaKind::Lines));
        }
    }
    Ok(())
}

/// What the visual area takes of some lines, for drawing. It is empty outside visual mode.
pub fn ranges_in(context: &Context, lines: impl Iterator<Item = Line>) -> Vec<Range<usize>> {
    let Some(area) = Area::of(context) else {
        return Vec::new();
    };
    let page = Page::of(context);
    let region = area.region(&page, LastBreak::Taken);
    let Extent::Block(block) = region.extent else {
        return vec![region.bytes(&page)];
    };
    let inside = lines.filter(|&line| region.lines.contains(line));
    let mut ranges: Vec<_> = inside.map(|line| block.cut(&page, line).touched).collect();
    ranges.dedup();
    ranges
}

/// Turns the area into ordinary selections, for a command that knows nothing of vi.
pub fn lend(context: &mut Context) -> CommandResult {
    let is_lent = context
        .modal
        .visual
        .as_ref()
        .is_some_and(|it| it.lent.is_some());
    let Some(area) = Area::of(context).filter(|_| !is_lent) else {
        return Ok(());
    };
    let page = Page::of(context);
    let lines = area.span().lines(&page);
    if area.kind == AreaKind::Block && lines.count() > MAX_CURSORS {
        return Err(TOO_MANY_CURSORS);
    }
    let facing = Selection::new(area.anchor, area.cursor.head);
    let ranges = ranges_in(context, lines.lines()).into_iter();
    let all = ranges.map(|range| facing.with_range(range)).collect();
    remember_area(context, area.kind, area.anchor, area.cursor);
    let selections = Selections::new(all, Primary::First, &page.text);
    context
        .workspace
        .view_mut()
        .select(selections, Reveal::Stay);
    if let Some(visual) = &mut context.modal.visual {
        visual.lent = Some((context.workspace.snapshot(), area.cursor));
    }
    Ok(())
}

/// Takes the area back if nothing has happened to it, and otherwise ends visual mode.
pub fn take_back(context: &mut Context) {
    let Some(visual) = &mut context.modal.visual else {
        return;
    };
    let now = context.workspace.snapshot();
    match visual.lent.take() {
        Some((lent, cursor))
            if lent.version == now.version && lent.selections == now.selections =>
        {
            let selections = Selections::one(cursor, &now.text);
            context
                .workspace
                .view_mut()
                .select(selections, Reveal::Stay);
        }
        None if visual.document == context.workspace.document().id() => {}
        _ => drop_area(context),
    }
}

/// Makes an ordinary selection, such as the mouse's, the visual area.
pub fn adopt(context: &mut Context, selection: Selection) {
    let last = context.document().text().previous_boundary(selection.end());
    let area = selection.with_range(selection.start()..last);
    select(
        context,
        AreaKind::Characters,
        area.anchor,
        Selection::cursor(area.head),
    );
}
