//! At a limit, a search gives the right answer or an error.

use lariat_engine::Flavor::Pcre;
use lariat_engine::{Haystack, Regex, SearchError};

use crate::{Chunks, LONG, count_matches, count_matches_until, generous_deadline};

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
    let pattern = format!("(?:{}a)*$(?<=aa)", "()".repeat(200));
    let count = count_matches(Pcre, &pattern, &"a".repeat(LONG));
    assert_eq!(count, Err(SearchError::OutOfMemory));
}

#[test]
fn a_regular_pattern_needs_no_stack_even_for_its_groups() {
    let regex = Regex::new(&format!("(?:{}a)*$", "()".repeat(200))).unwrap();
    let text = "a".repeat(LONG);
    let groups = regex.captures(&text).unwrap().unwrap();
    assert_eq!(groups.span(200), Some(LONG - 1..LONG - 1));
}

#[test]
fn an_attempt_that_cannot_match_does_not_use_up_the_stack() {
    let text = "a".repeat(LONG) + "bc";
    for last in ["c", "c(?<=bc)"] {
        let pattern = format!(r"(?:{}a)+\bb|{last}", "()".repeat(200));
        assert_eq!(count_matches(Pcre, &pattern, &text), Ok(1), "{last}");
    }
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

#[test]
fn a_list_of_120_000_words_runs() {
    let words: Vec<String> = (0..120_000)
        .map(|index| format!("word{index:06}"))
        .collect();
    let text = words
        .iter()
        .step_by(100)
        .cloned()
        .collect::<Vec<_>>()
        .join(" word ");
    assert_eq!(count_matches(Pcre, &words.join("|"), &text), Ok(1200));
}

/// A text that has only its last few chunks at hand.
struct OnlyTheEnd<'a>(Chunks<'a>);

impl Haystack for OnlyTheEnd<'_> {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn chunk_at(&self, at: usize) -> (&str, usize) {
        // The first is looked at to see whether it is the only one.
        assert!(
            at == 0 || at > self.len() - 4096,
            "the chunk at {at} was read"
        );
        self.0.chunk_at(at)
    }
}

#[test]
fn a_pattern_that_is_anchored_at_the_end_reads_only_the_end() {
    let text = "some words\n".repeat(LONG / 10) + "last";
    for pattern in [
        r"\w+\z",
        r"(\w+)\W*\z",
        r"(?:st|.{9}t)\Z",
        r"(?-m)[ -~]*last$",
    ] {
        let text = OnlyTheEnd(Chunks(&text));
        let count = count_matches_until(generous_deadline(), Pcre, pattern, &text);
        assert_eq!(count, Ok(1), "{pattern}");
    }
    for end in ["x", "x\n"] {
        let text = " ".repeat(LONG) + end;
        let text = OnlyTheEnd(Chunks(&text));
        let count = count_matches_until(generous_deadline(), Pcre, r"(?-m) +$", &text);
        assert_eq!(count, Ok(0), "{end:?}");
    }
}
