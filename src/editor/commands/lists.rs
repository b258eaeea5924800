//! Moving through the list that has the keyboard: a picker's, the help page, a question's answers, or
//! the results of a project search.

use super::waiting;
use crate::editor::context::Context;
use crate::editor::dialogs::{Dialog, List};
use crate::editor::error::CommandResult;
use crate::editor::focus::Focus;
use crate::text::Direction;

#[derive(Clone, Copy)]
pub enum Stride {
    Rows(usize),
    Page,
    ToTheEnd,
}

impl Stride {
    /// In a window of this height.
    pub fn rows(self, height: usize) -> usize {
        match self {
            Stride::Rows(rows) => rows,
            // One row stays in sight, to keep the reader's place.
            Stride::Page => height.saturating_sub(1).max(1),
            Stride::ToTheEnd => isize::MAX.cast_unsigned(),
        }
    }
}

pub fn has_keyboard(context: &Context) -> bool {
    matches!(
        context.focus(),
        Focus::Picker | Focus::Help | Focus::Debugger | Focus::Question | Focus::Results
    )
}

/// The list that has the keyboard.
pub fn focused(context: &mut Context) -> Option<&mut List> {
    if context.focus() == Focus::Results {
        return Some(context.search.project_mut().results_mut().list_mut());
    }
    context.dialogs.top_mut().and_then(Dialog::list_mut)
}

pub fn step(context: &mut Context, direction: Direction, stride: Stride) -> CommandResult {
    let go = move |context: &mut Context| {
        if let Some(list) = focused(context) {
            let rows = direction.signed(stride.rows(list.height()));
            if let Some(Dialog::Help(help)) = context.dialogs.top_mut() {
                help.scroll(rows);
            } else if let Some(list) = focused(context) {
                list.step(rows);
            }
        }
        Ok(())
    };
    if context.focus() != Focus::Results {
        return waiting::for_dialog(context, go);
    }
    let list = context.search.project().results().list();
    let lowest_row = list
        .selected()
        .saturating_add_signed(direction.signed(stride.rows(list.height())));
    waiting::for_results(context, lowest_row, go)
}
