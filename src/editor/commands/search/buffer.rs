//! Going to matches in the active buffer, and replacing them.

use super::form::ready_finder;
use crate::config::Action;
use crate::editor::commands::waiting;
use crate::editor::context::Context;
use crate::editor::edit::Edit;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::SearchMode;
use crate::editor::playback::LoopKind;
use crate::editor::search::Standing;
use crate::search::{Finder, Regions, StoredSearch};
use crate::text::{Direction, Progress, Selection, counted};

/// Enter in the find bar: it closes, and the cursor stays at the match.
pub fn accept(context: &mut Context) -> CommandResult {
    if context.search.form().pattern().is_empty() {
        context.search.cancel(&mut context.workspace);
        return Ok(());
    }
    ready_finder(context)?;
    waiting::for_match(context, |context| {
        let result = verdict(context);
        context.search.accept(&mut context.workspace);
        result
    })
}

pub fn step(context: &mut Context, direction: Direction) -> CommandResult {
    if context.search.mode().is_none() && context.search.form().pattern().is_empty() {
        context
            .search
            .open(SearchMode::Find, &mut context.workspace);
        return Ok(());
    }
    ready_finder(context)?;
    waiting::for_match(context, move |context| {
        context.search.step(direction, &mut context.workspace);
        waiting::for_match(context, tell_outcome)
    })
}

/// An open form shows the outcome of a search itself, except for the end of a pass.
fn tell_outcome(context: &mut Context) -> CommandResult {
    if let Standing::PassEnded { replaced } = context.search.standing() {
        context.messages.inform(format!(
            "Replaced {}; that was the last",
            counted(*replaced, "match")
        ));
    } else if context.search.mode().is_none() {
        return verdict(context);
    }
    Ok(())
}

/// Fails if nothing was found, and mentions it if the search went around an end of the text.
fn verdict(context: &mut Context) -> CommandResult {
    match context.search.standing() {
        Standing::Found(sighting) if sighting.wrapped => return tell_of_wrap(context),
        Standing::NotFound(hint) => return Err(CommandError::NoMatches(*hint)),
        Standing::Failed(error) => return Err((*error).into()),
        _ => {}
    }
    Ok(())
}

/// A macro that is played to the end of the text stops there.
pub fn tell_of_wrap(context: &mut Context) -> CommandResult {
    if context.playback.is_inside(LoopKind::ToTheEnd) {
        return Err(CommandError::NoMoreOccurrences);
    }
    context.messages.inform("Search wrapped");
    Ok(())
}

pub fn replace_one(context: &mut Context, _: &Action) -> CommandResult {
    ready_finder(context)?;
    context.check_writable()?;
    context.search.note_replacing();
    waiting::for_match(context, |context| {
        context.search.replace_current(&mut context.workspace)?;
        waiting::for_match(context, tell_outcome)
    })
}

pub fn replace_all(context: &mut Context, _: &Action) -> CommandResult {
    let finder = ready_finder(context)?;
    context.check_writable()?;
    let regions = context.search.regions(&context.workspace);
    context.search.note_replacing();
    let pass = context.search.take_pass();
    context.search.cancel(&mut context.workspace);
    let Some(pass) = pass else {
        return replace_in(context, finder, regions);
    };
    // What has been replaced one at a time is not searched again, and the numbering goes on.
    let before = context.workspace.snapshot();
    let work = move |progress: &Progress| {
        let (change, count) = pass.replace_rest(progress)?;
        Ok((Edit::of(change).prepare(&before).made_by(&finder), count))
    };
    context.run_job("Replacing", work, |context, result| {
        let (transaction, count) = result.map_err(CommandError::NotReplaced)?;
        context.commit_to_document(transaction)?;
        context
            .messages
            .inform(format!("Replaced {}", counted(count, "match")));
        Ok(())
    })
}

/// Makes the last replacement in the selections, or else in the whole buffer. Searches since then do not count.
pub fn replace_again(context: &mut Context, _: &Action) -> CommandResult {
    let Some(StoredSearch {
        query,
        template: Some(template),
    }) = context.search.last_replacing()
    else {
        return Err(CommandError::NoReplaceYet {
            how: context.how_to("replace"),
        });
    };
    let finder = query.compile()?.with_template(template)?;
    context.check_writable()?;
    let selections = context.workspace.selections();
    let regions = if selections.are_cursors() {
        Regions::whole(context.document().text())
    } else {
        Regions::of(selections.all().iter().map(Selection::range))
    };
    replace_in(context, finder, regions)
}

/// Replaces every match in some parts of the active buffer, as one undo step. It needs no dialog.
pub fn replace_in(context: &mut Context, finder: Finder, regions: Regions) -> CommandResult {
    let subject = context.document().subject();
    let before = context.workspace.snapshot();
    let work = move |progress: &Progress| {
        let replaced = finder
            .replace(&subject, &regions, progress)
            .map_err(CommandError::NotReplaced)?;
        if replaced.count == 0 {
            return Err(CommandError::NoMatches(finder.why_nothing(&subject)));
        }
        let hint = finder.may_miss(&subject);
        Ok((
            Edit::of(replaced.change).prepare(&before).made_by(&finder),
            replaced.count,
            hint,
        ))
    };
    context.run_job("Replacing", work, |context, result| {
        let (transaction, count, hint) = result?;
        context.commit_to_document(transaction)?;
        let summary = format!("Replaced {}", counted(count, "match"));
        match hint {
            Some(hint) => context.messages.warn(format!("{summary}; {hint}")),
            None => context.messages.inform(summary),
        }
        Ok(())
    })
}
