//! A command line as an operator's motion, as in `d:5`.

use super::has_error;
use crate::config::Action;
use crate::editor::commands::modal::motions::Arrival;
use crate::editor::commands::modal::region::Span;
use crate::editor::commands::modal::{COMMAND_LINE, change, operators, visual};
use crate::editor::commands::page::Page;
use crate::editor::context::Context;
use crate::editor::document::DocumentId;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::input::{AreaKind, Mode, Operation};
use crate::editor::playback::{Cue, Ending, Flow, LoopKind};
use crate::text::Line;
use crate::text::motions::Reach;

/// Where the cursor was. As in Vim, it does not follow the edits that the command line makes.
struct Origin {
    document: DocumentId,
    line: Line,
    byte: usize,
}

impl Origin {
    fn of(context: &Context) -> Origin {
        let document = context.document();
        Origin {
            document: document.id(),
            line: document.text().line_of(change::cursor(context)),
            byte: change::cursor_byte(context),
        }
    }

    /// From there to the cursor, or else the visual area that the line has selected. `None` if the
    /// place is gone.
    fn take_span(&self, context: &mut Context) -> Option<Span> {
        let page = Page::of(context);
        let is_there = context.document().id() == self.document
            && self.line <= page.text.bottom_line()
            && self.byte <= page.text.line_range(self.line).len();
        if !is_there {
            return None;
        }
        let span = Span {
            anchor: visual::anchor(context).unwrap_or_else(|| page.byte_in(self.line, self.byte)),
            head: change::cursor(context),
            reach: match context.input.mode() {
                Some(Mode::Visual(AreaKind::Lines)) => Reach::Lines,
                Some(Mode::Visual(_)) => Reach::Inclusive,
                _ => Reach::Exclusive,
            },
        };
        visual::leave(context);
        Some(span)
    }
}

/// Runs the line, and then the operator on what the cursor has passed over. An error stops both.
pub fn run(context: &mut Context, line: &str, operation: Operation) -> CommandResult {
    let motion = Action::with_argument(COMMAND_LINE, line);
    let origin = Origin::of(context);
    let mut operation = Some(operation);
    let mut has_run = false;
    context.messages.take();
    context.play_loop(LoopKind::Plain, move |context, ending| {
        if !std::mem::replace(&mut has_run, true) {
            return Ok(Flow::Play(vec![Cue::Action(motion.clone())]));
        }
        if ending == Ending::Failed || has_error(context) {
            return Err(CommandError::StepFailed);
        }
        let span = origin.take_span(context).ok_or(CommandError::CannotMove)?;
        if let Some(operation) = operation.take() {
            let arrival = Arrival::new(span.head, span.reach);
            operators::complete(context, operation, &motion, span, arrival)?;
        }
        Ok(Flow::Done)
    })
}
