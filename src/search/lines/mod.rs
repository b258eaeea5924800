//! Sorting, thinning out and aligning lines. The editor's commands and the steps of a recipe both run these.
//!
//! The work is done on lists of lines without their breaks. `rewrite` applies it to a text.

mod align;
mod sort;

use std::borrow::Cow;
use std::ops::Range;

use lariat_engine::{Cancel, Regex, SearchError};

pub use sort::{Order, Sort};

use crate::text::{Change, LineSpan, Text};

/// A line, and the part of it by which it is compared.
#[derive(Clone, Copy)]
pub struct KeyedLine<'a> {
    pub line: &'a str,
    /// `None` if the pattern that picks the key does not match the line.
    pub key: Option<&'a str>,
}

#[derive(Clone)]
pub enum LineTransform {
    /// `key` picks what is compared: its first group that is set, or else its match.
    Sort {
        key: Option<Regex>,
        sort: Sort,
    },
    /// Keeps the first of the lines that have the same key, and every line that has none.
    Unique {
        key: Option<Regex>,
        sort: Sort,
    },
    Reverse,
    /// Puts the matches of each line in columns.
    Align {
        pattern: Regex,
        tab_width: usize,
    },
}

impl LineTransform {
    /// The change that transforms each of some ascending runs of lines by itself.
    pub fn change(
        &self,
        text: &Text,
        spans: &[LineSpan],
        cancel: &Cancel,
    ) -> Result<Change, SearchError> {
        let mut change = Change::default();
        for &span in spans {
            rewrite(text, span, &mut change, |lines| self.apply(lines, cancel))?;
        }
        Ok(change)
    }

    fn apply<'a>(
        &self,
        lines: &[&'a str],
        cancel: &Cancel,
    ) -> Result<Vec<Cow<'a, str>>, SearchError> {
        let kept = match self {
            LineTransform::Sort { key, sort } => sort.sorted(&keyed(lines, key.as_ref(), cancel)?),
            LineTransform::Unique { key, sort } => {
                sort.unique(&keyed(lines, key.as_ref(), cancel)?)
            }
            LineTransform::Reverse => lines.iter().rev().copied().collect(),
            LineTransform::Align { pattern, tab_width } => {
                return align::aligned(lines, pattern, *tab_width, cancel);
            }
        };
        Ok(kept.into_iter().map(Cow::from).collect())
    }
}

fn keyed<'a>(
    lines: &[&'a str],
    pattern: Option<&Regex>,
    cancel: &Cancel,
) -> Result<Vec<KeyedLine<'a>>, SearchError> {
    let with_key = |&line: &&'a str| {
        let key = match pattern {
            Some(pattern) => key_in(line, pattern, cancel)?.map(|range| &line[range]),
            None => Some(line),
        };
        Ok(KeyedLine { line, key })
    };
    lines.iter().map(with_key).collect()
}

fn key_in(
    line: &str,
    pattern: &Regex,
    cancel: &Cancel,
) -> Result<Option<Range<usize>>, SearchError> {
    if cancel.is_cancelled() {
        return Err(SearchError::Cancelled);
    }
    let mut searcher = pattern.searcher(line).cancel_on(cancel.clone());
    let found = searcher.find(0..line.len())?;
    let captures = searcher.captures()?;
    let first_group = (1..captures.len()).find_map(|group| captures.span(group));
    Ok(first_group.or(found))
}

/// Adds to `change` the edits that put other lines in the place of a run of lines. `transform` may give fewer
/// lines than it gets, but at least one.
///
/// The line breaks stay where they are. So a last line without a break can move, and the text still ends without one.
pub fn rewrite<E>(
    text: &Text,
    span: LineSpan,
    change: &mut Change,
    transform: impl for<'a> FnOnce(&[&'a str]) -> Result<Vec<Cow<'a, str>>, E>,
) -> Result<(), E> {
    let run = text.line_start(span.first)..text.line_end(span.last);
    let whole = text.slice(run.clone());
    let mut old: Vec<&str> = whole.split('\n').collect();
    if let Some((_, with_breaks)) = old.split_last_mut() {
        for line in with_breaks {
            *line = line.strip_suffix('\r').unwrap_or(line);
        }
    }
    let new = transform(&old)?;
    debug_assert!((1..=old.len()).contains(&new.len()));
    let mut end = run.start;
    for (old, new) in old.iter().zip(&new) {
        let start = run.start + (old.as_ptr().addr() - whole.as_ptr().addr());
        end = start + old.len();
        if old != new {
            change.replace(start..end, new);
        }
    }
    if end < run.end {
        change.replace(end..run.end, "");
    }
    Ok(())
}

#[cfg(test)]
mod tests;
