//! Where `vim`, `sed`, `ere`, `javascript`, `python` and `boost` part from the other flavors. The manual's examples
//! cover their everyday syntax.

use lariat_engine::Flavor::{self, *};
use lariat_engine::{Anchors, LazyRegex, ScanLine, Scanner};

use crate::{assert_finds, compile, replace};

#[track_caller]
fn assert_replaces(flavor: Flavor, pattern: &str, template: &str, text: &str, expected: &str) {
    assert_eq!(replace(flavor, pattern, template, text).unwrap(), expected);
}

#[test]
fn a_flavor_answers_to_the_names_of_its_editors() {
    assert_eq!("vscode".parse(), Ok(JavaScript));
    assert_eq!("notepad++".parse(), Ok(Boost));
    assert_eq!("sublime".parse(), Ok(Boost));
}

#[test]
fn vim_has_the_same_operators_at_every_level_of_magic() {
    for pattern in [r"\v(a.)+$", r"\(a.\)\+$", r"\M\(a\.\)\+$", r"\V\(a\.\)\+\$"] {
        assert_finds(Vim, pattern, "ab «abac»");
    }
}

#[test]
fn a_vim_operator_is_plain_where_it_cannot_work() {
    assert_finds(Vim, "*a^b$c[", "«*a^b$c[»");
}

#[test]
fn vim_ends_a_match_at_the_last_ze_that_it_passed() {
    assert_finds(Vim, r"\(a\zeb\|c\)d", "«a»bd «cd»");
}

#[test]
fn a_scanner_ends_a_match_at_ze_too() {
    let scanner = Scanner::new([LazyRegex::new(r"\(a\zeb\)c", Vim)]);
    let mut line = ScanLine::new();
    line.set_text("xabc");
    let found = scanner.find(&mut line, 0, Anchors::ALL).unwrap().unwrap();
    assert_eq!((found.span, line.group_count()), (1..2, 2));
}

#[test]
fn a_vim_look_behind_reaches_only_as_far_as_its_number_says() {
    assert_finds(Vim, r"\(ab*\)\@3<=x", "abb«x» abbbx");
    assert_finds(Vim, r"\(foo\)\@2<!x", "foo«x»");
}

#[test]
fn vim_keeps_a_letter_together_with_its_accents() {
    assert_finds(Vim, "e", "«e» e\u{301}");
    assert_finds(Vim, ".", "«e\u{301}»«x»");
    assert_finds(Vim, r"\Ze", "«e» «e\u{301}»");
}

#[test]
fn vim_raises_the_first_letter_after_the_line_breaks_in_a_group() {
    assert_replaces(Vim, r"\nb", r"\u&", "a\nb\n", "a\nB\n");
}

#[test]
fn a_vim_expression_converts_between_numbers_and_strings() {
    assert_replaces(Vim, r"\w\+", r"\=(submatch(0)+1).'!'", "41 x", "42! 1!");
    assert_replaces(Vim, r"\d", r"\=repeat('ab', submatch(0) % 4)", "6", "abab");
    assert!(replace(Vim, "a", r"\=system('ls')", "a").is_err());
}

#[test]
fn sed_takes_the_longest_match_but_the_first_way_to_divide_it() {
    assert_replaces(Ere, "(a|ab)(c|bcd)(d*)", r"\1,\2,\3", "abcd", "a,bcd,");
}

#[test]
fn an_empty_round_in_sed_leaves_a_group_as_it_was() {
    assert_replaces(Ere, "(a*)+b", r"[\1]", "aab b", "[aa] []");
}

#[test]
fn boost_wants_a_character_on_each_side_of_a_non_edge() {
    assert_finds(Boost, r"\B", "-«»-");
}

#[test]
fn a_condition_on_a_missing_group_is_false_in_boost() {
    assert_finds(Boost, "(?(1)a|b)", "a«b»");
}

#[test]
fn sed_reads_a_character_escape_as_syntax() {
    assert_finds(Sed, r"\x5ea", "«a»^a");
    assert_finds(Sed, r"[\t\w]", "«\t»«\\»«w»t");
}

#[test]
fn a_change_of_case_in_sed_waits_past_only_one_empty_group() {
    assert_replaces(Ere, "(x?)a", r"\u\1b \u\1\1b", "a", "B b");
}

#[test]
fn javascript_matches_a_look_behind_from_right_to_left() {
    assert_replaces(
        JavaScript,
        r"(?<=(\d+)(\d+))$",
        ":$1,$2",
        "1053",
        "1053:1,053",
    );
    assert_finds(JavaScript, r"(?<=\1(\w))!", "aa«!» ab!");
}

#[test]
fn javascript_forgets_the_groups_of_the_round_before() {
    assert_replaces(JavaScript, "(?:(a)|(b))+", "[$1|$2]", "ab", "[|b]");
}

#[test]
fn javascript_rejects_an_empty_round() {
    assert_replaces(JavaScript, "(a*?)*b", "[$1]", "aab", "[a]");
}

#[test]
fn javascript_falls_back_on_its_lenient_syntax() {
    assert_finds(JavaScript, r"\p{L}", "«é»");
    assert_finds(JavaScript, r"\p{L}\-", "é- «p{L}-»");
}

#[test]
fn javascript_knows_a_property_only_by_its_exact_name() {
    assert_finds(JavaScript, r"\p{Script=Greek}\p{Hex_Digit}", "«αF»");
    assert_finds(JavaScript, r"\p{LU}", "A «p{LU}»");
}

#[test]
fn python_takes_the_turkish_letters_for_cases_of_i() {
    assert_finds(Python, "(?i)[a-z]+", "«İıI»");
}

#[test]
fn a_pair_of_letters_can_be_one_member_of_a_boost_class() {
    assert_finds(Boost, "[[.ch.]x]", "«ch» c «x»");
}

#[test]
fn what_a_tool_refuses_is_refused() {
    for (flavor, pattern) in [
        (Vim, r"a**"),
        (Vim, r"\(a"),
        (Sed, r"a\{2"),
        (Ere, "[b-a]"),
        (Ere, r"(a)|\1"),
        (JavaScript, "a++"),
        (JavaScript, "(?<n>a)(?<n>b)"),
        (Python, "(?<n>a)"),
        (Python, "(?<=a+)b"),
        (Boost, r"\p{Greek}"),
        (Boost, "(?R)a"),
    ] {
        assert!(compile(flavor, pattern).is_err(), "{flavor} `{pattern}`");
    }
}
