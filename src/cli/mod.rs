//! The command line: reads the arguments, then starts the editor or runs one batch command.

mod args;
mod completions;
mod doctor;
mod find;
mod highlight;
mod import;
mod launch;
mod listing;
mod manual;
mod meter;
mod output;
mod patch;
mod patterns;
mod replace;
mod scan;
mod task;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use args::{Arguments, Command, EditorArgs};

/// The exit statuses beside success.
const NOTHING_FOUND: u8 = 1;
const FAILED: u8 = 2;

pub fn run() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    let result = if names_only_files(words.get(1..).unwrap_or_default()) {
        launch::run(EditorArgs {
            targets: words.into_iter().skip(1).collect(),
            ..EditorArgs::default()
        })
    } else {
        match Arguments::parse_from(words) {
            Arguments {
                command: Some(command),
                ..
            } => dispatch(command),
            Arguments { editor, .. } => launch::run(editor),
        }
    };
    result.unwrap_or_else(|message| {
        output::tell(&message);
        ExitCode::from(FAILED)
    })
}

/// The usual start of the editor, which need not wait for the parser to be built.
fn names_only_files(words: &[OsString]) -> bool {
    let is_command = |word: &str| word == "help" || Command::has_subcommand(word);
    let is_option = |word: &OsString| word.len() > 1 && word.as_encoded_bytes()[0] == b'-';
    !words
        .first()
        .and_then(|word| word.to_str())
        .is_some_and(is_command)
        && !words.iter().any(is_option)
}

fn dispatch(command: Command) -> Result<ExitCode, String> {
    crate::platform::survive_size_limit();
    match command {
        Command::Find(args) => return find::run(args),
        Command::Replace(args) => return replace::run(args),
        Command::Undo => return replace::undo(),
        Command::Doctor => return doctor::run(),
        Command::Explain(args) => patterns::explain(&args)?,
        Command::Translate(args) => patterns::translate(&args)?,
        Command::Highlight(args) => highlight::run(args)?,
        Command::Import(args) => import::run(args)?,
        Command::Completions { shell } => output::write(completions::script(shell).as_bytes()),
        Command::Man => output::write(&manual::page().map_err(|error| error.to_string())?),
    }
    Ok(ExitCode::SUCCESS)
}
