//! Running a build or a linter beside the editor, and going to the problems that it reports.

use super::files::{self, FileArgument};
use super::table::{Command, command};
use super::waiting;
use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::dialogs::{Item, Prompt};
use crate::editor::document::{Access, Document, DocumentId};
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::focus::Availability::Buffer;
use crate::editor::run::{Diagnostic, Run};
use crate::editor::view::{Panes, Reveal, Split};
use crate::file::Loaded;
use crate::text::{Direction, Selections, counted};

pub const COMMANDS: &[Command] = &[
    command(
        "run-command",
        Buffer,
        "Run a build or a linter in the background",
        run_command,
    )
    .with_argument(),
    command(
        "stop-command",
        Buffer,
        "Stop the command that is running",
        stop_command,
    ),
    command(
        "next-problem",
        Buffer,
        "Go to the next problem in the command's output",
        |context, _| step(context, Direction::Forward),
    ),
    command(
        "previous-problem",
        Buffer,
        "Go to the previous problem in the command's output",
        |context, _| step(context, Direction::Backward),
    ),
    command("list-problems", Buffer, "Choose among the problems", list),
    command(
        "clear-problems",
        Buffer,
        "Stop the command, and remove its marks",
        clear,
    ),
    command(
        "format",
        Buffer,
        "Run the buffer through its format_command",
        files::format,
    ),
];

fn run_command(context: &mut Context, action: &Action) -> CommandResult {
    let last = context.run.as_ref().map_or("", Run::command);
    let prompt = Prompt::new("Run", last).with_text_selected();
    context.ask_text(action, prompt, |context, command| {
        if command.trim().is_empty() {
            return Ok(());
        }
        let known = output_id(context);
        clear(context, &Action::new("clear-problems"))?;
        let id = show_output(context, known);
        if let Some(output) = context.workspace.get_mut(id) {
            let run = Run::start(command, output, &context.setup, &context.waker);
            context.run = Some(run.map_err(CommandError::NotRun)?);
        }
        let documents = context.workspace.documents();
        match documents
            .filter(|it| it.is_modified() && it.path().is_some())
            .count()
        {
            0 => {}
            count => context.messages.warn(format!(
                "The command does not see the unsaved changes in {}",
                counted(count, "buffer")
            )),
        }
        Ok(())
    })
}

fn output_id(context: &Context) -> Option<DocumentId> {
    Some(context.run.as_ref()?.output(&context.workspace)?.id())
}

/// Shows the buffer for the output in a pane below, unless one shows it already. The keyboard stays where
/// it is.
fn show_output(context: &mut Context, known: Option<DocumentId>) -> DocumentId {
    let workspace = &mut context.workspace;
    let views = workspace.panes().views();
    if let Some(id) = known.filter(|&id| views.iter().any(|view| view.document() == id)) {
        return id;
    }
    let active = workspace.panes().active();
    if views.len() < Panes::MAX && !workspace.document().is_blank() {
        workspace.split_pane(Split::Stacked);
    }
    if let Some(id) = known {
        workspace.show(id);
    } else {
        let name = "output".to_owned();
        let mut output = Document::new(
            name,
            None,
            Loaded::default(),
            &context.setup,
            &context.waker,
        );
        output.set_access(Access::ReadOnly);
        workspace.add(output);
    }
    let id = workspace.document().id();
    workspace.activate_pane(active);
    id
}

fn stop_command(context: &mut Context, _: &Action) -> CommandResult {
    let running = context.run.as_mut().filter(|run| run.is_running());
    let run = running.ok_or(CommandError::NothingRunning)?;
    run.stop(&mut context.workspace, &mut context.messages);
    Ok(())
}

fn clear(context: &mut Context, _: &Action) -> CommandResult {
    if let Some(run) = context.run.take() {
        run.clear(&mut context.workspace);
    }
    Ok(())
}

/// The problem beside the last one gone to. From the output, it is the one beside the cursor.
fn neighbour(context: &Context, direction: Direction) -> Option<usize> {
    let run = context.run.as_ref()?;
    let text = context.document().text();
    let cursor = context.workspace.view().cursor();
    let next = if output_id(context) == Some(context.document().id()) && cursor < text.len() {
        let here = text.line_of(cursor);
        let above = run.problems().partition_point(|it| it.output_line < here);
        match direction {
            Direction::Forward => above,
            Direction::Backward => above.checked_sub(1)?,
        }
    } else {
        run.current().map_or(Some(0), |current| {
            current.checked_add_signed(direction.signed(1))
        })?
    };
    (next < run.problems().len()).then_some(next)
}

/// While the command may still report the next problem, this waits for it.
fn step(context: &mut Context, direction: Direction) -> CommandResult {
    let is_known = move |context: &mut Context| {
        context.update_run();
        direction == Direction::Backward
            || neighbour(context, direction).is_some()
            || !context.run.as_ref().is_some_and(Run::is_running)
    };
    waiting::wait(
        context,
        "Running",
        is_known,
        |_| {},
        move |context| {
            let last = problems(context)?.len() - 1;
            let around = if direction == Direction::Forward {
                0
            } else {
                last
            };
            go_to(context, neighbour(context, direction).unwrap_or(around))
        },
    )
}

/// Never empty.
fn problems(context: &Context) -> Result<&[Diagnostic], CommandError> {
    let problems = context.run.as_ref().map(Run::problems);
    problems
        .filter(|all| !all.is_empty())
        .ok_or(CommandError::NoProblems)
}

fn list(context: &mut Context, _: &Action) -> CommandResult {
    let option = |(number, problem): (usize, &Diagnostic)| {
        let name = context.setup.short_name(&problem.path);
        let place = format!("{name}:{}", problem.position.line.number());
        (Item::new(place, &problem.message), number)
    };
    let options = problems(context)?.iter().enumerate().map(option).collect();
    context.pick("Problem", options, go_to);
    Ok(())
}

fn go_to(context: &mut Context, number: usize) -> CommandResult {
    let count = problems(context)?.len();
    let problem = problems(context)?[number].clone();
    if let Some(run) = &mut context.run {
        run.set_current(number);
    }
    if let Some(output) = output_id(context) {
        show_in_output(context, output, &problem);
    }
    context.workspace.remember_jump();
    files::visit_then(
        context,
        FileArgument::at_path(problem.path.clone()),
        move |context| {
            context.update_run();
            let document = context.document();
            let marks = document.marks().problems.borrow();
            let mark = marks.all().iter().find(|mark| mark.value.number == number);
            let position = mark.map_or(problem.position, |mark| {
                document.text().position_of(mark.offset)
            });
            drop(marks);
            context.workspace.go_to(position);
            let text = format!("{} of {count}: {}", number + 1, problem.message);
            context.messages.say(problem.severity, text);
            Ok(())
        },
    )
}

/// Scrolls a pane of the output to a problem, and leaves the keyboard in another pane if there is one.
fn show_in_output(context: &mut Context, output: DocumentId, problem: &Diagnostic) {
    let workspace = &mut context.workspace;
    let active = workspace.panes().active();
    let views = workspace.panes().views();
    let Some(pane) = views.iter().position(|view| view.document() == output) else {
        return;
    };
    let other = views.iter().position(|view| view.document() != output);
    workspace.activate_pane(pane);
    let text = workspace.document().text();
    workspace.select(
        Selections::cursor(text.line_start(problem.output_line), text),
        Reveal::Far,
    );
    workspace.activate_pane(other.filter(|_| pane == active).unwrap_or(active));
}
