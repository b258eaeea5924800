//! Descriptions of patterns, and warnings about slow ones.

use lariat_engine::Flavor::{self, *};
use lariat_engine::explain;

use crate::compile;
use crate::generate::{Random, cases};

/// A line for each piece: the piece, two spaces, and its words.
fn outline(flavor: Flavor, pattern: &str) -> String {
    let explanation = explain(pattern, flavor).unwrap();
    let lines = explanation.lines().iter();
    lines
        .map(|line| {
            format!(
                "\n{}{}  {}",
                "  ".repeat(line.depth),
                &pattern[line.span.clone()],
                line.text
            )
        })
        .collect()
}

#[test]
fn a_pattern_is_described_piece_by_piece() {
    let expected = r#"
^  the start of a line
(?<key>[^=\s]+?)  group 1, named key
  [^=\s]+?  any character but "=" or white space, one or more times, as few as possible
(?:, |(?i)or\t)*+  any number of times, giving nothing back
  , |(?i)or\t  the first of these that fits
    ,   ", "
    (?i)or\t  these in a row
      (?i)  options: ignore case
      or\t  "or\t" in any case
(?(1)\k<key>|(?<!\d))  if group 1 has matched
  \k<key>  then
    \k<key>  the text that group 1 (key) captured
  (?<!\d)  otherwise
    (?<!\d)  not preceded by
      \d  a digit"#;
    assert_eq!(
        outline(
            Pcre,
            r"^(?<key>[^=\s]+?)(?:, |(?i)or\t)*+(?(1)\k<key>|(?<!\d))"
        ),
        expected
    );
}

#[test]
fn the_words_follow_the_flavor() {
    assert_eq!(outline(Pcre, r"\h"), "\n\\h  horizontal white space");
    assert_eq!(
        outline(TextMate, "(?~|a|b)"),
        "\n(?~|a|b)  only as far as\n  a  \"a\"\n  b  match\n    b  \"b\""
    );
    assert_eq!(outline(TextMate, r"\h"), "\n\\h  a hexadecimal digit");
    assert_eq!(
        outline(NEdit, "<[^a]"),
        "\n<  the start of a word\n[^a]  any character but \"a\", on this line"
    );
}

#[test]
fn slow_places_get_a_warning() {
    for (pattern, part) in [
        (r"x(a+)+b", Some("(a+)+")),
        (r"(\w+\s?)*$", Some(r"(\w+\s?)*")),
        (r"(?:\w|\d)+!", Some(r"(?:\w|\d)+")),
        (r"(.*,)*x", Some("(.*,)*")),
        (r"(.+)\1", Some(r"\1")),
        (r"(?:a{200}){200}", Some("a{200}")),
        (r"(a++)+b", None),
        (r"(?>a+)+b", None),
        (r"(?:\w+,)*", None),
        (r"\w+(?:-\w+)*", None),
        (r"\b(\w+) \1\b", None),
        (r#""(?:[^"\\]|\\.)*""#, None),
    ] {
        let explanation = explain(pattern, Pcre).unwrap();
        let parts: Vec<_> = explanation
            .warnings()
            .iter()
            .map(|warning| &pattern[warning.span.clone()])
            .collect();
        assert_eq!(parts, part.as_slice(), "{pattern}");
    }
}

#[test]
fn every_valid_pattern_has_printable_lines_for_all_its_groups() {
    let mut random = Random::new(3);
    for flavor in Flavor::ALL.iter().copied().cycle().take(cases(1200)) {
        let pattern = random.pattern(flavor);
        let Ok(regex) = compile(flavor, &pattern) else {
            continue;
        };
        let explanation = explain(&pattern, flavor).unwrap();
        let lines = explanation.lines();
        assert_eq!(
            lines
                .iter()
                .filter_map(|line| line.group)
                .max()
                .unwrap_or(0),
            regex.captures_len() - 1
        );
        for line in lines {
            assert!(
                pattern.get(line.span.clone()).is_some()
                    && !line.text.is_empty()
                    && !line.text.contains(char::is_control),
                "{pattern}"
            );
        }
    }
}
