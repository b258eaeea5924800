//! Widening each selection to the word, string, brackets or fold around it, and narrowing it again.

use std::ops::Range;

use lariat_engine::SearchError;

use super::candidates::is_in_word;
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::edit::Snapshot;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::view::Reveal;
use crate::editor::workspace::Streak;
use crate::syntax::{self, Language, Literals};
use crate::text::{Progress, Selection, Selections, Text, brackets, words};

/// Strings and brackets are looked for this far before and after the selections.
const REACH_BYTES: usize = 1 << 20;
/// In a larger text, folds are not looked for.
const MAX_FOLDED_BYTES: usize = 4 << 20;
const QUOTES: [char; 3] = ['"', '\'', '`'];

pub fn widen(context: &mut Context, _: &Action) -> CommandResult {
    let mut narrower = take_trail(context);
    let Snapshot {
        text, selections, ..
    } = context.workspace.snapshot();
    narrower.push(selections.clone());
    let language = context.document().language().cloned();
    let tab_width = context.document().indent().tab_width;
    let work = move |progress: &Progress| {
        let mut units = nested_units(&text, language.as_ref(), &selections, progress)?;
        if text.len() <= MAX_FOLDED_BYTES {
            let folds = syntax::folds(&text, language.as_ref(), tab_width, progress);
            units.extend(
                folds
                    .into_iter()
                    .flatten()
                    .map(|fold| text.line_start(fold.first)..text.line_start(fold.last.next())),
            );
        }
        Ok(selections.transformed(&text, |selection| {
            if progress.is_cancelled() {
                return selection;
            }
            widened(&text, selection, &units)
        }))
    };
    context.run_job("Looking", work, |context, wider: Result<_, SearchError>| {
        let wider = wider?;
        narrower.pop_if(|last| *last == wider);
        context.workspace.select(wider, Reveal::Stay);
        context.workspace.set_streak(Streak::Widened(narrower));
        Ok(())
    })
}

pub fn narrow(context: &mut Context, _: &Action) -> CommandResult {
    let mut trail = take_trail(context);
    let selections = trail.pop().ok_or(CommandError::NotWidened)?;
    context.workspace.select(selections, Reveal::Near);
    context.workspace.set_streak(Streak::Widened(trail));
    Ok(())
}

fn take_trail(context: &mut Context) -> Vec<Selections> {
    match context.workspace.take_streak() {
        Some(Streak::Widened(trail)) => trail,
        _ => Vec::new(),
    }
}

/// The smallest word or unit that holds a selection and more, or else the whole text.
fn widened(text: &Text, selection: Selection, units: &[Range<usize>]) -> Selection {
    let selected = selection.range();
    let word = Some(words::around(text, selected.start))
        .filter(|word| text.char_at(word.start).is_some_and(is_in_word));
    let holds_more = |unit: &&Range<usize>| {
        unit.start <= selected.start && selected.end <= unit.end && unit.len() > selected.len()
    };
    let holding = word.iter().chain(units).filter(holds_more);
    let smallest = holding.min_by_key(|unit| unit.len()).cloned();
    smallest.unwrap_or(0..text.len()).into()
}

/// The strings, comments and brackets near the selections, each with and without its delimiters.
fn nested_units(
    text: &Text,
    language: Option<&Language>,
    selections: &Selections,
    progress: &Progress,
) -> Result<Vec<Range<usize>>, SearchError> {
    let start = text.floor_char(selections.first().start().saturating_sub(REACH_BYTES));
    let near = start..text.len().min(selections.last().end() + REACH_BYTES);
    let first = text.line_of(start);
    let literals = Literals::find(text, language, first, near.end, progress.token())?;
    let mut units = Vec::new();
    let mut add_brackets = |pairs: Vec<Range<usize>>| {
        units.extend(
            pairs
                .into_iter()
                .flat_map(|pair| [pair.start + 1..pair.end - 1, pair]),
        );
    };
    add_brackets(brackets::all_pairs(text, near, |at| literals.is_code(at)));
    let is_touched = |literal: &&Range<usize>| !selections.touching((*literal).clone()).is_empty();
    let touched: Vec<_> = literals.ranges().iter().filter(is_touched).collect();
    for &literal in &touched {
        add_brackets(brackets::all_pairs(text, literal.clone(), |_| true));
    }
    for literal in touched {
        units.extend(inside_quotes(&text.slice(literal.clone()), literal.start));
        units.push(literal.clone());
    }
    Ok(units)
}

/// The content of a string that stands at `start`. It may have a prefix, and three quotes at each end.
fn inside_quotes(string: &str, start: usize) -> Option<Range<usize>> {
    let opening = string.find(QUOTES)?;
    let mut quotes = [3, 1].into_iter().filter_map(|count| {
        let quote = string.get(opening..opening + count)?;
        (quote == string[opening..=opening].repeat(count)).then_some(quote)
    });
    quotes.find_map(|quote| {
        let content = opening + quote.len();
        Some(start + content..start + content + string[content..].rfind(quote)?)
    })
}
