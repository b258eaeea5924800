//! Searches that would take for ever without the engine's guarantees.
//!
//! Nothing here is timed. The texts are so long that quadratic work would run into a generous deadline.

mod cancellation;
mod limits;
mod linear_time;

use std::time::{Duration, Instant};

use lariat_engine::{Cancel, Flavor, Haystack, RegexBuilder, SearchError};

/// The length of a long text.
const LONG: usize = 200_000;

fn generous_deadline() -> Cancel {
    Cancel::new().with_deadline(Instant::now() + Duration::from_secs(60))
}

fn count_matches(flavor: Flavor, pattern: &str, text: &str) -> Result<usize, SearchError> {
    count_matches_until(generous_deadline(), flavor, pattern, text)
}

fn count_matches_until<H: Haystack + ?Sized>(
    cancel: Cancel,
    flavor: Flavor,
    pattern: &str,
    text: &H,
) -> Result<usize, SearchError> {
    let regex = RegexBuilder::new(pattern).flavor(flavor).build().unwrap();
    let mut searcher = regex.searcher(text).cancel_on(cancel);
    let mut count = 0;
    while searcher.next_match()?.is_some() {
        count += 1;
    }
    Ok(count)
}

/// ASCII text in chunks of a kilobyte.
struct Chunks<'a>(&'a str);

impl Haystack for Chunks<'_> {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn chunk_at(&self, at: usize) -> (&str, usize) {
        const CHUNK: usize = 1024;
        let start = at - at % CHUNK;
        (&self.0[start..self.len().min(start + CHUNK)], start)
    }
}
