//! `:s` with the flag `c`: a question about each match. The matches are those of the text as it was
//! at the first, so that yes to each gives what the substitution gives without the flag.

use super::substitute::Replacing;
use crate::editor::commands::modal::change::{self, Prepared, Rest};
use crate::editor::commands::modal::moving;
use crate::editor::commands::page::Page;
use crate::editor::context::Context;
use crate::editor::dialogs::Choice;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::search::Pass;
use crate::editor::view::Reveal;
use crate::search::{Match, MatchIndex};
use crate::text::{Change, Progress, Selection, counted};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Then {
    Ask,
    ReplaceRest,
    Stop,
}

pub fn start(context: &mut Context, replacing: Replacing) -> CommandResult {
    let subject = context.document().subject();
    let index = MatchIndex::new(replacing.finder.clone(), subject, replacing.regions.clone());
    let own = index.clone();
    let work = move |progress: &Progress| own.first(0..usize::MAX, |_| true, progress.token());
    context.attempt("Searching", work, move |context, found| {
        let Some(found) = found else {
            return replacing.nothing_found();
        };
        moving::note_jump(context);
        ask(
            context,
            Pass::starting_at(index, found.range.clone()),
            found,
        )
    })
}

fn ask(context: &mut Context, pass: Pass, found: Match) -> CommandResult {
    context.modal.is_confirming = true;
    change::put_cursor(context, Selection::cursor(found.range.start), Reveal::Far);
    context
        .search
        .preview_one(found.clone(), pass.finder(), &context.workspace);
    let replacing = |label, letter, then| {
        let (pass, found) = (pass.clone(), found.clone());
        Choice::new(label, move |context| replace(context, pass, found, then)).with_letter(letter)
    };
    let (skipped, stopped) = (pass.clone(), pass.clone());
    let choices = vec![
        replacing("Yes", 'y', Then::Ask),
        Choice::new("No", |context| go_on(context, skipped, Then::Ask)).with_letter('n'),
        replacing("All", 'a', Then::ReplaceRest),
        replacing("Last", 'l', Then::Stop),
        Choice::new("Quit", |context| go_on(context, stopped, Then::Stop)).with_letter('q'),
    ];
    context
        .dialogs
        .ask("Replace this match?".to_owned(), choices);
    Ok(())
}

/// The cursor goes to the start of the last line that has had a replacement.
fn apply(context: &mut Context, change: Change, last_end: usize) -> CommandResult {
    let before = context.workspace.snapshot();
    let rest = |after: &Page| Rest::At(after.text.line_start(after.line_of(last_end)));
    let prepared = Prepared::keeping_last_break(&Page::of(context), &before, change, rest);
    prepared.commit(context)?;
    change::set_bounds(context, [change::cursor(context); 2]);
    Ok(())
}

fn replace(context: &mut Context, mut pass: Pass, found: Match, then: Then) -> CommandResult {
    if let Some(error) = found.failure {
        return Err(CommandError::NotReplaced(error));
    }
    let replacement = found.replacement.unwrap_or_default();
    let end = found.range.start + replacement.len();
    let change = Change::single(found.range, &replacement);
    pass.note_replacement(change.shape());
    apply(context, change, end)?;
    go_on(context, pass, then)
}

fn go_on(context: &mut Context, pass: Pass, then: Then) -> CommandResult {
    let replaced = pass.replaced();
    let finish = move |context: &mut Context, more: usize| {
        context
            .messages
            .inform(format!("Replaced {}", counted(replaced + more, "match")));
        Ok(())
    };
    match then {
        Then::Stop => finish(context, 0),
        Then::Ask => {
            let work = move |progress: &Progress| {
                let mut pass = pass.clone();
                let next = pass.advance(progress.token())?;
                Ok(next.map(|next| (pass, next.found)))
            };
            context.attempt("Searching", work, move |context, next| match next {
                Some((pass, found)) => ask(context, pass, found),
                None => finish(context, 0),
            })
        }
        Then::ReplaceRest => context.run_job(
            "Replacing",
            move |progress| pass.replace_later(progress),
            move |context, rest| {
                let rest = rest.map_err(CommandError::NotReplaced)?;
                if rest.count > 0 {
                    let end = rest.change.shape().extent().end;
                    apply(context, rest.change, end)?;
                }
                finish(context, rest.count)
            },
        ),
    }
}
