//! `lariat replace`: as a filter, as a preview, or changing files.

use std::collections::HashMap;
use std::ffi::OsString;
use std::ops::Range;
use std::path::Path;

use lariat_engine::SearchError;
use parking_lot::Mutex;

use super::args::{Purpose, ReplaceArgs};
use super::invocation::{ArgumentError, Invocation};
use super::listing::Listing;
use super::meter::{Meter, OnInterrupt};
use super::output::{self, PLAIN, tell, tell_each};
use super::patch::Patcher;
use super::piece::{InputError, Piece, Rendered};
use super::scan::{Scan, ScanMode};
use super::status::Status;
use crate::file::diff::Sides;
use crate::search::journal::{Journal, JournalError, Journals, Rewrite};
use crate::search::walk::{FileProblem, GlobError};
use crate::text::{counted, printable};

#[derive(Debug, thiserror::Error)]
pub enum ReplaceError {
    #[error(transparent)]
    Arguments(#[from] ArgumentError),
    #[error(transparent)]
    Glob(#[from] GlobError),
    #[error(transparent)]
    Stdin(#[from] FileProblem),
    #[error(transparent)]
    Journal(#[from] JournalError),
    #[error("--write needs a file or a folder; `.` is this one")]
    NothingToWrite,
}

pub fn run(args: ReplaceArgs, command_line: &[OsString]) -> Result<Status, ReplaceError> {
    let listing = args.search.json.then_some(Listing::JsonWithReplacement);
    let words = args
        .pattern
        .into_iter()
        .chain(args.template)
        .chain(args.paths);
    let invocation = Invocation::new(Purpose::Replace, args.search, words, command_line)?;
    match (invocation.reads_stdin(), args.write) {
        (true, true) => Err(ReplaceError::NothingToWrite),
        (true, false) => filter(&invocation, listing),
        (false, false) => preview(&invocation, listing),
        (false, true) => rewrite(&invocation, listing),
    }
}

fn filter(invocation: &Invocation, listing: Option<Listing>) -> Result<Status, ReplaceError> {
    let keeps_encoding = listing.is_none() && !invocation.pen.on_terminal;
    let scan = Scan {
        invocation,
        mode: if keeps_encoding {
            ScanMode::Filter
        } else {
            ScanMode::List
        },
        render: &|piece| match listing {
            Some(listing) => Ok(listing.render(piece)?),
            None => render_text(piece),
        },
        after_input: &|_, _| (),
    };
    Ok(scan.stdin()?.status())
}

fn preview(invocation: &Invocation, listing: Option<Listing>) -> Result<Status, ReplaceError> {
    let patcher = Patcher::new(&invocation.walk.roots, invocation.pen);
    let scan = Scan {
        invocation,
        mode: ScanMode::Preview,
        render: &|piece| match listing {
            Some(listing) => Ok(listing.render(piece)?),
            None => render_patch(piece, &patcher),
        },
        after_input: &|_, _| (),
    };
    let tally = scan.files()?;
    if invocation.summarizes {
        let mut summary = tally.summary();
        if tally.matches > 0 {
            if let (Some(top), None) = (patcher.other_folder(), listing) {
                tell(&format!(
                    "apply this patch in {}",
                    printable(&top.to_string_lossy())
                ));
            }
            summary += "; nothing is changed without --write";
        }
        tell(&summary);
    }
    Ok(tally.status())
}

/// Any `listing` is printed only afterwards, so that it tells what was done and a closed pipe stops nothing.
fn rewrite(invocation: &Invocation, listing: Option<Listing>) -> Result<Status, ReplaceError> {
    let progress = &invocation.progress;
    let meter = Meter {
        shows_progress: invocation.summarizes,
        on_interrupt: OnInterrupt::Cancel,
    };
    let lock = meter.lock(&Journals::new(invocation.state_dir.as_deref()), progress)?;
    let journal = lock.begin(Path::new("."), &invocation.pattern, &invocation.template);
    let listings = Mutex::new(HashMap::new());
    let render = |piece: &Piece| {
        let matches = stage(piece, &journal)?;
        if let Some(listing) = listing
            && matches > 0
        {
            let output = listing.render(piece)?.output;
            listings.lock().insert(piece.path.to_owned(), output);
        }
        Ok(Rendered {
            output: Vec::new(),
            matches,
        })
    };
    let scan = Scan {
        invocation,
        mode: ScanMode::Rewrite,
        render: &render,
        after_input: &|_, _| (),
    };
    let mut tally = scan.files()?;
    let describe = || format!("writing {}", counted(tally.files, "file"));
    let report = meter.watch(progress, describe, || journal.commit(progress))?;
    // A slow reader of the output must not hold up other writers.
    drop(lock);

    tell_each(&report.problems);
    let listings = listings.into_inner();
    for listing in report.changed.iter().filter_map(|path| listings.get(path)) {
        output::write(listing);
    }
    tally.has_failures |= !report.problems.is_empty();
    tally.matches = report.matches;
    tally.files = report.changed.len();
    if invocation.summarizes {
        tell(&format!("replaced {}", tally.summary()));
    }
    Ok(tally.status())
}

/// A piece's text with its matches replaced.
struct Replaced {
    text: String,
    matches: usize,
}

impl Replaced {
    /// `None` if the piece has no match. `note` is told where each was, and where its replacement is.
    fn of(
        piece: &Piece,
        mut note: impl FnMut(Sides<Range<usize>>),
    ) -> Result<Option<Replaced>, SearchError> {
        let mut matches = piece.matches();
        let mut text = String::new();
        let mut copied_to = 0;
        let mut count = 0;
        while let Some(found) = matches.next()? {
            piece.invocation.hints.note_match(piece.text, &found);
            if count == 0 {
                // With room to grow by an eighth, most texts are never moved.
                text.reserve(piece.text.len() + piece.text.len() / 8);
            }
            text.push_str(&piece.text[copied_to..found.start]);
            let start = text.len();
            text.push_str(matches.replacement()?);
            copied_to = found.end;
            count += 1;
            note(Sides {
                old: found,
                new: start..text.len(),
            });
        }
        if count == 0 {
            return Ok(None);
        }
        text.push_str(&piece.text[copied_to..]);
        Ok(Some(Replaced {
            text,
            matches: count,
        }))
    }
}

fn render_text(piece: &Piece) -> Result<Rendered, InputError> {
    let Replaced { text, matches } = Replaced::of(piece, drop)?.unwrap_or_else(|| Replaced {
        text: piece.text.to_owned(),
        matches: 0,
    });
    let pen = piece.invocation.pen;
    let mut output = Vec::new();
    if pen.on_terminal {
        pen.text(&mut output, PLAIN, &text);
    } else {
        output = piece.format.encode(text)?;
    }
    Ok(Rendered { output, matches })
}

fn render_patch(piece: &Piece, patcher: &Patcher) -> Result<Rendered, InputError> {
    let mut edits = Vec::new();
    let Some(Replaced { text, matches }) = Replaced::of(piece, |edit| edits.push(edit))? else {
        return Ok(Rendered::default());
    };
    let output = patcher.render(piece, &text, edits)?;
    Ok(Rendered { output, matches })
}

/// Gives the number of matches.
fn stage(piece: &Piece, journal: &Journal) -> Result<usize, InputError> {
    let (Some(replaced), Some(on_disk)) = (Replaced::of(piece, drop)?, &piece.on_disk) else {
        return Ok(0);
    };
    journal.stage(Rewrite {
        path: piece.path,
        stamp: on_disk.stamp.clone(),
        old: on_disk.bytes,
        new: piece.format.encode(replaced.text)?,
        matches: replaced.matches,
    })?;
    Ok(replaced.matches)
}
