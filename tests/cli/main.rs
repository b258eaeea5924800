//! The built binary, through its command line.

mod commands;
#[cfg(unix)]
#[path = "../examples/mod.rs"]
mod examples;
mod find;
mod git;
mod grep;
mod highlight;
mod import;
mod inputs;
mod manual;
mod pasting;
mod patch;
mod replace;
mod sandbox;
mod transform;
mod undo;
