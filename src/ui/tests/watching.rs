//! Files that other programs change.

use std::fs;

use super::Session;

#[test]
fn save_as_offers_to_create_a_folder_and_takes_the_new_names_language() {
    let mut session = Session::with(&[("a.txt", "a")]);
    session
        .keys("<:save-as><ctrl+a>new/b.py<enter>")
        .see("not saved")
        .keys("<enter>")
        .see("python");
    assert_eq!(session.on_disk("new/b.py"), "a");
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

#[test]
fn a_buffer_is_compared_with_its_file_also_when_that_has_changed() {
    let mut session = Session::with(&[("a.txt", "same\ntext\n")]);
    session.keys("<:diff-with-disk>").see("same as on disk");
    session.keys("<down>my ");
    std::fs::write(session.path("a.txt"), "same\ntheir text\n").unwrap();
    session.see("Keep mine").keys("<right><right><enter>");
    let diff = session.text();
    assert!(diff.ends_with(" same\n-their text\n+my text\n"), "{diff}");
    session.keys("<ctrl+w><ctrl+s>").see("not saved");
    assert_eq!(
        session.keys("<right><right><right><right><enter>").text(),
        diff
    );
}
