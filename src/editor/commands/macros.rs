//! Recording what the user does, and playing it again. However often a macro is played at one
//! command, that is one step to undo.

use std::ops::Range;
use std::rc::Rc;

use super::search::form::leave_with_finder;
use super::table::{Command, command};
use crate::config::{Action, SavedMacros, suggestion};
use crate::editor::context::Context;
use crate::editor::dialogs::{Choice, Item, Prompt};
use crate::editor::document::{StopKind, Stops};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::{Anywhere, Buffer, Page};
use crate::editor::input::ActionRecording;
use crate::editor::playback::{Cue, Ending, Flow, LoopKind};
use crate::text::{Progress, Selection, Selections, counted};

pub const COMMANDS: &[Command] = &[
    command(
        "record-macro",
        Anywhere,
        "Start or stop recording a macro",
        record,
    ),
    command(
        "play-macro",
        Page,
        "Play the last macro, or a saved one by its name",
        play,
    )
    .with_argument()
    .with_count(),
    command(
        "play-macro-times",
        Buffer,
        "Play the macro a number of times",
        play_times,
    )
    .with_argument(),
    command(
        "play-macro-to-end",
        Buffer,
        "Play the macro until a step fails",
        play_to_end,
    )
    .with_argument(),
    command(
        "play-macro-on-lines",
        Buffer,
        "Play the macro on each selected line, or on all",
        play_on_lines,
    )
    .with_argument(),
    command(
        "play-macro-on-matches",
        Page,
        "Play the macro on each match of the search",
        play_on_matches,
    )
    .with_argument(),
    command(
        "save-macro",
        Buffer,
        "Save the last macro under a name",
        save,
    )
    .with_argument(),
    command("load-macro", Buffer, "Choose a saved macro to play", load).with_argument(),
];

type Macro = Rc<[Action]>;

fn record(context: &mut Context, _: &Action) -> CommandResult {
    context.input.forget_running_action();
    let Some(recording) = context.input.action_recording().take() else {
        *context.input.action_recording() = Some(ActionRecording::default());
        let how = context.how_to("record-macro");
        context.messages.inform(format!("Recording; {how} stops"));
        return Ok(());
    };
    let actions = recording.into_actions();
    if actions.is_empty() {
        context.messages.inform("Nothing was recorded");
        return Ok(());
    }
    let steps = counted(actions.len(), "step");
    let how = context.how_to("play-macro");
    context
        .messages
        .inform(format!("Recorded {steps}; {how} plays"));
    context.last_macro = Some(actions.into());
    Ok(())
}

fn saved_macros(context: &Context) -> Result<SavedMacros, CommandError> {
    let folder = context.setup.dirs().config.as_deref();
    let folder = folder.ok_or(CommandError::NoSettingsFolder)?;
    Ok(SavedMacros::in_config(folder))
}

/// The saved macro of a name, or with no name the last one.
fn chosen(context: &mut Context, name: Option<&str>) -> Result<Macro, CommandError> {
    let Some(name) = name.map(str::trim) else {
        if context.input.action_recording().is_some() {
            context.input.forget_running_action();
            return Err(CommandError::StillRecording);
        }
        let how = context.how_to("record-macro");
        return context
            .last_macro
            .clone()
            .ok_or(CommandError::NoMacro { how });
    };
    if !SavedMacros::is_name(name) {
        return Err(CommandError::BadName("macro"));
    }
    let saved = saved_macros(context)?;
    let loaded = saved.load(name, &context.input.bindings().signatures());
    let loaded = loaded.map_err(|problem| {
        let described = context.setup.describe_problems(&[problem]);
        CommandError::BadMacro(described.unwrap_or_default())
    })?;
    loaded
        .map(Macro::from)
        .ok_or_else(|| CommandError::UnknownMacro {
            name: name.to_owned(),
            hint: suggestion(name, saved.names().iter().map(String::as_str)),
        })
}

fn round_of(actions: &Macro) -> Flow {
    Flow::Play(actions.iter().cloned().map(Cue::Action).collect())
}

fn play(context: &mut Context, action: &Action) -> CommandResult {
    let actions = chosen(context, action.argument.as_deref())?;
    context.play_times(
        action.times(),
        actions.iter().cloned().map(Cue::Action).collect(),
    )
}

fn play_times(context: &mut Context, action: &Action) -> CommandResult {
    let actions = chosen(context, None)?;
    context.ask_text(action, Prompt::new("Times", ""), move |context, typed| {
        let times = typed
            .trim()
            .parse()
            .map_err(|_| CommandError::BadCount(typed))?;
        context.play_times(times, actions.iter().cloned().map(Cue::Action).collect())
    })
}

/// It also ends after the text's last line break, and once a round has changed nothing.
fn play_to_end(context: &mut Context, action: &Action) -> CommandResult {
    let actions = chosen(context, action.argument.as_deref())?;
    let mut rounds = 0;
    let mut before = None;
    context.play_loop(LoopKind::ToTheEnd, move |context, ending| {
        let text = context.document().text();
        let now = Some((context.document().version(), context.workspace.selections()));
        let is_past_lines = text.line_of(context.workspace.view().cursor()) > text.bottom_line();
        if ending == Ending::Complete && now != before && (rounds == 0 || !is_past_lines) {
            before = now;
            rounds += 1;
            return Ok(round_of(&actions));
        }
        let whole_rounds = rounds - usize::from(ending == Ending::Failed);
        let cause = context.messages.take().filter(|_| ending == Ending::Failed);
        let cause = cause.map(|cause| format!(", then: {}", cause.text));
        let times = counted(whole_rounds, "time");
        let summary = format!("Played {times}{}", cause.unwrap_or_default());
        context.messages.inform(summary);
        Ok(Flow::Done)
    })
}

fn play_on_lines(context: &mut Context, action: &Action) -> CommandResult {
    let actions = chosen(context, action.argument.as_deref())?;
    let lines = super::lines::lines_of(context);
    let work = move |_: &Progress| {
        let text = &lines.text;
        let all = lines
            .spans_or_all()
            .into_iter()
            .flat_map(|span| span.lines());
        let ranges = all.map(|line| text.line_start(line)..text.line_start(line.next()));
        ranges.collect::<Vec<_>>()
    };
    context.run_job("Counting", work, |context, ranges| {
        play_on_each(context, actions, StopKind::Lines, &ranges)
    })
}

fn play_on_matches(context: &mut Context, action: &Action) -> CommandResult {
    let actions = chosen(context, action.argument.as_deref())?;
    let regions = context.search.regions(&context.workspace);
    let finder = leave_with_finder(context)?;
    let subject = context.document().subject();
    let work = move |progress: &Progress| {
        let mut ranges = Vec::new();
        for region in regions.all() {
            let mut matches = finder.matches(&subject, region.clone(), progress.token());
            while let Some(found) = matches.next()? {
                ranges.push(found);
            }
        }
        if ranges.is_empty() {
            return Err(CommandError::NoMatches(finder.why_nothing(&subject)));
        }
        Ok(ranges)
    };
    context.run_job("Searching", work, |context, ranges| {
        play_on_each(context, actions, StopKind::Matches, &ranges?)
    })
}

/// Each round starts with the cursor at the start of its line, or with its match selected. A step
/// that fails ends only its own round.
fn play_on_each(
    context: &mut Context,
    actions: Macro,
    kind: StopKind,
    ranges: &[Range<usize>],
) -> CommandResult {
    let document = context.document().id();
    let stops = Stops::new(kind, ranges);
    let mut stops = context.workspace.document_mut().anchor(stops);
    let mut rounds = 0;
    let mut failures = 0;
    context.play_loop(LoopKind::Plain, move |context, ending| {
        failures += usize::from(ending == Ending::Failed);
        context.close_dialogs();
        context.workspace.show(document);
        let stop = stops.update(Stops::pop);
        let Some(stop) = stop.filter(|_| context.document().id() == document) else {
            let noun = match kind {
                StopKind::Lines => "line",
                StopKind::Matches => "match",
            };
            let summary = format!("Played on {}", counted(rounds, noun));
            context.messages.take();
            match failures {
                0 => context.messages.inform(summary),
                _ => context
                    .messages
                    .warn(format!("{summary}; a step failed on {failures}")),
            }
            return Ok(Flow::Done);
        };
        rounds += 1;
        let selection = match kind {
            StopKind::Lines => Selection::cursor(stop.start),
            StopKind::Matches => stop.into(),
        };
        context.select(Selections::one(selection, context.document().text()));
        Ok(round_of(&actions))
    })
}

fn save(context: &mut Context, action: &Action) -> CommandResult {
    let actions = chosen(context, None)?;
    let saved = saved_macros(context)?;
    context.ask_text(
        action,
        Prompt::new("Name this macro", ""),
        |context, typed| {
            let name = typed.trim().to_owned();
            if !SavedMacros::is_name(&name) {
                return Err(CommandError::BadName("macro"));
            }
            let question = format!("There is a macro {name}. Replace it?");
            let exists = saved.path_of(&name).exists();
            let write = move |context: &mut Context| {
                saved
                    .save(&name, &actions)
                    .map_err(CommandError::MacroNotSaved)?;
                let summary = format!("Saved; a key can be bound to \"play-macro {name}\"");
                context.messages.inform(summary);
                Ok(())
            };
            if !exists {
                return write(context);
            }
            let replace = Choice::new("Replace", write).with_letter('y');
            context
                .dialogs
                .ask(question, vec![Choice::nothing("Cancel"), replace]);
            Ok(())
        },
    )
}

fn load(context: &mut Context, action: &Action) -> CommandResult {
    let names = saved_macros(context)?.names();
    if names.is_empty() {
        return Err(CommandError::NoSavedMacros);
    }
    let options = names.into_iter().map(|name| (Item::new(&name, ""), name));
    context.ask_choice(action, "Macro", options.collect(), |context, name| {
        context.last_macro = Some(chosen(context, Some(&name))?);
        let how = context.how_to("play-macro");
        context.messages.inform(format!("{how} plays {name}"));
        Ok(())
    })
}
