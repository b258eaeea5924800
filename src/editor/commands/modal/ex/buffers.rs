//! The Ex commands on files, buffers and panes, and those that run a shell command.

use std::path::PathBuf;
use std::rc::Rc;

use super::Call;
use super::lines::{line_after, put_lines};
use super::table::own;
use crate::config::Action;
use crate::editor::clipboard::Clip;
use crate::editor::commands::files::{self, AfterSave, FileArgument};
use crate::editor::commands::modal::change::{self, Outcome, Rest};
use crate::editor::commands::modal::{moving, screen};
use crate::editor::commands::page::Page;
use crate::editor::context::{Context, Exit, Request};
use crate::editor::dialogs::Field;
use crate::editor::document::{Document, LanguageChoice};
use crate::editor::error::{CommandError, CommandResult, ViError};
use crate::editor::jobs::OnCancel;
use crate::editor::playback::Cue;
use crate::editor::view::Split;
use crate::file::{self, Precondition, ShellError};
use crate::platform::terminal;
use crate::text::{Change, LineEnding, Progress, Text, counted};

/// The path that a command names. `%` is the buffer's own.
fn path_of(context: &Context, typed: &str) -> Option<PathBuf> {
    match typed.trim() {
        "" => None,
        "%" => context.document().path().map(PathBuf::from),
        typed => Some(context.setup.typed_path(&typed.replace("\\ ", " "))),
    }
}

/// Saves the buffer, or writes some or all of it to another file, and then runs `then`.
fn write_then(context: &mut Context, call: &Call, then: AfterSave) -> CommandResult {
    if call.argument.starts_with(['!', '>']) {
        return Err(
            ViError::Unsupported("Writing to a command, or adding to a file,".to_owned()).into(),
        );
    }
    let document = context.document();
    let is_own = |path: &PathBuf| document.path() == Some(&file::resolve(path));
    match path_of(context, &call.argument).filter(|path| !is_own(path)) {
        None if call.numbers.written > 0 => {
            Err(call.lacks("another file for a part of the text").into())
        }
        None if call.is_forced => files::overwrite(context, then),
        None => files::save(context, then),
        Some(_) if document.path().is_none() && call.numbers.written == 0 => files::save_as(
            context,
            &Action::with_argument("save-as", call.argument.trim()),
            then,
        ),
        Some(path) => write_copy(context, call, path, then),
    }
}

fn write_copy(context: &mut Context, call: &Call, path: PathBuf, then: AfterSave) -> CommandResult {
    let name = context.setup.short_name(&path);
    if context.workspace.by_path(&file::resolve(&path)).is_some() {
        return Err(CommandError::OpenElsewhere { name });
    }
    if path.exists() && !call.is_forced {
        return Err(ViError::Exists(name).into());
    }
    let page = Page::of(context);
    let lines = call.numbers.lines_or_all(&page.text)?;
    let format = context.document().format().clone();
    let state = context.setup.dirs().state.clone();
    let precondition = if call.is_forced {
        Precondition::Anything
    } else {
        Precondition::Unchanged(None)
    };
    let work = move |progress: &Progress| {
        let kept = page.range(lines);
        let mut cut = Change::single(0..kept.start, "");
        cut.replace(kept.end..page.text.len(), "");
        file::save(
            &file::resolve(&path),
            &page.text.apply(&cut),
            &format,
            precondition,
            state.as_deref(),
            progress,
        )
    };
    context.run_job_with(
        "Saving",
        OnCancel::Await,
        work,
        move |context, result| match result {
            Ok(_) => {
                context.messages.inform(format!(
                    "Wrote {} to {name}",
                    counted(lines.count(), "line")
                ));
                then(context)
            }
            Err(cause) => Err(CommandError::CopyNotSaved {
                name,
                cause: Box::new(cause),
            }),
        },
    )
}

pub fn write(context: &mut Context, call: &Call) -> CommandResult {
    write_then(context, call, files::nothing_more())
}

pub fn update(context: &mut Context, call: &Call) -> CommandResult {
    if context.document().is_modified() {
        return write(context, call);
    }
    Ok(())
}

pub fn save_as(context: &mut Context, call: &Call) -> CommandResult {
    let mut action = Action::new("save-as");
    action.argument = Some(call.argument.trim().to_owned()).filter(|path| !path.is_empty());
    files::save_as(context, &action, files::nothing_more())
}

/// Closes the pane, and with the last one the editor. That asks about any other unsaved buffers.
fn leave(context: &mut Context) -> CommandResult {
    let has_panes = context.workspace.panes().views().len() > 1;
    own(context, if has_panes { "close-pane" } else { "quit" })
}

pub fn write_and_quit(context: &mut Context, call: &Call) -> CommandResult {
    write_then(context, call, Rc::new(leave))
}

pub fn update_and_quit(context: &mut Context, call: &Call) -> CommandResult {
    if context.document().is_modified() {
        return write_and_quit(context, call);
    }
    leave(context)
}

pub fn write_all_and_quit(context: &mut Context, _: &Call) -> CommandResult {
    files::save_modified(context, Rc::new(|context| own(context, "quit")))
}

fn refuse_unsaved<'a>(mut documents: impl Iterator<Item = &'a Document>) -> CommandResult {
    match documents.find(|document| document.is_modified()) {
        Some(unsaved) => Err(ViError::Unsaved(unsaved.name().to_owned()).into()),
        None => Ok(()),
    }
}

pub fn quit(context: &mut Context, call: &Call) -> CommandResult {
    let is_last = context.workspace.panes().views().len() == 1;
    if is_last && context.document().is_modified() {
        delete(context, call)?;
    }
    leave(context)
}

pub fn quit_all(context: &mut Context, call: &Call) -> CommandResult {
    if call.is_forced {
        context.requests.push(Request::Quit(Exit::Clean));
        return Ok(());
    }
    refuse_unsaved(context.workspace.documents())?;
    own(context, "quit")
}

pub fn delete(context: &mut Context, call: &Call) -> CommandResult {
    if call.is_forced {
        return files::discard(context);
    }
    refuse_unsaved(std::iter::once(context.document()))?;
    own(context, "close")
}

/// With no path, it reads the buffer's file again. A buffer with unsaved changes stays open behind another.
pub fn edit(context: &mut Context, call: &Call) -> CommandResult {
    if call.argument.trim() == "#" {
        return own(context, "alternate-buffer");
    }
    if let Some(path) = path_of(context, &call.argument).filter(|_| call.argument.trim() != "%") {
        moving::note_jump(context);
        if path.is_dir() {
            return context.play([Cue::Action(Action::with_argument(
                "open-path",
                call.argument.trim(),
            ))]);
        }
        return files::visit_then(context, FileArgument::at_path(path), |_| Ok(()));
    }
    if !call.is_forced {
        refuse_unsaved(std::iter::once(context.document()))?;
    }
    own(context, "reload")
}

/// By its number among the tabs, or by a part of its name.
pub fn switch(context: &mut Context, call: &Call) -> CommandResult {
    let typed = call.argument.trim();
    match typed {
        "" => return own(context, "switch-buffer"),
        "#" => return own(context, "alternate-buffer"),
        _ => {}
    }
    let documents = || context.workspace.documents();
    let numbered = typed
        .parse::<usize>()
        .ok()
        .and_then(|number| documents().nth(number.checked_sub(1)?));
    let fitting: Vec<_> = match numbered.or_else(|| documents().find(|it| it.name() == typed)) {
        Some(only) => vec![only.id()],
        None => documents()
            .filter(|it| it.name().contains(typed))
            .map(Document::id)
            .collect(),
    };
    let [document] = fitting[..] else {
        return Err(ViError::NoSuchBuffer {
            typed: typed.to_owned(),
            count: fitting.len(),
        }
        .into());
    };
    moving::note_jump(context);
    context.workspace.show(document);
    Ok(())
}

pub fn split(context: &mut Context, call: &Call, split: Split) -> CommandResult {
    screen::split(context, split)?;
    if call.argument.trim().is_empty() {
        return Ok(());
    }
    edit(context, call)
}

/// A shell command with each `%` that stands alone turned into the buffer's file, safely quoted.
fn shell_command(context: &Context, typed: &str) -> Result<String, CommandError> {
    let word = |word: &str| match word {
        "%" => {
            let path = context.document().path().ok_or(CommandError::NoFile)?;
            let quoted = path.to_str().and_then(terminal::quoted);
            quoted.ok_or_else(|| {
                ViError::Unsupported("This file's name in a command".to_owned()).into()
            })
        }
        _ => Ok(word.replace("\\%", "%")),
    };
    let words: Result<Vec<_>, CommandError> = typed.trim().split(' ').map(word).collect();
    Ok(words?.join(" "))
}

/// The work of running a shell command with no input, in the project's folder.
fn output_of(
    context: &Context,
    command: String,
) -> impl FnOnce(&Progress) -> Result<String, ShellError> + use<> {
    let folder = context.setup.folder().to_owned();
    move |progress| {
        let input = String::new();
        file::pipe_through(&command, &folder, input, Text::MAX_EDIT_BYTES, progress)
    }
}

/// Puts a file, or with `!` a command's output, under a line.
pub fn read(context: &mut Context, call: &Call) -> CommandResult {
    context.check_writable()?;
    let line = line_after(context, call.numbers.last)?;
    let as_lines =
        |text: &str| Clip::verbatim(LineEnding::Lf.restyle(text).into_owned()).with_kind_guessed();
    if let Some(command) = call.argument.strip_prefix('!') {
        let work = output_of(context, shell_command(context, command)?);
        return context.run_job("Running", work, move |context, output| match output? {
            output if output.is_empty() => Ok(()),
            output => put_lines(context, as_lines(&output), line, |lines| {
                Rest::FirstNonBlank(lines.last)
            }),
        });
    }
    let path = path_of(context, &call.argument).ok_or(call.lacks("a file, or ! and a command"))?;
    let name = context.setup.short_name(&path);
    let work = move |progress: &_| {
        let loaded = file::load(&path, None, progress)?;
        Ok(loaded.stamp.map(|_| {
            let text = loaded.text.to_string();
            let format = loaded.format;
            (
                as_lines(&text),
                format.is_in_doubt(&text).then_some(format.encoding),
            )
        }))
    };
    context.run_job("Loading", work, move |context, loaded| match loaded {
        Ok(Some((clip, _))) if clip.bytes() == 0 => Ok(()),
        Ok(Some((clip, guess))) => {
            if let Some(encoding) = guess {
                context
                    .messages
                    .warn(format!("Guessed the encoding of {name}: {encoding}"));
            }
            put_lines(context, clip, line, |lines| {
                Rest::FirstNonBlank(lines.first)
            })
        }
        Ok(None) => Err(ViError::NoSuchFile(name).into()),
        Err(cause) => Err(CommandError::NotOpened { name, cause }),
    })
}

/// With a range, it filters those lines. Without one, it shows the command's output.
pub fn shell(context: &mut Context, call: &Call) -> CommandResult {
    let command = shell_command(context, &call.argument)?;
    if command.is_empty() {
        return Err(call.lacks("a shell command").into());
    }
    if call.numbers.written == 0 {
        return show_output(context, &command);
    }
    let lines = call.numbers.lines(context.document().text())?;
    let folder = context.setup.folder().to_owned();
    moving::note_jump(context);
    change::edit_as_job(context, move |page, progress| {
        let range = page.range(lines);
        let input = page.text.slice_with_lf(range.clone());
        let mut output =
            file::pipe_through(&command, &folder, input, Text::MAX_EDIT_BYTES, progress)?;
        if !output.is_empty() && !output.ends_with('\n') {
            output.push('\n');
        }
        let change = Change::single(range, &page.ending.restyle(&output));
        Ok::<_, ShellError>(Outcome::new(change, Rest::FirstNonBlank(lines.first)))
    })
}

/// A short output pops up, and a longer one gets a buffer.
fn show_output(context: &mut Context, command: &str) -> CommandResult {
    const MAX_POPUP_LINES: usize = 10;
    let run = output_of(context, terminal::telling_all(command));
    let work = move |progress: &_| run(progress).map(|output| Text::from(output.as_str()));
    context.run_job("Running", work, |context, output| {
        let output = output?;
        context.disk.check_soon();
        if output.is_empty() {
            context.messages.inform("Done, with no output");
        } else if output.line_count() > MAX_POPUP_LINES || output.len() > Field::MAX_BYTES {
            context.open_generated("output", output, LanguageChoice::PlainText);
        } else {
            context
                .messages
                .pop_up(output.to_string().lines().map(str::to_owned).collect());
        }
        Ok(())
    })
}

pub fn make(context: &mut Context, call: &Call) -> CommandResult {
    let command = shell_command(context, &format!("make {}", call.argument))?;
    context.play([Cue::Action(Action::with_argument("run-command", command))])
}
