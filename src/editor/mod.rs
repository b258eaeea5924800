//! The editor's state and everything that changes it. It never touches the terminal: the interface
//! passes it `Event`s, draws what it finds here, and carries out its `Request`s.
//!
//! ```text
//! key -> keymap -> Action -> command -> Transaction -> Document -> one notice -> anchors
//!                                         then: update (layout, background work) -> draw(&Editor)
//! ```
//!
//! Each module uses only those in the groups above its own. A test keeps it so.

// What everything shares.
mod breaks;

pub mod edit;
mod focus;
mod messages;
mod setup;
mod task;

mod error;

// The parts. None knows the editor, and each can be tested alone.
mod clipboard;
pub mod dialogs;
pub mod document;
mod jobs;
mod playback;
pub mod welcome;

mod disk;
pub mod view;

pub mod gutter;
mod workspace;

pub mod preview;
mod run;
pub mod scroll_bar;
pub mod search;

mod input;
pub mod screen;

mod modal;

// The parts together, and what works on them.
mod context;

mod commands;

pub mod decorations;

mod event_loop;

#[cfg(test)]
mod layering;

pub use clipboard::PasteSource;
pub use commands::files::{FileArgument, Launch, OpenOptions, Operand};
pub use commands::{ProjectJob, ProjectWork};
pub use context::{Exit, HandOver, Request};
pub use event_loop::{Editor, Event, configuration_problems};
pub use focus::{Focus, SearchMode};
pub use input::{Gesture, Input, Mode, Spot};
pub use messages::Severity;
pub use setup::Setup;
#[cfg(test)]
pub use {focus::Availability, input::CommandInfo, input::keys_to_text};
