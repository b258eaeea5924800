//! The commands on whole lines. `line_edits` works out their edits.

use super::line_edits::{LineEdit, Lines, Merging};
use super::table::{Command, command};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::edit::{Edit, Placement};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::Buffer;
use crate::editor::workspace::Streak;
use crate::syntax::comment::{self, CommentError, Toggled};
use crate::syntax::indent as rules;
use crate::text::{Bias, Direction, Progress, Selection};

pub const COMMANDS: &[Command] = &[
    command("duplicate-lines", Buffer, "Duplicate the lines", duplicate),
    command("delete-lines", Buffer, "Delete the lines", |context, _| {
        edit_lines(context, |lines| Some(lines.delete()))
    }),
    command(
        "move-lines-up",
        Buffer,
        "Move the lines up",
        |context, _| edit_lines(context, |lines| lines.shift(Direction::Backward)),
    ),
    command(
        "move-lines-down",
        Buffer,
        "Move the lines down",
        |context, _| edit_lines(context, |lines| lines.shift(Direction::Forward)),
    ),
    command(
        "join-lines",
        Buffer,
        "Join the lines, or this one and the next",
        |context, _| edit_lines(context, |lines| Some(lines.join())),
    ),
    command("indent", Buffer, "Indent the lines", |context, _| {
        indent(context)
    }),
    command("outdent", Buffer, "Outdent the lines", |context, _| {
        outdent(context)
    }),
    command(
        "reindent",
        Buffer,
        "Indent the selected lines, or all, by the language's rules",
        reindent,
    ),
    command(
        "toggle-comment",
        Buffer,
        "Comment or uncomment the lines",
        toggle_comment,
    ),
];

pub fn lines_of(context: &Context) -> Lines {
    let document = context.document();
    Lines {
        text: document.text().clone(),
        selections: context.workspace.selections(),
        folds: document.closed_folds(),
    }
}

/// Applies an edit to the selected lines, as a job if they or their neighbours are long. `plan` gives
/// `None` if the lines cannot go where they should.
fn edit_lines<E: Into<LineEdit>>(
    context: &mut Context,
    plan: impl FnOnce(&Lines) -> Option<E> + Send + 'static,
) -> CommandResult {
    let lines = lines_of(context);
    let before = context.workspace.snapshot();
    let bytes = lines.bytes_around();
    let work = move || {
        let LineEdit { edit, folds } = plan(&lines)?.into();
        Some((edit.prepare(&before), folds))
    };
    context.run_weighed("Editing", bytes, work, |context, planned| {
        let (transaction, more_folds) = planned.ok_or(CommandError::CannotMove)?;
        context.commit_to_document(transaction)?;
        if !more_folds.is_empty() {
            let mut folds = context.document().closed_folds();
            folds.close(more_folds, context.document().text());
            context.workspace.document_mut().set_closed_folds(folds);
        }
        Ok(())
    })
}

fn duplicate(context: &mut Context, _: &Action) -> CommandResult {
    let ending = context.line_ending();
    edit_lines(context, move |lines| Some(lines.duplicate(ending)))
}

pub fn indent(context: &mut Context) -> CommandResult {
    let unit = context.document().indent();
    edit_lines(context, move |lines| Some(lines.indent(unit)))
}

pub fn outdent(context: &mut Context) -> CommandResult {
    let unit = context.document().indent();
    edit_lines(context, move |lines| Some(lines.outdent(unit)))
}

fn reindent(context: &mut Context, _: &Action) -> CommandResult {
    let language = context
        .document()
        .language()
        .cloned()
        .ok_or(CommandError::NoIndentRules)?;
    let unit = context.document().indent();
    let spans = lines_of(context).spans_or_all();
    context.edit_as_job(move |text, _, progress| {
        rules::reindent(text, &language, &spans, unit, progress.token()).map(Edit::of)
    })
}

fn toggle_comment(context: &mut Context, _: &Action) -> CommandResult {
    context.check_writable()?;
    if let Some(Streak::CommentToggled {
        inverse,
        selections,
    }) = context.workspace.take_streak()
    {
        return context.edit_weighed(0, move |_, _| {
            Edit::new(inverse, Placement::At(selections.all().to_vec()))
        });
    }
    let language = context
        .document()
        .language()
        .cloned()
        .ok_or(CommentError::NoComments)?;
    let lines = lines_of(context);
    let before = context.workspace.snapshot();
    let work = move |progress: &Progress| {
        let toggled = comment::toggle(
            &lines.text,
            &language,
            &lines.spans(Merging::Adjacent),
            progress.token(),
        )?;
        let placed = selections_after(&toggled, &lines);
        let transaction = Edit::new(toggled.change, Placement::At(placed)).prepare(&before);
        let inverse = before
            .text
            .change_leading_here(&transaction.shape.inverted());
        Ok((
            transaction,
            Streak::CommentToggled {
                inverse,
                selections: before.selections,
            },
        ))
    };
    context.run_job(
        "Commenting",
        work,
        |context, result: Result<_, CommentError>| {
            let (transaction, streak) = result?;
            context.commit_to_document(transaction)?;
            context.workspace.set_streak(streak);
            Ok(())
        },
    )
}

/// Where lines had to be added to take in a whole comment, all of them are selected, to show that.
fn selections_after(toggled: &Toggled, lines: &Lines) -> Vec<Selection> {
    let text = &lines.text;
    let shape = toggled.change.shape();
    let mut mapper = shape.mapper();
    let place = |selection: &Selection| {
        let line = text.line_of(selection.start());
        if let Some(span) = toggled.widened.iter().find(|span| span.contains(line)) {
            let end = text.line_end(span.last).max(selection.end());
            return Selection::new(
                shape.map(text.line_start(span.first), Bias::Before),
                shape.map(end, Bias::After),
            );
        }
        // A cursor at the end of its line stays inside a comment that has a closing token.
        let bias = if selection.is_empty() && !toggled.has_closers {
            Bias::After
        } else {
            Bias::Before
        };
        let start = mapper.map(selection.start(), bias);
        selection.with_range(start..mapper.map(selection.end(), Bias::Before).max(start))
    };
    lines.selections.all().iter().map(place).collect()
}
