//! The built binary, through its command line.

mod commands;
mod cookbook;
mod find;
mod highlight;
mod import;
mod patch;
mod replace;
mod sandbox;
