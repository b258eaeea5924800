//! lariat, a terminal text editor for people who change text with regular expressions.

mod cli;
mod config;
mod editor;
mod file;
mod platform;
mod search;
mod syntax;
mod text;
mod ui;

fn main() -> std::process::ExitCode {
    cli::run()
}
