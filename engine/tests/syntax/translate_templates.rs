//! A translated pair of pattern and template replaces as the original pair does, or is refused.

use lariat_engine::Flavor::{self, *};
use lariat_engine::{Error, Translation, explain_template, translate};

use crate::generate::{Random, cases};
use crate::{regex, replace};

fn pair(from: Flavor, pattern: &str, template: &str, to: Flavor) -> Result<Translation, Error> {
    Translation::idiomatic(pattern, from, to)?.with_template(template)
}

#[test]
fn templates_are_written_in_the_targets_language() {
    for (from, pattern, template, to, expected) in [
        (Vim, r"\(a\)", r"[&]\r\1", Pcre, r"[$0]\n$1"),
        (Pcre, "(a)", r"${1}0 & $$ ~", Vim, r"\10 \& $ \~"),
        (Pcre, "(a)", r"${1}0", Python, r"\g<1>0"),
        (Pcre, "(a)", r"${1}0", BBEdit, r"\010"),
        (Pcre, "(?<n>a)", r"${n}", JavaScript, "$<n>"),
        (Pcre, "(?<n>a)", r"${n}", Boost, "$+{n}"),
        (Pcre, "(?<n>a)", r"${n}", Sed, r"\1"),
        (Pcre, "(?:xy)+(a)", r"$1", Ere, r"\2"),
        (Pcre, "(a+)", r"\u\L$1", Sed, r"\L\u\1"),
        (Pcre, "(a)(b)", r"\U$1-x$2", JavaScript, r"\U$1-X\U$2"),
        (Pcre, "(a)", r"${1:/upcase}x", Vim, r"\U\1\Ex"),
        (
            Pcre,
            "(a)|b",
            r"(?1:x\:y:z) (1)",
            Boost,
            r"(?1x\:y:z) \(1\)",
        ),
        (Pcre, "(a)", r"(?1:x:y)", Python, "x"),
        (Pcre, "(a)", r"${1/\h/-/g}", TextMate, r"${1/[ \t]/-/g}"),
        (Boost, "(a)|(b)", r"(?1x)(?2y:z)", Pcre, r"(?1:x)(?2:y:z)"),
        (NEdit, "(a)(b)", r"\U\1\2", Pcre, r"\U$1\E$2"),
        (JavaScript, "(a)", r"\U$1$'", Boost, r"\U$1\E$'"),
        (Are, "(a)", r"\1\2", Java, "$1"),
    ] {
        let translation = pair(from, pattern, template, to).unwrap();
        assert_eq!(
            translation.template(),
            Some(expected),
            "{from} `{template}` to {to}"
        );
    }
}

#[test]
fn a_refusal_marks_the_construct() {
    let ten_groups = "(a)".repeat(10);
    for (from, pattern, template, to, part) in [
        (Pcre, "(a)|b", "x(?1:y:z)", Vim, "(?1:y:z)"),
        (Pcre, "(a)", r"x\U$1", Python, "$1"),
        (Pcre, "(a)", r"\u\L$1", NEdit, "$1"),
        (Pcre, "(a)", r"$1\n", Java, r"\n"),
        (Pcre, "(a)", "x${1/a/b/}", Boost, "${1/a/b/}"),
        (Pcre, "(a)", "x${1:/asciify}", Boost, "${1:/asciify}"),
        (Pcre, "(a)", r"\L${1:/upcase}", Vim, "${1:/upcase}"),
        (Pcre, &ten_groups, "x$10", Sed, "$10"),
        (Vim, "a", r"\=line('.')", Pcre, r"\=line('.')"),
        (JavaScript, "a", "x$`", Boost, "$`"),
    ] {
        let error = pair(from, pattern, template, to).expect_err(template);
        assert_eq!(&template[error.span()], part, "{error}");
        assert!(
            error.message().starts_with(&format!("{to} cannot express")),
            "{error}"
        );
    }
}

/// In `pcre`, with classes that every flavor reads alike. None matches the empty string.
const PATTERNS: [&str; 6] = [
    "([a-cßΣ]+)-([A-C]+)",
    "(?<n>[aB])([bc]*)",
    "(a)|(?<n>[bB]c?)",
    "(?:ab)+(c)?(-)",
    "(a)(b)?(c)?(A)?(B)?(C)?(1)?(-)?( )?(ß)?(Σ)?",
    "[a-cA-C]+",
];

/// What templates are made of. A piece means something in at least one flavor, and is tried in all.
const PIECES: &str = r"a B ß é 0 1 - : ? ( ) { } / & ~ $ \\ \& \$ $$ \( \) \: \~ \n \r \t \x41 \x01 \0 \1 \1 \2 \3 \11 $0 $1 $1 $2 $11
    $& ${1} ${n} $<n> $+{n} \g<1> \g<n> $' \u \l \U \L \E \u\1 \U\1 \u$1 \L$2 \L\2 (?1:x:y) (?2:\U) (?2:\u$1:$1)
    (?1x:y) (?{2}1) ${1:-z} ${n:+1} ${1:/upcase} ${2:/downcase} ${1:/asciify} ${1/[ab]/<$0${n}>/g} ${0/(B)|\//$1$2/i}";

fn random_template(random: &mut Random) -> String {
    let pieces: Vec<_> = PIECES.split_whitespace().collect();
    (0..random.below(6))
        .map(|_| pieces[random.below(pieces.len())])
        .collect()
}

/// A pattern of `flavor`, if it has one for the one that was picked.
fn random_pattern(flavor: Flavor, random: &mut Random) -> Option<String> {
    translate(PATTERNS[random.below(PATTERNS.len())], Pcre, flavor).ok()
}

#[test]
fn a_translated_pair_replaces_as_the_original_does() {
    let mut random = Random::new(5);
    for &from in Flavor::ALL {
        for &to in Flavor::ALL.iter().filter(|&&to| to != from) {
            let compared = (0..cases(40))
                .filter(|_| check(from, to, &mut random))
                .count();
            assert!(compared > 0, "{from} to {to}");
        }
    }
}

/// Returns whether there was something to compare.
fn check(from: Flavor, to: Flavor, random: &mut Random) -> bool {
    let Some(pattern) = random_pattern(from, random) else {
        return false;
    };
    let template = random_template(random);
    let translation = Translation::exact(&pattern, from, to)
        .or_else(|_| Translation::idiomatic(&pattern, from, to));
    let Ok(translation) = translation.and_then(|translation| translation.with_template(&template))
    else {
        return false;
    };
    let is_noted = |words| translation.notes().iter().any(|note| note.contains(words));
    if is_noted("is empty") {
        return false;
    }
    let mut text = "ab-BC aBc abab- Bc b abcABC1- ßΣ aßΣ-A ß-B".to_owned();
    if is_noted("ß") || is_noted("Σ") {
        text.retain(|c| c.is_ascii());
    }
    let written = translation.template().unwrap();
    assert!(!written.contains(['\n', '\r', '\0']), "{written:?}");
    assert_eq!(
        replace(to, translation.pattern(), written, &text).ok(),
        Some(replace(from, &pattern, &template, &text).unwrap()),
        "{from} `{pattern}` `{template}` to {to} `{}` `{written}`",
        translation.pattern()
    );
    true
}

#[test]
fn every_valid_template_has_printable_lines() {
    let mut random = Random::new(6);
    let mut explained = 0;
    for flavor in Flavor::ALL.iter().copied().cycle().take(cases(1200)) {
        let template = random_template(&mut random);
        let Some(Ok(explanation)) = random_pattern(flavor, &mut random)
            .map(|pattern| explain_template(&template, &regex(flavor, &pattern)))
        else {
            continue;
        };
        explained += 1;
        assert!(!explanation.lines().is_empty(), "{flavor} `{template}`");
        for line in explanation.lines() {
            let is_printable = !line.text.is_empty() && !line.text.contains(char::is_control);
            assert!(
                is_printable && template.get(line.span.clone()).is_some(),
                "{flavor} `{template}`"
            );
        }
    }
    assert!(explained > 500);
}
