//! `lariat replace` and `lariat undo`.

use std::ops::Range;
use std::process::ExitCode;

use super::args::ReplaceArgs;
use super::listing::Listing;
use super::meter::Meter;
use super::output::{PLAIN, Pen, counted, tell};
use super::scan::{Piece, Rendered, Scan};
use super::task::Task;
use super::{FAILED, NOTHING_FOUND, patch};
use crate::config::Dirs;
use crate::search::journal::{self, Journal, Report, Rewrite};
use crate::text::{Progress, printable};

pub fn run(args: ReplaceArgs) -> Result<ExitCode, String> {
    let ReplaceArgs { pattern, template, paths, write, search } = args;
    let json = search.json.then_some(Listing::Json(true));
    let task = Task::new(search, pattern.into_iter().chain(template).chain(paths), true)?;
    let (is_filter, pen) = (task.walk.roots.is_empty(), task.pen);
    if is_filter && write {
        return Err("--write needs a file or a folder; `.` is this one".into());
    }
    let journal = Journal::new(task.state_dir.as_deref());
    let render = |piece: &Piece| {
        let staged = write.then(|| stage(piece, &journal)).transpose()?;
        match (json, staged) {
            (Some(listing), _) => listing.render(piece, pen),
            (None, Some(staged)) => Ok(staged),
            (None, None) if is_filter => filter(piece, pen),
            (None, None) => preview(piece, pen),
        }
    };
    let keeps_encoding = json.is_none() && !pen.on_terminal;
    let scan = Scan {
        task: &task,
        render: &render,
        needs_whole_files: true,
        keeps_encoding,
        after_input: &|_, _| (),
    };
    if is_filter {
        return scan.stdin().map(|_| ExitCode::SUCCESS);
    }
    let mut tally = scan.files(write)?;
    let summary = if write {
        let meter = Meter { shows_progress: task.summarizes, catches_interrupt: true };
        let describe = || format!("writing {}", counted(tally.files, "file", "files"));
        let report = meter.watch(&task.progress, describe, || journal.commit(&task.progress))?;
        tally.has_failures |= tell_problems(&report);
        (tally.matches, tally.files) = (report.matches, report.changed.len());
        format!("replaced {}", tally.summary())
    } else if tally.matches > 0 {
        format!("{}; nothing is changed without --write", tally.summary())
    } else {
        tally.summary()
    };
    if task.summarizes {
        tell(&summary);
    }
    Ok(ExitCode::from(if tally.has_failures { FAILED } else { 0 }))
}

pub fn undo() -> Result<ExitCode, String> {
    let (dirs, progress) = (Dirs::locate(), Progress::default());
    let meter = Meter { shows_progress: true, catches_interrupt: true };
    let describe = || format!("restoring, {} files read", progress.done());
    let Some(report) =
        meter.watch(&progress, describe, || journal::undo(dirs.state.as_deref(), &progress))?
    else {
        tell("there is no replace to take back");
        return Ok(ExitCode::from(NOTHING_FOUND));
    };
    let has_failures = tell_problems(&report);
    tell(&format!("restored {}", counted(report.changed.len(), "file", "files")));
    Ok(ExitCode::from(if has_failures { FAILED } else { 0 }))
}

fn tell_problems(report: &Report) -> bool {
    report.problems.iter().for_each(|problem| tell(&printable(&problem.to_string())));
    !report.problems.is_empty()
}

/// The piece with its matches replaced, and their number; `None` if it has none. `note` is told where each
/// was, and where its replacement is.
fn replaced(
    piece: &Piece,
    mut note: impl FnMut(Range<usize>, Range<usize>),
) -> Result<Option<(String, usize)>, String> {
    let (mut matches, mut text, mut copied, mut count) = (piece.matches(), String::new(), 0, 0);
    while let Some(found) = matches.next().map_err(|error| error.to_string())? {
        if count == 0 {
            text.reserve(piece.text.len() + piece.text.len() / 8);
        }
        text.push_str(&piece.text[copied..found.start]);
        let start = text.len();
        text.push_str(matches.replacement().map_err(|error| error.to_string())?);
        (copied, count) = (found.end, count + 1);
        note(found, start..text.len());
    }
    Ok((count > 0).then(|| (text + &piece.text[copied..], count)))
}

fn encoded(piece: &Piece, text: String) -> Result<Vec<u8>, String> {
    piece.format.encode(text).map_err(|error| error.to_string())
}

fn filter(piece: &Piece, pen: Pen) -> Result<Rendered, String> {
    let (text, matches) = replaced(piece, |_, _| ())?.unwrap_or_else(|| (piece.text.to_owned(), 0));
    if !pen.on_terminal {
        return Ok(Rendered { output: encoded(piece, text)?, matches });
    }
    let mut output = Vec::new();
    pen.text(&mut output, PLAIN, &text);
    Ok(Rendered { output, matches })
}

fn preview(piece: &Piece, pen: Pen) -> Result<Rendered, String> {
    let mut edits = Vec::new();
    let Some((text, matches)) = replaced(piece, |old, new| edits.push([old, new]))? else {
        return Ok(Rendered::default());
    };
    let output = patch::render(piece, &text, edits, pen).map_err(|error| error.to_string())?;
    Ok(Rendered { output, matches })
}

fn stage(piece: &Piece, journal: &Journal) -> Result<Rendered, String> {
    let (Some((text, matches)), Some((old, stamp))) = (replaced(piece, |_, _| ())?, piece.stored.clone())
    else {
        return Ok(Rendered::default());
    };
    journal.stage(Rewrite { path: piece.path, stamp, old, new: encoded(piece, text)?, matches })?;
    Ok(Rendered { output: Vec::new(), matches })
}
