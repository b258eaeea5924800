//! `lariat find`.

use std::ffi::OsString;

use super::args::{FindArgs, Purpose};
use super::invocation::{ArgumentError, Invocation};
use super::listing::Listing;
use super::output;
use super::scan::{Scan, ScanMode};
use super::status::Status;
use crate::platform;
use crate::search::walk::{FileProblem, GlobError, WalkedFile};

#[derive(Debug, thiserror::Error)]
pub enum FindError {
    #[error(transparent)]
    Arguments(#[from] ArgumentError),
    #[error(transparent)]
    Glob(#[from] GlobError),
    #[error(transparent)]
    Stdin(#[from] FileProblem),
}

pub fn run(args: FindArgs, command_line: &[OsString]) -> Result<Status, FindError> {
    let wants_json = args.search.json;
    let names_stdin = args.paths.iter().any(|path| path == "-");
    let words = args.pattern.into_iter().chain(args.paths);
    let mut invocation = Invocation::new(Purpose::Find, args.search, words, command_line)?;
    invocation.unpacks = args.search_zip;
    if invocation.reads_stdin() && !names_stdin && !platform::has_piped_input() {
        invocation.walk.roots.push(".".into());
    }
    let has_many_files = invocation.has_many_files();
    let listing = if args.count {
        Listing::Count
    } else if wants_json {
        Listing::Json
    } else if !args.only_matching {
        Listing::Lines
    } else if has_many_files {
        Listing::LocatedMatches
    } else {
        Listing::BareMatches
    };
    let print_count = |file: &WalkedFile, matches: usize| {
        if args.count && (matches > 0 || file.is_named) {
            let mut line = Vec::new();
            if has_many_files {
                invocation.pen.path(&mut line, &file.path);
                line.push(b':');
            }
            line.extend(format!("{matches}\n").bytes());
            output::gather(&line, invocation.pen);
        }
    };
    let scan = Scan {
        invocation: &invocation,
        mode: ScanMode::List,
        render: &|piece| Ok(listing.render(piece)?),
        after_input: &print_count,
    };
    let tally = if invocation.reads_stdin() {
        scan.stdin()?
    } else {
        scan.files()?
    };
    if invocation.summarizes && has_many_files {
        output::tell(&tally.summary());
    }
    Ok(match tally.status() {
        Status::Done if tally.matches == 0 => Status::Negative,
        status => status,
    })
}
