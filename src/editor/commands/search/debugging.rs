//! Opening the step debugger, and moving its attempt along the text.

use super::form::ready_finder;
use crate::config::Action;
use crate::editor::commands::waiting;
use crate::editor::context::Context;
use crate::editor::dialogs::{Debugger, Dialog};
use crate::editor::error::CommandResult;
use crate::editor::search::Standing;
use crate::text::{Direction, Progress};

/// A runaway pattern shows what it is doing long before this many steps.
const MAX_STEPS: usize = if cfg!(test) { 300 } else { 100_000 };

/// Debugs the attempt that found the current match, or else the one at the cursor.
pub fn debug_pattern(context: &mut Context, _: &Action) -> CommandResult {
    let finder = ready_finder(context)?;
    context.update_search();
    // A search that is taking long is the very thing to be debugged, so it is not waited for.
    let is_slow = context
        .search
        .activity()
        .is_some_and(|activity| activity.can_be_cancelled());
    if is_slow && matches!(context.search.standing(), Standing::Seeking) {
        context.search.stop_seeking();
    }
    waiting::for_match(context, move |context| {
        let cursor = context.workspace.selections().primary().start();
        // After `\K`, a match does not tell where its attempt began.
        let start = match context.search.seek_origin() {
            Some(origin) if finder.regex().may_move_start() => origin,
            _ => cursor,
        };
        trace_from(context, start)
    })
}

pub fn move_attempt(context: &mut Context, direction: Direction) -> CommandResult {
    let Some(Dialog::Debugger(debugger)) = context.dialogs.top() else {
        return Ok(());
    };
    let start = match direction {
        Direction::Forward => debugger.text().next_boundary(debugger.start()),
        Direction::Backward => debugger.text().previous_boundary(debugger.start()),
    };
    trace_from(context, start)
}

fn trace_from(context: &mut Context, start: usize) -> CommandResult {
    let finder = ready_finder(context)?;
    let subject = context.document().subject();
    let work = move |progress: &Progress| {
        let trace = finder.trace(&subject, start, MAX_STEPS, progress.token());
        let pattern = finder.regex().as_str().to_owned();
        trace.map(|trace| Debugger::new(pattern, subject.text, start, trace))
    };
    context.run_job("Tracing", work, |context, debugger| {
        context.dialogs.show_debugger(debugger?);
        Ok(())
    })
}
