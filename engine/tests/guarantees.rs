//! Searches that would take for ever without the engine's guarantees.
//!
//! Nothing here is timed. The texts are so long that quadratic work would run into a generous deadline.

use lariat_engine::{
    Anchors, Cancel, Flavor, Haystack, LazyRegex, RegexBuilder, ScanLine, Scanner, SearchError,
};
use std::time::{Duration, Instant};

const LONG: usize = 200_000;

fn at_length() -> Cancel {
    Cancel::new().with_deadline(Instant::now() + Duration::from_secs(60))
}

fn count<H: Haystack + ?Sized>(
    flavor: Flavor,
    pattern: &str,
    text: &H,
    cancel: Cancel,
) -> Result<usize, SearchError> {
    let mut searcher = RegexBuilder::new(pattern)
        .flavor(flavor)
        .build()
        .unwrap()
        .searcher(text)
        .cancel_on(cancel);
    std::iter::from_fn(|| searcher.next_match().transpose())
        .try_fold(0, |count, found| found.map(|_| count + 1))
}

/// ASCII text in chunks of a kilobyte.
struct Chunks<'a>(&'a str);

impl Haystack for Chunks<'_> {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn chunk_at(&self, at: usize) -> (&str, usize) {
        let start = at / 1024 * 1024;
        (&self.0[start..self.0.len().min(start + 1024)], start)
    }
}

/// A pattern, a piece that is repeated, the tail after it, and the number of matches.
const HOSTILE: &[(Flavor, &str, &str, &str, usize)] = &[
    (Flavor::Pcre, r"^(a+)+$", "a", "b\naa", 1),
    (Flavor::Pcre, r"(a|aa)*\bb", "a", "b", 0),
    (Flavor::Pcre, r"(?:a*?)*(?:a?){5}\Bb\b", "a", "bc", 0),
    (Flavor::Pcre, r"\w*\w*\w*=\d", "a", "==1", 1),
    (Flavor::Pcre, r"(?:a{1,9}){2,}\d\d", "a", "1", 0),
    (Flavor::Pcre, r"(?=(\w*)\d)\w-", "a", "1-", 1),
    (Flavor::Pcre, r"\w(?!(?:\w|-)*!)", "a-", "!b", 1),
    (Flavor::Pcre, r"(?>(?:a|-b)*)(?<!a)c", "a", "c-c", 1),
    (Flavor::Pcre, r"a(?=.*z)", "a", "z", LONG),
    (Flavor::Pcre, r"(?<=x.*)a", "a", "xa", 1),
    (Flavor::Pcre, r"(?<=^(a|b)*)a", "a", "", LONG),
    (Flavor::Pcre, r"(?<=^\w*+-?)a", "a", "", LONG),
    (Flavor::Pcre, r"a(?:[ab][ab])*?-\w|b", "a", "-", 0),
    (Flavor::Pcre, r"(?=(a|\w)*+)(?<!^a*)", "a", "", 0),
    (Flavor::Pcre, r"(?<=^(?:a|\w)*)(?!a*$)", "a", "", 0),
    (Flavor::Pcre, r"a.*b|a", "a", "", LONG),
    (
        Flavor::Pcre,
        r"^(?&w)+$(?(DEFINE)(?<w>\w+ ?))",
        "a",
        "!\nb",
        1,
    ),
    (
        Flavor::Pcre,
        r"^(?&w)+$(*PRUNE)(?(DEFINE)(?<w>\w+ ?))",
        "a",
        "!\nb",
        1,
    ),
    (Flavor::Pcre, r"(?:a|-)+(*PRUNE)b", "a", "c-b", 1),
    (Flavor::Pcre, r"a(*SKIP)(?:a|-)*(*PRUNE)b", "a", "cab", 1),
    (Flavor::Pcre, r"(?:(?:a|-)+(*THEN)b|a)+c", "a", "!ac", 1),
    (Flavor::Pcre, r"(?!(?:a|-)*(*COMMIT)b)a", "a", "", LONG),
    (Flavor::Pcre, r"(?=(?:a|-)*(*ACCEPT)b)a", "a", "", LONG),
    (Flavor::Pcre, r"\w*\G", "a", "", LONG + 1),
    (Flavor::Pcre, r"(?:a|-)*\bb|\Ga", "a", "b", LONG),
    (Flavor::Pcre, r"\G(?=(?:a|-){2,}\d)\w", "a", "1", LONG - 1),
    (Flavor::TextMate, r"a(?~b)(?<!a)c", "a", "c", 0),
    (Flavor::Are, r"(a|aa)+\yb|c", "a", "bc", 1),
    (Flavor::Are, r"a|a*b", "a", "", LONG),
    (Flavor::Are, r"a*b|a?", "a", "", LONG + 1),
    (Flavor::Are, r"a+?(?:a*c*)*", "a", "", LONG),
    (Flavor::Are, r"(?<=^.*)a+?", "a", "", LONG),
];

#[test]
fn hostile_patterns_take_linear_time() {
    for &(flavor, pattern, piece, tail, expected) in HOSTILE {
        let text = piece.repeat(LONG / piece.len()) + tail;
        assert_eq!(
            count(flavor, pattern, text.as_str(), at_length()),
            Ok(expected),
            "{pattern}"
        );
    }
}

#[test]
fn they_stay_linear_while_the_window_grows() {
    for &(flavor, pattern, piece, tail, expected) in HOSTILE.iter().step_by(3) {
        let text = piece.repeat(LONG / piece.len()) + tail;
        assert_eq!(
            count(flavor, pattern, &Chunks(&text), at_length()),
            Ok(expected),
            "{pattern}"
        );
    }
}

#[test]
fn a_scanner_stays_linear_on_a_long_line() {
    let scanner = Scanner::new(
        [r"(a+)+\b;", r"(?=\w*\d)\w-", "b"]
            .map(|pattern| LazyRegex::new(pattern, Flavor::TextMate)),
    );
    let mut line = ScanLine::new();
    line.cancel_on(at_length());
    line.set_text(&("a".repeat(LONG) + "b1;-"));
    let found = scanner.find(&mut line, 0, Anchors::ALL).unwrap().unwrap();
    assert_eq!((found.pattern, found.span), (2, LONG..LONG + 1));
}

#[test]
fn nested_repeats_fail_promptly_around_recursion_and_references() {
    let letters = "a".repeat(200);
    for (pattern, text) in [
        (r"\(([^()]+|(?R))*\)", format!("((({letters}")),
        (r"^(\w+\s?)+\1;$", format!("{letters};;")),
    ] {
        assert_eq!(
            count(Flavor::Pcre, pattern, text.as_str(), at_length()),
            Ok(0),
            "{pattern}"
        );
    }
}

#[test]
fn past_what_keeps_them_linear_calls_and_search_starts_give_the_same_answers() {
    for (pattern, text, expected) in [
        (
            format!("(ab|c){}", "(?1)".repeat(6000)),
            "c".repeat(6001),
            1,
        ),
        (
            format!("(a){}(?1){}", "(".repeat(110), ")".repeat(110)),
            "aaaaa".into(),
            2,
        ),
        (
            r"(?:a|--){0,400}(?:a|--)*(?:a|--)*(?=\bb|ac)|\Ga".into(),
            "a".repeat(400) + "b",
            400,
        ),
    ] {
        assert_eq!(
            count(Flavor::Pcre, &pattern, text.as_str(), at_length()),
            Ok(expected),
            "{pattern:.40}"
        );
    }
}

#[test]
fn huge_counts_are_not_written_out() {
    let cases = [
        (Flavor::Pcre, r"(?:(?:(?:ab){65535}){65535}){65535}", 0),
        (Flavor::Pcre, r"(?:(?:(?:x?){65535}){65535}){65535}c", 1),
        (
            Flavor::Pcre,
            r"(?:(?:(?:(?:(?:){99}){99}){99}){99}){99}c",
            1,
        ),
        (Flavor::Java, r"(?:ab){1000,2147483647}c", 1),
        (Flavor::Are, r"^(?:(?:(?:ab){0,255}){0,255}){0,255}?c", 1),
    ];
    let text = "ab".repeat(1000) + "c";
    for (flavor, pattern, expected) in cases {
        let text = if flavor == Flavor::Are {
            &text[1980..]
        } else {
            &text
        };
        assert_eq!(
            count(flavor, pattern, text, at_length()),
            Ok(expected),
            "{pattern}"
        );
    }
}

#[test]
fn the_deepest_nesting_runs_on_a_small_stack() {
    let work = || {
        for (open, close) in [
            ("(a|", ")*"),
            ("(?:", "b?)++"),
            ("(?=(", "))"),
            ("(?<=-*+", ")"),
            ("(?(?=a)", "|b)"),
        ] {
            let nested = |depth: usize| format!("{}a{}", open.repeat(depth), close.repeat(depth));
            let deepest = (1..1000)
                .step_by(9)
                .take_while(|&depth| RegexBuilder::new(&nested(depth)).build().is_ok())
                .last();
            let text = "-".repeat(20_000) + "aa";
            let found = count(
                Flavor::Pcre,
                &format!(r"\b{}", nested(deepest.unwrap())),
                text.as_str(),
                at_length(),
            );
            assert!(found.is_ok_and(|count| count > 0), "{open}");
        }
    };
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(work)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn every_kind_of_scan_can_be_cancelled() {
    let (text, cancel) = ("ab ".repeat(LONG), Cancel::new());
    cancel.cancel();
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
        assert_eq!(
            count(Flavor::Pcre, pattern, text.as_str(), cancel.clone()),
            Err(SearchError::Cancelled),
            "{pattern}"
        );
        assert_eq!(
            count(Flavor::Pcre, pattern, &Chunks(&text), cancel.clone()),
            Err(SearchError::Cancelled),
            "{pattern}"
        );
    }
}

#[test]
fn one_attempt_in_any_kind_of_loop_can_be_cancelled() {
    let (text, cancel) = ("éa".repeat(LONG), Cancel::new());
    cancel.cancel();
    for body in [
        "é?a?", r"\w", "..", "(?:éa)", "(é|a)", r"(?>\w)", r"\X", r"(?=.).",
    ] {
        for repeat in ["*", "*?", "*+", "{2,}?", "{0,60000}", "{0,60000}?"] {
            let pattern = format!(r"(?:{body}){repeat}(?:\z|-)");
            let mut searcher = RegexBuilder::new(&pattern)
                .build()
                .unwrap()
                .searcher(text.as_str())
                .cancel_on(cancel.clone());
            assert_eq!(
                searcher.find_starting_in(0..1),
                Err(SearchError::Cancelled),
                "{pattern}"
            );
        }
    }
}

#[test]
fn a_runaway_search_stops_and_leaves_the_regex_usable() {
    let regex = RegexBuilder::new(r"^(a*)*(a*)*(a*)*\1\2\3b$")
        .build()
        .unwrap();
    let (text, cancel) = ("a".repeat(5000) + "bb", Cancel::new());
    let mut searcher = regex
        .searcher(text.as_str())
        .cancel_on(cancel.with_deadline(Instant::now() + Duration::from_millis(20)));
    assert_eq!(searcher.next_match(), Err(SearchError::Cancelled));
    assert!(!cancel.is_cancelled());
    drop(searcher);
    assert_eq!(regex.find("aab"), Ok(Some(0..3)));
}

#[test]
fn running_out_of_stack_is_an_error() {
    // Every round leaves a frame for each end of each group.
    let pattern = format!("(?:{}a)*$", "()".repeat(200));
    assert_eq!(
        count(
            Flavor::Pcre,
            &pattern,
            "a".repeat(LONG).as_str(),
            at_length()
        ),
        Err(SearchError::OutOfMemory)
    );
}

#[test]
fn a_doomed_attempt_does_not_use_up_the_stack() {
    let pattern = format!(r"(?:{}a)+\bb|c", "()".repeat(200));
    assert_eq!(
        count(
            Flavor::Pcre,
            &pattern,
            ("a".repeat(LONG) + "bc").as_str(),
            at_length()
        ),
        Ok(1)
    );
}

#[test]
fn a_full_memo_starts_afresh() {
    // Each span that the group can have is a key of its own, which makes 150,000 of them.
    let text = ("a".repeat(24) + " ").repeat(500) + "bb";
    assert_eq!(
        count(
            Flavor::Pcre,
            r"\b(\w+)+\1\b(?<!a)",
            text.as_str(),
            at_length()
        ),
        Ok(1)
    );
}

#[test]
fn a_search_goes_on_when_its_dfa_grows_too_large() {
    // The DFA would need a state for each pattern of the last 21 letters.
    let letter = |at: usize| {
        if (at.wrapping_mul(at).wrapping_mul(0x9e37_79b9) >> 13)
            .count_ones()
            .is_multiple_of(2)
        {
            'a'
        } else {
            'b'
        }
    };
    let text: String = (0..LONG)
        .map(letter)
        .chain("aaaaaaaaaaaaaaaaaaaaaa-".chars())
        .collect();
    assert_eq!(
        count(
            Flavor::Pcre,
            r"a[ab]{20}\b|b[ab]{20}\b\B",
            text.as_str(),
            at_length()
        ),
        Ok(1)
    );
}

#[test]
fn a_search_cancelled_in_its_prefilter_far_into_a_chunked_text_says_so() {
    let (text, cancel) = ("abc\n".repeat(LONG), Cancel::new());
    cancel.cancel();
    for start in [100, 500_000] {
        let regex = RegexBuilder::new("needle").build().unwrap();
        let found = regex
            .searcher(&Chunks(&text))
            .cancel_on(cancel.clone())
            .find(start..text.len());
        assert_eq!(found, Err(SearchError::Cancelled));
    }
}

#[test]
fn a_long_program_is_cancelled_before_it_fills_the_stack() {
    // One round has a single choice, and leaves three megabytes of frames.
    let (pattern, cancel) = (format!("(?:{}a)*$", "()".repeat(65_535)), Cancel::new());
    cancel.cancel();
    assert_eq!(
        count(Flavor::Pcre, &pattern, "a".repeat(100).as_str(), cancel),
        Err(SearchError::Cancelled)
    );
}

/// Each of these took minutes or gigabytes while something was copied or searched once for every group.
#[test]
fn patterns_with_very_many_names_and_references_compile() {
    let many = |part: fn(usize) -> String| (1..30_000).map(part).collect::<String>();
    let cases = [
        (Flavor::Pcre, many(|n| format!("(*:{n})(*:-{n})"))),
        (Flavor::TextMate, many(|n| format!(r"(c?)*\k<{n}>"))),
        (
            Flavor::TextMate,
            many(|n| format!(r"(c\g<{}>)?", n + 1)) + "(b)",
        ),
    ];
    for (flavor, pattern) in cases {
        // The first branch turns costly, so that the program with the memo is compiled too.
        let (pattern, text) = (format!("(?:a+)+[ac]-|-|x{pattern}"), "a".repeat(40) + " -");
        assert_eq!(
            count(flavor, &pattern, text.as_str(), at_length()),
            Ok(1),
            "{pattern:.40}"
        );
    }
}
