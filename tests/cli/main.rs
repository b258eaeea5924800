//! The built binary, through its command line.

mod commands;
mod cookbook;
mod find;
mod patch;
mod replace;
mod sandbox;
