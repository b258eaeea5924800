//! Holding a command, and the keys behind it, until what it acts on is there.
//!
//! Searches and pickers fill in beside the user. Someone who types slowly sees the result before
//! pressing the next key. Keys that come in a burst must act on that same result, so they wait for it.

use crate::editor::context::Context;
use crate::editor::error::CommandResult;
use crate::editor::jobs::Job;
use crate::editor::search::Standing;
use crate::editor::task::Activity;

/// Runs `then` once the search for the current match has ended.
pub fn for_match(
    context: &mut Context,
    then: impl FnOnce(&mut Context) -> CommandResult + 'static,
) -> CommandResult {
    let is_over = |context: &mut Context| {
        context.update_search();
        !matches!(context.search.standing(), Standing::Seeking)
    };
    wait(
        context,
        "Searching",
        is_over,
        |context| context.search.stop_seeking(),
        then,
    )
}

/// Runs `then` once the project's results are for the form as it stands, and are either complete or
/// more than `rows`.
pub fn for_results(
    context: &mut Context,
    rows: usize,
    then: impl FnOnce(&mut Context) -> CommandResult + 'static,
) -> CommandResult {
    context
        .search
        .hurry_project(&context.workspace, &context.setup);
    let is_over = move |context: &mut Context| {
        context.update_search();
        let project = context.search.project();
        project.activity().is_none() || project.results().list().len() > rows
    };
    let stop = |context: &mut Context| context.search.project_mut().stop();
    wait(context, "Searching", is_over, stop, then)
}

pub fn for_all_results(
    context: &mut Context,
    then: impl FnOnce(&mut Context) -> CommandResult + 'static,
) -> CommandResult {
    for_results(context, usize::MAX, then)
}

/// Runs `then` once the top dialog's list is for what has been typed.
pub fn for_dialog(
    context: &mut Context,
    then: impl FnOnce(&mut Context) -> CommandResult + 'static,
) -> CommandResult {
    let is_over = |context: &mut Context| {
        context.dialogs.update(&context.waker);
        context.dialogs.is_ready()
    };
    wait(
        context,
        "Looking",
        is_over,
        |context| context.dialogs.close(),
        then,
    )
}

/// Runs `then` once something `is_over`. Esc runs `stop` instead.
pub fn wait(
    context: &mut Context,
    label: &'static str,
    is_over: impl Fn(&mut Context) -> bool + 'static,
    stop: fn(&mut Context),
    then: impl FnOnce(&mut Context) -> CommandResult + 'static,
) -> CommandResult {
    let then = |context: &mut Context| {
        // With slow typing, a frame would have scrolled to the result by now.
        context.lay_out_again();
        then(context)
    };
    if is_over(context) {
        return then(context);
    }
    context.jobs.add(Job::wait(
        label,
        Activity::starting_now(),
        stop,
        is_over,
        then,
    ));
    Ok(())
}
