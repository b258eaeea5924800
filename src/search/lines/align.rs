//! Lines up the matches of a pattern, by putting spaces before them.

use std::borrow::Cow;
use std::iter::repeat_n;
use std::vec;

use lariat_engine::{Cancel, Regex, SearchError};

use crate::text::measure::{Appearance, graphemes};
use crate::text::{Column, Text};

/// A line with a match, as far as it has been aligned.
struct Row<'a> {
    index: usize,
    original: &'a str,
    /// Where its further matches start.
    starts: vec::IntoIter<usize>,
    /// How much of `original` is in `aligned`.
    copied: usize,
    aligned: String,
    width: usize,
}

impl Row<'_> {
    /// Copies the text up to the next match, and says whether there is one.
    fn advance(&mut self, tab_width: usize) -> bool {
        let Some(start) = self.starts.next() else {
            self.aligned.push_str(&self.original[self.copied..]);
            return false;
        };
        let cell = &self.original[self.copied..start];
        for grapheme in graphemes(cell) {
            self.width += Appearance::of(grapheme, Column(self.width), tab_width).width();
        }
        self.aligned.push_str(cell);
        self.copied = start;
        true
    }
}

/// The first matches of all lines get one column, then the second matches, and so on. Nothing is removed.
pub fn aligned<'a>(
    lines: &[&'a str],
    pattern: &Regex,
    tab_width: usize,
    cancel: &Cancel,
) -> Result<Vec<Cow<'a, str>>, SearchError> {
    let mut rows = Vec::new();
    for (index, &line) in lines.iter().enumerate() {
        let starts = match_starts(line, pattern, cancel)?;
        if !starts.is_empty() {
            rows.push(Row {
                index,
                original: line,
                starts: starts.into_iter(),
                copied: 0,
                aligned: String::new(),
                width: 0,
            });
        }
    }
    let mut result: Vec<Cow<str>> = lines.iter().copied().map(Cow::from).collect();
    let mut added = 0;
    while !rows.is_empty() {
        for row in rows.extract_if(.., |row| !row.advance(tab_width)) {
            result[row.index] = row.aligned.into();
        }
        let column = rows.iter().map(|row| row.width).max().unwrap_or(0);
        // One very long line would have all the others padded to its length.
        added += rows.iter().map(|row| column - row.width).sum::<usize>();
        if added > Text::MAX_EDIT_BYTES {
            return Err(SearchError::ReplacementTooLong);
        }
        for row in &mut rows {
            row.aligned.extend(repeat_n(' ', column - row.width));
            row.width = column;
        }
    }
    Ok(result)
}

fn match_starts(line: &str, pattern: &Regex, cancel: &Cancel) -> Result<Vec<usize>, SearchError> {
    if cancel.is_cancelled() {
        return Err(SearchError::Cancelled);
    }
    let mut searcher = pattern.searcher(line).cancel_on(cancel.clone());
    let mut starts = Vec::new();
    while let Some(found) = searcher.next_match()? {
        starts.push(found.start);
    }
    Ok(starts)
}
