//! The columns to the left of a pane's text. The layout adds up their widths, and the painter draws
//! whatever cells they give.

use super::document::Document;
use super::view::Row;

/// A narrower pane has no gutter.
const MIN_TEXT_WIDTH: usize = 10;
const MIN_DIGITS: usize = 3;

pub struct GutterColumn {
    pub width: fn(&Document) -> usize,
    /// What stands in it beside the first row of a line. It is set against the column's right edge.
    pub cell: fn(&Document, &Row) -> String,
}

pub const GUTTER: [GutterColumn; 3] = [LINE_NUMBERS, FOLD_MARKS, SPACE];

/// The gutter's width in a pane of this width.
pub fn width(document: &Document, pane_width: usize) -> usize {
    let wanted = GUTTER.iter().map(|column| (column.width)(document)).sum();
    if pane_width >= wanted + MIN_TEXT_WIDTH {
        wanted
    } else {
        0
    }
}

const LINE_NUMBERS: GutterColumn = GutterColumn {
    width: |document| {
        let digits = document.text().line_count().ilog10() as usize + 1;
        if document.editing().line_numbers {
            digits.max(MIN_DIGITS)
        } else {
            0
        }
    },
    cell: |_, row| row.line.number().to_string(),
};

const FOLD_MARKS: GutterColumn = GutterColumn {
    width: |_| 1,
    cell: |document, row| {
        if document.closed_folds().covering(row.next_line).is_some() {
            "▸".to_owned()
        } else if document.outline().starts_in(&row.line_range) {
            "▾".to_owned()
        } else {
            String::new()
        }
    },
};

const SPACE: GutterColumn = GutterColumn {
    width: |_| 1,
    cell: |_, _| String::new(),
};
