//! Opening and closing folds. `syntax::folds` finds them, and the document keeps the closed ones.

use super::search::editing_results;
use super::search::form::leave_with_finder;
use super::table::{Command, command};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::Prompt;
use crate::editor::document::{ClosedFold, ClosedFolds, FoldKind, LineFilter};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::{Buffer, Page};
use crate::editor::view::Reveal;
use crate::syntax::Fold;
use crate::text::{Line, LineSpan, Progress, Selection, counted};

pub const COMMANDS: &[Command] = &[
    command(
        "toggle-fold",
        Buffer,
        "Fold or unfold at the cursor",
        toggle_fold,
    ),
    command("fold-all", Buffer, "Fold everything", |context, _| {
        fold_from(context, 0)
    }),
    command("unfold-all", Page, "Unfold everything", unfold_all),
    command(
        "fold-to-level",
        Buffer,
        "Fold from a depth down; 1 is the outermost",
        fold_to_level,
    )
    .with_argument(),
    command(
        "fold-to-matches",
        Page,
        "Fold all but the lines that match the search",
        |context, _| fold_to_matches(context),
    ),
    command(
        "more-context",
        Page,
        "Show one more line around each match",
        |context, _| adjust_context(context, 1),
    ),
    command(
        "less-context",
        Page,
        "Show one line less around each match",
        |context, _| adjust_context(context, -1),
    ),
];

fn toggle_fold(context: &mut Context, _: &Action) -> CommandResult {
    toggle_fold_at(
        context,
        context
            .document()
            .text()
            .line_of(context.workspace.view().cursor()),
    )
}

/// Opens the fold under a line, or else closes the innermost one around it.
pub fn toggle_fold_at(context: &mut Context, line: Line) -> CommandResult {
    let text = context.document().text();
    let below = text.line_start(line.next());
    if line < text.last_line() && context.document().closed_folds().covering(below).is_some() {
        context.workspace.document_mut().reveal(&[below]);
        return Ok(());
    }
    close_chosen(context, Reveal::Near, move |folds| {
        let around = folds
            .iter()
            .filter(|fold| (fold.first..=fold.last).contains(&line));
        around
            .max_by_key(|fold| (fold.first, fold.last))
            .into_iter()
            .collect()
    })
}

fn unfold_all(context: &mut Context, _: &Action) -> CommandResult {
    context.workspace.document_mut().unfold_all();
    context.workspace.view_mut().reveal(Reveal::Far);
    Ok(())
}

/// Closes the folds that lie inside at least `depth` others, and opens the rest.
fn fold_from(context: &mut Context, depth: usize) -> CommandResult {
    context.workspace.document_mut().unfold_all();
    close_chosen(context, Reveal::Centre, move |folds| {
        let outermost = folds.iter().map(|fold| fold.level).min().unwrap_or(0);
        folds
            .iter()
            .filter(|fold| fold.level - outermost >= depth)
            .collect()
    })
}

fn fold_to_level(context: &mut Context, action: &Action) -> CommandResult {
    context.ask_text(
        action,
        Prompt::new("Fold to level", ""),
        |context, typed| match typed.trim().parse::<usize>() {
            Ok(level @ 1..) => fold_from(context, level - 1),
            _ => Err(CommandError::BadFoldLevel(typed)),
        },
    )
}

/// Closes the folds that `choose` picks from those of the text as it is now.
fn close_chosen(
    context: &mut Context,
    reveal: Reveal,
    choose: impl FnOnce(&[Fold]) -> Vec<&Fold> + 'static,
) -> CommandResult {
    let close = move |context: &mut Context| {
        let document = context.document();
        let folds = document
            .outline()
            .folds_of(document.version())
            .unwrap_or_default();
        let body = |fold: &Fold| {
            ClosedFold::new(
                document.text(),
                LineSpan::new(fold.first.next(), fold.last),
                FoldKind::Body,
            )
        };
        let bodies: Vec<ClosedFold> = choose(folds).into_iter().map(body).collect();
        if bodies.is_empty() {
            return Err(CommandError::NothingToFold);
        }
        if bodies.len() > 1 {
            let hint = format!(
                "{} opens a fold, {} all",
                context.how_to("toggle-fold"),
                context.how_to("unfold-all")
            );
            context.messages.inform(hint);
        }
        let mut closed = context.document().closed_folds();
        closed.close(bodies, context.document().text());
        hide(context, closed, reveal);
        Ok(())
    };
    let document = context.document();
    if document.outline().folds_of(document.version()).is_some() {
        return close(context);
    }
    context.run_job("Folding", document.fold_finder(), |context, found| {
        context
            .workspace
            .document_mut()
            .set_outline(found.map_err(CommandError::NotFolded)?);
        close(context)
    })
}

/// Sets the closed folds, and moves the cursors out of them.
fn hide(context: &mut Context, folds: ClosedFolds, reveal: Reveal) {
    context.workspace.document_mut().set_closed_folds(folds);
    let layout = context.workspace.layout();
    let selections = context
        .workspace
        .selections()
        .transformed(layout.text, |selection| {
            if layout.folds.covering(selection.head).is_some() {
                Selection::cursor(layout.row_at(selection.head).line_range.start)
            } else {
                selection
            }
        });
    context.workspace.select(selections, reveal);
}

fn adjust_context(context: &mut Context, lines: isize) -> CommandResult {
    if editing_results::are_in_sight(context) {
        return editing_results::change_context(context, lines);
    }
    let settings = context.setup.settings_mut();
    settings.match_context = settings.match_context.saturating_add_signed(lines);
    fold_to_matches(context)
}

/// In a file that is followed, the matches may be yet to come.
fn fold_to_matches(context: &mut Context) -> CommandResult {
    let filter = LineFilter {
        finder: leave_with_finder(context)?,
        margin: context.setup.settings().match_context,
    };
    let document = context.document();
    let subject = document.subject();
    let is_followed = document.file().is_followed();
    let work = move |progress: &Progress| {
        let filtered = filter.apply(&subject, Line(0), progress)?;
        if !filtered.has_match && !is_followed {
            return Err(CommandError::NoMatches(filter.finder.why_nothing(&subject)));
        }
        let mut folds = ClosedFolds::default();
        folds.refilter(filtered.first, filtered.folds, &subject.text);
        Ok((folds, filter))
    };
    context.run_job("Folding", work, move |context, result| {
        let (folds, filter) = result?;
        let lines = counted(filter.margin, "line");
        // A reload that is under way would bring lines that this filter has not seen.
        let id = context.document().id();
        context.disk.cancel_reload(id);
        context.disk.check_soon();
        context.workspace.document_mut().set_line_filter(filter);
        hide(context, folds, Reveal::Centre);
        if is_followed {
            context.workspace.select_end();
        }
        context.messages.inform(format!(
            "Matches with {lines} of context; {} unfolds",
            context.how_to("unfold-all")
        ));
        Ok(())
    })
}
