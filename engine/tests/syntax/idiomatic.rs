//! An idiomatic translation reads as a person would write it, and differs from its original only as its notes say.

use lariat_engine::Flavor::{self, *};
use lariat_engine::Translation;

use crate::compile;
use crate::generate::{Random, cases};
use crate::translate::{groups_from_each_place, treated_specially};

#[test]
fn everyday_patterns_read_as_a_person_would_write_them() {
    for (from, pattern, to, expected) in [
        (Pcre, r"\bfoo\b", Are, r"\yfoo\y"),
        (Pcre, r"\bfoo\b", NEdit, r"<foo>"),
        (Pcre, r"\d+?x", Vim, r"\d\{-1,}x"),
        (Pcre, r"\d+?x", Ere, r"[0-9]+x"),
        (Pcre, r"<.*?>", Sed, r"<[^>]*>"),
        (Pcre, r"\b(\w+) \1\b", Vim, r"\<\(\w\+\) \1\>"),
        (Pcre, r"[\w.+-]+@", Vim, r"[A-Za-z0-9_.+-]\+@"),
        (Pcre, r"[\w.+-]+@", Ere, r"[[:alnum:]_.+-]+@"),
        (Pcre, r"(?<=\d)x(?!yz)", Vim, r"\d\@<=x\%(yz\)\@!"),
        (Pcre, r"[^,]\s", Vim, r"\_[^,]\_s"),
        (Pcre, r"(?s)/\*.*?\*/", TextMate, r"(?m)/\*.*?\*/"),
        (Pcre, r"(?s)a.b", JavaScript, r"a[\s\S]b"),
        (Pcre, r"(?i)[a-z]+", Vim, r"\c[a-z]\+"),
        (Pcre, r"(?i)ask[a-f]", Ere, r"[Aa][Ss][Kk][a-fA-F]"),
        (Pcre, r"(?:ab)+(c)\1", Ere, r"(ab)+(c)\2"),
        (Pcre, r"\p{L}\p{Greek}", Java, r"\p{L}\p{sc=Greek}"),
        (Pcre, r"\p{L}\R", Python, r"[^\W\d_]\r?\n"),
        (Pcre, r"[[:alpha:]][[:space:]]", JavaScript, r"\p{L}\s"),
        (Pcre, r"[^\S\n][\s\S]", Vim, r"\s\_."),
        (Pcre, r"[^\x00-\x7F]", NEdit, r"[^\x01-\x7F]"),
        (Java, r"\p{Alpha}\p{Punct}", Pcre, r"[A-Za-z][[:punct:]]"),
        (Vim, r"\w\W", Pcre, r"\w[^\w\n]"),
        (Vim, r"\<\a\+\s[^,]", Pcre, r"\b[A-Za-z]+[ \t][^,\n]"),
        (Vim, r"foo\zsbar\zebaz", Python, r"(?<=foo)bar(?=baz)"),
        (Ere, r"foo|foobar", Pcre, r"foo|foobar"),
        (JavaScript, r"^(?<n>\w+).$", Python, r"^(?P<n>\w+).$"),
    ] {
        let translation = Translation::idiomatic(pattern, from, to).unwrap();
        assert_eq!(
            translation.pattern(),
            expected,
            "{from} `{pattern}` to {to}"
        );
    }
}

#[test]
fn the_notes_say_what_differs() {
    for (from, pattern, to, expected) in [
        (Pcre, r"a+\.[0-9]", Vim, None),
        (
            Pcre,
            r"\w\w",
            Java,
            Some(r#"`\w` in java does not match "é" and some other characters"#),
        ),
        (
            Vim,
            r"\w",
            Python,
            Some(r#"`\w` in python also matches "é""#),
        ),
        (
            Pcre,
            r"[^,]",
            Are,
            Some("`[^,]` in are does not match a line break"),
        ),
        (JavaScript, r"\bx", Pcre, Some(r#"words end at "é""#)),
        (Ere, r"a|ab", Pcre, Some("picks the longest match")),
        (Pcre, r"(?:ab)+(c)", Sed, Some("group 1 is now 2")),
        (Pcre, r"a[ \n]", Sed, Some("one line at a time")),
        (Pcre, r"x*", Python, Some("empty matches")),
    ] {
        let translation = Translation::idiomatic(pattern, from, to).unwrap();
        match (translation.notes(), expected) {
            ([], None) => {}
            ([note], Some(expected)) if note.contains(expected) => {}
            (notes, _) => panic!("{from} `{pattern}` to {to}: {notes:?}"),
        }
    }
}

/// Whether a note tells of a difference that letters, digits, spaces and line breaks in ASCII can show.
fn shows_in_plain_text(note: &str) -> bool {
    let signs = [
        "line break",
        "may match differently",
        "picks the",
        "lazy",
        "look-behind",
        "`^`",
    ];
    signs.iter().any(|sign| note.contains(sign))
}

#[test]
fn a_translation_differs_only_as_its_notes_say() {
    let mut random = Random::new(7);
    let mut compared = 0;
    for &from in Flavor::ALL {
        for &to in Flavor::ALL.iter().filter(|&&to| to != from) {
            for _ in 0..cases(12) {
                compared += usize::from(check(from, to, &mut random));
            }
        }
    }
    assert!(compared > cases(200), "only {compared} were compared");
}

/// Returns whether there was something to compare.
fn check(from: Flavor, to: Flavor, random: &mut Random) -> bool {
    let pattern = random.pattern(from);
    let (Ok(original), Ok(translation)) = (
        compile(from, &pattern),
        Translation::idiomatic(&pattern, from, to),
    ) else {
        return false;
    };
    let case = format!(
        "{from} `{pattern}` to {to} `{:.200}` {:?}",
        translation.pattern(),
        translation.notes()
    );
    let copy = compile(to, translation.pattern()).unwrap_or_else(|error| panic!("{case}: {error}"));
    let sees_vims_last_line = [&original, &copy]
        .iter()
        .any(|regex| regex.flavor() == Vim && !regex.stays_in_line());
    if sees_vims_last_line
        || translation
            .notes()
            .iter()
            .any(|note| shows_in_plain_text(note))
    {
        return false;
    }
    let left_out = [treated_specially(from), treated_specially(to)].concat();
    let is_covered_by_note =
        |c: char| !translation.notes().is_empty() && (!c.is_ascii() || c == '\r');
    for _ in 0..12 {
        let text = random
            .text()
            .replace(|c| left_out.contains(c) || is_covered_by_note(c), "");
        // In Java, `^` does not match in an empty text. The note on empty matches covers that.
        if text.is_empty() && !translation.notes().is_empty() {
            continue;
        }
        let mut found = [&copy, &original].map(|regex| groups_from_each_place(regex, &text));
        if copy.captures_len() != original.captures_len() {
            found
                .iter_mut()
                .flatten()
                .for_each(|groups| groups.truncate(1));
        }
        assert_eq!(found[0], found[1], "{case} on {text:?}");
    }
    true
}
