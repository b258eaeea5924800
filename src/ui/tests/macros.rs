//! Macros, filling paragraphs, adding to numbers, and columns in the clipboard.

use super::{Session, check};
use crate::editor::Input;

const RECORD: &str = "<:record-macro>";

fn recorded(marked: &str, keys: &str) -> Session {
    let mut session = Session::on("a.txt", marked);
    session.keys(&format!("{RECORD}{keys}{RECORD}"));
    session
}

#[test]
fn a_macro_plays_once_some_times_or_until_it_fails() {
    for (text, keys, play, after) in [
        ("|a\nb\nc\n", "<end>;<down>", "<:play-macro>", "a;\nb;\nc\n"),
        ("|a", "x", "<:play-macro-times>3<enter>", "xxxxa"),
        (
            "|a\nb\nc\n",
            "<home>- <down>",
            "<:play-macro-to-end>",
            "- a\n- b\n- c\n",
        ),
        (
            "|a\nb\nc",
            "<end>;<down>",
            "<:play-macro-to-end>",
            "a;\nb;\nc;",
        ),
        (
            "|a=1 b=2 c=3",
            "<ctrl+f>=<enter><right>+",
            "<:play-macro-to-end>",
            "a=+1 b=+2 c=+3",
        ),
        ("|a", "<end>", "<:play-macro-to-end>", "a"),
        (
            "|a\nb\nc\n",
            "<ctrl+u>",
            "<:play-macro-on-lines>",
            "a\na\na\na\nb\nb\nc\nc\n",
        ),
        (
            "|x\na\nb\nc\n",
            "<:join-lines>",
            "<:play-macro-on-lines>",
            "x a b\nc\n",
        ),
        (
            "|- a1 b22",
            "<right>!",
            "<ctrl+f>\\d+<:play-macro-on-matches>",
            "-! a1! b22!",
        ),
    ] {
        let mut session = recorded(text, keys);
        let before = session.text();
        assert_eq!(session.keys(play).text(), after, "{keys} {play}");
        assert_eq!(
            session.keys("<esc>").editor.focus(),
            crate::editor::Focus::Buffer
        );
        if before != after {
            assert_eq!(session.keys("<ctrl+z>").text(), before, "{keys} {play}");
        }
    }
}

#[test]
fn a_failing_step_ends_only_its_own_line() {
    let mut session = recorded("|x\na\nb\n", "<:move-lines-up>!");
    session
        .keys("<ctrl+z><:play-macro-on-lines>")
        .see("Played on 3 lines; a step failed on 1");
}

#[test]
fn esc_stops_a_runaway() {
    let mut session = recorded("|", "x");
    session.run("play-macro-to-end").see("Playing…  Esc stops");
    session
        .input(Input::Key("esc".parse().unwrap()))
        .see("Playing cancelled");
    assert_eq!(session.keys("<ctrl+z>").text(), "x");
}

#[test]
fn a_saved_macro_is_readable_actions_and_can_be_bound_to_a_key() {
    let saved = include_str!("../../../tests/fixtures/macro-1.toml");
    let mut session = Session::on("a.txt", "|a");
    session.keys("<ctrl+p>record-macro<enter><end> ok<ctrl+p>duplicate-lines<enter><ctrl+p>record-macro<enter>");
    session
        .keys("<:save-macro>twice<enter>")
        .see("play-macro twice");
    let path = session.home.path().join("config/macros/twice.toml");
    assert_eq!(std::fs::read_to_string(path).unwrap(), saved);
    session.keys("<:save-macro>twice<enter>").see("Replace it?");

    let mut session = Session::with(&[
        ("a.txt", "b"),
        ("config/macros/twice.toml", saved),
        (
            "config/macros/bad.toml",
            "actions = [\n'insert-text x',\n'dwon']",
        ),
        (
            "config/macros/deep.toml",
            "actions = ['play-macro deep', 'down']",
        ),
        (
            "config/config.toml",
            "[keys.editor]\nf5 = 'play-macro twice'\nf6 = 'play-macro bad'\nf7 = 'play-macro twic'\nf8 = 'play-macro deep'\nf9 = 'play-macro ../config'",
        ),
    ]);
    assert_eq!(session.keys("<f5>").text(), "b ok\nb ok");
    session
        .keys("<f6>")
        .see("Not played: macros/bad.toml:3: unknown command \"dwon\"");
    session.keys("<f7>").see("did you mean \"twice\"?");
    session.keys("<f8>").see("macros inside each other");
    session.keys("<f9>").see("A macro's name has only");
    assert_eq!(
        session
            .keys("<:load-macro>twice<enter><:play-macro>")
            .text(),
        "b ok\nb ok ok\nb ok ok"
    );
}

#[test]
fn a_paragraph_is_filled_with_the_cursor_kept_at_its_word() {
    let long = "word ".repeat(20);
    let mut session = Session::on(
        "a.rs",
        &format!("fn f() {{}}\n// {long}\n// |last\nfn g() {{}}\n"),
    );
    let filled = format!(
        "fn f() {{}}\n// {}\n// {}|last\nfn g() {{}}\n",
        "word ".repeat(15).trim_end(),
        "word ".repeat(5)
    );
    assert_eq!(session.keys("<:fill-paragraph>").marked(), filled);
    check(
        "a.md",
        &[(
            "‹- a\n  b\n- c\n\n> d\n> e|\n",
            "<:fill-paragraph>",
            "‹- a b\n- c\n\n> d e|\n",
        )],
    );
}

#[test]
fn numbers_are_changed_at_each_cursor() {
    check(
        "a.txt",
        &[
            ("|x = 9", "<:increment>", "x = 10|"),
            ("a09| 1", "<:increment><:increment>", "a11| 1"),
            ("|0 |0xff", "<:decrement>", "-1| 0xfe|"),
            ("|none", "<:increment>", "|none"),
        ],
    );
}

#[test]
fn a_copied_column_is_pasted_as_a_column() {
    let cut = "<alt+shift+down><alt+shift+right><ctrl+x><esc>";
    for (text, keys, after) in [
        ("|ab\ncd\n", "<ctrl+home><end><ctrl+v>", "ba\ndc|\n"),
        ("|ab\ncd\nlong", "<ctrl+end><ctrl+v>", "b\nd\nlonga\n    c|"),
        ("|ab\ncd\n", "<ctrl+end><ctrl+v>", "b\nd\na\nc|\n"),
    ] {
        check("a.txt", &[(text, &format!("{cut}{keys}"), after)]);
    }
}
