//! A translation finds the same matches with the same groups, or is refused.

use lariat_engine::Flavor::{self, *};
use lariat_engine::{Regex, escape, translate};

use crate::generate::{Random, cases};
use crate::{Groups, compile, regex};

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

/// The characters for which the flavor's tool has habits of its own, which a translation leaves behind.
pub fn treated_specially(flavor: Flavor) -> &'static str {
    match flavor {
        Vim => "\n\u{301}",
        Sed | Ere => "\n",
        JavaScript | Boost => "\r",
        _ => "",
    }
}

/// The groups of the first match from each place. How a flavor steps from match to match plays no part.
pub fn groups_from_each_place(regex: &Regex, text: &str) -> Vec<Groups> {
    let mut searcher = regex.searcher(text);
    let groups_from = |start| {
        searcher.find(start..text.len()).unwrap();
        let captures = searcher.captures().unwrap();
        (0..captures.len())
            .map(|group| captures.span(group))
            .collect()
    };
    (0..=text.len()).map(groups_from).collect()
}

/// Checks random patterns, and returns how many of them could be translated.
fn check_translations(from: Flavor, to: Flavor, count: usize, random: &mut Random) -> usize {
    let left_out = [treated_specially(from), treated_specially(to)].concat();
    let mut valid = 0;
    let mut translated = 0;
    while valid < count {
        let pattern = random.pattern(from);
        let Ok(original) = compile(from, &pattern) else {
            continue;
        };
        valid += 1;
        let Ok(translation) = translate(&pattern, from, to) else {
            continue;
        };
        translated += 1;
        let copy = compile(to, &translation).unwrap_or_else(|error| {
            panic!("{from} `{pattern}` to {to} `{translation:.200}`: {error}")
        });
        // Vim supplies a final line break, which such a pattern would see.
        if [&original, &copy]
            .iter()
            .any(|regex| regex.flavor() == Vim && !regex.stays_in_line())
        {
            continue;
        }
        for _ in 0..12 {
            let text = random.text().replace(|c| left_out.contains(c), "");
            // Java's `^` needs a character after it, which these flavors have no way to say.
            if text.is_empty() && left_out.contains('\n') {
                continue;
            }
            assert_eq!(
                groups_from_each_place(&copy, &text),
                groups_from_each_place(&original, &text),
                "{from} `{pattern}` to {to} `{translation:.200}` on {text:?}"
            );
        }
    }
    translated
}

#[test]
fn every_pair_of_flavors_agrees_or_refuses() {
    let mut random = Random::new(1);
    let count = cases(25);
    for &from in Flavor::ALL {
        for &to in Flavor::ALL.iter().filter(|&&to| to != from) {
            let translated = check_translations(from, to, count, &mut random);
            assert!(translated > 0, "{from} to {to}: none of {count}");
        }
    }
}

#[test]
fn escaped_text_matches_itself_wherever_it_stands() {
    for flavor in Flavor::ALL.iter().copied() {
        let text: String = ('\0'..='\u{a1}')
            .chain("é\u{200e}\u{2028}\u{3000}😀".chars())
            .filter(|&c| c != '\n' || !matches!(flavor, Sed | Ere))
            .collect();
        let escaped = escape(&text, flavor);
        let patterns = match flavor {
            // Their classes have other escapes, or none.
            Vim | Sed | Ere => vec![escaped],
            NEdit | JavaScript => vec![format!("[{escaped}]+"), escaped],
            _ => vec![
                format!("(?x){escaped}"),
                format!("(?x)[{escaped}]+"),
                escaped,
            ],
        };
        for pattern in patterns {
            assert_eq!(
                regex(flavor, &pattern).find(&format!("ж{text}ж")),
                Ok(Some(2..2 + text.len())),
                "{flavor}"
            );
        }
    }
}
