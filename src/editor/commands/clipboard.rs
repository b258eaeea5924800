//! Cutting, copying and pasting.

use std::ops::Range;

use super::columns;
use crate::config::{Action, ClipboardMode};
use crate::editor::clipboard::{Clip, ClipKind};
use crate::editor::context::{Context, Request};
use crate::editor::edit::{Edit, Placement, Snapshot};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::workspace::Streak;
use crate::text::{Change, Selection, Text};

/// What is to go into the clipboard.
struct Taking {
    ranges: Vec<Range<usize>>,
    kind: ClipKind,
    register: Option<char>,
    /// What it is added to.
    earlier: Clip,
}

impl Taking {
    /// The selections, or with nothing selected in the buffer their lines.
    fn selected(context: &Context, action: &Action) -> Taking {
        let Snapshot {
            text, selections, ..
        } = context.snapshot();
        let mut taking = Taking {
            ranges: selections.all().iter().map(Selection::range).collect(),
            kind: ClipKind::Selections,
            register: action.register,
            earlier: Clip::default(),
        };
        if selections.are_cursors() && context.field().is_none() {
            let folds = context.document().closed_folds();
            for range in &mut taking.ranges {
                let line = text.line_of(range.start);
                *range =
                    text.line_start(line)..text.line_start(folds.end_of_body(&text, line).next());
            }
            taking.ranges.dedup();
            taking.kind = ClipKind::Lines;
        } else if let Some(width) = columns::width_of(context) {
            taking.kind = ClipKind::Column { width };
        }
        taking
    }

    /// Fills the clipboard, and then runs `then` with the ranges. With nothing to take, it does neither.
    fn run(
        self,
        context: &mut Context,
        then: impl FnOnce(&mut Context, Vec<Range<usize>>) -> CommandResult + 'static,
    ) -> CommandResult {
        let Taking {
            ranges,
            kind,
            register,
            earlier,
        } = self;
        let bytes: usize = ranges.iter().map(Range::len).sum();
        if bytes == 0 {
            return Ok(());
        }
        let text = context.snapshot().text;
        let ending = context.line_ending();
        let gather = move || (Clip::of(&text, &ranges, kind, ending, &earlier), ranges);
        context.run_weighed("Copying", bytes, gather, move |context, (clip, ranges)| {
            if register.is_none() {
                share(context, &clip);
            }
            context.clipboard.set(register, clip);
            then(context, ranges)
        })
    }

    /// Also removes the text. `streak` lets the next cut of the same kind add to this one.
    fn cut(self, context: &mut Context, streak: Option<Streak>) -> CommandResult {
        self.run(context, |context, ranges| {
            let mut removal = Change::default();
            for range in ranges {
                removal.replace(range, "");
            }
            context.edit(|_, _| Edit::new(removal, Placement::Behind))?;
            if let Some(streak) = streak
                && context.field().is_none()
            {
                context.workspace.set_streak(streak);
            }
            Ok(())
        })
    }
}

/// Hands a clip to the interface, for other programs.
pub fn share(context: &mut Context, clip: &Clip) {
    if !clip.is_large() {
        context.requests.push(Request::Copy(clip.joined()));
    } else if context.setup.settings().clipboard != ClipboardMode::Internal {
        context.messages.warn(format!(
            "Copied inside the editor only: it is over {} MiB",
            Clip::LARGE_BYTES >> 20
        ));
    }
}

pub fn copy(context: &mut Context, action: &Action) -> CommandResult {
    context.workspace.take_streak();
    Taking::selected(context, action).run(context, |context, _| {
        if context.workspace.is_mark_set() && context.field().is_none() {
            context.workspace.toggle_mark();
            context.select_each(|_, selection| Selection::cursor(selection.head));
        }
        Ok(())
    })
}

/// A line that is cut right after another is added to it.
pub fn cut(context: &mut Context, action: &Action) -> CommandResult {
    let mut taking = Taking::selected(context, action);
    let takes_lines = taking.kind == ClipKind::Lines;
    if matches!(context.workspace.take_streak(), Some(Streak::CutLines)) && takes_lines {
        taking.earlier = context.clipboard.get(action.register);
    }
    taking.cut(context, takes_lines.then_some(Streak::CutLines))
}

/// At the end of a line, it cuts the line break.
pub fn cut_to_line_end(context: &mut Context, action: &Action) -> CommandResult {
    let Snapshot {
        text, selections, ..
    } = context.snapshot();
    let rest_of_line = |Selection { head, .. }: &Selection| {
        *head
            ..text
                .line_end(text.line_of(*head))
                .max(text.next_boundary(*head))
    };
    let mut taking = Taking {
        ranges: selections.all().iter().map(rest_of_line).collect(),
        kind: ClipKind::Selections,
        register: action.register,
        earlier: Clip::default(),
    };
    if matches!(context.workspace.take_streak(), Some(Streak::CutToLineEnd)) {
        taking.earlier = context.clipboard.get(action.register);
    }
    taking.cut(context, Some(Streak::CutToLineEnd))
}

/// An argument is pasted in place of the clipboard. That is how the terminal's own paste arrives.
pub fn paste(context: &mut Context, action: &Action) -> CommandResult {
    match (&action.argument, action.register) {
        (Some(text), _) => insert(context, Clip::foreign(text)),
        (None, Some(_)) => insert(context, context.clipboard.get(action.register)),
        (None, None) => with_shared_clip(context, insert),
    }
}

/// Calls `then` with what a paste would insert. If that takes reading the system's clipboard, it is a job.
pub fn with_shared_clip(
    context: &mut Context,
    then: impl FnOnce(&mut Context, Clip) -> CommandResult + 'static,
) -> CommandResult {
    let own = context.clipboard.get(None);
    let is_unsent = own.is_large()
        || context
            .requests
            .iter()
            .any(|request| matches!(request, Request::Copy(_)));
    let is_shared = matches!(
        context.setup.settings().clipboard,
        ClipboardMode::Auto | ClipboardMode::System
    );
    let read = match context.clipboard.system() {
        Some(read) if is_shared && !is_unsent => read.clone(),
        _ => return then(context, own),
    };
    context.run_job(
        "Pasting",
        move |_| read(),
        |context, found| match found {
            // The editor's own copy still knows each cursor's piece.
            Some(text) if text != own.joined() => then(context, Clip::foreign(&text)),
            _ => then(context, own),
        },
    )
}

fn insert(context: &mut Context, clip: Clip) -> CommandResult {
    let clip = if context.field().is_some() {
        clip.into_inline()
    } else {
        clip
    };
    let bytes = clip.bytes_pasted_at(&context.snapshot().selections);
    if bytes > Text::MAX_EDIT_BYTES {
        return Err(CommandError::PasteTooLarge);
    }
    if let ClipKind::Column { width } = clip.kind()
        && context.workspace.selections().is_lone_cursor()
    {
        return columns::paste(context, clip, width);
    }
    let ending = context.line_ending();
    context.edit_weighed(bytes, move |text, selections| {
        clip.paste(text, selections, ending)
    })
}
