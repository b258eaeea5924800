//! The Ex commands that run others on many lines: `:global` and `:normal`.

use std::ops::Range;

use lariat_engine::SearchError;

use super::parse::{parse, take_delimiter};
use super::substitute::{Replacing, Written, regions_of};
use super::{Call, has_error, table};
use crate::config::{Action, Key, KeyCode};
use crate::editor::commands::modal::change::{self, Outcome, Rest};
use crate::editor::commands::modal::registers::{self, Taking};
use crate::editor::commands::modal::{COMMAND_LINE, moving, search};
use crate::editor::commands::page::Page;
use crate::editor::context::Context;
use crate::editor::document::{LanguageChoice, StopKind, Stops};
use crate::editor::error::{CommandResult, ViError};
use crate::editor::focus::Focus;
use crate::editor::input::{Mode, keys_from_text};
use crate::editor::playback::{Cue, Flow, LoopKind};
use crate::editor::view::Reveal;
use crate::search::{Finder, LineFilter, Regions, Subject, cut_at_delimiter};
use crate::text::{Change, Line, LineSpan, Progress, Selection, TextBuilder, counted};

/// So many deletions stay in the numbered registers.
const KEPT_DELETIONS: usize = 9;

pub fn global(context: &mut Context, call: &Call) -> CommandResult {
    let wanted = if call.is_forced {
        LineFilter::DeleteMatching
    } else {
        LineFilter::KeepMatching
    };
    run(context, call, wanted)
}

pub fn inverted(context: &mut Context, call: &Call) -> CommandResult {
    run(context, call, LineFilter::DeleteMatching)
}

/// The runs of the lines in which a match starts, or of the others.
fn chosen_lines(
    finder: &Finder,
    subject: &Subject,
    lines: LineSpan,
    wanted: LineFilter,
    progress: &Progress,
) -> Result<Vec<LineSpan>, SearchError> {
    let regions = regions_of(finder, subject, lines, progress.token())?;
    finder.lines_by_starts(subject, &regions, lines, wanted, progress)
}

fn run(context: &mut Context, call: &Call, wanted: LineFilter) -> CommandResult {
    if context.playback.is_inside(LoopKind::Global) {
        return Err(ViError::NestedGlobal.into());
    }
    let lines = call.numbers.lines_or_all(context.document().text())?;
    let mut rest = call.argument.as_str();
    let delimiter = take_delimiter(&mut rest).ok_or(call.lacks("a pattern, as in /TODO/"))?;
    let (pattern, command) =
        cut_at_delimiter(rest, delimiter, context.search.form().options().flavor);
    let command = command.unwrap_or_default().to_owned();
    let pattern = search::use_pattern(context, &pattern)?;
    if let Some(last) = &mut context.modal.last_substitution {
        last.pattern.clone_from(&pattern);
    }
    let mut query = search::query_for(context, &pattern);
    query.first_in_line = true;
    let finder = query.compile()?;
    let subject = context.document().subject();
    let work = move |progress: &Progress| chosen_lines(&finder, &subject, lines, wanted, progress);
    context.attempt("Searching", work, move |context, runs| {
        if runs.is_empty() {
            context.messages.warn(match wanted {
                LineFilter::KeepMatching => ViError::NotFound(pattern).to_string(),
                LineFilter::DeleteMatching => format!("Pattern found in every line: {pattern}"),
            });
            return Ok(());
        }
        moving::note_jump(context);
        run_on(context, runs, command)
    })
}

/// Deleting, and a substitution that stays in its line, give the same result when they are done to
/// all the lines at once. That is far quicker.
fn run_on(context: &mut Context, runs: Vec<LineSpan>, command: String) -> CommandResult {
    let parsed = parse(&command, context.search.form().options().flavor)?;
    let known = table::find(parsed.name).filter(|_| parsed.range.is_empty());
    match (known.map(|known| known.name), parsed.rest.trim()) {
        (None, "") if command.trim().is_empty() => return list(context, runs),
        (Some("print"), "") => return list(context, runs),
        (Some("delete"), "") => return delete(context, runs, None),
        (Some("delete"), "_") => return delete(context, runs, Some(registers::BLACK_HOLE)),
        (Some(table::SUBSTITUTE), _) => {
            let written = Written::read(context, parsed.rest.trim_start())?;
            let finder = written.finder(context)?;
            // `~` stands for the last template, which changes from each line to the next.
            let is_fixed = finder.template().is_some() && !parsed.rest.contains('~');
            if written.rest.is_empty() && finder.stays_in_line() && is_fixed {
                written.remember(context)?;
                return substitute(context, &runs, written, finder);
            }
        }
        _ => {}
    }
    visit(context, &runs, command)
}

/// The lines go to a buffer of their own, where Vim would print them.
fn list(context: &mut Context, runs: Vec<LineSpan>) -> CommandResult {
    let page = Page::of(context);
    let bytes = page.text.len();
    let gather = move || {
        let mut builder = TextBuilder::default();
        for chunk in runs
            .iter()
            .flat_map(|&run| page.text.chunks(page.range(run)))
        {
            builder.push(chunk);
        }
        builder.finish()
    };
    context.run_weighed("Copying", bytes, gather, |context, text| {
        let language = context.document().language().map(|it| it.name().to_owned());
        let language = language.map_or(LanguageChoice::PlainText, LanguageChoice::Named);
        context.open_generated("lines", text, language);
        Ok(())
    })
}

fn delete(context: &mut Context, runs: Vec<LineSpan>, register: Option<char>) -> CommandResult {
    let page = Page::of(context);
    let count: usize = runs.iter().map(|run| run.count()).sum();
    let last_lines = runs
        .iter()
        .rev()
        .flat_map(|run| run.lines().rev())
        .take(KEPT_DELETIONS);
    let last_lines: Vec<Line> = last_lines.collect();
    let following = Line(last_lines[0].0 + 1 - count);
    change::rest_at(context, Rest::Goal(runs[0].first, change::goal(context)));
    let plan = move |page: &Page| {
        let mut change = Change::default();
        for &run in &runs {
            change.replace(page.range(run), "");
        }
        let place = change.shape().extent().end;
        Ok(Outcome::new(change, Rest::FirstNonBlank(following)).placed_at(place))
    };
    change::edit_then(context, page.text.len(), plan, move |context, _| {
        for &line in last_lines.iter().rev() {
            let clip = page.clip_of_lines(LineSpan::new(line, line));
            registers::store(context, register, clip, Taking::Lines);
        }
        context
            .messages
            .inform(format!("Removed {}", counted(count, "line")));
        Ok(())
    })
}

fn substitute(
    context: &mut Context,
    runs: &[LineSpan],
    written: Written,
    finder: Finder,
) -> CommandResult {
    let page = Page::of(context);
    let mut substitution = written.substitution;
    substitution.flags.may_find_nothing = true;
    let replacing = Replacing {
        regions: Regions::of(runs.iter().map(|&run| page.range(run))),
        substitution,
        finder,
        stays_at_end: false,
        is_line_by_line: true,
    };
    let below_last = page.text.bottom_line().0 - runs[runs.len() - 1].last.0;
    let version = context.document().version();
    let mut replacing = Some(replacing);
    // The cursor ends on the last line that was visited, whether or not that has had a replacement.
    context.play_loop(LoopKind::Plain, move |context, _| {
        if let Some(replacing) = replacing.take() {
            replacing.start(context)?;
            return Ok(Flow::Play(Vec::new()));
        }
        let page = Page::of(context);
        let line = Line(page.text.bottom_line().0.saturating_sub(below_last));
        let has_changed = context.document().version() != version;
        let rest = if has_changed {
            Rest::FirstNonBlank(line)
        } else {
            Rest::Byte(line, 0, change::goal(context))
        };
        change::rest_at(context, rest);
        Ok(Flow::Done)
    })
}

/// Runs a command with the cursor at the start of each line that is still there when its turn comes.
/// It ends at an error. A motion that fails in `:normal` is none.
fn visit(context: &mut Context, runs: &[LineSpan], command: String) -> CommandResult {
    let page = Page::of(context);
    let runs = runs.to_vec();
    let bytes = page.text.len();
    let work = move || {
        let lines = runs.iter().flat_map(|run| run.lines());
        let ranges: Vec<Range<usize>> = lines
            .map(|line| page.range(LineSpan::new(line, line)))
            .collect();
        Stops::new(StopKind::Lines, &ranges)
    };
    context.run_weighed("Searching", bytes, work, move |context, stops| {
        let document = context.document().id();
        let mut stops = context.workspace.document_mut().anchor(stops);
        context.messages.take();
        context.play_loop(LoopKind::Global, move |context, _| {
            let stop = stops.update(Stops::pop);
            let Some(stop) =
                stop.filter(|_| !has_error(context) && context.document().id() == document)
            else {
                return Ok(Flow::Done);
            };
            let cursor = Selection {
                goal: Some(change::goal(context)),
                ..Selection::cursor(stop.start)
            };
            change::put_cursor(context, cursor, Reveal::Near);
            Ok(Flow::Play(vec![Cue::Action(Action::with_argument(
                COMMAND_LINE,
                &command,
            ))]))
        })
    })
}

/// Plays keys at the cursor, or at the start of each line of a range. Whatever they leave unfinished is ended.
pub fn normal(context: &mut Context, call: &Call) -> CommandResult {
    /// Each Esc ends one thing, and no more than this many can be open.
    const MAX_ESCAPES: usize = 4;
    let keys: Vec<Cue> = keys_from_text(&call.argument)
        .into_iter()
        .map(Cue::Key)
        .collect();
    if keys.is_empty() {
        return Err(call.lacks("some keys").into());
    }
    let span = call.numbers.lines(context.document().text())?;
    let has_range = call.numbers.written > 0;
    let mut lines = span.lines();
    let mut escapes = 0;
    context.play_loop(LoopKind::Plain, move |context, _| {
        let is_unfinished = context.focus() != Focus::Buffer
            || context.input.is_mid_command()
            || context.input.mode().is_some_and(Mode::types);
        if is_unfinished && escapes < MAX_ESCAPES {
            escapes += 1;
            return Ok(Flow::Play(vec![Cue::Key(Key::plain(KeyCode::Esc))]));
        }
        escapes = 0;
        let Some(line) = lines.next() else {
            return Ok(Flow::Done);
        };
        let page = Page::of(context);
        let start = page.text.line_start(line.min(page.text.bottom_line()));
        change::rest_at(
            context,
            Rest::At(if has_range {
                start
            } else {
                change::cursor(context)
            }),
        );
        Ok(Flow::Play(keys.clone()))
    })
}
