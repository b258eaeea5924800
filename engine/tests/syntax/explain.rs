//! Descriptions of patterns, and warnings about slow ones.

use lariat_engine::Flavor::{self, *};
use lariat_engine::{Explanation, explain, explain_template};

use crate::generate::{Random, cases};
use crate::{compile, regex};

/// A line for each piece: the piece, two spaces, and its words.
fn outline(flavor: Flavor, pattern: &str) -> String {
    lines_of(pattern, &explain(pattern, flavor).unwrap())
}

fn lines_of(source: &str, explanation: &Explanation) -> String {
    let lines = explanation.lines().iter();
    lines
        .map(|line| {
            format!(
                "\n{}{}  {}",
                "  ".repeat(line.depth),
                &source[line.span.clone()],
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
      or\t  "or", then a tab, in any case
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
fn things_are_called_by_their_names() {
    for (flavor, pattern, expected) in [
        (Java, r"\p{IsL}", "a letter"),
        (Java, r"\p{Alpha}", "an ASCII letter"),
        (Java, r"\p{javaLowerCase}", "a lower-case letter"),
        (
            Java,
            r"\p{InBasicLatin}",
            "a character in the Unicode block Basic Latin",
        ),
        (Pcre, r"\p{Sc}", "a currency sign"),
        (
            Pcre,
            r"\P{sc=Grek}",
            "any character but one of the Greek script",
        ),
        (
            Pcre,
            r"\p{old_italic}",
            "a character of the Old Italic script",
        ),
        (
            Pcre,
            r"\p{bc=L}",
            "a left-to-right character, by its bidirectional class",
        ),
        (Pcre, r"\x{200b}", "the zero width space (U+200B)"),
        (Pcre, r"\cA", "Ctrl+A (U+0001)"),
        (Pcre, r"a\n\n", r#""a", then a line break twice"#),
        (Pcre, r"[^\S\n]", "white space, but not a line break"),
        (Pcre, r"[\s\S]", "any character, even a line break"),
        (
            Pcre,
            r"[\W_]",
            r#"(any character but a word character) or "_""#,
        ),
        (NEdit, r"\s", "white space, on this line"),
        (Are, r"\bx", r#"a backspace, then "x""#),
        (Are, "a|ab", "whichever of these gives the longest match"),
        (Ere, "a|ab", "whichever of these gives the longest match"),
        (Sed, r"a\|ab", "whichever of these gives the longest match"),
        (
            Are,
            r".*?\d+",
            "as a whole, the shortest match: the first repeat decides that",
        ),
    ] {
        let explanation = explain(pattern, flavor).unwrap();
        assert_eq!(
            explanation.lines()[0].text,
            expected,
            "{flavor} `{pattern}`"
        );
    }
}

#[test]
fn a_template_is_described_piece_by_piece() {
    let outline = |flavor, pattern, template| {
        lines_of(
            template,
            &explain_template(template, &regex(flavor, pattern)).unwrap(),
        )
    };
    let expected = r#"
\u  the next character in upper case
$1  the text of group 1 (n)
(?2:x\n:$0)  if group 2 has matched
  x\n  then
    x\n  "x", then a line break
  $0  otherwise
    $0  the whole match
${2/(b)/$1!/g}  the text of group 2, with every match of "(b)" replaced by
  $1  the text of inner group 1
  !  "!""#;
    assert_eq!(
        outline(Pcre, "(?<n>a)(b)?", r"\u$1(?2:x\n:$0)${2/(b)/$1!/g}"),
        expected
    );
    for (flavor, template, expected) in [
        (Pcre, "", "nothing: the match is deleted"),
        (Vim, r"\n", "a null character"),
        (Vim, r"\1", "nothing: the pattern has no such group"),
        (
            Vim,
            r"\=submatch(0)*2",
            "the value of: the whole match times 2",
        ),
        (Sed, r"\U", "upper case from here on"),
        (NEdit, r"\U&", "the whole match, in upper case"),
        (
            JavaScript,
            r"\u\L$&",
            "the whole match, its first character in upper case, the rest in lower case",
        ),
    ] {
        assert_eq!(
            outline(flavor, "a", template),
            format!("\n{template}  {expected}")
        );
    }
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
