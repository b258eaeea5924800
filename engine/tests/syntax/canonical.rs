//! Matching canonically equivalent text.

use lariat_engine::{Regex, RegexBuilder};
use unicode_normalization::UnicodeNormalization;

use crate::{marked, unmarked};

fn normalizing(pattern: &str) -> Regex {
    RegexBuilder::new(pattern).normalize(true).build().unwrap()
}

/// Checks the matches in `«»`, with the pattern and the text each as given, composed and decomposed.
#[track_caller]
fn assert_finds_in_every_form(pattern: &str, expected: &str) {
    let forms = |text: &str| [text.to_owned(), text.nfc().collect(), text.nfd().collect()];
    for pattern in forms(pattern) {
        for expected in forms(expected) {
            let text = unmarked(&expected);
            assert_eq!(
                marked(&normalizing(&pattern), &text),
                expected,
                "{pattern:?}"
            );
        }
    }
}

#[test]
fn equivalent_spellings_match() {
    for (pattern, expected) in [
        ("café", "«café» cafe"),
        (r"cafe\x{301}", "«café»"),
        ("ệ", "«e\u{302}\u{323}» «ê\u{323}» «ẹ\u{302}»"),
        ("q\u{307}\u{323}", "«q\u{323}\u{307}»"),
        ("Å", "«\u{212b}»"),
        (r"[\x{212b}]", "«Å»"),
        ("한글", "«한글» 하"),
        ("(?i)ÉTÉ", "«été»"),
        (r"(\w)\1", "«ée\u{301}» ée"),
    ] {
        assert_finds_in_every_form(pattern, expected);
    }
}

#[test]
fn a_letter_with_its_accents_is_one_item() {
    for (pattern, expected) in [
        ("é+", "«éé»e"),
        (r"e\x{301}{2}", "«éé»"),
        ("q\u{301}+", "«q\u{301}q\u{301}»q"),
        ("[éè]", "«é»e«è»"),
        (r"[e\x{301}]", "«é»e"),
        ("[q\u{301}a]", "«q\u{301}»q«a»"),
        ("[à-é]", "«ç»c"),
        ("[^é]", "é«e»«è»"),
        ("^.{2}$", "«éq\u{301}»"),
        ("[가-힣]", "«한»«글»"),
    ] {
        assert_finds_in_every_form(pattern, expected);
    }
}

#[test]
fn no_match_parts_a_letter_from_its_accent() {
    for (pattern, expected) in [
        ("cafe", "café «cafe»"),
        ("q", "q\u{301} «q»"),
        ("ẹ", "ẹ\u{301}"),
        (r"\x{301}", "q\u{301}"),
        ("하", "한 «하»"),
        ("", "«»é«»q\u{301}«»"),
    ] {
        assert_finds_in_every_form(pattern, expected);
    }
}

#[test]
fn groups_hold_the_text_as_it_is() {
    let regex = normalizing("(é)(.)");
    let captures = regex.captures("a\u{300}e\u{301}o\u{308}").unwrap().unwrap();
    assert_eq!(captures.text(1), Some("e\u{301}"));
    assert_eq!(captures.span(2), Some(6..9));
}

#[test]
fn a_long_text_gives_the_matches_of_its_composed_form() {
    let pieces = [
        "e",
        "é",
        "\u{301}",
        "\u{323}",
        "q",
        " ",
        "\n",
        "\u{1112}\u{1161}",
        "\u{11ab}",
        "\u{212b}",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for pattern in ["é+", ".", r"(?<=é ).", r"\w+$", "한|Å", "(?s)q.*?q q"] {
        let mut text: String = (0..6_000).filter_map(|_| random.choice(pieces)).collect();
        text.insert_str(text.floor_char_boundary(2_000), &"\u{301}".repeat(3_000));
        let regex = normalizing(pattern);
        let found = |text: &str| -> Vec<String> {
            let spans = regex.find_iter(text).map(Result::unwrap);
            spans.map(|span| text[span].nfc().collect()).collect()
        };
        assert!(!found(&text).is_empty(), "{pattern}");
        let expected = found(&text.nfc().collect::<String>());
        let found = found(&text);
        let difference = found.iter().zip(&expected).find(|(a, b)| a != b);
        assert_eq!(
            (difference, found.len()),
            (None, expected.len()),
            "{pattern}"
        );
    }
}

#[test]
fn a_regex_knows_when_it_may_miss_an_equivalent() {
    for (pattern, text, expected) in [
        ("café", "cafe\u{301}", true),
        ("cafe\u{301}", "café", true),
        (r"caf[\xe8\xe9]", "cafe\u{300}", true),
        ("한", "\u{1112}\u{1161}\u{11ab}", true),
        ("Å", "\u{212b}", true),
        ("café", "café crème", false),
        ("café", "u\u{308}", false),
        (r"caf\w", "cafe\u{301}", false),
    ] {
        let regex = Regex::new(pattern).unwrap();
        assert_eq!(
            regex.may_miss_equivalents(text),
            expected,
            "{pattern} in {text:?}"
        );
    }
}
