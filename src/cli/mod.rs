//! The command line: reads the arguments, then starts the editor or runs one batch command.

mod args;
mod completions;
mod context;
mod correction;
mod diagnostic;
mod doctor;
mod file_types;
mod find;
mod highlight;
mod hints;
mod import;
mod invocation;
mod launch;
mod listing;
mod manual;
mod meter;
mod output;
mod patch;
mod patterns;
mod piece;
mod recipe_tests;
mod replace;
mod scan;
mod sources;
mod status;
mod tally;
mod undo;
mod values;

use std::error::Error;
use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::config::Dirs;
use crate::platform;
use crate::text::printable;
use args::{Arguments, Command, EditorArgs};
use status::Status;

pub fn run() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    let arguments = parse(&words);
    let result = match arguments.command {
        Some(Command::Replace(args)) if args.interactive => launch::interactive(args, &words),
        Some(command) => dispatch(command, &words).map(ExitCode::from),
        None => launch::run(arguments.editor),
    };
    result.unwrap_or_else(|error| {
        output::tell(&error.to_string());
        Status::Failed.into()
    })
}

/// Ends the process after printing the help, the version or a usage error.
fn parse(words: &[OsString]) -> Arguments {
    let operands = words.get(1..).unwrap_or_default();
    if names_only_files(operands) {
        let editor = EditorArgs {
            targets: operands.to_vec(),
            ..EditorArgs::default()
        };
        return Arguments {
            command: None,
            editor,
        };
    }
    Arguments::try_parse_from(words).unwrap_or_else(|error| {
        if error.use_stderr()
            && let Some(hint) = correction::hint(words, values::settings(&Dirs::locate()).flavor)
        {
            output::fail(&printable(&hint.text));
        }
        // The message quotes the arguments among its own colour codes, where they can no longer be told apart. So
        // it is made again from arguments whose control characters are spelt out.
        let harmless = |word: &OsString| printable(&word.to_string_lossy()).into_owned();
        match Arguments::try_parse_from(words.iter().map(harmless)) {
            Err(error) => error.exit(),
            Ok(_) => output::fail(error.to_string().trim_end()),
        }
    })
}

/// The usual start of the editor, which need not wait for the parser to be built.
fn names_only_files(words: &[OsString]) -> bool {
    let is_command = |word: &str| word == "help" || Command::has_subcommand(word);
    let is_option = |word: &OsString| word != "-" && word.as_encoded_bytes().starts_with(b"-");
    let first = words.first().and_then(|word| word.to_str());
    !first.is_some_and(is_command) && !words.iter().any(is_option)
}

fn dispatch(command: Command, words: &[OsString]) -> Result<Status, Box<dyn Error>> {
    platform::survive_size_limit();
    match command {
        Command::Find(args) => return Ok(find::run(args, words)?),
        Command::Replace(args) => return Ok(replace::run(args, words)?),
        Command::Undo(args) => return Ok(undo::run(&args)?),
        Command::Doctor => return Ok(doctor::run()?),
        Command::Explain(args) => patterns::explain(&args)?,
        Command::Translate(args) => patterns::translate(&args)?,
        Command::Highlight(args) => highlight::run(args)?,
        Command::Import(args) => import::run(args)?,
        Command::Completions { shell } => output::write(completions::script(shell).as_bytes()),
        Command::Man => output::write(&manual::page()?),
    }
    Ok(Status::Done)
}
