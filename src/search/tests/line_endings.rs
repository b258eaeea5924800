//! What a pattern sees of a file's line endings and accents, and what its template writes.

use lariat_engine::Flavor;

use super::*;
use crate::text::LineEnding;

/// Replaces every match in a file of these bytes, and returns the new bytes.
fn replace_in_file(finder: &Finder, file: &str) -> String {
    let decoded = decode(file.as_bytes(), None);
    let subject = Subject {
        text: Text::from(&*decoded.text),
        ..subject(file)
    };
    let whole = Regions::whole(&subject.text);
    let change = finder
        .replace(&subject, &whole, &Progress::default())
        .unwrap()
        .change;
    let text = subject.text.apply(&change).to_string();
    if subject.ending != LineEnding::Cr {
        return text;
    }
    let swapped = |c| lariat_engine::LineBreak::Swapped.in_text(c);
    text.chars().map(swapped).collect()
}

#[track_caller]
fn check(cases: &[(&str, &str, &str, &str)]) {
    for (pattern, template, file, expected) in cases {
        let result = replace_in_file(&finder(pattern, template), file);
        assert_eq!(result, *expected, "{pattern} to {template} in {file:?}");
    }
}

#[test]
fn a_pattern_that_tells_cr_from_lf_sees_both_and_writes_them_as_they_are() {
    check(&[
        (r",[^\r]*", "", "a,b\r\nc,d\r\n", "a\r\nc\r\n"),
        (r",[^\x0d]*", "", "a,b\r\nc,d\r\n", "a\r\nc\r\n"),
        (r"\015", "", "a\r\nb\n", "a\nb\n"),
        (r";|\r\n", ",", "a;b\r\nc\r\n", "a,b,c,"),
        (r"\r\n", r"\n", "a\r\nb\r\n", "a\nb\n"),
        (r"\r\n?", r"\n", "a\r\nb\rc\r\n", "a\nb\nc\n"),
        (r"(?<!\r)\n", r"\r\n", "a\r\nb\nc\r\n", "a\r\nb\r\nc\r\n"),
        (r"(a\r\nb)", r"<$1>\n", "a\r\nb\r\n", "<a\r\nb>\n\r\n"),
        (r"(\r\n)|(\n)", "(?1:D:U)", "a\r\nb\n", "aDbU"),
    ]);
}

#[test]
fn dots_and_anchors_still_take_a_crlf_for_one_line_break() {
    check(&[
        (r"\r$", "", "a\r\nb\rc\r\n", "a\nb\rc\n"),
        (r"[ \r]+$", "", "a \r\nb\r\n", "a\nb\n"),
        (r"$|x\r", ";", "a\r\nb\n", "a;\r\nb;\n"),
        (r" +$|x\r", "", "a \r\nb\r\n", "a\r\nb\r\n"),
        (r"^|x\r", ">", "a\r\nb\r\n", ">a\r\n>b\r\n"),
        (r"(.*)\r\n", "[$1]", "a\rb\r\nc\r\n", "[a\rb][c]"),
        (r"b.*|x\r", "", "abc\r\n", "a\r\n"),
        (r"(?s)a.b\r", "", "a\r\nb\r\n", "\n"),
        (r"b\Z|x\r", "", "b\r\nb\r\n", "b\r\n\r\n"),
    ]);
}

#[test]
fn a_pattern_that_takes_any_ending_sees_each_as_one_line_feed() {
    for line_break in [
        r"\r?\n",
        r"\r*\n",
        r"(\r)?\n",
        r"\r\n|\n",
        r"(\r\n|\n|\r)",
        r"\r\n?|\n",
        r"\r|\n",
        r"[\r\n]+",
        r"\R",
        r"\s",
        r"\v",
    ] {
        check(&[(line_break, r";\n", "a\r\nb\r\n", "a;\r\nb;\r\n")]);
    }
    check(&[
        (r",[^\n]*", "", "a,b\r\n", "a\r\n"),
        (r",[^\r\n]*", "", "a,b\r\n", "a\r\n"),
        (r"a(?=\r?\n)", r"\n", "a\r\n", "\r\n\r\n"),
    ]);
}

#[test]
fn in_a_cr_file_the_cr_is_the_line_break() {
    check(&[
        (r",[^\r]*", "", "a,b\rc,d\r", "a\rc\r"),
        (r"\r", r"\n", "a\rb\r", "a\nb\n"),
        (r"^(.+)\r", r"$1\r\n", "a\rb\r", "a\r\nb\r\n"),
        (r"a\rb", "<$0>", "a\rb\r", "<a\rb>\r"),
        (
            r"\r\r",
            r"\r",
            "aaaaaaaaaaaaaaaaaaaa\r\rb\r",
            "aaaaaaaaaaaaaaaaaaaa\rb\r",
        ),
        (r"\r\n", "", "a\rb\r", "a\rb\r"),
    ]);
}

#[test]
fn a_literal_cr_is_seen_too() {
    let literal = |pattern, template| {
        let query = Query {
            literal: true,
            ..query(pattern)
        };
        query.compile().unwrap().with_template(template).unwrap()
    };
    assert_eq!(
        replace_in_file(&literal("a\r\n", "\n"), "a\r\nb\r\n"),
        "\nb\r\n"
    );
    assert_eq!(replace_in_file(&literal("\r", "\n"), "a\rb\r"), "a\nb\n");
    assert_eq!(
        replace_in_file(&literal(r"\r", "\n"), "a\\r\r\n"),
        "a\r\n\r\n"
    );
}

#[test]
fn in_bbedit_a_return_is_the_line_break() {
    let query = Query {
        flavor: Flavor::BBEdit,
        ..query(r",[^\r]*\r")
    };
    let finder = query.compile().unwrap().with_template(r";\r").unwrap();
    assert_eq!(replace_in_file(&finder, "a,b\r\nc\r\n"), "a;\r\nc\r\n");
}

#[test]
fn normalizing_keeps_the_bytes_of_groups_and_line_endings() {
    let query = Query {
        normalize: true,
        ..query(r"(é)\n")
    };
    let finder = query.compile().unwrap().with_template(r"<$1>\n").unwrap();
    let file = "a\u{300}e\u{301}\r\né\r\n";
    assert_eq!(
        replace_in_file(&finder, file),
        "a\u{300}<e\u{301}>\r\n<é>\r\n"
    );
    assert!(!finder.may_miss_equivalents(file));
    assert!(super::finder("é", "").may_miss_equivalents(file));
}
