//! At a limit, a search gives the right answer or an error.

use lariat_engine::Flavor::Pcre;
use lariat_engine::{Regex, SearchError};

use crate::{LONG, count_matches};

#[test]
fn calls_that_are_too_many_to_write_out_still_match() {
    let pattern = format!("(ab|c){}", "(?1)".repeat(6000));
    assert_eq!(count_matches(Pcre, &pattern, &"c".repeat(6001)), Ok(1));
}

#[test]
fn a_call_that_is_too_deep_to_write_out_still_matches() {
    let pattern = format!("(a){}(?1){}", "(".repeat(110), ")".repeat(110));
    assert_eq!(count_matches(Pcre, &pattern, "aaaaa"), Ok(2));
}

#[test]
fn a_search_start_beside_a_large_count_still_matches() {
    let pattern = r"(?:a|--){0,400}(?:a|--)*(?:a|--)*(?=\bb|ac)|\Ga";
    let text = "a".repeat(400) + "b";
    assert_eq!(count_matches(Pcre, pattern, &text), Ok(400));
}

/// About the deepest nesting of `open` and `close` around `a` that compiles.
fn deepest_nesting(open: &str, close: &str) -> String {
    let nested = |depth| format!("{}a{}", open.repeat(depth), close.repeat(depth));
    let patterns = (1..1000).step_by(9).map(nested);
    patterns
        .take_while(|pattern| Regex::new(pattern).is_ok())
        .last()
        .unwrap()
}

#[test]
fn the_deepest_nesting_runs_on_a_small_stack() {
    const BRACKETS: [(&str, &str); 5] = [
        ("(a|", ")*"),
        ("(?:", "b?)++"),
        ("(?=(", "))"),
        ("(?<=-*+", ")"),
        ("(?(?=a)", "|b)"),
    ];
    let search_with_each = || {
        let text = "-".repeat(20_000) + "aa";
        for (open, close) in BRACKETS {
            let pattern = format!(r"\b{}", deepest_nesting(open, close));
            assert!(count_matches(Pcre, &pattern, &text).unwrap() > 0, "{open}");
        }
    };
    let small_stack = std::thread::Builder::new().stack_size(2 << 20);
    small_stack.spawn(search_with_each).unwrap().join().unwrap();
}

#[test]
fn running_out_of_stack_is_an_error() {
    // Every round leaves a frame for each end of each group.
    let pattern = format!("(?:{}a)*$", "()".repeat(200));
    let count = count_matches(Pcre, &pattern, &"a".repeat(LONG));
    assert_eq!(count, Err(SearchError::OutOfMemory));
}

#[test]
fn an_attempt_that_cannot_match_does_not_use_up_the_stack() {
    let pattern = format!(r"(?:{}a)+\bb|c", "()".repeat(200));
    let text = "a".repeat(LONG) + "bc";
    assert_eq!(count_matches(Pcre, &pattern, &text), Ok(1));
}

#[test]
fn a_full_memo_starts_afresh() {
    // Each span that the group can have is a key of its own, which makes 150,000 of them.
    let text = ("a".repeat(24) + " ").repeat(500) + "bb";
    assert_eq!(count_matches(Pcre, r"\b(\w+)+\1\b(?<!a)", &text), Ok(1));
}

#[test]
fn a_search_goes_on_when_its_dfa_grows_too_large() {
    // The DFA would need a state for each pattern of the last 21 letters.
    let pattern = r"a[ab]{20}\b|b[ab]{20}\b\B";
    let mut random = fastrand::Rng::with_seed(0);
    let letters: String = (0..LONG).map(|_| random.char('a'..='b')).collect();
    let text = letters + &"a".repeat(22) + "-";
    assert_eq!(count_matches(Pcre, pattern, &text), Ok(1));
}
