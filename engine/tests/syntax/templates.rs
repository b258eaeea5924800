//! The template languages. The examples in the manual are checked too, in `docs`.

use std::time::{Duration, Instant};

use lariat_engine::Flavor::*;
use lariat_engine::{Cancel, SearchError, Template, TokenKind};

use crate::{regex, replace};

#[test]
fn templates_expand_by_their_flavor() {
    // The groups are `hé`, `YOU` and an unset one.
    for (flavor, template, expected) in [
        (Pcre, r"$2\1$&$$\g<2>$10", "YOUhéhé YOU$YOUhé0"),
        (Pcre, r"\L\u$2 \u\L$2\E \U$3\l$2$1", "You You yOUHÉ"),
        (Pcre, r"(?3:a:(?1:\U:b))c", "C"),
        (Pcre, r"(?1:a\:\):b)(?1:$2", "a:)(?1:YOU"),
        (Pcre, r"${3:-${1:+[$2]}}${3:?a:b:c}", "[YOU]b:c"),
        (Pcre, r"${0/(\w)(?=\w)/\U$1$2/g}x", "HYOUé YYOUOYOUUx"),
        (Pcre, r"${0/${2}$/!/}", "hé !"),
        (Pcre, r"${1:/asciify/upcase}", "HE"),
        (TextMate, r"\1$&$12${nope:-?}\x41\x{e9}\q", r"\1$&?Aé\q"),
        (BBEdit, r"&\r\02\&\U\1\E$1\29", "hé YOU\nYOU&HÉ$1"),
        (NEdit, r"\U\1 \L&\u\3x\Ua\E\0\x41\", r"HÉ hé youxaE0A\"),
        (Are, r"\2\&\0\n\\\9", r"YOU&hé YOU\n\"),
        (Java, r"$20\$\n$3", "YOU0$n"),
    ] {
        assert_eq!(
            replace(flavor, "(..) (...)(!)?", template, "hé YOU").as_deref(),
            Ok(expected),
            "{flavor} `{template}`"
        );
    }
}

#[test]
fn each_transform_does_what_textmates_does() {
    for (transform, text, expected) in [
        ("titlecase", "war and peace", "War and Peace"),
        ("urlencode", "a b/é~", "a%20b%2F%C3%A9~"),
        ("shellescape", "plain.txt", "plain.txt"),
        ("shellescape", "it's a $x", r"it\''s a $x'"),
        (
            "number",
            "1234567.8912 and 123 or 1000.",
            "1,234,567.8912 and 123 or 1,000.",
        ),
        ("duration", "61.6", "1 minute, 2 seconds"),
        ("duration", "90061", "1 day, 1 hour, 1 minute"),
        ("duration", "soon", "soon"),
        ("relative", "9999-01-01", "in the future"),
        ("relative", "soon", "soon"),
        ("dirname", "/usr//lib/", "/usr"),
        ("dirname", "/usr", "/"),
        ("dirname", "name", "."),
        ("basename", "/usr/lib/", "lib"),
        ("basename", "//", "/"),
        ("basename/dirname/upcase", "/a/b/c", "B"),
    ] {
        let template = format!("${{0:/{transform}}}");
        assert_eq!(
            replace(TextMate, ".+", &template, text).unwrap(),
            expected,
            "{transform}"
        );
    }
}

#[test]
fn case_changes_follow_unicode() {
    for (template, text, expected) in [
        (r"\U$0", "straße", "STRASSE"),
        (r"\u\L$0", "ΩΣ", "Ως"),
        (
            "${0:/capitalize}",
            "A TALE OF TWO\nit's from the well-to-do",
            "A TALE OF TWO\nIt's from the Well-to-do",
        ),
        ("${0:/capitalize}", "WHERE THE WIND IS", "Where the Wind Is"),
        (
            "${0:/asciify}",
            "Œuvre “e\u{301}ﬁ” й 한",
            "OEuvre \"efi\" й 한",
        ),
    ] {
        assert_eq!(replace(Pcre, "(?s).+", template, text).unwrap(), expected);
    }
}

#[test]
fn text_put_into_an_inner_pattern_stays_text() {
    assert_eq!(
        replace(Pcre, r"(\S+) (\S+)", "${1/${2}/-/g}", "a.(b.( .(").unwrap(),
        "a-b-"
    );
}

#[test]
fn an_inner_search_is_cancelled_with_the_outer_one() {
    let regex = regex(Pcre, "a+");
    let cancel = Cancel::new();
    let template = Template::new("${0/a/b/}", &regex).unwrap();
    let mut searcher = regex.searcher("aaa").cancel_on(cancel.clone());
    searcher.next_match().unwrap();
    let captures = searcher.captures().unwrap();
    cancel.cancel();
    assert_eq!(
        template.expand(&captures, &mut String::new()),
        Err(SearchError::Cancelled)
    );
}

#[test]
fn an_endless_search_inside_a_template_stops_at_the_deadline() {
    let regex = regex(TextMate, ".+");
    let text = "a".repeat(40);
    let template = Template::new(r"${0/.\g<0>\g<0>b||||||||//}", &regex).unwrap();
    let cancel = Cancel::new().with_deadline(Instant::now() + Duration::from_millis(50));
    let mut searcher = regex.searcher(text.as_str()).cancel_on(cancel);
    let expanded = searcher
        .next_match()
        .and_then(|_| template.expand(&searcher.captures()?, &mut String::new()));
    assert_eq!(expanded, Err(SearchError::Cancelled));
}

#[test]
fn a_shared_name_gives_the_group_that_is_set() {
    assert_eq!(
        replace(TextMate, "(?<n>a)|(?<n>b)", "<${n}>", "ab").unwrap(),
        "<a><b>"
    );
}

#[test]
fn an_error_marks_its_place() {
    for (flavor, template, part) in [
        (Pcre, "x$2", "$2"),
        (Pcre, "(?1:${nope})", "${nope}"),
        (Pcre, "${1/a(/$5/}", "a("),
        (Pcre, "${1/(a)(b)/$2$3/}", "$3"),
        (Java, "a$x", "$"),
        (Java, r"a\", r"\"),
    ] {
        let error = replace(flavor, "(a)", template, "").unwrap_err();
        assert_eq!(&template[error.span()], part, "{error}");
    }
}

#[test]
fn a_template_knows_whether_it_needs_the_match() {
    let regex = regex(Pcre, "(a)");
    for (source, expected) in [
        (r"\Ua\n$$", false),
        ("$0", true),
        ("(?1:a)", true),
        ("${1:/upcase}", true),
    ] {
        assert_eq!(
            Template::new(source, &regex).unwrap().uses_groups(),
            expected,
            "{source}"
        );
    }
    assert_eq!(
        regex.replace_all("ab", &Template::literal("$1")).unwrap(),
        "$1b"
    );
}

#[test]
fn tokens_tell_the_parts_of_a_template() {
    use TokenKind::*;
    let source = r"a\n(?1:\U$2)(?1:$0";
    let template = Template::new(source, &regex(Pcre, "(a)(b)")).unwrap();
    let tokens: Vec<_> = template
        .tokens()
        .iter()
        .map(|token| (&source[token.span.clone()], token.kind))
        .collect();
    #[rustfmt::skip]
    assert_eq!(tokens, [
        ("a", Literal), (r"\n", Escape), ("(?1:", Group(1)), (r"\U", Operator), ("$2", Group(2)), (")", Group(1)),
        ("(?1:", Literal), ("$0", Group(0)),
    ]);
}
