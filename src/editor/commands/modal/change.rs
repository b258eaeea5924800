//! Making a change as vi does: the undo step, the cursor afterwards, and the marks.
//!
//! vi's lines all end in a line break. A text whose last line has none is lent one while the change
//! is worked out, and keeps it only if that line would otherwise be lost.

use super::visual;
use crate::config::Action;
use crate::editor::clipboard::Clip;
use crate::editor::commands::page::Page;
use crate::editor::context::Context;
use crate::editor::edit::{Edit, LineRule, Placement, Snapshot, Transaction};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::modal::{AreaSize, LastChange, Marks};
use crate::editor::view::Reveal;
use crate::search::Finder;
use crate::text::{Change, Column, Line, Progress, Selection, Selections, Text};

/// Where the cursor goes, in the new text.
#[derive(Clone, Copy)]
pub enum Rest {
    At(usize),
    FirstNonBlank(Line),
    Column(Line, Column),
    /// The same, and the cursor goes on aiming for that column.
    Goal(Line, Column),
    /// So many bytes into a line, and aiming for a column. In a shorter line, it is at the start.
    Byte(Line, usize, Column),
}

impl Rest {
    pub fn cursor(self, page: &Page) -> Selection {
        let bottom = page.text.bottom_line();
        let offset = match self {
            Rest::At(offset) => page.in_text(offset),
            Rest::Byte(line, bytes, _) => {
                let line = line.min(bottom);
                let fits = bytes <= page.text.line_range(line).len();
                page.byte_in(line, if fits { bytes } else { 0 })
            }
            Rest::FirstNonBlank(line) => page.first_non_blank(line.min(bottom)),
            Rest::Column(line, column) | Rest::Goal(line, column) => {
                page.offset_at(line.min(bottom), column)
            }
        };
        let mut cursor = Selection::cursor(offset);
        if let Rest::Goal(_, column) | Rest::Byte(_, _, column) = self {
            cursor.goal = Some(column);
        }
        cursor
    }
}

pub struct Outcome {
    pub change: Change,
    pub rest: Rest,
    /// What goes into a register.
    pub clip: Option<Clip>,
    /// Where the marks `[` and `]` go in the new text, if not to the ends of the change.
    pub bounds: Option<[usize; 2]>,
    /// Where the mark `.` goes, if not to the start of the change.
    pub place: Option<usize>,
    pub line_rule: LineRule,
}

impl Outcome {
    pub fn new(change: Change, rest: Rest) -> Outcome {
        Outcome {
            change,
            rest,
            clip: None,
            bounds: None,
            place: None,
            line_rule: LineRule::default(),
        }
    }

    pub fn placed_at(self, offset: usize) -> Outcome {
        Outcome {
            place: Some(offset),
            ..self
        }
    }
}

pub fn cursor(context: &Context) -> usize {
    context.workspace.view().cursor()
}

/// How many bytes the cursor is into its line.
pub fn cursor_byte(context: &Context) -> usize {
    let text = context.document().text();
    cursor(context) - text.line_start(text.line_of(cursor(context)))
}

/// The column that the cursor aims for when it moves up or down.
pub fn goal(context: &Context) -> Column {
    let selection = context.workspace.selections().primary();
    Page::of(context).goal_of(selection, visual::anchor(context))
}

/// Makes the cursor aim for its own column.
pub fn drop_goal(context: &mut Context) {
    rest_at(context, Rest::At(cursor(context)));
}

pub fn rest_at(context: &mut Context, rest: Rest) {
    put_cursor(context, rest.cursor(&Page::of(context)), Reveal::Near);
}

pub fn put_cursor(context: &mut Context, cursor: Selection, reveal: Reveal) {
    let selections = Selections::one(cursor, context.document().text());
    context.workspace.select(selections, reveal);
}

/// Reads or changes the marks of the active document.
pub fn with_marks<T>(context: &mut Context, work: impl FnOnce(&mut Marks, &Text) -> T) -> T {
    let document = context.workspace.document_mut();
    let marks = context.modal.marks_of(document);
    marks.update(|marks| work(marks, document.text()))
}

pub fn set_bounds(context: &mut Context, [start, end]: [usize; 2]) {
    with_marks(context, |marks, text| {
        marks.set(Marks::CHANGE_START, text, start.min(text.len()));
        marks.set(Marks::CHANGE_END, text, end.min(text.len()));
    });
}

/// Makes some actions what `.` repeats.
pub fn remember(context: &mut Context, area: Option<AreaSize>, actions: Vec<Action>) {
    context.modal.last_change = Some(LastChange { area, actions });
}

/// Opens the undo step, which goes back to where the cursor is now.
pub fn begin(context: &mut Context) -> CommandResult {
    context.check_writable()?;
    let selections = context.workspace.selections();
    if context.workspace.document_mut().begin_undo_step(selections) {
        let revision = context.document().revision();
        with_marks(context, |marks, _| marks.begin_step(revision));
    }
    Ok(())
}

/// Applies what `plan` gives. It is a job if it goes through many `bytes`.
pub fn edit(
    context: &mut Context,
    bytes: usize,
    plan: impl FnOnce(&Page) -> Result<Outcome, CommandError> + Send + 'static,
) -> CommandResult {
    edit_then(context, bytes, plan, |_, _| Ok(()))
}

/// As `edit`. `then` gets the outcome's clip.
pub fn edit_then(
    context: &mut Context,
    bytes: usize,
    plan: impl FnOnce(&Page) -> Result<Outcome, CommandError> + Send + 'static,
    then: impl FnOnce(&mut Context, Option<Clip>) -> CommandResult + 'static,
) -> CommandResult {
    context.check_writable()?;
    let page = Page::of(context);
    let before = context.workspace.snapshot();
    let work = move || Prepared::new(&page, &before, plan);
    context.run_weighed("Editing", bytes, work, |context, prepared| {
        let clip = prepared?.commit(context)?;
        then(context, clip)
    })
}

/// Applies an outcome whose cost cannot be told from its size, and so is always a job.
pub fn edit_as_job<E: Into<CommandError> + Send + 'static>(
    context: &mut Context,
    plan: impl FnOnce(&Page, &Progress) -> Result<Outcome, E> + Send + 'static,
) -> CommandResult {
    context.check_writable()?;
    let page = Page::of(context);
    let before = context.workspace.snapshot();
    let work =
        move |progress: &Progress| Prepared::new(&page, &before, |page| plan(page, progress));
    context.run_job("Editing", work, |context, prepared: Result<_, E>| {
        prepared.map_err(Into::into)?.commit(context).map(drop)
    })
}

/// An outcome that is ready to be committed.
pub struct Prepared {
    transaction: Transaction,
    outcome: Outcome,
}

impl Prepared {
    pub fn new<E>(
        page: &Page,
        before: &Snapshot,
        plan: impl FnOnce(&Page) -> Result<Outcome, E>,
    ) -> Result<Prepared, E> {
        let length = page.text.len();
        let mut outcome;
        if length > 0 && page.is_line_start(length) {
            outcome = plan(page)?;
        } else {
            let loan = Change::single(length..length, page.line_break());
            let padded = page.with_text(page.text.apply(&loan));
            outcome = plan(&padded)?;
            if !outcome.change.is_empty() {
                outcome.change = without_loan(&padded, &loan, &outcome.change);
            }
        }
        let change = std::mem::take(&mut outcome.change);
        let mut transaction = Edit::new(change, Placement::Follow).prepare(before);
        transaction.line_rule = outcome.line_rule;
        let after = page.with_text(transaction.text.clone());
        transaction.selections = Selections::one(outcome.rest.cursor(&after), &after.text);
        Ok(Prepared {
            transaction,
            outcome,
        })
    }

    /// For a change that was worked out elsewhere, on the text as it is. `rest` is given the new text.
    /// The text's last line break stays, since every line of vi's has one.
    pub fn keeping_last_break(
        page: &Page,
        before: &Snapshot,
        change: Change,
        rest: impl FnOnce(&Page) -> Rest,
    ) -> Prepared {
        let mut transaction = Edit::of(change).prepare(before);
        transaction.line_rule = LineRule::ByNumber;
        let ends_line = |text: &Text| text.byte(text.len().wrapping_sub(1)) == Some(b'\n');
        if ends_line(&page.text) && !ends_line(&transaction.text) {
            let end = transaction.text.len();
            let mending = Change::single(end..end, page.line_break());
            transaction.text = transaction.text.apply(&mending);
            transaction.shape = transaction.shape.then(mending.shape());
        }
        let after = page.with_text(transaction.text.clone());
        let outcome = Outcome::new(Change::default(), rest(&after));
        transaction.selections = Selections::one(outcome.rest.cursor(&after), &after.text);
        Prepared {
            transaction,
            outcome,
        }
    }

    pub fn made_by(self, finder: &Finder) -> Prepared {
        Prepared {
            transaction: self.transaction.made_by(finder),
            ..self
        }
    }

    pub fn commit(self, context: &mut Context) -> Result<Option<Clip>, CommandError> {
        begin(context)?;
        context.commit_to_document(self.transaction)?;
        if let Some(bounds) = self.outcome.bounds {
            set_bounds(context, bounds);
        }
        if let Some(place) = self.outcome.place {
            with_marks(context, |marks, text| {
                let place = place.min(text.len());
                marks.place_change(text, place);
                marks.include_in_step(text.line_of(place));
            });
        }
        Ok(self.outcome.clip)
    }
}

/// The change to a text that comes to the same as a change to that text with a line break lent to it.
/// A text that was empty keeps the break, as a new file does in vi.
fn without_loan(padded: &Page, loan: &Change, change: &Change) -> Change {
    let mut text = padded.text.apply(change);
    let mut shape = loan.shape().then(change.shape());
    let last_line = text.line_range(text.bottom_line());
    if padded.text.len() > loan.inserted().len() && !last_line.is_empty() {
        let repayment = Change::single(last_line.end..text.len(), "");
        text = text.apply(&repayment);
        shape = shape.then(repayment.shape());
    }
    text.change_leading_here(&shape)
}
