//! The commands that work on each selection by a pattern, and the one that numbers them.

use std::ops::Range;

use lariat_engine::SearchError;

use super::arranging::ask_pattern;
use super::cursors::{MAX_CURSORS, TOO_MANY_CURSORS};
use super::table::{Command, command};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::Prompt;
use crate::editor::edit::Edit;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::Buffer;
use crate::editor::view::Reveal;
use crate::search::Matches;
use crate::text::{Primary, Progress, Selection, Selections};

/// More leading zeros than this are not kept.
const MAX_DIGITS: usize = 100;

pub const COMMANDS: &[Command] = &[
    command(
        "select-in-selections",
        Buffer,
        "Select the matches of a pattern inside the selections",
        |context, action| narrow(context, action, Narrowing::Matches),
    )
    .with_argument(),
    command(
        "split-selections",
        Buffer,
        "Split the selections at the matches of a pattern",
        |context, action| narrow(context, action, Narrowing::Split),
    )
    .with_argument(),
    command(
        "keep-selections",
        Buffer,
        "Keep only the selections that match a pattern",
        |context, action| narrow(context, action, Narrowing::Keep),
    )
    .with_argument(),
    command(
        "drop-selections",
        Buffer,
        "Drop the selections that match a pattern",
        |context, action| narrow(context, action, Narrowing::Drop),
    )
    .with_argument(),
    command(
        "insert-numbers",
        Buffer,
        "Put a running number at each cursor",
        insert_numbers,
    )
    .with_argument(),
];

#[derive(Clone, Copy)]
enum Narrowing {
    Matches,
    Split,
    Keep,
    Drop,
}

impl Narrowing {
    fn label(self) -> &'static str {
        match self {
            Narrowing::Matches => "Select",
            Narrowing::Split => "Split on",
            Narrowing::Keep => "Keep those that match",
            Narrowing::Drop => "Drop those that match",
        }
    }

    /// Adds what becomes of one selection to `all`. It stops soon after those are too many.
    fn add(
        self,
        selection: Selection,
        mut matches: Matches,
        all: &mut Vec<Selection>,
    ) -> Result<(), SearchError> {
        let mut add_piece = |piece: Range<usize>| {
            all.push(selection.with_range(piece));
            all.len() <= MAX_CURSORS
        };
        match self {
            Narrowing::Matches => while matches.next()?.is_some_and(&mut add_piece) {},
            Narrowing::Split => {
                let mut start = selection.start();
                while let Some(found) = matches.next()?
                    && (found.end == selection.start() || add_piece(start..found.start))
                {
                    start = found.end;
                }
                if start < selection.end() {
                    add_piece(start..selection.end());
                }
            }
            Narrowing::Keep => all.extend(matches.next()?.map(|_| selection)),
            Narrowing::Drop => all.extend(matches.next()?.is_none().then_some(selection)),
        }
        Ok(())
    }
}

/// With nothing selected, the whole text counts as selected.
fn narrow(context: &mut Context, action: &Action, narrowing: Narrowing) -> CommandResult {
    ask_pattern(
        context,
        action,
        narrowing.label(),
        move |context, finder| {
            let finder = finder.ok_or(CommandError::EmptyPattern)?;
            let subject = context.document().subject();
            let mut old = context.workspace.selections();
            if old.is_lone_cursor() {
                old = Selections::one(0..subject.text.len(), &subject.text);
            }
            let work = move |progress: &Progress| {
                let mut all = Vec::new();
                for &selection in old.all() {
                    let matches = finder.matches(&subject, selection.range(), progress.token());
                    narrowing.add(selection, matches, &mut all)?;
                }
                match all.len() {
                    0 => Err(CommandError::NoSelectionLeft),
                    1..=MAX_CURSORS => Ok(Selections::new(all, Primary::First, &subject.text)),
                    _ => Err(TOO_MANY_CURSORS),
                }
            };
            context.run_job("Searching", work, |context, selections| {
                context.workspace.select(selections?, Reveal::Near);
                Ok(())
            })
        },
    )
}

/// The answer is the first number, and perhaps a step. Leading zeros give every number that width.
fn insert_numbers(context: &mut Context, action: &Action) -> CommandResult {
    let prompt = Prompt::new("First number, and step", "1").with_text_selected();
    context.ask_text(action, prompt, |context, typed| {
        let words: Vec<&str> = typed
            .split([' ', ','])
            .filter(|word| !word.is_empty())
            .collect();
        let numbers: Result<Vec<i64>, _> = words.iter().map(|word| word.parse()).collect();
        let (first, step) = match numbers.as_deref() {
            Ok(&[first]) => (first, 1),
            Ok(&[first, step]) => (first, step),
            _ => return Err(CommandError::BadNumbering),
        };
        let width = if words[0].starts_with('0') {
            words[0].len().min(MAX_DIGITS)
        } else {
            0
        };
        let mut next = i128::from(first);
        context.edit_weighed(0, move |_, selections| {
            Edit::each(selections, |selection| {
                let number = format!("{next:0width$}");
                next += i128::from(step);
                (selection.range(), number)
            })
        })
    })
}
