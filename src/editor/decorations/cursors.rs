//! Selections, the cursors that the terminal cannot show, and the bracket that matches the one at the cursor.

use std::ops::Range;

use super::layers::{Decorations, Pane, Span};
use crate::editor::commands::modal::visual_ranges;
use crate::editor::focus::Focus;
use crate::text::{Selection, brackets};

/// How far from the cursor a matching bracket is looked for.
const BRACKET_REACH: usize = 8 << 10;

/// Not while something is selected, which a shade behind it would only blur.
pub fn current_line(pane: &Pane, decorations: &mut Decorations) {
    let is_wanted = pane.is_active && pane.document.editing().mark_current_line;
    if is_wanted && !shows_search(pane) && pane.view.selections().is_lone_cursor() {
        let line = pane.document.text().line_of(pane.view.cursor());
        decorations.shaded_line = Some((line, pane.style("text.current")));
    }
}

pub fn brackets(pane: &Pane, decorations: &mut Decorations) {
    if !pane.is_active || pane.context.focus() != Focus::Buffer {
        return;
    }
    let cursor = pane.view.cursor();
    let near = cursor.saturating_sub(BRACKET_REACH)..cursor + BRACKET_REACH;
    let is_code = |offset| pane.document.highlighter().is_code(offset);
    if let Some(pair) = brackets::pair(pane.document.text(), cursor, near, is_code) {
        let span = |offset: usize| Span {
            range: offset..offset + 1,
            style: pane.style("bracket"),
        };
        decorations.layers.push(vec![
            span(pair.own.min(pair.partner)),
            span(pair.own.max(pair.partner)),
        ]);
    }
}

/// Whether the search form has taken over this pane's selections, to show its current match.
fn shows_search(pane: &Pane) -> bool {
    pane.is_active && pane.context.search.mode().is_some()
}

/// From the first row on screen to the end of the last one's line break.
fn on_screen(pane: &Pane) -> Range<usize> {
    let start = pane.rows.first().map_or(0, |first| first.range.start);
    start..pane.rows.last().map_or(0, |last| last.range.end + 1)
}

/// While the form is open, what the search is limited to is drawn in place of the selections.
pub fn selections(pane: &Pane, decorations: &mut Decorations) {
    let lines = pane.rows.iter().map(|visible| visible.row.line);
    let mut ranges: Vec<Range<usize>> = if pane.is_active && pane.context.modal.visual.is_some() {
        visual_ranges(pane.context, lines)
    } else if shows_search(pane) {
        pane.context
            .search
            .limits()
            .map(|limits| limits.touching(&on_screen(pane)).to_vec())
            .unwrap_or_default()
    } else {
        pane.view
            .selections()
            .touching(on_screen(pane))
            .iter()
            .map(Selection::range)
            .collect()
    };
    // A match that is selected because the search put the cursor on it keeps its own colours.
    if let Some(tracker) = pane.tracker()
        && (shows_search(pane)
            || (tracker.current().is_some() && pane.context.modal.visual.is_none()))
    {
        ranges = without(
            ranges,
            tracker.marks().into_iter().map(|mark| mark.range.clone()),
        );
    }
    let style = pane.style("selection");
    ranges.retain(|range| !range.is_empty());
    decorations.layers.push(
        ranges
            .into_iter()
            .map(|range| Span { range, style })
            .collect(),
    );
}

/// What is left of some ascending ranges when some others are taken out.
fn without(
    ranges: Vec<Range<usize>>,
    holes: impl Iterator<Item = Range<usize>>,
) -> Vec<Range<usize>> {
    let mut holes = holes.peekable();
    let mut left = Vec::new();
    for mut range in ranges {
        while let Some(hole) = holes.peek().filter(|hole| hole.start < range.end) {
            left.push(range.start..hole.start.max(range.start));
            range.start = hole.end.clamp(range.start, range.end);
            if hole.end > range.end {
                break;
            }
            holes.next();
        }
        left.push(range);
    }
    left
}

/// The terminal shows only the primary cursor.
pub fn extra_cursors(pane: &Pane, decorations: &mut Decorations) {
    let selections = pane.view.selections();
    if selections.count() == 1 || shows_search(pane) {
        return;
    }
    let style = pane.style("cursor");
    let heads = selections
        .touching(on_screen(pane))
        .iter()
        .map(|selection| selection.head);
    let extra = heads.filter(|&head| head != selections.primary().head);
    decorations.layers.push(
        extra
            .map(|head| Span {
                range: head..head + 1,
                style,
            })
            .collect(),
    );
}
