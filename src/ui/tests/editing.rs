use super::{Session, check};
use crate::editor::{Input, Request};

#[test]
fn the_cursor_moves_by_grapheme_word_and_line() {
    check(
        "a.txt",
        &[
            ("|👩‍👩‍👧e\u{301}x", "<right><right>", "👩‍👩‍👧e\u{301}|x"),
            ("a|\r\nb", "<right>", "a\r\n|b"),
            ("|one two", "<ctrl+right><ctrl+shift+right>", "one‹ two|"),
            ("a‹bc|d", "<left>", "a|bcd"),
            ("  ab|", "<home>", "  |ab"),
            ("  ab|", "<home><home>", "|  ab"),
            ("abcd|\nx\n漢字漢", "<down><down>", "abcd\nx\n漢字|漢"),
            ("\t|a\n12345", "<down>", "\ta\n1234|5"),
            ("a|b\ncd", "<shift+down>", "a‹b\nc|d"),
            ("a|b", "<down>", "ab|"),
            ("a\nb|\nc", "<ctrl+shift+home>", "|a\nb‹\nc"),
            ("|a\nb\ncé!", "<ctrl+g>3:3<enter>", "a\nb\ncé|!"),
            ("a|\nb\nc", "<ctrl+end><alt+left>", "a|\nb\nc"),
            ("a|\nb\nc", "<ctrl+end><alt+left><alt+right>", "a\nb\nc|"),
            ("|(a (b) c) d", "<ctrl+]>", "(a (b) c|) d"),
            ("|abc", "<:set-mark><right><right>", "‹ab|c"),
        ],
    );
}

#[test]
fn typing_and_deleting() {
    check(
        "a.txt",
        &[
            ("a‹b|c", "X", "aX|c"),
            ("a👩‍👩‍👧|", "<backspace>", "a|"),
            ("ab|", "<ctrl+h>", "a|"),
            ("a|\r\nb", "<delete>", "a|b"),
            ("a|\r\n", "<enter>b", "a\r\nb|\r\n"),
            ("  a|", "<enter>b", "  a\n  b|"),
            ("  a|", "<enter><enter>", "  a\n\n  |"),
            ("one two|", "<alt+backspace>", "one |"),
            ("|one two", "<ctrl+delete>", "| two"),
            ("a|", "<tab>", "a   |"),
            ("|", "<tab><tab><backspace>", "    |"),
            ("stra|ße x", "<:upper-case>", "STRA|SSE x"),
            ("‹don't STOP|", "<:title-case>", "‹Don't Stop|"),
            ("‹AB|", "<:lower-case>", "‹ab|"),
        ],
    );
}

#[test]
fn undo_takes_back_a_word_at_a_time() {
    check(
        "a.txt",
        &[
            ("|", "one two<ctrl+z>", "one |"),
            ("|", "one two<ctrl+z><ctrl+z>", "|"),
            ("|", "one two<ctrl+z><ctrl+z><ctrl+y>", "one |"),
            ("|", "ab<left>c<ctrl+z>", "a|b"),
            ("abc|", "<backspace><backspace><ctrl+z>", "abc|"),
            ("‹ab|", "x<ctrl+z>", "‹ab|"),
        ],
    );
}

#[test]
fn cut_copy_and_paste() {
    check(
        "a.txt",
        &[
            ("‹ab|c", "<ctrl+x><end><ctrl+v>", "cab|"),
            ("a|b\ncd\n", "<ctrl+c><down><ctrl+v>", "ab\nab\nc|d\n"),
            ("|a\nb\nc\n", "<ctrl+x><ctrl+x><down><ctrl+v>", "c\na\nb\n|"),
            ("‹a| ‹b|", "<ctrl+c><right><ctrl+v>", "aa| bb|"),
            (
                "a|b\nc",
                "<:cut-to-line-end><:cut-to-line-end><end><ctrl+v>",
                "acb\n|",
            ),
            ("‹a\r\nb\nc\r\n|", "<ctrl+x><ctrl+v>", "a\r\nb\nc\r\n|"),
        ],
    );
}

#[test]
fn a_paste_takes_the_buffers_line_ending_and_is_not_indented() {
    let mut session = Session::on("a.c", "‹x|\r\n");
    session.input(Input::Paste("{\r  a\r\n}\n".into()));
    assert_eq!(session.text(), "{\r\n  a\r\n}\r\n\r\n");
}

#[test]
fn a_copy_is_passed_to_the_system() {
    let requests = Session::on("a.txt", "‹x|")
        .keys("<ctrl+c>")
        .editor
        .take_requests();
    assert_eq!(requests, [Request::Copy("x".into())]);
}

#[test]
fn paste_prefers_what_another_program_has_copied_since() {
    let mut session = Session::on("a.txt", "|");
    session
        .editor
        .connect_clipboard(Some(std::sync::Arc::new(|| Some("outside".into()))));
    assert_eq!(session.keys("<ctrl+v>!").text(), "outside!");
}

#[test]
fn commands_on_lines() {
    check(
        "a.txt",
        &[
            ("a|b\nc", "<ctrl+u>", "ab\na|b\nc"),
            ("a\nb|\nc", "<ctrl+k>", "a\n|c"),
            ("a\nb|", "<ctrl+k>", "a|"),
            ("a\r\nb|\nc\r\n", "<alt+up>", "b|\r\na\nc\r\n"),
            ("‹a\nb\n|c\nd", "<alt+down>", "c\n‹a\nb\n|d"),
            ("a|\nb", "<alt+up>", "a|\nb"),
            ("|a\n   b\nc", "<alt+j>", "|a b\nc"),
            ("|c\r\na\r\nb\r\n", "<:sort-lines>", "|a\r\nb\r\nc\r\n"),
            ("‹a\nb\n|c", "<:sort-lines-descending>", "‹b\na\n|c"),
            ("‹a\n\nb|", "<tab>", "‹    a\n\n    b|"),
            ("‹a\n\nb|", "<tab><shift+tab>", "‹a\n\nb|"),
            ("a|\nb\nc", "<ctrl+l><ctrl+l>", "‹a\nb\n|c"),
        ],
    );
}

#[test]
fn the_language_decides_comments_indentation_and_snippets() {
    check(
        "a.rs",
        &[
            ("‹  a\n\n    b|", "<ctrl+/>", "‹  // a\n\n  //   b|"),
            ("‹  // a\n  //b|", "<ctrl+/>", "‹  a\n  b|"),
            ("fn f() {|}", "<enter>", "fn f() {\n    |\n}"),
            ("fn f() {|", "<enter>x;<enter>}", "fn f() {\n    x;\n}|"),
            (
                "|fn f() {\nif x {\ny\n}\n}",
                "<:reindent>",
                "|fn f() {\n    if x {\n        y\n    }\n}",
            ),
            ("|(\")\") x", "<:show-scopes><ctrl+]>", "(\")\"|) x"),
        ],
    );
    check(
        "a.css",
        &[
            ("|a {}", "<ctrl+/>", "|/* a {} */"),
            ("|/* a {} */", "<ctrl+/>", "|a {}"),
        ],
    );
}

#[test]
fn a_snippet_mirrors_and_transforms_as_it_is_typed() {
    let language = "scopeName = 'source.toy'\nfiles = '\\.toy$'\n\
        [[snippets]]\ntrigger = 'get'\ndescription = ''\nbody = '${1/./\\U$0/} ${1:name}(${2:x}) $TM_FILENAME$0'\n";
    let mut session = Session::with(&[("a.toy", ""), ("config/languages/toy.toml", language)]);
    assert_eq!(session.keys("get<tab>").marked(), "Name ‹name|(x) a.toy");
    assert_eq!(session.keys("id").marked(), "Id id|(x) a.toy");
    assert_eq!(session.keys("<tab>y<tab>").marked(), "Id id(y) a.toy|");
    assert_eq!(
        session
            .keys("<ctrl+a><enter><ctrl+alt+up>get<tab>")
            .marked(),
        "Name ‹name|(x) a.toy\nName ‹name|(x) a.toy"
    );
}

#[test]
fn every_cursor_is_edited() {
    check(
        "a.txt",
        &[
            (
                "a|b\ncd\nef",
                "<ctrl+alt+down><ctrl+alt+down>-",
                "a-|b\nc-|d\ne-|f",
            ),
            ("|ab abc ab", "<ctrl+d><ctrl+d>X", "X| abc X|"),
            ("‹ab| abc ab", "<ctrl+d>", "‹ab| ‹ab|c ab"),
            (
                "a|bc\nx\ndef",
                "<alt+shift+down><alt+shift+down><alt+shift+right>",
                "a‹b|c\nx|\nd‹e|f",
            ),
            ("a|b|", "<backspace><backspace>", "|"),
            ("a|\nb|\nc", "<ctrl+u>", "a\na|\nb\nb|\nc"),
            ("‹a\nb|", "<:split-into-lines>;", "a;|\nb;|"),
            ("a| b|", "<enter>", "a\n|b\n|"),
            ("a| b|", "<esc>", "a b|"),
        ],
    );
}

#[cfg(unix)]
#[test]
fn a_filter_replaces_the_selection_or_changes_nothing() {
    check(
        "a.txt",
        &[
            ("x ‹ab| y", "<:filter>tr a-z A-Z<enter>", "x ‹AB| y"),
            ("|b\r\na\r\n", "<:filter>sort<enter>", "|a\r\nb\r\n"),
            ("‹$(echo no)|", "<:filter>cat<enter>", "‹$(echo no)|"),
        ],
    );
    let mut session = Session::on("a.txt", "‹ab|");
    session
        .keys("<:filter>echo junk; echo broken >&2; exit 3<enter>")
        .see("Nothing changed: broken");
    session
        .burst("<:filter>sleep 600<enter>")
        .input(Input::Key("esc".parse().unwrap()))
        .see("Filtering cancelled");
    assert_eq!(session.text(), "ab");
}

#[test]
fn a_read_only_buffer_refuses_edits() {
    let mut session = Session::on("a.txt", "|a");
    assert_eq!(
        session
            .keys("<:toggle-read-only>x<ctrl+k><ctrl+r>a<tab>b<alt+a>")
            .see("is read-only")
            .text(),
        "a"
    );
}
