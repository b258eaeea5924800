//! What a key asks for: a command, and what the command is given.

use std::num::NonZeroUsize;

/// Plain data, so that it can be bound to a key, queued, repeated and tested. Typing is an action too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub command: &'static str,
    /// How many times to run the command.
    pub count: Option<NonZeroUsize>,
    /// The named clipboard that cutting, copying and pasting use in place of the shared one.
    pub register: Option<char>,
    /// The answer to what the command would otherwise ask, such as a line number.
    pub argument: Option<String>,
}

impl Action {
    pub fn new(command: &'static str) -> Action {
        Action {
            command,
            count: None,
            register: None,
            argument: None,
        }
    }

    pub fn with_argument(command: &'static str, argument: impl Into<String>) -> Action {
        Action {
            argument: Some(argument.into()),
            ..Action::new(command)
        }
    }
}
