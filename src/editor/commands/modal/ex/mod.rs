//! The command line that `:` opens. It runs a part of Vim's Ex commands, and any of lariat's by name.

mod as_motion;
mod buffers;
mod confirm;
mod global;
mod line;
mod lines;
mod options;
mod parse;
mod range;
mod sort;
mod substitute;
mod table;

pub use line::{browse, command_line, complete, open_for_lines};
pub use substitute::{end_preview, preview_substitution};

use super::change::{self, Rest};
use super::{COMMAND_LINE, visual};
use crate::config::{Action, suggestion};
use crate::editor::commands::page::Page;
use crate::editor::context::Context;
use crate::editor::dialogs::Choice;
use crate::editor::error::{CommandResult, ViError};
use crate::editor::input::AreaKind;
use crate::editor::messages::Severity;
use crate::editor::playback::Cue;
use crate::editor::view::Reveal;
use crate::text::{Line, Selection};
use parse::{Parsed, cut_at_bar, parse};
use range::Numbers;
use table::{Argument, ExCommand, Lines};

/// What a command of the line is given.
pub struct Call {
    pub name: &'static str,
    pub numbers: Numbers,
    /// A `!` follows its name.
    pub is_forced: bool,
    pub argument: String,
}

impl Call {
    /// Fails if anything is left of the argument.
    fn end(rest: &str) -> Result<(), ViError> {
        match rest.trim() {
            "" => Ok(()),
            rest => Err(ViError::Trailing(rest.to_owned())),
        }
    }

    fn lacks(&self, what: &'static str) -> ViError {
        ViError::Incomplete {
            command: self.name,
            what,
        }
    }
}

/// Makes the commands after a `|` run once the present one is over.
fn run_later(context: &mut Context, line: Option<&str>) -> CommandResult {
    let action = line.map(|line| Action::with_argument(COMMAND_LINE, line));
    context.play(action.map(Cue::Action))
}

/// Whether the message that is shown tells of an error.
fn has_error(context: &Context) -> bool {
    let message = context.messages.message();
    message.is_some_and(|it| it.severity == Severity::Error)
}

pub fn run(context: &mut Context, line: &str) -> CommandResult {
    let parsed = parse(line, context.search.form().options().flavor)?;
    let whole = &line[line.len() - parsed.rest.len() - parsed.name.len()..];
    let (own_name, own_argument) = whole.split_once(' ').unwrap_or((whole, ""));
    // A misspelt `:sav-all` must not be taken for `:saveas -all`, which would write a file.
    let is_cut_from_longer_name =
        |command: &&ExCommand| command.argument == Argument::Path && parsed.rest.starts_with('-');
    let known = table::find(parsed.name).filter(|command| !is_cut_from_longer_name(command));
    let own = context.input.bindings().command(own_name).copied();
    if let Some(own) = own.filter(|_| known.is_none() || own_name != parsed.name) {
        let argument = Some(own_argument.trim()).filter(|argument| !argument.is_empty());
        if let Some(argument) = argument.filter(|_| !own.takes_argument) {
            return Err(ViError::Trailing(argument.to_owned()).into());
        }
        let action = Action {
            argument: argument.map(str::to_owned),
            ..Action::new(own.name)
        };
        return range::resolve(context, &parsed.range, |context, numbers| {
            run_own(context, numbers, action)
        });
    }
    match known {
        Some(command) => run_known(context, command, &parsed),
        None if parsed.rest.starts_with('"') && parsed.name.is_empty() => Ok(()),
        None if parsed.name.is_empty() => {
            let (rest, later) = cut_at_bar(parsed.rest);
            Call::end(&rest)?;
            run_later(context, later)?;
            range::resolve(context, &parsed.range, go_to_line)
        }
        None if table::is_script(parsed.name) => {
            Err(ViError::Unsupported(format!("Vim script, such as :{},", parsed.name)).into())
        }
        None => {
            let own = context.input.bindings().commands().iter().map(|it| it.name);
            let hint = suggestion(own_name, table::names().chain(own));
            let name = own_name.to_owned();
            Err(ViError::UnknownCommand { name, hint }.into())
        }
    }
}

fn run_known(context: &mut Context, command: &'static ExCommand, parsed: &Parsed) -> CommandResult {
    if command.lines == Lines::None && !parsed.range.is_empty() {
        return Err(ViError::NeedlessRange(command.name).into());
    }
    let after_bang = parsed
        .rest
        .strip_prefix('!')
        .filter(|_| command.argument != Argument::Raw);
    let rest = after_bang.unwrap_or(parsed.rest);
    let (argument, later) = match command.argument {
        Argument::Raw | Argument::Rest => (rest.to_owned(), None),
        Argument::UpToBar | Argument::Path | Argument::None => cut_at_bar(rest),
    };
    if command.argument == Argument::None {
        Call::end(&argument)?;
    }
    run_later(context, later)?;
    let is_forced = after_bang.is_some();
    range::resolve(context, &parsed.range, move |context, numbers| {
        let call = Call {
            name: command.name,
            numbers,
            is_forced,
            argument: argument.trim_start().to_owned(),
        };
        if numbers.first > numbers.last && context.playback.is_empty() {
            offer_to_swap(context, command, call);
            return Ok(());
        }
        (command.run)(context, &call)
    })
}

/// Asks whether a range that ends before it starts was meant the other way round.
fn offer_to_swap(context: &mut Context, command: &'static ExCommand, mut call: Call) {
    std::mem::swap(&mut call.numbers.first, &mut call.numbers.last);
    let choices = vec![
        Choice::new("No", |_| Ok(())).with_letter('n'),
        Choice::new("Yes", move |context| (command.run)(context, &call)).with_letter('y'),
    ];
    let question = format!("{}. Swap its ends?", ViError::BackwardRange);
    context.dialogs.ask(question, choices);
}

/// One of lariat's commands. A range becomes its selection.
fn run_own(context: &mut Context, numbers: Numbers, action: Action) -> CommandResult {
    if numbers.written > 0 {
        let page = Page::of(context);
        let lines = numbers.lines(&page.text)?;
        let head = Selection::cursor(page.text.line_start(lines.last));
        visual::select(
            context,
            AreaKind::Lines,
            page.text.line_start(lines.first),
            head,
        );
    }
    context.input.run_next(action);
    Ok(())
}

fn go_to_line(context: &mut Context, numbers: Numbers) -> CommandResult {
    if numbers.written > 0 {
        let rest = Rest::Goal(Line::numbered(numbers.last), change::goal(context));
        change::put_cursor(context, rest.cursor(&Page::of(context)), Reveal::Far);
    }
    Ok(())
}
