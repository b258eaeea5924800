//! What fuzzing and the comparison with the reference engines have found.

use std::time::{Duration, Instant};

use lariat_engine::Flavor::*;
use lariat_engine::{Cancel, SearchError, Template, translate};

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
    assert_eq!(
        all_groups(&regex(Pcre, "((a)){0}((?1))"), "a"),
        [[Some(0..1), None, None, Some(0..1)]]
    );
    // Oniguruma 6.9.8 gives up on calls that are 20 deep.
    assert_finds(
        TextMate,
        r"\A(a\g<1>b|c)\z",
        &format!("«{}c{}»", "a".repeat(20), "b".repeat(20)),
    );
    // NEdit 5.7 tries no other alternative once one has matched but ended in the wrong place.
    assert_finds(NEdit, "(?<=a|ab)c", "ab«c»");
    // Its lazy repeats of one character lose their place, and `[\D]` means `[\d]` to it.
    assert_finds(NEdit, r"(?i(\w+?)b)", "a b «AAb»");
    assert_finds(NEdit, r"[\D]", "«a»1");
    // Tcl 8.6 never lets an optional group match the empty string.
    assert_finds(Are, r"()?a\1", "«a»");
    // When a back reference fails, it does not divide an enclosing group in another way.
    assert_finds(Are, r"(?:(\d?\S())(\d+_))\3", "«111_11_»");
}

#[test]
fn counted_empty_rounds_are_not_translated_to_textmate() {
    assert!(translate("(a*?){1,2}b", Java, TextMate).is_err());
}

#[test]
fn an_endless_search_inside_a_template_stops_at_the_deadline() {
    let (regex, text) = (regex(TextMate, ".+"), "a".repeat(40));
    let template = Template::new(r"${0/.\g<0>\g<0>b||||||||//}", &regex).unwrap();
    let cancel = Cancel::new().with_deadline(Instant::now() + Duration::from_millis(50));
    let mut searcher = regex.searcher(text.as_str()).cancel_on(cancel);
    let expanded = searcher
        .next_match()
        .and_then(|_| template.expand(&searcher.captures()?, &mut String::new()));
    assert_eq!(expanded, Err(SearchError::Cancelled));
}
