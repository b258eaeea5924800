//! How a search ends early: the handle that stops it, and the errors it then returns.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Stops searches from any thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    flag: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

impl Cancel {
    /// A handle that is not cancelled and has no deadline.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every search that watches this handle or a clone of it.
    pub fn cancel(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called or the deadline has passed.
    pub fn is_cancelled(&self) -> bool {
        self.flag.load(Ordering::Relaxed)
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// A handle with the same flag that also counts as cancelled from `deadline` on. An earlier deadline stays.
    #[must_use]
    pub fn with_deadline(&self, deadline: Instant) -> Self {
        let deadline = self
            .deadline
            .map_or(deadline, |earlier| earlier.min(deadline));
        Self {
            flag: Arc::clone(&self.flag),
            deadline: Some(deadline),
        }
    }
}

/// Why a search or a replacement gave no answer. It says nothing about whether there is a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchError {
    /// Its [`Cancel`] was triggered.
    Cancelled,
    /// One match attempt needed more than 512 MiB to remember its choices.
    OutOfMemory,
    /// Dividing a match among its groups, in [`Flavor::Are`](crate::Flavor::Are), needed more than 512 MiB, or more
    /// than 2,097,152 states once the pattern's counts were multiplied out.
    DivisionTooLarge,
    /// A template made more text for one match than 64 MiB plus four times the match.
    ReplacementTooLong,
    /// A `$calc` was given a text that is not a number.
    NotANumber,
    /// A number in a `$calc` did not fit in 28 digits.
    Overflow,
    /// A `$calc` divided by zero.
    DivisionByZero,
}

impl fmt::Display for SearchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cancelled => "the search was cancelled",
            Self::OutOfMemory => {
                "the pattern needs more than 512 MiB to backtrack here; try a possessive repeat or an atomic group"
            }
            Self::DivisionTooLarge => {
                "dividing this match among its groups needs more than 512 MiB or 2097152 states; try smaller counts"
            }
            Self::ReplacementTooLong => "a replacement would be longer than 64 MiB plus four times its match",
            Self::NotANumber => "$calc was given something that is not a number",
            Self::Overflow => "$calc overflowed: a number has more than 28 digits",
            Self::DivisionByZero => "$calc met a division by zero",
        })
    }
}

impl std::error::Error for SearchError {}
