//! `lariat find`.

use std::ffi::OsString;
use std::path::Path;
use std::process;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use lariat_engine::Flavor;

use super::args::FindArgs;
use super::context::LineOptions;
use super::invocation::{ArgumentError, Invocation, Wanted};
use super::listing::{Lister, Listing, Separators};
use super::output::{self, Pen, tell_each};
use super::scan::{Scan, ScanMode};
use super::sources::PairList;
use super::status::Status;
use crate::platform;
use crate::search::walk::{FileProblem, GlobError, Walk, WalkedFile};

#[derive(Debug, thiserror::Error)]
pub enum FindError {
    #[error(transparent)]
    Arguments(#[from] ArgumentError),
    #[error(transparent)]
    Glob(#[from] GlobError),
    #[error(transparent)]
    Input(#[from] FileProblem),
}

/// What is printed once an input has been searched.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    /// Its matches have been printed.
    None,
    Count,
    NameIfFound,
    NameIfNotFound,
    /// A match ends the run.
    Quiet,
}

impl Verdict {
    fn of(args: &FindArgs) -> Verdict {
        if args.quiet {
            Verdict::Quiet
        } else if args.files_with_matches {
            Verdict::NameIfFound
        } else if args.files_without_match {
            Verdict::NameIfNotFound
        } else if args.count {
            Verdict::Count
        } else {
            Verdict::None
        }
    }

    fn needs_every_match(self) -> bool {
        matches!(self, Verdict::None | Verdict::Count)
    }
}

pub fn run(mut args: FindArgs, command_line: &[OsString]) -> Result<Status, FindError> {
    let verdict = Verdict::of(&args);
    let invocation = invocation(&mut args, command_line)?;
    let separators = if args.null {
        Separators::Null
    } else {
        Separators::Usual
    };
    let pen = invocation.pen;
    if args.files {
        return list_files(&invocation.walk, pen, separators);
    }
    let names_files = invocation.has_many_files() || args.with_filename;
    let lister = Lister {
        listing: listing(&args, verdict, &invocation),
        separators,
        lines: line_options(&args, verdict),
    };
    let has_named = AtomicBool::new(false);
    let conclude_input = |file: &WalkedFile, matches: usize| match (verdict, matches) {
        (Verdict::Quiet, 1..) => process::exit(Status::Done as i32),
        (Verdict::NameIfFound, 1..) | (Verdict::NameIfNotFound, 0) => {
            has_named.store(true, Relaxed);
            output::gather(&named(&file.path, pen, separators.after_path(b'\n')), pen);
        }
        (Verdict::Count, _) if matches > 0 || file.is_named => {
            let name = names_files.then(|| named(&file.path, pen, separators.after_path(b':')));
            let line = [
                name.unwrap_or_default(),
                format!("{matches}\n").into_bytes(),
            ];
            output::gather(&line.concat(), pen);
        }
        _ => {}
    };
    let scan = Scan {
        invocation: &invocation,
        mode: if lister.needs_carry() {
            ScanMode::ListInTurn
        } else {
            ScanMode::List
        },
        render: &|piece, carry| lister.render(piece, carry),
        after_input: &conclude_input,
    };
    let tally = if invocation.reads_stdin() {
        scan.stdin()?
    } else {
        scan.files()?
    };
    if invocation.summarizes && invocation.has_many_files() && verdict.needs_every_match() {
        output::tell(&tally.summary(if args.invert_match { "line" } else { "match" }));
    }
    let has_found = match verdict {
        Verdict::NameIfNotFound => has_named.into_inner(),
        _ => tally.matches > 0,
    };
    Ok(match tally.status() {
        Status::Done if !has_found => Status::Negative,
        status => status,
    })
}

/// It takes the patterns and the paths out of `args`.
fn invocation(args: &mut FindArgs, command_line: &[OsString]) -> Result<Invocation, FindError> {
    let words: Vec<OsString> = args
        .pattern
        .take()
        .into_iter()
        .chain(args.paths.drain(..))
        .collect();
    let has_listed_patterns = args.files || !args.regexp.is_empty() || !args.file.is_empty();
    let takes_pattern = !has_listed_patterns && args.search.saved.is_none();
    let names_stdin = words
        .iter()
        .skip(takes_pattern.into())
        .any(|path| path == "-");
    let mut listed = None;
    if has_listed_patterns {
        let patterns = std::mem::take(&mut args.regexp);
        listed = Some(PairList::of_patterns(
            patterns,
            std::mem::take(&mut args.file),
        )?);
    }
    if args.extended_regexp {
        args.search.flavor = Some(Flavor::Ere);
    } else if args.perl_regexp {
        args.search.flavor = Some(Flavor::Pcre);
    }
    args.search.no_summary |= args.quiet;
    args.search.no_hints |= args.quiet;
    let wanted = if args.invert_match {
        Wanted::Lines(listed)
    } else {
        Wanted::Matches(listed)
    };
    let mut invocation = Invocation::new(wanted, &args.search, words.into_iter(), command_line)?;
    invocation.unpacks = args.search_zip;
    invocation.hides_problems = args.no_messages;
    let takes_folder = args.recursive || args.files || !platform::has_piped_input();
    if invocation.reads_stdin() && !names_stdin && takes_folder {
        invocation.walk.roots.push(".".into());
    }
    Ok(invocation)
}

fn listing(args: &FindArgs, verdict: Verdict, invocation: &Invocation) -> Listing {
    if !verdict.needs_every_match() {
        Listing::Presence
    } else if args.count {
        Listing::Count
    } else if args.search.json {
        Listing::Json
    } else if !args.only_matching {
        Listing::Lines
    } else if invocation.has_many_files() || args.with_filename {
        Listing::LocatedMatches
    } else {
        Listing::BareMatches
    }
}

/// As in grep, only whole lines get context.
fn line_options(args: &FindArgs, verdict: Verdict) -> LineOptions {
    let has_context = verdict == Verdict::None && !args.only_matching;
    let lines = |own: Option<usize>| own.or(args.context).filter(|_| has_context).unwrap_or(0);
    LineOptions {
        inverts: args.invert_match,
        limit: args.max_count,
        before: lines(args.before_context),
        after: lines(args.after_context),
    }
}

fn named(path: &Path, pen: Pen, separator: u8) -> Vec<u8> {
    let mut output = Vec::new();
    pen.path(&mut output, path);
    output.push(separator);
    output
}

fn list_files(walk: &Walk, pen: Pen, separators: Separators) -> Result<Status, FindError> {
    let mut status = Status::Negative;
    for file in walk.files()? {
        let checked = file.and_then(|file| match file.is_named.then(|| file.open()) {
            Some(Err(error)) => Err(FileProblem::new(&file.path, error)),
            _ => Ok(file),
        });
        match checked {
            Ok(file) => {
                output::gather(&named(&file.path, pen, separators.after_path(b'\n')), pen);
                if status == Status::Negative {
                    status = Status::Done;
                }
            }
            Err(problem) => {
                tell_each([problem]);
                status = Status::Failed;
            }
        }
    }
    output::flush();
    Ok(status)
}
