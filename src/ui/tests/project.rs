use super::Session;

fn project() -> Session {
    Session::with(&[
        ("a.txt", "old one\n"),
        ("b.txt", "old two\nold three\n"),
        ("sub/c.rs", "x\n  old four\n"),
        ("skipped.txt", "old\n"),
        ("gen/d.txt", "old\n"),
        (".ignore", "skipped.txt\n"),
        (".lariat.toml", "exclude = ['^gen/']\n"),
    ])
}

#[test]
fn results_come_from_files_and_from_buffers_as_they_are() {
    project()
        .keys("old <ctrl+t>old<tab>new")
        .see("5 matches in 3 files")
        .see("oldnew four");
}

#[test]
fn globs_narrow_the_search() {
    project()
        .keys("<ctrl+t>old<tab><tab>*.rs")
        .see("1 match in 1 file");
}

#[test]
fn a_result_opens_and_the_list_is_there_to_go_back_to() {
    let mut session = project();
    assert_eq!(
        session.keys("<ctrl+t>four<enter><enter>").marked(),
        "x\n  old ‹four|\n"
    );
    session
        .keys("<ctrl+t>")
        .see("1 match in 1 file")
        .see("Space Tick");
}

#[test]
fn esc_in_the_burst_that_starts_a_search_closes_the_form() {
    assert_eq!(
        project().keys("<ctrl+t>old<enter><:cancel>!").text(),
        "!old one\n"
    );
}

#[test]
fn ticked_matches_are_applied_and_taken_back() {
    let mut session = project();
    session
        .keys("<ctrl+t>old<tab>new<enter>")
        .keys("<down><down><down><space><alt+a>")
        .see("Replace 3 matches in 3 files?");
    session.keys("<enter>").see("Replaced 3 matches in 3 files");
    assert_eq!(
        [
            session.text(),
            session.on_disk("a.txt"),
            session.on_disk("b.txt")
        ],
        ["new one\n", "old one\n", "old two\nnew three\n"]
    );
    std::fs::write(session.path("sub/c.rs"), "mine\n").unwrap();
    session
        .keys("<:undo-project-replace>")
        .see("Took back the replacement in 2 files")
        .see("sub/c.rs");
    assert_eq!(
        [
            session.text(),
            session.on_disk("b.txt"),
            session.on_disk("sub/c.rs")
        ],
        ["old one\n", "old two\nold three\n", "mine\n"]
    );
}

#[test]
fn a_file_changed_since_the_preview_is_skipped_and_named() {
    let mut session = project();
    session.keys("<ctrl+t>old<tab>new").see("4 matches");
    std::fs::write(session.path("b.txt"), "old, but another\n").unwrap();
    session
        .keys("<alt+a>y")
        .see("Left alone: 1 file")
        .see("!  b.txt");
    assert_eq!(
        [session.on_disk("b.txt"), session.on_disk("sub/c.rs")],
        ["old, but another\n", "x\n  new four\n"]
    );
}

#[test]
fn the_picker_finds_a_file_by_a_few_letters() {
    let mut session = project();
    let listed = session.keys("<ctrl+o>txt").see("2/5").screen();
    assert!(
        listed.contains("b.txt") && !listed.contains("skipped") && !listed.contains("gen/"),
        "{listed}"
    );
    assert_eq!(
        session.keys("<esc><ctrl+o>scr<enter>").document().name(),
        "sub/c.rs"
    );
    assert_eq!(
        session.keys("<ctrl+o>fresh.md<enter>").document().name(),
        "fresh.md"
    );
}

#[test]
fn a_folder_named_like_home_is_not_taken_for_it() {
    let mut session = Session::with(&[("a.txt", ""), ("~/odd.txt", "inside")]);
    assert_eq!(
        session.keys("<ctrl+o>odd<enter>").see("./~/odd.txt").text(),
        "inside"
    );
}

#[test]
fn undo_in_an_untouched_buffer_offers_to_take_back_the_project_replace() {
    let mut session = Session::with(&[("a.txt", ""), ("b.txt", "old")]);
    assert_eq!(
        session.keys("<ctrl+t>old<tab>new<alt+a>y").on_disk("b.txt"),
        "new"
    );
    assert_eq!(
        session
            .keys("<ctrl+z>")
            .see("across files?")
            .keys("y")
            .on_disk("b.txt"),
        "old"
    );
}

#[test]
fn the_editor_takes_back_its_own_replacement_and_no_other() {
    let mut first = Session::with(&[("a.txt", ""), ("b.txt", "old"), ("c.txt", "one")]);
    first.keys("<ctrl+t>old<tab>new<alt+a>y");
    let earlier_editor = first.editor;
    let mut second = Session::start(first.home, &["a.txt"]);
    second.keys("<ctrl+t><ctrl+a>one<tab><ctrl+a>two<alt+a>y");

    let mut first = Session {
        editor: earlier_editor,
        inbox: first.inbox,
        ..second
    };
    first.keys("<:undo-project-replace>").see("Took back");
    first
        .keys("<:undo-project-replace>")
        .see("no more to take back");
    assert_eq!(
        [first.on_disk("b.txt"), first.on_disk("c.txt")],
        ["old", "two"]
    );
}

#[test]
fn a_new_editor_takes_back_the_last_replacement_of_its_project() {
    let mut session = Session::with(&[("a.txt", ""), ("b.txt", "old")]);
    session.keys("<ctrl+t>old<tab>new<alt+a>y");
    let mut session = session.restart(&["a.txt"]);
    assert_eq!(
        session.keys("<:undo-project-replace>").on_disk("b.txt"),
        "old"
    );
}

#[test]
fn an_undo_that_a_buffer_refused_is_remembered() {
    let mut session = Session::with(&[("a.txt", "old")]);
    session.keys("<ctrl+t>old<tab>new<alt+a>y").keys("x");
    session.keys("<:undo-project-replace>").see("edited since");
    assert_eq!(
        session.keys("<esc><ctrl+z><:undo-project-replace>").text(),
        "old"
    );
}

#[test]
fn a_replacement_in_a_buffer_that_was_saved_and_closed_is_taken_back_once_it_is_open() {
    let mut session = Session::with(&[("a.txt", "old")]);
    session.keys("<ctrl+t>old<tab>new<alt+a>y<ctrl+s><ctrl+w>");
    session
        .keys("<:undo-project-replace>")
        .see("has been closed");
    session.keys("<esc><ctrl+o>./a.txt<enter>");
    assert_eq!(session.keys("<:undo-project-replace>").text(), "old");
}

#[test]
fn the_results_say_what_was_skipped_or_guessed() {
    let mut session = Session::with(&[("a.txt", "Győr"), ("blob", "\0\0\x01")]);
    std::fs::write(session.path("legacy.txt"), b"Gy\xF5r").unwrap();
    session
        .keys("<ctrl+t>Győr")
        .see("skipped 1 binary file; guessed the encoding of 1 file (legacy.txt)");
}

#[test]
fn a_buffer_that_has_no_file_yet_is_searched_if_the_globs_take_it() {
    let mut session = Session::with(&[("a.txt", "")]).restart(&["new.txt"]);
    session.keys("old <ctrl+t>old").see("1 match in 1 file");
    session.keys("<tab><tab>*.rs").see("0 matches in 0 files");
}

#[test]
fn the_form_searches_again_when_it_is_opened_after_an_edit() {
    let mut session = project();
    session.keys("<ctrl+t>old").see("4 matches");
    session.keys("<esc>old <ctrl+t>").see("5 matches");
}
