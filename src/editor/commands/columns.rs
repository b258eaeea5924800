//! A column in the clipboard: telling that some selections are one, and pasting it as one.

use std::ops::Range;

use super::block::{insert_at, spaces};
use super::page::Page;
use crate::editor::clipboard::Clip;
use crate::editor::context::Context;
use crate::editor::edit::{Edit, Placement};
use crate::editor::error::CommandResult;
use crate::text::{Bias, Change, Column, Line, Selection, measure};

/// If the selections lie one under the other and start in one column: the width of the widest.
/// A line that is too short for that column has a cursor at its end.
pub fn width_of(context: &Context) -> Option<usize> {
    let selections = context.workspace.selections();
    if context.field().is_some() || selections.count() == 1 {
        return None;
    }
    let page = Page::of(context);
    let first = page.text.line_of(selections.first().start());
    let mut left = None;
    let mut width = 0;
    for (line, selection) in (first.0..).map(Line).zip(selections.all()) {
        let bounds = page.text.line_range(line);
        if selection.start() < bounds.start || selection.end() > bounds.end {
            return None;
        }
        if !selection.is_empty() {
            let cells = page.column(selection.start())..page.column(selection.end());
            (*left.get_or_insert(cells.start) == cells.start).then_some(())?;
            width = cells.len().max(width);
        }
    }
    Some(width)
}

/// The change that puts rows one under the other, each some `times`, from an offset down. Lines are
/// filled up with spaces and added as need be. Also gives where the first row starts and the last ends.
/// `lacking` says how many spaces fill a row up to the column's width.
pub fn put(
    page: &Page,
    at: usize,
    rows: &[String],
    lacking: impl Fn(&str) -> usize,
    times: usize,
) -> (Change, Range<usize>) {
    let length = page.text.len();
    let column = Column(page.column(at));
    let first = page.text.line_of(at);
    let is_terminated = page.is_line_start(length);
    let mut change = Change::default();
    let mut placed = at..at;
    for (line, row) in (first.0..).map(Line).zip(rows) {
        let padding = spaces(lacking(row));
        let mut text = (row.clone() + &padding).repeat(times - 1) + row;
        let grown_by = change.shape().map(length, Bias::After) - length;
        if page.text.line_start(line) >= length {
            let [before, after] = if is_terminated {
                ["", page.line_break()]
            } else {
                [page.line_break(), ""]
            };
            text = before.to_owned() + &spaces(column.0) + &text;
            placed.end = length + grown_by + text.len();
            change.insert(length, &(text + after));
            continue;
        }
        if !page.is_line_end(page.offset_at(line, column)) {
            text += &padding;
        }
        let row = insert_at(page, line, column, &text, &mut change);
        placed.end = row.end + grown_by;
        if line == first {
            placed.start = row.start;
        }
    }
    (change, placed)
}

/// At the one cursor.
pub fn paste(context: &mut Context, clip: Clip, width: usize) -> CommandResult {
    let page = Page::of(context);
    context.edit_weighed(clip.bytes(), move |_, selections| {
        let lacking = |row: &str| width.saturating_sub(measure::width(row, page.unit.tab_width));
        let (change, placed) = put(&page, selections.primary().head, clip.pieces(), lacking, 1);
        Edit::new(change, Placement::At(vec![Selection::cursor(placed.end)]))
    })
}
