//! Which patterns have an exact DFA, and that a search gets past each of its limits.

use std::sync::Arc;

use super::{Batch, Coverage, Dfa, Extent, Halt, Nfa, Order, Scanned, Span};
use crate::Regex;
use crate::matcher::input::{Candidates, Input};
use crate::matcher::meter::Meter;
use crate::matcher::simd::Portable;
use crate::syntax::{Flavor, parse};

fn exact_dfa(pattern: &str) -> Option<Dfa> {
    let pattern = parse(pattern, &Flavor::Pcre.into()).unwrap();
    let nfa = Nfa::new(&pattern.root, Coverage::Exact(pattern.empty_round))?;
    Some(Dfa::new(Arc::new(nfa), Order::Backtracking))
}

fn scan(dfa: &mut Dfa, text: &str, extent: Extent, batch: &mut Batch) -> Result<Scanned, Halt> {
    let starts = Candidates {
        first: 0,
        last: text.len(),
    };
    let meter = &mut Meter::default();
    dfa.scan(Portable, &Input::whole(text), starts, extent, batch, meter)
}

fn first_match(pattern: &str, text: &str) -> Result<Scanned, Halt> {
    let dfa = &mut exact_dfa(pattern).unwrap();
    scan(dfa, text, Extent::OneMatch, &mut Batch::default())
}

#[test]
fn regular_patterns_have_an_exact_automaton() {
    for pattern in [r"\b(\w+?)$", r"(a*|b)*\Z", r"(?<!\d)(?:a?){9}", r"\w{300}"] {
        assert!(exact_dfa(pattern).is_some(), "{pattern}");
    }
    for pattern in [r"(a)\1", "a(?=bc)", "a++", r"a\Kb", "(?:(?:cde){99}){99}"] {
        assert!(exact_dfa(pattern).is_none(), "{pattern}");
    }
}

#[test]
fn the_start_is_known_unless_an_older_thread_was_under_way() {
    let span = |start, end| Span { start, end };
    assert_eq!(first_match("abc", "a abc"), Ok(Scanned::Match(span(2, 5))));
    assert_eq!(
        first_match("aab", "aaab"),
        Ok(Scanned::MatchWithin(span(0, 4)))
    );
}

#[test]
fn dense_matches_are_found_in_one_scan() {
    let dfa = &mut exact_dfa(r"\w").unwrap();
    let mut batch = Batch::default();
    scan(dfa, "abc", Extent::Batch, &mut batch).unwrap();
    let ends = std::iter::from_fn(|| batch.take(usize::MAX)).map(|span| span.end);
    assert_eq!(ends.collect::<Vec<_>>(), [1, 2, 3]);
}

#[test]
fn there_may_be_more_classes_than_columns() {
    let chars: Vec<char> = ('一'..).take(300).collect();
    let branches: Vec<String> = chars.iter().map(|ch| format!("{ch}{{2}}")).collect();
    let text = String::from_iter(&chars[280..]) + "一一";
    let found = first_match(&branches.join("|"), &text);
    assert_eq!(found, Ok(Scanned::Match(Span { start: 60, end: 66 })));
}

#[test]
fn a_search_goes_on_without_a_dfa_that_is_full() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text: String = (0..20_000)
        .map(|_| if random.bool() { 'a' } else { 'b' })
        .collect();
    text += &format!("a{}a{}", "b".repeat(20), "b".repeat(40));
    let pattern = "a[ab]{20}ab{40}";
    assert_eq!(first_match(pattern, &text), Err(Halt::Full));
    let found = Regex::new(pattern).unwrap().find(&text);
    assert_eq!(found, Ok(Some(20_000..text.len())));
}
