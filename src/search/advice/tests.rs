use lariat_engine::Flavor::{self, *};

use super::idiom::{PATTERN_MEANINGS, TEMPLATE_MEANINGS};
use super::{Advice, Condition, Fix, MAX_BYTES, Substitution, advise};
use crate::search::Query;

fn all(flavor: Flavor, pattern: &str, template: &str) -> Vec<Advice> {
    let query = Query {
        pattern: pattern.to_owned(),
        flavor,
        ..Query::default()
    };
    advise(&query, Some(template))
}

#[track_caller]
fn first(flavor: Flavor, pattern: &str, template: &str) -> Advice {
    let advice = all(flavor, pattern, template).into_iter().next();
    advice.unwrap_or_else(|| panic!("no advice on {pattern} {template} in {flavor}"))
}

#[test]
fn each_spelling_works_in_the_flavors_that_the_tables_give_it() {
    let mut wrong = Vec::new();
    for meaning in PATTERN_MEANINGS.iter().chain(TEMPLATE_MEANINGS.iter()) {
        for spelling in &meaning.spellings {
            assert!(
                spelling.recognizer().captures_len() <= 2,
                "{}",
                spelling.text
            );
            let is_read_by = |flavor: &Flavor| meaning.is_read_by(*flavor, spelling, Some("/"));
            let is_remedy_only = spelling.hint.is_none();
            if !spelling.of.iter().all(is_read_by)
                || (is_remedy_only && !Flavor::ALL.iter().any(is_read_by))
            {
                wrong.push((&meaning.means, &spelling.text));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn only_flavors_that_read_the_whole_search_as_meant_are_named() {
    let cases: &[(Flavor, &str, &str, &[Flavor])] = &[
        (Pcre, r"a\zsb", "", &[Vim]),
        (Pcre, r"(?i)a\zsb", "", &[]),
        (Pcre, r"\v(\d+)", r"\1", &[Vim]),
        (Pcre, r"f(\zs.\{-}\ze)", "", &[Vim]),
        (Pcre, r"\<\h\w*\ze=", "", &[Vim]),
        (Pcre, r"\s\+$", "", &[Sed, Vim]),
        (Pcre, r"\d\+", "", &[Vim]),
        (Pcre, r"\k\+", "", &[Vim]),
        (Pcre, r"\b\(\w\+\) \1", "", &[Sed]),
        (Pcre, r"\(.*\):\(.*\)", r"\2:\1", &[Sed, Vim]),
        (Pcre, r"\(a\)", "$1", &[]),
        (Pcre, r"\<(a|b)\>", r"\1", &[Ere, Boost]),
        (Pcre, r"\<(a|b)\>", "$1", &[Boost]),
        (Pcre, "[0-9]+", "(&)", &[Ere]),
        (Pcre, r"(?<=a)\d+", "(&)", &[]),
        (Pcre, "(a)|(b)", "(?1b)(?2a)", &[Boost]),
        (Pcre, "(?<n>a)", "$<n>", &[JavaScript]),
        (Pcre, "(?<n>a)", "$+{n}", &[Boost]),
        (Pcre, r"\N{EM DASH}", "", &[Python, Java]),
        (Pcre, r"(?<o>\()(?<c-o>\))", "", &[]),
        (Pcre, r"\mcat\M", "", &[Are]),
        (Pcre, "(?iabc)", "", &[NEdit]),
        (Pcre, r"\p{InGreek}", "", &[TextMate, Java]),
        (Sed, "(a|b)c", r"\1", &[Ere, Pcre]),
        (Vim, "(?<=a)b", "", &[Pcre]),
        (NEdit, "(?i)cat", "", &[Pcre]),
        (NEdit, "(?i)<cat>", "", &[]),
        (TextMate, r"\Qa.b\E", "", &[Pcre, Java]),
    ];
    for &(flavor, pattern, template, expected) in cases {
        let named = first(flavor, pattern, template).flavors;
        assert_eq!(named, expected, "{pattern} {template} in {flavor}");
    }
}

#[test]
fn a_rewrite_respells_every_foreign_part() {
    let cases = [
        (Pcre, ["[0-9]+", "(&) <&>"], ["[0-9]+", "($0) <$0>"]),
        (Pcre, ["a+", "& &"], ["a+", "$0 $0"]),
        (Pcre, ["a", r"\/usr\/bin"], ["a", "/usr/bin"]),
        (Pcre, [r"\/", r"\/\/"], [r"\/", "//"]),
        (Pcre, [",", r"\r"], [",", r"\n"]),
        (Pcre, ["a+", r"<\&>"], ["a+", "<$0>"]),
        (Pcre, ["(?<n>a)", "$<n>"], ["(?<n>a)", "${n}"]),
        (Pcre, ["(a)|(b)", "(?1b)(?2a)"], ["(a)|(b)", "(?1:b)(?2:a)"]),
        (Pcre, ["a", r"\u00e9"], ["a", r"\x{00e9}"]),
        (Pcre, ["a", r"C:\Users\me"], ["a", r"C:\\Users\\me"]),
        (Pcre, [r"\ba\zsb", ""], [r"\ba\Kb", ""]),
        (Pcre, [r"\_<a\_>", ""], [r"\ba\b", ""]),
        (Pcre, [r"\\d+\\.", ""], [r"\d+\.", ""]),
        (Pcre, [r"/a\d/gi", ""], [r"(?i)a\d", ""]),
        (Pcre, [r"[^,]*,\s+", ""], [r"[^,\n]*,\h+", ""]),
        (Pcre, ["[^a-]+", ""], [r"[^\na-]+", ""]),
        (BBEdit, ["[:space:]+", ""], ["[[:space:]]+", ""]),
        (Are, [r"\bcat\M", ""], [r"\ycat\M", ""]),
        (Vim, [r"\(a\)", r"$1\n"], [r"\(a\)", r"\1\r"]),
        (Sed, ["<", "&lt;"], ["<", r"\&lt;"]),
        (Python, ["(a)", "$1$&"], ["(a)", r"\1\g<0>"]),
        (JavaScript, ["(a)", r"\1"], ["(a)", "$1"]),
        (Boost, ["(a)", "f($1)"], ["(a)", r"f\($1\)"]),
    ];
    for (flavor, [pattern, template], expected) in cases {
        let [pattern_after, template_after] = expected.map(str::to_owned);
        let expected = Fix::Rewrite {
            pattern: pattern_after,
            template: template_after,
        };
        assert_eq!(first(flavor, pattern, template).fix, Some(expected));
    }
}

#[test]
fn a_group_is_not_respelt_where_a_digit_would_join_its_number() {
    assert_eq!(first(Java, "(a)", r"\g<1>0").fix, Some(Fix::Flavor(Python)));
}

#[test]
fn a_hint_says_what_the_text_does_here_and_what_to_do() {
    let cases = [
        (
            Pcre,
            "a+",
            "(&)",
            "in pcre, `&` is plain text, not the whole match; write `$0`, or use ere",
        ),
        (
            Vim,
            ",",
            r"\n",
            r"in vim, `\n` is a NUL character, not a line break; write `\r`, or use pcre",
        ),
        (Pcre, "a", r"\#", r"as in Emacs; write `$index`"),
        (
            Pcre,
            "(a)",
            r"\,(upcase \1)",
            r"Lisp expression as in Emacs; change case with `\U`",
        ),
        (
            TextMate,
            r"(?<a>x)(?<b-a>y)",
            "",
            "balancing group as in .NET; match nested brackets",
        ),
        (Pcre, "[a-z-[aeiou]]", "", "as in .NET; put a look-ahead"),
        (NEdit, "(?i)a", "", "write `(?i…)`"),
        (Are, r"\ba", "", r"not the edge of a word; write `\y`"),
    ];
    for (flavor, pattern, template, expected) in cases {
        let line = first(flavor, pattern, template).line("use");
        assert!(line.contains(expected), "{line}");
    }
}

#[test]
fn ordinary_text_gets_no_advice() {
    let templates = [
        "&",
        "&&",
        " && ",
        " & ",
        "&lt;",
        "&#39;",
        "R&D",
        "a&b",
        "&mut x",
        "(&self)",
        "&$1",
        "2>&1",
        "?a=1&b=2",
        "int& x",
        r"C:\\dir (x)",
        "$$5",
        "${1}0",
        r"\r\n",
        r"\(",
        r#"\"$1\""#,
        "why? a:b",
        "(?1:a\\):b)",
        "'$'",
        "`$1$`",
        "#1",
        r"\section",
    ];
    for template in templates {
        assert_eq!(all(Pcre, r"(\w+)", template), [], "{template}");
    }
    let searches = [
        (Pcre, r"c\+\+", ""),
        (Pcre, r"a \|\| b", ""),
        (Pcre, r"\d+\+\d+", ""),
        (Pcre, r"f\(x\)", ""),
        (Pcre, r"f\((.*)\)", "$1"),
        (Pcre, r"why\?", ""),
        (Pcre, r"\{0\}", ""),
        (Pcre, r"\\zs", ""),
        (Pcre, r"\Q\zs\E", ""),
        (Pcre, r"[\<\|]", ""),
        (Pcre, r"\v+", ""),
        (Pcre, r"\cI", ""),
        (Pcre, "/usr/", ""),
        (Pcre, "s/a/b/index", ""),
        (Pcre, r"C:\\dir", ""),
        (Pcre, "&", r"\&"),
        (Pcre, "/", r"\/"),
        (Pcre, r"\r\n", r"\r"),
        (Pcre, r"[^,\n]*\s", ""),
        (Pcre, r"a[\s\S]*?b", ""),
        (Pcre, r"[[:space:]]x\n", ""),
        (Sed, "f(x)", "$5"),
        (Vim, r"\v(a|b)+", r"\1\r&"),
        (Vim, "^", r#"\="\n""#),
        (TextMate, r"#\h{6}", ""),
        (Boost, "(a)", "(?1b:c)"),
    ];
    for (flavor, pattern, template) in searches {
        assert_eq!(all(flavor, pattern, template), [], "{pattern} {template}");
    }
}

#[test]
fn a_spelling_that_is_also_ordinary_waits_for_the_result() {
    for pattern in [r"\<div\>", r"cat\|dog", r"a\+b", r"colou\?r"] {
        let condition = first(Pcre, pattern, "").condition;
        assert_eq!(condition, Condition::IfNothingFound, "{pattern}");
    }
    let condition = first(Pcre, r"\s+$", "").condition;
    assert_eq!(condition, Condition::IfLineBreakTaken);
}

#[test]
fn text_that_is_no_valid_regex_can_be_searched_literally() {
    for pattern in ["total(", "x**2", "int[]", "*.txt", r"C:\Users", ":-)"] {
        assert_eq!(
            first(Pcre, pattern, "").fix,
            Some(Fix::Literal),
            "{pattern}"
        );
    }
    assert_eq!(all(Pcre, r"(\w+", ""), []);
}

#[test]
fn a_whole_command_is_split() {
    let cases = [
        ("s/cat/dog/g", "cat", "dog", Pcre, false),
        (r"s/\(a\)\/b/\1\//gI", r"\(a\)/b", r"\1/", Sed, true),
        (r"s|a\|b.|&|g", "a|b.", "&", Sed, false),
        (r"s/([0-9]+)/<\1>/g", "([0-9]+)", r"<\1>", Ere, false),
        (r"s/(\d+)/<$1>/gi", r"(\d+)", "<$1>", Pcre, true),
        ("s/a.b/c/gs", "(?s)a.b", "c", Pcre, false),
        (r":%s/a\+/\r/gI", r"a\+", r"\r", Vim, false),
        (":%s#a.#b", "a.", "b", Vim, false),
        ("sed -E -i 's/a+/b/g' notes.txt", "a+", "b", Ere, false),
        (r#"perl -pe "s/a\b//g""#, r"a\b", "", Pcre, false),
    ];
    for (command, pattern, template, flavor, ignore_case) in cases {
        let split = Substitution::parse(command, Pcre).expect(command);
        let parts = (
            &*split.pattern,
            &*split.template,
            split.flavor,
            split.ignore_case,
        );
        assert_eq!(parts, (pattern, template, flavor, ignore_case));
    }
    let difference = |command| Substitution::parse(command, Pcre).unwrap().difference;
    assert_eq!(difference(":%s/a/b/g"), None);
    assert!(difference("s/a/b/").unwrap().contains("every match"));
    assert!(difference(":1,5s/a/b/g").unwrap().contains("every line"));
}

#[test]
fn a_literal_search_and_a_very_long_one_get_no_advice() {
    let literal = Query {
        pattern: r"a\zsb".to_owned(),
        literal: true,
        ..Query::default()
    };
    assert_eq!(advise(&literal, None), []);
    let longest = format!(r"{}\zs", "a".repeat(MAX_BYTES - 3));
    assert_eq!(first(Pcre, &longest, "").flavors, [Vim]);
    assert_eq!(all(Pcre, &format!("a{longest}"), ""), []);
}

#[test]
fn any_mix_of_spellings_gets_advice_whose_flavors_accept_it() {
    let pieces = |meanings: &[super::idiom::Meaning]| {
        let spellings = meanings.iter().flat_map(|meaning| {
            let specimen = |spelling| meaning.specimen(spelling, Some("é"));
            meaning.spellings.iter().map(specimen)
        });
        let others = ["a", "é", "\\", "[", "]", "(", ")", "s/", "/", "\n", "\x1b"];
        spellings
            .chain(others.repeat(8).into_iter().map(str::to_owned))
            .collect::<Vec<_>>()
    };
    let (of_patterns, of_templates) = (pieces(&PATTERN_MEANINGS), pieces(&TEMPLATE_MEANINGS));
    let mut random = fastrand::Rng::with_seed(16);
    for _ in 0..1500 {
        let mut mix = |pieces: &[String]| -> String {
            let count = random.usize(0..4);
            (0..count)
                .map(|_| &*pieces[random.usize(..pieces.len())])
                .collect()
        };
        let (pattern, template) = (mix(&of_patterns), mix(&of_templates));
        let flavor = Flavor::ALL[random.usize(..Flavor::ALL.len())];
        for advice in all(flavor, &pattern, &template) {
            assert!(!advice.line("use").contains(char::is_control), "{advice:?}");
            for other in advice.flavors {
                let reading = super::Reading::new(&pattern, &template, other);
                assert!(
                    other != flavor && reading.error.is_none(),
                    "{pattern} {template}"
                );
            }
        }
    }
}
