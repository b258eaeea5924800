//! The commands that sort, thin out and align the selected lines, or all. `search::lines` does the work.

use super::lines::lines_of;
use super::table::{Command, command};
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::{Item, Prompt};
use crate::editor::edit::Edit;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::Buffer;
use crate::search::lines::{LineTransform, Order, Sort};
use crate::search::{Finder, Query};
use crate::text::{Progress, counted};

const ASCENDING: Sort = in_order(Order::Text);
const IGNORING_CASE: Sort = Sort {
    ignore_case: true,
    ..ASCENDING
};

const fn in_order(order: Order) -> Sort {
    Sort {
        order,
        ignore_case: false,
        descending: false,
    }
}

const fn descending(sort: Sort) -> Sort {
    Sort {
        descending: true,
        ..sort
    }
}

pub const COMMANDS: &[Command] = &[
    command(
        "sort-lines",
        Buffer,
        "Sort the selected lines, or all",
        |context, _| sort(context, ASCENDING),
    ),
    command(
        "sort-lines-descending",
        Buffer,
        "Sort the selected lines, or all, backwards",
        |context, _| sort(context, descending(ASCENDING)),
    ),
    command(
        "sort-lines-numerically",
        Buffer,
        "Sort lines by the first number in each",
        |context, _| sort(context, in_order(Order::Numeric)),
    ),
    command(
        "sort-lines-naturally",
        Buffer,
        "Sort lines so that a2 comes before a10",
        |context, _| sort(context, in_order(Order::Natural)),
    ),
    command(
        "sort-lines-ignoring-case",
        Buffer,
        "Sort lines, taking capital and small letters alike",
        |context, _| sort(context, IGNORING_CASE),
    ),
    command(
        "sort-lines-by",
        Buffer,
        "Sort lines by what a pattern matches in each, in any order",
        sort_by,
    )
    .with_argument(),
    command(
        "unique-lines",
        Buffer,
        "Delete the lines that repeat an earlier one",
        |context, _| unique(context, None),
    ),
    command(
        "unique-lines-by",
        Buffer,
        "Delete the lines in which a pattern matches as in an earlier one",
        unique_by,
    )
    .with_argument(),
    command(
        "reverse-lines",
        Buffer,
        "Reverse the order of the selected lines, or all",
        |context, _| transform(context, LineTransform::Reverse),
    ),
    command(
        "align",
        Buffer,
        "Line up the matches of a pattern in columns",
        align,
    )
    .with_argument(),
];

fn sort(context: &mut Context, sort: Sort) -> CommandResult {
    transform(context, LineTransform::Sort { key: None, sort })
}

fn sort_by(context: &mut Context, action: &Action) -> CommandResult {
    let orders = [
        ("as text", ASCENDING),
        ("numerically", in_order(Order::Numeric)),
        ("naturally", in_order(Order::Natural)),
        ("ignoring case", IGNORING_CASE),
    ];
    let forwards = orders.map(|(label, sort)| (Item::new(label, ""), sort));
    let backwards = orders.map(|(label, sort)| {
        (
            Item::new(format!("{label}, descending"), ""),
            descending(sort),
        )
    });
    ask_pattern(context, action, "Sort by pattern", |context, key| {
        let key = key.map(|finder| finder.regex().clone());
        let options = forwards.into_iter().chain(backwards).collect();
        context.pick("Sort", options, |context, sort| {
            transform(context, LineTransform::Sort { key, sort })
        });
        Ok(())
    })
}

fn unique(context: &mut Context, key: Option<Finder>) -> CommandResult {
    let key = key.map(|finder| finder.regex().clone());
    let sort = Sort::default();
    transform(context, LineTransform::Unique { key, sort })
}

fn unique_by(context: &mut Context, action: &Action) -> CommandResult {
    ask_pattern(context, action, "Unique by pattern", unique)
}

fn align(context: &mut Context, action: &Action) -> CommandResult {
    ask_pattern(context, action, "Align on pattern", |context, pattern| {
        let align = LineTransform::Align {
            pattern: pattern.ok_or(CommandError::EmptyPattern)?.regex().clone(),
            tab_width: context.document().indent().tab_width,
        };
        transform(context, align)
    })
}

/// Asks for a pattern in the search form's flavor. An empty answer gives `None`.
pub fn ask_pattern(
    context: &mut Context,
    action: &Action,
    label: &'static str,
    then: impl FnOnce(&mut Context, Option<Finder>) -> CommandResult + 'static,
) -> CommandResult {
    context.ask_text(action, Prompt::new(label, ""), |context, pattern| {
        if pattern.is_empty() {
            return then(context, None);
        }
        let query = Query {
            pattern,
            flavor: context.search.form().options().flavor,
            ..Query::default()
        };
        then(context, Some(query.compile()?))
    })
}

fn transform(context: &mut Context, transform: LineTransform) -> CommandResult {
    context.check_writable()?;
    let spans = lines_of(context).spans_or_all();
    let before = context.workspace.snapshot();
    let work = move |progress: &Progress| {
        let change = transform.change(&before.text, &spans, progress.token())?;
        Ok(Edit::of(change).prepare(&before))
    };
    context.run_job(
        "Editing",
        work,
        |context, result: Result<_, CommandError>| {
            let transaction = result?;
            let removed = context.document().text().line_count() - transaction.text.line_count();
            context.commit_to_document(transaction)?;
            if removed > 0 {
                context
                    .messages
                    .inform(format!("Removed {}", counted(removed, "line")));
            }
            Ok(())
        },
    )
}
