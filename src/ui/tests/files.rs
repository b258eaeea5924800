//! Opening, saving and closing files, and the files of the configuration.

use std::fs;

use super::Session;
use crate::editor::{Exit, Request};

fn with_three_edited_buffers() -> Session {
    let mut session = Session::with(&[("a.txt", "a"), ("b.txt", "b")]);
    session.keys("1<ctrl+o>b<enter>2<ctrl+n>3");
    session
}

#[test]
fn quitting_names_the_unsaved_buffers_and_can_be_cancelled() {
    let mut session = with_three_edited_buffers();
    session
        .keys("<ctrl+q>")
        .see("a.txt, b.txt, untitled")
        .keys("<esc>");
    assert_eq!(session.editor.take_requests(), []);
}

#[test]
fn quitting_can_save_every_buffer_and_asks_for_missing_names() {
    let mut session = with_three_edited_buffers();
    session.keys("<ctrl+q>yc.txt<enter>");
    assert_eq!(
        ["a.txt", "b.txt", "c.txt"].map(|name| session.on_disk(name)),
        ["1a", "2b", "3"]
    );
    assert_eq!(session.editor.take_requests(), [Request::Quit(Exit::Clean)]);
}

fn with_two_buffers() -> Session {
    Session::with(&[("a.txt", "a"), ("b.txt", "b")]).restart(&["a.txt", "b.txt"])
}

#[test]
fn save_all_saves_every_buffer() {
    let mut session = with_two_buffers();
    session.keys("1<ctrl+pagedown>2<:save-all>");
    assert_eq!(
        [session.on_disk("a.txt"), session.on_disk("b.txt")],
        ["1a", "2b"]
    );
}

#[test]
fn a_buffer_keeps_its_cursor_while_another_is_shown() {
    assert_eq!(
        with_two_buffers()
            .keys("1<ctrl+pagedown><ctrl+e>a.<enter>")
            .marked(),
        "1|a"
    );
}

#[test]
fn closing_without_saving_shows_the_next_buffer() {
    let mut session = with_two_buffers();
    assert_eq!(session.keys("x<ctrl+w>n").text(), "b");
    assert_eq!(session.on_disk("a.txt"), "a");
}

#[test]
fn closing_the_last_buffer_leaves_a_blank_one() {
    assert_eq!(
        Session::on("a.txt", "|").keys("<ctrl+w>").document().name(),
        "untitled"
    );
}

#[test]
fn undoing_to_the_saved_text_makes_the_buffer_clean() {
    let mut session = Session::on("a.txt", "|");
    for (script, modified) in [
        ("a<ctrl+s>", false),
        ("b", true),
        ("<ctrl+z>", false),
        ("<ctrl+z>", true),
        ("<ctrl+y>", false),
    ] {
        assert_eq!(
            session.keys(script).document().is_modified(),
            modified,
            "{script}"
        );
    }
}

#[test]
fn save_as_completes_paths() {
    let mut session = Session::with(&[
        ("a.txt", "a"),
        ("notes/one.txt", ""),
        ("notes/only.txt", ""),
    ]);
    session
        .keys("<:save-as><ctrl+a>no<tab><tab>")
        .see("Save as notes/on")
        .see("one.txt  only.txt");
}

#[test]
fn save_as_keeps_an_existing_file_unless_told_otherwise() {
    let mut session = Session::with(&[("a.txt", "a"), ("b.txt", "b")]);
    session
        .keys("<:save-as><ctrl+a>b.txt<enter>")
        .see("exists")
        .keys("<enter>");
    assert_eq!(session.on_disk("b.txt"), "b");
}

#[test]
fn a_character_that_the_encoding_lacks_stops_the_save() {
    let mut session = Session::on("a.txt", "a\né|");
    session
        .keys("<:convert-encoding>windows-1252<enter><ctrl+s>")
        .see("windows-1252 LF");
    session
        .keys("年<ctrl+s>")
        .see("not saved")
        .see("line 2, column 2");
    assert_eq!(fs::read(session.path("a.txt")).unwrap(), b"a\n\xE9");
    assert_eq!(session.keys("<enter>").on_disk("a.txt"), "a\né年");
}

#[test]
fn converting_line_endings_can_be_undone() {
    let mut session = Session::on("a.txt", "|é\r\nb\nc\r\n");
    session
        .see("CRLF (mixed)")
        .keys("<:convert-line-endings>CR<enter><ctrl+s>");
    assert_eq!(session.on_disk("a.txt"), "é\rb\rc\r");
    assert_eq!(
        session.keys("<ctrl+z><ctrl+s>").on_disk("a.txt"),
        "é\r\nb\nc\r\n"
    );
}

#[test]
fn a_file_is_read_again_in_another_encoding() {
    let mut session = Session::on("a.txt", "|é");
    assert_eq!(
        session
            .keys("<:reopen-with-encoding>windows-1252<enter>")
            .text(),
        "Ã©"
    );
}

#[test]
fn the_place_in_a_file_is_remembered() {
    let mut session = Session::with(&[("a.txt", "one\ntwo\n")]);
    session.keys("<down><right>");
    assert_eq!(session.restart(&["a.txt"]).marked(), "one\nt|wo\n");
}

#[test]
fn places_of_format_1_are_read() {
    let session = Session::with(&[("a.txt", "one\ntwo\n")]);
    let path = serde_json::to_string(&session.path("a.txt")).unwrap();
    let state = session.editor.setup().dirs().state.clone().unwrap();
    session.editor.shut_down(Exit::Clean);
    fs::create_dir_all(&state).unwrap();
    fs::write(
        state.join("places.json"),
        include_str!("../../../tests/fixtures/places-1.json").replace("\"/notes/a.txt\"", &path),
    )
    .unwrap();
    assert_eq!(
        Session::start(session.home, &["a.txt"]).marked(),
        "one\ntw|o\n"
    );
}

#[test]
fn a_large_file_shows_its_start_at_once_and_keys_wait_for_the_rest() {
    let session = Session::with(&[
        ("a.txt", ""),
        (
            "big.txt",
            &format!("first\n{}last", "filler line\n".repeat(400_000)),
        ),
    ]);
    let mut session = session.restart(&[]);
    assert!(
        session
            .keys("<ctrl+o>./big.txt<enter><ctrl+end>!")
            .text()
            .ends_with("last!")
    );
}

#[test]
fn settings_reload_when_saved_and_a_mistake_names_its_line() {
    let mut session = Session::on("a.txt", "|\tx");
    session
        .keys("<:open-settings>tab_width = 7<enter>soft_warp = true<enter><ctrl+s>")
        .see("config.toml:2: unknown key")
        .see("soft_wrap");
    assert_eq!(
        session
            .editor
            .workspace()
            .documents()
            .next()
            .unwrap()
            .editing()
            .tab_width,
        7
    );
}

#[test]
fn a_settings_file_is_read_in_every_form_that_windows_saves() {
    let text = "# café\r\ntab_width = 3\r\n";
    let wide = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let little = wide(u16::to_le_bytes);
    let big = wide(u16::to_be_bytes);
    let forms = [
        [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
        [b"\xFF\xFE", &little[..]].concat(),
        [b"\xFE\xFF", &big[..]].concat(),
        little,
        b"# caf\xE9\rtab_width = 3\r".to_vec(),
    ];
    for form in forms {
        let session = Session::with(&[("a.txt", ""), ("config/config.toml", "")]);
        fs::write(
            session.editor.setup().dirs().settings_file().unwrap(),
            &form,
        )
        .unwrap();
        let session = session.restart(&["a.txt"]);
        assert!(
            session.document().editing().tab_width == 3 && session.editor.message().is_none(),
            "{form:?}"
        );
    }
}

#[test]
fn a_language_is_started_from_a_template_and_applies_when_saved() {
    let mut session = Session::with(&[("a.toy", "if 1\n")]);
    session
        .keys("<:open-language>../x<enter>")
        .see("only letters");
    session
        .keys("<:open-language>toy<enter><ctrl+s>")
        .see("Settings reloaded")
        .keys("<ctrl+w>")
        .see(" toy ");
    assert_eq!(session.keys("<ctrl+/>").text(), "# if 1\n");
    assert!(session.editor.setup().languages().check().is_empty());
}
