//! A row of the command table. A command's name is a promise: users' keymaps hold it.

use crate::config::Action;
use crate::editor::context::Context;
use crate::editor::error::CommandResult;
use crate::editor::focus::Availability;

pub type Run = fn(&mut Context, &Action) -> CommandResult;

#[derive(Clone, Copy)]
pub struct Command {
    pub name: &'static str,
    pub availability: Availability,
    pub help: &'static str,
    pub run: Run,
    pub takes_argument: bool,
    pub takes_count: bool,
    pub takes_any_key: bool,
    /// While the search form is open, the command runs only once the current match is known.
    pub waits_for_match: bool,
}

pub const fn command(
    name: &'static str,
    availability: Availability,
    help: &'static str,
    run: Run,
) -> Command {
    // These act on the buffer, where the search puts the cursor.
    let waits_for_match = matches!(availability, Availability::Buffer | Availability::Page);
    Command {
        name,
        availability,
        help,
        run,
        takes_argument: false,
        takes_count: false,
        takes_any_key: false,
        waits_for_match,
    }
}

impl Command {
    /// For a command whose action may bring the answer to what it asks.
    pub const fn with_argument(self) -> Command {
        Command {
            takes_argument: true,
            ..self
        }
    }

    /// For a command that is given its count, and is not run that many times.
    pub const fn with_count(self) -> Command {
        Command {
            takes_count: true,
            ..self
        }
    }

    /// For a command whose argument is the character of the next key, even if that is Esc.
    pub const fn with_any_key(self) -> Command {
        Command {
            takes_any_key: true,
            ..self.with_argument()
        }
    }

    /// For a command that does not care where the cursor is, and that a slow search must not hold up.
    pub const fn without_waiting(self) -> Command {
        Command {
            waits_for_match: false,
            ..self
        }
    }
}
