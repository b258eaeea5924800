//! The hints on another tool's syntax, and the key that applies them.

use super::Session;

#[test]
fn one_key_makes_a_pasted_search_work_however_fast_it_comes() {
    let cases = [
        ("ab", r"<ctrl+r>a\zsb<tab>x", "switches to vim", "ax"),
        (
            "up upon",
            r"<ctrl+r>\<up\><tab>x",
            "switches to vim",
            "x upon",
        ),
        (
            "a12",
            "<ctrl+r>[0-9]+<tab>(&)",
            "rewrites the template",
            "a(12)",
        ),
        (
            "a,b\nc,d",
            "<ctrl+r>,[^,]*<tab>",
            "took a line break",
            "a\nc",
        ),
        (
            "total(1)",
            "<ctrl+r>total(<tab>sum(",
            "Alt+H literal text",
            "sum(1)",
        ),
        ("Cat cat", r"<ctrl+f>:%s/c\(a\)t/\1/gi", "splits", "a a"),
    ];
    for (text, script, shown, expected) in cases {
        let mut slow = Session::with(&[("a.txt", text)]);
        slow.keys(script).see(shown).keys("<alt+h>").keys("<alt+a>");
        assert_eq!(slow.text(), expected, "{script}");

        let mut fast = Session::with(&[("a.txt", text)]);
        fast.burst(script).keys("<alt+h><alt+a>");
        assert_eq!(fast.text(), expected, "{script}");
    }
}

#[test]
fn a_rewrite_can_be_undone() {
    let mut session = Session::with(&[("a.txt", "12")]);
    session.keys("<ctrl+r>[0-9]+<tab>(&)<alt+h>").see("($0)");
    session.keys("<ctrl+z><alt+a>");
    assert_eq!(session.text(), "(&)");
}

#[test]
fn an_error_leaves_the_toggles_in_sight() {
    let mut session = Session::with(&[("a.txt", "total(1)")]);
    session.resize(40, 10).keys("<ctrl+r>total(");
    session.see("lacks its").see("[x] regex").see("Alt+H");
    session.keys("<alt+h>").see("[ ] regex").see("1 of 1");
}

#[test]
fn a_doubtful_spelling_that_finds_something_gets_no_hint() {
    let mut session = Session::with(&[("a.txt", "a|b")]);
    session.keys(r"<ctrl+f>a\|b").see("1 of 1");
    assert!(!session.screen().contains("sed"));
    session.keys("c").see("switches to sed");
}

#[test]
fn a_line_break_is_noticed_far_from_the_screen() {
    let text = format!("{}x \n y", "x y\n".repeat(100));
    let mut session = Session::with(&[("a.txt", &text)]);
    session.keys(r"<ctrl+f>x\s+y").see("took a line break");
}

#[test]
fn project_search_has_the_same_hints() {
    let mut session = Session::with(&[("a.txt", "cat\n"), ("b.txt", "dog \n.")]);
    session.keys(r"<ctrl+t>cat\|dog").see("switches to sed");
    session.keys("<alt+h>").see("2 matches in 2 files");

    let mut session = Session::with(&[("a.txt", "cat\n"), ("b.txt", "dog \n.")]);
    session.keys(r"<ctrl+t>dog\s+").see("took a line break");
}

#[test]
fn a_setting_turns_the_hints_off() {
    let settings = ("config/config.toml", "search_hints = false");
    let mut session = Session::with(&[("a.txt", "ab"), settings]);
    session.keys(r"<ctrl+f>a\zsb").see("No matches");
    assert!(!session.screen().contains("vim"));
}
