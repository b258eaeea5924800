//! A time limit for the small regexes of a language: detection, indentation and snippet transformations.
//! They run on the interface thread, where one that runs away must not hold up a key.

use std::time::{Duration, Instant};

use lariat_engine::{Cancel, LazyRegex};

const TIME_LIMIT: Duration = Duration::from_millis(10);

/// A regex that takes years to fail on a few dozen `a`s, and then would match them by its last branch.
#[cfg(test)]
pub const RUNAWAY: &str = r"^((a*)*\2)*(?!\1)b|^a+";

/// Cancels a search once the time limit, counted from now, has passed.
pub fn short_deadline() -> Cancel {
    Cancel::new().with_deadline(Instant::now() + TIME_LIMIT)
}

/// As [`matches_by`], within the time limit.
pub fn matches_in_time(regex: Option<&LazyRegex>, text: &str) -> bool {
    matches_by(regex, text, &short_deadline())
}

/// Whether `regex` matches in `text`. One that is missing, invalid or too slow does not.
pub fn matches_by(regex: Option<&LazyRegex>, text: &str, deadline: &Cancel) -> bool {
    let Some(Ok(regex)) = regex.map(LazyRegex::get) else {
        return false;
    };
    let mut searcher = regex.searcher(text).cancel_on(deadline.clone());
    matches!(searcher.find(0..text.len()), Ok(Some(_)))
}
