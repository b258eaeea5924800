//! Past a limit comes an error, and up to it nothing overflows a small stack.

use lariat_engine::Flavor::{self, *};
use lariat_engine::{SearchError, Template, explain, pattern_tokens, translate};

use crate::{all_groups, compile, regex, replace};

const MAX_DEPTH: usize = 200;

fn on_a_small_stack(test: fn()) {
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

/// Ways to nest: what goes before and after `a` at each level.
const NESTINGS: [(Flavor, &str, &str); 14] = [
    (Pcre, "(b|c", ")?+"),
    (Pcre, "(?=", "b?)"),
    (Pcre, "(?<=", "b?)"),
    (Pcre, "(?(R)b|", ")"),
    (TextMate, "", "{1,2}"),
    (TextMate, "(?i)b|", ""),
    (Java, "[", "]"),
    (NEdit, "(?ib", ")?"),
    (Are, "(b|c", ")*"),
    (Are, "(?=", "b?)"),
    (Vim, r"\%(b\|", r"\)\@>"),
    (Ere, "", "+"),
    (JavaScript, "(?<=", "b?)"),
    (Boost, "(?(9)b|", ")"),
];

#[test]
fn the_deepest_patterns_fit_a_small_stack() {
    on_a_small_stack(|| {
        for (flavor, open, close) in NESTINGS {
            let pattern = format!("{}a{}", open.repeat(MAX_DEPTH), close.repeat(MAX_DEPTH));
            assert!(
                !all_groups(&regex(flavor, &pattern), "cab").is_empty(),
                "{open}{close}"
            );
            assert!(explain(&pattern, flavor).is_ok());
            assert!(
                translate(&pattern, flavor, BBEdit)
                    .map_or(true, |pattern| compile(BBEdit, &pattern).is_ok())
            );
        }
    });
}

#[test]
fn a_deeply_ambiguous_repeat_gets_its_warning() {
    let pattern = format!("{}.*{}*", "(".repeat(MAX_DEPTH), ",)".repeat(MAX_DEPTH));
    assert_eq!(explain(&pattern, Pcre).unwrap().warnings().len(), 1);
}

#[test]
fn deeper_patterns_are_refused() {
    on_a_small_stack(|| {
        for (flavor, open, close) in NESTINGS {
            let pattern = format!("{}a{}", open.repeat(20_000), close.repeat(20_000));
            assert!(
                compile(flavor, &pattern)
                    .unwrap_err()
                    .message()
                    .contains("200 levels"),
                "{open}{close}"
            );
            assert_eq!(
                pattern_tokens(&pattern, flavor).last().unwrap().span.end,
                pattern.len()
            );
        }
    });
}

#[test]
fn large_patterns_are_refused() {
    for (flavor, pattern, words) in [
        (Pcre, "a".repeat((4 << 20) + 1), "longer than 4194304 bytes"),
        (Pcre, "()".repeat(65_536), "at most 65535 groups"),
        (
            Pcre,
            format!(
                "{}{}{}{}",
                "(".repeat(9),
                "a".repeat(300_000),
                ")".repeat(9),
                "(?1)(?2)(?3)(?4)(?5)(?6)(?7)"
            ),
            "2097152 bytes",
        ),
        (
            TextMate,
            format!("(?~|{0}|{0})", "a".repeat(2000)),
            "2097152 bytes",
        ),
        (
            TextMate,
            format!("(?~|{0}a{1}|{0}b{1})", "(".repeat(101), ")".repeat(101)),
            "200 levels",
        ),
        (NEdit, "()".repeat(51), "at most 50 capturing groups"),
        (
            Pcre,
            r"[\w-]".repeat(10_000),
            "more than 4000000 ranges and targets",
        ),
        (
            TextMate,
            r"(?<n>)\k<n>".repeat(10_000),
            "more than 4000000 ranges and targets",
        ),
    ] {
        assert!(
            compile(flavor, &pattern)
                .unwrap_err()
                .message()
                .contains(words),
            "{words}"
        );
    }
}

#[test]
fn the_largest_patterns_are_taken() {
    for (flavor, pattern) in [
        (Pcre, "a".repeat(1 << 20)),
        (Pcre, "()".repeat(65_535)),
        (NEdit, "()".repeat(50)),
    ] {
        assert!(compile(flavor, &pattern).is_ok(), "{pattern:.9}");
    }
}

#[test]
fn patterns_just_past_the_depth_limit_are_refused() {
    for (flavor, open, close) in NESTINGS {
        let pattern = format!(
            "{}a{}",
            open.repeat(MAX_DEPTH + 2),
            close.repeat(MAX_DEPTH + 2)
        );
        assert!(compile(flavor, &pattern).is_err(), "{open}{close}");
    }
}

#[test]
fn each_flavor_has_its_largest_count() {
    for (flavor, largest) in [
        (Pcre, 65_535),
        (TextMate, 100_000),
        (BBEdit, 65_535),
        (NEdit, 65_535),
        (Are, 255),
        (Java, (1_u64 << 31) - 1),
    ] {
        assert_eq!(
            regex(flavor, &format!("a{{1,{largest}}}")).find("aa"),
            Ok(Some(0..2))
        );
        for count in [largest + 1, 1 << 32, u64::MAX] {
            for pattern in [
                format!("a{{{count}}}"),
                format!("a{{{count},}}"),
                format!("a{{1,{count}}}"),
            ] {
                let error = compile(flavor, &pattern).unwrap_err();
                assert_eq!(
                    error.message(),
                    format!("a count may be at most {largest}"),
                    "{flavor} {pattern}"
                );
            }
        }
    }
}

#[test]
fn a_match_that_is_too_large_to_divide_is_found_but_has_no_groups() {
    // Too many states; and 65,000 states, a bit each, at each of 70,000 positions.
    for (pattern, text) in [
        ("((((a){0,255}){0,255}){0,255}b|c)*", "c".to_owned()),
        ("((a{255}){255}|c)*", "c".repeat(70_000)),
    ] {
        let mut searcher = regex(Are, pattern).searcher(text.as_str());
        assert_eq!(searcher.next_match(), Ok(Some(0..text.len())));
        for _ in 0..2 {
            assert_eq!(
                searcher.captures().err(),
                Some(SearchError::DivisionTooLarge),
                "{pattern}"
            );
        }
    }
}

#[test]
fn a_replacement_that_would_explode_is_refused() {
    let regex = regex(Pcre, "(?<all>.+)");
    let text = "a".repeat(1 << 20);
    let captures = regex.captures(&text).unwrap().unwrap();
    let expand = |source: &str| {
        let mut out = String::from("kept");
        let result = Template::new(source, &regex)
            .unwrap()
            .expand(&captures, &mut out);
        (result, out.len() - "kept".len())
    };
    assert_eq!(expand(&"$0".repeat(68)), (Ok(()), 68 << 20));
    for source in [
        "$0".repeat(68) + "a",
        "$0".repeat(100_000),
        "${0/./${0/./${all}/}${all/./$all/g}/g}".into(),
    ] {
        assert_eq!(
            expand(&source),
            (Err(SearchError::ReplacementTooLong), 0),
            "{source:.40}"
        );
    }
}

#[test]
fn a_translation_that_would_explode_is_refused() {
    on_a_small_stack(|| {
        let doubling: String = (1..40)
            .map(|group| format!("((?{group})(?{group}))"))
            .collect();
        let chain: String = (2..5_000).map(|group| format!("((?{group})a)")).collect();
        for (pattern, words) in [
            (format!("(a){doubling}"), "longer than 1048576 bytes"),
            (format!("{chain}(a)"), "200 levels"),
            (r"\w".repeat(50_000), "longer than 1048576 bytes"),
        ] {
            let error = translate(&pattern, Pcre, Java).unwrap_err();
            assert!(error.message().contains(words), "{error}");
        }
    });
}

fn nested_template(open: &str, close: &str, depth: usize) -> String {
    format!("{}x{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn a_template_nests_up_to_the_limit_and_no_further() {
    on_a_small_stack(|| {
        for (open, close) in [("(?0:", ")"), ("${0/a/", "/}")] {
            let at_depth = |depth| replace(Pcre, "a", &nested_template(open, close, depth), "a");
            assert_eq!(at_depth(MAX_DEPTH).unwrap(), "x");
            assert!(
                at_depth(MAX_DEPTH + 1)
                    .unwrap_err()
                    .message()
                    .contains("200 levels")
            );
        }
    });
}

/// This would never finish if each level tried those inside it again.
#[test]
fn each_level_of_an_unfinished_template_is_tried_once() {
    let unfinished = nested_template("(?0:", "", 150);
    assert_eq!(replace(Pcre, "a", &unfinished, "a").unwrap(), unfinished);
}

#[test]
fn a_long_template_is_refused() {
    let error = Template::new(&"a".repeat((1 << 20) + 1), &regex(Java, "a")).unwrap_err();
    assert!(error.message().contains("longer than 1048576 bytes"));
}
