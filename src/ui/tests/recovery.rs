//! Work that an earlier editor left behind.

use std::fs;

use super::Session;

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
