//! Opening and closing folds. `syntax::folds` finds them, in the background; `Hidden` keeps the closed ones.

use std::ops::Range;
use std::time::Instant;

use super::Scope::{Buffer as InBuffer, Page};
use super::{Command, command};
use crate::editor::view::{Hidden, Reveal};
use crate::editor::{Buffer, Editor};
use crate::search::{Finder, Subject};
use crate::syntax::{self, Fold};
use crate::text::{Line, Progress, Selection, counted};

/// Above this size folds are worked out only when a command needs them.
const EAGER_BYTES: usize = 4 << 20;
const MAX_STRETCHES: usize = 100_000;

pub const COMMANDS: &[Command] = &[
    command(
        "toggle-fold",
        InBuffer,
        "Fold or unfold at the cursor",
        |editor| {
            toggle_fold_at(editor, editor.text().line_of(editor.view().cursor()));
        },
    ),
    command("fold-all", InBuffer, "Fold everything", |editor| {
        fold_from(editor, 0)
    }),
    command("unfold-all", Page, "Unfold everything", |editor| {
        editor.buffer_mut().hidden = Hidden::default();
        editor.view_mut().reveal = Reveal::Far;
    }),
    command(
        "fold-to-level",
        InBuffer,
        "Fold from a depth down; 1 is the outermost",
        ask_for_level,
    ),
    command(
        "fold-to-matches",
        Page,
        "Fold all but the lines that match the search",
        fold_to_matches,
    ),
    command(
        "more-context",
        Page,
        "Show one more line around each match",
        |editor| adjust_context(editor, 1),
    ),
    command(
        "less-context",
        Page,
        "Show one line less around each match",
        |editor| adjust_context(editor, -1),
    ),
];

fn outliner(buffer: &Buffer) -> impl FnOnce(&Progress) -> Result<Vec<Fold>, String> + use<> {
    let text = buffer.text.clone();
    let language = buffer.language.clone();
    let tab_width = buffer.indent.tab_width;
    move |progress| {
        syntax::folds(&text, language.as_ref(), tab_width, progress)
            .map_err(|error| error.to_string())
    }
}

impl Editor {
    /// Starts on the folds of the buffers in sight, once typing has paused.
    pub(in crate::editor) fn refresh_outlines(&mut self) {
        for pane in 0..self.panes.views.len() {
            let index = self.index_shown_by(&self.panes.views[pane]);
            let buffer = &mut self.buffers[index];
            if buffer
                .outline
                .due
                .take_if(|due| *due <= Instant::now())
                .is_none()
                || buffer.text.len() > EAGER_BYTES
            {
                continue;
            }
            let (id, work) = (buffer.id, outliner(buffer));
            let task = self.spawn(
                move |reporter| work(&reporter.progress),
                move |editor, folds| {
                    if let (Some(index), Ok(folds)) = (editor.index_of(id), folds) {
                        let buffer = &mut editor.buffers[index];
                        buffer.outline.set(folds, &buffer.text);
                    }
                },
            );
            self.buffers[index].outline.task = Some(task);
        }
    }
}

/// Closes the folds that `choose` picks from those of the text as it is now.
fn close_chosen(editor: &mut Editor, choose: impl FnOnce(&[Fold]) -> Vec<&Fold> + Send + 'static) {
    let close = move |editor: &mut Editor| {
        let buffer = editor.buffer();
        let chosen = choose(&buffer.outline.folds).into_iter();
        let ranges: Vec<_> = chosen
            .map(|fold| Hidden::lines(&buffer.text, fold.first.next(), fold.last))
            .collect();
        match ranges.len() {
            0 => return editor.inform("Nothing to fold here"),
            1 => {}
            _ => editor.inform(format!(
                "{} opens a fold, {} all",
                editor.how_to("toggle-fold"),
                editor.how_to("unfold-all")
            )),
        }
        hide(editor, ranges);
    };
    if editor.buffer().outline.is_current {
        return close(editor);
    }
    editor.run_job(
        "Folding",
        outliner(editor.buffer()),
        move |editor, folds| match folds {
            Ok(folds) => {
                let buffer = editor.buffer_mut();
                buffer.outline.set(folds, &buffer.text);
                close(editor);
            }
            Err(cause) => editor.complain(format!("Not folded: {cause}")),
        },
    );
}

/// Hides ranges, and moves the cursors out of them.
fn hide(editor: &mut Editor, ranges: Vec<Range<usize>>) {
    let buffer = editor.buffer_mut();
    buffer.hidden.close(ranges, &buffer.text);
    let layout = editor.view().layout(editor.buffer());
    let selections = editor
        .view()
        .selections
        .transformed(layout.text, |selection| {
            match layout.hidden.covering(selection.head) {
                Some(_) => Selection::cursor(layout.row_at(selection.head).line_range.start),
                None => selection,
            }
        });
    editor.select_in_buffer(selections, Reveal::Centre);
}

/// Opens the fold under a line, or else closes the innermost one around it.
pub fn toggle_fold_at(editor: &mut Editor, line: Line) {
    let buffer = editor.buffer_mut();
    let below = buffer.text.line_start(line.next());
    if line < buffer.text.last_line() && buffer.hidden.covering(below).is_some() {
        return buffer.hidden.reveal(&[below], &buffer.text);
    }
    close_chosen(editor, move |folds| {
        let around = folds
            .iter()
            .filter(|fold| (fold.first..=fold.last).contains(&line));
        around
            .max_by_key(|fold| (fold.first, fold.last))
            .into_iter()
            .collect()
    });
    if !editor.is_busy() {
        editor.view_mut().reveal = Reveal::Near;
    }
}

fn fold_from(editor: &mut Editor, depth: usize) {
    editor.buffer_mut().hidden = Hidden::default();
    close_chosen(editor, move |folds| {
        let outermost = folds.iter().map(|fold| fold.level).min().unwrap_or(0);
        folds
            .iter()
            .filter(|fold| fold.level - outermost >= depth)
            .collect()
    });
}

fn ask_for_level(editor: &mut Editor) {
    editor.prompt("Fold to level", "", |editor, typed| {
        match typed.trim().parse::<usize>() {
            Ok(level @ 1..) => fold_from(editor, level - 1),
            _ => editor.complain(format!("\"{typed}\" is not a level: 1 is the outermost")),
        }
    });
}

fn adjust_context(editor: &mut Editor, lines: isize) {
    let context = &mut editor.setup.settings.match_context;
    *context = context.saturating_add_signed(lines);
    fold_to_matches(editor);
}

fn fold_to_matches(editor: &mut Editor) {
    let Some(finder) = editor.leave_with_finder() else {
        return;
    };
    let subject = editor.buffer().subject();
    let context = editor.setup.settings.match_context;
    let work = move |progress: &Progress| unmatched(&finder, &subject, context, progress);
    editor.run_job("Folding", work, move |editor, found| match found {
        Ok(ranges) => {
            editor.buffer_mut().hidden = Hidden::default();
            hide(editor, ranges);
            let lines = counted(context, "line");
            let back = editor.how_to("unfold-all");
            editor.inform(format!("Matches with {lines} of context; {back} unfolds"));
        }
        Err(cause) => editor.warn(cause),
    });
}

/// The runs of lines that are further than `context` from every match.
fn unmatched(
    finder: &Finder,
    subject: &Subject,
    context: usize,
    progress: &Progress,
) -> Result<Vec<Range<usize>>, String> {
    let text = &subject.text;
    let mut matches = finder.matches(subject, 0..text.len(), progress.token());
    let (mut ranges, mut unseen) = (Vec::new(), Line(0));
    while let Some(found) = matches.next().map_err(|error| error.to_string())? {
        let (first, last) = text.lines_of(found);
        if first.0 > unseen.0 + context {
            ranges.push(Hidden::lines(text, unseen, Line(first.0 - context - 1)));
        }
        if ranges.len() > MAX_STRETCHES {
            return Err(format!(
                "That would be more than the limit of {MAX_STRETCHES} folds"
            ));
        }
        unseen = Line(last.0 + context + 1);
    }
    if unseen == Line(0) {
        return Err("No matches".into());
    }
    let bottom = text.bottom_line();
    ranges.extend((unseen <= bottom).then(|| Hidden::lines(text, unseen, bottom)));
    Ok(ranges)
}
