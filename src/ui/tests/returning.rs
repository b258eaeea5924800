//! What is still there in the next process: the undo history, and the session.

use std::fs;
use std::path::PathBuf;

use super::Session;
use crate::editor::{Launch, OpenOptions, Operand};

fn state_files(session: &Session, folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(session.home.path().join("state").join(folder));
    entries
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .collect()
}

/// Types some keys, saves, quits, and opens the same file again.
fn after(mut session: Session, keys: &str) -> Session {
    let name = session.keys(keys).document().name().to_owned();
    session.keys("<ctrl+s><ctrl+q>");
    session.restart(&[&name])
}

#[test]
fn undo_goes_back_through_several_processes() {
    let session = after(Session::with(&[("a.txt", "one\ntwo\n")]), "<ctrl+k>");
    let mut session = after(session, "<end>!");
    session.keys("<ctrl+home>x");
    for (keys, text, is_modified) in [
        ("<ctrl+z>", "two!\n", false),
        ("<ctrl+z>", "two\n", true),
        ("<ctrl+z>", "one\ntwo\n", true),
        ("<ctrl+z>", "one\ntwo\n", true),
        ("<ctrl+y><ctrl+y>", "two!\n", false),
        ("<ctrl+y>", "xtwo!\n", true),
    ] {
        assert_eq!(session.keys(keys).text(), text);
        assert_eq!(session.document().is_modified(), is_modified, "{text:?}");
    }
}

#[test]
fn redo_line_endings_and_the_cursor_last_too() {
    let session = Session::with(&[("a.txt", "a\nb\n")]);
    let mut session = after(session, "<down><:convert-line-endings>CRLF<enter>x<ctrl+z>");
    assert_eq!(session.keys("<ctrl+y>").marked(), "a\r\nx|b\r\n");
    session.keys("<ctrl+z><ctrl+z><ctrl+s>");
    assert_eq!(session.on_disk("a.txt"), "a\nb\n");
    assert_eq!(session.document().format(), &Default::default());
}

#[test]
fn edits_that_were_not_saved_do_not_spoil_the_history() {
    let mut session = Session::with(&[("a.txt", "a")]);
    session.keys("x<ctrl+s>y<ctrl+q>n");
    assert_eq!(session.restart(&["a.txt"]).keys("<ctrl+z>").text(), "a");
}

#[test]
fn a_history_is_not_applied_to_another_text_nor_when_it_is_damaged() {
    let session = after(Session::with(&[("a.txt", "one\n")]), "x");
    fs::write(session.path("a.txt"), "xtwo\n").unwrap();
    let mut session = session.restart(&["a.txt"]);
    assert_eq!(
        session.keys("<ctrl+z>").see("Nothing to undo").text(),
        "xtwo\n"
    );

    let session = after(session, "<ctrl+home>y");
    let file = state_files(&session, "undo").remove(0);
    let bytes = fs::read(&file).unwrap();
    fs::write(&file, &bytes[..bytes.len() - 1]).unwrap();
    assert_eq!(
        session.restart(&["a.txt"]).keys("<ctrl+z>").text(),
        "yxtwo\n"
    );
}

#[test]
fn only_the_newest_steps_and_the_newest_histories_are_kept() {
    let mut session = after(Session::with(&[("a.txt", "")]), &"a ".repeat(30));
    let kept = session.keys(&"<ctrl+z>".repeat(30)).text();
    assert!((1..30).contains(&kept.matches("a ").count()), "{kept:?}");
    for name in ["b", "c", "d", "e"] {
        session.keys(&format!("<ctrl+n>x<ctrl+s>{name}<enter>"));
    }
    assert_eq!(state_files(&session, "undo").len(), 3);
}

#[test]
fn some_files_get_no_history() {
    for (name, settings, count) in [
        ("a.txt", "", 1),
        ("a.txt", "lasting_undo = false", 0),
        ("a.env", "lasting_undo_exclude = ['\\.env$']", 0),
        (".git/config", "", 0),
        ("COMMIT_EDITMSG", "", 0),
    ] {
        let mut session = Session::with(&[(name, "secret"), ("config/config.toml", settings)]);
        session.keys("<ctrl+k><ctrl+s>");
        assert_eq!(
            state_files(&session, "undo").len(),
            count,
            "{name} {settings}"
        );
    }
    if let Ok(folder) = tempfile::tempdir_in("/dev/shm") {
        let mut session = Session::with(&[(folder.path().join("a").to_str().unwrap(), "secret")]);
        session.keys("<ctrl+k><ctrl+s>").rest();
        assert!(state_files(&session, "undo").is_empty());
        assert!(state_files(&session, "sessions").is_empty());
    }
}

#[test]
fn a_history_of_version_1_is_read_and_a_later_one_is_left_alone() {
    let mut session = after(Session::with(&[("a.txt", "one\ntwo\n")]), "<ctrl+k>");
    let file = state_files(&session, "undo").remove(0);
    fs::write(&file, include_bytes!("../../../tests/fixtures/undo-1")).unwrap();
    assert_eq!(session.keys("<ctrl+z>").text(), "from the fixture\ntwo\n");
    fs::write(&file, "lariat undo 2\n").unwrap();
    session.keys("<ctrl+s>");
    assert_eq!(fs::read(&file).unwrap(), b"lariat undo 2\n");
}

fn restored(session: Session) -> Session {
    let mut session = session.restart(&[]);
    session.editor.launch(Launch::new(
        vec![Operand::LastSession],
        OpenOptions::default(),
    ));
    session.settle();
    session
}

const FILES: [(&str, &str); 3] = [("a.txt", "a\nb\n"), ("b.txt", "c\nd\n"), ("c.txt", "e\n")];

#[test]
fn restore_brings_back_buffers_panes_cursors_and_bookmarks() {
    let mut session = Session::with(&FILES);
    session.keys("<alt+k><down><:split-right><ctrl+o>c.txt<enter><ctrl+o>b.txt<enter>");
    session.keys("<:split-down><down><end><f6><f6><:cancel>");
    let before = (session.screen(), session.cursor);
    let mut session = restored(session);
    assert_eq!((session.screen(), session.cursor), before);
    assert_eq!(session.keys("<f6>").marked(), "c\nd|\n");

    fs::remove_file(session.path("b.txt")).unwrap();
    let mut session = restored(session);
    assert_eq!(session.editor.workspace().panes().views().len(), 1);
    session.see("1 file of the last session");
}

#[test]
fn a_session_of_version_1_is_read_and_a_damaged_one_is_refused() {
    let mut session = Session::with(&FILES);
    session.rest();
    let file = state_files(&session, "sessions").remove(0);
    let project = session.path("").display().to_string().replace('\\', "\\\\");
    let fixture =
        include_str!("../../../tests/fixtures/session-1.json").replace("/project/", &project);
    let session = session.restart(&[]);
    fs::write(&file, &fixture).unwrap();
    let mut session = restored(session);
    assert_eq!(session.see("1◆ a").marked(), "c\nd|\n");

    let session = session.restart(&[]);
    fs::write(&file, fixture.replace("\"leaf\",", "")).unwrap();
    restored(session).see("Not restored");
}
