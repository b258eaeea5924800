//! The command line as a prompt: opening it, its history and its completion.

use super::parse::parse;
use super::table::{self, Argument};
use super::{as_motion, options};
use crate::config::Action;
use crate::editor::clipboard::Clip;
use crate::editor::commands::modal::change::{self, Rest};
use crate::editor::commands::modal::visual::{self, LastBreak};
use crate::editor::commands::modal::{COMMAND_LINE, registers};
use crate::editor::context::Context;
use crate::editor::dialogs::{Dialog, Prompt};
use crate::editor::error::CommandResult;
use crate::editor::focus::Focus;
use crate::editor::input::Operation;
use crate::text::Direction;

/// With an argument, it runs that line. After an operator, the line serves as a motion.
pub fn command_line(context: &mut Context, action: &Action) -> CommandResult {
    let operation = context.input.take_operation();
    if let Some(line) = &action.argument {
        visual::leave(context);
        return run(context, line, operation);
    }
    if let Some((region, _)) = visual::take_region(context, LastBreak::Left) {
        change::rest_at(context, Rest::At(region.start));
        return open(context, "'<,'>", None);
    }
    let initial = action.count.map(|count| range_of(count.get()));
    open(context, &initial.unwrap_or_default(), operation)
}

fn run(context: &mut Context, line: &str, operation: Option<Operation>) -> CommandResult {
    match operation {
        Some(operation) => as_motion::run(context, line, operation),
        None => super::run(context, line),
    }
}

/// The range of some lines from the cursor on.
fn range_of(count: usize) -> String {
    match count - 1 {
        0 => ".".to_owned(),
        more => format!(".,.+{more}"),
    }
}

/// Opens it with the range of some lines from the cursor on.
pub fn open_for_lines(context: &mut Context, count: usize, command: &str) -> CommandResult {
    open(context, &(range_of(count) + command), None)
}

fn open(context: &mut Context, initial: &str, operation: Option<Operation>) -> CommandResult {
    if let Some(recording) = context.input.action_recording() {
        recording.note_asking();
    }
    context
        .dialogs
        .prompt(Prompt::for_command(initial), |context, line| {
            if let Some(recording) = context
                .input
                .action_recording()
                .as_mut()
                .filter(|_| !context.is_played)
            {
                recording.forget_asking();
                recording.push(&Action::with_argument(COMMAND_LINE, &line), Focus::Buffer);
            }
            let result = run(context, &line, operation);
            if !context.is_played && !line.trim().is_empty() {
                context
                    .clipboard
                    .set(Some(registers::LAST_COMMAND), Clip::verbatim(line.clone()));
                context.search.history().push_command(line);
            }
            result
        });
    Ok(())
}

pub fn prompt_of(context: &mut Context) -> Option<&mut Prompt> {
    match context.dialogs.top_mut() {
        Some(Dialog::Prompt(prompt)) if prompt.takes_command() => Some(prompt),
        _ => None,
    }
}

pub fn browse(context: &mut Context, direction: Direction) -> CommandResult {
    let earlier = context.search.history().commands().to_vec();
    if let Some(prompt) = prompt_of(context) {
        prompt.browse(&earlier, direction);
    }
    Ok(())
}

/// Completes the last word: a command's name, or a path, a buffer or a setting after one.
pub fn complete(context: &mut Context) -> CommandResult {
    let Some(line) = prompt_of(context).map(|prompt| prompt.field().value()) else {
        return Ok(());
    };
    let parsed = parse(&line, context.search.form().options().flavor)?;
    let start = line.len() - parsed.rest.len() - parsed.name.len();
    let (start, names): (usize, Vec<String>) =
        match (line[start..].rfind(' '), table::find(parsed.name)) {
            (None, _) => {
                let own = context
                    .input
                    .bindings()
                    .commands()
                    .iter()
                    .filter(|it| !it.is_vi);
                let names = table::names().chain(own.map(|command| command.name));
                (start, names.map(str::to_owned).collect())
            }
            (Some(space), Some(command)) if command.name.starts_with("set") => (
                start + space + 1,
                options::names().map(str::to_owned).collect(),
            ),
            (Some(space), Some(command)) if command.name == "buffer" => {
                let names = context.workspace.documents().map(|it| it.name().to_owned());
                (start + space + 1, names.collect())
            }
            (Some(_), Some(command))
                if command.argument == Argument::Path || command.name == "read" =>
            {
                let Some(Dialog::Prompt(prompt)) = context.dialogs.top_mut() else {
                    return Ok(());
                };
                let path = parsed.rest.trim_start_matches(['!', ' ']);
                return prompt.complete_path(line.len() - path.len(), |folder| {
                    context.setup.typed_path(folder)
                });
            }
            _ => return Ok(()),
        };
    if let Some(prompt) = prompt_of(context) {
        prompt.complete_word(start, names);
    }
    Ok(())
}
