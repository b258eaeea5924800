//! The column to the right of a pane's text. Each cell stands for an equal share of the lines. It shows
//! whether those are on screen, and the most pressing mark among them.

use std::ops::Range;

use super::document::Document;
use super::gutter::Sign;
use super::view::Area;
use crate::text::{Line, LineSpan, Text};

/// A narrower or lower pane has no scroll bar.
const MIN_PANE_WIDTH: usize = 20;
const MIN_PANE_HEIGHT: usize = 3;
const MATCH: Sign = Sign {
    symbol: "━",
    style: "gutter.match",
};

pub struct Cell {
    /// Some of its lines are on screen.
    pub is_thumb: bool,
    pub sign: Option<Sign>,
}

/// Whether a pane of this size has one. That is so only if the text cannot fit.
pub fn is_shown(document: &Document, pane: Area) -> bool {
    let text = document.text();
    let editing = document.editing();
    let overflows = text.line_count() > pane.height
        || (editing.soft_wrap && text.len() > pane.width * pane.height);
    editing.scroll_bar
        && overflows
        && pane.width >= MIN_PANE_WIDTH
        && pane.height >= MIN_PANE_HEIGHT
}

/// The first line of the share that a cell stands for.
pub fn line_at(text: &Text, cell: usize, height: usize) -> Line {
    Line(cell * text.line_count() / height.max(1))
}

/// From the top down. `matches` are offsets, which ascend.
pub fn cells(
    document: &Document,
    on_screen: LineSpan,
    matches: &[usize],
    height: usize,
) -> Vec<Cell> {
    let text = document.text();
    let has_signs = !matches.is_empty() || !document.marks().is_empty();
    let cell = |index| {
        let first = line_at(text, index, height);
        let after = line_at(text, index + 1, height).max(first.next());
        let sign = || {
            let end = text.line_start(after) + usize::from(after > text.last_line());
            sign_in(document, matches, text.line_start(first)..end)
        };
        Cell {
            is_thumb: first <= on_screen.last && on_screen.first < after,
            sign: has_signs.then(sign).flatten(),
        }
    };
    (0..height).map(cell).collect()
}

fn sign_in(document: &Document, matches: &[usize], range: Range<usize>) -> Option<Sign> {
    let next_match = matches.get(matches.partition_point(|&offset| offset < range.start));
    Sign::of_problem(document, range.clone())
        .or(next_match
            .filter(|&&offset| offset < range.end)
            .map(|_| MATCH))
        .or_else(|| Sign::of_bookmark(document, range.clone()))
        .or_else(|| Sign::of_change(document, range))
}
