//! Runs the small regexes of a language (detection, indentation, snippet transformations) on the
//! interface thread, where one that runs away must not hold up a key.

use std::time::{Duration, Instant};

use lariat_engine::{Cancel, LazyRegex};

const ALLOWED: Duration = Duration::from_millis(10);

/// A regex that takes years to fail on a few dozen `a`s, and then would match them by its last branch.
#[cfg(test)]
pub const RUNAWAY: &str = r"^((a*)*\2)*(?!\1)b|^a+";

pub fn brief_deadline() -> Cancel {
    Cancel::new().with_deadline(Instant::now() + ALLOWED)
}

pub fn matches_briefly(regex: Option<&LazyRegex>, text: &str) -> bool {
    matches_by(regex, text, &brief_deadline())
}

/// False also for a regex that is missing, wrong or too slow.
pub fn matches_by(regex: Option<&LazyRegex>, text: &str, deadline: &Cancel) -> bool {
    let Some(Ok(regex)) = regex.map(LazyRegex::get) else {
        return false;
    };
    matches!(
        regex
            .searcher(text)
            .cancel_on(deadline.clone())
            .find(0..text.len()),
        Ok(Some(_))
    )
}
