//! What a key asks for: a command, and what the command is given.

use std::fmt;
use std::num::NonZeroUsize;

/// Plain data, so that it can be bound to a key, queued, repeated and tested. Typing is an action too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub command: &'static str,
    /// How many times to run the command. Some commands take it as a number of their own.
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

    /// The count, which is 1 unless it is given.
    pub fn times(&self) -> usize {
        self.count.map_or(1, NonZeroUsize::get)
    }
}

/// Its command and its argument, as a binding has them.
impl fmt::Display for Action {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.argument {
            Some(argument) => write!(formatter, "{} {argument}", self.command),
            None => formatter.write_str(self.command),
        }
    }
}
