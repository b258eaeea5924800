//! Bookmarks, the scroll bar, the current line and rulers.

use crossterm::event::{KeyModifiers, MouseButton, MouseEventKind};
use ratatui::layout::Position;

use super::{Session, check};

#[test]
fn bookmarks_follow_their_lines_and_are_visited_in_a_ring() {
    check(
        "a.txt",
        &[
            ("a\n|b\nc", "<alt+k><up><enter><f2>", "\na\n|b\nc"),
            ("|a\nb\nc", "<alt+k><down><down><alt+k><f2>", "|a\nb\nc"),
            (
                "|a\nb\nc",
                "<alt+k><down><down><alt+k><up><shift+f2>",
                "|a\nb\nc",
            ),
            ("|a\nb", "<alt+k><end><alt+k><down><f2>", "a\nb|"),
            ("a\n|", "<alt+k><up><f2>", "a\n|"),
            ("|a\nb", "<alt+k><:clear-bookmarks><down><f2>", "a\n|b"),
            ("|a\nb", "<alt+k><down><:list-bookmarks><enter>", "|a\nb"),
            (
                "|x x\nb\nx\nc",
                "<ctrl+f>x<:bookmark-matches><:select-bookmarks><backspace>",
                "|b\n|c",
            ),
        ],
    );
    Session::on("a.txt", "|a").keys("<alt+k>").see("1◆ a");
    Session::on("a.txt", &format!("|{}", "x\n".repeat(60)))
        .keys("<ctrl+f>x<:bookmark-matches>")
        .see("limit of 50 bookmarks");
}

fn scroll_bar(session: &Session) -> String {
    (0..22).map(|y| session.cells[(79, y)].symbol()).collect()
}

#[test]
fn the_scroll_bar_shows_the_screen_the_matches_and_the_bookmarks() {
    let half = "line\n".repeat(1100);
    let mut session = Session::with(&[("a.txt", &format!("{half}needle\n{half}needle"))]);
    let is_thumb = |session: &Session, y| session.cells[(79, y)].bg != session.cells[(78, 10)].bg;
    assert!(is_thumb(&session, 0) && !is_thumb(&session, 1));
    session.keys("<alt+k><ctrl+f>needle<enter>");
    assert_eq!(scroll_bar(&session), "◆         ━          ━");
    let press = MouseEventKind::Down(MouseButton::Left);
    session
        .pointer(press, Position::new(79, 5), KeyModifiers::NONE)
        .see(" 501  line");
    assert!(is_thumb(&session, 5) && !is_thumb(&session, 0));
}

#[test]
fn a_text_that_fits_has_no_scroll_bar() {
    let mut session = Session::with(&[("a.txt", "a\nb")]);
    assert_eq!(scroll_bar(session.keys("<alt+k>")).trim(), "");
}

#[test]
fn the_current_line_is_shaded_unless_something_is_selected() {
    let is_shaded = |session: &Session| session.cells[(70, 0)].bg != session.cells[(70, 1)].bg;
    let mut session = Session::with(&[("a.txt", "one\ntwo")]);
    assert!(is_shaded(&session));
    assert_eq!(session.cell("one").bg, session.cells[(70, 0)].bg);
    assert!(!is_shaded(session.keys("<shift+right>")));
    let off = ("config/config.toml", "mark_current_line = false");
    assert!(!is_shaded(&Session::with(&[("a.txt", "one\ntwo"), off])));
}

#[test]
fn each_ruler_is_drawn_where_the_text_leaves_room() {
    let settings = ("config/config.toml", "rulers = [8, 2]\nmax_line_length = 5");
    Session::with(&[("a.txt", "a\nabcd"), settings]).see("1  a │  │  │\n  2  abcd │  │");
    let too_many = ("config/config.toml", "rulers = [1, 2, 3, 4, 5, 6, 7, 8, 9]");
    Session::with(&[("a.txt", ""), too_many]).see("at most 8");
}
