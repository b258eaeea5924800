//! What `.editorconfig`, and the settings of the same meaning, do to files.

use std::fs;

use ratatui::style::Modifier;

use super::Session;

fn under(rules: &str, text: &str) -> Session {
    Session::with(&[
        ("a.txt", text),
        (".editorconfig", &format!("[*]\n{rules}\n")),
    ])
}

#[test]
fn a_new_file_takes_the_line_ending_and_the_charset() {
    let mut session = under("end_of_line = crlf\ncharset = latin1", "").restart(&["new.txt"]);
    session.keys("é<enter><ctrl+s>");
    assert_eq!(fs::read(session.path("new.txt")).unwrap(), b"\xE9\r\n");
}

#[test]
fn a_file_that_shows_no_ending_or_charset_of_its_own_takes_them() {
    let mut session = under("end_of_line = crlf\ncharset = latin1", "a");
    session.keys("<end>é<enter><ctrl+s>");
    assert_eq!(fs::read(session.path("a.txt")).unwrap(), b"a\xE9\r\n");
}

#[test]
fn existing_bytes_are_not_converted() {
    let mut session = under("end_of_line = crlf\ncharset = utf-16le", "é\n");
    assert_eq!(session.keys("a<enter><ctrl+s>").on_disk("a.txt"), "a\né\n");
}

#[test]
fn saving_trims_and_ends_the_file_as_a_step_that_undo_takes_back() {
    let rules = "trim_trailing_whitespace = true\ninsert_final_newline = true";
    let mut session = under(rules, "a \t\r\nb ");
    assert_eq!(session.keys("x<ctrl+s>").on_disk("a.txt"), "xa\r\nb\r\n");
    assert!(!session.document().is_modified());
    assert_eq!(session.keys("<ctrl+z>").text(), "xa \t\r\nb ");
}

#[test]
fn the_settings_mean_the_same() {
    let settings = "trim_trailing_whitespace = true\nend_of_line = 'crlf'";
    let mut session = Session::with(&[("a.txt", ""), ("config/config.toml", settings)]);
    assert_eq!(session.keys("a <enter><ctrl+s>").on_disk("a.txt"), "a\r\n");
}

#[test]
fn a_bad_line_is_reported_and_costs_only_itself() {
    let mut session = under("nonsense\nindent_size = 3", "");
    session.see(".editorconfig:2");
    assert_eq!(session.keys("<tab>").text(), "   ");
}

#[test]
fn the_longest_line_allowed_shows_as_a_ruler() {
    let mut session = under("max_line_length = 4", "x\nabcdQR");
    session.see("x   │");
    assert!(session.cell("QR").modifier.contains(Modifier::UNDERLINED));
    assert!(!session.cell("dQR").modifier.contains(Modifier::UNDERLINED));
}
