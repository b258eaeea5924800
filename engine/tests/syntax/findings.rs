//! What fuzzing and the comparison with the reference engines have found.

use lariat_engine::Flavor::*;
use lariat_engine::translate;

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
    assert!(compile(TextMate, "(?(a))").is_err());
}

/// In each of these the reference engine contradicts its own manual.
#[test]
fn faults_of_the_reference_engines_are_not_copied() {
    // PCRE2 10.42 leaves group 2 set after the call.
    assert_eq!(all_groups(&regex(Pcre, "((a)){0}((?1))"), "a"), [[Some(0..1), None, None, Some(0..1)]]);
    // Oniguruma 6.9.8 gives up on calls that are 20 deep.
    assert_finds(TextMate, r"\A(a\g<1>b|c)\z", &format!("«{}c{}»", "a".repeat(20), "b".repeat(20)));
    // NEdit 5.7 tries no other alternative once one has matched but ended in the wrong place.
    assert_finds(NEdit, "(?<=a|ab)c", "ab«c»");
    // Tcl 8.6 never lets an optional group match the empty string.
    assert_finds(Are, r"()?a\1", "«a»");
}

#[test]
fn translations_that_would_differ_are_refused() {
    for (from, pattern, to) in [(Java, "(a*?){1,2}b", TextMate)] {
        assert!(translate(pattern, from, to).is_err(), "{pattern}");
    }
}
