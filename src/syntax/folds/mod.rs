//! Finds what can be folded: between start and stop markers, by indentation, between region markers
//! and under headings. Which folds are closed is the editor's affair.

mod collectors;

use std::cmp::Reverse;

use lariat_engine::{ScanLine, SearchError};

use super::headings::TextLine;
use super::languages::{Folding, Language};
use super::outline::Outline;
use super::tokenizer::Class;
use crate::text::{Line, Progress, Text};
use collectors::{Extent, Headings, Indentation, Pairs};

/// `first` stays visible; the lines after it, through `last`, hide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub first: Line,
    pub last: Line,
    /// 1 for a fold that lies in no other.
    pub level: usize,
}

/// The folds of a text by their first line, properly nested. Without rules, they follow indentation.
pub fn folds(
    text: &Text,
    language: Option<&Language>,
    tab_width: usize,
    progress: &Progress,
) -> Result<Vec<Fold>, SearchError> {
    progress.begin(text.line_count() as u64);
    let no_rules = Folding::default();
    let rules = language.map_or(&no_rules, Language::folding);
    let found = collect(Outline::new(text, language, 0), rules, tab_width, progress)?;
    Ok(nest(found))
}

fn collect(
    mut outline: Outline,
    rules: &Folding,
    tab_width: usize,
    progress: &Progress,
) -> Result<Vec<Extent>, SearchError> {
    let mut markers = Pairs::of_markers(rules);
    let mut regions = Pairs::of_regions(rules);
    let mut headings = Headings::new(rules);
    let has_other_rules = markers.is_some() || !rules.headings.is_empty();
    let mut indentation =
        (rules.indentation || !has_other_rules).then(|| Indentation::new(tab_width));
    let mut scan_line = ScanLine::new();
    scan_line.cancel_on(progress.token().clone());
    let mut found = Vec::new();
    let mut previous = None;
    for number in 0.. {
        let Some(line) = outline.read(progress.token())? else {
            break;
        };
        progress.advance(1);
        if line.text.trim().is_empty() {
            continue;
        }
        scan_line.set_text(line.text);
        if line.inside.is_code() {
            regions.take_one(number, &mut scan_line, 0, &mut found)?;
        }
        // Not in embedded code either: a `#` in a fenced script is no heading.
        if line.inside == Class::Code {
            headings.take(TextLine { number, previous }, &mut scan_line, &mut found)?;
        }
        if let Some(indentation) = &mut indentation {
            indentation.take(number, &line, &mut found);
        }
        if let Some(markers) = &mut markers {
            scan_line.set_text(line.code);
            markers.take_all(number, &mut scan_line, &mut found)?;
        }
        previous = Some(number);
    }
    headings.end_sections(0, previous, &mut found);
    if let Some(indentation) = indentation {
        indentation.finish(&mut found);
    }
    Ok(found)
}

/// Keeps the longest fold of each first line, and cuts short any that reaches out of its parent.
fn nest(mut found: Vec<Extent>) -> Vec<Fold> {
    found.sort_unstable_by_key(|extent| (extent.first, Reverse(extent.last)));
    found.dedup_by_key(|extent| extent.first);
    let mut folds = Vec::new();
    // The last lines of the folds around the current one, outermost first.
    let mut parent_ends: Vec<usize> = Vec::new();
    for Extent { first, last } in found {
        parent_ends.truncate(parent_ends.partition_point(|&end| end >= first));
        let last = parent_ends.last().map_or(last, |&end| last.min(end));
        if last > first {
            parent_ends.push(last);
            folds.push(Fold {
                first: Line(first),
                last: Line(last),
                level: parent_ends.len(),
            });
        }
    }
    folds
}

#[cfg(test)]
mod tests;
