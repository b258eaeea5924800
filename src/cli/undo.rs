//! `lariat undo`: takes back a replace, makes it again, or lists those that are kept.

use std::path::Path;

use super::args::UndoArgs;
use super::meter::{Meter, OnInterrupt};
use super::output::{tell_each, write_line};
use super::status::Status;
use crate::config::Dirs;
use crate::file::resolve;
use crate::search::journal::{
    Direction, JournalError, Journals, Latest, Reverted, Summary, project_root,
};
use crate::text::{Progress, ago, counted};

const METER: Meter = Meter {
    shows_progress: true,
    on_interrupt: OnInterrupt::Cancel,
};

#[derive(Debug, thiserror::Error)]
pub enum UndoError {
    #[error(transparent)]
    Journal(#[from] JournalError),
    #[error("there is no replace number {0}; `lariat undo --list` shows the numbers")]
    NoSuchNumber(usize),
    #[error("replace {0} is already undone; `lariat undo --redo {0}` makes it again")]
    AlreadyUndone(usize),
    #[error("replace {0} is not undone; `lariat undo {0}` takes it back")]
    NotUndone(usize),
}

pub fn run(args: &UndoArgs) -> Result<Status, UndoError> {
    let journals = Journals::new(Dirs::locate().state.as_deref());
    let project = project_root(Path::new("."));
    if args.list {
        return Ok(list(&journals, &project));
    }
    let direction = if args.redo {
        Direction::Redo
    } else {
        Direction::Undo
    };
    // A number means what it meant in the list, even if another replace is made while this waits for its turn.
    let chosen = args.number.map(|number| find(&journals, direction, number));
    let chosen = chosen.transpose()?;

    let progress = Progress::default();
    let lock = METER.lock(&journals, &progress)?;
    let describe = || format!("restoring, {} files read", progress.done());
    let latest = METER.watch(&progress, describe, || match chosen {
        Some(summary) => Ok(Latest {
            reverted: lock.revert_by_id(direction, summary.id(), &progress)?,
            passed_over: Vec::new(),
        }),
        None => lock.revert_latest(direction, &project, &progress),
    })?;
    drop(lock);

    for summary in &latest.passed_over {
        tell_line(format!(
            "passed over {}: still changed or gone, and kept for another try",
            identify(summary)
        ));
    }
    Ok(match latest.reverted {
        Some(reverted) => tell_result(&reverted),
        None => tell_nothing(&journals, direction, &project),
    })
}

fn find(journals: &Journals, direction: Direction, number: usize) -> Result<Summary, UndoError> {
    let mut candidates = journals.numbered();
    candidates.retain(|(its_number, _)| *its_number == number);
    if candidates.is_empty() {
        return Err(UndoError::NoSuchNumber(number));
    }
    let mut summaries = candidates.into_iter().map(|(_, summary)| summary);
    let found = summaries.find(|summary| summary.direction == direction);
    found.ok_or(match direction {
        Direction::Undo => UndoError::AlreadyUndone(number),
        Direction::Redo => UndoError::NotUndone(number),
    })
}

fn list(journals: &Journals, project: &Path) -> Status {
    let all = journals.numbered();
    if all.is_empty() {
        tell_line("there is no replace to take back".into());
        return Status::Negative;
    }
    for (number, summary) in all {
        let mark = if summary.belongs_to(project) {
            '*'
        } else {
            ' '
        };
        let state = match summary.direction {
            Direction::Redo => "undone",
            Direction::Undo if summary.was_left_alone() => "left alone",
            Direction::Undo => "done",
        };
        let age = ago(summary.age());
        write_line(&format!(
            "{number:>3} {mark} {age:<14}  {state:<10}  {}",
            identify(&summary)
        ));
    }
    Status::Done
}

/// `'cat' to 'dog' in /home/me/a.txt and 2 more files`.
fn identify(summary: &Summary) -> String {
    let files = match summary.paths.iter().min() {
        None => "no file".to_owned(),
        Some(only) if summary.paths.len() == 1 => only.display().to_string(),
        Some(first) => {
            let more = counted(summary.paths.len() - 1, "more file");
            format!("{} and {more}", first.display())
        }
    };
    match summary.description() {
        "" => format!("a replace in {files}"),
        description => format!("{description} in {files}"),
    }
}

fn tell_result(reverted: &Reverted) -> Status {
    let report = &reverted.report;
    tell_each(&report.problems);
    if !report.problems.is_empty() {
        tell_line("what was left alone is kept, and the same command tries it again".into());
    }
    let files = counted(report.changed.len(), "file");
    let mut message = match reverted.summary.direction {
        Direction::Undo => format!("restored {files}"),
        Direction::Redo => format!("replaced again in {files}"),
    };
    let here = resolve(Path::new("."));
    if let Some(elsewhere) = report.changed.iter().find(|path| !path.starts_with(&here)) {
        message += &format!(", among them {}", elsewhere.display());
    }
    tell_line(message);
    if report.problems.is_empty() {
        Status::Done
    } else {
        Status::Failed
    }
}

/// Names the newest journal of another project, if there is one, and how to choose it.
fn tell_nothing(journals: &Journals, direction: Direction, project: &Path) -> Status {
    let (nothing, command) = match direction {
        Direction::Undo => ("there is no replace to take back", "lariat undo"),
        Direction::Redo => (
            "there is no undone replace to make again",
            "lariat undo --redo",
        ),
    };
    let mut all = journals.numbered().into_iter();
    match all.find(|(_, summary)| summary.direction == direction && !summary.belongs_to(project)) {
        None => tell_line(nothing.into()),
        Some((number, other)) => {
            tell_line(format!("{nothing} in {}", project.display()));
            tell_line(format!(
                "the last one elsewhere is {}; `{command} {number}` chooses it, and `lariat undo --list` shows all",
                identify(&other)
            ));
        }
    }
    Status::Negative
}

fn tell_line(message: String) {
    tell_each([message]);
}
