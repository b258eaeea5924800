//! The columns to the left of a pane's text. The layout adds up their widths, and the painter draws
//! whatever cells they give.

use std::ops::Range;

use super::document::{Document, LineChange, Proposal};
use super::messages::Severity;
use super::view::Row;
use crate::text::measure;

/// A narrower pane has no gutter.
const MIN_TEXT_WIDTH: usize = 10;
const MIN_DIGITS: usize = 3;
/// A longer `name:line` loses its start.
const MAX_ORIGIN_WIDTH: usize = 24;

pub struct GutterColumn {
    pub width: fn(&Document) -> usize,
    /// What stands in it beside the first row of a line. It is set against the column's right edge.
    pub cell: fn(&Document, &Row) -> Cell,
}

#[derive(Default)]
pub struct Cell {
    pub text: String,
    /// The part of the theme that it is drawn in, if not the gutter's own.
    pub style: Option<&'static str>,
}

/// What stands for a mark, in the gutter and on the scroll bar. Each kind has a shape of its own, so that
/// colour is not needed to tell them apart.
#[derive(Clone, Copy)]
pub struct Sign {
    pub symbol: &'static str,
    pub style: &'static str,
}

impl Sign {
    fn new(symbol: &'static str, style: &'static str) -> Sign {
        Sign { symbol, style }
    }

    /// Each of these gives the sign for the marks of one kind in a range, if there are any.
    pub fn of_problem(document: &Document, range: Range<usize>) -> Option<Sign> {
        Some(match document.marks().problem_in(range)?.severity {
            Severity::Error => Sign::new("●", "error"),
            Severity::Warning => Sign::new("▲", "warning"),
            Severity::Info => Sign::new("○", "gutter.current"),
        })
    }

    pub fn of_bookmark(document: &Document, range: Range<usize>) -> Option<Sign> {
        let bookmarks = document.marks().bookmarks.borrow();
        (!bookmarks.within(range).is_empty()).then(|| Sign::new("◆", "gutter.bookmark"))
    }

    pub fn of_change(document: &Document, range: Range<usize>) -> Option<Sign> {
        let changes = document.marks().changes.borrow();
        Some(match changes.within(range).first()?.value {
            LineChange::Added => Sign::new("▎", "gutter.added"),
            LineChange::Changed => Sign::new("┆", "gutter.changed"),
            LineChange::Removed => Sign::new("▔", "gutter.removed"),
        })
    }
}

impl Cell {
    fn plain(text: impl Into<String>) -> Cell {
        Cell {
            text: text.into(),
            style: None,
        }
    }
}

impl From<Sign> for Cell {
    fn from(sign: Sign) -> Cell {
        Cell {
            text: sign.symbol.to_owned(),
            style: Some(sign.style),
        }
    }
}

/// The offsets that a mark on a row's line can have.
fn marked_offsets(row: &Row) -> Range<usize> {
    row.line_range.start..row.next_line.max(row.line_range.end + 1)
}

pub const GUTTER: [GutterColumn; 4] = [ORIGINS, LINE_NUMBERS, MARKS, CHANGES];

/// The gutter's width in a pane of this width.
pub fn width(document: &Document, pane_width: usize) -> usize {
    let wanted = GUTTER.iter().map(|column| (column.width)(document)).sum();
    if pane_width >= wanted + MIN_TEXT_WIDTH {
        wanted
    } else {
        0
    }
}

/// Where each line of edited results comes from.
const ORIGINS: GutterColumn = GutterColumn {
    width: |document| match document.proposal() {
        Some(Proposal::Results(results)) => results.label_width.min(MAX_ORIGIN_WIDTH),
        _ => 0,
    },
    cell: |document, row| {
        let Some(Proposal::Results(results)) = document.proposal() else {
            return Cell::default();
        };
        let origin = results
            .excerpts
            .origin_of(row.line, document.text(), document.seams());
        let Some((source, line)) = origin else {
            return Cell::default();
        };
        let label = format!(
            "{}:{}",
            results.excerpts.sources()[source].name,
            line.number()
        );
        Cell::plain(measure::tail(
            &label,
            results.label_width.min(MAX_ORIGIN_WIDTH),
        ))
    },
};

const LINE_NUMBERS: GutterColumn = GutterColumn {
    width: |document| {
        let digits = document.text().line_count().ilog10() as usize + 1;
        if document.editing().line_numbers && document.proposal().is_none() {
            digits.max(MIN_DIGITS)
        } else {
            0
        }
    },
    cell: |_, row| Cell::plain(row.line.number().to_string()),
};

const MARKS: GutterColumn = GutterColumn {
    width: |_| 1,
    cell: |document, row| {
        let problem = Sign::of_problem(document, marked_offsets(row));
        if let Some(sign) = problem.or_else(|| Sign::of_bookmark(document, marked_offsets(row))) {
            sign.into()
        } else if document.closed_folds().covering(row.next_line).is_some() {
            Cell::plain("▸")
        } else if document.outline().starts_in(&row.line_range) {
            Cell::plain("▾")
        } else {
            Cell::default()
        }
    },
};

const CHANGES: GutterColumn = GutterColumn {
    width: |_| 1,
    cell: |document, row| {
        Sign::of_change(document, marked_offsets(row)).map_or_else(Cell::default, Cell::from)
    },
};
