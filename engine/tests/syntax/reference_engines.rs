//! Where the manuals are silent, the reference engines are followed. Where an engine contradicts its manual, it is not.

use lariat_engine::Flavor::*;

use crate::{all_groups, assert_finds, compile, regex};

#[test]
fn rare_corners_follow_the_reference_engines() {
    for (flavor, pattern, expected) in [
        (Java, "(?i){2}a", "«A»"),
        (Java, "a*{0}", "«a»«»"),
        (NEdit, r"(?n[\s])", "«\n»"),
        (Are, r"\m\w+\M", "«a‿b»"),
        (Are, "[[:print:]]", "«\u{feff}»\t"),
    ] {
        assert_finds(flavor, pattern, expected);
    }
}

#[test]
fn a_textmate_condition_on_a_pattern_needs_a_branch() {
    assert!(compile(TextMate, "(?(a))").is_err());
}

/// PCRE2 10.42 leaves group 2 set.
#[test]
fn a_pcre_call_leaves_no_capture_behind() {
    let groups = all_groups(&regex(Pcre, "((a)){0}((?1))"), "a");
    assert_eq!(groups, [[Some(0..1), None, None, Some(0..1)]]);
}

/// Oniguruma 6.9.8 gives up.
#[test]
fn textmate_calls_go_twenty_deep() {
    let expected = format!("«{}c{}»", "a".repeat(20), "b".repeat(20));
    assert_finds(TextMate, r"\A(a\g<1>b|c)\z", &expected);
}

/// NEdit 5.7 tries no other once one has matched but ended in the wrong place.
#[test]
fn a_nedit_look_behind_tries_every_alternative() {
    assert_finds(NEdit, "(?<=a|ab)c", "ab«c»");
}

/// NEdit 5.7 loses its place.
#[test]
fn a_lazy_nedit_repeat_of_one_character_matches_only_that_character() {
    assert_finds(NEdit, r"(?i(\w+?)b)", "a b «AAb»");
}

/// NEdit 5.7 reads `[\D]` as `[\d]`.
#[test]
fn a_negated_shorthand_stays_negated_in_a_nedit_class() {
    assert_finds(NEdit, r"[\D]", "«a»1");
}

/// Tcl 8.6 never lets it.
#[test]
fn an_optional_are_group_can_match_the_empty_string() {
    assert_finds(Are, r"()?a\1", "«a»");
}

/// Tcl 8.6 keeps to its first division.
#[test]
fn an_are_group_is_divided_again_when_a_back_reference_fails() {
    assert_finds(Are, r"(?:(\d?\S())(\d+_))\3", "«111_11_»");
}
