//! `lariat replace` and `lariat undo`.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;

use parking_lot::Mutex;

use super::args::ReplaceArgs;
use super::listing::Listing;
use super::meter::Meter;
use super::output::{self, PLAIN, Pen, tell, tell_each};
use super::scan::{Piece, Rendered, Scan, Tally};
use super::task::Task;
use super::{FAILED, NOTHING_FOUND, patch};
use crate::config::Dirs;
use crate::file::resolve;
use crate::search::journal::{self, Journal, Report, Rewrite};
use crate::text::{Progress, counted, printable};

pub fn run(args: ReplaceArgs) -> Result<ExitCode, String> {
    let ReplaceArgs {
        pattern,
        template,
        paths,
        write,
        search,
    } = args;
    let json = search.json.then_some(Listing::Json {
        with_replacement: true,
    });
    let task = Task::new(
        search,
        pattern.into_iter().chain(template).chain(paths),
        true,
    )?;
    let is_filter = task.walk.roots.is_empty();
    let pen = task.pen;
    let render = |piece: &Piece| match json {
        Some(listing) => listing.render(piece, pen),
        None if is_filter => filter(piece, pen),
        None => preview(piece, pen),
    };
    let scan = Scan {
        keeps_encoding: json.is_none() && !pen.on_terminal,
        ..Scan::of_whole_files(&task, &render)
    };
    let (tally, summary): (_, fn(&Tally) -> String) = match (is_filter, write) {
        (true, true) => return Err("--write needs a file or a folder; `.` is this one".into()),
        (true, false) => return scan.stdin().map(|_| ExitCode::SUCCESS),
        (false, true) => (rewrite(&task, json)?, |tally| {
            format!("replaced {}", tally.summary())
        }),
        (false, false) => (scan.files(false)?, |tally| match tally.matches {
            0 => tally.summary(),
            _ => format!("{}; nothing is changed without --write", tally.summary()),
        }),
    };
    if task.summarizes {
        tell(&summary(&tally));
    }
    Ok(ExitCode::from(if tally.has_failures { FAILED } else { 0 }))
}

/// Any `listing` is printed only afterwards, so that it tells what was done and a closed pipe stops nothing.
fn rewrite(task: &Task, listing: Option<Listing>) -> Result<Tally, String> {
    let journal = Journal::new(task.state_dir.as_deref());
    let listed = Mutex::new(HashMap::new());
    let render = |piece: &Piece| {
        let staged = stage(piece, &journal)?;
        if let Some(listing) = listing.filter(|_| staged.matches > 0) {
            let output = listing.render(piece, task.pen)?.output;
            listed.lock().insert(piece.path.to_owned(), output);
        }
        Ok(staged)
    };
    let mut tally = Scan::of_whole_files(task, &render).files(true)?;
    let meter = Meter {
        shows_progress: task.summarizes,
        catches_interrupt: true,
    };
    let describe = || format!("writing {}", counted(tally.files, "file"));
    let report = meter.watch(&task.progress, describe, || journal.commit(&task.progress))?;
    tally.has_failures |= tell_problems(&report);
    tally.matches = report.matches;
    tally.files = report.changed.len();
    let listed = listed.into_inner();
    report
        .changed
        .iter()
        .filter_map(|path| listed.get(path))
        .for_each(|listing| output::write(listing));
    Ok(tally)
}

pub fn undo() -> Result<ExitCode, String> {
    let dirs = Dirs::locate();
    let progress = Progress::default();
    let meter = Meter {
        shows_progress: true,
        catches_interrupt: true,
    };
    let describe = || format!("restoring, {} files read", progress.done());
    let Some(report) = meter.watch(&progress, describe, || {
        journal::undo(dirs.state.as_deref(), &progress)
    })?
    else {
        tell("there is no replace to take back");
        return Ok(ExitCode::from(NOTHING_FOUND));
    };
    let has_failures = tell_problems(&report);
    // The last replace may have been anywhere.
    let here = resolve(Path::new("."));
    let elsewhere = report.changed.iter().find(|path| !path.starts_with(&here));
    let example =
        elsewhere.map(|path| format!(", among them {}", printable(&path.to_string_lossy())));
    tell(&format!(
        "restored {}{}",
        counted(report.changed.len(), "file"),
        example.unwrap_or_default()
    ));
    Ok(ExitCode::from(if has_failures { FAILED } else { 0 }))
}

fn tell_problems(report: &Report) -> bool {
    tell_each(&report.problems);
    !report.problems.is_empty()
}

/// The piece with its matches replaced, and their number; `None` if it has none. `note` is told where each
/// was, and where its replacement is.
fn replaced(
    piece: &Piece,
    mut note: impl FnMut(Range<usize>, Range<usize>),
) -> Result<Option<(String, usize)>, String> {
    let mut matches = piece.matches();
    let mut text = String::new();
    let mut copied = 0;
    let mut count = 0;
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
        return Ok(Rendered {
            output: encoded(piece, text)?,
            matches,
        });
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
    let (Some((text, matches)), Some((old, stamp))) =
        (replaced(piece, |_, _| ())?, piece.stored.clone())
    else {
        return Ok(Rendered::default());
    };
    journal.stage(Rewrite {
        path: piece.path,
        stamp,
        old,
        new: encoded(piece, text)?,
        matches,
    })?;
    Ok(Rendered {
        output: Vec::new(),
        matches,
    })
}
