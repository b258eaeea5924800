//! Which empty matches count, and what becomes of the final line break.

use lariat_engine::Flavor::{self, *};
use lariat_engine::{MatchCursor, Template};

use crate::regex;

/// Replaces the matches that a cursor gives, with each CRLF taken for one line break.
fn replace_in_steps(flavor: Flavor, pattern: &str, template: &str, text: &str) -> String {
    let regex = regex(flavor, pattern);
    let template = Template::new(template, &regex).unwrap();
    let mut searcher = regex.searcher(text).crlf(true);
    let mut cursor = MatchCursor::within(0..text.len());
    let mut out = String::new();
    let mut copied = 0;
    while let Some(span) = searcher.advance(&mut cursor).unwrap() {
        out += &text[copied..span.start];
        searcher.expand(&template, &mut out).unwrap();
        copied = span.end;
    }
    out + &text[copied..]
}

#[test]
fn each_flavor_has_its_rule_for_an_empty_match_after_a_match() {
    for (flavor, expected) in [
        (Pcre, "-a-b-d-"),
        (Sed, "-a-b-d-"),
        (Vim, "-a-b-d"),
        (JavaScript, "-a-b--d-"),
        (Python, "-a-b--d-"),
        (Boost, "-a-b--d-"),
    ] {
        assert_eq!(
            replace_in_steps(flavor, "x*", "-", "abxd"),
            expected,
            "{flavor}"
        );
    }
}

#[test]
fn a_longer_match_follows_an_empty_one_only_in_python_and_boost() {
    assert_eq!(replace_in_steps(Python, "|(a)", r"[\1]", "a"), "[][a][]");
    assert_eq!(replace_in_steps(Boost, "|(a)", "[$1]", "a"), "[][a][]");
    assert_eq!(replace_in_steps(JavaScript, "|(a)", "[$1]", "a"), "[]a[]");
}

#[test]
fn a_line_starts_after_the_final_break_only_where_the_tool_says_so() {
    for flavor in Flavor::ALL.iter().copied() {
        let expected = match flavor {
            JavaScript | Python | Boost => ">a\r\n>",
            _ => ">a\r\n",
        };
        assert_eq!(
            replace_in_steps(flavor, "^", ">", "a\r\n"),
            expected,
            "{flavor}"
        );
    }
}

#[test]
fn no_line_starts_after_a_range_of_whole_lines() {
    let mut searcher = regex(Python, "^").searcher("a\nb\n");
    let mut cursor = MatchCursor::within(0..2);
    assert_eq!(searcher.advance(&mut cursor), Ok(Some(0..0)));
    assert_eq!(searcher.advance(&mut cursor), Ok(None));
}

#[test]
fn vim_matches_the_final_break_but_leaves_it_as_it_was() {
    for (text, expected) in [
        ("a\nb\n", "a,b,\n"),
        ("a\r\nb\r\n", "a,b,\r\n"),
        ("a\nb", "a,b,"),
    ] {
        assert_eq!(replace_in_steps(Vim, r"\n", ",", text), expected);
    }
}

#[test]
fn a_template_sees_the_text_around_its_match() {
    assert_eq!(
        replace_in_steps(JavaScript, ",", "[$`|$']", "a,b,c"),
        "a[a|b,c]b[a,b|c]c"
    );
    assert_eq!(replace_in_steps(Boost, ",", "[$`]", "a,b,c"), "a[a]b[b]c");
    assert_eq!(
        replace_in_steps(Vim, "x", r"\=line('.')", "x\r\n\r\nxx"),
        "1\r\n\r\n33"
    );
}
