//! What helps with writing a pattern: the explanation's panel, the cheat sheet and the step debugger.

use super::Session;

fn pattern(session: &Session) -> String {
    session.editor.search().form().pattern().value()
}

#[test]
fn the_panel_takes_only_the_rows_that_it_needs() {
    let mut session = Session::on("a.txt", "|ab");
    let mut rows_after = |script| session.keys(script).editor.screen().explanation.height;
    assert_eq!(rows_after("<ctrl+f><f2>a"), 2);
    assert_eq!(rows_after(r"\d\s"), 4);
    assert_eq!(rows_after(&r"\d".repeat(30)), 12);
}

#[test]
fn the_panel_keeps_its_size_while_the_pattern_is_half_typed() {
    let mut session = Session::on("a.txt", "|ab");
    let before = session
        .keys(r"<ctrl+f><f2>a\d\s")
        .editor
        .screen()
        .explanation;
    assert_eq!(session.keys("(").editor.screen().explanation, before);
}

#[test]
fn the_panel_explains_the_template_while_that_has_the_focus() {
    let mut session = Session::on("a.txt", "|ab");
    session
        .keys(r"<ctrl+r><f2>(\w)<tab>")
        .see("the match is deleted");
    session.keys(r"\U$1").see("the text of group 1");
    session.keys("<shift+tab>").see("a word character");
}

#[test]
fn the_cheat_sheet_inserts_a_construct_of_the_flavor() {
    for (script, wanted) in [
        ("<ctrl+f>a<f1>a digit<enter>b", r"a\db"),
        ("<ctrl+f><f1>look behind: pre<enter>a", "(?<=a)"),
        ("<ctrl+f>ab<ctrl+a><f1>captures its<enter>c", "(abc)"),
        (
            "<ctrl+f><alt+v>vim<enter>a<f1>one or more times<enter>",
            r"a\+",
        ),
    ] {
        assert_eq!(
            pattern(Session::on("a.txt", "|").keys(script)),
            wanted,
            "{script}"
        );
    }
}

#[test]
fn in_the_template_the_cheat_sheet_is_that_of_templates() {
    let mut session = Session::on("a.txt", "|ab");
    session.keys("<ctrl+r>(a)<tab><f1>").see("pcre templates");
    assert_eq!(session.keys("upper case<enter><alt+a>").text(), "Ab");
}

#[test]
fn the_reference_is_one_key_beyond_the_cheat_sheet() {
    Session::on("a.txt", "|")
        .keys("<ctrl+f><f1><f1>")
        .see("In most flavors");
}

#[test]
fn the_debugger_marks_the_pattern_and_the_text_together() {
    let mut session = Session::on("a.txt", "|x 123");
    session.keys(r"<ctrl+f>\d+3<f12>").see("Attempt at 1:3");
    let screen = session.screen();
    let rows: Vec<String> = screen
        .lines()
        .skip(1)
        .take(8)
        .map(|row| row.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(
        rows[..7],
        [
            r"▸1 ‹\d›+3 ‹1›23 matches",
            r"2 ‹\d›+3 1‹2›3 matches",
            r"3 ‹\d›+3 12‹3› matches",
            r"4 ‹\d›+3 123‹› fails",
            r"5 \d+‹3› 123‹› fails",
            r"6 ↩ \d+‹3› 12‹3› matches",
            "Matches ‹123›",
        ]
    );
}

#[test]
fn the_debugger_steps_both_ways_and_leaves_the_form_as_it_was() {
    let mut session = Session::on("a.txt", "|123");
    session
        .keys(r"<ctrl+f>\d+3<f12><right><down><down><left>")
        .see("▸3");
    assert_eq!(pattern(session.keys("x<backspace><esc>")), r"\d+3");
}

#[test]
fn with_no_match_the_attempt_is_at_the_cursor_and_can_be_moved() {
    let mut session = Session::on("a.txt", "a|bc");
    session
        .keys("<ctrl+f>cd<f12>")
        .see("Attempt at 1:2")
        .see("No match starts here");
    session.keys("<tab>").see("Attempt at 1:3");
    session
        .keys("<shift+tab><shift+tab><shift+tab>")
        .see("Attempt at 1:1");
}

#[test]
fn the_debugger_cuts_a_runaway_attempt_short() {
    let mut session = Session::with(&[("a.txt", &"a".repeat(50))]);
    session
        .keys("<ctrl+f>(a+)+b<f12><ctrl+end>")
        .see("300 steps")
        .see("Later steps are not shown");
}
