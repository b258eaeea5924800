//! The steps of one attempt.

use lariat_engine::{Cancel, Flavor, SearchError, Step, StepKind};

use super::generate::{Random, cases};
use super::{compile, regex};

/// Each step as its part of the pattern and its text, such as `\d=1`. A failure has `!` and its offset, and `<` marks
/// backtracking.
fn steps(flavor: Flavor, pattern: &str, text: &str, start: usize) -> String {
    let trace = regex(flavor, pattern)
        .searcher(text)
        .crlf(true)
        .trace(start, 100)
        .unwrap();
    let spell = |step: &Step| {
        let back = if step.backtracks { "<" } else { "" };
        let part = &pattern[step.pattern.clone()];
        match step.kind {
            StepKind::Matches => format!("{back}{part}={}", &text[step.text.clone()]),
            StepKind::Fails => format!("{back}{part}!{}", step.text.start),
            _ => format!("end@{}", step.text.start),
        }
    };
    trace
        .steps()
        .iter()
        .map(spell)
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn the_steps_follow_the_pattern_as_written() {
    for (flavor, pattern, text, start, wanted) in [
        (Flavor::Pcre, "a*ab", "aab", 0, "a=a a=a a!2 ab!2 <ab=ab"),
        (Flavor::Pcre, "a*+a", "aa", 0, "a=a a=a a!2 a!2"),
        (Flavor::Pcre, "a+?b", "aab", 0, "a=a b!1 a=a b=b"),
        (Flavor::Pcre, "ab|ac|ad", "ad", 0, "ab!0 ac!0 ad=ad"),
        (Flavor::Pcre, r"(\w)\1", "xaa", 1, r"\w=a \1=a"),
        (Flavor::Pcre, "(?!a).", "a", 0, "a=a (?!a)!0"),
        (Flavor::Pcre, "(?<=a)b", "ab", 1, "a=a (?<=a)= b=b"),
        (Flavor::Pcre, r"a$\R", "a\r\n", 0, "a=a $= \\R=\r\n"),
        (
            Flavor::JavaScript,
            "(?<=a+)b",
            "ab",
            1,
            "a=a a!0 (?<=a+)= b=b",
        ),
        (Flavor::Ere, "a|ab", "ab", 0, "a=a end@1 <ab=ab end@2"),
        (Flavor::Vim, r"\<\d*1", "1", 0, r"\<= \d=1 \d!1 1!1 <1=1"),
        (Flavor::Vim, r"a\{-1,}b", "aab", 0, "a=a b!1 a=a b=b"),
    ] {
        assert_eq!(steps(flavor, pattern, text, start), wanted, "{pattern}");
    }
}

#[test]
fn a_trace_is_bounded_and_can_be_cancelled() {
    let runaway = regex(Flavor::Pcre, "(a+)+b");
    let text = "a".repeat(100);
    let trace = runaway.searcher(&*text).trace(0, 500).unwrap();
    assert!(trace.is_cut_short() && trace.found().is_none());
    assert_eq!(trace.steps().len(), 500);

    let cancel = Cancel::new();
    cancel.cancel();
    let cancelled = runaway
        .searcher(&*text)
        .cancel_on(cancel)
        .trace(0, usize::MAX);
    assert_eq!(cancelled.err(), Some(SearchError::Cancelled));
}

#[test]
fn an_attempt_that_outgrows_its_window_is_listed_once() {
    let text = "a".repeat(5000) + "\r\n";
    let trace = regex(Flavor::Pcre, "a+")
        .searcher(&*text)
        .crlf(true)
        .trace(0, usize::MAX);
    assert_eq!(trace.unwrap().steps().len(), 5001);
}

#[test]
fn the_steps_of_random_patterns_lie_in_them_and_in_the_text() {
    let mut random = Random::new(16);
    for &flavor in Flavor::ALL {
        for _ in 0..cases(300) {
            let (pattern, text) = (random.pattern(flavor), random.text());
            let Ok(regex) = compile(flavor, &pattern) else {
                continue;
            };
            let start = text.floor_char_boundary(random.below(text.len() + 1));
            let trace = regex.searcher(&*text).trace(start, 2000).unwrap();
            let case = format!("{flavor} `{pattern}` on {text:?} at {start}");
            for step in trace.steps() {
                assert!(
                    pattern.get(step.pattern.clone()).is_some(),
                    "{case}: {step:?}"
                );
                assert!(text.get(step.text.clone()).is_some(), "{case}: {step:?}");
            }
            // Some step has consumed the last character of the match.
            if let Some(found) = trace.found().filter(|found| !found.is_empty()) {
                let has_end =
                    |step: &Step| step.kind == StepKind::Matches && step.text.end >= found.end;
                assert!(trace.steps().iter().any(has_end), "{case}: {trace:?}");
            }
        }
    }
}
