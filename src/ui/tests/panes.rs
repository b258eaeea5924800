//! Splits, wrapping, scrolling, folds and the mouse.

use crossterm::event::{KeyModifiers, MouseButton, MouseEventKind};
use ratatui::layout::Position;

use super::Session;

const NESTED: &str = "def one():\n    if x:\n        inner\n    outer\ndef two():\n    other\n";

#[test]
fn two_panes_on_one_buffer_keep_their_own_cursors() {
    let mut session = Session::on("a.txt", "a\nb|");
    session.keys(r"<ctrl+\><ctrl+home>new<enter>");
    assert_eq!(session.screen().matches("new").count(), 2);
    assert_eq!(session.keys("<f6>").marked(), "new\na\nb|");
    assert_eq!(
        session
            .keys("<:split-down><:close-pane><:close-pane>")
            .marked(),
        "new\n|a\nb"
    );
}

#[test]
fn wrapped_lines_are_moved_through_by_row() {
    let mut session = Session::on("a.txt", "al|pha beta gamma delta epsilon\nz");
    session.resize(20, 10).keys("<alt+z>").keys("<down>");
    assert_eq!(session.marked(), "alpha beta ga|mma delta epsilon\nz");
    assert_eq!(session.cursor, Some(session.find("mma")));
}

#[test]
fn previews_wrap_with_the_text_around_them() {
    let mut session = Session::on("a.txt", "|one fox jumps over two dogs");
    session
        .resize(22, 12)
        .keys("<alt+z><ctrl+r>fox<tab>elephant")
        .see("  1  one foxelephant\n     jumps over two\n     dogs\n");
}

#[test]
fn a_long_line_scrolls_sideways_to_the_cursor() {
    for wrap in ["", "<alt+z>"] {
        let mut session =
            Session::with(&[("a.txt", &format!("start{}end", "漢\tx ".repeat(20_000)))]);
        session.keys(wrap).keys("<end>!<left>");
        assert_eq!(session.cursor, Some(session.find("!")));
        session.keys("<home>");
        assert_eq!(session.cursor, Some(session.find("start")));
    }
}

#[test]
fn paging_moves_the_cursor_with_the_screen() {
    let mut session = Session::with(&[("a.txt", &"x\n".repeat(100))]);
    session
        .keys("<pagedown>")
        .keys("<pagedown>")
        .see("Ln 43,")
        .keys("<pageup>")
        .see("Ln 22,");
}

fn with_inner_fold_closed() -> Session {
    let mut session = Session::with(&[("a.py", NESTED)]);
    session.keys("<down><down><f7>").see("if x:  … 1 line");
    session
}

fn with_all_folded() -> Session {
    let mut session = Session::with(&[("a.py", NESTED)]);
    session
        .keys("<:fold-all>")
        .see("one():  … 3 lines")
        .see("two():  … 1 line");
    session
}

#[test]
fn a_closed_fold_hides_its_lines_and_the_cursor_steps_over_them() {
    let mut session = with_inner_fold_closed();
    assert!(!session.screen().contains("inner"));
    assert!(
        session
            .keys("<home><home><down>")
            .marked()
            .contains("|    outer")
    );
}

#[test]
fn a_closed_fold_follows_edits_above_it() {
    with_inner_fold_closed()
        .keys("<ctrl+home># top<enter>")
        .see("if x:  … 1 line");
}

#[test]
fn a_search_opens_a_fold_until_it_is_cancelled() {
    let mut session = with_all_folded();
    session.keys("<ctrl+f>inner").see("    inner");
    session.keys("<esc>").see("one():  … 3 lines");
}

#[test]
fn a_jump_opens_only_the_fold_that_it_lands_in() {
    with_all_folded()
        .keys("<ctrl+g>3<enter>")
        .see("    inner")
        .see("two():  … 1 line");
}

#[test]
fn folding_to_a_level_leaves_the_outer_ones_open() {
    with_all_folded()
        .keys("<:fold-to-level>2<enter>")
        .see("if x:  … 1 line")
        .see("other");
}

#[test]
fn one_key_opens_every_fold() {
    with_all_folded().keys("<f9>").see("inner").see("other");
}

#[test]
fn only_the_matching_lines_stay_and_can_be_edited() {
    let mut session = Session::with(&[("a.txt", "aa\nbb\nhit\ncc\ndd\nhit\nee\n")]);
    let screen = session.keys("<ctrl+f>hit<f8><end>1<down>2").screen();
    assert!(
        ["aa", "bb", "cc", "dd", "ee"]
            .iter()
            .all(|line| !screen.contains(line)),
        "{screen}"
    );
    assert_eq!(session.text(), "aa\nbb\nhit1\ncc\ndd\nhit2\nee\n");
    assert!(
        !session
            .keys("<:more-context>")
            .see("bb")
            .see("dd")
            .screen()
            .contains("aa")
    );
}

#[test]
fn clicks_and_drags_select() {
    let mut session = Session::on("a.txt", "|漢字 two\tthree\nfour\n");
    assert_eq!(session.click("wo", 1).marked(), "漢字 t|wo\tthree\nfour\n");
    let drag = MouseEventKind::Drag(MouseButton::Left);
    let at = session.find("ur");
    assert_eq!(
        session.pointer(drag, at, KeyModifiers::NONE).marked(),
        "漢字 t‹wo\tthree\nfo|ur\n"
    );
    assert_eq!(
        session.click("ree", 2).marked(),
        "漢字 two\t‹three|\nfour\n"
    );
    assert_eq!(
        session.click("two", 3).marked(),
        "‹漢字 two\tthree\n|four\n"
    );
    assert_eq!(
        session
            .pointer(
                MouseEventKind::Down(MouseButton::Left),
                at,
                KeyModifiers::ALT
            )
            .marked(),
        "‹漢字 two\tthree\n|fo|ur\n"
    );
}

#[test]
fn the_wheel_scrolls_and_leaves_the_cursor() {
    let mut session = Session::with(&[("a.txt", &format!("top\n{}", "x\n".repeat(50)))]);
    session
        .pointer(
            MouseEventKind::ScrollDown,
            Position::new(9, 3),
            KeyModifiers::NONE,
        )
        .settle();
    assert!(!session.screen().contains("top") && session.marked().starts_with('|'));
}

#[test]
fn a_click_on_a_fold_mark_closes_and_opens_the_fold() {
    let mut session = Session::with(&[("a.py", NESTED)]);
    session.see("▾").click("▾", 1).see("… 3 lines");
    session.click("▸", 1).see("inner");
}

#[test]
fn a_click_on_a_tab_shows_its_buffer() {
    let mut session = Session::with(&[("a.txt", "a"), ("b.txt", "b")]).restart(&["a.txt", "b.txt"]);
    assert_eq!(session.click("b.txt", 1).text(), "b");
}

#[test]
fn hints_toggles_and_buttons_are_clickable() {
    let mut session = Session::on("a.txt", "|x xx");
    session
        .click("Ctrl+R", 1)
        .keys("x<tab>y")
        .click("[ ] word", 1)
        .click("‹All›", 1);
    assert_eq!(session.text(), "y xx");
}

#[test]
fn the_answers_of_a_question_are_clickable() {
    let mut session = Session::on("a.txt", "|");
    session.keys("x<ctrl+w>").click("Don't save", 1);
    assert_eq!(session.document().name(), "untitled");
}
