//! How the `are` flavor divides a match among its groups.

use lariat_engine::Flavor::Are;
use lariat_engine::{Cancel, SearchError};

use crate::{all_groups, regex};

#[test]
fn a_match_is_divided_from_the_outside_in() {
    // The match and its groups; `-` is a group that is not set.
    for (pattern, text, expected) in [
        ("(a|ab)(c|bcd)(d*)", "abcd", "abcd,ab,c,d"),
        (r"(.*?)(\d+)", "ab12", "ab1,ab,1"),
        (r"(?:(.*?)(\d+)){1,1}", "ab12", "ab12,ab,12"),
        ("(?:(a*)(ab)?)(b*)", "aab", "aab,a,ab,"),
        ("(a*)(ab)?(b*)", "aab", "aab,aa,-,b"),
        ("(a+)+", "aaa", "aaa,a"),
        ("(a+)*", "aaa", "aaa,aaa"),
        ("(a+?)*", "aaa", "aaa,a"),
        ("(a*)+", "aaa", "aaa,"),
        ("(a*)*", "b", ","),
        ("(a*?)*", "b", ",-"),
        ("(a|ab|bc){0,2}", "abc", "abc,bc"),
        ("(a(b)?)+", "aba", "aba,a,-"),
        ("(a)|(ab)|(.b)", "ab", "ab,-,ab,-"),
        (r"(é*)(?<=éé)(é*)(?!é)", "ééé", "ééé,ééé,"),
        (r"(\w*?)(?=\w{2}\M)(\w*)$", "abcde", "abcde,abc,de"),
        (r"(a+)(a*)b\1", "aaaba", "aaaba,a,aa"),
        (r"(?i)((a|é)\2)+", "aAéÉ", "aAéÉ,éÉ,é"),
        (r"(a*)b\1+", "b", "b,"),
    ] {
        let groups = all_groups(&regex(Are, pattern), text).remove(0);
        let texts: Vec<_> = groups
            .into_iter()
            .map(|span| span.map_or("-", |span| &text[span]))
            .collect();
        assert_eq!(texts.join(","), expected, "`{pattern}` on {text}");
    }
}

/// Each of these would never finish if the time were exponential, and take minutes if it were quadratic.
#[test]
fn dividing_a_long_match_takes_linear_time() {
    let text = "a".repeat(100_000);
    for (pattern, last_round) in [
        ("((a*)*)*(b*)", 0),
        ("(a|a.*b)*", 99_999),
        ("((?!.*b)(?<!b.*)a)*", 99_999),
    ] {
        assert_eq!(
            all_groups(&regex(Are, pattern), &text)[0][1],
            Some(last_round..text.len()),
            "{pattern}"
        );
    }
}

#[test]
fn dividing_many_matches_reads_a_long_look_around_once() {
    let text = "a".repeat(50_000);
    for pattern in ["(?=.*$)(b*a){1,2}", "(?<=^.*)(b*a){1,2}"] {
        assert_eq!(
            all_groups(&regex(Are, pattern), &text).len(),
            25_000,
            "{pattern}"
        );
    }
}

#[test]
fn dividing_can_be_cancelled() {
    let regex = regex(Are, "(a|b)*(c*)");
    let text = "ab".repeat(100_000);
    let cancel = Cancel::new();
    let mut searcher = regex.searcher(text.as_str()).cancel_on(cancel.clone());
    assert_eq!(searcher.next_match(), Ok(Some(0..text.len())));
    cancel.cancel();
    assert_eq!(searcher.captures().err(), Some(SearchError::Cancelled));
}
