//! A translation finds the same matches with the same groups, or is refused.

use lariat_engine::Flavor::{self, *};
use lariat_engine::{escape, translate};

use crate::generate::{Random, cases};
use crate::{all_groups, compile, regex};

#[test]
fn translations_are_readable() {
    for (from, pattern, to, expected) in [
        (
            Pcre,
            r"^(?<key>[a-z]+)=(.*?)$",
            Java,
            r"^(?<key>[a-z]+)=(.*?)$",
        ),
        (Pcre, r"(?x) \d{,3} # count", Java, r"\p{Nd}{0,3}"),
        (Pcre, r"(?i)hello|world", NEdit, r"(?ihello|world)"),
        (Pcre, r"a(?i:b)c", Are, r"a[Bb]c"),
        (Pcre, r"(?s)<.{1,5}+>", TextMate, r"<(?>\O{1,5})>"),
        (Pcre, r"\Q1+1\E\R", TextMate, r"1\+1\R"),
        (Pcre, r"([0-9]{2}):(?1)", Java, r"([0-9]{2}):[0-9]{2}"),
        (
            Pcre,
            r"\((?:[^()]|(?R))*\)",
            TextMate,
            r"\((?:[^()]|\g<0>)*\)",
        ),
        (Pcre, r"(?(?=a)ab|c)", Java, r"(?:(?=a)ab|(?!a)c)"),
        (
            Pcre,
            r"\bcat\b",
            TextMate,
            r"(?<![\p{L}\p{Mn}\p{N}\p{Pc}])cat(?![\p{L}\p{Mn}\p{N}\p{Pc}])",
        ),
        (Pcre, r"(.*)=(.*)", Are, r"(.*)=(.*)"),
        (Pcre, r"a\r", BBEdit, r"a\x0D"),
        (BBEdit, r"a\rb(?i)", Pcre, r"(?i)a\nb"),
        (TextMate, r"[a-z&&[^aeiou]]", Pcre, r"[b-df-hj-np-tv-z]"),
        (TextMate, r"(?<a b>x)\k<a b>1", Pcre, r"(x)\1[1]"),
        (Java, r"\w+\p{IsGreek}", Pcre, r"[0-9A-Z_a-z]+\p{sc=Greek}"),
        (
            NEdit,
            r"<if>",
            Pcre,
            r"(?<![^\t\n -#%-/:-@\[-\^`{-}])if(?![^\t\n -#%-/:-@\[-\^`{-}])",
        ),
        (NEdit, r"\<[^>]*\>", Pcre, r"<[^\n>]*>"),
        (Are, r"(?b)\(a*\)b\{2\}\1", Pcre, r"(a*)b{2}\1"),
        (Are, r"***=a.b", NEdit, r"a\.b"),
        (
            Are,
            r"\m(cat|dog)s?",
            Java,
            r"(?<![\p{L}\p{Nd}\p{Pc}])(cat|dog)s?",
        ),
    ] {
        assert_eq!(
            translate(pattern, from, to).as_deref(),
            Ok(expected),
            "{from} `{pattern}` to {to}"
        );
    }
}

#[test]
fn a_refusal_marks_the_construct() {
    for (from, pattern, to, part) in [
        (Pcre, r"x(?>a|ab)c", NEdit, "(?>a|ab)"),
        (Pcre, r"x(?<=a+)b", BBEdit, "a+"),
        (TextMate, r"(?<=a*+)b", Are, "a*+"),
        (Pcre, r"xa{300}", Are, "a{300}"),
        (Pcre, r"x(a|ab)", Are, "a|ab"),
        (Pcre, r"(?=(a))", Are, "(a)"),
        (Pcre, r"(a(?1)?b)", Java, "(?1)"),
        (Pcre, r"a(*SKIP)b", TextMate, "(*SKIP)"),
        (Pcre, r"a\R", NEdit, r"\R"),
        (TextMate, r"(a|b)\g<1>", Pcre, r"\g<1>"),
        (TextMate, r"/(?~ab)", Pcre, "(?~ab)"),
        (Are, r"(a(b)?)+", Pcre, "(a(b)?)+"),
        (Are, r"(.*?)(\d+)", Pcre, ".*?"),
    ] {
        let error = translate(pattern, from, to).expect_err(pattern);
        assert_eq!(&pattern[error.span()], part, "{error}");
        assert!(
            error
                .message()
                .starts_with(&format!("{to} cannot express `{part}`: ")),
            "{error}"
        );
    }
}

#[test]
fn counted_empty_rounds_are_not_translated_to_textmate() {
    assert!(translate("(a*?){1,2}b", Java, TextMate).is_err());
}

#[test]
fn every_pair_of_flavors_agrees_or_refuses() {
    let mut random = Random::new(1);
    for (from, to) in Flavor::ALL
        .iter()
        .copied()
        .flat_map(|from| Flavor::ALL.iter().map(move |&to| (from, to)))
        .filter(|(a, b)| a != b)
    {
        let mut valid = 0;
        let mut translated = 0;
        while valid < cases(40) {
            let pattern = random.pattern(from);
            let Ok(original) = compile(from, &pattern) else {
                continue;
            };
            valid += 1;
            let Ok(translation) = translate(&pattern, from, to) else {
                continue;
            };
            translated += 1;
            let copy = regex(to, &translation);
            for text in (0..20).map(|_| random.text()) {
                assert_eq!(
                    all_groups(&copy, &text),
                    all_groups(&original, &text),
                    "{from} `{pattern}` to {to} `{translation:.200}` on {text:?}"
                );
            }
        }
        assert!(
            translated * 4 > valid,
            "{from} to {to}: only {translated} of {valid}"
        );
    }
}

#[test]
fn escaped_text_matches_itself_wherever_it_stands() {
    let text: String = ('\0'..='\u{a1}')
        .chain("é\u{200e}\u{2028}\u{3000}😀".chars())
        .collect();
    for flavor in Flavor::ALL.iter().copied() {
        let escaped = escape(&text, flavor);
        let extended = if flavor == NEdit { "" } else { "(?x)" };
        for pattern in [
            escaped.clone(),
            format!("{extended}{escaped}"),
            format!("{extended}[{escaped}]+"),
        ] {
            assert_eq!(
                regex(flavor, &pattern).find(&format!("ж{text}ж")),
                Ok(Some(2..2 + text.len())),
                "{flavor}"
            );
        }
    }
}
