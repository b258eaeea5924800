//! A DFA gives up at each of its limits, and a search then goes on without it.

use super::Dfa;
use super::alphabet::MAX_CLASSES;
use crate::matcher::input::Input;
use crate::matcher::meter::Meter;
use crate::syntax::{Flavor, parse};
use crate::{Regex, escape};

/// Whether the pattern has a DFA that gets through the text.
fn copes(pattern: &str, text: &str) -> bool {
    let dfa = Dfa::forward(&parse(pattern, &Flavor::Pcre.into()).unwrap().root);
    dfa.and_then(|mut dfa| {
        dfa.scan(&Input::whole(text), 0, text.len(), &mut Meter::default())
            .unwrap()
    })
    .is_some()
}

/// A pattern for any of the characters, twice in a row.
fn any_of(chars: &str) -> String {
    let branches: Vec<_> = chars
        .chars()
        .map(|c| format!(r"{}{{2}}", escape(&c.to_string(), Flavor::Pcre)))
        .collect();
    branches.join("|")
}

#[test]
fn it_tells_at_most_64_classes_apart() {
    // One class is that of all other characters.
    for (first, count) in [
        ('!', MAX_CLASSES - 1),
        ('!', MAX_CLASSES),
        ('а', MAX_CLASSES - 1),
        ('а', MAX_CLASSES),
    ] {
        let chars: String = (first..).take(count).collect();
        let (pattern, text) = (any_of(&chars), chars.repeat(3));
        assert_eq!(
            copes(&pattern, &text),
            count < MAX_CLASSES,
            "{count} from {first}"
        );
        let doubled = format!("{text}{first}{first}");
        assert_eq!(
            Regex::new(&pattern).unwrap().find(&doubled),
            Ok(Some(text.len()..doubled.len()))
        );
    }
}

#[test]
fn its_states_and_its_automaton_are_bounded() {
    let mut random = fastrand::Rng::with_seed(1);
    let text: String = (0..50_000)
        .map(|_| if random.bool() { 'a' } else { 'b' })
        .collect();
    let many_sets = any_of(&('一'..).take(513).collect::<String>());
    for (pattern, expected) in [
        ("a[ab]{9}c", true),
        ("a[ab]{20}c", false),
        ("(?:(?:cde){99}){99}", false),
        (&many_sets, false),
    ] {
        assert_eq!(copes(pattern, &text), expected, "{pattern:.20}");
        assert_eq!(Regex::new(pattern).unwrap().find(&text), Ok(None));
    }
}
