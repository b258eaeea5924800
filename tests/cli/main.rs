//! The built binary, through its command line.

mod commands;
mod cookbook;
mod find;
mod git;
mod grep;
mod highlight;
mod import;
mod inputs;
mod pasting;
mod patch;
mod replace;
mod sandbox;
mod transform;
mod undo;
