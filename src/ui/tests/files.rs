use std::fs;

use super::Session;
use crate::editor::{Exit, Request};

#[test]
fn quitting_asks_and_saves_every_buffer() {
    let mut session = Session::with(&[("a.txt", "a"), ("b.txt", "b")]);
    session
        .keys("1<ctrl+o>b<enter>2<ctrl+n>3<ctrl+q>")
        .see("a.txt, b.txt, untitled")
        .keys("<esc>");
    assert_eq!(session.editor.take_requests(), []);
    session.keys("<ctrl+q>yc.txt<enter>");
    assert_eq!(
        ["a.txt", "b.txt", "c.txt"].map(|name| session.on_disk(name)),
        ["1a", "2b", "3"]
    );
    assert_eq!(session.editor.take_requests(), [Request::Quit(Exit::Clean)]);
}

#[test]
fn buffers_are_switched_saved_together_and_closed() {
    let mut session = Session::with(&[("a.txt", "a"), ("b.txt", "b")]).restart(&["a.txt", "b.txt"]);
    assert_eq!(session.keys("1<ctrl+pagedown>2<:save-all>").text(), "2b");
    assert_eq!(
        [session.on_disk("a.txt"), session.on_disk("b.txt")],
        ["1a", "2b"]
    );
    assert_eq!(session.keys("<ctrl+e>a.<enter>").marked(), "1|a");
    assert_eq!(session.keys("x<ctrl+w>n").text(), "2b");
    assert_eq!(session.keys("<ctrl+w>").document().name(), "untitled");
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
fn save_as_completes_paths_asks_before_replacing_and_creates_folders() {
    let mut session = Session::with(&[
        ("a.txt", "a"),
        ("notes/one.txt", "1"),
        ("notes/only.txt", "2"),
    ]);
    session
        .keys("<:save-as><ctrl+a>no<tab><tab>")
        .see("Save as notes/on")
        .see("one.txt  only.txt");
    session.keys("e<tab><enter>").see("exists").keys("<enter>");
    assert_eq!(session.on_disk("notes/one.txt"), "1");
    session
        .keys("<:save-as><ctrl+a>new/b.py<enter>")
        .see("not saved")
        .keys("<enter>")
        .see("python");
    assert_eq!(session.on_disk("new/b.py"), "a");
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
fn endings_and_encodings_are_converted_and_undone() {
    let mut session = Session::on("a.txt", "|é\r\nb\nc\r\n");
    session
        .see("CRLF (mixed)")
        .keys("<:convert-line-endings>CR<enter><ctrl+s>");
    assert_eq!(session.on_disk("a.txt"), "é\rb\rc\r");
    assert_eq!(
        session.keys("<ctrl+z><ctrl+s>").on_disk("a.txt"),
        "é\r\nb\nc\r\n"
    );
    assert_eq!(
        session
            .keys("<:reopen-with-encoding>windows-1252<enter>")
            .text(),
        "Ã©\r\nb\nc\r\n"
    );
}

#[test]
fn a_clean_buffer_follows_the_disk_and_keeps_its_place_and_undo() {
    let mut session = Session::on("a.txt", "one\ntw|o\n");
    session.until(|session| session.editor.next_update().is_none());
    fs::write(session.path("a.txt"), "zero\none\ntwo\n").unwrap();
    assert_eq!(session.see("zero").marked(), "zero\none\ntw|o\n");
    assert!(!session.document().is_modified());
    assert_eq!(session.keys("<ctrl+z>").text(), "one\ntwo\n");
}

#[test]
fn a_modified_buffer_asks_and_never_overwrites_unasked() {
    let mut session = Session::on("a.txt", "|text");
    session.keys("mine ");
    fs::write(session.path("a.txt"), "theirs").unwrap();
    session
        .see("has changed on disk")
        .keys("<enter><ctrl+s>")
        .see("not saved")
        .keys("overwrite yes<enter>");
    assert_eq!(
        [session.on_disk("a.txt"), session.text()],
        ["theirs", "mine text"]
    );
    session
        .keys("<ctrl+s><right><right><right>")
        .see("[Overwrite]")
        .keys("<enter>")
        .see("Saved");
    assert_eq!(session.on_disk("a.txt"), "mine text");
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
fn unsaved_work_is_offered_until_it_is_saved_or_discarded() {
    let mut session = Session::on("a.txt", "|text");
    session.keys("more <ctrl+n>scratch");
    let mut session = session.restart(&["a.txt"]);
    session.see("Recover").keys("<esc>");
    let mut session = session.restart(&["a.txt"]);
    assert_eq!(
        session.keys("<enter><ctrl+s>").on_disk("a.txt"),
        "more text"
    );
    let mut session = session.restart(&[]);
    assert_eq!(session.keys("<enter>").text(), "scratch");
    session.keys("<ctrl+q>n");
    assert!(session.restart(&[]).editor.dialog().is_none());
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

#[test]
fn a_language_that_another_program_installs_is_taken_up() {
    let mut session = Session::with(&[("a.toy", ""), ("config/config.toml", "")]);
    session.until(|session| session.editor.next_update().is_none());
    let folder = session.home.path().join("config/languages");
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("toy.toml"), r"files = '\.toy$'").unwrap();
    session.see(" toy ");
}

#[test]
fn quitting_asks_about_a_buffer_whose_file_was_deleted() {
    let mut session = Session::with(&[("a.txt", "only copy")]);
    fs::remove_file(session.path("a.txt")).unwrap();
    session.keys("<ctrl+q>").see("Save the unsaved changes");
    assert_eq!(session.keys("y").on_disk("a.txt"), "only copy");
}

#[test]
fn a_buffer_whose_file_was_deleted_survives_a_crash() {
    let mut session = Session::with(&[("a.txt", "only copy")]);
    fs::remove_file(session.path("a.txt")).unwrap();
    session.see("was deleted");
    let mut session = session.restart(&["a.txt"]);
    assert_eq!(
        session
            .see("Recover it?")
            .keys("<enter><ctrl+s>")
            .on_disk("a.txt"),
        "only copy"
    );
}

#[test]
fn a_folder_that_is_removed_and_made_again_is_still_watched() {
    let mut session = Session::with(&[("top/sub/a.txt", "first")]);
    fs::remove_dir_all(session.rest().path("top")).unwrap();
    session.see("was deleted").rest();
    fs::create_dir_all(session.path("top/sub")).unwrap();
    for text in ["second", "third one"] {
        fs::write(session.path("top/sub/a.txt"), text).unwrap();
        session.see(text).rest();
    }
    assert!(!session.document().is_modified());
}

#[test]
fn a_folder_that_is_swapped_for_another_is_followed() {
    let mut session = Session::with(&[("top/sub/a.txt", "first"), ("new/sub/a.txt", "second")]);
    session.rest();
    fs::rename(session.path("top"), session.path("old")).unwrap();
    fs::rename(session.path("new"), session.path("top")).unwrap();
    fs::write(session.see("second").rest().path("top/sub/a.txt"), "third").unwrap();
    session.see("third");
}

#[test]
fn files_are_polled_where_they_cannot_be_watched() {
    let mut session = Session::with(&[("a.txt", "first")]);
    session.editor.context_mut().disk.refuse_watches();
    for text in ["second", "third one"] {
        fs::write(session.path("a.txt"), text).unwrap();
        session.see(text);
    }
}

#[test]
#[cfg(unix)]
fn settings_behind_a_link_reload_when_its_target_changes() {
    let session = Session::with(&[("a.txt", ""), ("dotfiles/mine", ""), ("config/other", "")]);
    let target = session.path("dotfiles/mine");
    std::os::unix::fs::symlink(
        &target,
        session.editor.setup().dirs().settings_file().unwrap(),
    )
    .unwrap();
    let mut session = session.restart(&["a.txt"]);
    session.rest();
    fs::write(target, "tab_width = 7").unwrap();
    session.until(|session| session.document().editing().tab_width == 7);
}

#[test]
fn keep_mine_holds_while_the_file_grows() {
    let mut session =
        Session::with(&[("a.txt", "log"), ("b.txt", "")]).restart(&["a.txt", "b.txt"]);
    fs::write(session.keys("mine ").path("a.txt"), "log 1").unwrap();
    session.see("has changed on disk").keys("<enter>");
    fs::write(session.path("a.txt"), "log 1 2").unwrap();
    // The reload of the other file shows that both changes have been seen.
    fs::write(session.path("b.txt"), "later").unwrap();
    session.see("b.txt changed on disk").rest();
    assert!(session.editor.dialog().is_none());
    session.keys("<ctrl+s>").see("not saved");
}

/// A session on `b.txt`, which was `a.txt` when work on it was left behind.
fn moved_after_a_crash(text: &str) -> Session {
    let mut session = Session::with(&[("a.txt", text)]);
    session.keys("more ");
    fs::rename(session.path("a.txt"), session.path("b.txt")).unwrap();
    session.restart(&["b.txt"])
}

#[test]
fn work_on_a_moved_file_is_mentioned_and_recovered_into_the_moved_file() {
    let mut session = moved_after_a_crash("text");
    session
        .see("a.txt is gone")
        .keys("<:recover>")
        .see("moved or deleted");
    session.keys("<enter>").see("Recover it?");
    assert_eq!(
        session.keys("<enter><ctrl+s>").on_disk("b.txt"),
        "more text"
    );
}

#[test]
fn work_on_a_moved_file_comes_back_under_its_old_name_from_elsewhere() {
    let mut session = moved_after_a_crash("text").restart(&["other.txt"]);
    session.keys("<:recover><enter>").see("Recover it?");
    assert_eq!(
        session.keys("<enter><ctrl+s>").on_disk("a.txt"),
        "more text"
    );
}

#[test]
fn one_question_recovers_many_files() {
    let names = ["a", "b", "c", "d", "e"];
    let mut session = Session::with(&names.map(|name| (name, "text"))).restart(&names);
    session.keys(&"more <ctrl+pagedown>".repeat(names.len()));
    let mut session = session.restart(&names);
    session.see("on 5 files").keys("<enter><:save-all>");
    assert_eq!(names.map(|name| session.on_disk(name)), ["more text"; 5]);
}
