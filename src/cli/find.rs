//! `lariat find`.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use super::args::FindArgs;
use super::listing::Listing;
use super::scan::Scan;
use super::task::Task;
use super::{FAILED, NOTHING_FOUND, output};
use crate::search::walk::Found;

pub fn run(args: FindArgs) -> Result<ExitCode, String> {
    let FindArgs {
        pattern,
        paths,
        count,
        only_matching,
        search,
    } = args;
    let json = search.json;
    let names_stdin = paths.iter().any(|path| path == "-");
    let mut task = Task::new(search, pattern.into_iter().chain(paths), false)?;
    if task.walk.roots.is_empty() && !names_stdin && io::stdin().is_terminal() {
        task.walk.roots.push(".".into());
    }
    let has_many_files = task.has_many_files();
    let listing = match () {
        () if count => Listing::Count,
        () if json => Listing::Json {
            with_replacement: false,
        },
        () if only_matching => Listing::Matches {
            with_place: has_many_files,
        },
        () => Listing::Lines,
    };
    let print_count = |found: &Found, matches: usize| {
        if count && (matches > 0 || found.named) {
            let mut line = Vec::new();
            if has_many_files {
                task.pen.path(&mut line, &found.path);
                line.push(b':');
            }
            line.extend(format!("{matches}\n").bytes());
            output::gather(&line, task.pen);
        }
    };
    let scan = Scan {
        task: &task,
        render: &|piece| listing.render(piece, task.pen),
        needs_whole_files: false,
        keeps_encoding: false,
        after_input: &print_count,
    };
    let tally = if task.walk.roots.is_empty() {
        scan.stdin()?
    } else {
        scan.files(false)?
    };
    if task.summarizes && has_many_files {
        output::tell(&tally.summary());
    }
    Ok(ExitCode::from(match tally.matches {
        _ if tally.has_failures => FAILED,
        0 => NOTHING_FOUND,
        _ => 0,
    }))
}
