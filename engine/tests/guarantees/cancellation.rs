//! Every loop of a search looks at its cancel handle.

use std::time::{Duration, Instant};

use lariat_engine::{Cancel, Flavor, Haystack, Regex, SearchError};

use crate::{Chunks, LONG, count_matches_until};

fn cancelled() -> Cancel {
    let cancel = Cancel::new();
    cancel.cancel();
    cancel
}

fn assert_notices_cancellation<H: Haystack + ?Sized>(pattern: &str, text: &H) {
    let count = count_matches_until(cancelled(), Flavor::Pcre, pattern, text);
    assert_eq!(count, Err(SearchError::Cancelled), "{pattern:.40}");
}

#[test]
fn every_kind_of_scan_can_be_cancelled() {
    let text = "ab ".repeat(LONG);
    for pattern in [
        "absent",
        r"^.*",
        r"^.*?$",
        r"(?:a|b| )*",
        r"\w+ \w+ \d",
        r"(.*)\1\1x",
        r"$(?<=x.*)",
        r"(a|b)(?1)\1",
    ] {
        assert_notices_cancellation(pattern, text.as_str());
        assert_notices_cancellation(pattern, &Chunks(&text));
    }
}

#[test]
fn one_attempt_in_any_kind_of_loop_can_be_cancelled() {
    let text = "éa".repeat(LONG);
    for body in [
        "é?a?", r"\w", "..", "(?:éa)", "(é|a)", r"(?>\w)", r"\X", r"(?=.).",
    ] {
        for repeat in ["*", "*?", "*+", "{2,}?", "{0,60000}", "{0,60000}?"] {
            let regex = Regex::new(&format!(r"(?:{body}){repeat}(?:\z|-)")).unwrap();
            let mut searcher = regex.searcher(text.as_str()).cancel_on(cancelled());
            let found = searcher.find_starting_in(0..1);
            assert_eq!(found, Err(SearchError::Cancelled), "{regex:?}");
        }
    }
}

#[test]
fn a_deadline_stops_a_runaway_search_and_leaves_the_regex_usable() {
    let regex = Regex::new(r"^(a*)*(a*)*(a*)*\1\2\3b$").unwrap();
    let text = "a".repeat(5000) + "bb";
    let cancel = Cancel::new();
    let deadline = cancel.with_deadline(Instant::now() + Duration::from_millis(20));
    let found = regex
        .searcher(text.as_str())
        .cancel_on(deadline)
        .next_match();
    assert_eq!(found, Err(SearchError::Cancelled));
    assert!(!cancel.is_cancelled());
    assert_eq!(regex.find("aab"), Ok(Some(0..3)));
}

#[test]
fn a_search_cancelled_in_its_prefilter_far_into_a_chunked_text_says_so() {
    let text = Chunks(&"abc\n".repeat(LONG));
    for start in [100, 500_000] {
        let regex = Regex::new("needle").unwrap();
        let mut searcher = regex.searcher(&text).cancel_on(cancelled());
        let found = searcher.find(start..text.len());
        assert_eq!(found, Err(SearchError::Cancelled));
    }
}

#[test]
fn a_long_program_is_cancelled_before_it_fills_the_stack() {
    // One round has a single choice, and leaves three megabytes of frames.
    let pattern = format!("(?:{}a)*$", "()".repeat(65_535));
    assert_notices_cancellation(&pattern, "a".repeat(100).as_str());
}
